//! The pattern of a symmetric matrix, as both the orderings and the symbolic analysis read it.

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

        let count = self.members.len();
        let (mut fused, mut first_clique) = ((0..count as u32).collect::<Vec<_>>(), vec![NONE; self.nodes]);
        for (clique, node) in self.members.pairs().filter(|&(_, node)| renamed[node as usize] == NONE) {
            match first_clique[node as usize] {
                NONE => first_clique[node as usize] = clique,
                first => {
                    let root = find_root(&mut fused, clique);
                    fused[root] = find_root(&mut fused, first) as u32;
                }
            }
        }
        let roots: Vec<u32> = (0..count as u32).map(|clique| find_root(&mut fused, clique) as u32).collect();
        let (mut members, mut seen_in) = (Lists::with_capacity(0, 0), vec![NONE; names.len()]);
        for (root, parts) in (0..).zip(Lists::group(count, roots.iter().copied().zip(0u32..)).iter()) {
            let nodes =
                parts.iter().flat_map(|&part| self.members.get(part as usize)).map(|&old| renamed[old as usize]);
            members.push_clique(
                nodes.filter(|&node| node != NONE && std::mem::replace(&mut seen_in[node as usize], root) != root),
            );
        }
        (Cliques { nodes: names.len(), members }, names)
    }
}
