//! A vertex separator by multilevel bisection of the cliques: the separator is the set of nodes that lie in cliques on
//! both sides. For `A·Aᵀ` the columns of A are bisected, and the graph of the product is never formed. See Çatalyürek,
//! Aykanat and Kayaaslan, "Hypergraph partitioning-based fill-reducing ordering for symmetric matrices" (2011).
//!
//! Coarsening merges cliques into larger *cells*. The weight of a separator is then exact at every level, whereas
//! merging nodes overestimates it.

mod hypergraph;
mod refine;

use super::balance::{Place, SEPARATOR};
use crate::cliques::Cliques;
use crate::ordering::parameters::HYPERGRAPH_TRIALS;
use crate::random::Random;
use crate::{Error, Stop};
use hypergraph::Hypergraph;
use refine::Cut;

/// Returns the place of each node. The pattern must be connected.
pub(super) fn separate(cliques: &Cliques, stop: Stop) -> Result<Vec<Place>, Error> {
    let memberships = cliques.members.transposed(cliques.nodes);
    let graph = Hypergraph::new(&memberships, cliques.members.len());
    let sides = bisect(&graph, &mut Random(cliques.nodes as u64), stop)?;
    let place = |cells: &[u32]| {
        let first = sides[cells[0] as usize];
        if cells.iter().all(|&cell| sides[cell as usize] == first) { first } else { SEPARATOR }
    };
    Ok(memberships.iter().map(place).collect())
}

/// Returns the side of each cell of one level: coarsens, bisects the coarser level, and refines that cut.
fn bisect(graph: &Hypergraph, random: &mut Random, stop: Stop) -> Result<Vec<Place>, Error> {
    Error::poll(stop)?;
    let Some(clusters) = graph.clusters(random) else {
        let trial = |_| Cut::grown(graph, random.below(graph.cells()) as u32).improved(stop);
        let cuts = (0..HYPERGRAPH_TRIALS).map(trial).collect::<Result<Vec<_>, _>>()?;
        return Ok(cuts.into_iter().min_by(|a, b| a.cost().total_cmp(&b.cost())).map_or(Vec::new(), |cut| cut.side));
    };
    Error::poll(stop)?;
    let coarse = bisect(&graph.contracted(&clusters), random, stop)?;
    Ok(Cut::new(graph, clusters.project(&coarse)).improved(stop)?.side)
}
