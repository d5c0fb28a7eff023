//! Minimum degree elimination in the elimination graph itself, stored with one bit for each pair of nodes.
//!
//! Eliminating a pivot p sets `row(i) ← row(i) ∪ row(p)` for each neighbour i, so all degrees are exact.

use std::ops::Range;

use lp_threads::{map, pieces, shares};

use super::budget::{Budget, Halt};
use super::pivots::Pivots;
use crate::cliques::Cliques;
use crate::lists::NONE;
use crate::ordering::SCRAMBLE;
use crate::ordering::parameters::{
    BAND_WORDS, CACHED_WORDS, CYCLES_PER_WORD, ENTRIES_PER_WORD, MAX_BIT_MATRIX_WORDS, PREFETCH_NEIGHBOURS,
    SMALL_BIT_MATRIX_WORDS,
};
use crate::simd::{prefetch, vectorized};

/// Hashing and requeueing a neighbour takes as long as joining this many words.
const WORDS_PER_NEIGHBOUR: usize = 10;

/// Whether a bit matrix of this shape is cheap beside `work`, counted in list entries visited.
pub(super) fn pays(rows: usize, columns: usize, work: f64) -> bool {
    let words = rows as f64 * columns as f64 / 64.0;
    words <= MAX_BIT_MATRIX_WORDS.min(SMALL_BIT_MATRIX_WORDS + work / ENTRIES_PER_WORD)
}

/// Row i has the bits of node i and of its neighbours. Halo nodes have no row. The bits of eliminated nodes stay set,
/// and are masked by `alive` on reading.
struct BitMatrix {
    words: usize,
    rows: Vec<u64>,
    alive: Vec<u64>,
    /// The number of uneliminated nodes in each row.
    sizes: Vec<u32>,
    /// The sum of [`hash`] over the uneliminated nodes in each row.
    hashes: Vec<u64>,
    /// The pivot whose clique each node joined last.
    last_pivot: Vec<u32>,
}

/// The row of the current pivot, as its nonzero words, and its differences from the rows of earlier pivots. Most
/// neighbours of a pivot lie in a few earlier cliques, and so lack only a few of its bits.
struct PivotClique {
    pivot: u32,
    /// Pairs of a word's index and its bits: first `length` pairs for the whole clique, and then the differences.
    words: Vec<(usize, u64)>,
    length: usize,
    /// For each earlier pivot: the pivot for which a difference was last formed, and where that lies in `words`.
    differences: Vec<(u32, Range<usize>)>,
}

impl PivotClique {
    /// Returns the part of the clique that was not in the latest clique that `node` joined.
    #[inline(always)]
    fn new_to(&mut self, node: u32, graph: &BitMatrix) -> &[(usize, u64)] {
        let earlier = graph.last_pivot[node as usize];
        let Some((formed_for, range)) = self.differences.get_mut(earlier as usize) else {
            return &self.words[..self.length];
        };
        if *formed_for != self.pivot {
            let row = graph.row(earlier);
            let start = self.words.len();
            self.words.resize(start + self.length, (0, 0));
            let mut end = start;
            for k in 0..self.length {
                let (word, bits) = self.words[k];
                self.words[end] = (word, bits & !row[word]);
                end += usize::from(bits & !row[word] != 0);
            }
            self.words.truncate(end);
            (*formed_for, *range) = (self.pivot, start..end);
        }
        &self.words[range.clone()]
    }
}

/// The hash of some bits of one word. It is additive over disjoint bits, so a row's hash can be updated as bits come
/// and go.
#[inline(always)]
fn hash(word: usize, bits: u64) -> u64 {
    let key = (word as u64 + 1).wrapping_mul(SCRAMBLE);
    (bits & 0xffff_ffff).wrapping_mul(key ^ (key >> 29)).wrapping_add((bits >> 32).wrapping_mul(key ^ (key >> 17)))
}

/// Sets the `rows` of the nodes in `band`, and gives the size and hash of each.
#[inline(always)]
fn write_band(cliques: &Cliques, band: Range<usize>, rows: &mut [u64]) -> Vec<(u32, u64)> {
    let words = cliques.nodes.div_ceil(64);
    let is_inside = |node: &&u32| band.contains(&(**node as usize));
    let mut mask = vec![0u64; words];
    let mut used = Vec::new();
    for members in cliques.members.iter().filter(|members| members.iter().any(|node| is_inside(&node))) {
        for &node in members {
            let word = node as usize / 64;
            if mask[word] == 0 {
                used.push((word, 0));
            }
            mask[word] |= 1 << (node % 64);
        }
        used.iter_mut().for_each(|(word, bits)| *bits = std::mem::take(&mut mask[*word]));
        for &node in members.iter().filter(is_inside) {
            let row = &mut rows[(node as usize - band.start) * words..][..words];
            used.iter().for_each(|&(word, bits)| row[word] |= bits);
        }
        used.clear();
    }
    let mut summaries = vec![(0, 0u64); band.len()];
    for ((node, row), (size, row_hash)) in band.zip(rows.chunks_exact_mut(words)).zip(&mut summaries) {
        row[node / 64] |= 1 << (node % 64);
        for (word, &bits) in row.iter().enumerate().filter(|&(_, &bits)| bits != 0) {
            *size += bits.count_ones();
            *row_hash = row_hash.wrapping_add(hash(word, bits));
        }
    }
    summaries
}

