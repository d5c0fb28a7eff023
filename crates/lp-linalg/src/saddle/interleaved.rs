//! Sparse vectors that serve only for products with a dense one, and are stored for that.
//!
//! Short vectors of about the same length go four at a time, entry by entry. A loop then has four sums that do not wait
//! for each other, and the processor can foresee where it ends.

use std::ops::Range;

use lp_threads::{for_each, pieces};

use super::sparse::Visit;
use crate::passes::{PARALLEL_WORK, PIECE_WORK};

const WAYS: usize = 4;
/// A longer vector fills all four ways itself.
const LONGEST_SHARED: usize = 47;

#[derive(Debug)]
pub(super) struct Interleaved {
    /// Padded with zeros.
    indices: Vec<[u32; WAYS]>,
    values: Vec<[f64; WAYS]>,
    /// All indices are below this.
    dimension: usize,
    /// The vectors as they are stored, each with the steps of its loop.
    order: Vec<(u32, u32)>,
    pieces: Vec<Piece>,
}

/// The work of one task. It has the same vectors in that range of the order, those that share a loop first.
#[derive(Debug)]
struct Piece {
    vectors: Range<usize>,
    sharing: usize,
    first_step: usize,
}

impl Interleaved {
    /// Sorts entries into `count` vectors.
    pub(super) fn group(count: usize, entries: &(impl Visit + ?Sized)) -> Interleaved {
        // For each vector: its length, and later the place of its next entry and the distance to the one after.
        let (mut next, mut dimension) = (vec![(0usize, 0u32); count], 0);
        entries.visit(|vector, index, _| {
            next[vector as usize].0 += 1;
            dimension = dimension.max(index as usize + 1);
        });
        let (mut order, mut pieces, mut steps) = (vec![(0, 0); count], Vec::new(), 0);
        let (mut first, mut work) = (0, 0);
        for vector in 0..count {
            work += next[vector].0 + 1;
            if work >= PIECE_WORK || vector + 1 == count {
                let vectors = first..vector + 1;
                pieces.push(Piece::lay_out(
                    vectors.clone(),
                    &mut next[vectors.clone()],
                    &mut order[vectors],
                    &mut steps,
                ));
                (first, work) = (vector + 1, 0);
            }
        }
        let (mut indices, mut values) = (vec![[0; WAYS]; steps], vec![[0.0; WAYS]; steps]);
        let (all_indices, all_values) = (indices.as_flattened_mut(), values.as_flattened_mut());
        entries.visit(|vector, index, value| {
            let (place, distance) = &mut next[vector as usize];
            assert!((index as usize) < dimension);
            (all_indices[*place], all_values[*place]) = (index, value);
            *place += *distance as usize;
        });
        Interleaved { indices, values, dimension, order, pieces }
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
        let is_large = WAYS * self.values.len() + self.order.len() >= PARALLEL_WORK;
        for_each(is_large, self.pieces.iter().zip(outs), |(piece, out)| {
            let (mut step, first) = (piece.first_step, piece.vectors.start);
            let mut sums = |steps: u32| {
                let (own, mut sums) = (step..step + steps as usize, [0.0; WAYS]);
                step = own.end;
                for (indices, values) in self.indices[own.clone()].iter().zip(&self.values[own]) {
                    for way in 0..WAYS {
                        // SAFETY: where there is a step, each index is below the dimension.
                        sums[way] += factor(values[way]) * unsafe { dense.get_unchecked(indices[way] as usize) };
                    }
                }
                sums
            };
            let mut set = |vector: u32, sum: f64| out[vector as usize - first] = rule(vector as usize, sum);
            let (sharing, alone) = self.order[piece.vectors.clone()].split_at(piece.sharing);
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
    /// `next` and `order` are those of the `vectors`. Their entries go after the `steps` so far.
    fn lay_out(vectors: Range<usize>, next: &mut [(usize, u32)], order: &mut [(u32, u32)], steps: &mut usize) -> Piece {
        let (class, mut places) = (|length: usize| length.min(LONGEST_SHARED + 1), [0; LONGEST_SHARED + 3]);
        next.iter().for_each(|&(length, _)| places[class(length) + 1] += 1);
        (1..places.len()).for_each(|class| places[class] += places[class - 1]);
        let piece = Piece { sharing: places[LONGEST_SHARED + 1] / WAYS * WAYS, first_step: *steps, vectors };
        for (&(length, _), vector) in next.iter().zip(piece.vectors.clone()) {
            order[places[class(length)]] = (vector as u32, length as u32);
            places[class(length)] += 1;
        }
        let (sharing, alone) = order.split_at_mut(piece.sharing);
        for four in sharing.as_chunks::<WAYS>().0 {
            for (way, &(vector, _)) in four.iter().enumerate() {
                next[vector as usize - piece.vectors.start] = (WAYS * *steps + way, WAYS as u32);
            }
            *steps += four[WAYS - 1].1 as usize;
        }
        for (vector, length) in alone {
            next[*vector as usize - piece.vectors.start] = (WAYS * *steps, 1);
            *length = length.div_ceil(WAYS as u32);
            *steps += *length as usize;
        }
        piece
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
            let entries: Vec<_> = (0..count).rev().flat_map(own).collect();
            let (vectors, dense) =
                (Interleaved::group(count as usize, &entries[..]), Vec::from_iter((0..200).map(f64::from)));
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
