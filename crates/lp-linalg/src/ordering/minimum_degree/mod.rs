//! Minimum degree ordering: the next pivot is the node whose elimination is estimated to cause the least fill.
//!
//! The score is a form of the approximate mean fill of Rothberg and Eisenstat, "Node selection strategies for bottom-up
//! sparse matrix ordering" (1998).
//!
//! A large sparse graph is eliminated as a quotient graph, with the approximate degrees of Amestoy, Davis and Duff, "An
//! approximate minimum degree ordering algorithm" (1996). The quotient graph gets slow as it fills in, so the remaining
//! nodes are eliminated in a bit matrix, whose degrees are exact.

mod bit_matrix;
mod budget;
mod pivots;
mod quotient;

use super::OrderingLimits;
use super::parameters::CYCLES_PER_PAIR;
use crate::cliques::Cliques;
use crate::{Error, Stop};
use budget::{Budget, Halt};
use pivots::Pivots;

/// An order, and the predicted cost of its columns in the factor.
pub(super) struct Ordered {
    pub order: Vec<u32>,
    pub cycles: f64,
}

/// Orders the nodes `0..free`. The other nodes, the halo, count in the degrees but are never eliminated.
///
/// Returns `None` as soon as the factorization is known to cost more than `max_cycles`, or if the graph is too dense to
/// store.
pub(super) fn order(cliques: &Cliques, free: usize, max_cycles: f64, stop: Stop) -> Result<Option<Ordered>, Error> {
    order_within(cliques, free, &mut OrderingLimits { factor_cycles: max_cycles, ordering_cycles: f64::INFINITY }, stop)
}

/// Works like [`order`] within both `limits`, and subtracts its own work from them.
pub(super) fn order_within(
    cliques: &Cliques,
    free: usize,
    limits: &mut OrderingLimits,
    stop: Stop,
) -> Result<Option<Ordered>, Error> {
    let mut budget = Budget::new(*limits, stop);
    let order = eliminate(cliques, free, 0.0, &mut budget);
    *limits = budget.limits;
    match order {
        Ok(order) => Ok(Some(Ordered { order, cycles: budget.cycles })),
        Err(Halt::OverBudget | Halt::Failed(Error::TooLarge)) => Ok(None),
        Err(Halt::Failed(error)) => Err(error),
    }
}

/// Returns an elimination order of the nodes `0..free`. `spent` is the number of list entries that earlier quotient
/// graphs have visited.
fn eliminate(cliques: &Cliques, free: usize, spent: f64, budget: &mut Budget) -> Result<Vec<u32>, Halt> {
    if free == 0 {
        return Ok(Vec::new());
    }
    let mut pivots = Pivots::new(cliques, free);
    let pairs = cliques.pairs();
    if bit_matrix::pays(free, cliques.nodes, spent + pairs) {
        bit_matrix::eliminate(cliques, &mut pivots, budget)?;
        return Ok(pivots.order);
    }
    budget.spend(CYCLES_PER_PAIR * pairs, 0.0)?;
    let spent = spent + quotient::eliminate(cliques, &mut pivots, budget)?;
    let mut order = pivots.order;
    let left = free - order.len();
    if left > 0 {
        let (rest, names) = cliques.without(&order);
        match eliminate(&rest, left, spent, budget) {
            // A graph that is too dense to store gains little from any ordering.
            Err(Halt::Failed(Error::TooLarge)) => order.extend(&names[..left]),
            rest => order.extend(rest?.into_iter().map(|node| names[node as usize])),
        }
    }
    Ok(order)
}
