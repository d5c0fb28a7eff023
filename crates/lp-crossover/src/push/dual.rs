//! The dual pushes, one at a time: most end in an exchange, and each of those then costs one full solve and not two.

use lp_simplex::engine::push::LEAST_PIVOT;
use lp_simplex::engine::ratio::{Blocker, harris};
use lp_simplex::engine::tableau::{Tableau, poll};
use lp_simplex::engine::{Result, Stop};

/// Takes the reduced cost of each basic variable to 0, or the variable out of the basis.
pub(crate) fn push_duals(tableau: &mut Tableau, stop: Stop) -> Result<()> {
    let size = |position: usize| tableau.dual[tableau.basic[position]].value.abs();
    let mut positions: Vec<usize> = (0..tableau.basic.len()).filter(|&position| size(position) > 0.0).collect();
    positions.sort_by(|&a, &b| size(b).total_cmp(&size(a)));
    let mut blockers = Vec::new();
    for position in positions {
        while !push_dual(tableau, position, &mut blockers, stop)? {}
        tableau.effort.pushes += 1;
    }
    Ok(())
}

/// False if the push has to be tried again with the fresh factor.
fn push_dual(tableau: &mut Tableau, position: usize, blockers: &mut Vec<Blocker>, stop: Stop) -> Result<bool> {
    poll(stop)?;
    let j = tableau.basic[position];
    let whole = tableau.dual[j].value;
    tableau.load_row(position)?;
    tableau.dual_blockers(whole, whole.abs(), 0.0, LEAST_PIVOT, blockers);
    let blocker = harris(blockers, whole.abs());
    if let Some(blocker) = blocker
        && !tableau.prepare_exchange(position, blocker.variable, blocker.pivot, stop)?
    {
        return Ok(false);
    }
    let step = blocker.map_or(whole, |blocker| blocker.step().copysign(whole));
    if step != 0.0 {
        for &(k, entry) in &tableau.row {
            tableau.dual[k].value -= step * entry;
            tableau.dual[k].value = tableau.dual[k].clamped(tableau.states[k]);
        }
    }
    tableau.dual[j].value -= step;
    if let Some(blocker) = blocker {
        tableau.exchange(position, blocker.variable, tableau.primal[j].value, stop)?;
    }
    Ok(true)
}
