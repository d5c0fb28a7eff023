//! A column without cost in a single row only widens that row's bounds.

use super::{Rule, Step};
use crate::numbers::{Interval, SMALLEST_RATIO, Side};
use crate::problem::Problem;
use crate::split::split;
use crate::undo::{Answer, Journal, Saved, SavedInterval};
use crate::view::{Activities, View};

#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed)]
pub(crate) struct Slack {
    row: u32,
    column: u32,
    coefficient: f64,
    bounds: Interval,
    row_bounds: SavedInterval,
}

/// What is left of the row. It is saved once for all its slack columns, and restored before them.
#[derive(Clone, Debug)]
pub(crate) struct SlackRow(Saved);

#[inline]
pub(crate) fn is_slack(view: View, j: usize) -> bool {
    view.matrix.columns.len(j) == 1 && view.costs[j].value == 0.0 && !view.bounds[j].is_point()
}

/// If column `j` is a slack, removes it and the other slacks of its row.
#[inline]
pub(crate) fn apply(problem: &mut Problem, j: usize) -> bool {
    if !is_slack(problem.view(), j) {
        return false;
    }
    let i = problem.matrix.columns.get(j)[0].index();
    let (length, smallest) = (problem.matrix.rows.len(i), SMALLEST_RATIO * problem.matrix.rows.largest(i));
    problem.work += length;
    // Backwards, so that a removed entry is replaced by one already seen.
    for place in (0..length).rev() {
        let entry = problem.matrix.rows.get(i)[place];
        if is_slack(problem.view(), entry.index()) && entry.value.abs() >= smallest {
            absorb(problem, i, entry.index(), entry.value);
        }
    }
    if problem.matrix.rows.len(i) < length {
        let rest = problem.journal.save(problem.matrix.rows.get(i).iter());
        problem.journal.push(Step::SlackRow(SlackRow(rest)));
    }
    !problem.has_column(j)
}

fn absorb(problem: &mut Problem, i: usize, j: usize, coefficient: f64) {
    problem.counts.add(Rule::SlackColumn);
    let (bounds, row_bounds) = (problem.bounds[j], problem.row_bounds(i));
    let saved = problem.journal.save_interval(row_bounds);
    problem.journal.push(Step::Slack(Slack {
        row: i as u32,
        column: j as u32,
        coefficient,
        bounds,
        row_bounds: saved,
    }));
    problem.remove_column(j);
    let widening = bounds.times(-coefficient);
    for side in Side::BOTH.into_iter().filter(|&side| row_bounds[side].is_finite()) {
        if widening[side].is_finite() {
            problem.sides[i][side].add(widening[side]);
        } else {
            problem.drop_side(i, side);
        }
    }
}

impl SlackRow {
    pub(super) fn undo(&self, journal: &Journal, answer: &mut Answer) {
        answer.activity = answer.combine(0.0, 1.0, journal.entries(self.0), &answer.x);
    }
}

impl Slack {
    /// The activity without the slack is the sum of the whole activity and minus the slack's term.
    pub(super) fn undo(&self, journal: &Journal, answer: &mut Answer) {
        let (i, j, bounds) = (self.row as usize, self.column as usize, answer.interval(self.bounds));
        let state = answer.basis.as_ref().map(|basis| basis.rows[i]);
        let [row, term] = split(
            answer.activity,
            state,
            answer.interval(journal.interval(self.row_bounds)),
            bounds.times(-self.coefficient),
        );
        let slack = term.over(-self.coefficient, bounds);
        (answer.activity, answer.x[j], answer.z[j]) = (row.value, slack.value, -self.coefficient * answer.y[i]);
        answer.set_row(i, row.state);
        answer.set_column(j, slack.state);
    }
}
