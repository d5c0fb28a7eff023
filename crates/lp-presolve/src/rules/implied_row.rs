//! An inequality is redundant if it holds within the bounds that other rows imply for its columns.
//!
//! The implied bounds are not kept: a barrier gains nothing from them. There is nothing to undo.

use super::Rule;
use super::redundant_row::always_holds;
use crate::numbers::Side;
use crate::problem::{Flow, Problem};
use crate::propagation::Propagation;

/// With fewer inequalities than this for each equation, even the best result would not pay for the pass.
const FEWEST_INEQUALITIES: f64 = 0.05;

pub(crate) fn apply(problem: &mut Problem) -> Flow {
    let rows = (0..problem.matrix.rows.count()).filter(|&i| problem.has_row(i));
    let (equations, inequalities): (Vec<usize>, Vec<usize>) = rows.partition(|&i| problem.row_bounds(i).is_point());
    if (inequalities.len() as f64) <= FEWEST_INEQUALITIES * equations.len() as f64 {
        return Ok(());
    }
    let mut values = Propagation::new(problem.bounds.clone(), problem.matrix.rows.count());
    // Equations stay anyway, so it is better to lean on them.
    equations.into_iter().try_for_each(|i| visit(problem, &mut values, i, true))?;
    values.forget_moves();
    inequalities.into_iter().try_for_each(|i| visit(problem, &mut values, i, true))?;
    for i in values.take_affected(&problem.matrix.columns) {
        if !problem.row_bounds(i).is_point() {
            visit(problem, &mut values, i, false)?;
        }
    }
    Ok(())
}

/// Removes row `i`, or else may learn from it.
#[inline]
fn visit(problem: &mut Problem, values: &mut Propagation, i: usize, learn: bool) -> Flow {
    problem.spend(problem.matrix.rows.len(i))?;
    let (entries, limits) = (problem.matrix.rows.get(i), problem.row_bounds(i));
    let activity = values.activity(entries);
    let holds = |side: Side| limits[side].is_infinite() || always_holds(problem, i, side, &activity);
    if Side::BOTH.into_iter().all(holds) && values.is_dispensable(i, entries) {
        problem.counts.add(Rule::ImpliedRow);
        problem.remove_row(i);
        return Ok(());
    }
    for side in Side::BOTH.into_iter().filter(|&side| learn && limits[side].is_finite()) {
        values.tighten(i, entries, &activity, side, limits[side]);
    }
    Ok(())
}
