//! The system after the eliminated nodes are gone: its assembly, and the way of a vector into it and back.
//!
//! It is multiplied by −1 where rows are eliminated, so that the product in it is always positive semidefinite.

use std::sync::Arc;

use sprs::CsMatView;

use super::plan::Plan;
use super::{Regularization, SaddleAnalysis};
use crate::lists::{Lists, NONE};
use crate::numeric::Entries;
use crate::parallel::for_each;

/// A product with this many entries takes longer than waking a thread.
const PARALLEL_ENTRIES: usize = 60_000;
const PIECES: usize = 8;
/// An assembly of this many cycles is shared among threads within a panel too.
const HEAVY_ASSEMBLY: f64 = 1e6;

/// Sparse vectors, with their indices and values apart.
#[derive(Debug)]
struct Sparse {
    indices: Lists,
    values: Vec<f64>,
}

impl Sparse {
    #[inline(always)]
    fn dot(&self, vector: usize, dense: &[f64]) -> f64 {
        let range = self.indices.range(vector);
        let terms = self.indices.items[range.clone()].iter().zip(&self.values[range]);
        terms.fold(0.0, |sum, (&index, value)| sum + value * dense[index as usize])
    }

    /// As `dot`, with several sums in flight for vectors that may be long.
    #[inline(always)]
    fn long_dot(&self, vector: usize, dense: &[f64]) -> f64 {
        let range = self.indices.range(vector);
        let (indices, last_indices) = self.indices.items[range.clone()].as_chunks::<2>();
        let (values, last_values) = self.values[range].as_chunks::<2>();
        let mut sums = [0.0; 2];
        for (indices, values) in indices.iter().zip(values) {
            sums[0] += values[0] * dense[indices[0] as usize];
            sums[1] += values[1] * dense[indices[1] as usize];
        }
        if let ([index], [value]) = (last_indices, last_values) {
            sums[0] += value * dense[*index as usize];
        }
        sums[0] + sums[1]
    }

    /// Calls `visit` with each index of `out` and its entry, on several threads if the matrix is large.
    #[inline(always)]
    fn fill(&self, out: &mut [f64], visit: impl Fn(usize, &mut f64) + Sync) {
        let is_large = self.values.len() >= PARALLEL_ENTRIES;
        let length = if is_large { out.len().div_ceil(PIECES) } else { out.len() }.max(1);
        for_each(is_large, out.chunks_mut(length).enumerate(), |(piece, out)| {
            out.iter_mut().enumerate().for_each(|(k, entry)| visit(piece * length + k, entry));
        });
    }
}

/// A column whose only entry is in an eliminated row.
#[derive(Debug)]
struct Slack {
    column: usize,
    row: usize,
    value: f64,
}

/// Arrays over one *side* are indexed from that side's first node. Kept nodes go by their place in the factor.
#[derive(Debug)]
pub(super) struct Reduced {
    pub nodes: usize,
    pub columns: usize,
    /// The nodes of the side where some are eliminated.
    side: std::ops::Range<usize>,
    /// 1 where columns are eliminated, −1 where rows are.
    sign: f64,
    /// The node at each place of the factor.
    pub kept: Vec<u32>,
    slacks: Vec<Slack>,
    /// The entries that join an eliminated and a kept node: by node of the side, by kept node, and for each of the
    /// latter its place among the former.
    by_eliminated: Sparse,
    by_kept: Sparse,
    twin: Vec<u32>,
    /// The entries that join two kept nodes, under both.
    direct: Sparse,
    is_heavy: bool,
    /// The diagonal as it was given, and the reciprocal of each eliminated node's with its slacks folded in.
    diagonal: Vec<f64>,
    weights: Vec<f64>,
    regularization: Regularization,
    weighted: Vec<f64>,
}

