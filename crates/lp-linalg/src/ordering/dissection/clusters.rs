//! One level of coarsening for a multilevel bisection. An *item* is a node of a graph, or a cell of a hypergraph.
//!
//! Items are visited in random order. Each joins the adjacent cluster with the largest ratio of connection strength to
//! cluster mass.

use crate::lists::NONE;
use crate::ordering::parameters::{COARSEST_ITEMS, MAX_CLUSTER_RATIO, MAX_KEPT_FRACTION, SHUFFLE_BLOCK};
use crate::random::Random;

pub(super) struct Clusters {
    pub of_item: Vec<u32>,
    pub count: usize,
}

/// The strength of one item's connection to each adjacent cluster. A cluster is identified by its leader, the item that
/// it began with.
pub(super) struct Connections {
    leader: Vec<u32>,
    shared: Vec<f32>,
    adjacent: Vec<u32>,
    count: usize,
}

impl Connections {
    /// Adds a connection to the cluster of the item `other`. `strength` must be positive.
    #[inline(always)]
    pub(super) fn add(&mut self, other: u32, strength: f32) {
        let cluster = self.leader[other as usize];
        self.adjacent[self.count] = cluster;
        self.count += usize::from(self.shared[cluster as usize] == 0.0);
        self.shared[cluster as usize] += strength;
    }
}

impl Clusters {
    /// Clusters items of the given `mass`. `connect` adds all connections of one item. Returns `None` if the items are
    /// few enough already, or if too few of them merge.
    pub(super) fn new(
        mut mass: Vec<f32>,
        connect: impl Fn(usize, &mut Connections),
        random: &mut Random,
    ) -> Option<Clusters> {
        let items = mass.len();
        if items <= COARSEST_ITEMS {
            return None;
        }
        let heaviest =
            (MAX_CLUSTER_RATIO * mass.iter().map(|&mass| f64::from(mass)).sum::<f64>() / COARSEST_ITEMS as f64) as f32;
        let mut visits: Vec<u32> = (0..items as u32).collect();
        let mut connections =
            Connections { leader: visits.clone(), shared: vec![0.0; items], adjacent: vec![0; items + 1], count: 0 };
        let mut is_leader = vec![false; items];
        visits.chunks_mut(SHUFFLE_BLOCK).for_each(|block| random.shuffle(block));
        for item in visits.into_iter().map(|item| item as usize) {
            if is_leader[item] {
                continue;
            }
            connections.count = 0;
            connect(item, &mut connections);
            connections.shared[item] = 0.0;
            // Positive numbers compare as their bits do, so this maximum has no branch.
            let rate = |&cluster: &u32| {
                let shared = std::mem::take(&mut connections.shared[cluster as usize]);
                let other = mass[cluster as usize];
                let rating = if mass[item] + other <= heaviest { shared / other } else { 0.0 };
                u64::from(rating.to_bits()) << 32 | u64::from(cluster)
            };
            let best = connections.adjacent[..connections.count].iter().map(rate).max().unwrap_or(0);
            if best >> 32 > 0 {
                let cluster = best as u32 as usize;
                connections.leader[item] = cluster as u32;
                is_leader[cluster] = true;
                mass[cluster] += mass[item];
            }
        }
        let mut of_item = connections.leader;
        let mut names = vec![NONE; items];
        let mut count = 0;
        for cluster in &mut of_item {
            if names[*cluster as usize] == NONE {
                names[*cluster as usize] = count as u32;
                count += 1;
            }
            *cluster = names[*cluster as usize];
        }
        (count as f64 <= MAX_KEPT_FRACTION * items as f64).then_some(Clusters { of_item, count })
    }

    /// Gives each item the value of its cluster.
    pub(super) fn project<T: Copy>(&self, by_cluster: &[T]) -> Vec<T> {
        self.of_item.iter().map(|&cluster| by_cluster[cluster as usize]).collect()
    }

    /// Gives each cluster the sum over its items.
    pub(super) fn sum(&self, by_item: &[u32]) -> Vec<u32> {
        let mut sums = vec![0; self.count];
        self.of_item.iter().zip(by_item).for_each(|(&cluster, value)| sums[cluster as usize] += value);
        sums
    }
}
