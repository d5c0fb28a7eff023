//! A separator from the graph itself, whose nodes are merged level by level.
//!
//! It finds what a bisection of the cliques misses where a few nodes of high degree hold the graph together.

mod graph;
#[cfg(feature = "metis")]
mod metis;
mod refine;

use super::balance::Place;
use super::random::Random;
use crate::cliques::Cliques;
use crate::ordering::graph::adjacency;
use crate::{Error, Stop};
use graph::Graph;
use refine::Separator;

/// The coarsest graph is cut from this many seeds.
const TRIALS: usize = 5;

/// The pattern must be connected. None if its graph is too large to write down.
pub(super) fn separate(cliques: &Cliques, with_metis: bool, stop: Stop) -> Result<Option<Vec<Place>>, Error> {
    let graph = match adjacency(cliques, stop) {
        Err(Error::TooLarge) => return Ok(None),
        neighbours => Graph::new(neighbours?),
    };
    bisect(&graph, with_metis, &mut Random(cliques.nodes as u64), stop).map(Some)
}

/// Coarsen, cut the coarsest, and improve the separator on the way back.
#[cfg_attr(not(feature = "metis"), allow(clippy::only_used_in_recursion))]
fn bisect(graph: &Graph, with_metis: bool, random: &mut Random, stop: Stop) -> Result<Vec<Place>, Error> {
    Error::poll(stop)?;
    #[cfg(feature = "metis")]
    if with_metis && let Some(places) = metis::separate(graph, stop)? {
        return Ok(places);
    }
    let Some(clusters) = graph.clusters(random) else {
        let trial = |_| Separator::grown(graph, random.below(graph.weight.len()) as u32).improved(stop);
        let found = (0..TRIALS).map(trial).collect::<Result<Vec<_>, _>>()?;
        return Ok(found
            .into_iter()
            .min_by(|a, b| a.cost().total_cmp(&b.cost()))
            .map_or(Vec::new(), |best| best.places));
    };
    Error::poll(stop)?;
    let coarse = bisect(&graph.contracted(&clusters), with_metis, random, stop)?;
    Ok(Separator::new(graph, clusters.spread(&coarse)).improved(stop)?.places)
}
