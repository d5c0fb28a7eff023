//! The factorization of one panel, once it has all its updates.

use faer::linalg::matmul::matmul;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};

use super::block::in_fours;
use super::registers::{reduced_triangle, solve_columns};
use crate::simd::{Simd, with_simd};

/// Up to this width, the register kernels beat faer's product, which packs its factors first.
const WIDEST_UNPACKED: usize = 128;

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
    fn reciprocal(self, pivot: f64, reference: f64, lost: &mut LostPivots) -> f64 {
        let pivot = pivot + self.shift * reference;
        if pivot > self.threshold * reference && pivot.is_normal() {
            return 1.0 / pivot;
        }
        let reference = if reference >= f64::MIN_POSITIVE { reference } else { 1.0 };
        let deficit = if pivot.is_finite() { (-pivot / reference).min(f64::MAX) } else { f64::INFINITY };
        lost.add(LostPivots { count: 1, deficit });
        1.0 / (LEFT_OUT * reference)
    }
}

/// Factors a panel with one column for each reference.
#[inline(always)]
pub(super) fn factor_panel<S: Simd>(
    simd: S,
    mut panel: MatMut<'_, f64>,
    references: &[f64],
    rule: PivotRule,
    lost: &mut LostPivots,
) {
    if references.len() <= WIDEST_UNPACKED {
        in_fours!(references.len(), factor_columns(simd, panel.rb_mut(), references, rule, lost));
    } else {
        factor_by_halves(panel, references, rule, lost);
    }
}

/// Finishes `C` columns from `first` on.
#[inline(always)]
fn factor_columns<S: Simd, const C: usize>(
    first: usize,
    simd: S,
    mut panel: MatMut<'_, f64>,
    references: &[f64],
    rule: PivotRule,
    lost: &mut LostPivots,
) {
    let (mut triangle, references) = (reduced_triangle::<S, C>(simd, panel.rb(), first), &references[first..first + C]);
    for c in 0..C {
        // The next pivot waits for the division, but not for the root.
        let (own, reciprocal) = (triangle[c], rule.reciprocal(triangle[c][c], references[c], lost));
        let scale = reciprocal.sqrt();
        panel[(first + c, first + c)] = scale;
        for later in c + 1..C {
            panel[(first + later, first + c)] = own[later] * scale;
            for row in later..C {
                triangle[later][row] -= own[row] * (own[later] * reciprocal);
            }
        }
    }
    let (diagonal, below) = panel.split_at_row_mut(first + C);
    solve_columns::<S, C>(first, simd, diagonal.rb(), below);
}

/// The same, with most of the work in matrix products.
pub(super) fn factor_by_halves(mut panel: MatMut<'_, f64>, references: &[f64], rule: PivotRule, lost: &mut LostPivots) {
    let width = references.len();
    if width <= WIDEST_UNPACKED {
        return with_simd!(|simd| factor_panel(simd, panel.rb_mut(), references, rule, lost));
    }
    let half = left_half(width);
    let (mut left, right) = panel.split_at_col_mut(half);
    factor_by_halves(left.rb_mut(), &references[..half], rule, lost);
    let (done, mut right) = (left.rb().get(half.., ..), right.get_mut(half.., ..));
    matmul(right.rb_mut(), Accum::Add, done, done.get(..width - half, ..).transpose(), -1.0, Par::Seq);
    factor_by_halves(right, &references[half..], rule, lost);
}

/// `tile ← tile · diagonal⁻ᵀ`, for rows under a factored diagonal block.
pub(super) fn solve_below(diagonal: MatRef<'_, f64>, mut tile: MatMut<'_, f64>) {
    let width = diagonal.ncols();
    if width <= WIDEST_UNPACKED {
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
