//! One level of a multilevel hypergraph bisection. The vertices of the hypergraph are *cells*, which are unions of
//! cliques. Each node of the matrix is a net that joins the cells in which it lies.

use crate::lists::{Lists, NONE};
use crate::ordering::SCRAMBLE;
use crate::ordering::dissection::clusters::{Clusters, Connections};
use crate::ordering::parameters::NET_WINDOW;
use crate::random::Random;

/// Nodes that lie in the same cells are merged into one node of their total weight. Nodes that lie in a single cell can
/// never be in a separator, and only count in `inner`.
pub(super) struct Hypergraph {
    pub nodes_of: Lists,
    pub cells_of: Lists,
    pub weight: Vec<u32>,
    /// For each cell, the weight of the nodes that are in no other.
    pub inner: Vec<u32>,
}

impl Hypergraph {
    /// Builds the finest level, where each node has weight 1 and `memberships` lists the cells of each node.
    pub(super) fn new(memberships: &Lists, cells: usize) -> Hypergraph {
        Hypergraph::build(memberships, |_| 1, |cell| cell, vec![0; cells])
    }

    pub(super) fn clusters(&self, random: &mut Random) -> Option<Clusters> {
        // A node's weight is spread over its cells.
        let mut mass: Vec<f32> = self.inner.iter().map(|&weight| weight as f32).collect();
        for (cells, &weight) in self.cells_of.iter().zip(&self.weight) {
            let mass_per_cell = weight as f32 / cells.len() as f32;
            cells.iter().for_each(|&cell| mass[cell as usize] += mass_per_cell);
        }
        let connect = |cell: usize, connections: &mut Connections| {
            for &node in self.nodes_of.get(cell) {
                let mut others = self.cells_of.get(node as usize);
                let strength = self.weight[node as usize] as f32 / (others.len() - 1) as f32;
                if others.len() > NET_WINDOW {
                    let at = others.partition_point(|&other| (other as usize) < cell);
                    others = &others[at.saturating_sub(NET_WINDOW / 2).min(others.len() - NET_WINDOW)..][..NET_WINDOW];
                }
                others.iter().for_each(|&other| connections.add(other, strength));
            }
        };
        Clusters::new(mass, connect, random)
    }

    pub(super) fn contracted(&self, clusters: &Clusters) -> Hypergraph {
        let fused = |cell: u32| clusters.of_item[cell as usize];
        Hypergraph::build(&self.cells_of, |node| self.weight[node], fused, clusters.sum(&self.inner))
    }

    pub(super) fn cells(&self) -> usize {
        self.inner.len()
    }

    /// Builds a level from the `old` lists of each node's cells. `fused` maps an old cell to its new one.
    fn build(old: &Lists, weight_of: impl Fn(usize) -> u32, fused: impl Fn(u32) -> u32, mut inner: Vec<u32>) -> Self {
        let mut cells_of = Lists { starts: vec![0], items: vec![0; old.items.len() + 1] };
        let mut weight = Vec::<u32>::with_capacity(old.len());
        let mut seen_by = vec![NONE; inner.len()];
        // The latest node with each hash. Missing a node with the same cells costs only time.
        let mut latest = vec![(NONE, 0u32); (2 * old.len()).next_power_of_two()];
        let mut start = 0;
        for (node, cells) in (0..).zip(old.iter()) {
            let (mut end, mut hash) = (start, 0u64);
            for &cell in cells {
                let cell = fused(cell);
                let is_new = std::mem::replace(&mut seen_by[cell as usize], node) != node;
                cells_of.items[end] = cell;
                end += usize::from(is_new);
                let key = u64::from(cell + 1).wrapping_mul(SCRAMBLE);
                hash = hash.wrapping_add(if is_new { key ^ (key >> 29) } else { 0 });
            }
            if end - start < 2 {
                cells_of.items[start..end].iter().for_each(|&cell| inner[cell as usize] += weight_of(node as usize));
                continue;
            }
            let slot = (hash >> 32) as usize & (latest.len() - 1);
            let (other, other_hash) = latest[slot];
            let has_same_cells =
                |cells: &[u32]| cells.len() == end - start && cells.iter().all(|&cell| seen_by[cell as usize] == node);
            if other != NONE && other_hash == hash as u32 && has_same_cells(cells_of.get(other as usize)) {
                weight[other as usize] += weight_of(node as usize);
            } else {
                latest[slot] = (weight.len() as u32, hash as u32);
                weight.push(weight_of(node as usize));
                cells_of.starts.push(end as u32);
                start = end;
            }
        }
        cells_of.items.truncate(start);
        Hypergraph { nodes_of: cells_of.transposed(inner.len()), cells_of, weight, inner }
    }
}
