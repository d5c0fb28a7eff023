//! The dense factorization of one panel that has received all its updates: `[M₁₁; M₂₁] = [L₁₁; L₂₁]·L₁₁ᵀ`.
//!
//! A panel with negative pivots is stored negated, so every pivot here should be positive. A pivot that cancellation
//! has made too small is replaced by a huge number, which drops its row. Wright analyses that remedy in "Modified
//! Cholesky factorizations in interior-point algorithms for linear programming" (1999).

use faer::linalg::matmul::matmul;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};

use super::block::in_fours;
use super::registers::{reduced_triangle, solve_columns};
use crate::simd::{Simd, with_simd};
use crate::symbolic::parameters::{DROPPED_PIVOT_SCALE, MAX_UNPACKED_WIDTH};

/// How pivots are regularised and tested. Both numbers are relative to a pivot's *reference magnitude* r: the absolute
/// value of its diagonal entry in M, plus the updates from pivots of the other sign.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PivotRule {
    /// Each pivot d becomes `d + shift·r`.
    pub shift: f64,
    /// A shifted pivot of at most `threshold·r` counts as lost to cancellation.
    pub threshold: f64,
    /// Whether the large updates are multiplied in single precision, whose rounding errors `shift` must outweigh.
    pub single_precision: bool,
}

/// The pivots that a factorization lost to cancellation, and whose rows it left out.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LostPivots {
    /// How many there were.
    pub count: usize,
    /// How far the worst fell below 0, as a fraction of its original diagonal entry. A value far above the machine
    /// precision shows that an earlier pivot was mostly rounding too.
    pub deficit: f64,
}

impl LostPivots {
    pub(super) fn add(&mut self, other: LostPivots) {
        self.count += other.count;
        self.deficit = self.deficit.max(other.deficit);
    }
}

impl PivotRule {
    /// Returns the reciprocal of the shifted pivot, or of its huge replacement if the pivot is lost.
    #[inline(always)]
    fn reciprocal(self, pivot: f64, reference: f64, lost: &mut LostPivots) -> f64 {
        let pivot = pivot + self.shift * reference;
        if pivot > self.threshold * reference && pivot.is_normal() {
            return 1.0 / pivot;
        }
        let reference = if reference >= f64::MIN_POSITIVE { reference } else { 1.0 };
        let deficit = if pivot.is_finite() { (-pivot / reference).min(f64::MAX) } else { f64::INFINITY };
        lost.add(LostPivots { count: 1, deficit });
        1.0 / (DROPPED_PIVOT_SCALE * reference)
    }
}

/// Factors a panel. `references` has the reference magnitude of each column's pivot.
#[inline(always)]
pub(super) fn factor_panel<S: Simd>(
    simd: S,
    mut panel: MatMut<'_, f64>,
    references: &[f64],
    rule: PivotRule,
    lost: &mut LostPivots,
) {
    if references.len() <= MAX_UNPACKED_WIDTH {
        in_fours!(references.len(), factor_columns(simd, panel.rb_mut(), references, rule, lost));
    } else {
        factor_by_halves(panel, references, rule, lost);
    }
}

/// Computes the columns `first..first + C` of L. The earlier columns must be factored.
#[inline(always)]
fn factor_columns<S: Simd, const C: usize>(
    first: usize,
    simd: S,
    mut panel: MatMut<'_, f64>,
    references: &[f64],
    rule: PivotRule,
    lost: &mut LostPivots,
) {
    let mut triangle = reduced_triangle::<S, C>(simd, panel.rb(), first);
    let references = &references[first..first + C];
    for c in 0..C {
        // The next pivot waits for the division, but not for the square root.
        let column = triangle[c];
        let reciprocal = rule.reciprocal(triangle[c][c], references[c], lost);
        let scale = reciprocal.sqrt();
        panel[(first + c, first + c)] = scale;
        for later in c + 1..C {
            panel[(first + later, first + c)] = column[later] * scale;
            for row in later..C {
                triangle[later][row] -= column[row] * (column[later] * reciprocal);
            }
        }
    }
    let (diagonal, below) = panel.split_at_row_mut(first + C);
    solve_columns::<S, C>(first, simd, diagonal.rb(), below);
}

/// Factors a wide panel recursively, so that most of the work is in matrix products.
pub(super) fn factor_by_halves(mut panel: MatMut<'_, f64>, references: &[f64], rule: PivotRule, lost: &mut LostPivots) {
    let width = references.len();
    if width <= MAX_UNPACKED_WIDTH {
        return with_simd!(|simd| factor_panel(simd, panel.rb_mut(), references, rule, lost));
    }
    let half = left_half(width);
    let (mut left, right) = panel.split_at_col_mut(half);
    factor_by_halves(left.rb_mut(), &references[..half], rule, lost);
    let done = left.rb().get(half.., ..);
    let mut right = right.get_mut(half.., ..);
    matmul(right.rb_mut(), Accum::Add, done, done.get(..width - half, ..).transpose(), -1.0, Par::Seq);
    factor_by_halves(right, &references[half..], rule, lost);
}

/// `tile ← tile · diagonal⁻ᵀ`, for rows under a factored diagonal block.
pub(super) fn solve_below(diagonal: MatRef<'_, f64>, mut tile: MatMut<'_, f64>) {
    let width = diagonal.ncols();
    if width <= MAX_UNPACKED_WIDTH {
        return with_simd!(|simd| in_fours!(width, solve_columns(simd, diagonal, tile.rb_mut())));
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
