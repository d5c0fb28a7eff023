//! From a feasible basis: a pivot of the primal simplex method, or the proof that the model is solved or unbounded.

use dashu_int::IBig;
use lp_model::{Basis, BasisState, Status};

use super::kernel::Kernel;
use super::{Pivot, Pivoting, Step, least_ratio};
use crate::limits::Halting;
use crate::problem::unit_ray;
use crate::{ExactSolution, Fractions};

impl Pivoting<'_> {
    pub(super) fn primal_step(&self, kernel: &Kernel, x: Fractions) -> Halting<Step> {
        let reduced = kernel.reduce(&self.problem.costs)?;
        let candidates = reduced.numerators.iter().enumerate().filter(|&(k, d)| self.can_improve(k, d));
        let Some(entering) = self.choose(candidates.map(|(k, d)| (k, d.clone()))) else {
            return Ok(Step::End(Box::new(self.optimum(x, reduced))));
        };
        let mut edge = vec![IBig::ZERO; self.states.len()];
        edge[entering] = -reduced.numerators[entering].signum();
        let mut edge = kernel.complete(edge)?.numerators;
        let blocking = edge.iter().enumerate().filter(|(_, change)| !change.is_zero()).filter_map(|(k, change)| {
            let side = if *change > IBig::ZERO { BasisState::Upper } else { BasisState::Lower };
            Some(((k, side), self.excess(&x, k, side)?, change))
        });
        if let Some((leaving, has_gain)) = least_ratio(blocking) {
            return Ok(Step::Pivot(Pivot { leaving, entering, has_gain }));
        }
        edge.truncate(self.problem.columns);
        let (values, improving_ray) = (self.problem.unscale_values(x), Some(unit_ray(edge)));
        Ok(Step::End(Box::new(ExactSolution { values, improving_ray, ..ExactSolution::new(Status::Unbounded) })))
    }

    fn optimum(&self, x: Fractions, reduced: Fractions) -> ExactSolution {
        // A nonbasic variable with equal bounds is at the one that its multiplier's sign fits.
        let state = |k: usize| match self.states[k] {
            state if state == BasisState::Basic || !self.problem.is_fixed(k) => state,
            _ if reduced.numerators[k] < IBig::ZERO => BasisState::Upper,
            _ => BasisState::Lower,
        };
        let (columns, rows) = (0..self.problem.columns, self.problem.columns..self.states.len());
        let basis = Basis { columns: columns.map(state).collect(), rows: rows.map(state).collect() };
        let values = self.problem.unscale_values(x);
        ExactSolution {
            objective: Some(self.problem.objective(&values)),
            values,
            duals: self.problem.unscale_duals(reduced),
            basis: Some(basis),
            ..ExactSolution::new(Status::Optimal)
        }
    }
}
