//! Which cells to fuse: each joins the cluster with which it shares the most, for that cluster's size.

use super::hypergraph::Hypergraph;
use super::separator::Random;
use crate::lists::NONE;

/// Cells are visited in a random order within blocks of this many, which keeps their neighbours in the cache.
const BLOCK: usize = 256;

/// The cluster of each cell, and the number of clusters. None grows beyond the share `largest` of the whole.
pub(super) fn clusters(graph: &Hypergraph, largest: f32, random: &mut Random) -> (Vec<u32>, usize) {
    let window = super::par("WINDOW", 8.0) as usize;
    let pw = random.1;
    let cells = graph.cells();
    // A node's weight is spread over its cells.
    let mut mass: Vec<f32> = graph.inner.iter().map(|&weight| weight as f32).collect();
    for (own, &weight) in graph.cells_of.iter().zip(&graph.weight) {
        let share = weight as f32 / own.len() as f32;
        own.iter().for_each(|&cell| mass[cell as usize] += share);
    }
    let total = mass.iter().map(|&mass| f64::from(mass)).sum::<f64>() as f32;
    let heaviest = largest * total;
    // A cluster goes by the name of one of its cells.
    let mut leader: Vec<u32> = (0..cells as u32).collect();
    let (mut is_taken, mut shared, mut met) = (vec![false; cells], vec![0f32; cells], Vec::new());
    let mut visits = leader.clone();
    visits.chunks_mut(BLOCK).for_each(|block| random.shuffle(block));
    for cell in visits.into_iter().map(|cell| cell as usize) {
        if is_taken[cell] {
            continue;
        }
        let own = graph.nodes_of.get(cell);
        let mut count = 0;
        if met.len() <= own.len() * window {
            met.resize(own.len() * window + 1, 0);
        }
        for &node in own {
            let mut others = graph.cells_of.get(node as usize);
            let mut share = graph.weight[node as usize] as f32 / (others.len() - 1) as f32; if pw == 5 { share /= others.len() as f32 } if pw == 6 { share = graph.weight[node as usize] as f32 }
            if others.len() > window {
                let at = others.partition_point(|&other| (other as usize) < cell);
                others = &others[at.saturating_sub(window / 2).min(others.len() - window)..][..window];
            }
            for &other in others {
                let cluster = leader[other as usize];
                met[count] = cluster;
                count += usize::from(shared[cluster as usize] == 0.0);
                shared[cluster as usize] += share;
            }
        }
        let (mut best, mut best_rating) = (cell, 0.0);
        for cluster in met[..count].iter().map(|&cluster| cluster as usize) {
            let joint = mass[cell] + mass[cluster];
            let rating = std::mem::take(&mut shared[cluster]) / match pw { 1 => mass[cluster], 2 => joint, 3 => mass[cluster].sqrt(), 4 => 1.0, _ => mass[cluster] };
            if rating > best_rating && cluster != cell && joint <= heaviest {
                (best, best_rating) = (cluster, rating);
            }
        }
        if best != cell {
            (leader[cell], is_taken[best]) = (best as u32, true);
            mass[best] += mass[cell];
        }
    }
    let (mut names, mut count) = (vec![NONE; cells], 0);
    for cluster in &mut leader {
        if names[*cluster as usize] == NONE {
            names[*cluster as usize] = count;
            count += 1;
        }
        *cluster = names[*cluster as usize];
    }
    (leader, count as usize)
}
