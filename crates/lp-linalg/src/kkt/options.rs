//! The options of the KKT solver.

use std::sync::Arc;

use crate::Ordering;
use crate::backend::Backend;

/// How to solve the reduced system.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LinearSolver {
    /// By the factor, unless that is predicted to cost much more than conjugate gradients or does not fit in memory.
    /// A solve that begins with conjugate gradients uses the factor in the iterations where that is cheaper.
    Auto,
    /// Always by the factor.
    Direct,
    /// Always by preconditioned conjugate gradients.
    Iterative,
}

/// How a [`SaddleAnalysis`](super::SaddleAnalysis) may reduce the system.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SaddleOptions {
    /// How to order the factored matrix.
    pub ordering: Ordering,
    /// Prefer the plain normal equations, which are the most accurate, even where they cost several times more.
    pub favour_accuracy: bool,
    /// Treat a column and its negative, or its copy, as one column. The analysis then fits only matrices in which the
    /// same columns are opposite or equal.
    pub merge_opposites: bool,
    /// [`LinearSolver::Direct`] by default.
    pub solver: LinearSolver,
    /// A solver that factors the reduced system in place of ours. With one, [`LinearSolver::Auto`] always factors.
    pub backend: Option<Arc<dyn Backend>>,
}

impl Default for SaddleOptions {
    fn default() -> SaddleOptions {
        SaddleOptions {
            ordering: Ordering::default(),
            favour_accuracy: false,
            merge_opposites: false,
            solver: LinearSolver::Direct,
            backend: None,
        }
    }
}

impl SaddleOptions {
    /// Whether the cost and the memory decide between the factor and conjugate gradients. The cost model is that of our
    /// own factorization, so it cannot judge a back end.
    pub(super) fn may_change_solver(&self) -> bool {
        self.solver == LinearSolver::Auto && self.backend.is_none()
    }
}
