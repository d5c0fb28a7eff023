//! An inequality is redundant if it holds within the bounds that other rows imply for its columns.
//!
//! The implied bounds are not kept: a barrier gains nothing from them. There is nothing to undo.

use super::Rule;
use super::redundant_row::always_holds;
use crate::numbers::Side;
use crate::problem::{Flow, Problem};
use crate::propagation::Propagation;
use crate::view::View;

/// With fewer inequalities than this for each equation, even the best result would not pay for the pass.
const FEWEST_INEQUALITIES: f64 = 0.05;

/// The implied rows, and the work done. They stay implied when columns are fixed.
pub(crate) fn find(view: View) -> (Vec<usize>, usize) {
    let rows = (0..view.matrix.rows.count()).filter(|&i| view.matrix.rows.len(i) > 0);
    let (equations, inequalities): (Vec<usize>, Vec<usize>) = rows.partition(|&i| view.row_bounds(i).is_point());
    if (inequalities.len() as f64) <= FEWEST_INEQUALITIES * equations.len() as f64 {
        return (Vec::new(), 0);
    }
    let mut values = Propagation::new(view.bounds.to_vec(), view.matrix.rows.count());
    // Equations stay anyway, so it is better to lean on them.
    let mut found: Vec<usize> = equations.into_iter().filter(|&i| visit(view, &mut values, i, true)).collect();
    values.forget_moves();
    found.extend(inequalities.into_iter().filter(|&i| visit(view, &mut values, i, true)));
    let affected = values.take_affected(&view.matrix.columns).into_iter();
    found.extend(affected.filter(|&i| !view.row_bounds(i).is_point() && visit(view, &mut values, i, false)));
    (found, values.work)
}

pub(crate) fn apply(problem: &mut Problem, found: &[usize]) -> Flow {
    for &i in found {
        problem.spend(problem.matrix.rows.len(i))?;
        problem.counts.add(Rule::ImpliedRow);
        problem.remove_row(i);
    }
    Ok(())
}

/// Whether row `i` is implied. If not, it may be learnt from.
#[inline]
fn visit(view: View, values: &mut Propagation, i: usize, learn: bool) -> bool {
    let (entries, limits) = (view.matrix.rows.get(i), view.row_bounds(i));
    let activity = values.activity(entries);
    let holds = |side: Side| limits[side].is_infinite() || always_holds(view.sides[i][side], side, &activity);
    if Side::BOTH.into_iter().all(holds) && values.dispense_with(i, entries) {
        return true;
    }
    for side in Side::BOTH.into_iter().filter(|&side| learn && limits[side].is_finite()) {
        values.tighten(i, entries, &activity, side, limits[side]);
    }
    false
}
