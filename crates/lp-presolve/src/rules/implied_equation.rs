//! An inequality with two entries is an equation if it alone stops one of them from going where its cost points.
//!
//! The column's own bound in that direction must be missing or implied by the row, and is dropped. Its reduced cost
//! then gives the row's dual the sign that the inequality needs. The doubleton equation is removed next.

use super::dual_fixing::Locks;
use super::implied_free::row_implies;
use super::{Rule, Step, doubleton_equation};
use crate::matrix::Entry;
use crate::numbers::{Side, Sides};
use crate::problem::Problem;
use crate::rules::substitution::Substitution;
use crate::undo::Answer;
use crate::view::{Activities, View};

#[derive(Clone, Debug)]
pub(crate) struct Equated {
    row: u32,
    side: Side,
}

/// The only lock on a column in one direction, if that is an inequality with two entries.
#[inline]
fn doubleton(view: View, locks: Locks) -> Option<Entry> {
    let Locks::One(entry) = locks else { return None };
    (view.matrix.rows.len(entry.index()) == 2 && !view.row_bounds(entry.index()).is_point()).then_some(entry)
}

#[inline]
pub(crate) fn may_apply(view: View, locks: &Sides<Locks>) -> bool {
    locks.0.iter().any(|&locks| doubleton(view, locks).is_some())
}

/// Removes a doubleton inequality that is the only lock on column `j`.
#[inline]
pub(crate) fn apply(problem: &mut Problem, substitution: &mut Substitution, j: usize, locks: &Sides<Locks>) {
    for direction in Side::BOTH {
        let Some(entry) = doubleton(problem.view(), locks[direction]) else { continue };
        let (i, side) = (entry.index(), direction.times(entry.value));
        let Some(pair) = doubleton_equation::choose(problem, i) else { continue };
        let is_open = problem.bounds[j][direction].is_infinite() || row_implies(problem, entry, j, direction);
        if is_open && has_room(problem, i, side) {
            problem.counts.add(Rule::ImpliedEquation);
            let mut bounds = problem.bounds[j];
            bounds[direction] = direction.outward() * f64::INFINITY;
            problem.set_bounds(j, bounds);
            problem.set_side(i, side.opposite(), problem.sides[i][side]);
            problem.journal.push(Step::Equated(Equated { row: i as u32, side }));
            return doubleton_equation::eliminate(problem, substitution, i, pair);
        }
    }
}

/// Whether row `i` can meet its bound on `side` for certain. If not, the rules for rows deal with it.
fn has_room(problem: &mut Problem, i: usize, side: Side) -> bool {
    let limit = problem.sides[i][side].value;
    let best = problem.activity(i).map(|activity| activity[side.opposite()].total());
    best.is_some_and(|best| best.is_none_or(|best| side.outward() * (limit - best.value) > 0.0))
}

impl Equated {
    pub(super) fn undo(&self, answer: &mut Answer) {
        if answer.row_side(self.row as usize, true).is_some() {
            answer.set_row(self.row as usize, self.side.into());
        }
    }
}
