//! From a direction in which the iterates grow to a ray that passes the check.
//!
//! Such a direction is a ray plus a bounded remainder. Where the ray is 0 the remainder is all there is, and must go.

use lp_model::{Model, check};

use crate::lanes::max_norm;

/// Entries up to each of these shares of the largest are taken for remainder in turn.
const REMAINDER_SHARES: [f64; 6] = [0.0, 1e-14, 1e-12, 1e-10, 1e-8, 1e-6];

pub(crate) fn farkas(model: &Model, mut ray: Vec<f64>, tolerance: f64) -> Option<Vec<f64>> {
    for (i, multiplier) in ray.iter_mut().enumerate() {
        let side = if *multiplier > 0.0 { model.row_lower()[i] } else { model.row_upper()[i] };
        *multiplier = if side.is_finite() { *multiplier } else { 0.0 };
    }
    trimmed(ray, |ray| check::farkas_ray(model, ray) <= tolerance)
}

pub(crate) fn improving(model: &Model, mut ray: Vec<f64>, tolerance: f64) -> Option<Vec<f64>> {
    for (j, change) in ray.iter_mut().enumerate() {
        let limit = if *change > 0.0 { model.column_upper()[j] } else { model.column_lower()[j] };
        *change = if limit.is_finite() { 0.0 } else { *change };
    }
    trimmed(ray, |ray| check::improving_ray(model, ray) <= tolerance)
}

/// The sparsest version of `ray` that passes, scaled to a largest entry of 1.
fn trimmed(mut ray: Vec<f64>, passes: impl Fn(&[f64]) -> bool) -> Option<Vec<f64>> {
    let largest = max_norm(&ray);
    ray.iter_mut().for_each(|entry| *entry /= largest);
    let without =
        |&share: &f64| ray.iter().map(|&entry| if entry.abs() > share { entry } else { 0.0 }).collect::<Vec<_>>();
    REMAINDER_SHARES.iter().rev().map(without).find(|ray| passes(ray))
}
