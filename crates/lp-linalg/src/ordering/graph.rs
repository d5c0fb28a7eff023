use crate::cliques::Cliques;
use crate::lists::{Lists, NONE};
use crate::{Error, Stop};

/// `stop` is polled after this many list entries, a few milliseconds' worth.
const ENTRIES_BETWEEN_POLLS: usize = 2_000_000;
/// The graph is built before any memory limit is consulted, so it may have no more entries than this, or than this
/// many times the cliques have.
const MOST_EDGES: usize = 1 << 26;
const MOST_GROWTH: usize = 16;

/// Each node's neighbours, symmetric and without loops.
pub(super) fn adjacency(cliques: &Cliques, stop: Stop) -> Result<Lists, Error> {
    let limit = MOST_EDGES.max(MOST_GROWTH * cliques.members.items.len()).min(i32::MAX as usize);
    let memberships = cliques.members.transposed(cliques.nodes);
    let mut graph = Lists::with_capacity(cliques.nodes, cliques.members.items.len());
    let (mut seen_by, mut met, mut unpolled) = (vec![NONE; cliques.nodes], vec![0; cliques.nodes], 0);
    for (node, own) in (0..).zip(memberships.iter()) {
        seen_by[node as usize] = node;
        let mut count = 0;
        for members in own.iter().map(|&clique| cliques.members.get(clique as usize)) {
            for &neighbour in members {
                met[count] = neighbour;
                count += usize::from(std::mem::replace(&mut seen_by[neighbour as usize], node) != node);
            }
            unpolled += members.len();
        }
        if graph.items.len() + count > limit {
            return Err(Error::TooLarge);
        }
        graph.push(met[..count].iter().copied());
        if unpolled > ENTRIES_BETWEEN_POLLS {
            unpolled = 0;
            Error::poll(stop)?;
        }
    }
    Ok(graph)
}