impl BitMatrix {
    fn new(cliques: &Cliques, n: usize) -> BitMatrix {
        let words = cliques.nodes.div_ceil(64);
        let mut rows = vec![0u64; n * words];
        // Each band reads all cliques, so it must be large beside them.
        let bands = shares(n, BAND_WORDS.max(cliques.members.items.len()), |node| node * words);
        let band_rows = pieces(&mut rows, bands.iter().map(|band| band.len() * words));
        let write = |(band, rows)| {
            vectorized(
                #[inline(always)]
                || write_band(cliques, band, rows),
            )
        };
        let summaries = map(Vec::from_iter(bands.iter().cloned().zip(band_rows)).into_iter(), write);
        let (sizes, hashes) = summaries.into_iter().flatten().unzip();
        BitMatrix { words, rows, alive: vec![u64::MAX; words], sizes, hashes, last_pivot: vec![NONE; n] }
    }

    #[inline(always)]
    fn row(&self, node: u32) -> &[u64] {
        &self.rows[node as usize * self.words..][..self.words]
    }

    #[inline(always)]
    fn merge_indistinguishable(&self, node: u32, pivot: u32, pivots: &mut Pivots) {
        let row_hash = self.hashes[node as usize];
        pivots.merge_indistinguishable(node, row_hash, pivot, |other| {
            let mut words = self.row(node).iter().zip(self.row(other)).zip(&self.alive);
            self.hashes[other as usize] == row_hash && words.all(|((a, b), alive)| (a ^ b) & alive == 0)
        });
    }

    /// Makes `node` adjacent to all of `clique`, and returns the number of words visited.
    #[inline(always)]
    fn join(&mut self, node: u32, clique: &mut PivotClique) -> usize {
        let pivot = clique.pivot;
        let clique = clique.new_to(node, self);
        self.last_pivot[node as usize] = pivot;
        let row = &mut self.rows[node as usize * self.words..][..self.words];
        let (mut added, mut added_hash) = (0, 0u64);
        for &(word, bits) in clique {
            let new = bits & !row[word];
            row[word] |= bits;
            added += new.count_ones();
            added_hash = added_hash.wrapping_add(hash(word, new));
        }
        self.sizes[node as usize] += added;
        self.hashes[node as usize] = self.hashes[node as usize].wrapping_add(added_hash);
        clique.len()
    }
}

/// Orders all nodes of `pivots` outside the halo.
pub(super) fn eliminate(cliques: &Cliques, pivots: &mut Pivots, budget: &mut Budget) -> Result<(), Halt> {
    vectorized(
        #[inline(always)]
        || {
            let mut graph = BitMatrix::new(cliques, pivots.free as usize);
            let nodes = 0..pivots.free;
            nodes.clone().for_each(|node| graph.merge_indistinguishable(node, NONE - 1, pivots));
            for node in nodes {
                requeue(node, pivots.first_clique[node as usize], &graph, pivots);
            }
            let differences = vec![(NONE, 0..0); pivots.free as usize];
            let mut clique = PivotClique { pivot: NONE, words: Vec::new(), length: 0, differences };
            let mut neighbours = Vec::new();
            while let Some(pivot) = pivots.cheapest() {
                clique.words.clear();
                neighbours.clear();
                for (word, (row, alive)) in graph.row(pivot).iter().zip(&graph.alive).enumerate() {
                    let mut bits = row & alive;
                    if bits != 0 {
                        clique.words.push((word, bits));
                    }
                    while bits != 0 && word * 64 < pivots.free as usize {
                        let node = (word * 64) as u32 + bits.trailing_zeros();
                        if node < pivots.free && pivots.weight[node as usize] > 0 {
                            neighbours.push(node);
                        }
                        bits &= bits - 1;
                    }
                }
                (clique.pivot, clique.length) = (pivot, clique.words.len());
                let mut work = graph.words + WORDS_PER_NEIGHBOUR * neighbours.len();
                // Mass elimination: a node with no neighbour outside the clique follows the pivot, at no further fill.
                let size = graph.sizes[pivot as usize];
                let first = pivots.order.len();
                pivots.eliminate(pivot);
                for (k, &node) in neighbours.iter().enumerate().filter(|&(_, &node)| node != pivot) {
                    if graph.rows.len() > CACHED_WORDS
                        && let Some(&later) = neighbours.get(k + PREFETCH_NEIGHBOURS)
                    {
                        let row = graph.row(later);
                        clique.new_to(later, &graph).iter().for_each(|&(word, _)| prefetch(row, word));
                    }
                    work += graph.join(node, &mut clique);
                    if graph.sizes[node as usize] == size {
                        pivots.eliminate(node);
                    }
                }
                let width = (pivots.order.len() - first) as u32;
                let mut lost_hash = 0u64;
                for &node in &pivots.order[first..] {
                    graph.alive[node as usize / 64] &= !(1 << (node % 64));
                    lost_hash = lost_hash.wrapping_add(hash(node as usize / 64, 1 << (node % 64)));
                }
                for &node in &neighbours {
                    if pivots.weight[node as usize] > 0 {
                        graph.sizes[node as usize] -= width;
                        graph.hashes[node as usize] = graph.hashes[node as usize].wrapping_sub(lost_hash);
                        graph.merge_indistinguishable(node, pivot, pivots);
                    }
                }
                for &node in &neighbours {
                    requeue(node, size - width, &graph, pivots);
                }
                budget.spend(CYCLES_PER_WORD * work as f64, 0.0)?;
                budget.add(width, size - width, work)?;
            }
            Ok(())
        },
    )
}

/// Queues `node` with its current degree, if it still represents a supervariable. `clique` is the size of a clique that
/// holds the node.
#[inline(always)]
fn requeue(node: u32, clique: u32, graph: &BitMatrix, pivots: &mut Pivots) {
    let weight = pivots.weight[node as usize];
    if weight > 0 {
        pivots.enqueue(node, graph.sizes[node as usize] - weight, clique.saturating_sub(weight));
    }
}
