//! Each variable's primal and dual tolerance, which tighten until the vertex passes the check on the unscaled model.

use crate::tableau::Tableau;
use crate::variable::State;

/// The error, by `lp_model::check`, that a vertex or ray is to stay within.
pub(crate) const TARGET: f64 = 1e-9;
/// The error of a vertex that is still returned when rounding allows no better.
pub(crate) const ACCEPTABLE: f64 = 1e-8;
/// The first tolerance for a quantity of size 1, with room left for the rounding of the check.
const ABSOLUTE: f64 = TARGET / 2.0;
/// The first tolerance as a share of the terms that a quantity is summed from, which is well above their rounding.
const RELATIVE: f64 = 1e-12;
/// The share of the gap's target that one variable may take, since their shares add up.
const GAP_SHARE: f64 = 0.1;
/// What the tolerances shrink by at each level after the first strict one.
const TIGHTENING: f64 = 0.1;
/// At this level the relative tolerance has come down to rounding.
pub(crate) const STRICTEST: i32 = 4;

/// The tolerance of level 0 for a quantity of which only a term of this size is known.
#[inline]
pub(crate) fn rough(term: f64) -> f64 {
    ABSOLUTE + RELATIVE * term.abs()
}

impl Tableau<'_> {
    /// Sets the tolerances for the current point. Level 0 goes by scaled units, and the others by the model's too.
    pub(crate) fn set_tolerances(&mut self, level: i32) {
        let problem = self.problem;
        let factor = TIGHTENING.powi((level - 1).max(0));
        let tolerance = |model_unit: f64, size: f64| {
            factor * (ABSOLUTE * if level == 0 { 1.0 } else { model_unit.min(1.0) } + RELATIVE * size)
        };
        let mut row_sizes = vec![0.0; problem.rows];
        for j in 0..problem.variables() {
            let mut size = self.primal[j].value.abs();
            if j >= problem.columns {
                size = row_sizes[j - problem.columns];
            } else if size > 0.0 {
                problem.column(j).iter().for_each(|&(i, a)| row_sizes[i] += a.abs() * size);
            }
            let scale = problem.scales[j];
            self.primal[j].tolerance = tolerance(1.0 / scale, size);
            self.dual[j].tolerance = tolerance(scale * problem.cost_factor.abs(), problem.dual_size(j, &self.y));
        }
        if level > 0 {
            self.guard_columns();
            self.guard_gap(factor);
        }
    }

    /// The check takes a dual of the wrong sign as 0, which moves the reduced costs of the row's columns.
    fn guard_columns(&mut self) {
        let (columns, slacks) = self.dual.split_at_mut(self.problem.columns);
        for (j, column) in columns.iter().enumerate() {
            for &(i, a) in self.problem.column(j) {
                slacks[i].tolerance = slacks[i].tolerance.min(column.tolerance / a.abs());
            }
        }
    }

    /// The scaled duality gap that one variable may cause.
    pub(crate) fn gap_allowance(&self) -> f64 {
        GAP_SHARE * TARGET * (1.0 + self.problem.model.objective(&self.values()).abs()) * self.problem.cost_factor.abs()
    }

    /// A reduced cost of the wrong sign opens the duality gap by its product with the distance between the bounds.
    fn guard_gap(&mut self, factor: f64) {
        let problem = self.problem;
        let gap = factor * self.gap_allowance();
        for j in (0..problem.variables()).filter(|&j| self.states[j] != State::Fixed) {
            let range = problem.upper[j] - problem.lower[j];
            if range.is_finite() {
                let rounding = f64::EPSILON * problem.dual_size(j, &self.y);
                self.dual[j].tolerance = self.dual[j].tolerance.min((gap / range).max(rounding));
            }
        }
    }
}
