//! Minimising a barrier or a potential along a line.

use crate::lanes::{largest, sums};

/// Newton's method needs about five; bisection from any bracket needs no more than this.
const MOST_PASSES: usize = 100;

/// The term of the merit function that stands beside −Σ ln xⱼ.
#[derive(Clone, Copy, Debug)]
pub(super) enum Merit {
    /// The barrier (2.6), whose cᵀx/μ changes at this rate.
    Barrier { slope: f64 },
    /// The potential (2.7), whose gap changes by this share of itself in a unit step.
    Potential { rho: f64, rate: f64 },
}

impl Merit {
    fn derivatives(self, step: f64) -> [f64; 2] {
        match self {
            Merit::Barrier { slope } => [slope, 0.0],
            Merit::Potential { rho, rate } => {
                let rate = rate / (1.0 + step * rate);
                [rho * rate, -rho * rate * rate]
            }
        }
    }
}

/// The minimiser β of (3.8), (4.3) or (4.4), to a relative `precision`, where each xⱼ changes by the share `rates[j]`
/// of itself in a unit step. It goes at most the share `longest` of the way to the boundary.
pub(super) fn minimiser(merit: Merit, rates: &[f64], longest: f64, precision: f64) -> f64 {
    minimiser_within(1.0 / largest([rates], |[rate]| -rate), merit, rates, longest, precision)
}

/// The same, where the step to the boundary is known.
pub(super) fn minimiser_within(reach: f64, merit: Merit, rates: &[f64], longest: f64, precision: f64) -> f64 {
    let (mut low, mut high) = (0.0, longest * reach);
    let mut step = if longest < 1.0 && reach.is_finite() { high } else { (0.5 * high).min(1.0) };
    for _ in 0..MOST_PASSES {
        let [pull, stiffness] = sums([rates], |[rate]| {
            let rate = rate / (1.0 + step * rate);
            [rate, rate * rate]
        });
        let [slope, curvature] = merit.derivatives(step);
        let (slope, curvature) = (slope - pull, curvature + stiffness);
        if slope < 0.0 {
            low = step
        } else {
            high = step
        }
        // Newton's method on the slope times the distance to the boundary, which has no pole there.
        let newton = step - slope / (curvature - slope / (reach - step));
        let next = if (low..=high).contains(&newton) { newton } else { (0.5 * (low + high)).min(2.0 * step) };
        if (next - step).abs() <= precision * next.min(reach - next) {
            return next;
        }
        step = next;
    }
    low
}
