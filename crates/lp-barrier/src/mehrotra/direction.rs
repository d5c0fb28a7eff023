//! A search direction with the steps that it allows.

use super::newton::Newton;
use super::variables::{Lengths, Variables};
use crate::lanes::{largest, sum};
use crate::problem::Problem;

/// A correction is tried in full, and then with its weight shrunk by this factor each time, down to the least.
const WEIGHT_SHRINK: f64 = 0.7;
const LEAST_WEIGHT: f64 = 0.1;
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

#[derive(Debug)]
pub(super) struct Direction {
    pub change: Variables,
    /// The steps to the nearest bound, which may exceed 1.
    pub reach: Lengths,
}

impl Direction {
    pub(super) fn new(problem: &Problem) -> Direction {
        Direction { change: Variables::zero(problem), reach: Lengths::default() }
    }

    pub(super) fn measure(&mut self, newton: &Newton) {
        let reach = |change, inverse| 1.0 / largest([change, inverse], |[change, inverse]| -change * inverse);
        self.reach = Lengths {
            primal: reach(self.change.v(), &newton.inverse_v),
            dual: reach(&self.change.z, &newton.inverse_z),
        };
    }

    /// The longest steps that are at most 1.
    pub(super) fn longest(&self) -> Lengths {
        Lengths { primal: self.reach.primal.min(1.0), dual: self.reach.dual.min(1.0) }
    }

    /// The mean product after a step.
    pub(super) fn mu_after(&self, point: &Variables, Lengths { primal, dual }: Lengths) -> f64 {
        let pairs = [point.v(), self.change.v(), &point.z, &self.change.z];
        sum(pairs, |[v, dv, z, dz]| (v + primal * dv) * (z + dual * dz)) / point.z.len().max(1) as f64
    }

    /// Adds as much of `correction`, in each space, as gives the longest step there (Colombo and Gondzio).
    pub(super) fn blend(&mut self, correction: &Variables, newton: &Newton, blend: Blend) {
        let (least, margin) = match blend {
            Blend::Always => (LEAST_WEIGHT.max(self.longest().primal * self.longest().dual), CENTRING_WORTH),
            Blend::IfLonger => (LEAST_WEIGHT, 1.0),
        };
        let best = |vectors: [&[f64]; 3], reach_now: f64| {
            let reach = |weight: f64| 1.0 / largest(vectors, |[d, c, inverse]| -(d + weight * c) * inverse);
            let (mut weight, mut longest) = (1.0, reach(1.0));
            // The inverse of the reach is convex in the weight, so the first decline ends the search.
            while longest < NEARLY_FULL && WEIGHT_SHRINK * weight >= least {
                let trial = reach(WEIGHT_SHRINK * weight);
                if trial <= margin * longest {
                    break;
                }
                (weight, longest) = (WEIGHT_SHRINK * weight, trial);
            }
            if blend == Blend::IfLonger && longest < reach_now.min(1.0) { (0.0, reach_now) } else { (weight, longest) }
        };
        let primal = best([self.change.v(), correction.v(), &newton.inverse_v], self.reach.primal);
        let dual = best([&self.change.z, &correction.z, &newton.inverse_z], self.reach.dual);
        self.change.advance(correction, Lengths { primal: primal.0, dual: dual.0 });
        self.reach = Lengths { primal: primal.1, dual: dual.1 };
    }
}
