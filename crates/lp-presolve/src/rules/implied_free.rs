//! A column whose bounds are implied by its rows is substituted through one of them, if the fill is small.
//!
//! Each bound is tested against the problem as it stands, so no two columns can lean on each other's bounds.

use super::Rule;
use super::substitution::{Substitution, is_stable};
use crate::activity::{Activity, Extreme};
use crate::matrix::Entry;
use crate::numbers::{Interval, ROUNDING, Side, TOLERATED};
use crate::problem::{Flow, Problem};

/// A longer column would spread its rows over every column of the pivot row.
const LONGEST_COLUMN: usize = 20;

/// How many entries a substitution may add beyond those it removes. A row costs a barrier far more than an entry.
const EXTRA_FILL: usize = 5;

/// Whether a row's `limit` on `side` keeps a column with coefficient `a` within its bound. `rest` is the end of
/// the row's activity that leaves the column the most room.
#[inline]
fn implies(limit: f64, side: Side, rest: &Extreme, a: f64, bounds: Interval) -> bool {
    let terms = bounds.times(a);
    rest.without(terms[side.opposite()]).is_some_and(|others| {
        let excess = side.outward() * (limit - others - terms[side]);
        excess <= (ROUNDING * (rest.finite.size + limit.abs())).min(TOLERATED * a.abs())
    })
}

/// Whether the row of `entry` implies the bound of column `j` on `side`.
#[inline]
pub(super) fn row_implies(problem: &mut Problem, entry: Entry, j: usize, side: Side) -> bool {
    let (row_side, bounds) = (side.times(entry.value), problem.bounds[j]);
    if !problem.limited[entry.index()][row_side] {
        return false;
    }
    let limit = problem.sides[entry.index()][row_side].value;
    let test = |activity: &Activity| implies(limit, row_side, &activity[row_side.opposite()], entry.value, bounds);
    problem.activity(entry.index()).is_some_and(test)
}

/// Queues the columns of which row `i` implies a bound.
#[inline]
pub(crate) fn nominate_from_row(problem: &mut Problem, i: usize, activity: &Activity) {
    for side in Side::BOTH {
        let (limit, rest) = (problem.sides[i][side].value, &activity[side.opposite()]);
        if limit.is_infinite() || rest.infinite > 1 {
            continue;
        }
        for entry in problem.matrix.rows.get(i) {
            let bounds = problem.bounds[entry.index()];
            if bounds[side.times(entry.value)].is_finite() && implies(limit, side, rest, entry.value, bounds) {
                problem.candidates.push(entry.index());
            }
        }
    }
}

/// Substitutes those of the queued columns that qualify, shortest first.
pub(crate) fn apply(problem: &mut Problem, substitution: &mut Substitution) -> Flow {
    let mut batch = Vec::new();
    while let Some(j) = problem.candidates.pop() {
        let length = problem.matrix.columns.len(j);
        if length <= LONGEST_COLUMN {
            batch.push((length as u64) << 32 | j as u64);
        }
    }
    batch.sort_unstable();
    for j in batch.into_iter().map(|key| key as u32 as usize) {
        let length = problem.matrix.columns.len(j);
        problem.spend(length)?;
        if !(1..=LONGEST_COLUMN).contains(&length) || !is_implied_free(problem, j) {
            continue;
        }
        let Some(pivot) = choose_pivot(problem, j) else { continue };
        let removed = length + problem.matrix.rows.len(pivot.index()) - 1;
        if substitution.fills_at_most(problem, pivot.index(), j, removed + EXTRA_FILL) {
            problem.counts.add(if length == 1 { Rule::FreeSingleton } else { Rule::FreeColumn });
            substitution.apply(problem, pivot.index(), j, pivot.value);
        }
    }
    Ok(())
}

fn is_implied_free(problem: &mut Problem, j: usize) -> bool {
    [Side::Upper, Side::Lower].into_iter().all(|side| {
        problem.bounds[j][side].is_infinite()
            || (0..problem.matrix.columns.len(j))
                .any(|place| row_implies(problem, problem.matrix.columns.get(j)[place], j, side))
    })
}

/// The stable entry of column `j` in the shortest row, an inequality's slack counted.
fn choose_pivot(problem: &mut Problem, j: usize) -> Option<Entry> {
    let (mut best, mut shortest) = (None, usize::MAX);
    let column = problem.matrix.columns.get(j);
    let length = |entry: &Entry| {
        2 * problem.matrix.rows.len(entry.index()) + 3 * usize::from(!problem.row_bounds(entry.index()).is_point())
    };
    let mut work = 0;
    // The shortest row is nearly always stable, and trying it first spares reading the others.
    for entry in column.iter().min_by_key(|entry| length(entry)).into_iter().chain(column) {
        if length(entry) < shortest && !problem.row_bounds(entry.index()).is_free() {
            work += problem.matrix.rows.len(entry.index());
            if is_stable(problem, entry.index(), j, entry.value) {
                (best, shortest) = (Some(*entry), length(entry));
            }
        }
    }
    problem.work += work;
    best
}
