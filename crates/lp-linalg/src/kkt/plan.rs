//! The candidate reductions of the KKT system, a lower bound on the cost of each, and the graph that each leaves to
//! order.
//!
//! A candidate eliminates every column with at most a given number of entries, or every such row that has a slack.
//! Eliminating a node with k entries costs k(k + 1)/2 products, and puts a clique of k nodes into the graph.

use std::sync::OnceLock;

use lp_threads::{map, select};

use super::blocks::linked_indices;
use super::columns::Columns;
use super::dense::{Rectangle, Rectangles};
use super::parameters::{
    ASSEMBLY_CYCLES, DENSE_ASSEMBLY_CYCLES, DENSE_ENTRY_COST, DENSE_RATIO, DISTINCT_FLOOR, KEPT_ENTRY_CYCLES,
    SHORTEST_DENSE,
};
use crate::cliques::Cliques;
use crate::lists::{Lists, NONE};
use crate::symbolic::dense_cycles;

/// The pattern of `A`, with columns as nodes `0..n` and rows as nodes `n..n + m`.
pub(super) struct Pattern<'a> {
    pub rectangles: &'a Rectangles,
    /// The entries outside the rectangles, by column and, once that is needed, by row.
    columns: Lists,
    rows: OnceLock<Lists>,
    /// The number of entries of each column, and of each row, outside the rectangles and the slacks. It is [`NONE`] for
    /// a row without a slack, which cannot be eliminated.
    lengths: [Vec<u32>; 2],
}

/// A choice of eliminated nodes, before any ordering.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Candidate {
    /// Whether rows that have a slack are eliminated instead of columns. The cost is then that of solving the dual.
    pub eliminates_rows: bool,
    /// The most entries of an eliminated node. Longer nodes are dense, and are kept.
    pub longest: usize,
    /// The number of kept nodes, which is the order of the factored matrix.
    pub dimension: usize,
    /// The number of dense nodes.
    pub dense: usize,
    pub assembly_cycles: f64,
    /// A lower bound on the cycles of a factorization, whatever the ordering.
    pub floor_cycles: f64,
    /// The cycles of the fill that is to be feared because eliminated nodes link the matrix's blocks.
    pub linking_cycles: f64,
    /// Whether the dense nodes link blocks. They are then ordered last, even if their degrees are low.
    pub has_border: bool,
}

impl Candidate {
    /// The number of kept nodes that are ordered last. They are the last ones of the [`Plan`].
    pub(super) fn border(&self) -> usize {
        if self.has_border { self.dense } else { 0 }
    }

    /// The lower bound on the cycles of a factorization, with the fill that linking nodes may add.
    pub(super) fn feared_cycles(&self) -> f64 {
        self.floor_cycles + self.linking_cycles
    }
}

/// The nodes that are not eliminated. Columns with one entry, in an eliminated row, are *slacks*: they are folded into
/// that row's diagonal.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub eliminates_rows: bool,
    pub kept: Vec<u32>,
}

