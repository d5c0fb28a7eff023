//! A row's bounds against the range of its activity: empty, redundant and infeasible rows.
//!
//! A removed row is basic with a dual of 0, so there is nothing to undo.

use super::{Rule, forcing_row};
use crate::activity::Activity;
use crate::numbers::{CLEAR_VIOLATION, ROUNDING, Side, Sides, Sum, TOLERATED};
use crate::problem::{Flow, Halt, Problem};

/// Whether a row with entries can barely be met, or has a bound to spare.
#[inline]
pub(crate) fn applies(sides: Sides<Sum>, activity: &Activity) -> bool {
    let is_decided = |side: Side| {
        let is_tight = room(sides[side], side, activity).is_some_and(|(room, size)| room <= ROUNDING * size);
        is_tight || always_holds(sides[side], side, activity)
    };
    let mut finite = Side::BOTH.into_iter().filter(|&side| sides[side].value.is_finite()).peekable();
    finite.peek().is_none() || finite.any(is_decided)
}

/// How far the activity can stay inside a row's `bound` on this side, and the size of the terms. None if without end.
#[inline]
fn room(bound: Sum, side: Side, activity: &Activity) -> Option<(f64, f64)> {
    let best = activity[side.opposite()].total()?;
    Some((side.outward() * (bound.value - best.value), best.size + bound.size))
}

/// Removes row `i`, or one of its bounds, where `activity` allows. True if other rules may go on with the row.
#[inline]
pub(crate) fn apply(problem: &mut Problem, i: usize, activity: &Activity) -> Flow<bool> {
    let sides = problem.sides[i];
    let mut forced = None;
    for side in Side::BOTH {
        let Some((room, size)) = room(sides[side], side, activity) else { continue };
        if room < -CLEAR_VIOLATION * (1.0 + size) {
            return Err(Halt::Infeasible(vec![(i, -side.outward())]));
        } else if room < -TOLERATED * (1.0 + size) {
            return Ok(false);
        } else if room <= ROUNDING * size {
            forced = Some(side);
        }
    }
    let is_empty = problem.matrix.rows.len(i) == 0;
    let holds = Side::BOTH.map(|side| sides[side].value.is_infinite() || always_holds(sides[side], side, activity));
    if is_empty || holds == [true; 2] {
        problem.counts.add(if is_empty { Rule::EmptyRow } else { Rule::RedundantRow });
        problem.remove_row(i);
        return Ok(false);
    }
    if let Some(side) = forced {
        forcing_row::apply(problem, i, side);
        return Ok(false);
    }
    for side in Side::BOTH {
        if holds[side as usize] && sides[side].value.is_finite() {
            problem.drop_side(i, side);
        }
    }
    Ok(true)
}

/// Whether no activity in the range passes a row's `bound` on this side.
#[inline]
pub(crate) fn always_holds(bound: Sum, side: Side, activity: &Activity) -> bool {
    activity[side]
        .total()
        .is_some_and(|worst| side.outward() * (worst.value - bound.value) <= ROUNDING * (worst.size + bound.size))
}
