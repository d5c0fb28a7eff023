//! A column goes to a bound if every dual that the other columns allow gives its reduced cost that bound's sign.
//!
//! A column without an upper bound needs `aᵀy ≤ c`, and one without a lower bound `aᵀy ≥ c`. These imply bounds on
//! the duals. The columns that they come from stay, so the undo is that of a fixed column.

use super::{Rule, fixed_column};
use crate::numbers::{ROUNDING, Side, Sides, Sum};
use crate::problem::{Flow, Problem};
use crate::propagation::Propagation;
use crate::view::View;

/// The dominated columns with their bounds, and the work done. They stay dominated when rows are removed.
pub(crate) fn find(view: View) -> (Vec<(usize, Side)>, usize) {
    let signs = |sides: &Sides<Sum>| {
        let limit =
            |side: Side| if sides[side.opposite()].value.is_finite() { side.outward() * f64::INFINITY } else { 0.0 };
        Sides(Side::BOTH.map(limit))
    };
    let columns = &view.matrix.columns;
    let mut duals = Propagation::new(view.sides.iter().map(signs).collect(), columns.count());
    // Singletons give the bounds that all others start from.
    for j in (0..columns.count()).filter(|&j| columns.len(j) == 1) {
        let activity = duals.activity(columns.get(j));
        for side in Side::BOTH.into_iter().filter(|&side| view.bounds[j][side].is_infinite()) {
            duals.tighten(j, columns.get(j), &activity, side, view.costs[j].value);
        }
    }
    duals.forget_moves();
    let mut found = Vec::new();
    for j in (0..columns.count()).filter(|&j| columns.len(j) > 0) {
        found.extend(visit(view, &mut duals, j, true).map(|side| (j, side)));
    }
    // Columns that came early have not seen the later bounds. A second round of learning would find little.
    for j in duals.take_affected(&view.matrix.rows) {
        found.extend(visit(view, &mut duals, j, false).map(|side| (j, side)));
    }
    (found, duals.work)
}

pub(crate) fn apply(problem: &mut Problem, found: &[(usize, Side)]) -> Flow {
    for &(j, side) in found {
        problem.spend(problem.matrix.columns.len(j))?;
        problem.counts.add(Rule::DominatedColumn);
        fixed_column::fix(problem, j, Some(side));
    }
    Ok(())
}

/// The bound to which column `j` goes. If there is none, it may be learnt from.
#[inline]
fn visit(view: View, duals: &mut Propagation, j: usize, learn: bool) -> Option<Side> {
    let (entries, cost, bounds) = (view.matrix.columns.get(j), view.costs[j], view.bounds[j]);
    let activity = duals.activity(entries);
    for side in Side::BOTH {
        let priced = activity[side].total();
        let holds =
            priced.is_some_and(|sum| side.outward() * (sum.value - cost.value) <= ROUNDING * (sum.size + cost.size));
        if holds && bounds[side.opposite()].is_finite() && duals.dispense_with(j, entries) {
            return Some(side.opposite());
        }
    }
    for side in Side::BOTH.into_iter().filter(|&side| learn && bounds[side].is_infinite()) {
        duals.tighten(j, entries, &activity, side, cost.value);
    }
    None
}
