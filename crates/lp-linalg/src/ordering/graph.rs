use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use lp_threads::{Pool, map};

use crate::cliques::Cliques;
use crate::lists::{Lists, NONE};
use crate::{Error, Stop};

/// `stop` is polled after this many list entries, a few milliseconds' worth.
const ENTRIES_BETWEEN_POLLS: usize = 1_000_000;
/// The graph is built before any memory limit is consulted, so it may have no more entries than this, or than this
/// many times the cliques have.
const MOST_EDGES: usize = 1 << 26;
const MOST_GROWTH: usize = 16;

/// Each node's neighbours, symmetric and without loops.
pub(super) fn adjacency(cliques: &Cliques, stop: Stop) -> Result<Lists, Error> {
    let limit = MOST_EDGES.max(MOST_GROWTH * cliques.members.items.len()).min(i32::MAX as usize);
    let (memberships, edges) = (cliques.members.transposed(cliques.nodes), AtomicUsize::new(0));
    let part = |nodes: Range<usize>, (seen_by, met): &mut (Vec<u32>, Vec<u32>)| {
        seen_by.resize(cliques.nodes, NONE);
        met.resize(cliques.nodes, 0);
        let room = memberships.starts[nodes.end] - memberships.starts[nodes.start];
        let (mut graph, mut unpolled, mut counted) = (Lists::with_capacity(nodes.len(), room as usize), 0, 0);
        for node in nodes.start as u32..nodes.end as u32 {
            seen_by[node as usize] = node;
            let mut count = 0;
            for members in memberships.get(node as usize).iter().map(|&clique| cliques.members.get(clique as usize)) {
                for &neighbour in members {
                    met[count] = neighbour;
                    count += usize::from(std::mem::replace(&mut seen_by[neighbour as usize], node) != node);
                }
                unpolled += members.len();
            }
            graph.push(met[..count].iter().copied());
            if unpolled > ENTRIES_BETWEEN_POLLS || graph.len() == nodes.len() {
                let new = graph.items.len() - counted;
                if edges.fetch_add(new, Relaxed) + new > limit {
                    return Err(Error::TooLarge);
                }
                Error::poll(stop)?;
                (unpolled, counted) = (0, graph.items.len());
            }
        }
        Ok(graph)
    };
    let scratch = Pool::default();
    let parts = map(memberships.shares().into_iter(), |nodes| {
        Error::poll(stop)?;
        if edges.load(Relaxed) > limit { Err(Error::TooLarge) } else { scratch.with(|scratch| part(nodes, scratch)) }
    });
    Ok(Lists::concat(parts.into_iter().collect::<Result<_, _>>()?))
}
