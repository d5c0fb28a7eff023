//! Sparse vectors and their products with a dense one.

use crate::lists::Lists;
use crate::parallel::for_each;

/// A product with this many entries takes longer than waking a thread.
const PARALLEL_ENTRIES: usize = 60_000;
const PIECES: usize = 8;

#[derive(Debug)]
pub(super) struct Sparse {
    pub indices: Lists,
    pub values: Vec<f64>,
}

impl Sparse {
    /// Sorts `(vector, (index, value))` entries into `count` vectors, keeping their order.
    pub(super) fn group(count: usize, entries: impl Iterator<Item = (u32, (u32, f64))> + Clone) -> Sparse {
        let Lists { starts, items } = Lists::group(count, entries);
        let (items, values) = items.into_iter().unzip();
        Sparse { indices: Lists { starts, items }, values }
    }

    /// Every `(vector, (index, value))`, in storage order.
    pub(super) fn entries(&self) -> impl Iterator<Item = (u32, (u32, f64))> + Clone {
        (0..self.indices.len()).flat_map(|vector| self.get(vector).map(move |entry| (vector as u32, entry)))
    }

    #[inline(always)]
    pub(super) fn get(&self, vector: usize) -> impl Iterator<Item = (u32, f64)> + Clone {
        let range = self.indices.range(vector);
        self.indices.items[range.clone()].iter().copied().zip(self.values[range].iter().copied())
    }

    /// The sum of `term` of each value of a vector and the entry of `dense` at its index.
    #[inline(always)]
    pub(super) fn sum(&self, vector: usize, dense: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
        let range = self.indices.range(vector);
        let (indices, values) = (&self.indices.items[range.clone()], &self.values[range]);
        let at = |k: usize| term(values[k], dense[indices[k] as usize]);
        match indices.len() {
            0 => 0.0,
            1 => at(0),
            2 => at(0) + at(1),
            3 => at(0) + at(1) + at(2),
            _ => {
                let ((indices, last_indices), (values, last_values)) =
                    (indices.as_chunks::<4>(), values.as_chunks::<4>());
                let mut sum = 0.0;
                for (indices, values) in indices.iter().zip(values) {
                    let at = |k: usize| term(values[k], dense[indices[k] as usize]);
                    sum += (at(0) + at(1)) + (at(2) + at(3));
                }
                last_indices
                    .iter()
                    .zip(last_values)
                    .fold(sum, |sum, (&index, &value)| sum + term(value, dense[index as usize]))
            }
        }
    }

    #[inline(always)]
    pub(super) fn dot(&self, vector: usize, dense: &[f64]) -> f64 {
        self.sum(vector, dense, |value, entry| value * entry)
    }

    /// Sets `out` to `entry` of each vector, on several threads if there are many values.
    #[inline(always)]
    pub(super) fn fill(&self, out: &mut [f64], entry: impl Fn(usize) -> f64 + Sync) {
        let is_large = self.values.len() >= PARALLEL_ENTRIES;
        let length = if is_large { out.len().div_ceil(PIECES) } else { out.len() }.max(1);
        for_each(is_large, out.chunks_mut(length).enumerate(), |(piece, out)| {
            out.iter_mut().zip(piece * length..).for_each(|(out, vector)| *out = entry(vector));
        });
    }
}
