//! A column whose bounds are implied by its rows is substituted through one of them, if the fill is small.
//!
//! Each bound is tested against the problem as it stands, so no two columns can lean on each other's bounds.

use lp_threads::{Pool, concat, map};

use super::bulk_substitution;
use super::substitution::{Pivot, Substitution, is_stable};
use crate::activity::{Activity, Extreme};
use crate::matrix::Entry;
use crate::numbers::{Interval, ROUNDING, Side, TOLERATED};
use crate::problem::{Flow, Problem};
use crate::view::{Activities, View};

/// A longer column would spread its rows over every column of the pivot row.
const LONGEST_COLUMN: usize = 20;

/// How many entries a substitution may add beyond those it removes. A row costs a barrier far more than an entry.
const EXTRA_FILL: usize = 5;

/// A thread screens this many columns at a time. A batch is screened if it has two such pieces, and at least one in
/// this many of the columns.
const PIECE_COLUMNS: usize = 1000;
const SPARSEST: usize = 32;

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
pub(super) fn row_implies(problem: &mut impl Activities, entry: Entry, j: usize, side: Side) -> bool {
    let (view, row_side) = (problem.view(), side.times(entry.value));
    if !view.limited[entry.index()][row_side] {
        return false;
    }
    let (limit, bounds) = (view.sides[entry.index()][row_side].value, view.bounds[j]);
    let test = |activity: &Activity| implies(limit, row_side, &activity[row_side.opposite()], entry.value, bounds);
    problem.activity(entry.index()).is_some_and(test)
}

/// Hands out the columns of which row `i` implies a bound.
#[inline]
pub(crate) fn nominate_from_row(view: View, i: usize, activity: &Activity, mut nominate: impl FnMut(usize)) {
    for side in Side::BOTH {
        let (limit, rest) = (view.sides[i][side].value, &activity[side.opposite()]);
        if limit.is_infinite() || rest.infinite > 1 {
            continue;
        }
        for entry in view.matrix.rows.get(i) {
            let bounds = view.bounds[entry.index()];
            if bounds[side.times(entry.value)].is_finite() && implies(limit, side, rest, entry.value, bounds) {
                nominate(entry.index());
            }
        }
    }
}

/// Substitutes those of the queued columns that qualify, shortest first. The other queues must be empty.
pub(crate) fn apply(problem: &mut Problem, substitution: &mut Substitution) -> Flow {
    let mut batch = take_shortest_first(problem);
    while batch.len() >= (2 * PIECE_COLUMNS).max(problem.bounds.len() / SPARSEST) {
        // A column that fails the screen is queued again if one of its rows changes.
        let (qualified, work) = screen(problem.view(), &batch);
        problem.spend(work)?;
        let Some(others) = bulk_substitution::apply(problem, &qualified) else {
            return qualified.into_iter().try_for_each(|pivot| {
                let j = pivot.column as usize;
                substitute(problem, substitution, j, Some(pivot).filter(|_| !problem.is_touched(j)))
            });
        };
        batch = others;
    }
    batch.into_iter().try_for_each(|j| substitute(problem, substitution, j as usize, None))
}

fn take_shortest_first(problem: &mut Problem) -> Vec<u32> {
    let mut by_length: [Vec<u32>; LONGEST_COLUMN + 1] = Default::default();
    while let Some(j) = problem.candidates.pop() {
        if let Some(columns) = by_length.get_mut(problem.matrix.columns.len(j)) {
            columns.push(j as u32);
        }
    }
    // They come in a few rising runs, which this sort merges.
    by_length.iter_mut().for_each(|columns| columns.sort());
    by_length.concat()
}

/// The pivots of the columns of the `batch` that qualify at present, and the work done.
fn screen(view: View, batch: &[u32]) -> (Vec<Pivot>, usize) {
    let scratch = Pool::default();
    let pieces = map(batch.chunks(PIECE_COLUMNS), |columns| {
        scratch.with(|substitution| {
            let (mut view, mut work) = (view, 0);
            let qualified = |j: usize| qualify(&mut view, substitution, j, &mut work);
            (columns.iter().map(|&j| j as usize).filter_map(qualified).collect(), work)
        })
    });
    let work = pieces.iter().map(|(_, work)| work).sum();
    (concat(pieces.into_iter().map(|(qualified, _)| qualified).collect()), work)
}

/// Substitutes column `j` through the `known` pivot, or else if it qualifies.
#[inline]
fn substitute(problem: &mut Problem, substitution: &mut Substitution, j: usize, known: Option<Pivot>) -> Flow {
    let mut work = 1;
    if let Some(pivot) = known.or_else(|| qualify(problem, substitution, j, &mut work)) {
        problem.counts.add(pivot.rule(&problem.matrix.columns));
        substitution.apply(problem, pivot.row as usize, j, pivot.value);
    }
    problem.spend(work)
}

/// The pivot through which column `j` may be substituted.
fn qualify(
    problem: &mut impl Activities,
    substitution: &mut Substitution,
    j: usize,
    work: &mut usize,
) -> Option<Pivot> {
    let length = problem.view().matrix.columns.len(j);
    *work += length;
    if !(1..=LONGEST_COLUMN).contains(&length) || !is_implied_free(problem, j) {
        return None;
    }
    let view = problem.view();
    let pivot = choose_pivot(view, j, work)?;
    let removed = length + view.matrix.rows.len(pivot.index()) - 1;
    let is_sparse = substitution.fills_at_most(view.matrix, pivot.index(), j, removed + EXTRA_FILL, work);
    is_sparse.then(|| Pivot::new(pivot.index(), j, pivot.value))
}

fn is_implied_free(problem: &mut impl Activities, j: usize) -> bool {
    [Side::Upper, Side::Lower].into_iter().all(|side| {
        problem.view().bounds[j][side].is_infinite()
            || (0..problem.view().matrix.columns.len(j)).any(|place| {
                let entry = problem.view().matrix.columns.get(j)[place];
                row_implies(problem, entry, j, side)
            })
    })
}

/// The stable entry of column `j` in the shortest row, an inequality's slack counted.
fn choose_pivot(view: View, j: usize, work: &mut usize) -> Option<Entry> {
    let (mut best, mut shortest) = (None, usize::MAX);
    let (rows, column) = (&view.matrix.rows, view.matrix.columns.get(j));
    let length =
        |entry: &Entry| 2 * rows.len(entry.index()) + 3 * usize::from(!view.row_bounds(entry.index()).is_point());
    // The shortest row is nearly always stable, and trying it first spares reading the others.
    for entry in column.iter().min_by_key(|entry| length(entry)).into_iter().chain(column) {
        if length(entry) < shortest && !view.row_bounds(entry.index()).is_free() {
            *work += rows.len(entry.index());
            if is_stable(view.matrix, entry.index(), j, entry.value) {
                (best, shortest) = (Some(*entry), length(entry));
            }
        }
    }
    best
}
