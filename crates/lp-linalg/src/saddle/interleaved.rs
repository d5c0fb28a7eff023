//! Sparse vectors that serve only for products with a dense one, and are stored for that.
//!
//! Short vectors of about the same length go four at a time, entry by entry. A loop then has four sums that do not wait
//! for each other, and the processor can foresee where it ends.

use std::ops::Range;

use lp_threads::{for_each, map, pieces, ranges};

use crate::lists::Lists;
use crate::passes::{PARALLEL_WORK, PIECE_WORK};

const WAYS: usize = 4;
/// A longer vector fills all four ways itself.
const LONGEST_SHARED: usize = 47;

#[derive(Debug)]
pub(super) struct Interleaved {
    /// All indices are below this.
    dimension: usize,
    is_large: bool,
    pieces: Vec<Piece>,
}

/// The work of one task.
#[derive(Debug)]
struct Piece {
    vectors: Range<usize>,
    /// Those vectors as they are stored, each with the steps of its loop. So many that share a loop come first.
    order: Vec<(u32, u32)>,
    sharing: usize,
    /// Padded with zeros.
    indices: Vec<[u32; WAYS]>,
    values: Vec<[f64; WAYS]>,
}

impl Interleaved {
    /// `entry` tells the value of each item of the `vectors`, and its index, which is below `dimension`.
    #[inline(always)]
    pub(super) fn new<T: Copy + Default + Sync>(
        vectors: &Lists<T>,
        dimension: usize,
        entry: impl Fn(&T) -> (u32, f64) + Sync,
    ) -> Interleaved {
        let checked =
            |item: &T| Some(entry(item)).filter(|&(index, _)| (index as usize) < dimension).expect("an index");
        let parts = ranges(vectors.len(), PIECE_WORK, |vector| vectors.starts[vector] as usize + vector);
        let pieces = map(parts.into_iter(), |own| Piece::new(vectors, own, checked));
        Interleaved { dimension, is_large: vectors.items.len() + vectors.len() >= PARALLEL_WORK, pieces }
    }

    /// Replaces each entry of `out` by `rule` of its position, and that vector's product with `dense`.
    #[inline(always)]
    pub(super) fn multiply(&self, dense: &[f64], out: &mut [f64], rule: impl Fn(usize, f64) -> f64 + Sync) {
        self.sum(dense, out, |value| value, rule);
    }

    /// The same with the square of each value.
    #[inline(always)]
    pub(super) fn multiply_squares(&self, dense: &[f64], out: &mut [f64], rule: impl Fn(usize, f64) -> f64 + Sync) {
        self.sum(dense, out, |value| value * value, rule);
    }

    #[inline(always)]
    #[allow(unsafe_code)]
    fn sum(
        &self,
        dense: &[f64],
        out: &mut [f64],
        factor: impl Fn(f64) -> f64 + Sync,
        rule: impl Fn(usize, f64) -> f64 + Sync,
    ) {
        assert!(dense.len() >= self.dimension);
        let outs = pieces(out, self.pieces.iter().map(|piece| piece.vectors.len()));
        for_each(self.is_large, self.pieces.iter().zip(outs), |(piece, out)| {
            let (mut step, first) = (0, piece.vectors.start);
            let mut sums = |steps: u32| {
                let (own, mut sums) = (step..step + steps as usize, [0.0; WAYS]);
                step = own.end;
                for (indices, values) in piece.indices[own.clone()].iter().zip(&piece.values[own]) {
                    for way in 0..WAYS {
                        // SAFETY: where there is a step, each index is below the dimension.
                        sums[way] += factor(values[way]) * unsafe { dense.get_unchecked(indices[way] as usize) };
                    }
                }
                sums
            };
            let mut set = |vector: u32, sum: f64| out[vector as usize - first] = rule(vector as usize, sum);
            let (sharing, alone) = piece.order.split_at(piece.sharing);
            for vectors in sharing.as_chunks::<WAYS>().0 {
                let sums = sums(vectors[WAYS - 1].1);
                (0..WAYS).for_each(|way| set(vectors[way].0, sums[way]));
            }
            for &(vector, steps) in alone {
                let [a, b, c, d] = sums(steps);
                set(vector, (a + c) + (b + d));
            }
        });
    }
}

impl Piece {
    #[inline(always)]
    fn new<T: Copy + Default>(all: &Lists<T>, vectors: Range<usize>, entry: impl Fn(&T) -> (u32, f64)) -> Piece {
        let lengths = vectors.clone().map(|vector| (vector as u32, all.range(vector).len() as u32));
        let by_length = lengths.map(|own| (own.1.min(LONGEST_SHARED as u32 + 1), own));
        let Lists { starts, items: mut order } = Lists::group(LONGEST_SHARED + 2, by_length);
        let sharing = starts[LONGEST_SHARED + 1] as usize / WAYS * WAYS;
        let (fours, alone) = order.split_at_mut(sharing);
        let fours = fours.as_chunks::<WAYS>().0;
        alone.iter_mut().for_each(|(_, length)| *length = length.div_ceil(WAYS as u32));
        let steps = fours.iter().map(|four| &four[WAYS - 1]).chain(&*alone).map(|own| own.1 as usize).sum();

        let (mut indices, mut values) = (vec![[0; WAYS]; steps], vec![[0.0; WAYS]; steps]);
        let (all_indices, all_values, mut step) = (indices.as_flattened_mut(), values.as_flattened_mut(), 0);
        let mut store = |vector: u32, first: usize, distance: usize| {
            for (k, item) in all.get(vector as usize).iter().enumerate() {
                (all_indices[first + k * distance], all_values[first + k * distance]) = entry(item);
            }
        };
        for four in fours {
            (0..WAYS).for_each(|way| store(four[way].0, WAYS * step + way, WAYS));
            step += four[WAYS - 1].1 as usize;
        }
        for &(vector, steps) in &*alone {
            store(vector, WAYS * step, 1);
            step += steps as usize;
        }
        Piece { vectors, order, sharing, indices, values }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vectors_of_all_lengths_give_their_products() {
        for count in [0, 1, 3, 4, 5, 70, 2001] {
            let length = |vector: u32| vector * 37 % 61;
            let own =
                |vector: u32| (0..length(vector)).map(move |k| (vector, (vector + 3 * k) % 200, f64::from(k) - 7.0));
            let entries = Lists::group(count as usize, (0..count).flat_map(own).map(|entry| (entry.0, entry)));
            let (vectors, dense) =
                (Interleaved::new(&entries, 200, |entry| (entry.1, entry.2)), Vec::from_iter((0..200).map(f64::from)));
            let (mut products, mut squares) = (vec![f64::NAN; count as usize], vec![f64::NAN; count as usize]);
            vectors.multiply(&dense, &mut products, |vector, sum| sum + vector as f64);
            vectors.multiply_squares(&dense, &mut squares, |_, sum| sum);
            for vector in 0..count {
                let sum =
                    |power: i32| own(vector).map(|(_, index, value)| value.powi(power) * f64::from(index)).sum::<f64>();
                assert_eq!((products[vector as usize], squares[vector as usize]), (sum(1) + f64::from(vector), sum(2)));
            }
        }
    }
}
