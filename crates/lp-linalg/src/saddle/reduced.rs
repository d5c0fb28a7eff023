//! The system after the eliminated nodes are gone: its assembly, and the way of a vector into it and back.
//!
//! It is multiplied by −1 where rows are eliminated, so that the product in it is always positive semidefinite.

use sprs::CsMatView;

use super::SaddleAnalysis;
use super::product::Product;
use super::sparse::Sparse;
use crate::lists::NONE;
use crate::numeric::Entries;

/// An assembly of this many cycles is shared among threads within a panel too.
const HEAVY_ASSEMBLY: f64 = 1e6;

/// A column whose only entry is in an eliminated row.
#[derive(Debug)]
struct Slack {
    column: usize,
    row: usize,
    value: f64,
    /// The reciprocal of its diagonal, and how much of its right-hand side passes to the row's unknown.
    weight: f64,
    share: f64,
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
    /// The entries that join an eliminated and a kept node: by node of the side, and by kept node.
    by_eliminated: Sparse,
    by_kept: Sparse,
    product: Product,
    /// The entries that join two kept nodes, under both.
    direct: Sparse,
    is_heavy: bool,
    /// The diagonal as it was given, and the reciprocal of each eliminated node's with its slacks folded in.
    diagonal: Vec<f64>,
    weights: Vec<f64>,
    /// What the factored matrix has on its diagonal besides.
    shift: f64,
    weighted: Vec<f64>,
}

impl Reduced {
    pub(super) fn new(analysis: &SaddleAnalysis, matrix: CsMatView<'_, f64>) -> Reduced {
        let plan = &analysis.plan;
        let (columns, nodes) = (matrix.cols(), matrix.cols() + matrix.rows());
        let side = if plan.eliminates_rows { columns..nodes } else { 0..columns };
        let kept: Vec<u32> = analysis.symbolic.order.iter().map(|&k| plan.kept[k as usize]).collect();
        let mut place = vec![NONE; nodes];
        (0..).zip(&kept).for_each(|(k, &node)| place[node as usize] = k);

        let (mut coupled, mut direct, mut slacks) = (Vec::with_capacity(matrix.nnz()), Vec::new(), Vec::new());
        for (column, entries) in matrix.outer_iterator().enumerate() {
            for (row, &value) in entries.iter() {
                match (place[column], place[columns + row]) {
                    (NONE, NONE) => slacks.push(Slack { column, row, value, weight: 0.0, share: 0.0 }),
                    (NONE, k) => coupled.push((k, (column as u32, value))),
                    (k, NONE) => coupled.push((k, (row as u32, value))),
                    (k, l) => direct.extend([(k, (l, value)), (l, (k, value))]),
                }
            }
        }
        let by_kept = Sparse::group(kept.len(), coupled.iter().copied());
        drop(coupled);
        let by_eliminated = Sparse::group(side.len(), by_kept.entries().map(|(k, (e, value))| (e, (k, value))));
        Reduced {
            nodes,
            columns,
            sign: if plan.eliminates_rows { -1.0 } else { 1.0 },
            direct: Sparse::group(kept.len(), direct.iter().copied()),
            product: Product::new(&by_eliminated, kept.len()),
            kept,
            slacks,
            by_eliminated,
            by_kept,
            is_heavy: analysis.assembly_cycles() > HEAVY_ASSEMBLY,
            diagonal: vec![0.0; nodes],
            weights: vec![0.0; side.len()],
            shift: 0.0,
            weighted: vec![0.0; side.len()],
            side,
        }
    }

    pub(super) fn set_diagonal(&mut self, diagonal: &[f64], shift: f64) {
        self.shift = shift;
        self.diagonal.copy_from_slice(diagonal);
        self.weights.copy_from_slice(&diagonal[self.side.clone()]);
        for slack in &mut self.slacks {
            slack.weight = 1.0 / diagonal[slack.column];
            self.weights[slack.row] += slack.value * slack.value * slack.weight;
        }
        // The entries of kept nodes may come out infinite. No product reads them.
        self.weights.iter_mut().for_each(|weight| *weight = 1.0 / *weight);
        self.slacks.iter_mut().for_each(|slack| slack.share = slack.value * slack.weight * self.weights[slack.row]);
    }

