//! An inequality is redundant if it holds within the bounds that other rows imply for its columns.
//!
//! The implied bounds are not kept: a barrier gains nothing from them. There is nothing to undo.

use super::Rule;
use super::redundant_row::always_holds;
use crate::numbers::Side;
use crate::problem::{Flow, Problem};
use crate::propagation::Propagation;

pub(crate) fn apply(problem: &mut Problem) -> Flow {
    let rows = problem.matrix.rows.count();
    let is_inequality = |problem: &Problem, i: usize| problem.has_row(i) && !problem.row_bounds(i).is_point();
    if !(0..rows).any(|i| is_inequality(problem, i)) {
        return Ok(());
    }
    let mut values = Propagation::new(problem.bounds.clone(), rows);
    for sweep in 0..Propagation::SWEEPS {
        let (learn, mut tightened) = (sweep + 1 < Propagation::SWEEPS, false);
        // Equations stay anyway, so it is better to lean on them.
        for inequalities in [false, true].into_iter().filter(|&inequalities| learn || inequalities) {
            for i in 0..rows {
                if problem.has_row(i) && is_inequality(problem, i) == inequalities {
                    problem.spend(problem.matrix.rows.len(i))?;
                    tightened |= visit(problem, &mut values, i, learn);
                }
            }
        }
        if !tightened {
            break;
        }
    }
    Ok(())
}

/// Removes row `i`, or else learns from it. True if a column's bound moved.
#[inline]
fn visit(problem: &mut Problem, values: &mut Propagation, i: usize, learn: bool) -> bool {
    let (entries, limits) = (problem.matrix.rows.get(i), problem.row_bounds(i));
    let activity = values.activity(entries);
    let holds = |side: Side| limits[side].is_infinite() || always_holds(problem, i, side, &activity);
    if Side::BOTH.into_iter().all(holds) && values.is_dispensable(i, entries) {
        problem.counts.add(Rule::ImpliedRow);
        problem.remove_row(i);
        return false;
    }
    let closed = Side::BOTH.into_iter().filter(|&side| learn && limits[side].is_finite());
    closed.fold(false, |moved, side| values.tighten(i, entries, &activity, side, limits[side]) | moved)
}
