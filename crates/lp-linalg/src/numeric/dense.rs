//! The factorization of one panel, once it has all its updates.

use faer::linalg::matmul::matmul;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};

use super::vector::{Block, subtract_columns, subtract_product, vectorized};

/// Up to this width, loops beat calls of the matrix product.
const LOOP_WIDTH: usize = 16;

/// What to do with a pivot that cancellation has eaten. The numbers are shares of the pivot's reference: its own
/// original diagonal, plus what pivots of the other sign added to it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PivotRule {
    /// Added to every pivot.
    pub shift: f64,
    pub threshold: f64,
    pub replacement: f64,
}

/// What became of a factorization's pivots.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pivots {
    pub replaced: usize,
    pub overflowed: bool,
}

impl PivotRule {
    #[inline(always)]
    fn reciprocal_root(self, pivot: f64, reference: f64, pivots: &mut Pivots) -> f64 {
        let pivot = pivot + self.shift * reference;
        pivots.overflowed |= !pivot.is_finite();
        if pivot > self.threshold * reference && pivot >= f64::MIN_POSITIVE {
            return 1.0 / pivot.sqrt();
        }
        pivots.replaced += 1;
        // A clearly negative pivot shows how large the rounding errors around it are.
        let replacement = (self.replacement * reference).max(pivot.abs());
        if replacement >= f64::MIN_POSITIVE { 1.0 / replacement.sqrt() } else { 1.0 }
    }
}

/// Factors a panel of `height` rows and one column for each reference.
#[inline(always)]
pub(super) fn factor_panel(
    values: &mut [f64],
    height: usize,
    references: &[f64],
    rule: PivotRule,
    pivots: &mut Pivots,
) {
    if references.len() <= LOOP_WIDTH {
        factor_by_loops(values, height, height, references, rule, pivots);
    } else {
        factor_by_halves(values, height, height, references, rule, pivots);
    }
}

#[inline(always)]
fn factor_by_loops(
    values: &mut [f64],
    stride: usize,
    rows: usize,
    references: &[f64],
    rule: PivotRule,
    pivots: &mut Pivots,
) {
    let mut pivot_row = [0.0; LOOP_WIDTH];
    for (j, &reference) in references.iter().enumerate() {
        let (done, rest) = values.split_at_mut(j * stride);
        let column = &mut rest[j..rows];
        if j > 0 {
            for k in 0..j {
                pivot_row[k] = done[k * stride + j];
            }
            subtract_product(column, Block { values: &done[j..], stride }, &pivot_row[..j]);
        }
        let scale = rule.reciprocal_root(column[0], reference, pivots);
        column[0] = scale;
        column[1..].iter_mut().for_each(|entry| *entry *= scale);
    }
}

/// Factors the first `rows` rows of a block, with most of the work in matrix products.
pub(super) fn factor_by_halves(
    values: &mut [f64],
    stride: usize,
    rows: usize,
    references: &[f64],
    rule: PivotRule,
    pivots: &mut Pivots,
) {
    let width = references.len();
    if width <= LOOP_WIDTH {
        return vectorized(
            #[inline(always)]
            || factor_by_loops(values, stride, rows, references, rule, pivots),
        );
    }
    let half = left_half(width);
    let (left, right) = values.split_at_mut(half * stride);
    factor_by_halves(left, stride, rows, &references[..half], rule, pivots);
    let done = Block { values: &left[half..], stride };
    let right = &mut right[half..];
    let target = matrix_mut(right, rows - half, width - half, stride);
    matmul(
        target,
        Accum::Add,
        done.matrix(rows - half, half),
        done.matrix(width - half, half).transpose(),
        -1.0,
        Par::Seq,
    );
    factor_by_halves(right, stride, rows - half, &references[half..], rule, pivots);
}

/// `tile ← tile · diagonal⁻ᵀ`, for rows under a factored diagonal block.
pub(super) fn solve_below(diagonal: MatRef<'_, f64>, mut tile: MatMut<'_, f64>) {
    let width = diagonal.ncols();
    if width <= LOOP_WIDTH {
        return vectorized(
            #[inline(always)]
            || {
                for j in 0..width {
                    let (done, rest) = tile.rb_mut().split_at_col_mut(j);
                    let (done, target) = (done.rb(), column_mut(rest, 0));
                    let source = |k: usize| done.col(k).try_as_col_major().map_or(&[][..], |column| column.as_slice());
                    for k in (0..j - j % 4).step_by(4) {
                        let four = [k, k + 1, k + 2, k + 3];
                        subtract_columns(target, four.map(source), four.map(|k| diagonal[(j, k)]));
                    }
                    for k in j - j % 4..j {
                        subtract_columns(target, [source(k)], [diagonal[(j, k)]]);
                    }
                    let scale = diagonal[(j, j)];
                    target.iter_mut().for_each(|entry| *entry *= scale);
                }
            },
        );
    }
    let half = left_half(width);
    let (upper, _, coupling, lower) = diagonal.split_at(half, half);
    let (mut left, mut right) = tile.split_at_col_mut(half);
    solve_below(upper, left.rb_mut());
    matmul(right.rb_mut(), Accum::Add, left.rb(), coupling.transpose(), -1.0, Par::Seq);
    solve_below(lower, right);
}

fn left_half(width: usize) -> usize {
    (width / 2).next_multiple_of(8)
}

#[inline(always)]
pub(super) fn matrix_mut(values: &mut [f64], rows: usize, columns: usize, stride: usize) -> MatMut<'_, f64> {
    MatMut::from_column_major_slice_with_stride_mut(values, rows, columns, stride)
}

/// A column of a column-major matrix.
#[inline(always)]
pub(super) fn column_mut(matrix: MatMut<'_, f64>, j: usize) -> &mut [f64] {
    matrix.col_mut(j).try_as_col_major_mut().map_or(&mut [], |column| column.as_slice_mut())
}
