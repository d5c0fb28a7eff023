//! Minimum degree elimination in the quotient graph, after Amestoy, Davis and Duff, "An approximate minimum degree
//! ordering algorithm" (1996).
//!
//! An eliminated pivot p stays as an *element*, which stands for the clique Lₚ of its neighbours. A node i in Lₚ, with
//! adjacent nodes Aᵢ and adjacent elements e, gets the degree bound `|Aᵢ \ Lₚ| + |Lₚ \ i| + Σₑ |Lₑ \ Lₚ|`. Each size
//! counts a supervariable by its weight, the number of its nodes.

use std::hint::select_unpredictable;

use lp_threads::{filled, tabulate};

use super::bit_matrix;
use super::budget::{Budget, Halt};
use super::pivots::Pivots;
use crate::cliques::Cliques;
use crate::ordering::graph;
use crate::ordering::parameters::{CYCLES_PER_VISIT, DENSE_NODE_RATIO, MAX_BIT_MATRIX_WORDS, PACE_WINDOW_VISITS};

#[derive(Clone, Copy)]
struct Node {
    /// Where the node's list starts in `lists`. The list holds `nodes` adjacent nodes and then `elements` adjacent
    /// elements, and never grows.
    start: u32,
    nodes: u32,
    elements: u32,
    /// An upper bound on the total weight of the node's neighbours.
    degree: u32,
    hash: u32,
}

#[derive(Clone, Copy, Default)]
struct Element {
    /// `|Lₑ|`, or 0 once the element is absorbed.
    weight: u32,
    /// `|Lₑ \ Lₚ|` for the pivot `p = seen_at − 1`.
    outside: u32,
    seen_at: u32,
}

struct QuotientGraph {
    lists: Vec<u32>,
    nodes: Vec<Node>,
    elements: Vec<Element>,
    /// The cliques Lₑ of all elements, each at its entry of `member_ranges`.
    members: Vec<u32>,
    member_ranges: Vec<(usize, usize)>,
    /// Each node's weight, or 0 while the node is in Lₚ.
    outside_weights: Vec<u32>,
    /// For each node or element, the number of the latest list comparison that marked it.
    compared: Vec<usize>,
    comparisons: usize,
}

/// Eliminates until only dense nodes are left or a bit matrix pays. Returns the number of list entries visited.
pub(super) fn eliminate(cliques: &Cliques, pivots: &mut Pivots, budget: &mut Budget) -> Result<f64, Halt> {
    let (n, free) = (cliques.nodes, pivots.free as usize);
    let adjacency = graph::adjacency(cliques, budget.stop).map_err(Halt::Failed)?;
    let dense_degree = (DENSE_NODE_RATIO * f64::from(adjacency.starts[free]) / free as f64).max((n as f64).sqrt());
    let node = |i: usize| {
        let degree = adjacency.range(i).len() as u32;
        Node { start: adjacency.starts[i], nodes: degree, elements: 0, degree, hash: 0 }
    };
    let mut graph = QuotientGraph {
        nodes: tabulate(n, node),
        lists: adjacency.items,
        elements: filled(Element::default(), n),
        members: Vec::new(),
        member_ranges: filled((0, 0), n),
        outside_weights: filled(1, n),
        compared: filled(0, n),
        comparisons: 0,
    };
    let dense_nodes = Vec::from_iter((0..n).filter(|&i| f64::from(graph.nodes[i].degree) > dense_degree));
    for dense in dense_nodes {
        (pivots.weight[dense], graph.outside_weights[dense]) = (0, 0);
        for &other in &graph.lists[graph.nodes[dense].start as usize..][..graph.nodes[dense].nodes as usize] {
            graph.nodes[other as usize].degree -= 1;
        }
    }
    for (i, node) in graph.nodes.iter().enumerate() {
        if pivots.weight[i] > 0 {
            pivots.enqueue(i as u32, node.degree, pivots.first_clique[i] - 1);
        }
    }
    let mut spent = 0.0;
    // The values of `spent` and of the number of pivots when the pace was last measured.
    let mut window = (0.0, 0);
    while let Some(pivot) = pivots.cheapest() {
        let first = pivots.order.len();
        let work = graph.eliminate(pivot, pivots);
        budget.add((pivots.order.len() - first) as u32, graph.elements[pivot as usize].weight, work)?;
        spent += work as f64;
        if spent - window.0 >= PACE_WINDOW_VISITS {
            // Pivots get costlier as the graph fills in, so the recent pace is a lower estimate for the other nodes.
            let cycles = CYCLES_PER_VISIT * (spent - window.0);
            let left = ((free - pivots.order.len()) as f64 - (64.0 * MAX_BIT_MATRIX_WORDS).sqrt()).max(0.0);
            budget.spend(cycles, cycles * left / (pivots.order.len() - window.1) as f64)?;
            window = (spent, pivots.order.len());
        }
        if bit_matrix::pays(free - pivots.order.len(), n - pivots.order.len(), spent) {
            break;
        }
    }
    Ok(spent)
}