impl Reduced {
    pub(super) fn new(analysis: &SaddleAnalysis, matrix: CsMatView<'_, f64>) -> Reduced {
        let plan: &Arc<Plan> = &analysis.plan;
        let (columns, nodes) = (matrix.cols(), matrix.cols() + matrix.rows());
        let side = if plan.eliminates_rows { columns..nodes } else { 0..columns };
        let kept: Vec<u32> = analysis.symbolic.order.iter().map(|&k| plan.kept[k as usize]).collect();
        let mut place = vec![NONE; nodes];
        (0..).zip(&kept).for_each(|(k, &node)| place[node as usize] = k);

        let (mut coupled, mut direct, mut slacks) = (Vec::with_capacity(matrix.nnz()), Vec::new(), Vec::new());
        for (column, entries) in matrix.outer_iterator().enumerate() {
            for (row, &value) in entries.iter() {
                match (place[column], place[columns + row]) {
                    (NONE, NONE) => slacks.push(Slack { column, row, value }),
                    (NONE, k) => coupled.push((k, (column as u32, value))),
                    (k, NONE) => coupled.push((k, (row as u32, value))),
                    (k, l) => direct.extend([(k, (l, value)), (l, (k, value))]),
                }
            }
        }
        let by_kept = sparse(kept.len(), &coupled);
        let turned =
            by_kept.indices.pairs().zip(0..).map(|((k, eliminated), entry): (_, u32)| (eliminated, (k, entry)));
        let turned = Lists::group(side.len(), turned);
        let mut twin = vec![0; turned.items.len()];
        (0..).zip(&turned.items).for_each(|(own, &(_, entry))| twin[entry as usize] = own);
        let by_eliminated = Sparse {
            values: turned.items.iter().map(|&(_, entry)| by_kept.values[entry as usize]).collect(),
            indices: Lists { items: turned.items.iter().map(|&(k, _)| k).collect(), starts: turned.starts },
        };
        Reduced {
            nodes,
            columns,
            sign: if plan.eliminates_rows { -1.0 } else { 1.0 },
            direct: sparse(kept.len(), &direct),
            kept,
            slacks,
            by_eliminated,
            by_kept,
            twin,
            is_heavy: analysis.assembly_cycles() > HEAVY_ASSEMBLY,
            diagonal: vec![0.0; nodes],
            weights: vec![0.0; side.len()],
            regularization: Regularization::default(),
            weighted: vec![0.0; side.len()],
            side,
        }
    }

    pub(super) fn set_diagonal(&mut self, diagonal: &[f64], regularization: Regularization) {
        self.regularization = regularization;
        self.diagonal.copy_from_slice(diagonal);
        self.weights.copy_from_slice(&diagonal[self.side.clone()]);
        for slack in &self.slacks {
            self.weights[slack.row] += slack.value * slack.value / diagonal[slack.column];
        }
        // The entries of kept nodes may come out infinite. No product reads them.
        self.weights.iter_mut().for_each(|weight| *weight = 1.0 / *weight);
    }

    /// The right-hand side of the reduced system.
    pub(super) fn condense(&mut self, side: &[f64], out: &mut [f64]) {
        self.weigh(Some(side));
        let (weighted, this) = (&self.weighted, &*self);
        self.by_kept
            .fill(out, |k, out| *out = this.sign * side[this.kept[k] as usize] + this.by_kept.long_dot(k, weighted));
    }

    /// The eliminated nodes' right-hand sides, with their slacks' folded in, over their diagonals.
    fn weigh(&mut self, side: Option<&[f64]>) {
        let Some(side) = side else { return self.weighted.fill(0.0) };
        let own = &side[self.side.clone()];
        self.weighted.iter_mut().zip(own).zip(&self.weights).for_each(|((out, side), weight)| *out = side * weight);
        for slack in &self.slacks {
            let folded = slack.value * side[slack.column] / self.diagonal[slack.column];
            self.weighted[slack.row] += folded * self.weights[slack.row];
        }
    }

    /// A right-hand side that is 0 but for its `kept` nodes, made one of the reduced system.
    pub(super) fn condense_kept(&self, kept: &[f64], out: &mut [f64]) {
        out.iter_mut().zip(kept).for_each(|(out, side)| *out = self.sign * side);
    }

