//! Implied free columns: each finite bound of xⱼ follows from one of its rows and the other columns' bounds. Andersen
//! and Andersen (1995) treat column singletons, and Achterberg, Bixby, Gu, Rothberg and Weninger (2020) longer columns.
//!
//! ```text
//! reduction:  drop the bounds of xⱼ, and substitute xⱼ through one of its rows r
//! postsolve:  xⱼ from row r,  y_r such that zⱼ = 0,  xⱼ is basic
//! ```
//!
//! This module chooses the columns and pivots, and [`super::substitution`] does the rest. Each bound is tested on the
//! current model, so two columns never both lose bounds that each imply the other's.

use lp_threads::{Pool, concat, map};

use super::bulk_substitution;
use super::substitution::{Pivot, Substitution, is_stable};
use crate::activity::{Activity, ActivityBound};
use crate::matrix::Entry;
use crate::numbers::{Interval, Side};
use crate::parameters::{EXTRA_FILL, LONGEST_FREE_COLUMN, MOST_EDGES, ROUNDING, TOLERATED};
use crate::view::{Activities, View};
use crate::working_model::{Flow, WorkingModel};

/// The columns that one task screens.
const COLUMNS_PER_TASK: usize = 1000;
/// A batch is screened in parallel only if it holds at least 1/`SPARSEST` of all columns.
const SPARSEST: usize = 32;

/// Whether the row bound `limit` on `side` implies a bound of a column with the entry `a`. `rest` is the row's activity
/// bound on the opposite side.
#[inline]
fn implies(limit: f64, side: Side, rest: &ActivityBound, a: f64, bounds: Interval) -> bool {
    let terms = bounds.times(a);
    rest.without(terms[side.opposite()]).is_some_and(|others| {
        let excess = side.outward() * (limit - others - terms[side]);
        excess <= (ROUNDING * (rest.finite.size + limit.abs())).min(TOLERATED * a.abs())
    })
}

/// Whether the row of `entry` implies the bound of column `j` on `side`.
#[inline]
pub(super) fn row_implies(problem: &mut impl Activities, entry: Entry, j: usize, side: Side) -> bool {
    let view = problem.view();
    let row_side = side.times(entry.value);
    if !view.has_row_bound[entry.index()][row_side] {
        return false;
    }
    let limit = view.row_bounds[entry.index()][row_side].value;
    let bounds = view.bounds[j];
    let test = |activity: &Activity| implies(limit, row_side, &activity[row_side.opposite()], entry.value, bounds);
    problem.activity(entry.index()).is_some_and(test)
}

/// Calls `nominate` with each column that has a finite bound which row `i` implies.
#[inline]
pub(crate) fn nominate_from_row(view: View, i: usize, activity: &Activity, mut nominate: impl FnMut(usize)) {
    for side in Side::BOTH {
        let limit = view.row_bounds[i][side].value;
        let rest = &activity[side.opposite()];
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
pub(crate) fn apply(problem: &mut WorkingModel, substitution: &mut Substitution) -> Flow {
    let mut batch = take_shortest_first(problem);
    while batch.len() >= (2 * COLUMNS_PER_TASK).max(problem.bounds.len() / SPARSEST) {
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

fn take_shortest_first(problem: &mut WorkingModel) -> Vec<u32> {
    let mut by_length: [Vec<u32>; LONGEST_FREE_COLUMN + 1] = Default::default();
    while let Some(j) = problem.candidates.pop() {
        if let Some(columns) = by_length.get_mut(problem.matrix.columns.len(j)) {
            columns.push(j as u32);
        }
    }
    // The indices come in a few sorted runs, which the stable sort merges quickly.
    by_length.iter_mut().for_each(|columns| columns.sort());
    by_length.concat()
}

/// The pivots of the columns of the `batch` that qualify at present, and the work done.
fn screen(view: View, batch: &[u32]) -> (Vec<Pivot>, usize) {
    let scratch = Pool::default();
    let pieces = map(batch.chunks(COLUMNS_PER_TASK), |columns| {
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
fn substitute(problem: &mut WorkingModel, substitution: &mut Substitution, j: usize, known: Option<Pivot>) -> Flow {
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
    if !(1..=LONGEST_FREE_COLUMN).contains(&length) || !is_implied_free(problem, j) {
        return None;
    }
    let view = problem.view();
    let pivot = choose_pivot(view, j, work)?;
    let row_length = view.matrix.rows.len(pivot.index());
    let is_edge = |entry: &&Entry| view.matrix.rows.len(entry.index()) == 2;
    let edges = || view.matrix.columns.get(j).iter().filter(is_edge).count();
    let is_in_graph = !view.row_interval(pivot.index()).is_point() && edges() > MOST_EDGES.max(length / 3);
    let most_fill = row_length + if is_in_graph { 0 } else { length - 1 + EXTRA_FILL };
    let is_sparse = substitution.fills_at_most(view.matrix, pivot.index(), j, most_fill, work);
    is_sparse.then(|| Pivot::new(pivot.index(), j, pivot.value))
}

fn is_implied_free(problem: &mut impl Activities, j: usize) -> bool {
    [Side::Upper, Side::Lower].into_iter().all(|side| {
        problem.view().bounds[j][side].is_infinite()
            || (0..problem.view().matrix.columns.len(j)).any(|position| {
                let entry = problem.view().matrix.columns.get(j)[position];
                row_implies(problem, entry, j, side)
            })
    })
}

/// The numerically stable entry of column `j` in the shortest row. An inequality counts 1.5 entries more, for its
/// slack.
fn choose_pivot(view: View, j: usize, work: &mut usize) -> Option<Entry> {
    let mut best = None;
    let mut shortest = usize::MAX;
    let rows = &view.matrix.rows;
    let column = view.matrix.columns.get(j);
    let length =
        |entry: &Entry| 2 * rows.len(entry.index()) + 3 * usize::from(!view.row_interval(entry.index()).is_point());
    // The shortest row is nearly always stable, and trying it first spares reading the others.
    for entry in column.iter().min_by_key(|entry| length(entry)).into_iter().chain(column) {
        if length(entry) < shortest && !view.row_interval(entry.index()).is_free() {
            *work += rows.len(entry.index());
            if is_stable(view.matrix, entry.index(), j, entry.value) {
                best = Some(*entry);
                shortest = length(entry);
            }
        }
    }
    best
}
