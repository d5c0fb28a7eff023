//! Decides whether a heavy factor is formed in single precision, which makes its large products faster.
//!
//! Such a factor is that of M + ε·diag(M), with ε near 10⁻⁶. Refinement makes up for it while few eigenvalues of M are
//! that small, which is in the first half of a run. The steps of refinement then grow quickly, so the run changes to
//! double precision for good once a solve needs several, a pivot is lost, or the iterate is nearly optimal.

use lp_linalg::kkt::Properties;
use lp_linalg::{Refinement, Regularization};

use crate::parameters::{
    SINGLE_PRECISION_ERROR, SINGLE_PRECISION_SHIFT, SINGLE_PRECISION_SOLVES, SINGLE_PRECISION_STEPS,
};
use crate::regularization::Matrix;

#[derive(Debug, Default)]
pub(crate) struct Precision {
    /// The arguments of the present factorization if it is in single precision, in case it must be repeated.
    single: Option<(Vec<f64>, Matrix)>,
    has_given_up: bool,
}

impl Precision {
    pub(crate) fn is_single(&self) -> bool {
        self.single.is_some()
    }

    /// Returns the regularisation of the factor for `diagonal`, which is `double` unless single precision is to be used.
    pub(crate) fn choose(
        &mut self,
        double: Regularization,
        (diagonal, matrix): (&[f64], Matrix),
        solver: &Properties,
    ) -> Regularization {
        // Algorithm A keeps its iterates feasible, and so needs each solve to the last digits.
        let is_single = solver.has_single_precision
            && solver.solves_per_factorization >= SINGLE_PRECISION_SOLVES
            && !self.has_given_up
            && !matches!(matrix, Matrix::AlgorithmA);
        self.single = is_single.then(|| (diagonal.to_vec(), matrix));
        let mut regularization = double;
        if is_single {
            (regularization.relative, regularization.single_precision) = (SINGLE_PRECISION_SHIFT, true);
        }
        regularization
    }

    /// Makes all later factors double if the present one is single, and returns whether it is.
    pub(crate) fn give_up(&mut self) -> bool {
        self.has_given_up |= self.is_single();
        self.is_single()
    }

    /// Records a refinement. If it has failed with a factor in single precision, returns the arguments of that factor.
    pub(crate) fn record(&mut self, refinement: Refinement) -> Option<(Vec<f64>, Matrix)> {
        let has_failed = refinement.residual > 1.0;
        if has_failed || refinement.steps > SINGLE_PRECISION_STEPS {
            self.give_up();
        }
        self.single.take_if(|_| has_failed)
    }

    /// Records the relative error of an iterate. The start has none, and passes 0.
    pub(crate) fn note_error(&mut self, error: f64) {
        self.has_given_up |= error > 0.0 && error < SINGLE_PRECISION_ERROR;
    }
}
