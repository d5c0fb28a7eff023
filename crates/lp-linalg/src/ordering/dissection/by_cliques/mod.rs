//! A separator from a bisection of the cliques: the nodes that have cliques on both sides.
//!
//! Fusing cliques into larger *cells* keeps the weight of every such separator exact, which merging nodes does not.
//! Nor is the graph of `A·Aᵀ` ever written down (Çatalyürek, Aykanat and Kayaaslan).

mod hypergraph;
mod refine;

use super::balance::{Place, SEPARATOR};
use super::random::Random;
use crate::cliques::Cliques;
use crate::{Error, Stop};
use hypergraph::Hypergraph;
use refine::Cut;

/// The coarsest hypergraph is cut from this many seeds.
const TRIALS: usize = 3;

/// The pattern must be connected.
pub(super) fn separate(cliques: &Cliques, stop: Stop) -> Result<Vec<Place>, Error> {
    let memberships = cliques.members.transposed(cliques.nodes);
    let graph = Hypergraph::new(&memberships, cliques.members.len());
    let sides = bisect(&graph, &mut Random(cliques.nodes as u64), stop)?;
    let place = |own: &[u32]| {
        let first = sides[own[0] as usize];
        if own.iter().all(|&cell| sides[cell as usize] == first) { first } else { SEPARATOR }
    };
    Ok(memberships.iter().map(place).collect())
}

/// The side of each cell: coarsen, cut the coarsest, and improve the cut on the way back.
fn bisect(graph: &Hypergraph, random: &mut Random, stop: Stop) -> Result<Vec<Place>, Error> {
    Error::poll(stop)?;
    let Some(clusters) = graph.clusters(random) else {
        let trial = |_| Cut::grown(graph, random.below(graph.cells()) as u32).improved(stop);
        let cuts = (0..TRIALS).map(trial).collect::<Result<Vec<_>, _>>()?;
        return Ok(cuts.into_iter().min_by(|a, b| a.cost().total_cmp(&b.cost())).map_or(Vec::new(), |cut| cut.side));
    };
    Error::poll(stop)?;
    let coarse = bisect(&graph.contracted(&clusters), random, stop)?;
    Ok(Cut::new(graph, clusters.spread(&coarse)).improved(stop)?.side)
}
