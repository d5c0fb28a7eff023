//! The starting point, after S. Mehrotra, "On the implementation of a primal-dual interior point method", 1992, §7.
//!
//! With v the distances to the bounds and z their multipliers, the least-squares solutions are made positive in two
//! shifts:
//!
//! ```text
//! 1.  v ← |v| + δ_v            z ← |z| + δ_z
//! 2.  v ← v + κ·vᵀz / Σzⱼ      z ← z + κ·vᵀz / Σvⱼ
//! ```
//!
//! Mehrotra's first shift exceeds the most negative entry, which starts a model with many columns far from feasible.
//! Here negative entries change their sign instead, and δ is mostly a multiple of the mean entry.

use crate::least_squares::LeastSquares;
use crate::outcome::Flow;
use crate::parameters::{
    DUAL_SHIFT, ENTRIES_PER_OUTLIER, LEAST_SHIFT, OUTLIER_RATIO, PRIMAL_SHIFT, RESTART_SHIFT, SECOND_SHIFT, Shift,
    WIDEST_BOX,
};
use crate::standard_form::StandardForm;
use crate::system::System;
use crate::variables::Variables;
use crate::vectors::{dot, set, sum, update};

pub(crate) fn starting_point(problem: &StandardForm, system: &mut System) -> Flow<Variables> {
    let mut point = least_squares(problem, system)?;
    let (v, z) = point.v_and_z_mut();
    first_shift(v, PRIMAL_SHIFT);
    first_shift(z, DUAL_SHIFT);
    second_shift(v, z, SECOND_SHIFT);
    fit_boxes(&problem.upper, v, z);
    Ok(point)
}

/// Moves an iterate far into the interior, when short steps have shown that the start was too small for the optimum.
pub(crate) fn restart(point: &mut Variables) {
    let (v, z) = point.v_and_z_mut();
    second_shift(v, z, RESTART_SHIFT);
}

/// Shifts v and z so that each shift alone adds κ·vᵀz to the gap. That evens out the complementarity products.
fn second_shift(v: &mut [f64], z: &mut [f64], kappa: f64) {
    let added = kappa * dot(v, z);
    let primal = added / sum([z], |[entry]| entry);
    let dual = added / sum([v], |[entry]| entry);
    update(v, [], |entry, []| entry + primal);
    update(z, [], |entry, []| entry + dual);
}

fn least_squares(problem: &StandardForm, system: &mut System) -> Flow<Variables> {
    let LeastSquares { x, z, y } = LeastSquares::new(problem, system, WIDEST_BOX)?;
    let mut point = Variables::zero(problem);
    let (w, xy) = point.w_and_xy_mut();
    set(w, [&problem.upper, &x], |[u, x]| u - x);
    xy[..x.len()].copy_from_slice(&x);
    xy[x.len()..].copy_from_slice(&y);
    let (z_upper, z_lower) = point.z.split_at_mut(problem.upper.len());
    set(z_upper, [&z], |[z]| -z);
    set(z_lower, [&z], |[z]| z);
    Ok(point)
}

fn first_shift(vector: &mut [f64], shift: Shift) {
    let mean = sum([vector], |[entry]| entry.abs()) / vector.len().max(1) as f64;
    let delta = LEAST_SHIFT + shift.of_worst * worst_violation(vector) + shift.of_mean * mean;
    update(vector, [], |entry, []| entry.abs() + delta);
}

/// The largest −vⱼ, unless a few outliers are far above all others. The variables that link the scenarios or periods of
/// a model are such outliers, since their reduced costs add up the errors of all blocks.
fn worst_violation(vector: &[f64]) -> f64 {
    let few = vector.len() / ENTRIES_PER_OUTLIER;
    let mut violations = lp_threads::select(vector.len(), |j| (vector[j] < 0.0).then(|| -vector[j]));
    violations.resize(violations.len().max(few + 1), 0.0);
    let (largest, &mut of_others, _) = violations.select_nth_unstable_by(few, |a, b| b.total_cmp(a));
    let worst = largest.iter().copied().fold(of_others, f64::max);
    if worst > OUTLIER_RATIO * of_others { of_others } else { worst }
}

/// Scales x and w down where x + w > u. Both multipliers rise by the same amount, which keeps their difference and
/// restores the product of the smaller one.
fn fit_boxes(upper: &[f64], v: &mut [f64], z: &mut [f64]) {
    let (w, x) = v.split_at_mut(upper.len());
    let (z_upper, z_lower) = z.split_at_mut(upper.len());
    for j in 0..upper.len() {
        let excess = ((w[j] + x[j]) / upper[j]).max(1.0);
        let raise = (excess - 1.0) * z_upper[j].min(z_lower[j]);
        (w[j], x[j]) = (w[j] / excess, x[j] / excess);
        (z_upper[j], z_lower[j]) = (z_upper[j] + raise, z_lower[j] + raise);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_few_outliers_of_a_long_vector_do_not_count() {
        let with_outliers = |(length, outlier): (usize, f64)| {
            let mut vector = vec![-2.0; length];
            vector[..3].fill(-outlier);
            worst_violation(&vector)
        };
        let long = 3 * ENTRIES_PER_OUTLIER;
        assert_eq!([(10, 1e5), (long, 1e5), (long, 5.0)].map(with_outliers), [1e5, 2.0, 5.0]);
        assert_eq!(worst_violation(&[1.0, 0.0]), 0.0);
    }
}
