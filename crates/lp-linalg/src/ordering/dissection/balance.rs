//! What makes one separator better than another.

/// A search passes over its separator at most this often, and ends when a pass leaves more than this of the cost.
pub(super) const MOST_PASSES: usize = 4;
pub(super) const SLOW_PASS: f64 = 0.995;

/// A separator must leave this share of the nodes on each side, which bounds the depth of the dissection.
const SMALLEST_SIDE: f64 = 0.04;
/// Keeps ratios finite where a place is empty.
const TRACE: f64 = 1e-3;

/// Where a node is: on side 0, on side 1, or in the separator.
pub(super) type Place = u8;
pub(super) const SEPARATOR: Place = 2;

/// The weight of the nodes in each [`Place`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Balance(pub [u32; 3]);

impl Balance {
    pub(super) fn of(places: &[Place], weights: impl Iterator<Item = u32>) -> Balance {
        let mut sums = [0; 3];
        places.iter().zip(weights).for_each(|(&place, weight)| sums[place as usize] += weight);
        Balance(sums)
    }

    pub(super) fn is_lopsided(self) -> bool {
        self.lopsidedness() > 1.0
    }

    fn lopsidedness(self) -> f64 {
        let [left, right, separator] = self.0.map(f64::from);
        SMALLEST_SIDE * (left + right + separator) / (left.min(right) + TRACE)
    }

    /// Rothberg's ratio, the separator over the product of the sides; and more if it is lopsided.
    pub(super) fn cost(self) -> f64 {
        let [left, right, separator] = self.0.map(|weight| f64::from(weight) + TRACE);
        separator / (left * right) * self.lopsidedness().max(1.0)
    }
}

/// How many moves in a row may bring nothing, in a graph of `items` of which `candidates` could move.
pub(super) fn patience(items: usize, candidates: usize) -> usize {
    (items / 4).min(100).max(candidates / 10)
}
