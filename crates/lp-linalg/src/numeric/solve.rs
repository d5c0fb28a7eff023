//! Triangular solves. Several right-hand sides share each pass over the factor.

use std::ops::Range;

use super::Factor;
use super::vector::{Block, combination, subtract_product, subtract_transposed_product, vectorized};
use crate::parallel::{Pool, for_each};
use crate::symbolic::{Panel, Symbolic};

/// Reading this many entries of the factor takes longer than waking a thread.
const PARALLEL_ENTRIES: usize = 100_000;
/// A group that is solved on its own copies the unknowns above the groups, and must be this much larger than they.
const ENTRIES_PER_COPY: usize = 4;
/// A large panel is shared out in this many pieces.
const PIECES: usize = 8;
/// A diagonal block is solved in triangles of this order, with products between them.
const TRIANGLE: usize = 8;

#[derive(Debug, Default)]
pub(super) struct Scratch {
    gathered: Pool<Vec<f64>>,
    private: Pool<Vec<f64>>,
    /// For each group, its private result: its own unknowns, and then those above the groups.
    results: Vec<Vec<f64>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Forward,
    Backward,
}

impl Factor {
    /// Solves in place for the right-hand sides that lie one after another in `x`, in the factor's order.
    pub(crate) fn solve(&mut self, x: &mut [f64]) {
        let symbolic = &*self.symbolic;
        if symbolic.order.is_empty() {
            return;
        }
        let Scratch { gathered, private, results } = &mut self.solve_scratch;
        let sweep = Sweep { symbolic, values: &self.values, gathered };
        let (low, top) = (0..symbolic.top(), symbolic.top()..symbolic.panels.len());
        let copies = symbolic.groups.len() * symbolic.columns(&top).len();
        let low_entries = symbolic.storage(&low).len();
        if symbolic.groups.len() < 2 || low_entries < PARALLEL_ENTRIES.max(ENTRIES_PER_COPY * copies) {
            sweep.run(Direction::Forward, 0..top.end, x);
            return sweep.run(Direction::Backward, 0..top.end, x);
        }
        sweep.run_groups(Direction::Forward, x, private, results);
        sweep.run(Direction::Forward, top.clone(), x);
        sweep.run(Direction::Backward, top, x);
        sweep.run_groups(Direction::Backward, x, private, results);
    }
}

struct Sweep<'a> {
    symbolic: &'a Symbolic,
    values: &'a [f64],
    gathered: &'a Pool<Vec<f64>>,
}

impl Sweep<'_> {
    /// Each group works in a private copy, and the sums above the groups are formed in the groups' order.
    fn run_groups(&self, direction: Direction, x: &mut [f64], private: &Pool<Vec<f64>>, results: &mut Vec<Vec<f64>>) {
        let (symbolic, n) = (self.symbolic, self.symbolic.order.len());
        let above = symbolic.columns(&(symbolic.top()..symbolic.panels.len()));
        let returned = if direction == Direction::Forward { above.clone() } else { 0..0 };
        results.resize(symbolic.groups.len(), Vec::new());
        for_each(true, symbolic.groups.iter().zip(results.iter_mut()), |(group, result)| {
            let own = symbolic.columns(group);
            private.with(|copies| {
                copies.resize(x.len(), 0.0);
                for (copy, x) in copies.chunks_mut(n).zip(x.chunks(n)) {
                    copy[own.clone()].copy_from_slice(&x[own.clone()]);
                    match direction {
                        Direction::Forward => copy[above.clone()].fill(0.0),
                        Direction::Backward => copy[above.clone()].copy_from_slice(&x[above.clone()]),
                    }
                }
                self.run(direction, group.clone(), copies);
                result.clear();
                for copy in copies.chunks(n) {
                    result.extend_from_slice(&copy[own.clone()]);
                    result.extend_from_slice(&copy[returned.clone()]);
                }
            });
        });
        for (group, result) in symbolic.groups.iter().zip(results) {
            let own = symbolic.columns(group);
            for (x, result) in x.chunks_mut(n).zip(result.chunks(own.len() + returned.len())) {
                x[own.clone()].copy_from_slice(&result[..own.len()]);
                x[returned.clone()].iter_mut().zip(&result[own.len()..]).for_each(|(sum, part)| *sum += part);
            }
        }
    }

    fn run(&self, direction: Direction, panels: Range<usize>, x: &mut [f64]) {
        let (panels, n) = (&self.symbolic.panels[panels], self.symbolic.order.len());
        self.gathered.with(|gathered| {
            gathered.resize(n, 0.0);
            vectorized(
                #[inline(always)]
                || match direction {
                    Direction::Forward => {
                        for panel in panels {
                            for x in x.chunks_mut(n) {
                                self.forward(panel, x, gathered);
                            }
                        }
                    }
                    Direction::Backward => {
                        for panel in panels.iter().rev() {
                            for x in x.chunks_mut(n) {
                                self.backward(panel, x, gathered);
                            }
                        }
                    }
                },
            );
        });
    }

    /// `x ← S·L⁻¹·x` for one panel.
    #[inline(always)]
    fn forward(&self, panel: &Panel, x: &mut [f64], gathered: &mut [f64]) {
        let (height, width) = panel.shape();
        let block = Block { values: &self.values[panel.values_start..], stride: height };
        let (first, rows) = (panel.first as usize, &self.symbolic.rows(panel)[width..]);
        match width {
            1 => forward_narrow::<1>(block, first, rows, x),
            2 => forward_narrow::<2>(block, first, rows, x),
            3 => forward_narrow::<3>(block, first, rows, x),
            4 => forward_narrow::<4>(block, first, rows, x),
            _ => forward_wide(block, panel.columns(), rows, x, &mut gathered[..rows.len()]),
        }
        if panel.negative {
            x[panel.columns()].iter_mut().for_each(|unknown| *unknown = -*unknown);
        }
    }

    /// `x ← L⁻ᵀ·x` for one panel.
    #[inline(always)]
    fn backward(&self, panel: &Panel, x: &mut [f64], gathered: &mut [f64]) {
        let (height, width) = panel.shape();
        let block = Block { values: &self.values[panel.values_start..], stride: height };
        let (first, rows) = (panel.first as usize, &self.symbolic.rows(panel)[width..]);
        match width {
            1 => backward_narrow::<1>(block, first, rows, x),
            2 => backward_narrow::<2>(block, first, rows, x),
            3 => backward_narrow::<3>(block, first, rows, x),
            4 => backward_narrow::<4>(block, first, rows, x),
            _ => backward_wide(block, panel.columns(), rows, x, &mut gathered[..rows.len()]),
        }
    }
}

