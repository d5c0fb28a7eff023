//! A step of one point, primal or dual, that lowers f_PD over the span of several feasible directions.
//!
//! With the other point held, f_PD is ρ·ln(gap) − Σ ln xⱼ or ρ·ln(gap) − Σ ln sⱼ, so one search serves both.

use lp_linalg::internal::{PARALLEL_WORK, vectorized};
use lp_threads::for_each;

use super::gram::{Direction, Gram, PIECE, Shares};
use super::line::{self, Merit};
use super::pair::Pair;
use crate::lanes::{Totals, add_scaled, combine, pass};

/// The relative error of a step length. The potential is flat at its minimum.
const PRECISION: f64 = 0.1;
/// This many entries of the sum stay in the first-level cache while the directions are added to it.
const BLOCK: usize = 512;

pub(super) struct Search {
    /// The direction, and its share of each positive entry.
    change: Vec<f64>,
    rates: Vec<f64>,
    /// The gap's change along it, and the fastest fall of an entry.
    slope: f64,
    fall: f64,
}

impl Search {
    pub(super) fn new(pair: &Pair) -> Search {
        let change = vec![0.0; pair.primal.len().max(pair.dual.len())];
        Search { change, rates: vec![0.0; pair.layout.n], slope: 0.0, fall: 0.0 }
    }

    /// Finds a direction in the span for `point`, whose first entries pair with `other`. It starts from Newton's, whose
    /// norm it gives. By (2.17) that serves the potential as well as the barrier, and right after a factorization it is
    /// p of (3.7).
    pub(super) fn direction(&mut self, point: &[f64], other: &[f64], mu: f64, span: &[Direction]) -> f64 {
        let gram = Gram::new(&point[..other.len()], other, mu, span);
        self.combine(gram.shares(gram.newton), point, other, span)
    }

    /// Sets the direction to a combination, and gives its norm.
    fn combine(&mut self, shares: Shares, point: &[f64], other: &[f64], span: &[Direction]) -> f64 {
        let mut totals = vec![Totals::default(); point.len().div_ceil(PIECE)];
        let rates = self.rates.chunks_mut(PIECE).chain(std::iter::repeat_with(|| &mut [][..]));
        let pieces = self.change[..point.len()].chunks_mut(PIECE).zip(rates).zip(&mut totals).enumerate();
        for_each(span.len() * point.len() >= PARALLEL_WORK, pieces, |(piece, ((change, rates), total))| {
            vectorized(
                #[inline(always)]
                || {
                    for (sums, first) in change.chunks_mut(BLOCK).zip((piece * PIECE..).step_by(BLOCK)) {
                        sums.fill(0.0);
                        for (direction, share) in span.iter().zip(shares) {
                            sums.iter_mut()
                                .zip(&direction.change[first..])
                                .for_each(|(sum, entry)| *sum += share * entry);
                        }
                    }
                },
            );
            let first = other.len().min(piece * PIECE);
            *total = pass([rates], [change, &point[first..], &other[first..]], |_, [change, entry, other]| {
                let rate = change / entry;
                ([rate], [rate * rate, other * change], [-rate])
            });
        });
        let ([squares, slope], [fall]) = totals.into_iter().fold(Totals::default(), combine);
        (self.slope, self.fall) = (slope, fall);
        squares.sqrt()
    }

    /// §4.4: moves along that direction to the least potential, at most the share `longest` of the way to a bound.
    pub(super) fn advance(&self, point: &mut [f64], mu: f64, rho: f64, longest: f64) {
        let potential = Merit::Potential { rho, rate: self.slope / (rho * mu) };
        let step = line::minimiser_within(1.0 / self.fall, potential, &self.rates, longest, PRECISION);
        add_scaled(point, step, &self.change);
    }
}
