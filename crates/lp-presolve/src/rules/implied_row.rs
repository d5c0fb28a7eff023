//! An inequality is redundant if it holds within the bounds that other rows imply for its columns.
//!
//! The implied bounds are not kept: a barrier gains nothing from them. There is nothing to undo.

use lp_threads::{select, tabulate};

use super::Rule;
use super::redundant_row::always_holds;
use crate::activity::Activity;
use crate::matrix::Lines;
use crate::numbers::{Interval, Side};
use crate::problem::{Flow, Problem};
use crate::propagation::{Constraints, Propagation};
use crate::view::View;

/// With fewer inequalities than this for each equation, even the best result would not pay for the pass.
const FEWEST_INEQUALITIES: f64 = 0.05;

/// The implied rows, and the work done. They stay implied when columns are fixed.
pub(crate) fn find(view: View) -> (Vec<usize>, usize) {
    let (rows, is_equation) = (&view.matrix.rows, |i: usize| view.row_bounds(i).is_point());
    let [equations, inequalities] =
        [true, false].map(|kind| select(rows.count(), |i| (rows.len(i) > 0 && is_equation(i) == kind).then_some(i)));
    if (inequalities.len() as f64) <= FEWEST_INEQUALITIES * equations.len() as f64 {
        return (Vec::new(), 0);
    }
    let mut values = Propagation::new(Rows(view), tabulate(view.bounds.len(), |j| view.bounds[j]));
    // Equations stay anyway, so it is better to lean on them.
    values.sweep(&equations);
    values.sweep(&inequalities);
    values.revisit(|i| !is_equation(i));
    (values.found.into_iter().map(|(i, ())| i).collect(), values.work)
}

pub(crate) fn apply(problem: &mut Problem, found: &[usize]) -> Flow {
    for &i in found {
        problem.spend(problem.matrix.rows.len(i))?;
        problem.counts.add(Rule::ImpliedRow);
        problem.remove_row(i);
    }
    Ok(())
}

struct Rows<'a>(View<'a>);

impl Constraints for Rows<'_> {
    type Finding = ();

    #[inline]
    fn lines(&self) -> [&Lines; 2] {
        [&self.0.matrix.rows, &self.0.matrix.columns]
    }

    #[inline]
    fn limits(&self, i: usize) -> Interval {
        self.0.row_bounds(i)
    }

    #[inline]
    fn holds(&self, i: usize, activity: &Activity) -> Option<()> {
        let sides = self.0.sides[i];
        let holds = |side: Side| sides[side].value.is_infinite() || always_holds(sides[side], side, activity);
        Side::BOTH.into_iter().all(holds).then_some(())
    }
}