    /// The right-hand side of the reduced system.
    pub(super) fn condense(&mut self, side: &[f64], out: &mut [f64]) {
        let own = &side[self.side.clone()];
        self.weighted.iter_mut().zip(own).zip(&self.weights).for_each(|((out, side), weight)| *out = side * weight);
        for slack in &self.slacks {
            self.weighted[slack.row] += slack.share * side[slack.column];
        }
        let (sign, kept, by_kept, weighted) = (self.sign, &self.kept[..], &self.by_kept, &self.weighted[..]);
        by_kept.fill(out, |k| sign * side[kept[k] as usize] + by_kept.dot(k, weighted));
    }

    /// A right-hand side that is 0 but for its `kept` nodes, made one of the reduced system.
    pub(super) fn condense_kept(&self, kept: &[f64], out: &mut [f64]) {
        out.iter_mut().zip(kept).for_each(|(out, side)| *out = self.sign * side);
    }

    /// The whole solution from that of the reduced system. No `side` means 0 for the eliminated nodes and slacks.
    pub(super) fn expand(&self, side: Option<&[f64]>, kept: &[f64], solution: &mut [f64]) {
        let side_of = |node: usize| side.map_or(0.0, |side| side[node]);
        let (sign, first, weights, by_eliminated) =
            (self.sign, self.side.start, &self.weights[..], &self.by_eliminated);
        by_eliminated.fill(&mut solution[self.side.clone()], |e| {
            sign * weights[e] * (by_eliminated.dot(e, kept) - side_of(first + e))
        });
        for slack in &self.slacks {
            solution[self.columns + slack.row] += slack.share * side_of(slack.column);
        }
        for slack in &self.slacks {
            solution[slack.column] =
                (slack.value * solution[self.columns + slack.row] - side_of(slack.column)) * slack.weight;
        }
        self.kept.iter().zip(kept).for_each(|(&node, &unknown)| solution[node as usize] = unknown);
    }

    /// `[Aᵀv; Au]`, with `kept` as scratch.
    pub(super) fn multiply(&self, vector: &[f64], kept: &mut [f64], products: &mut [f64]) {
        kept.iter_mut().zip(&self.kept).for_each(|(entry, &node)| *entry = vector[node as usize]);
        let gathered = &*kept;
        self.by_eliminated.fill(&mut products[self.side.clone()], |e| self.by_eliminated.dot(e, gathered));
        for slack in &self.slacks {
            products[self.columns + slack.row] += slack.value * vector[slack.column];
            products[slack.column] = slack.value * vector[self.columns + slack.row];
        }
        self.by_kept.fill(kept, |k| self.coupling(k, vector));
        self.kept.iter().zip(&*kept).for_each(|(&node, &product)| products[node as usize] = product);
    }

    /// The kept nodes' rows of the whole system, without regularisation, times `vector`.
    pub(super) fn apply_kept(&self, vector: &[f64], out: &mut [f64]) {
        self.by_kept.fill(out, |k| {
            let node = self.kept[k] as usize;
            let diagonal = if node < self.columns { -self.diagonal[node] } else { self.diagonal[node] };
            self.coupling(k, vector) + diagonal * vector[node]
        });
    }

    #[inline(always)]
    fn coupling(&self, k: usize, vector: &[f64]) -> f64 {
        let to_eliminated = self.by_kept.dot(k, &vector[self.side.clone()]);
        self.direct.get(k).fold(to_eliminated, |sum, (l, value)| sum + value * vector[self.kept[l as usize] as usize])
    }
}

impl Entries for Reduced {
    fn add_column(&self, column: usize, slot: &[u32], out: &mut [f64]) {
        let node = self.kept[column] as usize;
        self.product.add_column(column, &self.by_eliminated, &self.weights, slot, out);
        let diagonal =
            self.diagonal[node] + self.by_kept.sum(column, &self.weights, |value, weight| value * value * weight);
        out[slot[column] as usize] = diagonal + self.shift;
        // The sign of the pivot times that of the whole reduced system: −1 for a column's node, 1 for a row's.
        let sign = if node < self.columns { -1.0 } else { 1.0 };
        for (row, value) in self.direct.get(column).filter(|&(row, _)| row as usize > column) {
            out[slot[row as usize] as usize] += sign * value;
        }
    }

    fn is_heavy(&self) -> bool {
        self.is_heavy
    }
}
