//! The weights of dual steepest edge: the squared norms of the rows of the basis inverse.
//!
//! Their update takes one more solve, which is mostly cheap beside the entering column's. Where it fills in and
//! nothing else does, Devex's estimate stands in for it. The chosen row's own weight is always known exactly.

use crate::engine::Result;
use crate::engine::tableau::Tableau;

/// Updates of weights that began as guesses can go negative; this keeps the scores in bounds.
const LEAST_WEIGHT: f64 = 1e-4;
/// The solve is too costly once it adds this many times the nonzeros of an iteration's other vectors.
const COSTLY: f64 = 3.0;
/// An iteration costs as much as this many nonzeros in any case.
const BASE_NONZEROS: f64 = 50.0;
/// The share of their past that the running counts keep, and the estimates between two solves that keep them fresh.
const MEMORY: f64 = 0.95;
const MOST_ESTIMATES: usize = 20;
/// A crash basis gets exact weights for as long as they take less work than this for each of the problem's entries.
const START_WORK: usize = 100;

#[derive(Default)]
pub(super) struct Weights {
    /// The entering column, beside the products of the inverse's rows with the pivot's.
    both: Vec<(usize, [f64; 2])>,
    added_nonzeros: f64,
    other_nonzeros: f64,
    /// The estimates in a row, with this iteration's.
    estimates: usize,
}

impl Weights {
    /// Solves for the column of `entering`, which is loaded once [`Weights::update`] has followed.
    pub(super) fn solve(&mut self, tableau: &mut Tableau, entering: usize) -> Result<()> {
        if self.added_nonzeros > COSTLY * self.other_nonzeros && self.estimates < MOST_ESTIMATES {
            self.estimates += 1;
            return tableau.load_column(entering);
        }
        self.estimates = 0;
        Ok(tableau.lu.solve_pair(tableau.problem.column(entering), &tableau.inverse_row, &mut self.both)?)
    }

    /// Forrest and Goldfarb's update, for the exchange at `position`.
    pub(super) fn update(&mut self, tableau: &mut Tableau, position: usize, pivot: f64) {
        let Tableau { weights, column, problem, basic, row, inverse_row, .. } = tableau;
        let (weights, inverse) = (&mut weights[..], 1.0 / pivot);
        let own = weights[position] * inverse * inverse;
        if self.estimates > 0 {
            column.iter().for_each(|&(p, entry)| weights[p] = weights[p].max(entry * entry * own));
        } else {
            // A new row's product with the leaving column is −entry/pivot, which bounds its norm from below.
            let least = inverse * inverse / problem.column(basic[position]).iter().map(|a| a.1 * a.1).sum::<f64>();
            column.resize(self.both.len(), (0, 0.0));
            let (slots, mut count) = (&mut column[..], 0);
            for &(p, [entry, product]) in &self.both {
                let updated = weights[p] + entry * (entry * own - 2.0 * inverse * product);
                let floor = LEAST_WEIGHT + entry * entry * least;
                weights[p] = if updated > floor { updated } else { floor };
                slots[count] = (p, entry);
                count += usize::from(entry != 0.0);
            }
            column.truncate(count);
            self.added_nonzeros = MEMORY * self.added_nonzeros + (self.both.len() - count) as f64;
            self.other_nonzeros =
                MEMORY * self.other_nonzeros + BASE_NONZEROS + (count + row.len() + inverse_row.len()) as f64;
        }
        weights[position] = own.max(LEAST_WEIGHT);
    }
}

impl Tableau {
    /// The weight of the loaded row of the inverse.
    pub(super) fn exact_weight(&self) -> f64 {
        self.inverse_row.iter().map(|entry| entry.1 * entry.1).sum::<f64>().max(LEAST_WEIGHT)
    }

    pub(super) fn weigh_crash_basis(&mut self) -> Result<()> {
        let most_work = self.work() + START_WORK * self.problem.nonzeros();
        if self.basic.iter().any(|&j| j < self.problem.columns) {
            for position in 0..self.basic.len() {
                if self.work() > most_work {
                    break;
                }
                self.load_inverse_row(position)?;
                self.weights[position] = self.exact_weight();
            }
        }
        Ok(())
    }
}
