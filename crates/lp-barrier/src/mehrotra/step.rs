//! Mehrotra's step rule: go as near a bound as keeps the blocking product at a share of the mean.

use super::direction::Direction;
use crate::lanes::pass;
use crate::variables::{Lengths, Variables};

/// The blocking product keeps this share of the mean,
const KEPT_PRODUCT: f64 = 0.01;
/// but a step goes between these shares of the way to the bound.
const LEAST_SHARE: f64 = 0.9;
const MOST_SHARE: f64 = 0.99999;
const MOST_CAUTIOUS_SHARE: f64 = 0.99;
/// The blocking pair is the one that a step this much longer than the reach crosses in spite of rounding.
const JUST_BEYOND: f64 = 1.0 + 1e-12;

/// Moves `point` along the `direction`, and tells how far.
pub(super) fn take(point: &mut Variables, direction: &mut Direction, cautious: bool) -> Lengths {
    let (longest, Direction { change, correction, weights, reach }) = (direction.reach.at_most_full(), direction);
    let (weights, beyond) = (*weights, [JUST_BEYOND * reach.primal, JUST_BEYOND * reach.dual]);
    change.advance_unbounded(correction, weights);
    let (dv, dz) = change.v_and_z_mut();
    let inputs = [point.v(), &point.z, correction.v(), &correction.z];
    // A blocking product is that of the entry before the step with its partner after it.
    let ([gap], [primal, dual]) = pass([dv, dz], inputs, move |[dv, dz], [v, z, cv, cz]| {
        let (dv, dz) = (dv + weights.primal * cv, dz + weights.dual * cz);
        let (next_v, next_z) = (v + longest.primal * dv, z + longest.dual * dz);
        let primal = if v + beyond[0] * dv <= 0.0 { v * next_z } else { 0.0 };
        let dual = if z + beyond[1] * dz <= 0.0 { z * next_v } else { 0.0 };
        ([dv, dz], [next_v * next_z], [primal, dual])
    });
    let kept_product = KEPT_PRODUCT * gap / point.z.len().max(1) as f64;
    let most = if cautious { MOST_CAUTIOUS_SHARE } else { MOST_SHARE };
    let length =
        |reach: f64, blocking: f64| (reach * (1.0 - kept_product / blocking).max(LEAST_SHARE).min(most)).min(1.0);
    let lengths = Lengths { primal: length(reach.primal, primal), dual: length(reach.dual, dual) };
    point.advance(change, lengths);
    lengths
}
