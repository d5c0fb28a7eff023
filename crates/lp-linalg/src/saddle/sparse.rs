//! Sparse vectors and their products with a dense one.

use std::ops::Range;

use lp_threads::{for_each, pieces};

use crate::lists::Lists;
use crate::passes::{PARALLEL_WORK, PIECE_WORK};

/// A run of this many short vectors of one length gets a loop of its own, with no branch in it.
const SHORTEST_RUN: usize = 32;
const LONGEST_UNROLLED: usize = 6;

#[derive(Debug)]
pub(super) struct Sparse {
    pub indices: Lists,
    pub values: Vec<f64>,
    pieces: Vec<Piece>,
}

#[derive(Debug)]
struct Piece {
    vectors: Range<usize>,
    common_length: Option<usize>,
}

/// Calls its argument with each `(vector, index, value)`, in the same order every time.
pub(super) trait Visit {
    fn visit(&self, take: impl FnMut(u32, u32, f64));
}

impl Visit for [(u32, u32, f64)] {
    fn visit(&self, mut take: impl FnMut(u32, u32, f64)) {
        self.iter().for_each(|&(vector, index, value)| take(vector, index, value));
    }
}

/// The entries of the transpose.
pub(super) struct Transposed<'a, V>(pub &'a V);

impl<V: Visit> Visit for Transposed<'_, V> {
    fn visit(&self, mut take: impl FnMut(u32, u32, f64)) {
        self.0.visit(|vector, index, value| take(index, vector, value));
    }
}

impl Sparse {
    /// Sorts entries into `count` vectors, keeping their order.
    pub(super) fn group(count: usize, entries: &(impl Visit + ?Sized)) -> Sparse {
        let mut starts = vec![0u32; count + 2];
        entries.visit(|vector, _, _| starts[vector as usize + 2] += 1);
        (2..count + 2).for_each(|vector| starts[vector] += starts[vector - 1]);
        let (mut items, mut values) = (vec![0; starts[count + 1] as usize], vec![0.0; starts[count + 1] as usize]);
        entries.visit(|vector, index, value| {
            let next = &mut starts[vector as usize + 1];
            (items[*next as usize], values[*next as usize]) = (index, value);
            *next += 1;
        });
        starts.pop();
        Sparse { pieces: cut(&starts), indices: Lists { starts, items }, values }
    }

    /// With the indices of each vector rising.
    pub(super) fn sorted(mut self) -> Sparse {
        /// Up to this length, insertion beats a general sort.
        const SHORT: usize = 24;
        let Lists { starts, items } = &mut self.indices;
        let lengths =
            self.pieces.iter().map(|piece| (starts[piece.vectors.end] - starts[piece.vectors.start]) as usize);
        let is_large = items.len() >= PARALLEL_WORK;
        let parts = pieces(items, lengths.clone()).zip(pieces(&mut self.values, lengths)).zip(&self.pieces);
        for_each(is_large, parts, |((indices, values), piece)| {
            let (lengths, mut entries) =
                (piece.vectors.clone().map(|k| (starts[k + 1] - starts[k]) as usize), Vec::new());
            for (indices, values) in pieces(indices, lengths.clone()).zip(pieces(values, lengths)) {
                if indices.len() > SHORT {
                    entries.clear();
                    entries.extend(indices.iter().copied().zip(values.iter().copied()));
                    entries.sort_unstable_by_key(|entry| entry.0);
                    entries.iter().enumerate().for_each(|(k, &entry)| (indices[k], values[k]) = entry);
                    continue;
                }
                for mut k in 1..indices.len() {
                    let entry = (indices[k], values[k]);
                    while k > 0 && indices[k - 1] > entry.0 {
                        (indices[k], values[k]) = (indices[k - 1], values[k - 1]);
                        k -= 1;
                    }
                    (indices[k], values[k]) = entry;
                }
            }
        });
        self
    }

    pub(super) fn len(&self) -> usize {
        self.indices.len()
    }

    #[inline(always)]
    pub(super) fn slices(&self, vector: usize) -> (&[u32], &[f64]) {
        let range = self.indices.range(vector);
        (&self.indices.items[range.clone()], &self.values[range])
    }

    #[inline(always)]
    pub(super) fn get(&self, vector: usize) -> impl Iterator<Item = (u32, f64)> + Clone {
        let (indices, values) = self.slices(vector);
        indices.iter().copied().zip(values.iter().copied())
    }

    /// Replaces each entry of `out` by `rule` of its position, its value, and that vector's product with `dense`.
    #[inline(always)]
    pub(super) fn multiply(&self, dense: &[f64], out: &mut [f64], rule: impl Fn(usize, f64, f64) -> f64 + Sync) {
        let outs = pieces(out, self.pieces.iter().map(|piece| piece.vectors.len()));
        for_each(self.values.len() + self.len() >= PARALLEL_WORK, self.pieces.iter().zip(outs), |(piece, out)| {
            let first = piece.vectors.start;
            match piece.common_length {
                Some(0) => out.iter_mut().zip(first..).for_each(|(out, vector)| *out = rule(vector, *out, 0.0)),
                Some(1) => self.multiply_run::<1>(first, dense, out, &rule),
                Some(2) => self.multiply_run::<2>(first, dense, out, &rule),
                Some(3) => self.multiply_run::<3>(first, dense, out, &rule),
                Some(4) => self.multiply_run::<4>(first, dense, out, &rule),
                Some(5) => self.multiply_run::<5>(first, dense, out, &rule),
                Some(6) => self.multiply_run::<6>(first, dense, out, &rule),
                _ => {
                    for (out, vector) in out.iter_mut().zip(first..) {
                        let (indices, values) = self.slices(vector);
                        *out = rule(vector, *out, dot(indices, values, dense));
                    }
                }
            }
        });
    }

