//! Triangular solves whose cost follows the nonzeros that they meet.
//!
//! The factors are numbered in pivot order, so a queue of indices gives the order of elimination without a search of
//! the graph, and an entry that cancels costs nothing further.

use super::lists::{Entry, Lists};
use super::queue::Queue;
use super::square::Square;

/// The cost of visiting an index, in units of one multiply-add.
const VISIT_COST: usize = 6;
/// Half of the dense square takes part in a solve, at several times the speed of a list.
const SQUARE_SPEEDUP: usize = 6;

/// A triangular matrix, stored so that list `k` holds what unknown `k` is subtracted from.
pub(super) struct Triangle<'a> {
    pub lists: &'a Lists<Entry>,
    /// None for a unit diagonal. An infinite entry marks an index that an update retired: its unknown is 0.
    pub diagonal: Option<&'a [f64]>,
    /// What the lists leave out.
    pub square: &'a Square,
    /// The indices from here on were added by updates.
    pub updates_from: usize,
}

impl<'a> Triangle<'a> {
    /// Takes what is left of right-hand side `k`, and returns the unknown with its list unless it is 0.
    #[inline(always)]
    fn settle(&self, k: usize, side: &mut f64, noise: f64, update_work: &mut usize) -> Option<(f64, &'a [Entry])> {
        let side = std::mem::take(side);
        if side.abs() <= noise {
            return None;
        }
        let value = self.diagonal.map_or(side, |diagonal| side / diagonal[k]);
        if value == 0.0 {
            return None;
        }
        let list = self.lists.get(k);
        *update_work += if k >= self.updates_from { list.len() + VISIT_COST } else { 0 };
        Some((value, list))
    }
}

/// The right-hand side of a sweep, which is all zero again afterwards.
#[derive(Clone, Debug, Default)]
pub(super) struct Sweep {
    values: Vec<f64>,
    queue: Queue,
    /// The work spent on indices that updates added.
    pub update_work: usize,
    pub work: usize,
}

impl Sweep {
    pub(super) fn resize(&mut self, size: usize) {
        self.values.resize(size, 0.0);
        self.queue.reserve(size);
    }

    /// Solves for the right-hand side `entries` and lists the nonzeros in `out` in the order met. Values up to `noise` count as 0;
    /// it shrinks with a right-hand side that is smaller than 1.
    #[inline]
    pub(super) fn run<const RISING: bool>(
        &mut self,
        triangle: Triangle<'_>,
        entries: impl ExactSizeIterator<Item = (usize, f64)>,
        noise: f64,
        out: &mut Vec<(usize, f64)>,
    ) {
        let (values, queue) = (&mut self.values[..], &mut self.queue);
        let size = values.len();
        out.clear();
        let mut work = entries.len() * VISIT_COST;
        let is_sparse = work < size;
        let mut largest = 0.0;
        for (k, value) in entries {
            values[k] += value;
            largest = if value.abs() > largest { value.abs() } else { largest };
            if is_sparse {
                queue.insert(k);
            }
        }
        let noise = noise * largest.min(1.0);
        let mut update_work = 0;
        let (mut rest, square) = (0..size, triangle.square.range.clone());
        while is_sparse && !rest.is_empty() {
            // Once the work done is that of looking at every index left, the queue no longer pays.
            if work > rest.len() {
                queue.clear();
                break;
            }
            let Some(k) = queue.pop::<RISING>(if RISING { rest.start } else { rest.end - 1 }) else {
                rest = 0..0;
                break;
            };
            if square.contains(&k) {
                queue.clear();
                break;
            }
            rest = if RISING { k + 1..size } else { 0..k };
            let Some((value, list)) = triangle.settle(k, &mut values[k], noise, &mut update_work) else { continue };
            out.push((k, value));
            work += list.len() + VISIT_COST / 2;
            for entry in list {
                values[entry.at()] -= value * entry.value;
                queue.insert(entry.at());
            }
        }
        let split = if RISING { square.start } else { square.end }.clamp(rest.start, rest.end);
        let parts = if RISING { [rest.start..split, split..rest.end] } else { [split..rest.end, rest.start..split] };
        let meets_square = rest.start < square.end && square.start < rest.end;
        for (number, mut part) in parts.into_iter().enumerate() {
            if number == 1 && meets_square {
                triangle.square.eliminate(values, triangle.diagonal, RISING, noise);
                work += square.len().pow(2) / SQUARE_SPEEDUP;
            }
            while let Some(k) = if RISING { part.next() } else { part.next_back() } {
                let Some((value, list)) = triangle.settle(k, &mut values[k], noise, &mut update_work) else { continue };
                out.push((k, value));
                work += list.len() + VISIT_COST / 2;
                for entry in list {
                    values[entry.at()] -= value * entry.value;
                }
            }
        }
        self.update_work += update_work;
        self.work += work + rest.len();
    }
}
