//! Merges a column with its negative, as in `x⁺ − x⁻` with a cost on both, or with its copy. Assembly then meets it
//! once.
//!
//! Columns `a` and `s·a`, `s = ±1`, with diagonals `d₁, d₂` and right-hand sides `f₁, f₂`, act as the one column `a`
//! with
//!
//! ```text
//! d = d₁d₂ / (d₁ + d₂)      f = (d₂f₁ + d₁·s·f₂) / (d₁ + d₂)      u = u₁ + s·u₂
//! ```

use lp_threads::{concat, map};

use super::columns::Columns;
use super::parameters::{PRODUCTS_PER_NODE, SHORTEST_MERGED};
use crate::lists::NONE;
use crate::passes::{PARALLEL_WORK, fill};

/// 2⁶⁴ over the golden ratio, which spreads any bits over a product's high ones.
const SCRAMBLE: u64 = 0x9e37_79b9_7f4a_7c15;

#[derive(Clone, Copy, Debug)]
struct Pair {
    first: usize,
    second: usize,
    sign: f64,
}

#[derive(Debug)]
pub(super) struct Opposites {
    /// The column that stands for each merged one.
    pub firsts: Vec<u32>,
    pairs: Vec<Pair>,
    /// For each column, its place among the merged ones, and the index of its pair or [`NONE`].
    places: Vec<(u32, u32)>,
}

/// The numbers `d₂`, `d₁` and 1, each divided by `d₁ + d₂`.
#[derive(Clone, Copy, Debug)]
pub(super) struct PairWeights {
    first: f64,
    second: f64,
    unit: f64,
}

impl Opposites {
    /// Finds the pairs by hashing. Returns `None` if there are too few to repay the merging.
    pub(super) fn find(matrix: &Columns) -> Option<Opposites> {
        let columns = matrix.len();
        let length = |column: usize| matrix.pattern(column).len();
        let products = |column: usize| length(column) * (length(column) + 1) / 2;
        let long = lp_threads::select(columns, |j| (length(j) >= SHORTEST_MERGED).then_some(j));
        let needed = (PRODUCTS_PER_NODE * (columns + matrix.rows)).max(1);
        if long.iter().copied().map(products).sum::<usize>() < 2 * needed {
            return None;
        }
        // The table uses open addressing. A column that has found its opposite stays in the table, and matches no
        // other.
        let mut table = vec![(0, NONE); (2 * long.len()).next_power_of_two()];
        let mut pairs = Vec::new();
        let mut is_paired = vec![false; columns];
        let each = matrix.entries() / long.len();
        let parts = lp_threads::shares(long.len(), PARALLEL_WORK, |k| k * each);
        let keys = concat(map(parts.into_iter(), |part| long[part].iter().map(|&j| hash(matrix.get(j))).collect()));
        for (second, key) in long.into_iter().zip(keys) {
            let mut slot = key as usize & (table.len() - 1);
            while table[slot].1 != NONE && table[slot].0 != key {
                slot = (slot + 1) & (table.len() - 1);
            }
            let first = std::mem::replace(&mut table[slot], (key, second as u32)).1;
            if first != NONE
                && !is_paired[first as usize]
                && let Some(sign) = ratio(matrix.get(first as usize), matrix.get(second))
            {
                pairs.push(Pair { first: first as usize, second, sign });
                is_paired[second] = true;
            }
        }
        if pairs.iter().map(|pair| products(pair.second)).sum::<usize>() < needed {
            return None;
        }
        let firsts: Vec<u32> = (0..columns as u32).filter(|&column| !is_paired[column as usize]).collect();
        let mut places = vec![(NONE, NONE); columns];
        (0..).zip(&firsts).for_each(|(place, &column)| places[column as usize].0 = place);
        for (k, pair) in (0..).zip(&pairs) {
            places[pair.first].1 = k;
            places[pair.second] = places[pair.first];
        }
        Some(Opposites { firsts, pairs, places })
    }

    /// Whether the same columns are opposite in another matrix of the same pattern.
    pub(super) fn hold_in(&self, matrix: &Columns) -> bool {
        self.pairs.iter().all(|pair| ratio(matrix.get(pair.first), matrix.get(pair.second)) == Some(pair.sign))
    }

    pub(super) fn len(&self) -> usize {
        self.pairs.len()
    }

