use crate::lists::{Lists, NONE};
use crate::ordering::dissection::clusters::{Clusters, Ties};
use crate::ordering::dissection::random::Random;

/// Symmetric and without loops. Nodes and edges weigh as many of the finest graph's as they stand for.
pub(super) struct Graph {
    pub neighbours: Lists,
    pub weight: Vec<u32>,
    /// Beside the neighbours. Empty in the finest graph.
    strength: Vec<f32>,
}

impl Graph {
    pub(super) fn new(neighbours: Lists) -> Graph {
        Graph { weight: vec![1; neighbours.len()], neighbours, strength: Vec::new() }
    }

    #[inline(always)]
    fn edges(&self, node: usize) -> impl Iterator<Item = (u32, f32)> {
        let strength = |edge: usize| self.strength.get(edge).copied().unwrap_or(1.0);
        self.neighbours.get(node).iter().copied().zip(self.neighbours.range(node).map(strength))
    }

    pub(super) fn clusters(&self, random: &mut Random) -> Option<Clusters> {
        let tie =
            |node: usize, ties: &mut Ties| self.edges(node).for_each(|(other, strength)| ties.add(other, strength));
        Clusters::new(self.weight.iter().map(|&weight| weight as f32).collect(), tie, random)
    }

    pub(super) fn contracted(&self, clusters: &Clusters) -> Graph {
        let members = Lists::group(clusters.count, clusters.of_item.iter().copied().zip(0u32..));
        let mut neighbours = Lists::with_capacity(clusters.count, self.neighbours.items.len());
        let mut strength = Vec::with_capacity(self.neighbours.items.len());
        let (mut sums, mut met) = (vec![0f32; clusters.count], vec![NONE; clusters.count + 1]);
        for (cluster, members) in members.iter().enumerate() {
            // Not 0, so that the cluster does not meet itself.
            sums[cluster] = 1.0;
            let mut count = 0;
            for &node in members {
                for (other, strength) in self.edges(node as usize) {
                    let other = clusters.of_item[other as usize];
                    met[count] = other;
                    count += usize::from(sums[other as usize] == 0.0);
                    sums[other as usize] += strength;
                }
            }
            sums[cluster] = 0.0;
            neighbours.push(met[..count].iter().copied());
            strength.extend(met[..count].iter().map(|&other| std::mem::take(&mut sums[other as usize])));
        }
        Graph { neighbours, weight: clusters.sum(&self.weight), strength }
    }
}
