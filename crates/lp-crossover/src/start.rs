//! The start of crossover: a complementary point and a first basis, from a nearly optimal point.
//!
//! Variable j is put at the bound that its reduced cost dⱼ selects if its distance from that bound is less than β|dⱼ|.
//! Otherwise dⱼ is set to 0. The balance β is the typical distance of the interior variables from their bounds, divided
//! by the typical |dⱼ| of the others. The basis is then chosen among the variables with dⱼ = 0.

use lp_model::internal::magnitudes::{exponent, power_of_two};
use lp_simplex::pivoting::{Pivoter, Result, State, Stop};

use crate::condition::improve_condition;
use crate::parameters::{BALANCE_ROUNDS, NEAR_BOUND, NEGLIGIBLE, TIGHT_SLACKS_PER_COLUMN};

/// Chooses a well-conditioned basis that holds as many interior variables as it can. `distance` is the typical distance
/// of those variables from their bounds.
pub(crate) fn choose_basis(pivoter: &mut Pivoter, distance: f64, stop: Stop) -> Result<()> {
    crash(pivoter, distance, stop)?;
    improve_condition(pivoter, stop)
}

/// Whether variable `j` is within `balance`·|dⱼ| of the bound that the sign of dⱼ selects.
fn belongs_at_bound(pivoter: &Pivoter, j: usize, balance: f64) -> bool {
    let primal = &pivoter.primal()[j];
    let reduced = pivoter.reduced_cost(j);
    (primal.bound_towards(-reduced) - primal.value).abs() < balance * reduced.abs()
}

/// Moves each variable to a bound or its reduced cost to 0. Returns the typical distance of the interior variables from
/// their bounds.
///
/// The point then violates its equations slightly. The pushes ignore the error, and the simplex method removes it.
pub(crate) fn partition(pivoter: &mut Pivoter) -> f64 {
    let mut distance = pivoter.problem().unit;
    let mut reduced = 1.0;
    let movable = || (0..pivoter.states().len()).filter(|&j| pivoter.states()[j] != State::Fixed);
    for _ in 0..BALANCE_ROUNDS {
        let balance = distance / reduced;
        distance = typical(
            movable().filter(|&j| !belongs_at_bound(pivoter, j, balance)).map(|j| pivoter.primal()[j].bound_distance()),
        );
        reduced =
            typical(movable().filter(|&j| belongs_at_bound(pivoter, j, balance)).map(|j| pivoter.reduced_cost(j)));
    }
    for j in 0..pivoter.states().len() {
        let primal = pivoter.primal()[j];
        if pivoter.reduced_cost(j).abs() > NEGLIGIBLE * reduced.min(1.0)
            && belongs_at_bound(pivoter, j, distance / reduced)
        {
            pivoter.set_value(j, primal.bound_towards(-pivoter.reduced_cost(j)));
            continue;
        }
        pivoter.set_reduced_cost(j, 0.0);
        if primal.bound_distance() < NEGLIGIBLE * distance.min(pivoter.problem().unit) {
            pivoter.set_value(j, primal.vertex_value());
        }
    }
    distance
}

/// Chooses the basis among the variables without a reduced cost, those far from their bounds first.
fn crash(pivoter: &mut Pivoter, typical_distance: f64, stop: Stop) -> Result<()> {
    let rows = pivoter.problem().rows;
    let is_fixed = |j: usize| pivoter.primal()[j].lower == pivoter.primal()[j].upper;
    let is_candidate = |&j: &usize| pivoter.reduced_cost(j) == 0.0 && !is_fixed(j);
    let distance = |j: usize| pivoter.primal()[j].bound_distance();
    let is_interior = |j: usize| distance(j) > NEAR_BOUND * typical_distance;
    // At most n slacks are nonbasic. If far more are near a bound, nearly all of those are basic, so they count as
    // interior. Otherwise the columns would take their rows, and each would come back as a dense column.
    let columns = pivoter.problem().columns;
    let tight_slacks = (columns..columns + rows).filter(is_candidate).filter(|&j| !is_interior(j)).count();
    let slacks_go_first = tight_slacks > TIGHT_SLACKS_PER_COLUMN * columns;
    let (mut interior, mut near_bound): (Vec<usize>, Vec<usize>) =
        (0..columns + rows).filter(is_candidate).partition(|&j| is_interior(j) || (slacks_go_first && j >= columns));
    for list in [&mut interior, &mut near_bound].into_iter().filter(|list| list.len() > rows) {
        list.sort_by(|&a, &b| distance(b).total_cmp(&distance(a)));
    }
    let fixed = Vec::from_iter((0..pivoter.states().len()).filter(|&j| is_fixed(j) && pivoter.reduced_cost(j) == 0.0));
    let tiers: Vec<&[usize]> =
        [&interior, &near_bound, &fixed].iter().flat_map(|list| list.chunks(rows.max(1))).collect();
    pivoter.choose_basis(&tiers, stop)
}

/// A power of two near the geometric mean of the finite nonzero magnitudes, or 1 if there are none.
fn typical(values: impl Iterator<Item = f64>) -> f64 {
    let exponents = values.filter(|value| value.is_normal()).map(|value| i64::from(exponent(value)));
    let (sum, count) = exponents.fold((0, 0), |(sum, count), exponent| (sum + exponent, count + 1));
    power_of_two(sum.checked_div(count).unwrap_or(0) as i32)
}