    #[inline(always)]
    fn multiply_run<const N: usize>(
        &self,
        first: usize,
        dense: &[f64],
        out: &mut [f64],
        rule: &impl Fn(usize, f64, f64) -> f64,
    ) {
        for ((out, (indices, values)), vector) in out.iter_mut().zip(self.run::<N>(first)).zip(first..) {
            *out = rule(vector, *out, dot(indices, values, dense));
        }
    }

    /// The vectors from `first` on, as far as they have `N` entries.
    #[inline(always)]
    fn run<const N: usize>(&self, first: usize) -> impl Iterator<Item = (&[u32; N], &[f64; N])> {
        let start = self.indices.starts[first] as usize;
        self.indices.items[start..].as_chunks().0.iter().zip(self.values[start..].as_chunks().0)
    }

    /// Adds `Σ θ·a·aᵀ·x` over one of `parts` equal shares of the vectors `a` to `out`, and gives `Σ θ·(aᵀx)²`.
    pub(super) fn add_gram_product(
        &self,
        [part, parts]: [usize; 2],
        weights: &[f64],
        x: &[f64],
        out: &mut [f64],
    ) -> f64 {
        let bound = |part: usize| {
            let entries = self.values.len() * part / parts;
            self.indices.starts.partition_point(|&start| (start as usize) < entries)
        };
        let (first, end, out, mut energy) = (bound(part), bound(part + 1), &mut out[..x.len()], 0.0);
        let later = &self.pieces[self.pieces.partition_point(|piece| piece.vectors.end <= first)..];
        for piece in later.iter().take_while(|piece| piece.vectors.start < end) {
            let own = piece.vectors.start.max(first)..piece.vectors.end.min(end);
            let weights = &weights[own.clone()];
            energy += match piece.common_length {
                Some(0) => 0.0,
                Some(1) => add_gram_run(self.run::<1>(own.start), weights, x, out),
                Some(2) => add_gram_run(self.run::<2>(own.start), weights, x, out),
                Some(3) => add_gram_run(self.run::<3>(own.start), weights, x, out),
                Some(4) => add_gram_run(self.run::<4>(own.start), weights, x, out),
                Some(5) => add_gram_run(self.run::<5>(own.start), weights, x, out),
                Some(6) => add_gram_run(self.run::<6>(own.start), weights, x, out),
                _ => add_gram_run(own.map(|vector| self.slices(vector)), weights, x, out),
            };
        }
        energy
    }
}

#[inline(always)]
fn add_gram_run<I: AsRef<[u32]>, V: AsRef<[f64]>>(
    vectors: impl Iterator<Item = (I, V)>,
    weights: &[f64],
    x: &[f64],
    out: &mut [f64],
) -> f64 {
    let mut energy = 0.0;
    for ((indices, values), weight) in vectors.zip(weights) {
        let (indices, values) = (indices.as_ref(), values.as_ref());
        let product = dot(indices, values, x);
        let scale = weight * product;
        energy += scale * product;
        indices.iter().zip(values).for_each(|(&index, value)| out[index as usize] += scale * value);
    }
    energy
}

/// Cuts vectors with these `starts` into pieces of about equal work, and around each long run of one length.
fn cut(starts: &[u32]) -> Vec<Piece> {
    let (count, length) = (starts.len() - 1, |vector: usize| (starts[vector + 1] - starts[vector]) as usize);
    let work = |vectors: Range<usize>| (starts[vectors.end] - starts[vectors.start]) as usize + vectors.len();
    let (mut pieces, mut mixed, mut first) = (Vec::new(), 0, 0);
    while first < count {
        let most = count.min(first + 1 + PIECE_WORK / (length(first) + 1));
        let end = (first + 1..most).find(|&vector| length(vector) != length(first)).unwrap_or(most);
        let is_run = end - first >= SHORTEST_RUN && length(first) <= LONGEST_UNROLLED;
        if (is_run && mixed < first) || work(mixed..first) >= PIECE_WORK {
            pieces.push(Piece { vectors: mixed..first, common_length: None });
            mixed = first;
        }
        if is_run {
            pieces.push(Piece { vectors: first..end, common_length: Some(length(first)) });
            mixed = end;
        }
        first = end;
    }
    pieces.extend((mixed < count).then_some(Piece { vectors: mixed..count, common_length: None }));
    pieces
}

#[inline(always)]
fn dot(indices: &[u32], values: &[f64], dense: &[f64]) -> f64 {
    let term = |index: u32, value: f64| value * dense[index as usize];
    let at = |k: usize| term(indices[k], values[k]);
    match indices.len() {
        0 => 0.0,
        1 => at(0),
        2 => at(0) + at(1),
        3 => at(0) + at(1) + at(2),
        _ => {
            let ((indices, last_indices), (values, last_values)) = (indices.as_chunks::<4>(), values.as_chunks::<4>());
            let mut sum = 0.0;
            for (indices, values) in indices.iter().zip(values) {
                let at = |k: usize| term(indices[k], values[k]);
                sum += (at(0) + at(1)) + (at(2) + at(3));
            }
            last_indices.iter().zip(last_values).fold(sum, |sum, (&index, &value)| sum + term(index, value))
        }
    }
}
