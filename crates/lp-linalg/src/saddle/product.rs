//! The part of `A·Θ·Aᵀ` under its diagonal, one column at a time.

use super::sparse::{Sparse, Tail};
use crate::lists::Lists;
use crate::simd::prefetch;

/// An entry with at most this many after it in its column has its products formed once and listed, since so short a
/// loop costs more to enter than to run.
const LONGEST_LISTED: usize = 3;
/// The tails of one column lie far apart, so each is fetched this many turns early.
const AHEAD: usize = 6;

#[derive(Clone, Copy, Debug, Default)]
struct Listed {
    row: u32,
    eliminated: u32,
    product: f64,
}

#[derive(Debug)]
pub(super) struct Product {
    listed: Lists<Listed>,
    tails: Lists<Tail>,
}

impl Product {
    /// The indices of each of the `eliminated` vectors rise. These are `all` their [tails](Sparse::tails).
    pub(super) fn new(eliminated: &Sparse, all: &Lists<Tail>) -> Product {
        let (rows, values, parts) = (&eliminated.indices.items, &eliminated.values, all.shares());
        let after = |tail: &Tail| tail.first as usize + 1..tail.end as usize;
        let is_long = |tail: &&Tail| after(tail).len() > LONGEST_LISTED;
        let long = |column: usize| all.get(column).iter().filter(is_long);
        let short = |column: usize| all.get(column).iter().filter(|tail| !is_long(tail));
        let list = |column: usize, out: &mut [Listed]| {
            let mut next = 0;
            for tail in short(column) {
                for k in after(tail) {
                    let product = values[tail.first as usize] * values[k];
                    out[next] = Listed { row: rows[k], eliminated: tail.vector, product };
                    next += 1;
                }
            }
        };
        let keep =
            |column: usize, out: &mut [Tail]| out.iter_mut().zip(long(column)).for_each(|(out, own)| *out = *own);
        Product {
            listed: Lists::build(&parts, |column| short(column).map(|tail| after(tail).len()).sum(), list),
            tails: Lists::build(&parts, |column| long(column).count(), keep),
        }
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
        for (tail, place) in self.tails.get(column).iter().zip(self.tails.range(column)) {
            if let Some(later) = self.tails.items.get(place + AHEAD) {
                prefetch(eliminated.values.as_ptr().wrapping_add(later.first as usize));
                prefetch(eliminated.indices.items.as_ptr().wrapping_add(later.first as usize));
                prefetch(weights.as_ptr().wrapping_add(later.vector as usize));
            }
            let (first, end) = (tail.first as usize, tail.end as usize);
            let scale = weights[tail.vector as usize] * eliminated.values[first];
            for (&row, value) in eliminated.indices.items[first + 1..end].iter().zip(&eliminated.values[first + 1..end])
            {
                out[slot[row as usize] as usize] += scale * value;
            }
        }
    }
}
