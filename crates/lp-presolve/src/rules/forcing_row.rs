//! A row whose bound is the very end of its activity's range fixes all its columns.

use lp_model::BasisState;

use super::{Rule, Step, fixed_column};
use crate::numbers::{Side, Sum};
use crate::problem::Problem;
use crate::undo::{Answer, Journal, Saved};

#[derive(Clone, Debug)]
pub(crate) struct Forcing {
    row: u32,
    side: Side,
    entries: Saved,
}

/// Removes row `i`, which can only just meet its bound on `side`, and its columns.
pub(crate) fn apply(problem: &mut Problem, i: usize, side: Side) {
    problem.counts.add(Rule::ForcingRow);
    let entries = problem.journal.save(problem.matrix.rows.get(i).iter());
    problem.journal.push(Step::Forcing(Forcing { row: i as u32, side, entries }));
    while let Some(&entry) = problem.matrix.rows.get(i).last() {
        fixed_column::fix(problem, entry.index(), Some(side.opposite().times(entry.value)));
    }
    problem.remove_row(i);
}

impl Forcing {
    /// Gives the row the smallest dual that turns each reduced cost towards the bound where its column stands.
    pub(super) fn undo(&self, journal: &Journal, answer: &mut Answer) {
        let (mut dual, mut entering) = (0.0, None);
        for (j, a) in journal.entries(self.entries) {
            let needed = answer.z[j] / a;
            if self.side.outward() * (dual - needed) > 0.0 {
                (dual, entering) = (needed, Some(j));
            }
        }
        let Some(entering) = entering else { return };
        dual *= 1.0 + answer.margin();
        for (j, a) in journal.entries(self.entries) {
            answer.z[j] = answer.settle(Sum::new(answer.z[j]).plus(-a * dual));
        }
        answer.y[self.row as usize] = dual;
        answer.set_column(entering, BasisState::Basic);
        answer.set_row(self.row as usize, self.side.into());
    }
}
