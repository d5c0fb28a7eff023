//! Minimum degree for a bordered block-diagonal matrix. The border stays last, so the blocks do not affect each other.
//! Each is ordered by itself, in the cache and beside the others.

use super::parameters::FEWEST_PART_NODES;
use super::{OrderingLimits, minimum_degree};
use crate::cliques::Cliques;
use crate::lists::{Lists, NONE, find_root, join_all};
use crate::{Error, Stop};

/// Orders the nodes `0..free`, and leaves the others last. The `limits` are those of
/// [`by_minimum_degree_within`](super::by_minimum_degree_within).
pub(super) fn order(
    cliques: &Cliques,
    free: usize,
    limits: &mut OrderingLimits,
    stop: Stop,
) -> Result<Option<Vec<u32>>, Error> {
    let (count, part_of) = parts(cliques, free);
    let nodes = Lists::group(count, part_of.iter().copied().zip(0..));
    let mut places = vec![0; free];
    nodes.iter().for_each(|own| (0..).zip(own).for_each(|(place, &node)| places[node as usize] = place));
    let part_of_clique = |members: &[u32]| members.iter().find_map(|&node| part_of.get(node as usize).copied());
    let by_part = cliques.members.iter().zip(0..).filter_map(|(members, k)| Some((part_of_clique(members)?, k)));
    let by_part = Lists::group(count, by_part);

    let all = *limits;
    let results = lp_threads::map(0..count, |part| {
        // The part's own nodes come first, and the whole border follows.
        let own = nodes.get(part);
        let place = |node: u32| places.get(node as usize).copied().unwrap_or_else(|| node - (free - own.len()) as u32);
        let mut members = Lists::default();
        by_part
            .get(part)
            .iter()
            .for_each(|&k| members.push(cliques.members.get(k as usize).iter().copied().map(place)));
        let local = Cliques { nodes: own.len() + cliques.nodes - free, members };
        let mut left = OrderingLimits { ordering_cycles: all.ordering_cycles * own.len() as f64 / free as f64, ..all };
        minimum_degree::order_within(&local, own.len(), &mut left, stop).map(|found| (found, left.ordering_cycles))
    });
    let results: Vec<_> = results.into_iter().collect::<Result<_, _>>()?;
    limits.ordering_cycles = results.iter().map(|result| result.1).sum();
    let mut order = Vec::with_capacity(cliques.nodes);
    for ((ordered, _), own) in results.into_iter().zip(nodes.iter()) {
        let Some(ordered) = ordered else { return Ok(None) };
        order.extend(ordered.order.into_iter().map(|place| own[place as usize]));
    }
    order.extend(free as u32..cliques.nodes as u32);
    Ok(Some(order))
}

/// Groups the connected components of the nodes `0..free` into parts. Returns their number, and the part of each node.
fn parts(cliques: &Cliques, free: usize) -> (usize, Vec<u32>) {
    let mut parents = Vec::from_iter(0..free as u32);
    for members in cliques.members.iter() {
        join_all(&mut parents, members.iter().copied().filter(|&node| (node as usize) < free));
    }
    let mut sizes = vec![0; free];
    (0..free as u32).for_each(|node| sizes[find_root(&mut parents, node)] += 1);
    let (mut part_of, mut count, mut filled) = (vec![NONE; free], 0, FEWEST_PART_NODES);
    for node in 0..free {
        // A component's root is its first node.
        let root = find_root(&mut parents, node as u32);
        if root == node {
            (count, filled) = if filled >= FEWEST_PART_NODES { (count + 1, 0) } else { (count, filled) };
            filled += sizes[root];
            part_of[root] = count - 1;
        }
        part_of[node] = part_of[root];
    }
    (count as usize, part_of)
}
