//! Rays from a row or column of the tableau that nothing blocks.

use lp_model::check;

use crate::error::Result;
use crate::tableau::Tableau;
use crate::tolerances::TARGET;

/// A ray is tried without the entries below each of these shares of its largest: the check holds a sum against its
/// own terms, so it refuses one that is made of rounding alone.
const NOISE_SHARES: [f64; 5] = [1e-14, 0.0, 1e-12, 1e-10, 1e-8];

/// The first cleaned form of the scaled `ray` that passes the check once it is unscaled.
fn verified(ray: &[f64], unscale: impl Fn(&[f64]) -> Vec<f64>, error: impl Fn(&[f64]) -> f64) -> Option<Vec<f64>> {
    let largest = ray.iter().fold(0.0, |most, entry| entry.abs().max(most));
    let cleaned = |share: f64| ray.iter().map(|&r| if r.abs() > share * largest { r } else { 0.0 }).collect::<Vec<_>>();
    NOISE_SHARES.into_iter().map(|share| unscale(&cleaned(share))).find(|ray| error(ray) <= TARGET)
}

/// The proof that the basic variable at `position` cannot lose its `excess`.
pub(crate) fn farkas_ray(tableau: &mut Tableau, position: usize, excess: f64) -> Result<Option<Vec<f64>>> {
    let problem = tableau.problem;
    let mut ray = vec![0.0; problem.rows];
    // The second pass refines the first.
    for _ in 0..2 {
        let mut change: Vec<f64> = tableau.basic.iter().map(|&j| -problem.price(j, &ray)).collect();
        change[position] += excess.signum();
        tableau.lu.solve_transposed_dense(&mut change)?;
        ray.iter_mut().zip(change).for_each(|(entry, change)| *entry += change);
    }
    for (i, entry) in ray.iter_mut().enumerate() {
        if tableau.primal[problem.columns + i].bound_towards(*entry).is_infinite() {
            *entry = 0.0;
        }
    }
    Ok(verified(&ray, |ray| problem.unscale_duals(ray, 1.0), |ray| check::farkas_ray(problem.model, ray)))
}

/// The proof that variable `entering` can move in `direction` for ever, with a gain.
pub(crate) fn improving_ray(tableau: &mut Tableau, entering: usize, direction: f64) -> Result<Option<Vec<f64>>> {
    let problem = tableau.problem;
    let mut ray = vec![0.0; problem.variables()];
    ray[entering] = direction;
    // The second pass refines the first.
    for _ in 0..2 {
        let mut change = problem.residual(ray.iter().copied().enumerate());
        tableau.lu.solve_dense(&mut change)?;
        tableau.basic.iter().zip(change).for_each(|(&j, change)| ray[j] += change);
    }
    ray.truncate(problem.columns);
    for (entry, primal) in ray.iter_mut().zip(&tableau.primal) {
        if primal.bound_towards(*entry).is_finite() {
            *entry = 0.0;
        }
    }
    Ok(verified(
        &ray,
        |ray| problem.unscale_values(ray.iter().copied()),
        |ray| check::improving_ray(problem.model, ray),
    ))
}
