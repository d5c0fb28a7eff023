//! One level of coarsening: each item joins the cluster with which it shares the most, for that cluster's mass.

use super::random::Random;
use crate::lists::NONE;

/// Coarsening ends at this many items, and no cluster grows beyond this many times their mean mass.
const COARSEST: usize = 100;
const HEAVIEST: f64 = 3.0;
/// A level that keeps more than this share of the items is not worth having.
const MOST_KEPT: f64 = 0.9;
/// Items are visited in a random order within blocks of this many, which keeps their neighbours in the cache.
const BLOCK: usize = 256;

pub(super) struct Clusters {
    pub of_item: Vec<u32>,
    pub count: usize,
}

/// What one item shares with the clusters around it. A cluster goes by the name of one of its items.
pub(super) struct Ties {
    leader: Vec<u32>,
    shared: Vec<f32>,
    met: Vec<u32>,
    count: usize,
}

impl Ties {
    /// `strength` must be positive.
    #[inline(always)]
    pub(super) fn add(&mut self, other: u32, strength: f32) {
        let cluster = self.leader[other as usize];
        self.met[self.count] = cluster;
        self.count += usize::from(self.shared[cluster as usize] == 0.0);
        self.shared[cluster as usize] += strength;
    }
}

impl Clusters {
    /// `tie` adds all ties of an item. None if the items are few enough already, or will not cluster.
    pub(super) fn new(mut mass: Vec<f32>, tie: impl Fn(usize, &mut Ties), random: &mut Random) -> Option<Clusters> {
        let items = mass.len();
        if items <= COARSEST {
            return None;
        }
        let heaviest = (HEAVIEST * mass.iter().map(|&mass| f64::from(mass)).sum::<f64>() / COARSEST as f64) as f32;
        let mut visits: Vec<u32> = (0..items as u32).collect();
        let mut ties = Ties { leader: visits.clone(), shared: vec![0.0; items], met: vec![0; items + 1], count: 0 };
        let mut is_leader = vec![false; items];
        visits.chunks_mut(BLOCK).for_each(|block| random.shuffle(block));
        for item in visits.into_iter().map(|item| item as usize) {
            if is_leader[item] {
                continue;
            }
            ties.count = 0;
            tie(item, &mut ties);
            ties.shared[item] = 0.0;
            // Positive numbers compare as their bits do, so this maximum has no branch.
            let rate = |&cluster: &u32| {
                let (shared, other) = (std::mem::take(&mut ties.shared[cluster as usize]), mass[cluster as usize]);
                let rating = if mass[item] + other <= heaviest { shared / other } else { 0.0 };
                u64::from(rating.to_bits()) << 32 | u64::from(cluster)
            };
            let best = ties.met[..ties.count].iter().map(rate).max().unwrap_or(0);
            if best >> 32 > 0 {
                let cluster = best as u32 as usize;
                (ties.leader[item], is_leader[cluster]) = (cluster as u32, true);
                mass[cluster] += mass[item];
            }
        }
        let (mut of_item, mut names, mut count) = (ties.leader, vec![NONE; items], 0);
        for cluster in &mut of_item {
            if names[*cluster as usize] == NONE {
                names[*cluster as usize] = count as u32;
                count += 1;
            }
            *cluster = names[*cluster as usize];
        }
        (count as f64 <= MOST_KEPT * items as f64).then_some(Clusters { of_item, count })
    }

    /// Gives each item the value of its cluster.
    pub(super) fn spread<T: Copy>(&self, by_cluster: &[T]) -> Vec<T> {
        self.of_item.iter().map(|&cluster| by_cluster[cluster as usize]).collect()
    }

    /// Gives each cluster the sum over its items.
    pub(super) fn sum(&self, by_item: &[u32]) -> Vec<u32> {
        let mut sums = vec![0; self.count];
        self.of_item.iter().zip(by_item).for_each(|(&cluster, value)| sums[cluster as usize] += value);
        sums
    }
}
