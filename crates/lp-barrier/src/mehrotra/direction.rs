//! One iteration's direction: the predictor, Mehrotra's corrector, and Gondzio's correctors while they lengthen it.

use super::newton::Newton;
use super::residuals::Residuals;
use crate::correction::{self, Blend, Correctors};
use crate::lanes::pass;
use crate::problem::Problem;
use crate::referee::{Flow, Referee};
use crate::system::System;
use crate::variables::{Lengths, Variables};

/// The limits of Mehrotra's σ. Where he would centre more than this, Gondzio's correctors do it better.
const CENTRING: (f64, f64) = (1e-6, 0.08);
/// While the residuals lag behind the gap σ may be this large, or the gap would close too early for them to follow.
const LAGGING_CENTRING: f64 = 0.3;
/// Gondzio's correctors on a cheap factor.
const FEWEST_CORRECTORS: usize = 1;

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

    pub(super) fn find(
        &mut self,
        system: &mut System,
        newton: &mut Newton,
        point: &Variables,
        residuals: &Residuals,
        referee: &Referee,
    ) -> Flow {
        let fall = self.predict(system, newton, point, residuals.gap)?;
        let most = if residuals.is_lagging() { LAGGING_CENTRING } else { CENTRING.1 };
        let target = residuals.mu * fall.powi(4).max(CENTRING.0).min(most);
        self.correct(system, newton, point, Blend::Always, move |[_, _, dv, dz]| target - dv * dz)?;
        let mut correctors = Correctors::new(system, FEWEST_CORRECTORS, residuals.mu, target);
        while let Some(wanted) = correctors.next(self.reach) {
            referee.poll()?;
            self.correct(system, newton, point, Blend::IfLonger, wanted)?;
        }
        Ok(())
    }

    /// Begins with the affine direction, and gives the share of the `gap` that its longest step leaves.
    fn predict(&mut self, system: &mut System, newton: &mut Newton, point: &Variables, gap: f64) -> Flow<f64> {
        newton.predict(system, &mut self.change)?;
        let (dv, dz) = self.change.v_and_z_mut();
        let ([by_primal, by_dual, by_both], [primal, dual]) = pass([dz], [point.v(), &point.z, dv], |_, [v, z, dv]| {
            let rate = dv / v;
            let dz = -z * (1.0 + rate);
            ([dz], [dv * z, v * dz, dv * dz], [-rate, 1.0 + rate])
        });
        (self.weights, self.reach) = (Lengths::default(), Lengths { primal: 1.0 / primal, dual: 1.0 / dual });
        let Lengths { primal, dual } = self.reach.at_most_full();
        Ok(1.0 + (primal * by_primal + dual * by_dual + primal * dual * by_both) / gap)
    }

    /// Solves for the change of the products that is `wanted` of `[v, z, Δv, Δz]`. Adds as much of that correction, in
    /// each space, as gives the longest step there (Colombo and Gondzio).
    fn correct(
        &mut self,
        system: &mut System,
        newton: &mut Newton,
        point: &Variables,
        blend: Blend,
        wanted: impl Fn([f64; 4]) -> f64 + Copy + Sync,
    ) -> Flow {
        self.aim(newton, point, wanted);
        newton.correct(system, &mut self.correction)?;

        let (cv, cz) = self.correction.v_and_z_mut();
        let inputs = [point.v(), &point.z, self.change.v(), &self.change.z, cv];
        let ([], rates) = pass([cz], inputs, |[wanted], [v, z, dv, dz, cv]| {
            let (per_v, per_z) = (-1.0 / v, -1.0 / z);
            let cz = wanted + z * cv * per_v;
            ([cz], [], correction::rates([per_v, per_z], [dv, dz], [cv, cz]))
        });
        self.weights = blend.weigh(&rates, &mut self.reach);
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
