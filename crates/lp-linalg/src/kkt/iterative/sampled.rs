//! The *sampled factor*, an approximate Cholesky factor of D + Σ θⱼ·aⱼ·aⱼᵀ where each aⱼ has two entries, and so is an
//! edge of a graph (R. Kyng and S. Sachdeva, "Approximate Gaussian elimination for Laplacians: fast, sparse, and
//! simple", 2016, with the sampling of Y. Gao, R. Kyng and D. A. Spielman, "Robust and practical solution of Laplacian
//! equations by approximate elimination", 2023).
//!
//! Let the edges of node v be wₖ·(xᵥ + gₖ·xₖ)², with the weights wₖ and the *gains* gₖ, and let W = Dᵥ + Σwₖ.
//! Eliminating v adds wₖ·Dᵥ·gₖ²/W to each neighbour's Dₖ, and joins every two neighbours by the edge
//!
//! ```text
//! (wₖ·wₗ / W)·(gₖ·xₖ − gₗ·xₗ)²
//! ```
//!
//! Of that clique only a random tree is kept, weighted so that it has the same expected value. The graph therefore
//! never gains edges, however much the exact factor would fill in, and no pivot suffers cancellation.

use crate::kkt::parameters::LONG_VECTOR_SHIFT;
use crate::kkt::reduced::Reduced;
use crate::lists::{Lists, NONE, inverse};
use crate::random::Random;

/// An edge, as it is listed under its node that is eliminated first.
#[derive(Clone, Copy)]
struct Edge {
    node: u32,
    weight: f64,
    gain: f64,
}

/// The factor L·diag(W)·Lᵀ. The column of L for a pivot has the entries wₖ·gₖ/W under its unit diagonal.
#[derive(Debug)]
pub(super) struct SampledFactor {
    /// The nodes in the order of their elimination. The other fields, and the rows in `columns`, are in that order.
    order: Vec<u32>,
    reciprocals: Vec<f64>,
    /// Single precision halves the memory traffic. An error δ in an entry moves the smallest eigenvalues by only W·δ².
    columns: Lists<(u32, f32)>,
}

impl SampledFactor {
    /// `shift` is D. The vectors `apart` are all but left out, and any other that is no edge is replaced by its diagonal.
    pub(super) fn new(reduced: &Reduced, shift: &[f64], apart: &[usize]) -> SampledFactor {
        let mut random = Random(0);
        let order = elimination_order(reduced, &mut random);
        let mut graph = Graph::new(reduced, shift, apart, &order);
        let (mut reciprocals, mut columns) = (Vec::with_capacity(order.len()), Lists::default());
        for pivot in 0..order.len() {
            let mut edges = graph.take_merged_edges(pivot);
            let total = graph.diagonal[pivot] + edges.iter().map(|edge| edge.weight).sum::<f64>();
            let reciprocal = if total.is_normal() { 1.0 / total } else { 0.0 };
            reciprocals.push(reciprocal);
            columns.push(edges.iter().map(|edge| (edge.node, (edge.weight * edge.gain * reciprocal) as f32)));
            graph.join(&mut edges, graph.diagonal[pivot], reciprocal, &mut random);
        }
        SampledFactor { order, reciprocals, columns }
    }

    pub(super) fn nonzeros(&self) -> usize {
        self.columns.items.len() + self.order.len()
    }

    /// Sets `out` to the solution for `rhs`.
    pub(super) fn solve(&self, rhs: &[f64], out: &mut [f64]) {
        let mut x = Vec::from_iter(self.order.iter().map(|&node| rhs[node as usize]));
        for (k, column) in self.columns.iter().enumerate() {
            let solved = x[k];
            column.iter().for_each(|&(row, entry)| x[row as usize] -= f64::from(entry) * solved);
        }
        for k in (0..x.len()).rev() {
            let known: f64 = self.columns.get(k).iter().map(|&(row, entry)| f64::from(entry) * x[row as usize]).sum();
            x[k] = x[k] * self.reciprocals[k] - known;
            out[self.order[k] as usize] = x[k];
        }
    }
}

