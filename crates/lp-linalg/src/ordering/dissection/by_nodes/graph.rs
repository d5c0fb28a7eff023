//! One level of a multilevel graph bisection.

use crate::cliques::Cliques;
use crate::lists::{Lists, NONE};
use crate::ordering::dissection::clusters::{Clusters, Connections};
use crate::ordering::graph::adjacency;
use crate::random::Random;
use crate::{Error, Stop};

/// A graph whose nodes and edges are weighted by how many of the finest graph's they stand for.
///
/// The graph is symmetric and has no loops. The call to METIS relies on both properties, so the fields are private.
pub(super) struct WeightedGraph {
    neighbours: Lists,
    weight: Vec<u32>,
    /// The weight of each edge in `neighbours`. It is empty in the finest graph, where all weights are 1.
    strength: Vec<f32>,
}

impl WeightedGraph {
    pub(super) fn new(cliques: &Cliques, stop: Stop) -> Result<WeightedGraph, Error> {
        let neighbours = adjacency(cliques, stop)?;
        Ok(WeightedGraph { weight: vec![1; neighbours.len()], neighbours, strength: Vec::new() })
    }

    #[inline(always)]
    pub(super) fn neighbours(&self) -> &Lists {
        &self.neighbours
    }

    #[inline(always)]
    pub(super) fn weights(&self) -> &[u32] {
        &self.weight
    }

    #[inline(always)]
    fn edges(&self, node: usize) -> impl Iterator<Item = (u32, f32)> {
        let strength = |edge: usize| self.strength.get(edge).copied().unwrap_or(1.0);
        self.neighbours.get(node).iter().copied().zip(self.neighbours.range(node).map(strength))
    }

    pub(super) fn clusters(&self, random: &mut Random) -> Option<Clusters> {
        let connect = |node: usize, connections: &mut Connections| {
            self.edges(node).for_each(|(other, strength)| connections.add(other, strength))
        };
        Clusters::new(self.weight.iter().map(|&weight| weight as f32).collect(), connect, random)
    }

    /// Returns the next coarser graph, with one node for each cluster.
    pub(super) fn contracted(&self, clusters: &Clusters) -> WeightedGraph {
        let members = Lists::group(clusters.count, clusters.of_item.iter().copied().zip(0u32..));
        let mut neighbours = Lists::with_capacity(clusters.count, self.neighbours.items.len());
        let mut strength = Vec::with_capacity(self.neighbours.items.len());
        let mut sums = vec![0f32; clusters.count];
        let mut adjacent = vec![NONE; clusters.count + 1];
        for (cluster, members) in members.iter().enumerate() {
            // A nonzero sum keeps the cluster out of its own list.
            sums[cluster] = 1.0;
            let mut count = 0;
            for &node in members {
                for (other, strength) in self.edges(node as usize) {
                    let other = clusters.of_item[other as usize];
                    adjacent[count] = other;
                    count += usize::from(sums[other as usize] == 0.0);
                    sums[other as usize] += strength;
                }
            }
            sums[cluster] = 0.0;
            neighbours.push(adjacent[..count].iter().copied());
            strength.extend(adjacent[..count].iter().map(|&other| std::mem::take(&mut sums[other as usize])));
        }
        WeightedGraph { neighbours, weight: clusters.sum(&self.weight), strength }
    }
}
