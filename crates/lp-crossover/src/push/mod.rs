//! Megiddo's pushes: from a complementary point and any basis to a basis whose own solution is complementary.
//!
//! Each superbasic either reaches its limit or is exchanged with whatever blocks it, so there is at most one
//! exchange for each.

mod dual;
mod line;
mod primal;

use crate::error::Result;
use crate::tableau::Tableau;
use crate::variable::State;

/// Smaller entries are no pivots for a push. The simplex mends what that costs, which a bad basis would not allow.
const LEAST_PIVOT: f64 = 1e-6;
/// When the line has to stop, this share of the superbasics is pushed singly before it is tried again, and at least
/// enough to outweigh setting it up.
const SINGLE_SHARE: f64 = 0.25;
const LEAST_SINGLES: usize = 100;

/// Takes each superbasic variable to a bound, or into the basis.
pub(crate) fn push_primals(tableau: &mut Tableau) -> Result<()> {
    let mut superbasics: Vec<usize> = tableau.superbasics().collect();
    tableau.pushes += superbasics.len();
    let mut blockers = Vec::new();
    while !superbasics.is_empty() {
        line::follow(tableau, &mut superbasics)?;
        superbasics.sort_by(|&a, &b| tableau.primal[a].clearance().total_cmp(&tableau.primal[b].clearance()));
        let singles = ((SINGLE_SHARE * superbasics.len() as f64) as usize).max(LEAST_SINGLES);
        for j in superbasics.drain(superbasics.len().saturating_sub(singles)..).rev() {
            while tableau.states[j] == State::Between && !tableau.push_primal(j, &mut blockers)? {}
        }
        superbasics.retain(|&j| tableau.states[j] == State::Between);
    }
    Ok(())
}
