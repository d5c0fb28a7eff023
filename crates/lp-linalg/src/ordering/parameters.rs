//! The tuning parameters of the orderings. The values are empirical, and none is taken from a paper.
//!
//! Costs are in processor cycles, as `symbolic/cost.rs` predicts them.

// Minimum degree.

/// The cycles that minimum degree spends on each list entry of the quotient graph, which is seldom in the cache.
pub(super) const CYCLES_PER_VISIT: f64 = 12.0;
/// The cycles that it spends on each word of a bit matrix.
pub(super) const CYCLES_PER_WORD: f64 = 2.0;
/// The cycles that it spends on each pair of nodes in a clique when it forms the graph.
pub(super) const CYCLES_PER_PAIR: f64 = 8.0;
/// Small blocks of a bordered matrix are ordered together, until they have this many nodes.
pub(super) const FEWEST_PART_NODES: usize = 200;
/// The pace of the ordering is measured over this many list entries.
pub(super) const PACE_WINDOW_VISITS: f64 = 1e7;
/// Two scores share a bucket of the queue if they agree in their exponent and in this many leading bits of the
/// mantissa. A finer queue has more buckets to search.
pub(super) const SCORE_BITS: u32 = 6;
/// A node is dense if its degree exceeds both this multiple of the mean degree and √n. The list of a dense node would
/// be scanned again and again, so the node is postponed.
pub(super) const DENSE_NODE_RATIO: f64 = 5.0;
/// The size limit of a bit matrix, in 64-bit words (72 MB).
pub(super) const MAX_BIT_MATRIX_WORDS: f64 = 9e6;
/// A bit matrix of up to this many words is always used, because clearing it takes negligible time.
pub(super) const SMALL_BIT_MATRIX_WORDS: f64 = 65_536.0;
/// A larger bit matrix is used once the lists have cost this many visits for each further word.
pub(super) const ENTRIES_PER_WORD: f64 = 10.0;
/// A bit matrix of more words than this does not stay in the cache, so its rows are prefetched.
pub(super) const CACHED_WORDS: usize = 1 << 19;
/// The words of a row are prefetched this many neighbours before the row is updated.
pub(super) const PREFETCH_NEIGHBOURS: usize = 4;
/// A task that builds the bit matrix writes at least this many words, to repay its start.
pub(super) const BAND_WORDS: usize = 1 << 18;

// The adjacency graph.

/// The graph is built before any memory limit is consulted, so its lists are limited to this many entries, unless
/// [`MAX_GRAPH_GROWTH`] allows more.
pub(super) const MAX_GRAPH_ENTRIES: usize = 1 << 26;
/// The graph of a large input may have this many entries for each entry of the cliques.
pub(super) const MAX_GRAPH_GROWTH: usize = 16;

// Nested dissection: which parts to split. C is the predicted cost in cycles of one factorization of a part's columns
// under minimum degree, and T is the predicted cost of finding a separator of the part.

/// A part of at most this many nodes is not split, because minimum degree orders small graphs well.
pub(super) const MIN_SPLIT_NODES: usize = 100;
/// A part of at most this fraction of all nodes is not split, which bounds the number of separators.
pub(super) const MIN_SPLIT_FRACTION: f64 = 1.0 / 64.0;
/// T for a hypergraph bisection, per entry of the cliques. Measured.
pub(super) const CYCLES_BY_CLIQUES: f64 = 600.0;
/// T for a graph bisection, per entry of the graph. Measured.
pub(super) const CYCLES_BY_NODES: f64 = 150.0;
/// Graph bisection is preferred if `Σ|K|² / Σ|K|` over the cliques K is below this length, since it is then better and
/// faster.
pub(super) const SHORT_CLIQUES: f64 = 2.9;
/// Dissection is tried if `T < START_RATIO·C`. A barrier method factors about 25 times, and dissection saves about a
/// quarter of that work with some four levels of separators.
pub(super) const START_RATIO: f64 = 1.5;
/// Once dissection has begun, a part is split if `T ≤ CONTINUE_RATIO·C`. The test is looser than the first, because
/// large unsplit parts undo the gain.
pub(super) const CONTINUE_RATIO: f64 = 6.0;
/// At the top level the second method of bisection runs too if its `T < SECOND_METHOD_RATIO·C`. The better of two
/// separators saves only a little more.
pub(super) const SECOND_METHOD_RATIO: f64 = 0.5;
/// [`SECOND_METHOD_RATIO`] is multiplied by this factor at each level down, where a separator matters less.
pub(super) const SECOND_METHOD_DECAY: f64 = 0.6;
/// A part with at least this many clique entries is worth a second thread.
pub(super) const PARALLEL_ENTRIES: usize = 2000;

