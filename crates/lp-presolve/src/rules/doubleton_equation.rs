//! In an equation with two entries, one column hands its bounds to the other and is substituted.
//!
//! The undo is that of the substitution, then that of the tightened bounds.

use super::substitution::{Substitution, is_stable};
use super::{Rule, singleton_row};
use crate::matrix::Entry;
use crate::numbers::{ROUNDING, Side, Sides};
use crate::problem::Problem;

/// Joining two columns links each row of one to each row of the other in `A·Θ·Aᵀ`. Beyond this many new links, the
/// ordering is better left to choose when the row is eliminated.
const MOST_LINKS: usize = 50_000;

/// A longer column is not moved: that would cost more time than its one row can save.
const LONGEST_SUBSTITUTED: usize = 1000;

/// Removes row `i`, which can be met, if it is an equation with two entries.
#[inline]
pub(crate) fn apply(problem: &mut Problem, substitution: &mut Substitution, i: usize) -> bool {
    let pair = if problem.row_bounds(i).is_point() { choose(problem, i) } else { None };
    if let Some(pair) = pair {
        problem.counts.add(Rule::DoubletonEquation);
        eliminate(problem, substitution, i, pair);
    }
    pair.is_some()
}

/// The entry of row `i` to substitute and the one to keep; none if either way is unstable or makes a dense column.
#[inline]
pub(super) fn choose(problem: &Problem, i: usize) -> Option<[Entry; 2]> {
    let &[first, second] = problem.matrix.rows.get(i) else { return None };
    let others = |entry: Entry| problem.matrix.columns.len(entry.index()) - 1;
    let (short, long) = if others(first) <= others(second) { (first, second) } else { (second, first) };
    if others(short) > 1 && others(short).saturating_mul(others(long)) > MOST_LINKS {
        return None;
    }
    let suits = |[gone, _]: &[Entry; 2]| {
        others(*gone) <= LONGEST_SUBSTITUTED && is_stable(&problem.matrix, i, gone.index(), gone.value)
    };
    [[short, long], [long, short]].into_iter().find(suits)
}

pub(super) fn eliminate(problem: &mut Problem, substitution: &mut Substitution, i: usize, [gone, kept]: [Entry; 2]) {
    let (rhs, terms) = (problem.sides[i][Side::Lower], problem.bounds[gone.index()].times(-gone.value));
    let rest = |term: f64| if term.is_finite() { rhs.plus(term).flushed(ROUNDING) } else { term };
    let implied = Sides(terms.0.map(rest)).over(kept.value);
    singleton_row::tighten(problem, i, (kept.index(), kept.value), implied, Some((gone.index() as u32, gone.value)));
    substitution.apply(problem, i, gone.index(), gone.value);
}
