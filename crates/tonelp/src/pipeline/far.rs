//! Bounds such as 10¹², which modellers write for "no limit".
//!
//! A barrier ends midway between the bounds of the optimal face. Out there, rounding swamps the objective and the
//! rows, so the model is first solved without such bounds. The check on the user's model tells if they mattered.

use crate::{Col, Model, Row};

/// From this size on, the rounding of a value is near the default tolerance.
const FAR: f64 = 1e9;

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
