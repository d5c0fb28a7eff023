//! Bounds such as 10¹², which modellers write for "no limit".
//!
//! A barrier ends midway between the bounds of the optimal face. Out there, rounding swamps the objective and the
//! rows, so the model is first solved without such bounds. The check on the user's model tells if they mattered.

use lp_model::check::{self, Errors};

use crate::{Col, Item, Model, Point, Row};

/// From this size on, the rounding of a value is near the default tolerance.
const FAR: f64 = 1e9;
/// Less rounding than this in the objective is below any tolerance that can be met.
const NEGLIGIBLE: f64 = 1e-10;

/// `model` without its far bounds, if it has any.
pub(super) fn without_far_bounds(model: &Model) -> Option<Model> {
    let widened = |(k, (&lower, &upper)): (usize, (&f64, &f64))| {
        let near = (if lower <= -FAR { f64::NEG_INFINITY } else { lower })..=(if upper >= FAR {
            f64::INFINITY
        } else {
            upper
        });
        // Bounds that are far on one side of 0 keep the value out there, and say something.
        (near != (lower..=upper) && lower < FAR && upper > -FAR).then_some((k, near))
    };
    let mut near = None;
    for (j, bounds) in model.column_lower().iter().zip(model.column_upper()).enumerate().filter_map(widened) {
        near.get_or_insert_with(|| model.clone()).set_column_bounds(Col(j), bounds).ok()?;
    }
    for (i, bounds) in model.row_lower().iter().zip(model.row_upper()).enumerate().filter_map(widened) {
        near.get_or_insert_with(|| model.clone()).set_row_bounds(Row(i), bounds).ok()?;
    }
    near
}

/// The errors of `point` as an optimum. Where the objective is a small difference of large terms, the gap also holds
/// it, as it comes out in floating point, against the bound that the duals prove.
pub(super) fn errors(model: &Model, Point { values, duals }: &Point) -> Errors {
    let mut errors = check::optimum(model, values, duals);
    let objective = model.objective(values);
    let terms: f64 = model.costs().iter().zip(values).map(|(c, x)| (c * x).abs()).sum();
    if f64::EPSILON * terms > NEGLIGIBLE * (1.0 + objective.abs()) {
        let share = |check::Violation { item, multiplier, .. }| {
            let (lower, upper) = match item {
                Item::Column(Col(j)) => (model.column_lower()[j], model.column_upper()[j]),
                Item::Row(Row(i)) => (model.row_lower()[i], model.row_upper()[i]),
            };
            let side = if model.sense().sign() * multiplier > 0.0 { lower } else { upper };
            if side.is_finite() { multiplier * side } else { 0.0 }
        };
        let bound: f64 = check::violations(model, values, duals, -1.0).into_iter().map(share).sum();
        errors.gap = errors.gap.max((objective - model.objective_constant() - bound).abs() / (1.0 + objective.abs()));
    }
    errors
}
