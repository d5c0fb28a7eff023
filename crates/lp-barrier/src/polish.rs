//! Removes what is left of an iterate's residuals, with the factor that the method has just used.
//!
//! A step's solve is only as accurate as that long step lets it be, and it gets harder as μ falls. The change that a
//! residual alone asks for is tiny, and so is its error.

use lp_linalg::Accuracy;

use crate::lanes::{add_scaled, clear, copy, larger, max_norm, pass, update, zeros};
use crate::problem::Problem;
use crate::referee::Flow;
use crate::system::System;

/// A solve may leave this share of the residual.
const LEFT: f64 = 1e-2;
/// A reduced cost of the wrong sign is sent this many times as far as to 0, since its neighbours hold it back.
const OVERSHOOT: f64 = 2.0;
/// Mending one sign may spoil another, and a bound may cut a change short. So each half gets this many rounds, while each
/// leaves at most this share.
const ROUNDS: usize = 6;
const GOOD_ROUND: f64 = 0.7;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Half {
    Primal,
    Dual,
}

/// Brings `[x; y]` nearer to its equations, unless a residual is below `enough` of its terms already. Gives the larger
/// of the relative residuals that are left.
pub(crate) fn polish(problem: &Problem, system: &mut System, xy: &mut [f64], enough: f64) -> Flow<f64> {
    let mut polisher = Polisher::new(problem, system, xy, 1.0)?;
    let [primal, primal_size] = polisher.polish(system, xy, Half::Primal, enough)?;
    let [dual, dual_size] = polisher.polish(system, xy, Half::Dual, enough)?;
    Ok((primal / primal_size).max(dual / dual_size))
}

pub(crate) struct Polisher<'a> {
    problem: &'a Problem,
    /// The factor of b, c and u: 1 for a point, and 0 for a ray.
    tau: f64,
    /// The right-hand side that removes the residuals of the last point that was measured.
    side: Vec<f64>,
    /// The largest residual of each half, and what it is relative to.
    primal: [f64; 2],
    dual: [f64; 2],
    /// `Σ uⱼ·max(0, Aⱼᵀy − τ·cⱼ)`, which the upper bounds take from the dual objective.
    pub box_value: f64,
}

impl<'a> Polisher<'a> {
    pub(crate) fn new(problem: &'a Problem, system: &mut System, xy: &[f64], tau: f64) -> Flow<Polisher<'a>> {
        let side = zeros(xy.len());
        let mut polisher = Polisher { problem, tau, side, primal: [0.0; 2], dual: [0.0; 2], box_value: 0.0 };
        polisher.measure(system, xy)?;
        Ok(polisher)
    }

    /// Gives the largest residual that is left in `half`, and what it is relative to.
    pub(crate) fn polish(&mut self, system: &mut System, xy: &mut [f64], half: Half, enough: f64) -> Flow<[f64; 2]> {
        let (problem, tau, mut moved) = (self.problem, self.tau, Vec::new());
        let (columns, rows) = (0..problem.c.len(), problem.c.len()..xy.len());
        // The change of one half leaves the other's residual as it is, so the other's part of each solve is dropped.
        let (own, other) = if half == Half::Primal { (columns, rows) } else { (rows, columns) };
        let [mut residual, size] = self.residual(half);
        for _ in 0..ROUNDS {
            if residual <= enough * size {
                break;
            }
            if moved.is_empty() {
                moved = zeros(xy.len());
            }
            clear(&mut self.side[own.clone()]);
            solve(system, &self.side, &mut moved, LEFT * residual)?;
            clear(&mut moved[other.clone()]);
            add_scaled(&mut moved, 1.0, xy);
            move_into_bounds(problem, &mut moved, tau);
            let box_value = self.box_value;
            self.measure(system, &moved)?;
            let (before, left) = (residual, self.residual(half)[0]);
            if left < before && moved[own.clone()].iter().all(|entry| entry.is_finite()) {
                copy(&mut xy[own.clone()], &moved[own.clone()]);
                residual = left;
            } else {
                self.box_value = box_value;
            }
            if residual > GOOD_ROUND * before {
                break;
            }
        }
        Ok([residual, size])
    }

    fn measure(&mut self, system: &mut System, xy: &[f64]) -> Flow {
        let (Problem { b, c, upper, bounded, .. }, tau) = (self.problem, self.tau);
        system.multiply(xy, &mut self.side)?;
        let (reduced, rows) = self.side.split_at_mut(c.len());
        let ([], [largest_x, largest_priced]) =
            pass([reduced], [c, xy], move |[priced], [c, x]| ([tau * c - priced], [], [x.abs(), priced.abs()]));
        let (boxed, one_sided) = reduced[..*bounded].split_at_mut(upper.len());
        ([self.box_value], []) = pass([boxed], [upper], |[reduced], [u]| ([0.0], [u * larger(0.0, -reduced)], []));
        let ([], [wrong]) =
            pass([one_sided], [], |[reduced], []| ([-OVERSHOOT * larger(0.0, -reduced)], [], [-reduced]));
        update(rows, [b], move |activity, [b]| tau * b - activity);
        self.primal = [max_norm(rows), 1.0 + largest_x];
        self.dual = [wrong.max(max_norm(&reduced[*bounded..])), 1.0 + largest_priced];
        Ok(())
    }

    pub(crate) fn residual(&self, half: Half) -> [f64; 2] {
        if half == Half::Primal { self.primal } else { self.dual }
    }
}

/// Solves with the present factor, and refines until no equation is missed by more than `miss`.
pub(crate) fn solve(system: &mut System, side: &[f64], solution: &mut [f64], miss: f64) -> Flow {
    let accuracy = system.tolerate(Accuracy::new(miss, miss), f64::INFINITY, 0.0);
    system.solve(side, solution)?;
    system.refine(side, solution, accuracy).map(drop)
}

/// Clips `x` to `0 ≤ x ≤ τ·u`.
pub(crate) fn move_into_bounds(problem: &Problem, x: &mut [f64], tau: f64) {
    update(&mut x[..problem.bounded], [], |x, []| larger(0.0, x));
    update(&mut x[..problem.upper.len()], [&problem.upper], move |x, [u]| x.min(tau * u));
}

#[cfg(test)]
mod tests {
    use lp_linalg::Regularization;
    use lp_model::{Model, Point, Sense};

