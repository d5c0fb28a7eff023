//! The pattern of a symmetric matrix, as both the orderings and the symbolic analysis read it.

use std::ops::Range;

use lp_threads::{concat, join, map};

use crate::lists::{Lists, NONE, find_root};

/// A union of dense blocks. A column of `A` is one such clique of `A·Aᵀ`, and a single entry is a clique of two.
#[derive(Clone, Debug)]
pub(crate) struct Cliques {
    pub nodes: usize,
    pub members: Lists,
}

impl Cliques {
    /// The entries of all blocks, overlaps and diagonals included: the work of writing the graph down.
    pub(crate) fn pairs(&self) -> f64 {
        self.members.iter().map(|members| (members.len() as f64).powi(2)).sum()
    }

    /// The pattern of the first `nodes` nodes.
    pub(crate) fn leading(&self, nodes: usize) -> Cliques {
        let mut members = Lists::with_capacity(self.members.len(), self.members.items.len());
        for clique in self.members.iter() {
            members.push_clique(clique.iter().copied().filter(|&node| (node as usize) < nodes));
        }
        Cliques { nodes, members }
    }

    /// The pattern after `eliminated`, and the old name of each of its nodes, rising. Cliques that share an
    /// eliminated node fuse.
    pub(crate) fn without(&self, eliminated: &[u32]) -> (Cliques, Vec<u32>) {
        let mut renamed = vec![0; self.nodes];
        eliminated.iter().for_each(|&node| renamed[node as usize] = NONE);
        let names: Vec<u32> = (0..self.nodes as u32).filter(|&node| renamed[node as usize] != NONE).collect();
        (0..).zip(&names).for_each(|(new, &old)| renamed[old as usize] = new);

        let (count, parts) = (self.members.len(), self.members.shares());
        let fuse = || {
            let (mut fused, mut first_clique) = (Vec::from_iter(0..count as u32), vec![NONE; self.nodes]);
            for (clique, members) in (0..).zip(self.members.iter()) {
                // No earlier clique has drawn this one in.
                let mut root = clique as usize;
                for &node in members.iter().filter(|&&node| renamed[node as usize] == NONE) {
                    match first_clique[node as usize] {
                        NONE => first_clique[node as usize] = clique,
                        first => {
                            let other = find_root(&mut fused, first);
                            (fused[root], root) = (other as u32, other);
                        }
                    }
                }
            }
            fused
        };
        let survivors = |part: Range<usize>| {
            let mut pairs = Vec::new();
            for clique in part {
                let left = self.members.get(clique).iter().map(|&old| renamed[old as usize]).filter(|&new| new != NONE);
                pairs.extend(left.map(|node| (clique as u32, node)));
            }
            pairs
        };
        let (mut fused, mut pairs) = join(parts.len() > 1, fuse, || concat(map(parts.iter().cloned(), survivors)));
        pairs.iter_mut().for_each(|(clique, _)| *clique = find_root(&mut fused, *clique) as u32);
        let (mut members, mut seen_in) = (Lists::with_capacity(0, 0), vec![NONE; names.len()]);
        let by_root = Lists::group(count, pairs.iter().copied());
        for (root, nodes) in (0..).zip(by_root.iter()).filter(|(_, nodes)| nodes.len() > 1) {
            let is_new = |&node: &u32| std::mem::replace(&mut seen_in[node as usize], root) != root;
            members.push_clique(nodes.iter().copied().filter(is_new));
        }
        (Cliques { nodes: names.len(), members }, names)
    }
}
