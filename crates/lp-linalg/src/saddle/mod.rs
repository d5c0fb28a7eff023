//! The system that a barrier method solves at every step:
//!
//! ```text
//! [ −Dx  Aᵀ ] [ u ]   [ f ]
//! [  A   Dy ] [ v ] = [ g ]
//! ```
//!
//! Its unknowns are *nodes*: the columns of `A`, then the rows. Nodes of one side are *eliminated* by their diagonal,
//! which leaves a product like `A·Θ·Aᵀ` on the other side. Nodes that would make this product dense are *kept*, and
//! factored with it under pivots of the opposite sign.

mod analysis;
mod choice;
mod plan;
mod product;
mod reduced;
mod refine;
mod sparse;

use sprs::CsMatView;

pub use analysis::{SaddleAnalysis, SaddleOptions};
pub use refine::{Accuracy, Refinement};

use crate::error::require_length;
use crate::numeric::{Factor, PivotRule};
use crate::{Error, LostPivots, Stop};
use reduced::Reduced;

/// How a factorization differs from the exact matrix so that it exists. [`SaddlePoint::refine`] removes the effect.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Regularization {
    /// Added to the diagonal of each factored row and column.
    pub absolute: f64,
    /// Each pivot grows by this share of its own original diagonal, which should outweigh its rounding error. A
    /// pivot that is still below half of this share is lost.
    pub relative: f64,
}

impl Default for Regularization {
    fn default() -> Regularization {
        Regularization { absolute: 1e-12, relative: 1e-15 }
    }
}

/// Solves `[−Dx Aᵀ; A Dy]·[u; v] = [f; g]` for a fixed `A` and changing diagonals `Dx, Dy ≥ 0`.
///
/// Every vector here has an entry for each column of `A`, followed by one for each row.
///
/// ```
/// use lp_linalg::{Regularization, SaddleAnalysis, SaddleOptions, SaddlePoint, sprs::CsMat};
///
/// // The point of least norm on x₀ + x₁ = 2.
/// let a = CsMat::new_csc((1, 2), vec![0, 1, 2], vec![0, 0], vec![1.0, 1.0]);
/// let analysis = SaddleAnalysis::new(a.view(), &SaddleOptions::default(), &|| false)?;
/// let mut system = SaddlePoint::new(&analysis, a.view())?;
/// system.factor(&[1.0, 1.0, 0.0], Regularization::default(), &|| false)?;
/// let mut solution = [0.0; 3];
/// system.solve(&[0.0, 0.0, 2.0], &mut solution)?;
/// assert!((solution[0] - 1.0).abs() < 1e-9 && (solution[1] - 1.0).abs() < 1e-9);
/// # Ok::<(), lp_linalg::Error>(())
/// ```
#[derive(Debug)]
pub struct SaddlePoint {
    reduced: Reduced,
    factor: Factor,
    /// Right-hand sides and solutions of the factored system.
    kept: Vec<f64>,
    krylov: refine::Krylov,
}

impl SaddlePoint {
    /// Allocates the factor for `matrix`, which is stored by columns.
    ///
    /// # Errors
    /// If the pattern is not the one that was analysed, or there is no memory for the factor.
    pub fn new(analysis: &SaddleAnalysis, matrix: CsMatView<'_, f64>) -> Result<SaddlePoint, Error> {
        if !analysis.fits(matrix) {
            return Err(Error::PatternChanged);
        }
        Ok(SaddlePoint {
            reduced: Reduced::new(analysis, matrix),
            factor: Factor::new(analysis.symbolic.clone())?,
            kept: Vec::new(),
            krylov: refine::Krylov::default(),
        })
    }

    /// Whether both rows and columns are factored. A zero in `diagonal` may then become a pivot as it is, and the
    /// factor is the more accurate the further the diagonal stays from 0.
    pub fn has_mixed_signs(&self) -> bool {
        self.factor.symbolic.has_mixed_signs
    }

    /// Factors the system for `diagonal = [Dx; Dy]`.
    ///
    /// An entry of `Dx` must be positive unless its column is in [`SaddleOptions::keep_columns`].
    ///
    /// # Errors
    /// If the length does not fit, a number is not finite, or `stop` said so.
    pub fn factor(
        &mut self,
        diagonal: &[f64],
        regularization: Regularization,
        stop: Stop,
    ) -> Result<LostPivots, Error> {
        require_length(self.reduced.nodes, diagonal.len())?;
        self.reduced.set_diagonal(diagonal, regularization.absolute);
        let rule = PivotRule { shift: regularization.relative, threshold: regularization.relative / 2.0 };
        self.factor.factorize(&self.reduced, rule, stop)
    }

    /// Solves with the factor, for any number of right-hand sides that lie one after another.
    ///
    /// # Errors
    /// If the lengths do not fit, or there is no factor.
    pub fn solve(&mut self, sides: &[f64], solutions: &mut [f64]) -> Result<(), Error> {
        self.factor.require_valid()?;
        let (nodes, kept) = (self.reduced.nodes, self.factor.symbolic.order.len());
        require_length(sides.len().checked_next_multiple_of(nodes).unwrap_or(0), sides.len())?;
        require_length(sides.len(), solutions.len())?;
        let count = sides.len() / nodes.max(1);
        self.kept.resize(count * kept, 0.0);
        for k in 0..count {
            self.reduced.condense(&sides[k * nodes..][..nodes], &mut self.kept[k * kept..][..kept]);
        }
        self.factor.solve(&mut self.kept);
        for k in 0..count {
            let (side, solution) = (&sides[k * nodes..][..nodes], &mut solutions[k * nodes..][..nodes]);
            self.reduced.expand(Some(side), &self.kept[k * kept..][..kept], solution);
        }
        Ok(())
    }

    /// Sets `products` to `[Aᵀv; Au]` for `vector = [u; v]`.
    ///
    /// # Errors
    /// If a length does not fit.
    pub fn multiply(&mut self, vector: &[f64], products: &mut [f64]) -> Result<(), Error> {
        require_length(self.reduced.nodes, vector.len())?;
        require_length(self.reduced.nodes, products.len())?;
        self.kept.resize(self.factor.symbolic.order.len(), 0.0);
        self.reduced.multiply(vector, &mut self.kept, products);
        Ok(())
    }
}