    use super::*;

    /// Polishes `near` with a factor whose `diagonal` follows from each column and its scaled value.
    fn polished(model: &Model, near: &Point, diagonal: impl Fn(usize, f64) -> f64) -> Point {
        let problem = Problem::new(model);
        let (x, y) = problem.scaled(model, near);
        let mut system = System::of(&problem);
        let diagonal = Vec::from_iter(x.iter().enumerate().map(|(j, &x)| diagonal(j, x)).chain(y.iter().map(|_| 0.0)));
        system.factor(&diagonal, Regularization::default(), &|| false).unwrap();
        let mut xy = [&x[..], &y].concat();
        polish(&problem, &mut system, &mut xy, 0.0).unwrap();
        problem.point(model, &xy[..x.len()], &xy[x.len()..])
    }

    #[test]
    fn what_a_bound_cuts_off_is_mended_in_later_rounds() {
        let mut builder = Model::builder(Sense::Minimize);
        let [a, b] = [1.0, 2.0].map(|cost| builder.add_column("", cost, 0.0..));
        builder.add_row("", 1.0..=1.0, [(a, 1.0), (b, 1.0)]);
        // Each round asks a tenth of the change of `b`, which cannot fall.
        let near = Point { values: vec![1.0 + 1e-7, 0.0], duals: vec![1.0] };
        let Point { values, .. } = polished(&builder.build().unwrap(), &near, |j, _| [1.0, 9.0][j]);
        assert!((values[0] - 1.0).abs() < 1e-12 && values[1] == 0.0, "{values:?}");
    }

    #[test]
    fn a_point_near_the_optimum_loses_its_residuals() {
        let mut builder = Model::builder(Sense::Minimize);
        let [a, b, c] = [1.0, 3.0, 9.0].map(|cost| builder.add_column("", cost, 0.0..));
        builder.add_row("", 4.0..=4.0, [(a, 1.0), (b, 1.0), (c, 1.0)]);
        builder.add_row("", 3.0..=3.0, [(b, 1.0), (c, 2.0)]);
        let model = builder.build().unwrap();
        // The optimum is (1, 3, 0), with the duals (1, 2).
        let near = Point { values: vec![1.0 + 1e-7, 3.0 - 3e-7, 1e-12], duals: vec![1.0 + 2e-7, 2.0] };
        let Point { values, duals } = polished(&model, &near, |_, x| 1e-10 / (x * x));
        let activities = model.activities(&values);
        assert!((activities[0] - 4.0).abs() < 1e-12 && (activities[1] - 3.0).abs() < 1e-12, "{values:?}");
        assert!(model.reduced_costs(&duals).iter().all(|&reduced| reduced > -1e-12), "{duals:?}");
        assert!((duals[0] - 1.0).abs() < 1e-6 && (duals[1] - 2.0).abs() < 1e-6, "{duals:?}");
    }
}
