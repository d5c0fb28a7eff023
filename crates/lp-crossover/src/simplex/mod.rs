//! The bounded-variable simplex methods. Each gains its own kind of feasibility by shifting the problem.

mod dual;
mod primal;

mod stall;
#[cfg(test)]
mod tests;

pub(crate) use dual::run_dual;
pub(crate) use primal::run_primal;
pub(crate) use stall::{Patience, scatter};

use crate::error::{CrossoverError, Result};
use crate::tableau::Tableau;

/// Smaller entries block a step only if nothing else does and there is no ray.
const LEAST_PIVOT: f64 = 1e-9;
/// A candidate whose pivot would be smaller waits until no other is left.
const GOOD_PIVOT: f64 = 1e-6;
/// The score of a candidate that waits.
const POSTPONED: f64 = f64::MIN_POSITIVE;
/// Pivots allowed in all, and for each variable. The simplex needs a few for each, so more means that rounding
/// keeps undoing its progress.
const BASE_PIVOTS: usize = 10_000;
const PIVOTS_PER_VARIABLE: usize = 50;
/// Singular bases allowed before the model counts as too ill-conditioned.
const MAX_REPAIRS: usize = 100;

/// What an iteration leaves the loop to do.
enum Next {
    Continue,
    /// The factor is new, so the values and reduced costs are to be computed afresh.
    Recompute,
}

fn check_limits(tableau: &Tableau) -> Result<()> {
    let is_lost = tableau.pivots > BASE_PIVOTS + PIVOTS_PER_VARIABLE * tableau.states.len();
    if is_lost || tableau.repairs > MAX_REPAIRS { Err(CrossoverError::Numerical) } else { tableau.poll() }
}
