//! A step of one point, primal or dual, that lowers f_PD over the span of several feasible directions.
//!
//! With the other point held, f_PD is ρ·ln(gap) − Σ ln xⱼ or ρ·ln(gap) − Σ ln sⱼ, so one routine serves both.

use lp_linalg::vectorized;

use super::line::{self, Merit};
use super::pair::combination;
use crate::lanes::{LANES, dot, set, update};
use crate::tune;

/// The most directions. A step's work grows with the square of their number.
pub(super) const MOST_DIRECTIONS: usize = 10;
/// The relative error of a step length. The potential is flat at its minimum.
const PRECISION: f64 = 0.1;

pub(super) struct Search<'a> {
    pub rho: f64,
    /// No step is taken if Newton's direction is shorter than this.
    pub shortest: f64,
    /// The share of the way to the boundary that a step may go.
    pub longest: f64,
    /// For each direction, a curvature that keeps the search from magnifying its rounding.
    pub ridges: &'a [f64],
    pub rates: &'a mut [f64],
}

impl Search<'_> {
    /// Moves `point`, whose first entries pair with `other`. Gives the norm of Newton's direction if it did.
    pub(super) fn step<'d>(
        &mut self,
        point: &mut [f64],
        other: &[f64],
        direction: impl Fn(usize) -> &'d [f64],
    ) -> Option<f64> {
        use std::array::from_fn;
        match self.ridges.len() {
            2 => self.step_in::<2>(point, other, from_fn(direction)),
            3 => self.step_in::<3>(point, other, from_fn(direction)),
            4 => self.step_in::<4>(point, other, from_fn(direction)),
            5 => self.step_in::<5>(point, other, from_fn(direction)),
            6 => self.step_in::<6>(point, other, from_fn(direction)),
            7 => self.step_in::<7>(point, other, from_fn(direction)),
            8 => self.step_in::<8>(point, other, from_fn(direction)),
            9 => self.step_in::<9>(point, other, from_fn(direction)),
            _ => self.step_in::<MOST_DIRECTIONS>(point, other, from_fn(direction)),
        }
    }

    fn step_in<const K: usize>(&mut self, point: &mut [f64], other: &[f64], directions: [&[f64]; K]) -> Option<f64> {
        let (positive, rest) = point.split_at_mut(other.len());
        let gap = dot(positive, other);
        // By (2.17), the barrier at μ = gap/ρ has the potential's gradient.
        let (mut hessian, descent) = barrier_model(positive, other, self.rho / gap, directions);
        (0..K).for_each(|k| hessian[k][k] = hessian[k][k] * (1.0 + tune("PIV", 1e-10)) + self.ridges[k]);
        let shares = solve(hessian, descent);
        let norm =
            Some(combination(&shares, descent).sqrt()).filter(|&norm| norm > self.shortest && norm.is_finite())?;

        set(self.rates, directions, |entries| combination(&shares, entries));
        let rate = dot(self.rates, other) / gap;
        update(self.rates, [positive], |change, [entry]| change / entry);
        let step = line::minimiser(Merit::Potential { rho: self.rho, rate }, self.rates, self.longest, PRECISION); // §4.4
        update(positive, [self.rates], |entry, [rate]| entry + entry * (step * rate));
        let rests = directions.map(|direction| &direction[other.len()..]);
        update(rest, rests, |entry, entries| entry + step * combination(&shares, entries));
        Some(norm)
    }
}

/// The lower triangle of the Hessian, and minus the gradient, of the barrier (2.6) along the directions.
fn barrier_model<const K: usize>(
    point: &[f64],
    other: &[f64],
    inverse_mu: f64,
    directions: [&[f64]; K],
) -> ([[f64; K]; K], [f64; K]) {
    type Lanes = [f64; LANES];
    #[inline(always)]
    fn add_products(sum: &mut Lanes, a: &Lanes, b: &Lanes) {
        for lane in 0..LANES {
            sum[lane] += a[lane] * b[lane];
        }
    }
    let (mut hessian, mut descent) = ([[[0.0; LANES]; K]; K], [[0.0; LANES]; K]);
    vectorized(
        #[inline(always)]
        || {
            /// A block of scaled directions stays in the first-level cache.
            const BLOCK: usize = 32;
            let mut scaled = [[[0.0; LANES]; BLOCK]; K];
            let (mut inverses, mut pulls) = ([[0.0; LANES]; BLOCK], [[0.0; LANES]; BLOCK]);
            for from in (0..point.len()).step_by(BLOCK * LANES) {
                let length = (point.len() - from).min(BLOCK * LANES);
                let count = length.div_ceil(LANES);
                let (point, other) = (&point[from..][..length], &other[from..][..length]);
                let (inverse, pull) =
                    (&mut inverses.as_flattened_mut()[..length], &mut pulls.as_flattened_mut()[..length]);
                for j in 0..length {
                    (inverse[j], pull[j]) = (1.0 / point[j], 1.0 - inverse_mu * point[j] * other[j]);
                }
                for k in 0..K {
                    scaled[k][count - 1] = [0.0; LANES];
                    let (out, direction) =
                        (&mut scaled[k].as_flattened_mut()[..length], &directions[k][from..][..length]);
                    for j in 0..length {
                        out[j] = direction[j] * inverse[j];
                    }
                }
                for k in 0..K {
                    let (mut row, mut slope) = (hessian[k], descent[k]);
                    for i in 0..count {
                        add_products(&mut slope, &scaled[k][i], &pulls[i]);
                        for l in 0..K {
                            add_products(&mut row[l], &scaled[k][i], &scaled[l][i]);
                        }
                    }
                    (hessian[k], descent[k]) = (row, slope);
                }
            }
        },
    );
    let total = |lanes: Lanes| lanes.iter().sum();
    (hessian.map(|row| row.map(total)), descent.map(total))
}

/// Solves a positive definite system by L·D·Lᵀ.
fn solve<const K: usize>(mut lower: [[f64; K]; K], mut side: [f64; K]) -> [f64; K] {
    let mut inverse = [0.0; K];
    for k in 0..K {
        for l in 0..=k {
            lower[k][l] -= (0..l).map(|i| lower[k][i] * lower[l][i] * inverse[i]).sum::<f64>();
        }
        inverse[k] = if lower[k][k] > 0.0 { 1.0 / lower[k][k] } else { 0.0 };
        side[k] -= (0..k).map(|i| lower[k][i] * inverse[i] * side[i]).sum::<f64>();
    }
    for k in (0..K).rev() {
        side[k] = inverse[k] * (side[k] - (k + 1..K).map(|i| lower[i][k] * side[i]).sum::<f64>());
    }
    side
}
