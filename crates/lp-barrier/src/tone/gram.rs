//! The barrier's gradient and Hessian in the span of a few directions, and Newton's direction there.

use lp_linalg::internal::{PARALLEL_WORK, vectorized};
use lp_threads::for_each;

use crate::lanes::LANES;

/// The most directions. A step's work grows with the square of their number, and the memory with their number.
pub(super) const MOST_DIRECTIONS: usize = 8;
/// A thread takes this many entries of each direction at a time.
pub(super) const PIECE: usize = 4096;
/// Directions are read this many at a time, which fills the registers.
const TILE: usize = 3;
/// This many lanes of each scaled direction stay in the first-level cache.
const BLOCK: usize = 16;
/// The gradient and the directions, in whole tiles.
const ROWS: usize = (1 + MOST_DIRECTIONS).next_multiple_of(TILE);
/// A pivot below this share of its diagonal is the rounding of the products.
const DEPENDENT: f64 = 1e-10;

type Lanes = [f64; LANES];
/// A number for each direction, and 0 beyond them.
pub(super) type Shares = [f64; MOST_DIRECTIONS];

/// A feasible direction of one point.
#[derive(Clone, Copy)]
pub(super) struct Direction<'a> {
    pub change: &'a [f64],
    /// A curvature added along it, which keeps the search from magnifying its rounding.
    pub ridge: f64,
}

/// The Cholesky factor `L` of the Hessian of the barrier (2.6). In the coordinates `Lᵀ·shares` the Hessian is the
/// identity. A direction that adds nothing to the earlier ones has no coordinate.
pub(super) struct Gram {
    count: usize,
    /// With the reciprocal on its diagonal.
    lower: [Shares; MOST_DIRECTIONS],
    /// Newton's direction, in those coordinates.
    pub newton: Shares,
}

impl Gram {
    /// For the positive entries `point`, which pair with `other`.
    pub(super) fn new(point: &[f64], other: &[f64], mu: f64, span: &[Direction]) -> Gram {
        let (count, mut parts) = (span.len(), vec![[[0.0; ROWS]; ROWS]; point.len().div_ceil(PIECE)]);
        for_each(count * point.len() >= PARALLEL_WORK, parts.iter_mut().enumerate(), |(piece, part)| {
            *part = products(piece * PIECE, &point[..point.len().min((piece + 1) * PIECE)], other, mu, span);
        });
        let total = |k: usize, l: usize| parts.iter().map(|part| part[k][l]).sum::<f64>();
        let (mut lower, mut descent) = ([Shares::default(); MOST_DIRECTIONS], Shares::default());
        for k in 0..count {
            for l in 0..k {
                lower[k][l] = (total(k + 1, l + 1) - inner(&lower[k][..l], &lower[l])) * lower[l][l];
            }
            let diagonal = total(k + 1, k + 1);
            let pivot = diagonal + span[k].ridge - inner(&lower[k][..k], &lower[k]);
            lower[k][k] = if pivot > DEPENDENT * diagonal { 1.0 / pivot.sqrt() } else { 0.0 };
            descent[k] = total(k + 1, 0);
        }
        let gram = Gram { count, lower, newton: descent };
        Gram { newton: gram.form(descent), ..gram }
    }

    /// A linear function of the shares, as one of the coordinates.
    pub(super) fn form(&self, mut factors: Shares) -> Shares {
        for k in 0..self.count {
            factors[k] = (factors[k] - inner(&self.lower[k][..k], &factors)) * self.lower[k][k];
        }
        factors
    }

    pub(super) fn shares(&self, mut coordinates: Shares) -> Shares {
        for k in (0..self.count).rev() {
            let later: f64 = (k + 1..self.count).map(|l| self.lower[l][k] * coordinates[l]).sum();
            coordinates[k] = (coordinates[k] - later) * self.lower[k][k];
        }
        coordinates
    }
}

pub(super) fn inner(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The lower triangle of the inner products of e − Xs/μ and the directions over X, from entry `first` on. They are
/// minus the gradient, and the Hessian.
fn products(first: usize, point: &[f64], other: &[f64], mu: f64, span: &[Direction]) -> [[f64; ROWS]; ROWS] {
    let (mut scaled, inverse_mu) = ([[[0.0; LANES]; BLOCK]; ROWS], 1.0 / mu);
    let mut sums = [[[0.0; LANES]; ROWS]; ROWS];
    vectorized(
        #[inline(always)]
        || {
            let mut inverses = [0.0; BLOCK * LANES];
            for from in (first..point.len()).step_by(BLOCK * LANES) {
                let length = (point.len() - from).min(BLOCK * LANES);
                let (point, other) = (&point[from..][..length], &other[from..][..length]);
                let (pulls, inverses) = (&mut scaled[0].as_flattened_mut()[..length], &mut inverses[..length]);
                for j in 0..length {
                    (inverses[j], pulls[j]) = (1.0 / point[j], 1.0 - inverse_mu * point[j] * other[j]);
                }
                let count = length.div_ceil(LANES);
                for (k, direction) in (1..).zip(span) {
                    scaled[k][count - 1] = [0.0; LANES];
                    let (row, change) =
                        (&mut scaled[k].as_flattened_mut()[..length], &direction.change[from..][..length]);
                    for j in 0..length {
                        row[j] = change[j] * inverses[j];
                    }
                    for tile in 0..=k / TILE {
                        add_products(
                            &mut sums[k].as_chunks_mut().0[tile],
                            &scaled[k][..count],
                            &scaled.as_chunks().0[tile],
                        );
                    }
                }
            }
        },
    );
    let mut products = [[0.0; ROWS]; ROWS];
    for k in 1..=span.len() {
        (0..=k).for_each(|l| products[k][l] = sums[k][l].iter().sum());
    }
    products
}

#[inline(always)]
fn add_products(sums: &mut [Lanes; TILE], row: &[Lanes], tile: &[[Lanes; BLOCK]; TILE]) {
    let mut running = *sums;
    for i in 0..row.len().min(BLOCK) {
        for k in 0..TILE {
            for lane in 0..LANES {
                running[k][lane] += row[i][lane] * tile[k][i][lane];
            }
        }
    }
    *sums = running;
}
