//! Keeps the duals of an offered point strictly inside the dual feasible set.
//!
//! The last step often takes μ far below what was asked for. The reduced costs of the basic variables are then mere
//! rounding errors of either sign, and only a large projection can make them feasible. The duals y′ of the iterate
//! before still have a margin, and y + t·(y′ − y) keeps the fraction t of that margin and of their duality gap.

use crate::Step;
use crate::parameters::MOST_EARLIER_WEIGHT;

#[derive(Debug, Default)]
pub(crate) struct Margin {
    /// The duals y′, and the relative error that they would give the best point.
    earlier: Vec<f64>,
    error: f64,
    /// The dual objective of the best point.
    dual_objective: f64,
}

impl Margin {
    /// Records that the iterate of `step` replaces a best point with these `duals` and this `estimate`.
    pub(crate) fn replace(&mut self, duals: &[f64], estimate: f64, step: &Step) {
        duals.clone_into(&mut self.earlier);
        self.error = (1.0 - self.dual_objective / step.primal_objective).abs().max(estimate);
        self.dual_objective = step.dual_objective;
    }

    /// Moves the best point's `duals` towards y′, as far as that adds at most `allowed` to their relative error.
    pub(crate) fn restore(&self, duals: &mut [f64], allowed: f64) {
        let weight = (allowed / self.error).min(MOST_EARLIER_WEIGHT);
        duals.iter_mut().zip(&self.earlier).for_each(|(dual, earlier)| *dual += weight * (earlier - *dual));
    }
}
