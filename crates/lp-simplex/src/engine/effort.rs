//! The counts and the limits of one solve.

use crate::Strategy;
use crate::engine::parameters::{BLAND_AFTER, PERTURB_AFTER};

/// What one solve has done, and what it may do.
#[derive(Clone, Debug, Default)]
pub(crate) struct Effort {
    /// The superbasic variables that were pushed to reach a vertex.
    pub pushes: usize,
    /// The iterations, which include the bound flips of the primal method.
    pub pivots: usize,
    /// How often a factorization has changed the basis because it was singular.
    pub repairs: usize,
    pub strategy: Strategy,
    pub max_pivots: Option<usize>,
    /// The tableau's count of work at which to give up.
    pub max_work: Option<usize>,
    /// The scaled objective, without its constant, beyond which the optimum is of no interest.
    pub cutoff: Option<f64>,
    /// The tolerance of the check that the reported duals must pass.
    pub tolerance: f64,
    /// The count of pivots at which the round is cut off.
    pub round_ends_at: usize,
    pub stall_limits: StallLimits,
    /// Whether every pivot is computed in extended precision, because rounds in doubles have not converged.
    pub refines_every_pivot: bool,
}

/// When each remedy for degenerate steps, those of length 0, sets in.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StallLimits {
    /// The number of degenerate steps in a run before perturbation starts.
    pub perturb_after: usize,
    /// The number of consecutive degenerate steps before Bland's rule takes over.
    pub bland_after: usize,
}

impl Default for StallLimits {
    /// The tuned limits. Only tests use others.
    fn default() -> StallLimits {
        StallLimits { perturb_after: PERTURB_AFTER, bland_after: BLAND_AFTER }
    }
}
