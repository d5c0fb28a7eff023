//! A row that is a multiple of another hands its bounds to that one.

use lp_model::BasisState;

use super::{Rule, Step};
use crate::numbers::{CLEAR_VIOLATION, ROUNDING, SMALLEST_RATIO, Side, Sides, Sum, TOLERATED};
use crate::parallel::multiples;
use crate::problem::{Flow, Halt, Problem};
use crate::undo::Answer;

#[derive(Clone, Debug)]
pub(crate) struct MergedRow {
    kept: u32,
    gone: u32,
    /// The removed row over the kept one.
    ratio: f64,
    taken: Sides<bool>,
    pinned: bool,
}

pub(crate) fn apply(problem: &mut Problem) -> Flow {
    let (found, work) = multiples(&problem.matrix.rows, problem.matrix.columns.count());
    problem.spend(work)?;
    let mut usable = found.iter().filter(|row| (SMALLEST_RATIO..=1.0 / SMALLEST_RATIO).contains(&row.ratio.abs()));
    usable.try_for_each(|row| merge(problem, row.base, row.line, row.ratio))
}

fn merge(problem: &mut Problem, kept: usize, gone: usize, ratio: f64) -> Flow {
    let (old, mut new, mut taken) = (problem.sides[kept], problem.sides[kept], Sides([false; 2]));
    for side in Side::BOTH {
        let offered = problem.sides[gone][side.times(ratio)];
        let offered = Sum { value: offered.value / ratio, size: offered.size / ratio.abs() };
        taken[side] = side.outward() * (old[side].value - offered.value) > ROUNDING * offered.size;
        if !taken[side] {
            continue;
        }
        let facing = old[side.opposite()];
        let (room, size) = (side.outward() * (offered.value - facing.value), offered.size + facing.size);
        // The violation is judged in the units of each row, and the milder view decides only against a claim.
        let units = [1.0, 1.0 / ratio.abs()];
        if units.iter().all(|unit| room < -CLEAR_VIOLATION * (unit + size)) {
            return Err(Halt::Infeasible(vec![(kept, side.outward()), (gone, -side.outward() / ratio)]));
        } else if units.iter().any(|unit| room < -TOLERATED * (unit + size)) {
            return Ok(());
        }
        new[side] = if room <= ROUNDING * size { facing } else { offered };
    }
    problem.counts.add(Rule::ParallelRow);
    problem.remove_row(gone);
    if taken != Sides([false; 2]) {
        Side::BOTH.into_iter().for_each(|side| problem.set_side(kept, side, new[side]));
        problem.row_queue.push(kept);
        let pinned = problem.row_bounds(kept).is_point();
        problem.journal.push(Step::MergedRow(MergedRow { kept: kept as u32, gone: gone as u32, ratio, taken, pinned }));
    }
    Ok(())
}

impl MergedRow {
    /// The dual goes to the row whose bound holds it.
    pub(super) fn undo(&self, answer: &mut Answer) {
        let (kept, gone) = (self.kept as usize, self.gone as usize);
        if let Some(side) = answer.row_side(kept, self.pinned).filter(|&side| self.taken[side]) {
            answer.y[gone] = std::mem::take(&mut answer.y[kept]) / self.ratio;
            answer.set_row(gone, side.times(self.ratio).into());
            answer.set_row(kept, BasisState::Basic);
        }
    }
}
