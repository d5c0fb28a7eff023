//! A step of one point, primal or dual, that lowers f_PD over the span of several feasible directions.
//!
//! With the other point held, f_PD is ρ·ln(gap) − Σ ln xⱼ or ρ·ln(gap) − Σ ln sⱼ, so one search serves both.

use lp_linalg::internal::vectorized;

use super::line::{self, Merit};
use super::pair::Pair;
use crate::lanes::{LANES, dot, set, update};

/// The most directions. A step's work grows with the square of their number, and the memory with their number.
pub(super) const MOST_DIRECTIONS: usize = 11;
/// The relative error of a step length. The potential is flat at its minimum.
const PRECISION: f64 = 0.1;
/// Directions are read this many at a time, which fills the registers.
const TILE: usize = 3;
/// This many lanes of each scaled direction stay in the first-level cache.
const BLOCK: usize = 16;
/// The gradient and the directions, in whole tiles.
const ROWS: usize = (1 + MOST_DIRECTIONS).next_multiple_of(TILE);

type Lanes = [f64; LANES];

/// A feasible direction of one point.
#[derive(Clone, Copy)]
pub(super) struct Direction<'a> {
    pub change: &'a [f64],
    /// A curvature added along it, which keeps the search from magnifying its rounding.
    pub ridge: f64,
}

pub(super) struct Search {
    /// Newton's direction, and its share of each positive entry.
    change: Vec<f64>,
    rates: Vec<f64>,
    scaled: Vec<[Lanes; BLOCK]>,
}

impl Search {
    pub(super) fn new(pair: &Pair) -> Search {
        let change = vec![0.0; pair.primal.len().max(pair.dual.len())];
        Search { change, rates: vec![0.0; pair.layout.n], scaled: vec![[[0.0; LANES]; BLOCK]; ROWS] }
    }

    /// Finds Newton's direction in the span for `point`, whose first entries pair with `other`, and gives its norm.
    /// By (2.17) it serves the potential as well as the barrier. Right after a factorization it is p of (3.7).
    pub(super) fn direction(&mut self, point: &[f64], other: &[f64], mu: f64, span: &[Direction]) -> f64 {
        let products = self.products(&point[..other.len()], other, mu, span);
        let shares = newton(products, span);
        let change = &mut self.change[..point.len()];
        change.fill(0.0);
        for (tile, shares) in span.chunks(TILE).zip(shares.as_chunks::<TILE>().0) {
            // The shares beyond the span are 0.
            let changes: [_; TILE] = std::array::from_fn(|k| tile[k.min(tile.len() - 1)].change);
            update(change, changes, |sum, entries| (0..TILE).fold(sum, |sum, k| sum + shares[k] * entries[k]));
        }
        set(&mut self.rates, [change, point], |[change, entry]| change / entry);
        dot(&self.rates, &self.rates).sqrt()
    }

    /// §4.4: moves along that direction to the least potential, at most the share `longest` of the way to a bound.
    pub(super) fn advance(&self, point: &mut [f64], other: &[f64], mu: f64, rho: f64, longest: f64) {
        let potential = Merit::Potential { rho, rate: dot(other, &self.change) / (rho * mu) };
        let step = line::minimiser(potential, &self.rates, longest, PRECISION);
        update(point, [&self.change], |entry, [change]| entry + step * change);
    }

    /// The lower triangle of the inner products of e − Xs/μ and the directions over X. They are minus the gradient,
    /// and the Hessian, of the barrier (2.6) in the span.
    fn products(&mut self, point: &[f64], other: &[f64], mu: f64, span: &[Direction]) -> [[f64; ROWS]; ROWS] {
        let (scaled, inverse_mu) = (&mut self.scaled[..ROWS], 1.0 / mu);
        let mut sums = [[[0.0; LANES]; ROWS]; ROWS];
        vectorized(
            #[inline(always)]
            || {
                let mut inverses = [0.0; BLOCK * LANES];
                for from in (0..point.len()).step_by(BLOCK * LANES) {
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

/// Each direction's share in Newton's, by L·D·Lᵀ. A direction that adds nothing to the earlier ones gets none.
fn newton(mut lower: [[f64; ROWS]; ROWS], span: &[Direction]) -> [f64; ROWS] {
    /// A pivot below this share of its diagonal is the rounding of the products.
    const DEPENDENT: f64 = 1e-10;
    let (mut inverse, mut shares) = ([0.0; ROWS], [0.0; ROWS]);
    for (k, direction) in (1..).zip(span) {
        let least_pivot = DEPENDENT * lower[k][k];
        lower[k][k] += direction.ridge;
        for l in 1..=k {
            lower[k][l] -= (1..l).map(|i| lower[k][i] * lower[l][i] * inverse[i]).sum::<f64>();
        }
        inverse[k] = if lower[k][k] > least_pivot { 1.0 / lower[k][k] } else { 0.0 };
        shares[k] = lower[k][0] - (1..k).map(|i| lower[k][i] * inverse[i] * shares[i]).sum::<f64>();
    }
    for k in (1..=span.len()).rev() {
        shares[k] = inverse[k] * (shares[k] - (k + 1..=span.len()).map(|i| lower[i][k] * shares[i]).sum::<f64>());
    }
    shares.rotate_left(1);
    shares
}