#[inline(always)]
fn forward_narrow<const N: usize>(block: Block, first: usize, rows: &[u32], x: &mut [f64]) {
    let (triangle, below) = (block.columns::<N>(0, N), block.from(N, 0).columns::<N>(0, rows.len()));
    let mut own = [0.0; N];
    for j in 0..N {
        let mut rest = x[first + j];
        for k in 0..j {
            rest -= triangle[k][j] * own[k];
        }
        own[j] = rest * triangle[j][j];
        x[first + j] = own[j];
    }
    for i in 0..rows.len() {
        x[rows[i] as usize] -= combination(&below, i, &own);
    }
}

#[inline(always)]
fn backward_narrow<const N: usize>(block: Block, first: usize, rows: &[u32], x: &mut [f64]) {
    let (triangle, below) = (block.columns::<N>(0, N), block.from(N, 0).columns::<N>(0, rows.len()));
    let mut own = [0.0; N];
    own.copy_from_slice(&x[first..first + N]);
    for i in (0..rows.len()).rev() {
        let known = x[rows[i] as usize];
        for k in 0..N {
            own[k] -= below[k][i] * known;
        }
    }
    for j in (0..N).rev() {
        for k in j + 1..N {
            own[j] -= triangle[j][k] * own[k];
        }
        own[j] *= triangle[j][j];
        x[first + j] = own[j];
    }
}

#[inline(always)]
fn forward_wide(block: Block, columns: Range<usize>, rows: &[u32], x: &mut [f64], sums: &mut [f64]) {
    let own = &mut x[columns];
    let width = own.len();
    for start in (0..width).step_by(TRIANGLE) {
        let (part, rest) = own[start..].split_at_mut(TRIANGLE.min(width - start));
        let triangle = block.from(start, start);
        for j in 0..part.len() {
            let mut unknown = part[j];
            for k in 0..j {
                unknown -= triangle.values[k * triangle.stride + j] * part[k];
            }
            part[j] = unknown * triangle.values[j * triangle.stride + j];
        }
        subtract_product(rest, triangle.from(part.len(), 0), part);
    }
    sums.fill(0.0);
    let below = block.from(width, 0);
    if rows.len() * width < PARALLEL_ENTRIES {
        subtract_product(sums, below, own);
    } else {
        share_product(sums, below, own);
    }
    rows.iter().zip(sums).for_each(|(&row, sum)| x[row as usize] += *sum);
}

#[inline(always)]
fn backward_wide(block: Block, columns: Range<usize>, rows: &[u32], x: &mut [f64], known: &mut [f64]) {
    known.iter_mut().zip(rows).for_each(|(known, &row)| *known = x[row as usize]);
    let own = &mut x[columns];
    let width = own.len();
    let below = block.from(width, 0);
    if rows.len() * width < PARALLEL_ENTRIES {
        subtract_transposed_product(own, below, known);
    } else {
        share_transposed_product(own, below, known);
    }
    for start in (0..width.div_ceil(TRIANGLE)).rev().map(|index| index * TRIANGLE) {
        let (part, rest) = own[start..].split_at_mut(TRIANGLE.min(width - start));
        let triangle = block.from(start, start);
        if !rest.is_empty() {
            subtract_transposed_product(part, triangle.from(part.len(), 0), rest);
        }
        for j in (0..part.len()).rev() {
            let [column] = triangle.columns(j, part.len());
            let mut unknown = part[j];
            for k in (j + 1..part.len()).rev() {
                unknown -= column[k] * part[k];
            }
            part[j] = unknown * column[j];
        }
    }
}

fn share_product(out: &mut [f64], block: Block, x: &[f64]) {
    // Long stretches of each column keep the prefetcher ahead, so rows are cut less finely than columns.
    let length = out.len().div_ceil(PIECES / 2);
    for_each(true, out.chunks_mut(length).enumerate(), |(index, out)| {
        vectorized(
            #[inline(always)]
            || subtract_product(out, block.from(index * length, 0), x),
        );
    });
}

fn share_transposed_product(out: &mut [f64], block: Block, x: &[f64]) {
    let length = out.len().div_ceil(PIECES).next_multiple_of(4);
    for_each(true, out.chunks_mut(length).enumerate(), |(index, out)| {
        vectorized(
            #[inline(always)]
            || subtract_transposed_product(out, block.from(0, index * length), x),
        );
    });
}
