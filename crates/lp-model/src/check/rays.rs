//! Proofs that a model is infeasible or unbounded.
//!
//! A ray's defect is held against its own terms, so that changing coefficients by that share would make the proof
//! exact, and against its gain, which the defect could otherwise supply.

use super::ray_sums::Ray;
use super::terms::{all, multipliers};
use crate::{Col, Item, Model, Row};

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
    let first = |lower: &[f64], upper: &[f64]| {
        let mut crossings = lower.iter().zip(upper).map(|(lower, upper)| lower > upper);
        // There is seldom one, and a loop that cannot end early runs on vectors.
        if crossings.clone().fold(false, |any, crosses| any | crosses) {
            crossings.position(|crosses| crosses)
        } else {
            None
        }
    };
    let column = first(model.column_lower(), model.column_upper()).map(|j| Item::Column(Col(j)));
    column.or_else(|| first(model.row_lower(), model.row_upper()).map(|i| Item::Row(Row(i))))
}

/// The error of the claim that the row multipliers `ray` prove the model infeasible.
pub fn farkas_ray(model: &Model, ray: &[f64]) -> f64 {
    Ray::farkas(model, ray).map_or(f64::INFINITY, |ray| ray.error())
}

/// The error of the claim that moving along `ray` keeps a feasible point feasible and improves the objective.
pub fn improving_ray(model: &Model, ray: &[f64]) -> f64 {
    Ray::improving(model, ray).map_or(f64::INFINITY, |ray| ray.error())
}

/// The bounds that a Farkas ray combines, largest multiplier first, leaving out multipliers that are rounding.
pub fn conflict(model: &Model, ray: &[f64]) -> Vec<Conflict> {
    /// A column whose terms cancel to this share is not held by its own bound.
    const CANCELLED: f64 = 1e-9;
    let mut bounds: Vec<Conflict> = multipliers(model, 0.0, 1.0, ray)
        .into_iter()
        .flat_map(|term| all(model, term))
        .filter(|term| term.value.abs() > CANCELLED * term.size)
        .filter_map(|term| Some(Conflict { item: term.item, multiplier: term.value, bound: term.side()? }))
        .collect();
    bounds.sort_by(|a, b| b.multiplier.abs().total_cmp(&a.multiplier.abs()));
    bounds
}
