//! The part of `A·Θ·Aᵀ` under its diagonal, one column at a time.

use lp_threads::join;

use super::sparse::Sparse;
use crate::lists::Lists;
use crate::passes::PARALLEL_WORK;

/// An entry with at most this many after it in its column has its products formed once and listed, since so short a
/// loop costs more to enter than to run.
const LONGEST_LISTED: usize = 3;

#[derive(Clone, Copy, Debug, Default)]
struct Listed {
    row: u32,
    eliminated: u32,
    product: f64,
}

/// The entries of an eliminated node after its entry `first`, which multiplies them.
#[derive(Clone, Copy, Debug, Default)]
struct Tail {
    eliminated: u32,
    first: u32,
    end: u32,
}

#[derive(Debug)]
pub(super) struct Product {
    listed: Lists<Listed>,
    tails: Lists<Tail>,
}

impl Product {
    /// The indices of each of the `eliminated` vectors rise, and are below `dimension`.
    pub(super) fn new(eliminated: &Sparse, dimension: usize) -> Product {
        let (rows, values) = (&eliminated.indices.items, &eliminated.values);
        let split = move |e: usize| {
            let range = eliminated.indices.range(e);
            (range.start, range.end.saturating_sub(LONGEST_LISTED + 1).max(range.start), range.end)
        };
        let tails = (0..eliminated.indices.len()).flat_map(|e| {
            let (start, middle, end) = split(e);
            (start..middle)
                .map(move |first| (rows[first], Tail { eliminated: e as u32, first: first as u32, end: end as u32 }))
        });
        let listed = (0..eliminated.indices.len()).flat_map(|e| {
            let (_, middle, end) = split(e);
            let pair = move |a: usize, b: usize| {
                (rows[a], Listed { row: rows[b], eliminated: e as u32, product: values[a] * values[b] })
            };
            (middle..end).flat_map(move |a| (a + 1..end).map(move |b| pair(a, b)))
        });
        let is_large = values.len() >= PARALLEL_WORK;
        let (listed, tails) = join(is_large, || Lists::group(dimension, listed), || Lists::group(dimension, tails));
        Product { listed, tails }
    }

    #[inline(always)]
    pub(super) fn add_column(
        &self,
        column: usize,
        eliminated: &Sparse,
        weights: &[f64],
        slot: &[u32],
        out: &mut [f64],
    ) {
        for entry in self.listed.get(column) {
            out[slot[entry.row as usize] as usize] += weights[entry.eliminated as usize] * entry.product;
        }
        for tail in self.tails.get(column) {
            let (first, end) = (tail.first as usize, tail.end as usize);
            let scale = weights[tail.eliminated as usize] * eliminated.values[first];
            for (&row, value) in eliminated.indices.items[first + 1..end].iter().zip(&eliminated.values[first + 1..end])
            {
                out[slot[row as usize] as usize] += scale * value;
            }
        }
    }
}
