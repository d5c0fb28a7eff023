//! A search direction with the steps that it allows.

use super::newton::Newton;
use super::variables::{Lengths, Variables};
use crate::lanes::pass;
use crate::problem::Problem;
use crate::referee::Flow;
use crate::system::System;

/// A correction is tried with each of these weights, all in one pass.
const WEIGHTS: [f64; 7] = [1.0, 0.7, 0.49, 0.343, 0.24, 0.168, 0.118];
/// A step this long is not worth the search for a better weight.
const NEARLY_FULL: f64 = 0.9;
/// Mehrotra's corrector also centres, so less of it must lengthen the step by this factor.
const CENTRING_WORTH: f64 = 1.02;

/// Whether a correction may be left out.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Blend {
    Always,
    IfLonger,
}

/// The direction is `change + weights·correction`. The next pass that reads the two adds them up.
#[derive(Debug)]
pub(super) struct Direction {
    pub change: Variables,
    pub correction: Variables,
    pub weights: Lengths,
    /// The steps to the nearest bound, which may exceed 1.
    pub reach: Lengths,
}

impl Direction {
    pub(super) fn new(problem: &Problem) -> Direction {
        let (change, correction) = (Variables::zero(problem), Variables::zero(problem));
        Direction { change, correction, weights: Lengths::default(), reach: Lengths::default() }
    }

    /// The longest steps that are at most 1.
    pub(super) fn longest(&self) -> Lengths {
        Lengths { primal: self.reach.primal.min(1.0), dual: self.reach.dual.min(1.0) }
    }

    /// Begins with the affine direction, and gives the share of the `gap` that its longest step leaves.
    pub(super) fn predict(
        &mut self,
        system: &mut System,
        newton: &mut Newton,
        point: &Variables,
        gap: f64,
    ) -> Flow<f64> {
        newton.predict(system, &mut self.change)?;
        let (dv, dz) = self.change.v_and_z_mut();
        let ([by_primal, by_dual, by_both], [primal, dual]) = pass([dz], [point.v(), &point.z, dv], |_, [v, z, dv]| {
            let rate = dv / v;
            let dz = -z * (1.0 + rate);
            ([dz], [dv * z, v * dz, dv * dz], [-rate, 1.0 + rate])
        });
        (self.weights, self.reach) = (Lengths::default(), Lengths { primal: 1.0 / primal, dual: 1.0 / dual });
        let Lengths { primal, dual } = self.longest();
        Ok(1.0 + (primal * by_primal + dual * by_dual + primal * dual * by_both) / gap)
    }

    /// Solves for the change of the products that is `wanted` of `[v, z, Δv, Δz]`. Adds as much of that correction, in
    /// each space, as gives the longest step there (Colombo and Gondzio).
    pub(super) fn correct(
        &mut self,
        system: &mut System,
        newton: &mut Newton,
        point: &Variables,
        blend: Blend,
        wanted: impl Fn([f64; 4]) -> f64 + Copy + Sync,
    ) -> Flow {
        self.aim(newton, point, wanted);
        newton.correct(system, &mut self.correction)?;

        const COUNT: usize = WEIGHTS.len();
        let (cv, cz) = self.correction.v_and_z_mut();
        let inputs = [point.v(), &point.z, self.change.v(), &self.change.z, cv];
        let ([], rates) = pass([cz], inputs, |[wanted], [v, z, dv, dz, cv]| {
            let (per_v, per_z) = (-1.0 / v, -1.0 / z);
            let cz = wanted + z * cv * per_v;
            let mut rates = [0.0; 2 * COUNT];
            for k in 0..COUNT {
                (rates[k], rates[COUNT + k]) = ((dv + WEIGHTS[k] * cv) * per_v, (dz + WEIGHTS[k] * cz) * per_z);
            }
            ([cz], [], rates)
        });
        let (least, margin) = match blend {
            Blend::Always => (self.longest().primal * self.longest().dual, CENTRING_WORTH),
            Blend::IfLonger => (0.0, 1.0),
        };
        let best = |rates: &[f64], reach_now: f64| {
            // The rate is convex in the weight, so the first rise ends the search.
            let is_last = |&k: &usize| {
                rates[k] * NEARLY_FULL <= 1.0 || WEIGHTS[k + 1] < least || margin * rates[k + 1] >= rates[k]
            };
            let k = (0..COUNT - 1).find(is_last).unwrap_or(COUNT - 1);
            let reach = 1.0 / rates[k];
            if blend == Blend::IfLonger && reach < reach_now.min(1.0) { (0.0, reach_now) } else { (WEIGHTS[k], reach) }
        };
        let (primal, dual) = (best(&rates[..COUNT], self.reach.primal), best(&rates[COUNT..], self.reach.dual));
        self.weights = Lengths { primal: primal.0, dual: dual.0 };
        self.reach = Lengths { primal: primal.1, dual: dual.1 };
        Ok(())
    }

    /// Takes up the last correction, and leaves the next one's `t/v` in its `z` and in the right-hand side.
    fn aim(&mut self, newton: &mut Newton, point: &Variables, wanted: impl Fn([f64; 4]) -> f64 + Copy + Sync) {
        let (Lengths { primal, dual }, boxed) = (self.weights, point.w().len());
        let has_correction = primal > 0.0 || dual > 0.0;
        if has_correction {
            self.change.advance_unbounded(&self.correction, self.weights);
        }
        let ((dv, dz), (cv, cz), v, z) =
            (self.change.v_and_z_mut(), self.correction.v_and_z_mut(), point.v(), &point.z);
        // The upper bounds go first, so the lower ones have the last word on the side.
        for range in [0..boxed, boxed..v.len()] {
            let (cz, side, first) = (&mut cz[range.clone()], newton.lower_side(), range.start);
            let (v, z, dv, dz) = (&v[first..], &z[first..], &mut dv[first..], &mut dz[first..]);
            if has_correction {
                pass([cz, side, dv, dz], [v, z, &cv[first..]], move |[cz, _, dv, dz], [v, z, cv]| {
                    let (dv, dz) = (dv + primal * cv, dz + dual * cz);
                    let cz = wanted([v, z, dv, dz]) / v;
                    ([cz, -cz, dv, dz], [], [])
                });
            } else {
                pass([cz, side], [v, z, dv, dz], move |_, pair| {
                    let cz = wanted(pair) / pair[0];
                    ([cz, -cz], [], [])
                });
            }
        }
    }
}
