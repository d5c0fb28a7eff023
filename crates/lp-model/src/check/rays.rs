//! Proofs that a model is infeasible or unbounded.
//!
//! A ray's defect is held against its own terms, so that changing coefficients by that share would make the proof
//! exact. Against the ray's gain alone, a model whose solutions are merely far away would pass for infeasible.

use super::terms::{largest, multipliers, values};
use crate::{Col, Item, Model, Row};

/// A gain below this share of the terms that it is summed from could be rounding, and proves nothing.
const SIGNIFICANT_GAIN: f64 = 1e-12;
/// The rounding in a column's multiplier, as a share of its terms. It counts apart since a bound may be huge.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// A bound that takes part in making a model infeasible.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Conflict {
    /// The column or row.
    pub item: Item,
    /// Its multiplier: positive if the lower bound takes part, negative if the upper does.
    pub multiplier: f64,
    /// That bound.
    pub bound: f64,
}

/// The first column or row whose lower bound is above its upper, which needs no other proof of infeasibility.
pub fn crossed_bounds(model: &Model) -> Option<Item> {
    let first = |lower: &[f64], upper: &[f64]| lower.iter().zip(upper).position(|(lower, upper)| lower > upper);
    let column = first(model.column_lower(), model.column_upper()).map(|j| Item::Column(Col(j)));
    column.or_else(|| first(model.row_lower(), model.row_upper()).map(|i| Item::Row(Row(i))))
}

/// The error of the claim that the row multipliers `ray` prove the model infeasible.
pub fn farkas_ray(model: &Model, ray: &[f64]) -> f64 {
    let Some(multipliers) = multipliers(model, 0.0, 1.0, ray).filter(|_| !may_underflow(model, ray)) else {
        return f64::INFINITY;
    };
    let (mut gain, mut doubt, mut defect, mut own_defect) = (0.0, 0.0, 0.0, 0.0);
    for multiplier in multipliers.filter(|multiplier| multiplier.value != 0.0) {
        if let Some(side) = multiplier.side() {
            gain += multiplier.value * side;
            doubt += (SIGNIFICANT_GAIN * multiplier.value.abs() + ROUNDING * multiplier.size) * side.abs();
        } else {
            defect = largest([defect, multiplier.value.abs()]);
            own_defect = largest([own_defect, multiplier.value.abs() / multiplier.size]);
        }
    }
    if gain > doubt { largest([defect / gain, own_defect]) } else { f64::INFINITY }
}

/// The error of the claim that moving along `ray` keeps a feasible point feasible and improves the objective.
pub fn improving_ray(model: &Model, ray: &[f64]) -> f64 {
    let Some(changes) = values(model, ray).filter(|_| !may_underflow(model, ray)) else { return f64::INFINITY };
    let products = || model.costs().iter().zip(ray).map(|(c, d)| c * d);
    let gain = -model.sense().sign() * products().sum::<f64>();
    if !gain.is_finite() || gain <= SIGNIFICANT_GAIN * products().map(f64::abs).sum::<f64>() {
        return f64::INFINITY;
    }
    largest(changes.map(|change| {
        let limit = if change.value > 0.0 { change.upper } else { change.lower };
        if change.value != 0.0 && limit.is_finite() { change.value.abs() / change.size } else { 0.0 }
    }))
}

/// A product that comes out as 0 would hide a defect.
fn may_underflow(model: &Model, ray: &[f64]) -> bool {
    let least = |entries: &[f64]| {
        entries.iter().filter(|&&entry| entry != 0.0).fold(1.0, |least, entry| entry.abs().min(least))
    };
    least(ray) * least(model.matrix().data()) < f64::MIN_POSITIVE
}

/// The bounds that a Farkas ray combines, largest multiplier first, leaving out multipliers that are rounding.
pub fn conflict(model: &Model, ray: &[f64]) -> Vec<Conflict> {
    /// A column whose terms cancel to this share is not held by its own bound.
    const CANCELLED: f64 = 1e-9;
    let mut bounds: Vec<Conflict> = multipliers(model, 0.0, 1.0, ray)
        .into_iter()
        .flatten()
        .filter(|term| term.value.abs() > CANCELLED * term.size)
        .filter_map(|term| Some(Conflict { item: term.item, multiplier: term.value, bound: term.side()? }))
        .collect();
    bounds.sort_by(|a, b| b.multiplier.abs().total_cmp(&a.multiplier.abs()));
    bounds
}
