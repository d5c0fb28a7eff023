//! Sparse systems of whole numbers, solved exactly by Dixon's p-adic lifting.
//!
//! The matrix is factored once, modulo a prime of one word. Each solve with that factor gives one more digit of the
//! solution in base p, and from enough digits the fractions can be recovered. So no big number enters the elimination.

mod eliminate;
mod factor;
mod field;
mod lifting;
mod recover;
mod rows;
#[cfg(test)]
mod tests;

use dashu_int::IBig;

use crate::Fractions;
use crate::limits::{Halting, Limits};
use factor::Factor;
use field::{Field, PRIMES};

/// A row, a column and a number.
pub(crate) type Entry<'a> = (usize, usize, &'a IBig);

/// A square, nonsingular matrix.
pub(crate) struct System<'a> {
    entries: Vec<Entry<'a>>,
    factor: Factor,
}

/// The rows and the columns without which a matrix is square and nonsingular.
pub(crate) struct Surplus {
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
}

impl<'a> System<'a> {
    pub(crate) fn new(
        shape: (usize, usize),
        entries: Vec<Entry<'a>>,
        limits: &Limits,
    ) -> Halting<Result<System<'a>, Surplus>> {
        let mut surplus = Surplus { rows: Vec::new(), columns: Vec::new() };
        // A matrix looks singular to a prime that divides its determinant, so the next one is asked too.
        for field in PRIMES.map(Field::new) {
            let residues = entries.iter().map(|&(i, j, a)| (i, j, field.of(a))).filter(|entry| entry.2 != 0);
            let elimination = eliminate::run(field, shape, residues.collect(), limits)?;
            surplus = elimination.surplus();
            if surplus.rows.is_empty() && surplus.columns.is_empty() {
                return Ok(Ok(System { entries, factor: Factor::new(field, elimination) }));
            }
        }
        Ok(Err(surplus))
    }

    /// Solves `Bx = b`.
    pub(crate) fn solve(&self, b: &[IBig], limits: &Limits) -> Halting<Fractions> {
        lifting::solve(&self.entries, &self.factor.inverse(), b, limits)
    }

    /// Solves `Bᵀy = c`.
    pub(crate) fn solve_transposed(&self, c: &[IBig], limits: &Limits) -> Halting<Fractions> {
        let entries: Vec<Entry> = self.entries.iter().map(|&(i, j, a)| (j, i, a)).collect();
        lifting::solve(&entries, &self.factor.transposed_inverse(), c, limits)
    }
}
