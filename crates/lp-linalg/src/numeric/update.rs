//! The update of a panel by an earlier, finished panel: `target ← target ∓ source[rows] · source[columns]ᵀ`.
//!
//! `columns` are those rows of the source that are columns of the target. Small updates go through the register
//! kernels, and large ones through faer's matrix product.

use std::ops::Range;

use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::reborrow::ReborrowMut;
use faer::traits::ComplexField;
use faer::{Accum, MatMut, MatRef, Par};

use super::block::{Block, column_mut};
use super::registers::{Scattered, row_squares};
use crate::simd::{Simd, vectorized};
use crate::symbolic::parameters::{
    KERNEL_ROWS, MAX_UNPACKED_UPDATE, MIN_SINGLE_PRECISION_WIDTH, MIN_TRIANGLE_COLUMNS, PRODUCT_ENTRIES, VECTOR_RUN,
};

#[derive(Debug, Default)]
pub(super) struct UpdateScratch {
    slots: Vec<u32>,
    columns: Vec<u32>,
    runs: Vec<Range<usize>>,
    product: Vec<f64>,
    /// Whether large products are formed in single precision, and the operands and the result of such a product.
    pub single_precision: bool,
    singles: [Vec<f32>; 3],
}

/// The part of a finished panel that starts at its first row that is a column of the target.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub block: Block<'a>,
    pub width: usize,
    pub rows: &'a [u32],
    /// How many of `rows` are columns of the target.
    pub count: usize,
    /// The sign of the update: −1 if the pivots of the two panels have the same sign, and +1 otherwise.
    pub sign: f64,
}

/// Some rows and columns of the panel that is being updated.
pub(super) struct Target<'a> {
    pub tile: MatMut<'a, f64>,
    /// The tile's first row within the panel.
    pub offset: usize,
    /// The tile's first column within the panel.
    pub first_column: usize,
    /// Maps a row of L that the panel has to its row within the panel.
    pub slot: &'a [u32],
}

impl<'a> Source<'a> {
    /// The part that updates the factor's `columns`, if there is one.
    pub(super) fn within(self, columns: Range<usize>) -> Option<Source<'a>> {
        let before = |column: usize| self.rows[..self.count].partition_point(|&row| (row as usize) < column);
        let first = before(columns.start);
        let end = before(columns.end);
        (first < end).then(|| Source {
            block: self.block.from(first, 0),
            rows: &self.rows[first..],
            count: end - first,
            ..self
        })
    }

    /// Adds the diagonal of the update to the reference magnitudes of the target's pivots. The caller does so for a
    /// source of the other sign, whose update enlarges those pivots.
    #[inline(always)]
    pub(super) fn add_to_references<S: Simd>(&self, simd: S, target: &Target, references: &mut [f64]) {
        for (piece, rows) in self.rows[..self.count].chunks(S::LANES).enumerate() {
            let squares = row_squares(simd, self.block.from(piece * S::LANES, 0), rows.len(), self.width);
            for (&row, squares) in rows.iter().zip(squares) {
                references[target.slot[row as usize] as usize - target.first_column] += squares;
            }
        }
    }

    /// Applies the source's rows `range`, which lie in the target's tile.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(
        &self,
        simd: S,
        range: Range<usize>,
        target: &mut Target,
        scratch: &mut UpdateScratch,
    ) {
        if range.is_empty() {
            return;
        }
        let slots = find_slots(&self.rows[range.clone()], target.slot, target.offset, &mut scratch.slots);
        if self.width * self.count > MAX_UNPACKED_UPDATE {
            return self.add_by_product(range, target, scratch);
        }
        let columns = if (range.start, target.offset, target.first_column) == (0, 0, 0) && self.count <= slots.len() {
            &slots[..self.count]
        } else {
            find_slots(&self.rows[..self.count], target.slot, target.first_column, &mut scratch.columns)
        };
        let update =
            Scattered { source: self.block, depth: self.width, first: range.start, sign: -self.sign, slots, columns };
        update.subtract_from(simd, target.tile.rb_mut());
    }

    /// Applies a large update with faer's product: in place if its rows and columns are contiguous in the target, and
    /// otherwise through a buffer.
    fn add_by_product(&self, range: Range<usize>, target: &mut Target, scratch: &mut UpdateScratch) {
        let UpdateScratch { slots, runs, product, single_precision, singles, .. } = scratch;
        let is_single = *single_precision && self.width.min(self.count) >= MIN_SINGLE_PRECISION_WIDTH;
        let slots = &slots[..range.len()];
        let left = self.block.from(range.start, 0).matrix(range.len(), self.width);
        let right = self.block.matrix(self.count, self.width).transpose();
        let column_of = |j: usize| target.slot[self.rows[j] as usize] as usize - target.first_column;
        let top = slots[0] as usize;
        let first_column = column_of(0);
        let is_contiguous = slots[slots.len() - 1] as usize - top < slots.len()
            && column_of(self.count - 1) - first_column < self.count;
        if is_contiguous && !is_single {
            let block = target.tile.rb_mut().submatrix_mut(top, first_column, slots.len(), self.count);
            return multiply(block, Accum::Add, left, right, self.sign, range.start == 0);
        }
        let chunk = (PRODUCT_ENTRIES / self.count).max(self.count).next_multiple_of(KERNEL_ROWS);
        let [single_left, single_right, single_product] = singles;
        let single_right = is_single.then(|| rounded(self.block, self.count, self.width, single_right).transpose());
        for (index, slots) in slots.chunks(chunk).enumerate() {
            let first_row = range.start + index * chunk;
            find_runs(slots, runs);
            let chunk_rows = ChunkRows { slots, runs, first: first_row };
            match single_right {
                Some(right) => {
                    let left = rounded(self.block.from(first_row, 0), slots.len(), self.width, single_left);
                    self.add_chunk((left, right, self.sign as f32), chunk_rows, target, single_product);
                }
                None => {
                    let left = left.subrows(index * chunk, slots.len());
                    self.add_chunk((left, right, self.sign), chunk_rows, target, product);
                }
            }
        }
    }

    /// Forms `sign·left·right` in the buffer `product`, and adds it to some `rows` of the target.
    fn add_chunk<T: ComplexField + Copy + Default + Into<f64>>(
        &self,
        (left, right, sign): (MatRef<'_, T>, MatRef<'_, T>, T),
        rows: ChunkRows,
        target: &mut Target,
        product: &mut Vec<T>,
    ) {
        let height = rows.slots.len();
        product.resize(product.len().max(height * self.count), T::default());
        let product = &mut product[..height * self.count];
        let block = MatMut::from_column_major_slice_mut(product, height, self.count);
        multiply(block, Accum::Replace, left, right, sign, rows.first == 0);
        vectorized(
            #[inline(always)]
            || {
                for (j, update) in product.chunks_exact(height).enumerate() {
                    let column = target.slot[self.rows[j] as usize] as usize - target.first_column;
                    let column = column_mut(target.tile.rb_mut(), column);
                    scatter(column, update, rows.slots, rows.runs, j.saturating_sub(rows.first));
                }
            },
        );
    }
}

