//! A column without cost that can move without end, and helps all its rows by doing so, makes them redundant.

use lp_model::BasisState;

use super::{Rule, Step};
use crate::numbers::{Interval, Side};
use crate::problem::Problem;
use crate::undo::{Answer, Journal, Saved, nonbasic};

/// The column. It is restored first, at rest.
#[derive(Clone, Debug)]
pub(crate) struct Released {
    column: u32,
    bounds: Interval,
}

/// One of its rows, which then pushes the column as far as it needs.
#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed)]
pub(crate) struct Satisfied {
    row: u32,
    column: u32,
    coefficient: f64,
    side: Side,
    limit: f64,
    /// The row without the column.
    entries: Saved,
}

/// Removes column `j`, which nothing stops from going towards `direction`, and its rows.
pub(crate) fn apply(problem: &mut Problem, j: usize, direction: Side) {
    problem.counts.add(Rule::ForcingColumn);
    while let Some(&entry) = problem.matrix.columns.get(j).last() {
        let (i, side) = (entry.index(), direction.opposite().times(entry.value));
        let limit = problem.sides[i][side].value;
        if limit.is_finite() {
            let entries = problem.journal.save(problem.matrix.rows.get(i).iter().filter(|other| other.index() != j));
            let step = Satisfied { row: i as u32, column: j as u32, coefficient: entry.value, side, limit, entries };
            problem.journal.push(Step::Satisfied(step));
        }
        problem.remove_row(i);
    }
    problem.journal.push(Step::Released(Released { column: j as u32, bounds: problem.bounds[j] }));
    problem.remove_column(j);
}

impl Released {
    pub(super) fn undo(&self, answer: &mut Answer) {
        let (value, side) = self.bounds.rest();
        answer.x[self.column as usize] = answer.datum(value);
        answer.set_column(self.column as usize, nonbasic(side));
        answer.binding_row = None;
    }
}

impl Satisfied {
    pub(super) fn undo(&self, journal: &Journal, answer: &mut Answer) {
        let (i, j) = (self.row as usize, self.column as usize);
        let room = answer.combine(answer.datum(self.limit), -1.0, journal.entries(self.entries), &answer.x);
        if self.side.outward() * (self.coefficient * answer.x[j] - room) > 0.0 {
            answer.x[j] = room / self.coefficient;
            answer.set_column(j, BasisState::Basic);
            answer.set_row(i, self.side.into());
            if let Some(released) = answer.binding_row.replace(i) {
                answer.set_row(released, BasisState::Basic);
            }
        }
    }
}
