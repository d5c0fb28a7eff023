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
    /// Along it: the change of the gap and of Σ ln xⱼ, and the fastest fall of an entry.
    slope: f64,
    growth: f64,
    fall: f64,
}

impl Search {
    pub(super) fn new(pair: &Pair) -> Search {
        let change = vec![0.0; pair.primal.len().max(pair.dual.len())];
        Search { change, rates: vec![0.0; pair.layout.n], slope: 0.0, growth: 0.0, fall: 0.0 }
    }

    /// Takes `direction` for `point`, whose first entries pair with `other`, and gives its norm.
    pub(super) fn along(&mut self, point: &[f64], other: &[f64], direction: Direction) -> f64 {
        self.combine([1.0; _], point, other, &[direction])
    }

    /// Likewise Newton's direction in the span. By (2.17) that serves the potential as well as the barrier.
    pub(super) fn newton(&mut self, point: &[f64], other: &[f64], mu: f64, span: &[Direction]) -> f64 {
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
                ([rate], [rate * rate, other * change, rate], [-rate])
            });
        });
        let ([squares, slope, growth], [fall]) = totals.into_iter().fold(Totals::default(), combine);
        (self.slope, self.growth, self.fall) = (slope, growth, fall);
        squares.sqrt()
    }

    /// §4.4: the step to the least potential, at most the share `longest` of the way to a bound. 0 if that rises.
    pub(super) fn length(&self, mu: f64, rho: f64, longest: f64) -> f64 {
        if self.slope / mu >= self.growth {
            return 0.0;
        }
        let potential = Merit::Potential { rho, rate: self.slope / (rho * mu) };
        line::minimiser_within(1.0 / self.fall, potential, &self.rates, longest, PRECISION)
    }

    pub(super) fn advance(&self, point: &mut [f64], step: f64) {
        add_scaled(point, step, &self.change);
    }
}
