//! A column goes to a bound if every dual that the other columns allow gives its reduced cost that bound's sign.
//!
//! A column without an upper bound needs `aᵀy ≤ c`, and one without a lower bound `aᵀy ≥ c`. These imply bounds on
//! the duals. The columns that they come from stay, so the undo is that of a fixed column.

use lp_threads::{select, tabulate};

use super::{Rule, fixed_column};
use crate::activity::Activity;
use crate::matrix::Lines;
use crate::numbers::{Interval, ROUNDING, Side, Sides};
use crate::problem::{Flow, Problem};
use crate::propagation::{Constraints, Propagation};
use crate::view::View;

/// The dominated columns with their bounds, and the work done. They stay dominated when rows are removed.
pub(crate) fn find(view: View) -> (Vec<(usize, Side)>, usize) {
    let signs = |i: usize| {
        let limit = |side: Side| if view.limited[i][side.opposite()] { side.outward() * f64::INFINITY } else { 0.0 };
        Sides(Side::BOTH.map(limit))
    };
    let (columns, mut duals) =
        (&view.matrix.columns, Propagation::new(Columns(view), tabulate(view.sides.len(), signs)));
    // Singletons give the bounds that all others start from.
    (0..columns.count()).filter(|&j| columns.len(j) == 1).for_each(|j| duals.learn_from(j));
    duals.sweep(&select(columns.count(), |j| (columns.len(j) > 0).then_some(j)));
    duals.revisit(|_| true);
    (duals.found, duals.work)
}

pub(crate) fn apply(problem: &mut Problem, found: &[(usize, Side)]) -> Flow {
    for &(j, side) in found {
        problem.spend(problem.matrix.columns.len(j))?;
        problem.counts.add(Rule::DominatedColumn);
        fixed_column::fix(problem, j, Some(side));
    }
    Ok(())
}

struct Columns<'a>(View<'a>);

impl Constraints for Columns<'_> {
    /// The bound to which the column goes.
    type Finding = Side;

    #[inline]
    fn lines(&self) -> [&Lines; 2] {
        [&self.0.matrix.columns, &self.0.matrix.rows]
    }

    #[inline]
    fn limits(&self, j: usize) -> Interval {
        let (bounds, cost) = (self.0.bounds[j], self.0.costs[j].value);
        Sides(Side::BOTH.map(|side| if bounds[side].is_infinite() { cost } else { side.outward() * f64::INFINITY }))
    }

    #[inline]
    fn holds(&self, j: usize, activity: &Activity) -> Option<Side> {
        let (bounds, cost) = (self.0.bounds[j], self.0.costs[j]);
        let holds = |&side: &Side| {
            let priced = activity[side].total().filter(|_| bounds[side.opposite()].is_finite());
            priced.is_some_and(|sum| side.outward() * (sum.value - cost.value) <= ROUNDING * (sum.size + cost.size))
        };
        Side::BOTH.into_iter().find(holds).map(Side::opposite)
    }
}
