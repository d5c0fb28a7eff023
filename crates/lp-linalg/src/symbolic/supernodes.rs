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
    for step in 0..n {
        let range = children.range(step);
        children.items[range].sort_unstable_by_key(|&child| (Reverse(counts[child as usize]), child));
        for child in children.get(step).iter().map(|&child| child as usize) {
            let below = counts[step] - 1;
            let apart = cost::supernode(width[step], below) + cost::supernode(width[child], counts[child] - 1);
            if cost::supernode(width[step] + width[child], below) <= apart {
                joins_parent[child] = true;
                width[step] += width[child];
            }
        }
    }
    joins_parent
}