impl<'a> Pattern<'a> {
    pub(super) fn new(matrix: &Columns, rectangles: &'a Rectangles) -> Pattern<'a> {
        let columns = Lists::concat(map(matrix.shares().into_iter(), |own| {
            let capacity = own.clone().filter(|_| rectangles.all.is_empty()).map(|column| matrix.pattern(column).len());
            let mut columns = Lists::with_capacity(own.len(), capacity.sum());
            for column in own {
                rectangles.outside(matrix, column, |row, _| columns.items.push(row as u32));
                columns.close();
            }
            columns
        }));
        let mut pattern = Pattern { rectangles, columns, rows: OnceLock::new(), lengths: Default::default() };
        let mut of_rows = vec![0; matrix.rows];
        let mut has_slack = vec![false; matrix.rows];
        for (column, rows) in pattern.columns.iter().enumerate() {
            if pattern.is_slack(column) {
                has_slack[rows[0] as usize] = true;
            } else {
                rows.iter().for_each(|&row| of_rows[row as usize] += 1);
            }
        }
        of_rows.iter_mut().zip(has_slack).filter(|(_, has_slack)| !has_slack).for_each(|(length, _)| *length = NONE);
        pattern.lengths = [pattern.columns.iter().map(|rows| rows.len() as u32).collect(), of_rows];
        pattern
    }

    /// The entries of `A`, with each dense one counted for what it costs in a product.
    pub(super) fn entries(&self) -> f64 {
        self.columns.items.len() as f64 + DENSE_ENTRY_COST * self.rectangles.area() as f64
    }

    pub(super) fn sparse_entries(&self) -> usize {
        self.columns.items.len()
    }

    fn is_slack(&self, column: usize) -> bool {
        self.columns.range(column).len() == 1 && self.rectangles.of(false, column).is_none()
    }

    fn slacks(&self) -> usize {
        (0..self.columns.len()).filter(|&column| self.is_slack(column)).count()
    }

    /// The numbers of a node's entries outside its rectangle and in it, or `None` if the node cannot be eliminated.
    #[inline(always)]
    fn length(&self, is_row: bool, index: usize) -> Option<(usize, usize)> {
        let sparse = self.lengths[usize::from(is_row)][index];
        let dense = self.rectangles.of(is_row, index).map_or(0, |rectangle| index_sets(rectangle, is_row).1.len());
        (sparse != NONE).then_some((sparse as usize, dense))
    }

    fn lengths(&self, of_rows: bool) -> impl Iterator<Item = (usize, usize)> {
        (0..self.lengths[usize::from(of_rows)].len()).filter_map(move |index| self.length(of_rows, index))
    }

    fn is_eliminated(&self, candidate: &Candidate, index: usize) -> bool {
        self.length(candidate.eliminates_rows, index).is_some_and(|(sparse, dense)| sparse + dense <= candidate.longest)
    }

    /// Lists the candidates that eliminate rows, or columns. The first one treats no node as dense.
    pub(super) fn candidates(&self, eliminates_rows: bool) -> Vec<Candidate> {
        let long = self.lengths(eliminates_rows).map(|(sparse, dense)| sparse + dense).filter(|&length| length > 1);
        let (sum, count) = long.fold((0, 0), |(sum, count), length| (sum + length, count + 1));
        let mean = sum as f64 / f64::from(count).max(1.0);
        let limit = ((DENSE_RATIO * mean) as usize).max(SHORTEST_DENSE);
        let mut whole = self.candidate(eliminates_rows, usize::MAX);
        if whole.longest <= limit {
            return vec![whole];
        }
        let mut sparser = self.candidate(eliminates_rows, limit);
        // A border of the dense columns is worth considering only while its own triangle is cheap.
        if !eliminates_rows && dense_cycles(sparser.dense) < sparser.floor_cycles {
            let is_long = |column: usize| !self.is_eliminated(&sparser, column);
            whole.linking_cycles = dense_cycles(linked_indices(&self.columns, self.lengths[1].len(), is_long));
            sparser.has_border = whole.linking_cycles > 0.0;
        }
        if sparser.floor_cycles < DISTINCT_FLOOR * whole.feared_cycles() { vec![whole, sparser] } else { vec![whole] }
    }

    /// The candidate that eliminates the rows, or the columns, with at most `limit` entries.
    fn candidate(&self, eliminates_rows: bool, limit: usize) -> Candidate {
        let mut longest = 0;
        let mut short = 0;
        let mut long = 0;
        let mut products = 0;
        let mut dense_products = 0;
        for (sparse, dense) in self.lengths(eliminates_rows) {
            if sparse + dense > limit {
                long += 1;
                continue;
            }
            longest = longest.max(sparse + dense);
            short += 1;
            products += (sparse * (sparse + 1) / 2 + sparse * dense) as u64;
            dense_products += (dense * (dense + 1) / 2) as u64;
        }
        let slacks = if eliminates_rows { self.slacks() } else { 0 };
        let mut candidate = Candidate {
            eliminates_rows,
            longest,
            dimension: self.columns.len() + self.lengths[1].len() - slacks - short,
            dense: long,
            assembly_cycles: ASSEMBLY_CYCLES * products as f64 + DENSE_ASSEMBLY_CYCLES * dense_products as f64,
            floor_cycles: dense_cycles(longest),
            linking_cycles: 0.0,
            has_border: false,
        };
        candidate.floor_cycles += candidate.assembly_cycles + self.kept_block_cycles(&candidate);
        candidate
    }

    /// The least that the factor spends on the parts of the rectangles that are kept.
    fn kept_block_cycles(&self, candidate: &Candidate) -> f64 {
        let cycles = |rectangle: &Rectangle| {
            let (own, other) = index_sets(rectangle, candidate.eliminates_rows);
            let kept = own.iter().filter(|&&index| !self.is_eliminated(candidate, index as usize)).count();
            let narrower = kept.min(other.len()) as f64;
            (kept * other.len()) as f64 * (KEPT_ENTRY_CYCLES + DENSE_ASSEMBLY_CYCLES * narrower / 2.0)
        };
        self.rectangles.all.iter().map(cycles).sum()
    }

    /// The augmented system. Only column singletons are eliminated, so the ordering is free to take rows and columns as
    /// they come.
    pub(super) fn augmented(&self) -> Candidate {
        let slacks = self.lengths(false).filter(|(sparse, dense)| sparse + dense <= 1).count();
        let dense = self.columns.len() - slacks;
        let assembly_cycles = ASSEMBLY_CYCLES * self.columns.items.len() as f64;
        let mut candidate = Candidate {
            eliminates_rows: false,
            longest: 1,
            dimension: self.lengths[1].len() + dense,
            dense,
            assembly_cycles,
            floor_cycles: assembly_cycles,
            linking_cycles: 0.0,
            has_border: false,
        };
        candidate.floor_cycles += self.kept_block_cycles(&candidate);
        candidate
    }

    pub(super) fn plan(&self, candidate: &Candidate) -> Plan {
        let n = self.columns.len();
        let eliminates_rows = candidate.eliminates_rows;
        let is_kept = |node: usize| match (node.checked_sub(n), eliminates_rows) {
            (Some(row), true) => !self.is_eliminated(candidate, row),
            (None, true) => !(self.is_slack(node) && self.is_eliminated(candidate, self.columns.get(node)[0] as usize)),
            (Some(_), false) => true,
            (None, false) => !self.is_eliminated(candidate, node),
        };
        let mut kept = select(n + self.lengths[1].len(), |node| is_kept(node).then_some(node as u32));
        kept.rotate_left(candidate.border());
        Plan { eliminates_rows, kept }
    }

    /// The pattern of the factored matrix, whose nodes are the places in `plan.kept`.
    pub(super) fn cliques(&self, plan: &Plan) -> Cliques {
        let n = self.columns.len();
        let of_rows = plan.eliminates_rows;
        let mut place = vec![NONE; n + self.lengths[1].len()];
        (0..).zip(&plan.kept).for_each(|(k, &node)| place[node as usize] = k);
        let (column_place, row_place) = place.split_at(n);
        let (vectors, own_place, other_place) = if of_rows {
            (self.rows.get_or_init(|| self.columns.transposed(row_place.len())), row_place, column_place)
        } else {
            (&self.columns, column_place, row_place)
        };
        let places = |others| placed(others, other_place);
        let in_block =
            |index: usize| self.rectangles.of(of_rows, index).map_or(&[][..], |block| index_sets(block, of_rows).1);

        let mut members = Lists::default();
        for (own, other) in self.rectangles.all.iter().map(|rectangle| index_sets(rectangle, of_rows)) {
            if own.iter().any(|&index| own_place[index as usize] == NONE) {
                members.push_clique(places(other));
            }
        }
        let parts = map(vectors.shares().into_iter(), |part| {
            let capacity = (vectors.starts[part.end] - vectors.starts[part.start]) as usize;
            let mut filled = Lists::with_capacity(part.len(), capacity);
            let mut single = Lists::default();
            for index in part {
                let others = places(vectors.get(index));
                let block = in_block(index);
                match own_place[index] {
                    NONE if block.is_empty() => filled.push_clique(others),
                    NONE if others.clone().next().is_some() => filled.push_clique(others.chain(places(block))),
                    NONE => {}
                    own => others.chain(places(block)).for_each(|other| single.push([own, other])),
                }
            }
            (filled, single)
        });
        let (filled, single): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
        let members = Lists::concat([members].into_iter().chain(filled).chain(single).collect());
        Cliques { nodes: plan.kept.len(), members }
    }
}

fn placed<'a>(indices: &'a [u32], place: &'a [u32]) -> impl Iterator<Item = u32> + Clone + 'a {
    indices.iter().map(|&index| place[index as usize]).filter(|&k| k != NONE)
}

/// A rectangle's rows and then its columns, or the other way round.
pub(super) fn index_sets(rectangle: &Rectangle, rows_first: bool) -> (&[u32], &[u32]) {
    if rows_first { (&rectangle.rows, &rectangle.columns) } else { (&rectangle.columns, &rectangle.rows) }
}