// Nested dissection: the search for one separator.

/// A separator must leave this fraction of the nodes on each side, which bounds the depth of the dissection.
pub(super) const MIN_SIDE_FRACTION: f64 = 0.04;
/// The refinement of a separator makes at most this many passes at each level.
pub(super) const MAX_PASSES: usize = 4;
/// Refinement ends after a pass that leaves more than this fraction of the cost.
pub(super) const STALLED_PASS_RATIO: f64 = 0.995;
/// A refinement pass ends after this many consecutive moves without improvement, in a graph of `items` nodes or cells
/// of which `candidates` can move at first.
pub(super) fn idle_move_limit(items: usize, candidates: usize) -> usize {
    (items / 4).min(100).max(candidates / 10)
}
/// Coarsening ends at this many nodes or cells, where a bisection is cheap enough to try several times.
pub(super) const COARSEST_ITEMS: usize = 100;
/// No cluster grows beyond this multiple of `total mass / COARSEST_ITEMS`, so that a balanced bisection remains
/// possible.
pub(super) const MAX_CLUSTER_RATIO: f64 = 3.0;
/// Coarsening also ends if a level would keep more than this fraction of the items.
pub(super) const MAX_KEPT_FRACTION: f64 = 0.9;
/// Items are shuffled only within blocks of this many, which keeps their neighbours in the cache.
pub(super) const SHUFFLE_BLOCK: usize = 256;
/// The coarsest graph is bisected from this many random seeds, and the best separator is kept.
pub(super) const GRAPH_TRIALS: usize = 5;
/// Moving a node is cheaper than moving a cell, so graph refinement allows this multiple of [`idle_move_limit`].
pub(super) const NODE_MOVE_FACTOR: usize = 3;
/// The coarsest hypergraph is bisected from this many random seeds, and the best cut is kept.
pub(super) const HYPERGRAPH_TRIALS: usize = 3;
/// In hypergraph coarsening a node connects a cell to at most this many cells of its list, which keeps the work linear
/// in the length of the list.
pub(super) const NET_WINDOW: usize = 5;

// Cutting the chains of a narrow band.

/// An elimination tree is cut only if its longest path has at least this many columns.
pub(super) const MIN_CHAIN_COLUMNS: usize = 10_000;
/// The longest path must also hold this fraction of the predicted work, or it is no bottleneck.
pub(super) const MIN_CHAIN_FRACTION: f64 = 0.25;
/// A chain is cut into at most about this many segments.
pub(super) const MAX_SEGMENTS: usize = 256;
/// Each segment has at least this many columns, so that the cuts stay a small part of the factor.
pub(super) const MIN_SEGMENT_COLUMNS: usize = 500;
/// A cut has at most this many rows. Every column of a segment gains the rows of the cut before it, and up to this size
/// a column's time is still mostly overhead.
pub(super) const MAX_CUT_ROWS: u32 = 8;
/// The cuts are rejected if they multiply the predicted cost by more than this ratio. Cutting a band at most doubles
/// its width, so a larger growth suggests that the matrix is no band.
pub(super) const MAX_CUT_COST_RATIO: f64 = 2.0;
