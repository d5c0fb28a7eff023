//! Corrections that lengthen a Newton direction's step: what they aim at, how many are worth their solve, and how much
//! of each is taken. The rules are Gondzio's, and the weights Colombo and Gondzio's.
//!
//! The constants were chosen by the factorizations and solves that they cost on the public models.

use crate::lanes::{larger, smaller};
use crate::system::System;
use crate::variables::Lengths;

/// A centrality corrector aims at a step of this factor times the present one, plus this length,
const AMBITION: (f64, f64) = (2.0, 0.2);
/// and draws the products there into these multiples of their target: one from below to this multiple, and one from
/// above by at most this multiple.
const CENTRAL_BAND: (f64, f64) = (0.2, 10.0);
const RAISED_TO: f64 = 0.7;
const MOST_LOWERED: f64 = 5.0;
/// After a short step the products cannot be at the final target: this share of the way back to μ counts.
const TARGET_LAG: f64 = 0.5;
/// Correcting ends when it lengthens the steps by less than this factor.
const WORTHWHILE_GAIN: f64 = 1.05;
/// Steps need no correcting from this length on: for a cheap factorization, and for a costly one.
const LONG_ENOUGH: (f64, f64) = (0.7, 0.9);
/// With its vector passes, a corrector costs this many solves.
const CORRECTOR_COST: f64 = 1.5;
/// A correction is tried with each of these weights, all in one pass.
const WEIGHTS: [f64; COUNT] = [1.0, 0.7, 0.49, 0.343, 0.24, 0.168, 0.118];
const COUNT: usize = 7;
/// A step this long is not worth the search for a better weight.
const NEARLY_FULL: f64 = 0.9;
/// The second-order correction also centres, so less of it must lengthen the step by this factor.
const CENTRING_WORTH: f64 = 1.02;

/// The centrality correctors on one factor.
pub(crate) struct Correctors {
    /// How many more may follow.
    pub left: usize,
    long_enough: f64,
    /// The mean product, and what it is to become.
    mu: f64,
    target: f64,
    /// The sum of both step lengths before the last corrector.
    before: f64,
}

impl Correctors {
    /// Allows `fewest`, and one more for each doubling of a factorization's cost over a corrector's.
    pub(crate) fn new(system: &System, fewest: usize, mu: f64, target: f64) -> Correctors {
        let left = fewest + (system.solves_per_factorization() / CORRECTOR_COST).max(1.0).log2() as usize;
        Correctors { left, long_enough: if left > 2 { LONG_ENOUGH.1 } else { LONG_ENOUGH.0 }, mu, target, before: 0.0 }
    }

    /// The next one for a direction with this `reach`, as the change of a product that it wants of `[v, z, Δv, Δz]`.
    pub(crate) fn next(&mut self, reach: Lengths) -> Option<impl Fn([f64; 4]) -> f64 + Copy + Sync + use<>> {
        let now = reach.at_most_full();
        let before = std::mem::replace(&mut self.before, now.primal + now.dual);
        if self.left == 0 || now.primal.min(now.dual) >= self.long_enough || self.before < WORTHWHILE_GAIN * before {
            return None;
        }
        self.left -= 1;
        let [primal, dual] = [now.primal, now.dual].map(|length| (AMBITION.0 * length + AMBITION.1).min(1.0));
        let centre = self.target + TARGET_LAG * (1.0 - primal.min(dual)) * (self.mu - self.target);
        let [low, high, raised, most] =
            [CENTRAL_BAND.0, CENTRAL_BAND.1, RAISED_TO, MOST_LOWERED].map(|share| share * centre);
        Some(move |[v, z, dv, dz]: [f64; 4]| {
            let product = (v + primal * dv) * (z + dual * dz);
            // A sum of two plain choices, which the compiler can make for all lanes at once.
            let rise = if product < low { raised - product } else { 0.0 };
            rise - smaller(most, larger(0.0, product - high))
        })
    }
}

/// How fast a pair falls towards its bounds with each weight, first in the primal and then in the dual.
pub(crate) type Rates = [f64; 2 * COUNT];

/// `per` is −1 over each entry of the pair.
#[inline(always)]
pub(crate) fn rates(per: [f64; 2], direction: [f64; 2], correction: [f64; 2]) -> Rates {
    let mut rates = [0.0; 2 * COUNT];
    for k in 0..COUNT {
        rates[k] = (direction[0] + WEIGHTS[k] * correction[0]) * per[0];
        rates[COUNT + k] = (direction[1] + WEIGHTS[k] * correction[1]) * per[1];
    }
    rates
}

/// Whether a correction may be left out.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Blend {
    Always,
    IfLonger,
}

impl Blend {
    /// The weights that give the longest step in each space, from the `fastest` rates. They change the `reach`.
    pub(crate) fn weigh(self, fastest: &Rates, reach: &mut Lengths) -> Lengths {
        let (least, margin) = match self {
            Blend::Always => (reach.at_most_full().primal * reach.at_most_full().dual, CENTRING_WORTH),
            Blend::IfLonger => (0.0, 1.0),
        };
        let best = |rates: &[f64], reach: &mut f64| {
            // The rate is convex in the weight, so the first rise ends the search.
            let is_last = |&k: &usize| {
                rates[k] * NEARLY_FULL <= 1.0 || WEIGHTS[k + 1] < least || margin * rates[k + 1] >= rates[k]
            };
            let k = (0..COUNT - 1).find(is_last).unwrap_or(COUNT - 1);
            if self == Blend::IfLonger && 1.0 / rates[k] < reach.min(1.0) {
                return 0.0;
            }
            *reach = 1.0 / rates[k];
            WEIGHTS[k]
        };
        Lengths { primal: best(&fastest[..COUNT], &mut reach.primal), dual: best(&fastest[COUNT..], &mut reach.dual) }
    }
}
