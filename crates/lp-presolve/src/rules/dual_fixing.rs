//! A column goes to a bound if its cost does not object and no row stands in the way. Empty columns are such.
//!
//! The rows' duals then give its reduced cost the right sign, so the undo is that of a fixed column.

use super::{Rule, fixed_column, forcing_column};
use crate::matrix::Entry;
use crate::numbers::{Side, Sides};
use crate::problem::{Flow, Halt, Problem};
use crate::view::View;

/// The rows that stand in the way of a column in one direction.
#[derive(Clone, Copy)]
pub(crate) enum Locks {
    None,
    One(Entry),
    /// Several rows, or the cost.
    Many,
}

#[inline]
pub(crate) fn locks(view: View, j: usize, work: &mut usize) -> Sides<Locks> {
    const MANY: usize = 2;
    let (entries, cost) = (view.matrix.columns.get(j), view.costs[j].value);
    let (mut down, mut up) = (MANY * usize::from(cost < 0.0), MANY * usize::from(cost > 0.0));
    // The sum of the locks' places, which is the place of a single lock.
    let mut places = [0; 2];
    for (place, entry) in entries.iter().enumerate() {
        *work += 1;
        let (limited, flip) = (&view.limited[entry.index()].0, usize::from(entry.value < 0.0));
        let (below, above) = (usize::from(limited[flip]), usize::from(limited[1 - flip]));
        (down, up) = (down + below, up + above);
        places = [places[0] + below * place, places[1] + above * place];
        if down.min(up) >= MANY {
            return Sides([Locks::Many; 2]);
        }
    }
    Sides([(down, places[0]), (up, places[1])].map(|(count, place)| match count {
        0 => Locks::None,
        1 => Locks::One(entries[place]),
        _ => Locks::Many,
    }))
}

/// Whether a column is unlocked in some direction.
#[inline]
pub(crate) fn applies(locks: &Sides<Locks>) -> bool {
    locks.0.iter().any(|locks| matches!(locks, Locks::None))
}

/// Removes column `j` if it is.
#[inline]
pub(crate) fn apply(problem: &mut Problem, j: usize, locks: &Sides<Locks>) -> Flow<bool> {
    let rule = if problem.matrix.columns.len(j) == 0 { Rule::EmptyColumn } else { Rule::DualFixing };
    let target = match locks.0 {
        [Locks::None, Locks::None] => problem.bounds[j].rest().1,
        [Locks::None, _] => Some(Side::Lower),
        [_, Locks::None] => Some(Side::Upper),
        _ => return Ok(false),
    };
    match target {
        Some(side) if problem.bounds[j][side].is_infinite() => {
            if problem.costs[j].value != 0.0 {
                return Err(Halt::Improving(vec![(j, side.outward())]));
            }
            forcing_column::apply(problem, j, side);
        }
        _ => {
            problem.counts.add(rule);
            fixed_column::fix(problem, j, target);
        }
    }
    Ok(true)
}
