//! The bisection of a disconnected graph, which needs no separator.

use std::cmp::Reverse;

use super::balance::Place;
use crate::cliques::Cliques;
use crate::lists::{find_root, join_all};

/// Assigns the connected components, largest first, to whichever side is smaller. Returns `None` if the graph is
/// connected.
pub(super) fn split(cliques: &Cliques) -> Option<Vec<Place>> {
    let nodes = 0..cliques.nodes as u32;
    let mut joined: Vec<u32> = nodes.clone().collect();
    cliques.members.iter().for_each(|members| join_all(&mut joined, members.iter().copied()));
    let mut sizes = vec![0; cliques.nodes];
    nodes.clone().for_each(|node| sizes[find_root(&mut joined, node)] += 1);
    let mut roots: Vec<usize> = (0..cliques.nodes).filter(|&root| sizes[root] > 0).collect();
    roots.sort_by_key(|&root| Reverse(sizes[root]));
    let mut totals = [0, 0];
    let mut places = vec![0; cliques.nodes];
    for root in roots {
        places[root] = Place::from(totals[1] < totals[0]);
        totals[places[root] as usize] += sizes[root];
    }
    (totals[1] > 0).then(|| nodes.map(|node| places[find_root(&mut joined, node)]).collect())
}