/// A random order, in which a node with twice the degree of another comes after it.
fn elimination_order(reduced: &Reduced, random: &mut Random) -> Vec<u32> {
    let mut degrees = vec![1u32; reduced.kept.len()];
    reduced.by_eliminated.indices().items.iter().for_each(|&node| degrees[node as usize] += 1);
    let mut order = Vec::from_iter(0..degrees.len() as u32);
    random.shuffle(&mut order);
    order.sort_by_key(|&node| degrees[node as usize].ilog2());
    order
}

/// The graph that is left to eliminate, with its nodes numbered in the order of their elimination.
struct Graph {
    diagonal: Vec<f64>,
    /// The edges from each node to later ones.
    edges: Vec<Vec<Edge>>,
    /// The place of each node among the neighbours of the pivot, if it is one of them.
    places: Vec<u32>,
}

impl Graph {
    fn new(reduced: &Reduced, shift: &[f64], apart: &[usize], order: &[u32]) -> Graph {
        let position = inverse(order);
        let mut graph = Graph {
            diagonal: order.iter().map(|&node| shift[node as usize]).collect(),
            edges: vec![Vec::new(); order.len()],
            places: vec![NONE; order.len()],
        };
        for (vector, &weight) in reduced.weights.iter().enumerate() {
            match reduced.by_eliminated.slices(vector) {
                (&[a, b], &[s, t]) => graph.add(weight, (position[a as usize], s), (position[b as usize], t)),
                (nodes, entries) => {
                    let is_apart = nodes.len() > 2 && apart.contains(&vector);
                    let weight = if is_apart { LONG_VECTOR_SHIFT * weight } else { weight };
                    for (&node, entry) in nodes.iter().zip(entries) {
                        graph.diagonal[position[node as usize] as usize] += weight * entry * entry;
                    }
                }
            }
        }
        graph
    }

    /// Adds the edge `weight`·(s·x_a + t·x_b)², where `one` is (a, s) and `other` is (b, t).
    fn add(&mut self, weight: f64, one: (u32, f64), other: (u32, f64)) {
        let ((first, own), (node, entry)) = if one.0 < other.0 { (one, other) } else { (other, one) };
        let edge = Edge { node, weight: weight * own * own, gain: entry / own };
        if edge.weight.is_normal() {
            self.edges[first as usize].push(edge);
        }
    }

    /// Removes the edges of `pivot`, and returns them with those to the same node merged.
    fn take_merged_edges(&mut self, pivot: usize) -> Vec<Edge> {
        let mut edges = std::mem::take(&mut self.edges[pivot]);
        let mut count = 0;
        for k in 0..edges.len() {
            let edge = edges[k];
            let place = &mut self.places[edge.node as usize];
            if *place == NONE {
                (*place, edges[count]) = (count as u32, edge);
                count += 1;
                continue;
            }
            // Two edges with different gains are one edge with the mean gain, and a term on the neighbour's diagonal.
            let merged = &mut edges[*place as usize];
            let (fraction, difference) = (edge.weight / (merged.weight + edge.weight), edge.gain - merged.gain);
            self.diagonal[edge.node as usize] += merged.weight * fraction * difference * difference;
            merged.gain += fraction * difference;
            merged.weight += edge.weight;
        }
        edges.truncate(count);
        edges.iter().for_each(|edge| self.places[edge.node as usize] = NONE);
        edges
    }

    /// Passes the pivot's `diagonal` on along its `edges`, and joins each neighbour to one with a heavier edge, which
    /// is drawn in proportion to that weight. `reciprocal` is 1/W.
    fn join(&mut self, edges: &mut [Edge], diagonal: f64, reciprocal: f64, random: &mut Random) {
        edges.sort_unstable_by_key(|edge| !edge.weight.to_bits());
        let mut heavier = 0.0;
        for k in 0..edges.len() {
            let Edge { node, weight, gain } = edges[k];
            self.diagonal[node as usize] += weight * (diagonal * reciprocal) * gain * gain;
            if k > 0 {
                // The weights of the heavier edges have been replaced by their partial sums.
                let drawn = heavier * random.fraction();
                let other = edges[edges[..k - 1].partition_point(|other| other.weight < drawn)];
                self.add(weight * (heavier * reciprocal), (node, gain), (other.node, -other.gain));
            }
            heavier += weight;
            edges[k].weight = heavier;
        }
    }
}
