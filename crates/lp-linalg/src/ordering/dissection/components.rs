use std::cmp::Reverse;

use super::balance::Place;
use crate::cliques::Cliques;
use crate::lists::find_root;

/// Shares the connected components out evenly between two sides. None if there is only one.
pub(super) fn share_out(cliques: &Cliques) -> Option<Vec<Place>> {
    let nodes = 0..cliques.nodes as u32;
    let mut joined: Vec<u32> = nodes.clone().collect();
    for members in cliques.members.iter() {
        let mut root = find_root(&mut joined, members[0]);
        for &node in &members[1..] {
            let other = find_root(&mut joined, node);
            joined[root.max(other)] = root.min(other) as u32;
            root = root.min(other);
        }
    }
    let mut sizes = vec![0; cliques.nodes];
    nodes.clone().for_each(|node| sizes[find_root(&mut joined, node)] += 1);
    let mut roots: Vec<usize> = (0..cliques.nodes).filter(|&root| sizes[root] > 0).collect();
    roots.sort_by_key(|&root| Reverse(sizes[root]));
    let (mut totals, mut places) = ([0, 0], vec![0; cliques.nodes]);
    for root in roots {
        places[root] = Place::from(totals[1] < totals[0]);
        totals[places[root] as usize] += sizes[root];
    }
    (totals[1] > 0).then(|| nodes.map(|node| places[find_root(&mut joined, node)]).collect())
}
