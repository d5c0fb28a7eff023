//! A start after Mehrotra's: the least-squares solutions of the primal and dual equations, moved inside.
//!
//! Mehrotra shifts every entry by the most negative one, which starts models with many columns far from feasible.
//! Here negative entries are mirrored, and the shift follows the mean.

use crate::lanes::{dot, largest, set, sum, update};
use crate::least_squares::LeastSquares;
use crate::referee::{Flow, Referee};
use crate::system::System;
use crate::variables::Variables;

/// A boxed variable is drawn to the middle of its box, but no further than this: a huge bound is seldom meant.
const WIDEST_BOX: f64 = 100.0;

/// How far entries are moved inside: by these shares of the most negative one and of the mean magnitude.
struct Shift {
    of_worst: f64,
    of_mean: f64,
}

/// The shifts that took the fewest iterations on the public models, and Mehrotra's own for a second try.
const PRIMAL_SHIFT: Shift = Shift { of_worst: 0.03, of_mean: 1.0 };
const DUAL_SHIFT: Shift = Shift { of_worst: 0.1, of_mean: 0.3 };
const CAUTIOUS_SHIFT: Shift = Shift { of_worst: 1.5, of_mean: 1.0 };
/// Keeps the start inside where the least-squares solution is 0.
const LEAST_SHIFT: f64 = 1e-2;
/// The share of the gap that the last shift adds: Mehrotra's at the start, and the best measured for beginning again.
const FIRST_RAISE: f64 = 0.5;
const SECOND_RAISE: f64 = 100.0;

pub(crate) fn starting_point(system: &mut System, referee: &mut Referee) -> Flow<Variables> {
    let mut point = least_squares(system, referee)?;
    let (v, z) = point.v_and_z_mut();
    let cautious = referee.options.cautious;
    move_inside(v, if cautious { CAUTIOUS_SHIFT } else { PRIMAL_SHIFT });
    move_inside(z, if cautious { CAUTIOUS_SHIFT } else { DUAL_SHIFT });
    raise_products(v, z, FIRST_RAISE);
    fit_boxes(&referee.problem.upper, v, z);
    Ok(point)
}

/// Moves an iterate far inside again, when the start has proved too small for the optimum.
pub(crate) fn begin_again(point: &mut Variables) {
    let (v, z) = point.v_and_z_mut();
    raise_products(v, z, SECOND_RAISE);
}

/// Mehrotra's second shift: each vector moves so that this alone adds `share` of the gap, which evens the products.
fn raise_products(v: &mut [f64], z: &mut [f64], share: f64) {
    let (added, total) = (share * dot(v, z), |vector: &[f64]| sum([vector], |[entry]| entry));
    let (primal, dual) = (added / total(z), added / total(v));
    update(v, [], |entry, []| entry + primal);
    update(z, [], |entry, []| entry + dual);
}

fn least_squares(system: &mut System, referee: &mut Referee) -> Flow<Variables> {
    let LeastSquares { x, z, y } = LeastSquares::new(system, referee, WIDEST_BOX)?;
    let mut point = Variables::zero(referee.problem);
    let (w, xy) = point.w_and_xy_mut();
    set(w, [&referee.problem.upper, &x], |[u, x]| u - x);
    xy[..x.len()].copy_from_slice(&x);
    xy[x.len()..].copy_from_slice(&y);
    let (z_upper, z_lower) = point.z.split_at_mut(referee.problem.upper.len());
    set(z_upper, [&z], |[z]| -z);
    set(z_lower, [&z], |[z]| z);
    Ok(point)
}

fn move_inside(vector: &mut [f64], shift: Shift) {
    let mean = sum([vector], |[entry]| entry.abs()) / vector.len().max(1) as f64;
    let by = LEAST_SHIFT + shift.of_worst * largest([vector], |[entry]| -entry) + shift.of_mean * mean;
    update(vector, [], |entry, []| entry.abs() + by);
}

/// Shrinks `x` and `w` to fit their box, and raises both multipliers alike so that the products stay as large.
fn fit_boxes(upper: &[f64], v: &mut [f64], z: &mut [f64]) {
    let ((w, x), (z_upper, z_lower)) = (v.split_at_mut(upper.len()), z.split_at_mut(upper.len()));
    for j in 0..upper.len() {
        let excess = ((w[j] + x[j]) / upper[j]).max(1.0);
        let raise = (excess - 1.0) * z_upper[j].min(z_lower[j]);
        (w[j], x[j]) = (w[j] / excess, x[j] / excess);
        (z_upper[j], z_lower[j]) = (z_upper[j] + raise, z_lower[j] + raise);
    }
}
