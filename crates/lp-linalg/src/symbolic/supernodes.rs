//! Relaxed supernodes: a child joins its parent where the padding costs less than the scatter that it saves.

use std::cmp::Reverse;

use super::{Elimination, cost};
use crate::lists::{Lists, NONE};

/// A forest whose parents follow their children.
#[derive(Debug)]
pub(super) struct Supernodes {
    /// The supernode of each elimination step, and the steps of each supernode.
    pub of_step: Vec<u32>,
    pub steps: Lists,
    pub parent: Vec<u32>,
    /// The rows under each diagonal block.
    pub below: Vec<u32>,
}

impl Supernodes {
    pub(super) fn new(elimination: &Elimination) -> Supernodes {
        let Elimination { parent, counts, .. } = elimination;
        let n = parent.len();
        let joins_parent = merges(parent, counts);
        let heads: Vec<usize> = (0..n).filter(|&step| !joins_parent[step]).collect();
        let mut of_step = vec![NONE; n];
        for (supernode, &head) in heads.iter().enumerate() {
            of_step[head] = supernode as u32;
        }
        for step in (0..n).rev().filter(|&step| joins_parent[step]) {
            of_step[step] = of_step[parent[step] as usize];
        }
        Supernodes {
            steps: Lists::group(heads.len(), of_step.iter().copied().zip(0..)),
            parent: heads.iter().map(|&head| of_step.get(parent[head] as usize).map_or(NONE, |&s| s)).collect(),
            below: heads.iter().map(|&head| counts[head] - 1).collect(),
            of_step,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.parent.len()
    }

    pub(super) fn width(&self, supernode: usize) -> u32 {
        self.steps.range(supernode).len() as u32
    }
}

/// The share of the fixed cost of a new supernode of `width` columns that the `band` after it would bear, by joining it
/// until it is as wide as the `child`. If the first columns bore it all, a band's supernodes would grow far too wide.
fn share_of_others(width: u32, band: u32, child: u32) -> f64 {
    // The last column's padding is twice the mean, so its share counts twice.
    (1.0 - 2.0 * f64::from(width) / f64::from(child.min(width + band))).max(0.0)
}

/// Which steps share a supernode with their parent.
fn merges(parent: &[u32], counts: &[u32]) -> Vec<bool> {
    let n = parent.len();
    let with_parent = || (0..n as u32).filter(|&step| parent[step as usize] != NONE);
    // First the exact supernodes, each known by its last step, so that a child is weighed against all of its parent.
    let (mut joins_parent, mut width) = (vec![false; n], vec![1u32; n]);
    for step in with_parent().map(|step| step as usize) {
        let above = parent[step] as usize;
        if width[above] == 1 && counts[step] == counts[above] + 1 {
            joins_parent[step] = true;
            width[above] += width[step];
        }
    }
    let mut head: Vec<u32> = (0..n as u32).collect();
    for step in (0..n).rev().filter(|&step| joins_parent[step]) {
        head[step] = head[parent[step] as usize];
    }
    let child_heads = with_parent().filter(|&step| !joins_parent[step as usize]);
    let mut children = Lists::group(n, child_heads.map(|step| (head[parent[step as usize] as usize], step)));
    // How many columns follow each step on the way to the root before one of them is longer.
    let mut band = vec![0u32; n];
    for step in with_parent().rev().map(|step| step as usize) {
        let above = parent[step] as usize;
        if counts[above] <= counts[step] {
            band[step] = band[above] + 1;
        }
    }
    for step in 0..n {
        let range = children.range(step);
        children.items[range].sort_unstable_by_key(|&child| (Reverse(counts[child as usize]), child));
        for child in children.get(step).iter().map(|&child| child as usize) {
            let below = counts[step] - 1;
            let apart = cost::supernode(width[step], below) + cost::supernode(width[child], counts[child] - 1);
            let shared = cost::supernode(0, below) * share_of_others(width[step], band[step], width[child]);
            if cost::supernode(width[step] + width[child], below) <= apart - shared {
                joins_parent[child] = true;
                width[step] += width[child];
            }
        }
    }
    joins_parent
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_supernodes_of_a_band_cost_little_more_than_those_of_the_best_width() {
        let n = 20_000;
        for below in [1, 2, 4, 16, 64] {
            let parent = Vec::from_iter((1..n).chain([NONE]));
            let counts = Vec::from_iter((0..n).map(|step| (below + 1).min(n - step)));
            let joins_parent = merges(&parent, &counts);
            let widths = joins_parent.split_inclusive(|&joins| !joins).map(|steps| steps.len() as u32);
            let cycles: f64 = widths.map(|width| cost::supernode(width, below)).sum();
            let of_width = |width: u32| cost::supernode(width, below) * f64::from(n) / f64::from(width);
            let least = (1..200).map(of_width).fold(f64::INFINITY, f64::min);
            assert!(cycles <= 1.1 * least, "{below} rows: {cycles} against {least}");
        }
    }
}
