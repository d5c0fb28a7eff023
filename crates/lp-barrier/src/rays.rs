//! From a diverging iterate to a ray.
//!
//! A diverging dual iterate satisfies Aᵀy + z = c, and a Farkas ray satisfies Aᵀy + z = 0. One solve with the present
//! factor gives the least change of z, relative to z itself, that removes c. The result is a ray as soon as that change
//! keeps z ≥ 0, which is long before y has outgrown c. Removing b from Ax = b gives an improving ray in the same way.

use crate::Divergence;
use crate::lanes::{add_scaled, copy, dot, max_norm, set, zeros};
use crate::polish::{Half, Polisher, move_into_bounds, solve};
use crate::problem::Problem;
use crate::referee::Flow;
use crate::system::System;

/// The solve that removes b or c may leave this share of it.
const LEFT: f64 = 1e-6;
/// A direction is polished only if its largest defect is below this share of its gain.
const WORTH_POLISHING: f64 = 1e-1;
/// Polishing ends at a defect of this share of the direction's size.
const ENOUGH: f64 = 1e-14;

/// The direction, for `x` or for `y`, in which the iterate diverges, and its largest defect over its gain.
pub(crate) fn direction(
    problem: &Problem,
    system: &mut System,
    (x, y): (&[f64], &[f64]),
    divergence: Divergence,
) -> Flow<(Vec<f64>, f64)> {
    let (Problem { b, c, .. }, columns, nodes) = (problem, x.len(), x.len() + y.len());
    let (half, own, other, iterate, datum) = match divergence {
        Divergence::Primal => (Half::Primal, 0..columns, columns..nodes, x, b),
        Divergence::Dual => (Half::Dual, columns..nodes, 0..columns, y, c),
    };
    let (mut side, mut change, mut ray) = (zeros(nodes), zeros(nodes), zeros(nodes));
    copy(&mut ray[own.clone()], iterate);
    if max_norm(datum) > 0.0 {
        set(&mut side[other], [datum], |[entry]| -entry);
        solve(system, &side, &mut change, LEFT * max_norm(datum))?;
        add_scaled(&mut ray[own.clone()], 1.0, &change[own.clone()]);
    }
    drop((side, change));
    move_into_bounds(problem, &mut ray, 0.0);

    let relative = |defect: f64, ray: &[f64], box_value: f64| {
        let gain = dot(b, &ray[columns..]) - box_value - dot(c, &ray[..columns]);
        if gain > 0.0 { defect / gain } else { f64::INFINITY }
    };
    let mut polisher = Polisher::new(problem, system, &ray, 0.0)?;
    let mut defect = relative(polisher.residual(half)[0], &ray, polisher.box_value);
    if defect < WORTH_POLISHING {
        let [left, _] = polisher.polish(system, &mut ray, half, ENOUGH)?;
        defect = relative(left, &ray, polisher.box_value);
    }
    Ok((ray[own].to_vec(), defect))
}
