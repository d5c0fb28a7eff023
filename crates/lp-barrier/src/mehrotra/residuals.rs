//! How far a point is from satisfying the optimality conditions.

use crate::problem::Problem;
use crate::{Divergence, Step, StepKind};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Residuals {
    /// The largest entries of the primal and of the dual residual, and what they are relative to.
    pub primal: f64,
    pub dual: f64,
    pub primal_size: f64,
    pub dual_size: f64,
    /// `cᵀx`, and `bᵀy − uᵀz_upper`.
    pub primal_value: f64,
    pub dual_value: f64,
    /// `vᵀz`, and its mean.
    pub gap: f64,
    pub mu: f64,
    /// What the check would make of the gap, and of the whole point, roughly.
    pub relative_gap: f64,
    pub estimate: f64,
    pub divergence: Option<Divergence>,
}

impl Residuals {
    /// Whether the residuals move the objectives by a large share of the gap.
    pub(super) fn is_lagging(&self) -> bool {
        const SHARE: f64 = 0.3;
        (self.gap - (self.primal_value - self.dual_value)).abs() > SHARE * self.gap
    }

    pub(super) fn report(&self, problem: &Problem, kind: StepKind) -> Step {
        Step {
            kind,
            iteration: 0,
            factorizations: 0,
            attempt: 1,
            primal_objective: problem.objective(self.primal_value),
            dual_objective: problem.objective(self.dual_value),
            primal_residual: self.primal / self.primal_size,
            dual_residual: self.dual / self.dual_size,
            mu: self.mu,
            gap: self.gap,
            p_norm: None,
            potential: None,
        }
    }
}
