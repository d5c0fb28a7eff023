//! Selects the entries of M = D + Σ θⱼ·aⱼ·aⱼᵀ that a preconditioner factors. All others are dropped to its diagonal E.
//!
//! The vectors aⱼ are visited by increasing weight max θⱼ·aᵢⱼ². With the drop ratio τ, an entry is dropped if
//! θⱼ·aᵢⱼ² ≤ τ·Eᵢᵢ, and its square is then added to Eᵢᵢ. So nothing is factored while the weights are even, and near
//! the optimum the selected vectors are the part of a basis that its slacks do not cover.

use lp_threads::{select, tabulate};

use crate::kkt::parameters::{COMPANION_RATIO, SELECTION_CYCLES_PER_ENTRY, SELECTION_CYCLES_PER_VECTOR};
use crate::kkt::reduced::Reduced;

#[derive(Debug, Default)]
pub(super) struct Selection {
    /// Each vector that has entries to factor, with the end of those in `entries`.
    pub vectors: Vec<(u32, u32)>,
    /// The selected entries, as positions in [`Reduced::by_eliminated`].
    pub entries: Vec<u32>,
    /// The diagonal E.
    pub dropped: Vec<f64>,
    /// The predicted cycles that the selection took.
    pub cycles: f64,
}

impl Selection {
    /// `shift` is D, and `ratio` is τ. An infinite ratio selects nothing. Only the heaviest vectors are
    /// examined, `per_unknown` of them for each unknown, and all others are dropped.
    pub(super) fn new(reduced: &Reduced, shift: &[f64], ratio: f64, per_unknown: f64) -> Selection {
        let (all, weights) = (&reduced.by_eliminated, &reduced.weights[..]);
        let ranked = if ratio.is_finite() { heaviest(reduced, per_unknown * shift.len() as f64) } else { Vec::new() };
        let mut dropped = diagonal_without(reduced, shift, ranked.iter().copied());

        let (mut vectors, mut entries) = (Vec::new(), Vec::new());
        for &vector in &ranked {
            let own = all.indices().range(vector as usize);
            let weight = weights[vector as usize];
            let term = |entry: usize| (all.indices().items[entry] as usize, weight * all.values[entry].powi(2));
            // A single selected entry would only add to the diagonal, so a vector needs two.
            let is_heavy = own.clone().map(term).filter(|&(k, term)| term > ratio * dropped[k]).count() > 1;
            for (entry, (k, term)) in own.map(|entry| (entry, term(entry))) {
                if is_heavy && term > COMPANION_RATIO * ratio * dropped[k] {
                    entries.push(entry as u32);
                } else {
                    dropped[k] += term;
                }
            }
            vectors.extend(is_heavy.then_some((vector, entries.len() as u32)));
        }
        Selection {
            vectors,
            entries,
            dropped,
            cycles: SELECTION_CYCLES_PER_ENTRY * all.values.len() as f64
                + SELECTION_CYCLES_PER_VECTOR * ranked.len() as f64,
        }
    }

    /// Keeps the selected entries, and computes E for the present weights and `shift`.
    pub(super) fn weigh_again(&mut self, reduced: &Reduced, shift: &[f64]) {
        let all = &reduced.by_eliminated;
        let mut dropped = diagonal_without(reduced, shift, self.vectors.iter().map(|&(vector, _)| vector));
        for (vector, selected) in self.iter() {
            let mut selected = selected.iter().peekable();
            for entry in all.indices().range(vector).filter(|&entry| selected.next_if_eq(&&(entry as u32)).is_none()) {
                dropped[all.indices().items[entry] as usize] += reduced.weights[vector] * all.values[entry].powi(2);
            }
        }
        self.dropped = dropped;
    }

    /// Each selected vector with its entries.
    pub(super) fn iter(&self) -> impl Iterator<Item = (usize, &[u32])> {
        let starts = std::iter::once(0).chain(self.vectors.iter().map(|&(_, end)| end));
        self.vectors
            .iter()
            .zip(starts)
            .map(|(&(vector, end), start)| (vector as usize, &self.entries[start as usize..end as usize]))
    }
}

/// The diagonal of M without the terms of these `vectors`. `shift` is D.
fn diagonal_without(reduced: &Reduced, shift: &[f64], vectors: impl Iterator<Item = u32>) -> Vec<f64> {
    let mut weights = tabulate(reduced.weights.len(), |vector| reduced.weights[vector]);
    vectors.for_each(|vector| weights[vector as usize] = 0.0);
    let mut diagonal = vec![0.0; shift.len()];
    reduced.by_kept.multiply_squares(&weights, &mut diagonal, |k, sum| shift[k] + sum);
    diagonal
}

/// The `count` vectors of two or more entries that have the largest terms, the lightest of them first.
fn heaviest(reduced: &Reduced, count: f64) -> Vec<u32> {
    let all = &reduced.by_eliminated;
    // The sort key holds the high 32 bits of the weight, which order it well enough, above the index of the vector.
    let key = |vector: usize| {
        let largest =
            all.slices(vector).1.iter().fold(0.0, |most, value| if value.abs() > most { value.abs() } else { most });
        (reduced.weights[vector] * largest * largest).to_bits() >> 32 << 32 | vector as u64
    };
    let mut keys = select(all.len(), |vector| (all.indices().range(vector).len() > 1).then(|| key(vector)));
    let dropped = keys.len().saturating_sub(count as usize);
    if (1..keys.len()).contains(&dropped) {
        keys.select_nth_unstable(dropped);
    }
    keys[dropped..].sort_unstable();
    keys[dropped..].iter().map(|&key| key as u32).collect()
}
