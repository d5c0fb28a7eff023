//! Decides whether a heavy factor is formed in single precision, which makes its large products faster.
//!
//! Such a factor is that of M + ε·diag(M), with ε near 10⁻⁶. Refinement makes up for it while few eigenvalues of M are
//! that small, which is in the first half of a run. The run changes to double precision for good once refinement has
//! cost more than was saved, once a pivot is lost, or once the iterate is nearly optimal.

use lp_linalg::kkt::Properties;
use lp_linalg::{Refinement, Regularization};

use crate::parameters::{
    SINGLE_PRECISION_ERROR, SINGLE_PRECISION_SAVING, SINGLE_PRECISION_SHIFT, SINGLE_PRECISION_SOLVES,
};
use crate::regularization::Matrix;

#[derive(Debug, Default)]
pub(crate) struct Precision {
    is_single: bool,
    has_given_up: bool,
    /// The time that single precision has saved on the present factor, in solves, less the steps of refinement.
    saving: f64,
}

impl Precision {
    pub(crate) fn is_single(&self) -> bool {
        self.is_single
    }

    /// Returns the regularisation of the next factor, which is `double` unless single precision is to be used.
    pub(crate) fn choose(&mut self, double: Regularization, matrix: Matrix, solver: &Properties) -> Regularization {
        self.saving = SINGLE_PRECISION_SAVING * solver.solves_per_factorization;
        // Algorithm A keeps its iterates feasible, and so needs each solve to the last digits.
        self.is_single = solver.has_single_precision
            && solver.solves_per_factorization >= SINGLE_PRECISION_SOLVES
            && !self.has_given_up
            && !matches!(matrix, Matrix::AlgorithmA);
        let mut regularization = double;
        if self.is_single {
            (regularization.relative, regularization.single_precision) = (SINGLE_PRECISION_SHIFT, true);
        }
        regularization
    }

    /// Makes all later factors double. Returns whether the present one is single.
    pub(crate) fn give_up(&mut self) -> bool {
        self.has_given_up |= self.is_single;
        self.is_single
    }

    /// Records a refinement with the present factor. The next factor will need more steps, so half of the saving is
    /// the limit.
    pub(crate) fn record(&mut self, refinement: Refinement) {
        self.saving -= 2.0 * refinement.steps as f64;
        if self.saving < 0.0 || refinement.residual > 1.0 {
            self.give_up();
        }
    }

    /// Records the relative error of an iterate. The start has none, and passes 0.
    pub(crate) fn note_error(&mut self, error: f64) {
        self.has_given_up |= error > 0.0 && error < SINGLE_PRECISION_ERROR;
    }
}
