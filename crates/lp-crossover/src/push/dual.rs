//! The dual pushes, one at a time while many end in an exchange, since each of those then costs one full solve and not two.

use lp_simplex::engine::push::LEAST_PIVOT;
use lp_simplex::engine::ratio::{Blocker, harris};
use lp_simplex::engine::tableau::Tableau;
use lp_simplex::engine::{Result, Stop};

/// The line takes over once this many more pushes have ended without an exchange than twice those that had one.
const SPARE_PUSHES: usize = 200;

/// The positions of the basic variables that have a reduced cost.
pub(crate) fn dual_superbasics(tableau: &Tableau) -> Vec<usize> {
    (0..tableau.basic.len()).filter(|&position| tableau.dual[tableau.basic[position]].value != 0.0).collect()
}

/// Takes the reduced cost of each basic variable to 0, or the variable out of the basis.
pub(crate) fn push_duals(tableau: &mut Tableau, stop: Stop) -> Result<()> {
    let size = |position: usize| tableau.dual[tableau.basic[position]].value.abs();
    let mut positions = dual_superbasics(tableau);
    positions.sort_by(|&a, &b| size(b).total_cmp(&size(a)));
    let (mut blockers, mut spare) = (Vec::new(), 0);
    let pushes = positions.len() + super::primal_superbasics(tableau).len();
    for (done, position) in positions.into_iter().enumerate() {
        tableau.monitor.pushes_left = pushes - done;
        if spare > SPARE_PUSHES {
            return push_together(tableau, stop);
        }
        let j = tableau.basic[position];
        while !push_dual(tableau, position, &mut blockers, stop)? {}
        spare = if tableau.basic[position] == j { spare + 1 } else { spare.saturating_sub(2) };
    }
    Ok(())
}

/// On a tall model far more rows have a dual than a vertex has room for. In the transpose those are primal pushes, most of
/// which cost no solve.
fn push_together(tableau: &mut Tableau, stop: Stop) -> Result<()> {
    let mut transposed = tableau.transposed(stop)?;
    let ending = super::push_primals(&mut transposed, stop);
    tableau.follow_transposed(&transposed, stop).and(ending)
}

/// False if the push has to be tried again with the fresh factor.
fn push_dual(tableau: &mut Tableau, position: usize, blockers: &mut Vec<Blocker>, stop: Stop) -> Result<bool> {
    tableau.check_limits(stop)?;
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