impl QuotientGraph {
    /// Eliminates `pivot` and updates the degrees of its neighbours. Returns the number of list entries visited.
    fn eliminate(&mut self, pivot: u32, pivots: &mut Pivots) -> usize {
        pivots.eliminate(pivot);
        let first = self.members.len();
        let mut weight = self.gather_clique(pivot);
        let clique = first..self.members.len();
        let mut work = 0;
        for &node in &self.members[clique.clone()] {
            let Node { start, nodes, elements, .. } = self.nodes[node as usize];
            work += (nodes + 2 * elements) as usize;
            let node_weight = pivots.weight[node as usize];
            for &element in &self.lists[(start + nodes) as usize..][..elements as usize] {
                let element = &mut self.elements[element as usize];
                let before = select_unpredictable(element.seen_at == pivot + 1, element.outside, element.weight);
                element.outside = before.saturating_sub(node_weight);
                element.seen_at = pivot + 1;
            }
        }
        for k in clique.clone() {
            let node = self.members[k];
            if self.prune(node, pivot) == 0 && node < pivots.free {
                weight -= pivots.eliminate(node);
            } else {
                let hash = u64::from(self.nodes[node as usize].hash);
                pivots.merge_indistinguishable(node, hash, pivot, |other| self.have_equal_lists(node, other));
            }
        }
        let mut end = first;
        let remaining = (self.nodes.len() - pivots.order.len()) as u32;
        for k in clique {
            let node = self.members[k];
            let node_weight = pivots.weight[self.members[k] as usize];
            if node_weight > 0 {
                let degree = &mut self.nodes[node as usize].degree;
                *degree = (*degree + weight).min(remaining) - node_weight;
                pivots.enqueue(node, *degree, weight - node_weight);
                self.members[end] = node;
                self.outside_weights[node as usize] = node_weight;
                end += 1;
            }
        }
        self.members.truncate(end);
        self.member_ranges[pivot as usize] = (first, end);
        self.elements[pivot as usize].weight = weight;
        work
    }

    /// Appends Lₚ to `members`, absorbs the elements adjacent to the pivot, and returns `|Lₚ|`.
    fn gather_clique(&mut self, pivot: u32) -> u32 {
        self.outside_weights[pivot as usize] = 0;
        let Node { start, nodes, elements, .. } = self.nodes[pivot as usize];
        let (neighbours, elements) =
            self.lists[start as usize..][..(nodes + elements) as usize].split_at(nodes as usize);
        let mut weight = 0;
        let mut visit = |node: u32, members: &mut Vec<u32>| {
            if let node_weight @ 1.. = std::mem::take(&mut self.outside_weights[node as usize]) {
                weight += node_weight;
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

    /// Removes from a node's list the nodes and elements that Lₚ covers, and adds the pivot as an element. Returns `|Aᵢ
    /// \ Lₚ| + Σₑ |Lₑ \ Lₚ|`.
    fn prune(&mut self, node: u32, pivot: u32) -> u32 {
        let weights = &self.outside_weights[..];
        let elements = &mut self.elements[..];
        let entry = &mut self.nodes[node as usize];
        let list = &mut self.lists[entry.start as usize..][..(entry.nodes + entry.elements) as usize];
        let mut kept = 0;
        let mut outside = 0u32;
        let mut hash = 0u32;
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
            let name = list[k];
            let element = &mut elements[list[k] as usize];
            if element.weight == 0 || element.outside == 0 {
                element.weight = 0;
                continue;
            }
            list[kept] = name;
            kept += 1;
            outside = outside.saturating_add(element.outside);
            hash = hash.wrapping_add(name);
        }
        // The pivot or one of its elements was in the list, so the list has a free place.
        list[kept] = pivot;
        entry.nodes = nodes as u32;
        entry.elements = (kept + 1 - nodes) as u32;
        entry.hash = hash;
        entry.degree = entry.degree.min(outside);
        outside
    }

    fn have_equal_lists(&mut self, a: u32, b: u32) -> bool {
        let a = self.nodes[a as usize];
        let b = self.nodes[b as usize];
        if (a.hash, a.nodes, a.elements) != (b.hash, b.nodes, b.elements) {
            return false;
        }
        self.comparisons += 1;
        let list = |node: Node| &self.lists[node.start as usize..][..(node.nodes + node.elements) as usize];
        list(a).iter().for_each(|&entry| self.compared[entry as usize] = self.comparisons);
        list(b).iter().all(|&entry| self.compared[entry as usize] == self.comparisons)
    }
}
