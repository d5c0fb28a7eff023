//! Multiple centrality correctors (J. Gondzio, "Multiple centrality corrections in a primal-dual method for linear
//! programming", 1996), with the weights of M. Colombo and J. Gondzio, "Further development of multiple centrality
//! correctors for interior point methods", 2008.
//!
//! A step α along the direction (Δv, Δz) is cut short by a few complementarity products vⱼzⱼ that fall too fast. A
//! corrector looks at a longer trial step α̃, and asks the products
//!
//! ```text
//! (vⱼ + α̃·Δvⱼ)·(zⱼ + α̃·Δzⱼ)
//! ```
//!
//! that lie outside [β_min·μ_t, β_max·μ_t] to move back towards that interval. One more solve gives the correction. It
//! is added with the weight ω that allows the longest step, chosen separately for the primal and for the dual.

use crate::parameters::{
    BETA_MAX, BETA_MIN, CENTRING_WORTH, CORRECTOR_COST, LONG_STEP_CHEAP_FACTOR, LONG_STEP_COSTLY_FACTOR, MOST_LOWERED,
    MOST_SHORT_STEP_CORRECTORS, NEARLY_FULL_STEP, RAISED_TO, SHORT_STEP_FOR_CORRECTORS, STEP_GROWTH, STEP_INCREMENT,
    TARGET_LAG, WEIGHTS, WORTHWHILE_GAIN,
};
use crate::system::System;
use crate::variables::Lengths;
use crate::vectors::{larger, smaller};

const WEIGHT_COUNT: usize = WEIGHTS.len();

/// The centrality correctors on one factor.
pub(crate) struct Correctors {
    /// The number of correctors that may still follow.
    left: usize,
    /// The number that may follow those while the step is short.
    left_if_short: usize,
    /// The step length at which no more correctors are needed.
    long_enough: f64,
    /// The present mean complementarity product μ.
    mu: f64,
    /// The mean product σμ that the direction aims at.
    target: f64,
    /// The sum of the primal and the dual step length before the last corrector.
    last_steps: f64,
}

impl Correctors {
    /// Allows `fewest` correctors, and one more for each doubling of a factorization's cost over a corrector's.
    /// Short steps get more, unless each solve is iterative and so is most of the cost.
    pub(crate) fn new(system: &System, fewest: usize, mu: f64, target: f64) -> Correctors {
        let solver = system.properties();
        let cost_ratio = solver.solves_per_factorization / CORRECTOR_COST;
        let left = fewest + cost_ratio.max(1.0).log2() as usize;
        let long_enough = if left > 2 { LONG_STEP_COSTLY_FACTOR } else { LONG_STEP_CHEAP_FACTOR };
        Correctors {
            left,
            left_if_short: if solver.is_iterative { 0 } else { MOST_SHORT_STEP_CORRECTORS.saturating_sub(left) },
            long_enough,
            mu,
            target,
            last_steps: 0.0,
        }
    }

    /// Allows no more than `most` correctors in all.
    pub(crate) fn limit_to(&mut self, most: usize) {
        self.left = self.left.min(most);
        self.left_if_short = self.left_if_short.min(most - self.left);
    }

    /// Returns the next corrector for a direction with this `max_step`, if it is worth its solve. The corrector is a
    /// function from [vⱼ, zⱼ, Δvⱼ, Δzⱼ] to the change that it asks of the product vⱼzⱼ.
    pub(crate) fn next(&mut self, max_step: Lengths) -> Option<impl Fn([f64; 4]) -> f64 + Copy + Sync + use<>> {
        let now = max_step.at_most_full();
        let has_gained_little = now.primal + now.dual < WORTHWHILE_GAIN * self.last_steps;
        let (left, long_enough) = match self.left {
            0 => (&mut self.left_if_short, SHORT_STEP_FOR_CORRECTORS),
            _ => (&mut self.left, self.long_enough),
        };
        if *left == 0 || now.primal.min(now.dual) >= long_enough || has_gained_little {
            return None;
        }
        *left -= 1;
        self.last_steps = now.primal + now.dual;
        let [primal, dual] = [now.primal, now.dual].map(|alpha| (STEP_GROWTH * alpha + STEP_INCREMENT).min(1.0));
        let mu_t = self.target + TARGET_LAG * (1.0 - primal.min(dual)) * (self.mu - self.target);
        let [low, high, raised, most] = [BETA_MIN, BETA_MAX, RAISED_TO, MOST_LOWERED].map(|multiple| multiple * mu_t);
        Some(move |[v, z, dv, dz]: [f64; 4]| {
            let product = (v + primal * dv) * (z + dual * dz);
            // The rise and the fall are computed without branches, so that the loop over j is vectorised.
            let rise = if product < low { raised - product } else { 0.0 };
            rise - smaller(most, larger(0.0, product - high))
        })
    }
}

/// The rates −(Δvⱼ + ω·cvⱼ)/vⱼ for each weight ω, followed by the same for z. Here (cv, cz) is the correction. The
/// maximum step is the reciprocal of the largest rate over all j.
pub(crate) type Rates = [f64; 2 * WEIGHT_COUNT];

/// The rates of one pair (vⱼ, zⱼ), for which `minus_inverse` is [−1/vⱼ, −1/zⱼ].
#[inline(always)]
pub(crate) fn rates(minus_inverse: [f64; 2], direction: [f64; 2], correction: [f64; 2]) -> Rates {
    let mut rates = [0.0; 2 * WEIGHT_COUNT];
    for k in 0..WEIGHT_COUNT {
        rates[k] = (direction[0] + WEIGHTS[k] * correction[0]) * minus_inverse[0];
        rates[WEIGHT_COUNT + k] = (direction[1] + WEIGHTS[k] * correction[1]) * minus_inverse[1];
    }
    rates
}

/// The two kinds of corrector, which differ in how their weight is chosen.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Corrector {
    /// Mehrotra's corrector always gets a weight, of at least the product of the primal and the dual step length.
    SecondOrder,
    /// A centrality corrector gets the weight 0 if it would shorten the step.
    Centrality,
}

impl Corrector {
    /// Chooses the primal and the dual weight from the `largest` rates, and sets `max_step` to the steps that they
    /// allow.
    pub(crate) fn choose_weights(self, largest: &Rates, max_step: &mut Lengths) -> Lengths {
        let (least_weight, least_gain) = match self {
            Corrector::SecondOrder => (max_step.at_most_full().primal * max_step.at_most_full().dual, CENTRING_WORTH),
            Corrector::Centrality => (0.0, 1.0),
        };
        let best = |rates: &[f64], max_step: &mut f64| {
            // The largest rate is convex in the weight, so the search can end where it first rises.
            let is_last = |&k: &usize| {
                rates[k] * NEARLY_FULL_STEP <= 1.0
                    || WEIGHTS[k + 1] < least_weight
                    || least_gain * rates[k + 1] >= rates[k]
            };
            let k = (0..WEIGHT_COUNT - 1).find(is_last).unwrap_or(WEIGHT_COUNT - 1);
            if self == Corrector::Centrality && 1.0 / rates[k] < max_step.min(1.0) {
                return 0.0;
            }
            *max_step = 1.0 / rates[k];
            WEIGHTS[k]
        };
        let (primal, dual) = largest.split_at(WEIGHT_COUNT);
        Lengths { primal: best(primal, &mut max_step.primal), dual: best(dual, &mut max_step.dual) }
    }
}
