//! The interface through which a barrier method solves its KKT systems, and the types that cross it.

use std::fmt::Debug;
use std::time::Duration;

use crate::{Error, LostPivots, Stop};

/// Solves K·[u; v] = [f; g] with K = [−Dx Aᵀ; A Dy], for a fixed A and changing diagonals Dx > 0 and Dy ≥ 0.
///
/// Every vector has an entry for each column of A, followed by one for each row. A method may panic on a vector of
/// another length, and a solve is meaningless before a factorization has succeeded.
/// [`SaddlePoint`](super::SaddlePoint) checks both conditions for its caller.
pub trait KktSolver: Debug + Send + Sync {
    /// Factors K, or a preconditioner of K, for `diagonal` = [Dx; Dy].
    ///
    /// # Errors
    /// A number is not finite, or `stop` returned true.
    fn factor(&mut self, diagonal: &[f64], regularization: Regularization, stop: Stop) -> Result<LostPivots, Error>;

    /// Solves the regularised system for each of the right-hand sides that lie one after another in `rhs`.
    ///
    /// # Errors
    /// The solve is iterative, and its preconditioner failed or `stop` returned true.
    fn solve(&mut self, rhs: &[f64], solutions: &mut [f64], stop: Stop) -> Result<(), Error>;

    /// Improves the `solution` of one solve until its residual in K itself meets `accuracy` or stops falling.
    ///
    /// # Errors
    /// The errors are those of [`KktSolver::solve`].
    fn refine(
        &mut self,
        rhs: &[f64],
        solution: &mut [f64],
        accuracy: Accuracy,
        stop: Stop,
    ) -> Result<Refinement, Error>;

    /// Sets `products` to [Aᵀv; Au] for `vector` = [u; v].
    fn multiply(&mut self, vector: &[f64], products: &mut [f64]);

    /// Sets where iterative solves end. Until it is called, they go as far as rounding lets them.
    fn set_tolerance(&mut self, _tolerance: Tolerance) {}

    /// Tells how the systems are solved at present.
    fn properties(&self) -> Properties;
}

/// What a barrier method needs to know of its [`KktSolver`]. It changes when a factor takes over from conjugate
/// gradients, and back.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Properties {
    /// Whether the systems are solved by conjugate gradients.
    pub is_iterative: bool,
    /// Whether rows are eliminated, which leaves Aᵀ·Θ·A, instead of columns, which leaves A·Θ·Aᵀ.
    pub eliminates_rows: bool,
    /// Whether an entry of Dy may be a pivot by itself. The solver then relies on K being quasi-definite, and is the
    /// more accurate the further Dy stays above 0.
    pub needs_dual_regularization: bool,
    /// The predicted time of a factorization over that of a solve. For conjugate gradients it is the setup of the
    /// present preconditioner over the mean solve with it so far.
    pub solves_per_factorization: f64,
    /// Whether a factorization gains from [`Regularization::single_precision`].
    pub has_single_precision: bool,
    /// The factorizations so far that the solver has repeated by itself, with more regularisation.
    pub repeated_factorizations: usize,
    /// The steps of conjugate gradients so far.
    pub gradient_steps: usize,
    /// The time that iterative solves have spent on ordering a factor.
    pub late_analysis: Duration,
    /// The analysis of the factor that has taken over from conjugate gradients, if one has.
    pub changed_to: Option<super::SaddleAnalysis>,
}

/// The static regularisation that keeps each pivot of LDLᵀ away from 0. Refinement removes its effect.
///
/// A diagonal entry mₖₖ of the factored matrix becomes (1 + `relative`)·(|mₖₖ| + `absolute`), with its sign.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Regularization {
    /// The number that is added to the magnitude of each diagonal entry.
    pub absolute: f64,
    /// The fraction by which each diagonal entry grows, which should outweigh the rounding error of its pivot. A pivot
    /// that is still below half of that growth is lost: its unknown is set to 0.
    pub relative: f64,
    /// Whether a factorization may form its large products in single precision, in half the time. `relative` must then
    /// outweigh the rounding errors of that precision.
    pub single_precision: bool,
}

impl Default for Regularization {
    fn default() -> Regularization {
        Regularization { absolute: 1e-12, relative: 1e-15, single_precision: false }
    }
}

/// The largest acceptable residual in each block of equations. Both numbers are positive.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Accuracy {
    /// The limit on ‖f − Aᵀv + Dx·u‖∞.
    pub columns: f64,
    /// The limit on ‖g − Au − Dy·v‖∞.
    pub rows: f64,
}

impl Accuracy {
    /// The accuracy for the equations of the columns, and of the rows.
    pub fn new(columns: f64, rows: f64) -> Accuracy {
        Accuracy { columns, rows }
    }
}

/// The two conditions that an iterative solve must meet before it ends.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tolerance {
    /// The largest residual.
    pub accuracy: Accuracy,
    /// The largest squared energy norm eᵀ·Dx·e of the error e in u, as the preconditioner estimates it.
    pub energy: f64,
    /// Whether the solve is worth only about as many steps as the first one after the factorization. It then ends with
    /// whatever accuracy those have reached.
    pub is_optional: bool,
}

impl Tolerance {
    /// The largest residual, and the largest squared energy norm of the error.
    pub fn new(accuracy: Accuracy, energy: f64) -> Tolerance {
        Tolerance { accuracy, energy, is_optional: false }
    }
}

/// The result of an iterative refinement.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Refinement {
    /// The number of extra solves.
    pub steps: usize,
    /// The largest remaining residual over the [`Accuracy`] that was asked for. It is at most 1 on success.
    pub residual: f64,
    /// Whether the residual before the first step was largest in the equation of a column, and not of a row.
    pub began_in_columns: bool,
}
