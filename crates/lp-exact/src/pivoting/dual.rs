//! A pivot of the dual simplex method, or the proof that the model is infeasible.

use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;
use lp_model::{BasisState, Item, Status};

use super::kernel::Kernel;
use super::{Pivot, Pivoting, Step, least_ratio};
use crate::limits::Halting;
use crate::problem::unit_ray;
use crate::{ExactSolution, Fractions};

impl Pivoting<'_> {
    /// A variable that is outside its bounds, with the bound that it is beyond.
    pub(super) fn violated(&self, x: &Fractions, suspects: &[Item]) -> Option<(usize, BasisState)> {
        let violation = |k: usize| {
            let beyond = |side| Some(((k, side), self.excess(x, k, side).filter(|excess| *excess > IBig::ZERO)?));
            let sides =
                if self.states[k] == BasisState::Basic { &[BasisState::Lower, BasisState::Upper][..] } else { &[] };
            sides.iter().copied().find_map(beyond)
        };
        let variable = |item: &Item| match *item {
            Item::Column(column) => column.0,
            Item::Row(row) => self.problem.columns + row.0,
        };
        self.choose(suspects.iter().map(variable).filter_map(violation))
            .or_else(|| self.choose((0..self.states.len()).filter_map(violation)))
    }

    pub(super) fn dual_step(&mut self, kernel: &Kernel, x: &Fractions, leaving: (usize, BasisState)) -> Halting<Step> {
        // With the violation for the objective, the reduced costs are the row of the tableau.
        let (sign, mut violation) =
            (if leaving.1 == BasisState::Upper { 1 } else { -1 }, vec![IBig::ZERO; self.states.len()]);
        violation[leaving.0] = sign.into();
        let Fractions { numerators: mut row, denominator } = kernel.reduce(&violation)?;
        let candidates: Vec<usize> = (0..row.len()).filter(|&k| self.can_improve(k, &row[k])).collect();
        // The model is infeasible if some violation is left with all candidates at their other bounds.
        let relief = |&k: &usize| {
            Some((self.problem.upper[k].as_ref()? - self.problem.lower[k].as_ref()?) * (&row[k]).unsigned_abs())
        };
        let most_relief: Option<IBig> = candidates.iter().map(relief).sum();
        let excess = self.excess(x, leaving.0, leaving.1).unwrap_or_default();
        if most_relief.is_some_and(|relief| relief * &x.denominator < excess * &denominator) {
            row[leaving.0] = -sign * IBig::from(denominator);
            let farkas_ray = Some(unit_ray(self.problem.row_multipliers(row).collect()));
            return Ok(Step::End(Box::new(ExactSolution { farkas_ray, ..ExactSolution::new(Status::Infeasible) })));
        }
        let reduced = self.feasible_reduced_costs(kernel)?;
        let ratios = candidates.into_iter().map(|k| (k, reduced[k].clone(), &row[k]));
        let (entering, has_gain) = least_ratio(ratios).expect("without candidates there is no relief");
        Ok(Step::Pivot(Pivot { leaving, entering, has_gain }))
    }

    /// The reduced costs, up to a factor. Those of the first basis are set to 0 where their sign is wrong, and stand
    /// for the costs from then on.
    fn feasible_reduced_costs(&mut self, kernel: &Kernel) -> Halting<Vec<IBig>> {
        let mut reduced = kernel.reduce(self.shifted_costs.as_ref().unwrap_or(&self.problem.costs))?.numerators;
        let wrong: Vec<usize> = (0..reduced.len()).filter(|&k| self.can_improve(k, &reduced[k])).collect();
        if !wrong.is_empty() {
            wrong.into_iter().for_each(|k| reduced[k] = IBig::ZERO);
            self.shifted_costs = Some(reduced.clone());
        }
        Ok(reduced)
    }
}
