//! Elimination in the quotient graph, where an eliminated node stays as an *element*: the clique of its neighbours.

use std::hint::select_unpredictable;

use lp_threads::{filled, tabulate};

use super::pivots::{Pivots, Tally};
use super::{Halt, bit_matrix_pays};
use crate::cliques::Cliques;
use crate::ordering::graph;

/// A hub has this many times more neighbours than the mean, and more than the root of the node count. Its long list
/// would be scanned again and again, so it waits for the remainder.
const HUB_RATIO: f64 = 5.0;

#[derive(Clone, Copy)]
struct Node {
    /// Its list holds neighbouring nodes, then elements. It never grows.
    start: u32,
    nodes: u32,
    elements: u32,
    /// A bound on the weight of its neighbours.
    degree: u32,
    hash: u32,
}

#[derive(Clone, Copy, Default)]
struct Element {
    /// The weight of its members; 0 once it is absorbed.
    weight: u32,
    /// The weight of those outside the clique of the pivot `seen_at − 1`.
    outside: u32,
    seen_at: u32,
}

struct Graph {
    lists: Vec<u32>,
    nodes: Vec<Node>,
    elements: Vec<Element>,
    members: Vec<u32>,
    member_ranges: Vec<(usize, usize)>,
    /// Each node's weight, or 0 while it is in the pivot's clique.
    outside_weights: Vec<u32>,
    /// The latest comparison of two lists that each entry was marked for.
    compared: Vec<usize>,
    comparisons: usize,
}

/// Eliminates until only hubs are left or a bit matrix pays. Gives the work done.
pub(super) fn eliminate(cliques: &Cliques, pivots: &mut Pivots, tally: &mut Tally) -> Result<f64, Halt> {
    let (n, free) = (cliques.nodes, pivots.free as usize);
    let adjacency = graph::adjacency(cliques, tally.stop).map_err(Halt::Failed)?;
    let hub_degree = (HUB_RATIO * f64::from(adjacency.starts[free]) / free as f64).max((n as f64).sqrt());
    let node = |i: usize| {
        let degree = adjacency.range(i).len() as u32;
        Node { start: adjacency.starts[i], nodes: degree, elements: 0, degree, hash: 0 }
    };
    let mut graph = Graph {
        nodes: tabulate(n, node),
        lists: adjacency.items,
        elements: filled(Element::default(), n),
        members: Vec::new(),
        member_ranges: filled((0, 0), n),
        outside_weights: filled(1, n),
        compared: filled(0, n),
        comparisons: 0,
    };
    let hubs = Vec::from_iter((0..n).filter(|&i| f64::from(graph.nodes[i].degree) > hub_degree));
    for hub in hubs {
        (pivots.weight[hub], graph.outside_weights[hub]) = (0, 0);
        for &other in &graph.lists[graph.nodes[hub].start as usize..][..graph.nodes[hub].nodes as usize] {
            graph.nodes[other as usize].degree -= 1;
        }
    }
    for (i, node) in graph.nodes.iter().enumerate() {
        if pivots.weight[i] > 0 {
            pivots.enqueue(i as u32, node.degree, pivots.first_clique[i] - 1);
        }
    }
    let mut spent = 0.0;
    while let Some(pivot) = pivots.cheapest() {
        let first = pivots.order.len();
        let work = graph.eliminate(pivot, pivots);
        tally.add((pivots.order.len() - first) as u32, graph.elements[pivot as usize].weight, work)?;
        spent += work as f64;
        if bit_matrix_pays(free - pivots.order.len(), n - pivots.order.len(), spent) {
            break;
        }
    }
    Ok(spent)
}