/// Consecutive rows of a source: their slots in the target, the runs of adjacent slots, and the first row's index.
#[derive(Clone, Copy)]
struct ChunkRows<'a> {
    slots: &'a [u32],
    runs: &'a [Range<usize>],
    first: usize,
}

/// Copies `rows × columns` entries of `block` into `buffer` in single precision. Entries so small that their products
/// would be subnormal, and therefore slow, become 0.
fn rounded<'b>(block: Block, rows: usize, columns: usize, buffer: &'b mut Vec<f32>) -> MatRef<'b, f32> {
    buffer.resize(buffer.len().max(rows * columns), 0.0);
    let buffer = &mut buffer[..rows * columns];
    let least = f64::from(f32::MIN_POSITIVE).sqrt();
    vectorized(
        #[inline(always)]
        || {
            for (j, copy) in buffer.chunks_exact_mut(rows).enumerate() {
                let [column] = block.columns(j, rows);
                copy.iter_mut()
                    .zip(column)
                    .for_each(|(copy, &own)| *copy = if own.abs() < least { 0.0 } else { own as f32 });
            }
        },
    );
    MatRef::from_column_major_slice(buffer, rows, columns)
}

/// Returns the positions of `rows` of L within a panel, counted from the panel's row `first`.
#[inline(always)]
fn find_slots<'s>(rows: &[u32], slot: &[u32], first: usize, scratch: &'s mut Vec<u32>) -> &'s [u32] {
    if scratch.len() < rows.len() {
        scratch.resize(rows.len(), 0);
    }
    scratch.iter_mut().zip(rows).for_each(|(place, &row)| *place = slot[row as usize] - first as u32);
    &scratch[..rows.len()]
}

/// Adds or assigns `sign·left·right` to `block`. If `on_diagonal` is set, the entries above the block's diagonal may be
/// skipped.
fn multiply<T: ComplexField + Copy>(
    block: MatMut<'_, T>,
    accumulate: Accum,
    left: MatRef<'_, T>,
    right: MatRef<'_, T>,
    sign: T,
    on_diagonal: bool,
) {
    let count = block.ncols();
    if !on_diagonal || count < MIN_TRIANGLE_COLUMNS {
        return matmul(block, accumulate, left, right, sign, Par::Seq);
    }
    let (square, rest) = block.split_at_row_mut(count);
    let (upper, lower) = left.split_at_row(count);
    let (full, triangle) = (BlockStructure::Rectangular, BlockStructure::TriangularLower);
    triangular::matmul(square, triangle, accumulate, upper, full, right, full, sign, Par::Seq);
    matmul(rest, accumulate, lower, right, sign, Par::Seq);
}

/// Sets `runs` to the ranges of adjacent slots, or clears it if the ranges are too short for vector loops.
fn find_runs(slots: &[u32], runs: &mut Vec<Range<usize>>) {
    runs.clear();
    let breaks = slots.windows(2).filter(|pair| pair[0] + 1 != pair[1]).count();
    if breaks * VECTOR_RUN < slots.len() {
        for run in slots.chunk_by(|&a, &b| a + 1 == b) {
            let start = runs.last().map_or(0, |last| last.end);
            runs.push(start..start + run.len());
        }
    }
}

/// Adds `update[from..]` to its slots of `column`.
#[inline(always)]
fn scatter<T: Copy + Into<f64>>(column: &mut [f64], update: &[T], slots: &[u32], runs: &[Range<usize>], from: usize) {
    if runs.is_empty() {
        slots[from..].iter().zip(&update[from..]).for_each(|(&slot, &entry)| column[slot as usize] += entry.into());
    }
    for run in runs.iter().filter(|run| run.end > from) {
        let start = run.start.max(from);
        let adjacent = column[slots[start] as usize..].iter_mut();
        adjacent.zip(&update[start..run.end]).for_each(|(sum, &entry)| *sum += entry.into());
    }
}
