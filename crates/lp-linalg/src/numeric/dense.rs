//! The factorization of one panel, once it has all its updates.

use faer::linalg::matmul::matmul;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};

use super::vector::{Block, subtract_columns, subtract_product, vectorized};

/// Up to this width, loops beat calls of the matrix product.
const LOOP_WIDTH: usize = 16;

/// A lost pivot becomes this many times its reference, which leaves its row out and makes its unknown 0. Any
/// moderate value would pass the rounding errors of that row on, enlarged, to the rows after it.
const LEFT_OUT: f64 = 1e64;

/// Both numbers are shares of a pivot's *reference*: its own original diagonal, plus what pivots of the other sign
/// added to it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PivotRule {
    /// Added to every pivot.
    pub shift: f64,
    /// A smaller pivot is lost in rounding.
    pub threshold: f64,
}

/// The pivots that a factorization lost to cancellation, and whose rows it left out.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LostPivots {
    /// How many there were.
    pub count: usize,
    /// How far the worst fell below 0, as a share of its own original diagonal. Much above the machine's precision,
    /// it shows that an earlier pivot was mostly rounding too.
    pub deficit: f64,
}

impl LostPivots {
    pub(super) fn add(&mut self, other: LostPivots) {
        self.count += other.count;
        self.deficit = self.deficit.max(other.deficit);
    }
}

impl PivotRule {
    #[inline(always)]
    fn reciprocal_root(self, pivot: f64, reference: f64, lost: &mut LostPivots) -> f64 {
        let pivot = pivot + self.shift * reference;
        if pivot > self.threshold * reference && pivot.is_normal() {
            return 1.0 / pivot.sqrt();
        }
        let reference = if reference >= f64::MIN_POSITIVE { reference } else { 1.0 };
        let deficit = if pivot.is_finite() { (-pivot / reference).min(f64::MAX) } else { f64::INFINITY };
        lost.add(LostPivots { count: 1, deficit });
        1.0 / (LEFT_OUT * reference).sqrt()
    }
}

/// Factors a panel of `height` rows and one column for each reference.
#[inline(always)]
pub(super) fn factor_panel(
    values: &mut [f64],
    height: usize,
    references: &[f64],
    rule: PivotRule,
    lost: &mut LostPivots,
) {
    if references.len() <= LOOP_WIDTH {
        factor_by_loops(values, height, height, references, rule, lost);
    } else {
        factor_by_halves(values, height, height, references, rule, lost);
    }
}

#[inline(always)]
fn factor_by_loops(
    values: &mut [f64],
    stride: usize,
    rows: usize,
    references: &[f64],
    rule: PivotRule,
    lost: &mut LostPivots,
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
        let scale = rule.reciprocal_root(column[0], reference, lost);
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
    lost: &mut LostPivots,
) {
    let width = references.len();
    if width <= LOOP_WIDTH {
        return vectorized(
            #[inline(always)]
            || factor_by_loops(values, stride, rows, references, rule, lost),
        );
    }
    let half = left_half(width);
    let (left, right) = values.split_at_mut(half * stride);
    factor_by_halves(left, stride, rows, &references[..half], rule, lost);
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
    factor_by_halves(right, stride, rows - half, &references[half..], rule, lost);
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
