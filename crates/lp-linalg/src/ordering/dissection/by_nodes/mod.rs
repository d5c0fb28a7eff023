//! A vertex separator by multilevel bisection of the adjacency graph: coarsen the graph, bisect the coarsest level, and
//! refine the separator at each finer level. The scheme is that of Karypis and Kumar, "A fast and high quality
//! multilevel scheme for partitioning irregular graphs" (1998).
//!
//! Where a few nodes of high degree hold the graph together, this method finds separators that the hypergraph method
//! misses.

mod graph;
#[cfg(feature = "metis")]
mod metis;
mod refine;

use super::balance::Place;
use crate::cliques::Cliques;
use crate::ordering::parameters::GRAPH_TRIALS;
use crate::random::Random;
use crate::{Error, Stop};
use graph::WeightedGraph;
use refine::Separator;

/// Returns the place of each node, or `None` if the graph is too large to store. The pattern must be connected.
pub(super) fn separate(cliques: &Cliques, with_metis: bool, stop: Stop) -> Result<Option<Vec<Place>>, Error> {
    let graph = match WeightedGraph::new(cliques, stop) {
        Err(Error::TooLarge) => return Ok(None),
        graph => graph?,
    };
    bisect(&graph, with_metis, &mut Random(cliques.nodes as u64), stop).map(Some)
}

/// Returns the place of each node of one level, by recursion on the next coarser level.
#[cfg_attr(not(feature = "metis"), allow(clippy::only_used_in_recursion))]
fn bisect(graph: &WeightedGraph, with_metis: bool, random: &mut Random, stop: Stop) -> Result<Vec<Place>, Error> {
    Error::poll(stop)?;
    #[cfg(feature = "metis")]
    if with_metis && let Some(places) = metis::separate(graph, stop)? {
        return Ok(places);
    }
    let Some(clusters) = graph.clusters(random) else {
        let trial = |_| Separator::grown(graph, random.below(graph.weights().len()) as u32).improved(stop);
        let found = (0..GRAPH_TRIALS).map(trial).collect::<Result<Vec<_>, _>>()?;
        return Ok(found
            .into_iter()
            .min_by(|a, b| a.cost().total_cmp(&b.cost()))
            .map_or(Vec::new(), |best| best.places));
    };
    Error::poll(stop)?;
    let coarse = bisect(&graph.contracted(&clusters), with_metis, random, stop)?;
    Ok(Separator::new(graph, clusters.project(&coarse)).improved(stop)?.places)
}
