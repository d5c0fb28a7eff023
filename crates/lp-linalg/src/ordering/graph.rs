use super::Cliques;
use crate::lists::{Lists, NONE};
use crate::{Error, Stop};

/// `stop` is polled after this many nodes.
const NODES_BETWEEN_POLLS: usize = 256;
/// The graph is built before any memory limit is consulted, so it may have no more entries than this, or than this
/// many times the cliques have.
const MOST_EDGES: usize = 1 << 26;
const MOST_GROWTH: usize = 16;

/// Each node's neighbours, symmetric and without loops. Too large if there are more than `limit` in all.
pub(super) fn adjacency(cliques: &Cliques, limit: usize, stop: Stop) -> Result<Lists, Error> {
    let limit = limit.min(MOST_EDGES.max(MOST_GROWTH * cliques.members.items.len())).min(i32::MAX as usize);
    let memberships = cliques.members.transposed(cliques.nodes);
    let mut graph = Lists::with_capacity(cliques.nodes, cliques.members.items.len());
    let mut seen_by = vec![NONE; cliques.nodes];
    for (node, own) in memberships.iter().enumerate() {
        seen_by[node] = node as u32;
        for &clique in own {
            for &neighbour in cliques.members.get(clique as usize) {
                if std::mem::replace(&mut seen_by[neighbour as usize], node as u32) != node as u32 {
                    graph.items.push(neighbour);
                }
            }
        }
        if graph.items.len() > limit {
            return Err(Error::TooLarge);
        }
        if node % NODES_BETWEEN_POLLS == 0 && stop() {
            return Err(Error::Stopped);
        }
        graph.close();
    }
    Ok(graph)
}
