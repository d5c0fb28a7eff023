//! Keeps the duals of an offered point strictly inside the dual feasible set.
//!
//! The last step often takes μ far below what was asked for. The reduced costs of the basic variables are then mere
//! rounding errors of either sign, and only a large projection can make them feasible. The duals y′ of the iterate
//! before still have a margin, and y + t·(y′ − y) keeps the fraction t of that margin and of their duality gap.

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
    /// Records that an iterate with these objectives replaces a best point with these `duals` and this `estimate`.
    pub(crate) fn replace(&mut self, duals: &[f64], estimate: f64, [primal, dual]: [f64; 2]) {
        duals.clone_into(&mut self.earlier);
        self.error = (1.0 - self.dual_objective / primal).abs().max(estimate);
        self.dual_objective = dual;
    }

    /// Moves the best point's `duals` towards y′, as far as that adds at most `allowed` to their relative error.
    pub(crate) fn restore(&self, duals: &mut [f64], allowed: f64) {
        let weight = (allowed / self.error).min(MOST_EARLIER_WEIGHT);
        duals.iter_mut().zip(&self.earlier).for_each(|(dual, earlier)| *dual += weight * (earlier - *dual));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_margin_costs_no_more_than_is_allowed() {
        // In max y subject to y ≤ 1, the last dual has overshot by rounding, and the one before has a gap of 10⁻⁵.
        let mut margin = Margin::default();
        margin.replace(&[], f64::INFINITY, [1.0, 1.0 - 1e-5]);
        margin.replace(&[1.0 - 1e-5], 1e-6, [1.0, 1.0]);
        let mut duals = [1.0 + 1e-14];
        margin.restore(&mut duals, 1e-9);
        assert!((1.0 - 1e-9..1.0 - 0.9e-9).contains(&duals[0]), "{duals:?}");
    }
}