    /// The whole solution from that of the reduced system. No `side` means 0 for the eliminated nodes and slacks.
    pub(super) fn expand(&self, side: Option<&[f64]>, kept: &[f64], solution: &mut [f64]) {
        let side_of = |node: usize| side.map_or(0.0, |side| side[node]);
        self.by_eliminated.fill(&mut solution[self.side.clone()], |e, out| {
            *out = self.sign * self.weights[e] * (self.by_eliminated.dot(e, kept) - side_of(self.side.start + e));
        });
        for slack in &self.slacks {
            let folded = slack.value * side_of(slack.column) / self.diagonal[slack.column];
            solution[self.columns + slack.row] += folded * self.weights[slack.row];
        }
        for slack in &self.slacks {
            let pull = slack.value * solution[self.columns + slack.row];
            solution[slack.column] = (pull - side_of(slack.column)) / self.diagonal[slack.column];
        }
        self.kept.iter().zip(kept).for_each(|(&node, &unknown)| solution[node as usize] = unknown);
    }

    /// `[Aᵀv; Au]`, with `kept` as scratch.
    pub(super) fn multiply(&self, vector: &[f64], kept: &mut [f64], products: &mut [f64]) {
        kept.iter_mut().zip(&self.kept).for_each(|(entry, &node)| *entry = vector[node as usize]);
        let gathered = &*kept;
        self.by_eliminated.fill(&mut products[self.side.clone()], |e, out| *out = self.by_eliminated.dot(e, gathered));
        for slack in &self.slacks {
            products[self.columns + slack.row] += slack.value * vector[slack.column];
            products[slack.column] = slack.value * vector[self.columns + slack.row];
        }
        self.by_kept.fill(kept, |k, out| *out = self.coupling(k, vector));
        self.kept.iter().zip(&*kept).for_each(|(&node, &product)| products[node as usize] = product);
    }

    /// The kept nodes' rows of the whole system, without regularisation, times `vector`.
    pub(super) fn apply_kept(&self, vector: &[f64], out: &mut [f64]) {
        self.by_kept.fill(out, |k, out| {
            let node = self.kept[k] as usize;
            let diagonal = if node < self.columns { -self.diagonal[node] } else { self.diagonal[node] };
            *out = self.coupling(k, vector) + diagonal * vector[node];
        });
    }

    #[inline(always)]
    fn coupling(&self, k: usize, vector: &[f64]) -> f64 {
        let mut sum = self.by_kept.long_dot(k, &vector[self.side.clone()]);
        for entry in self.direct.indices.range(k) {
            sum += self.direct.values[entry] * vector[self.kept[self.direct.indices.items[entry] as usize] as usize];
        }
        sum
    }
}

impl Entries for Reduced {
    fn add_column(&self, column: usize, slot: &[u32], out: &mut [f64]) {
        let node = self.kept[column] as usize;
        let mut diagonal = self.diagonal[node];
        let (rows, values) = (&self.by_eliminated.indices.items, &self.by_eliminated.values);
        let entries = self.by_kept.indices.range(column);
        for (&eliminated, &own) in self.by_kept.indices.items[entries.clone()].iter().zip(&self.twin[entries]) {
            let (own, end) = (own as usize, self.by_eliminated.indices.starts[eliminated as usize + 1] as usize);
            let scale = self.weights[eliminated as usize] * values[own];
            diagonal += scale * values[own];
            for (&row, value) in rows[own + 1..end].iter().zip(&values[own + 1..end]) {
                out[slot[row as usize] as usize] += scale * value;
            }
        }
        out[slot[column] as usize] = diagonal * (1.0 + self.regularization.relative) + self.regularization.absolute;
        // The sign of the pivot times that of the whole reduced system: −1 for a column's node, 1 for a row's.
        let sign = if node < self.columns { -1.0 } else { 1.0 };
        for entry in self.direct.indices.range(column) {
            let row = self.direct.indices.items[entry] as usize;
            if row > column {
                out[slot[row] as usize] += sign * self.direct.values[entry];
            }
        }
    }

    fn is_heavy(&self) -> bool {
        self.is_heavy
    }
}

fn sparse(count: usize, entries: &[(u32, (u32, f64))]) -> Sparse {
    let Lists { starts, items } = Lists::group(count, entries.iter().copied());
    let (items, values) = items.into_iter().unzip();
    Sparse { indices: Lists { starts, items }, values }
}