    pub(super) fn merge_diagonal(&self, diagonal: &[f64], merged: &mut [f64], weights: &mut Vec<PairWeights>) {
        weights.clear();
        lp_threads::extend(weights, self.pairs.len(), |k| {
            let (first, second) = (diagonal[self.pairs[k].first], diagonal[self.pairs[k].second]);
            let unit = 1.0 / (first + second);
            PairWeights { first: second * unit, second: first * unit, unit }
        });
        self.merge(diagonal, merged, |k, pair| diagonal[pair.first] * weights[k].first);
    }

    pub(super) fn merge_rhs(&self, weights: &[PairWeights], rhs: &[f64], merged: &mut [f64]) {
        self.merge(rhs, merged, |k, pair| {
            weights[k].first * rhs[pair.first] + weights[k].second * pair.sign * rhs[pair.second]
        });
    }

    pub(super) fn merge_unknowns(&self, unknowns: &[f64], merged: &mut [f64]) {
        self.merge(unknowns, merged, |_, pair| unknowns[pair.first] + pair.sign * unknowns[pair.second]);
    }

    /// Recovers `u₁` and `u₂` from `u` without dividing by `d₁` or `d₂` alone, either of which may be tiny.
    pub(super) fn split_unknowns(&self, weights: &[PairWeights], rhs: &[f64], merged: &[f64], unknowns: &mut [f64]) {
        self.split(merged, unknowns, |k, pair, sum| {
            let apart = (pair.sign * rhs[pair.second] - rhs[pair.first]) * weights[k].unit;
            [weights[k].first * sum + apart, pair.sign * (weights[k].second * sum - apart)]
        });
    }

    pub(super) fn split_products(&self, merged: &[f64], products: &mut [f64]) {
        self.split(merged, products, |_, pair, product| [product, pair.sign * product]);
    }

    /// Copies `whole` to `merged`, in which the k-th pair gets the entry `of_pair(k, pair)`.
    fn merge(&self, whole: &[f64], merged: &mut [f64], of_pair: impl Fn(usize, &Pair) -> f64 + Sync) {
        let (columns, rows) = merged.split_at_mut(self.firsts.len());
        fill(columns, |place, _| {
            let column = self.firsts[place] as usize;
            let k = self.places[column].1 as usize;
            self.pairs.get(k).map_or(whole[column], |pair| of_pair(k, pair))
        });
        rows.copy_from_slice(&whole[self.places.len()..]);
    }

    /// Copies `merged` to `whole`, in which the k-th pair gets the two entries `of_pair(k, pair, its merged entry)`.
    fn split(&self, merged: &[f64], whole: &mut [f64], of_pair: impl Fn(usize, &Pair, f64) -> [f64; 2] + Sync) {
        let (columns, rows) = whole.split_at_mut(self.places.len());
        fill(columns, |column, _| {
            let (place, k) = self.places[column];
            let (entry, k) = (merged[place as usize], k as usize);
            self.pairs.get(k).map_or(entry, |pair| of_pair(k, pair, entry)[usize::from(column == pair.second)])
        });
        rows.copy_from_slice(&merged[self.firsts.len()..]);
    }
}

/// A hash that is the same for a column and its negative.
fn hash((rows, values): (&[usize], &[f64])) -> u32 {
    let flip = values[0].to_bits() & (1 << 63);
    let sum = rows.iter().zip(values).fold(0u64, |sum, (&row, value)| {
        let mixed =
            ((value.to_bits() ^ flip).rotate_left(32) ^ (row as u64).wrapping_mul(SCRAMBLE)).wrapping_mul(SCRAMBLE);
        sum.wrapping_add(mixed ^ (mixed >> 32))
    });
    (sum.wrapping_mul(SCRAMBLE) >> 32) as u32
}

/// Returns 1 for equal columns, −1 for opposite ones, and `None` otherwise.
fn ratio(first: (&[usize], &[f64]), second: (&[usize], &[f64])) -> Option<f64> {
    let sign = if first.1.first() == second.1.first() { 1.0 } else { -1.0 };
    let same_values = || first.1.iter().zip(second.1).fold(true, |same, (a, b)| same & (sign * a == *b));
    (first.0 == second.0 && same_values()).then_some(sign)
}
