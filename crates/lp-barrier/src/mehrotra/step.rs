//! Mehrotra's step rule: go as near a bound as keeps the blocking product at a share of the mean.

use super::direction::Direction;
use super::variables::{Lengths, Variables};

/// The blocking product keeps this share of the mean,
const KEPT_PRODUCT: f64 = 0.05;
/// but a step goes between these shares of the way to the bound.
const LEAST_SHARE: f64 = 0.9;
const MOST_SHARE: f64 = 0.99999;
const MOST_CAUTIOUS_SHARE: f64 = 0.99;
/// The blocking pair is the one that a step this much longer than the reach crosses in spite of rounding.
const JUST_BEYOND: f64 = 1.0 + 1e-12;

pub(super) fn lengths(point: &Variables, direction: &Direction, cautious: bool) -> Lengths {
    let (longest, change) = (direction.longest(), &direction.change);
    let kept_product = KEPT_PRODUCT * direction.mu_after(point, longest);
    let most = if cautious { MOST_CAUTIOUS_SHARE } else { MOST_SHARE };
    let length = |reach: f64, (own, own_change): (&[f64], &[f64]), partner: &dyn Fn(usize) -> f64| {
        if LEAST_SHARE * reach >= 1.0 {
            return 1.0;
        }
        let beyond = JUST_BEYOND * reach;
        let blocking = own.iter().zip(own_change).position(|(value, change)| value + beyond * change <= 0.0);
        let share = blocking.map_or(LEAST_SHARE, |k| 1.0 - kept_product / (own[k] * partner(k)));
        (reach * share.max(LEAST_SHARE).min(most)).min(1.0)
    };
    Lengths {
        primal: length(direction.reach.primal, (point.v(), change.v()), &|k| {
            (point.z[k] + longest.dual * change.z[k]).max(0.0)
        }),
        dual: length(direction.reach.dual, (&point.z, &change.z), &|k| {
            (point.v()[k] + longest.primal * change.v()[k]).max(0.0)
        }),
    }
}
