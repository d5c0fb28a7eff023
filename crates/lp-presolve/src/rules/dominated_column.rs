//! A column goes to a bound if every dual that the other columns allow gives its reduced cost that bound's sign.
//!
//! A column without an upper bound needs `aᵀy ≤ c`, and one without a lower bound `aᵀy ≥ c`. These imply bounds on
//! the duals. The columns that they come from stay, so the undo is that of a fixed column.

use super::{Rule, fixed_column};
use crate::numbers::{ROUNDING, Side, Sides};
use crate::problem::{Flow, Problem};
use crate::propagation::Propagation;

pub(crate) fn apply(problem: &mut Problem) -> Flow {
    let signs =
        problem.sides.iter().map(|sides| {
            Sides(Side::BOTH.map(|side| {
                if sides[side.opposite()].value.is_finite() { side.outward() * f64::INFINITY } else { 0.0 }
            }))
        });
    let columns = problem.matrix.columns.count();
    let mut duals = Propagation::new(signs.collect(), columns);
    // Singletons give the bounds that all others start from.
    for j in (0..columns).filter(|&j| problem.matrix.columns.len(j) == 1) {
        let entries = problem.matrix.columns.get(j);
        let activity = duals.activity(entries);
        for side in Side::BOTH.into_iter().filter(|&side| problem.bounds[j][side].is_infinite()) {
            duals.tighten(j, entries, &activity, side, problem.costs[j].value);
        }
    }
    duals.forget_moves();
    for j in 0..columns {
        visit(problem, &mut duals, j, true)?;
    }
    // Columns that came early have not seen the later bounds. A second round of learning would find little.
    duals.take_affected(&problem.matrix.rows).into_iter().try_for_each(|j| visit(problem, &mut duals, j, false))
}

/// Fixes column `j`, or else may learn from it.
#[inline]
fn visit(problem: &mut Problem, duals: &mut Propagation, j: usize, learn: bool) -> Flow {
    if problem.matrix.columns.len(j) == 0 {
        return Ok(());
    }
    problem.spend(problem.matrix.columns.len(j))?;
    let (entries, cost, bounds) = (problem.matrix.columns.get(j), problem.costs[j], problem.bounds[j]);
    let activity = duals.activity(entries);
    for side in Side::BOTH {
        let priced = activity[side].total();
        let holds =
            priced.is_some_and(|sum| side.outward() * (sum.value - cost.value) <= ROUNDING * (sum.size + cost.size));
        if holds && bounds[side.opposite()].is_finite() && duals.is_dispensable(j, entries) {
            problem.counts.add(Rule::DominatedColumn);
            fixed_column::fix(problem, j, Some(side.opposite()));
            return Ok(());
        }
    }
    for side in Side::BOTH.into_iter().filter(|&side| learn && bounds[side].is_infinite()) {
        duals.tighten(j, entries, &activity, side, cost.value);
    }
    Ok(())
}
