//! A row with one entry is a bound on its column.

use lp_model::BasisState;

use super::{Rule, Step};
use crate::numbers::{Interval, ROUNDING, Side, Sides, Sum};
use crate::problem::Problem;
use crate::undo::Answer;

/// A column took over bounds from a row, or from its partner in a doubleton equation.
#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed)]
pub(crate) struct Tightened {
    row: u32,
    column: u32,
    coefficient: f64,
    /// The other column of a doubleton equation, and its coefficient.
    partner: Option<u32>,
    partner_coefficient: f64,
    taken: Sides<bool>,
    pinned: bool,
}

/// Removes row `i`, which has one entry and can be met.
pub(crate) fn apply(problem: &mut Problem, i: usize) {
    problem.counts.add(Rule::SingletonRow);
    let entry = problem.matrix.rows.get(i)[0];
    let implied = problem.row_bounds(i).over(entry.value);
    problem.remove_row(i);
    tighten(problem, i, (entry.index(), entry.value), implied, None);
}

/// Narrows the bounds of column `j`, which has `coefficient` in row `i`, to the `implied` ones.
pub(super) fn tighten(
    problem: &mut Problem,
    i: usize,
    (j, coefficient): (usize, f64),
    implied: Interval,
    partner: Option<(u32, f64)>,
) {
    let old = problem.bounds[j];
    let gains = |side: Side| side.outward() * (old[side] - implied[side]) > ROUNDING * implied[side].abs();
    let taken = Sides(Side::BOTH.map(gains));
    if taken != Sides([false; 2]) {
        let new = Sides(Side::BOTH.map(|side| if taken[side] { old.clamp(implied[side]) } else { old[side] }));
        let (partner, partner_coefficient) = (partner.map(|(k, _)| k), partner.map_or(0.0, |(_, a)| a));
        let step = Tightened {
            row: i as u32,
            column: j as u32,
            coefficient,
            partner,
            partner_coefficient,
            taken,
            pinned: new.is_point(),
        };
        problem.journal.push(Step::Tightened(step));
        problem.set_bounds(j, new);
    }
}

impl Tightened {
    /// If the column is held by a bound that it took over, its reduced cost goes back to where the bound came from.
    pub(super) fn undo(&self, answer: &mut Answer) {
        let (i, j) = (self.row as usize, self.column as usize);
        let Some(side) = answer.column_side(j, self.pinned).filter(|&side| self.taken[side]) else { return };
        let stands_at_own_bound = self.pinned && !self.taken[side.opposite()];
        let excess = if stands_at_own_bound { answer.margin() * answer.z[j] } else { 0.0 };
        let change = (std::mem::replace(&mut answer.z[j], -excess) + excess) / self.coefficient;
        answer.y[i] = answer.settle(Sum::new(answer.y[i]).plus(change));
        answer.set_column(j, BasisState::Basic);
        let side = side.times(self.coefficient);
        match self.partner {
            None => answer.set_row(i, side.into()),
            Some(k) => {
                let a = self.partner_coefficient;
                answer.z[k as usize] = -a * change;
                answer.set_column(k as usize, side.times(-a).into());
            }
        }
    }
}