impl Graph {
    /// Gives the number of list entries visited.
    fn eliminate(&mut self, pivot: u32, pivots: &mut Pivots) -> usize {
        pivots.eliminate(pivot);
        let first = self.members.len();
        let mut weight = self.gather_clique(pivot);
        let clique = first..self.members.len();
        let mut work = 0;
        for &node in &self.members[clique.clone()] {
            let Node { start, nodes, elements, .. } = self.nodes[node as usize];
            work += (nodes + 2 * elements) as usize;
            let own = pivots.weight[node as usize];
            for &element in &self.lists[(start + nodes) as usize..][..elements as usize] {
                let element = &mut self.elements[element as usize];
                let before = select_unpredictable(element.seen_at == pivot + 1, element.outside, element.weight);
                (element.outside, element.seen_at) = (before.saturating_sub(own), pivot + 1);
            }
        }
        for k in clique.clone() {
            let node = self.members[k];
            if self.prune(node, pivot) == 0 && node < pivots.free {
                weight -= pivots.eliminate(node);
            } else {
                let hash = u64::from(self.nodes[node as usize].hash);
                pivots.merge_twin(node, hash, pivot, |other| self.have_equal_lists(node, other));
            }
        }
        let (mut end, remaining) = (first, (self.nodes.len() - pivots.order.len()) as u32);
        for k in clique {
            let (node, own) = (self.members[k], pivots.weight[self.members[k] as usize]);
            if own > 0 {
                let degree = &mut self.nodes[node as usize].degree;
                *degree = (*degree + weight).min(remaining) - own;
                pivots.enqueue(node, *degree, weight - own);
                (self.members[end], self.outside_weights[node as usize]) = (node, own);
                end += 1;
            }
        }
        self.members.truncate(end);
        self.member_ranges[pivot as usize] = (first, end);
        self.elements[pivot as usize].weight = weight;
        work
    }

    /// Appends the pivot's neighbours to `members`, absorbs its elements, and gives the neighbours' weight.
    fn gather_clique(&mut self, pivot: u32) -> u32 {
        self.outside_weights[pivot as usize] = 0;
        let Node { start, nodes, elements, .. } = self.nodes[pivot as usize];
        let (neighbours, elements) =
            self.lists[start as usize..][..(nodes + elements) as usize].split_at(nodes as usize);
        let mut weight = 0;
        let mut visit = |node: u32, members: &mut Vec<u32>| {
            if let own @ 1.. = std::mem::take(&mut self.outside_weights[node as usize]) {
                weight += own;
                members.push(node);
            }
        };
        for &element in elements {
            if std::mem::take(&mut self.elements[element as usize].weight) > 0 {
                let (from, to) = self.member_ranges[element as usize];
                (from..to).for_each(|k| visit(self.members[k], &mut self.members));
            }
        }
        neighbours.iter().for_each(|&node| visit(node, &mut self.members));
        weight
    }

    /// Drops what the pivot's clique covers from a node's list and adds the pivot. Gives a bound on the weight of
    /// the node's neighbours outside the clique.
    fn prune(&mut self, node: u32, pivot: u32) -> u32 {
        let (weights, elements) = (&self.outside_weights[..], &mut self.elements[..]);
        let entry = &mut self.nodes[node as usize];
        let list = &mut self.lists[entry.start as usize..][..(entry.nodes + entry.elements) as usize];
        let (mut kept, mut outside, mut hash) = (0, 0u32, 0u32);
        for k in 0..entry.nodes as usize {
            let other = list[k];
            let weight = weights[other as usize];
            list[kept] = other;
            kept += usize::from(weight > 0);
            outside += weight;
            hash = hash.wrapping_add(if weight > 0 { other } else { 0 });
        }
        let nodes = kept;
        for k in entry.nodes as usize..list.len() {
            let (name, element) = (list[k], &mut elements[list[k] as usize]);
            if element.weight == 0 || element.outside == 0 {
                element.weight = 0;
                continue;
            }
            list[kept] = name;
            kept += 1;
            outside = outside.saturating_add(element.outside);
            hash = hash.wrapping_add(name);
        }
        // The pivot or one of its elements was in the list, so there is room.
        list[kept] = pivot;
        (entry.nodes, entry.elements, entry.hash) = (nodes as u32, (kept + 1 - nodes) as u32, hash);
        entry.degree = entry.degree.min(outside);
        outside
    }

    fn have_equal_lists(&mut self, a: u32, b: u32) -> bool {
        let (a, b) = (self.nodes[a as usize], self.nodes[b as usize]);
        if (a.hash, a.nodes, a.elements) != (b.hash, b.nodes, b.elements) {
            return false;
        }
        self.comparisons += 1;
        let list = |node: Node| &self.lists[node.start as usize..][..(node.nodes + node.elements) as usize];
        list(a).iter().for_each(|&entry| self.compared[entry as usize] = self.comparisons);
        list(b).iter().all(|&entry| self.compared[entry as usize] == self.comparisons)
    }
}
