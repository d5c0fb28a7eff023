//! Minimum degree, with Rothberg and Eisenstat's approximate mean fill as the score.
//!
//! A large sparse graph is eliminated as a quotient graph with Amestoy, Davis and Duff's approximate degrees. That
//! gets slow as the graph fills in, so the rest is eliminated as a bit matrix, whose degrees are exact.

mod bit_matrix;
mod pivots;
mod quotient;

use crate::cliques::Cliques;
use crate::{Error, Stop};
use pivots::{Pivots, Tally};

/// The largest bit matrix, of 72 MB.
const MOST_WORDS: f64 = 9e6;
/// Clearing a bit matrix of this many words takes no time worth avoiding.
const FREE_WORDS: f64 = 65_536.0;
/// A larger one pays once the lists have cost this many visits for each of its words.
const ENTRIES_PER_WORD: f64 = 10.0;

/// Why an elimination ended early.
enum Halt {
    OverBudget,
    Failed(Error),
}

/// An order, and the predicted cost of its columns in the factor.
pub(super) struct Ordered {
    pub order: Vec<u32>,
    pub cycles: f64,
}

/// Orders the first `free` nodes; the others only count as their neighbours. None as soon as that is known to cost
/// the factorization more than `budget` cycles, or if the graph is too dense to write down.
pub(super) fn order(cliques: &Cliques, free: usize, budget: f64, stop: Stop) -> Result<Option<Ordered>, Error> {
    let mut tally = Tally::new(budget, stop);
    match eliminate(cliques, free, 0.0, &mut tally) {
        Ok(order) => Ok(Some(Ordered { order, cycles: tally.cycles })),
        Err(Halt::OverBudget | Halt::Failed(Error::TooLarge)) => Ok(None),
        Err(Halt::Failed(error)) => Err(error),
    }
}

/// `spent` is the work that the quotient graph has cost so far.
fn eliminate(cliques: &Cliques, free: usize, spent: f64, tally: &mut Tally) -> Result<Vec<u32>, Halt> {
    if free == 0 {
        return Ok(Vec::new());
    }
    let mut pivots = Pivots::new(cliques, free);
    if bit_matrix_pays(free, cliques.nodes, spent + cliques.pairs()) {
        bit_matrix::eliminate(cliques, &mut pivots, tally)?;
        return Ok(pivots.order);
    }
    let spent = spent + quotient::eliminate(cliques, &mut pivots, tally)?;
    let mut order = pivots.order;
    let left = free - order.len();
    if left > 0 {
        let (rest, names) = cliques.without(&order);
        match eliminate(&rest, left, spent, tally) {
            // What is too dense to write down has little to gain from an order.
            Err(Halt::Failed(Error::TooLarge)) => order.extend(&names[..left]),
            rest => order.extend(rest?.into_iter().map(|node| names[node as usize])),
        }
    }
    Ok(order)
}

/// Whether a bit matrix of this shape is cheap beside `work`, counted in list entries visited.
fn bit_matrix_pays(rows: usize, columns: usize, work: f64) -> bool {
    let words = rows as f64 * columns as f64 / 64.0;
    words <= MOST_WORDS.min(FREE_WORDS + work / ENTRIES_PER_WORD)
}
