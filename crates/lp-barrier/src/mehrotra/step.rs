//! Mehrotra's step rule: go as near a bound as keeps the blocking product at a share of the mean.

use super::direction::Direction;
use super::variables::{Lengths, Variables};
use crate::tune;

pub(super) fn lengths(point: &Variables, direction: &Direction, cautious: bool) -> Lengths {
    let (longest, change) = (direction.longest(), &direction.change);
    let kept_product = tune("GF", 0.05) * direction.mu_after(point, longest);
    let (least, most) = (tune("SMIN", 0.9), if cautious { 0.99 } else { tune("SMAX", 0.99999) });
    let length = |reach: f64, (own, own_change): (&[f64], &[f64]), partner: &dyn Fn(usize) -> f64| {
        if least * reach >= 1.0 {
            return 1.0;
        }
        let almost = reach * (1.0 + 1e-12);
        let blocking = own.iter().zip(own_change).position(|(value, change)| value + almost * change <= 0.0);
        let share = blocking.map_or(least, |k| 1.0 - kept_product / (own[k] * partner(k)));
        (reach * share.max(least).min(most)).min(1.0)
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
