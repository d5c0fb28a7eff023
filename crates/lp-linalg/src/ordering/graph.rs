use super::Cliques;
use crate::lists::{Lists, NONE};

/// Each node's neighbours, symmetric and without loops. None if there are more than `limit` of them in all.
pub(super) fn adjacency(cliques: &Cliques, limit: usize) -> Option<Lists> {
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
        if graph.items.len() > limit.min(i32::MAX as usize) {
            return None;
        }
        graph.close();
    }
    Some(graph)
}
