//! Polishing removes what is left of an iterate's residuals, with the factor that the method has just used:
//!
//! ```text
//! primal:  A·Δx = τb − Ax                      with the least Δxᵀ·Dx·Δx, and then x + Δx is clipped to its bounds
//! dual:    Aᵀ·Δy ≈ the dual infeasibilities    in least squares, with the weights Dx⁻¹
//! ```
//!
//! Here τ is 1 for a point and 0 for a ray. The error of a Newton step grows with the length of its direction and as μ
//! falls. The direction that removes only a residual is tiny, and so is its error.

use crate::outcome::Flow;
use crate::parameters::{OVERSHOOT, POLISH_PROGRESS, POLISH_ROUNDS, POLISH_TOLERANCE};
use crate::standard_form::StandardForm;
use crate::system::System;
use crate::vectors::{Residual, add_scaled, clear, copy, larger, max_norm, pass, update, zeros};

/// Whether x or y is polished.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Space {
    Primal,
    Dual,
}

/// Polishes x and y in `xy` = [x; y], each until its relative residual is below `enough` or stops falling. Returns the
/// larger of the two relative residuals.
pub(crate) fn polish(problem: &StandardForm, system: &mut System, xy: &mut [f64], enough: f64) -> Flow<f64> {
    let mut polisher = Polisher::new(problem, system, xy, 1.0);
    let primal = polisher.polish(system, xy, Space::Primal, enough)?;
    let dual = polisher.polish(system, xy, Space::Dual, enough)?;
    Ok(primal.relative().max(dual.relative()))
}

pub(crate) struct Polisher<'a> {
    problem: &'a StandardForm,
    /// The factor τ of b, c and u.
    tau: f64,
    /// The right-hand side of the KKT system that removes both residuals of the last point that was measured.
    rhs: Vec<f64>,
    primal: Residual,
    dual: Residual,
    /// The sum Σ uⱼ·max(0, Aⱼᵀy − τ·cⱼ), which the upper bounds subtract from the dual objective.
    pub box_value: f64,
}

impl<'a> Polisher<'a> {
    pub(crate) fn new(problem: &'a StandardForm, system: &mut System, xy: &[f64], tau: f64) -> Polisher<'a> {
        let unmeasured = Residual::default();
        let mut polisher =
            Polisher { problem, tau, rhs: zeros(xy.len()), primal: unmeasured, dual: unmeasured, box_value: 0.0 };
        polisher.measure(system, xy);
        polisher
    }

    /// Polishes x or y, and returns the residual that is left. It takes several rounds, because clipping cuts a change
    /// short, and repairing one reduced cost may spoil another. A round is kept only if the residual falls.
    pub(crate) fn polish(&mut self, system: &mut System, xy: &mut [f64], space: Space, enough: f64) -> Flow<Residual> {
        let columns = 0..self.problem.c.len();
        let rows = self.problem.c.len()..xy.len();
        let (own, other) = if space == Space::Primal { (columns, rows) } else { (rows, columns) };
        let Residual { mut norm, scale } = self.residual(space);
        let mut trial = Vec::new();
        for _ in 0..POLISH_ROUNDS {
            if norm <= enough * scale {
                break;
            }
            if trial.is_empty() {
                trial = zeros(xy.len());
            }
            // The residual of x is in the rows' part of the right-hand side, and that of y in the columns' part.
            clear(&mut self.rhs[own.clone()]);
            system.try_within(&self.rhs, &mut trial, POLISH_TOLERANCE * norm)?;
            clear(&mut trial[other.clone()]);
            add_scaled(&mut trial, 1.0, xy);
            move_into_bounds(self.problem, &mut trial, self.tau);
            let box_value = self.box_value;
            self.measure(system, &trial);
            let before = norm;
            let after = self.residual(space).norm;
            if after < before && trial[own.clone()].iter().all(|entry| entry.is_finite()) {
                copy(&mut xy[own.clone()], &trial[own.clone()]);
                norm = after;
            } else {
                self.box_value = box_value;
            }
            if norm > POLISH_PROGRESS * before {
                break;
            }
        }
        Ok(Residual { norm, scale })
    }

    /// Measures both residuals of `xy`, and sets the right-hand side that removes them.
    fn measure(&mut self, system: &mut System, xy: &[f64]) {
        let StandardForm { b, c, upper, bounded, .. } = self.problem;
        let tau = self.tau;
        system.multiply(xy, &mut self.rhs);
        let (reduced, rows) = self.rhs.split_at_mut(c.len());
        let ([], [largest_x, largest_aty]) =
            pass([reduced], [c, xy], move |[aty], [c, x]| ([tau * c - aty], [], [x.abs(), aty.abs()]));
        // A boxed variable may have any reduced cost, one with only a lower bound needs d ≥ 0, and a free one needs d =
        // 0.
        let (boxed, one_sided) = reduced[..*bounded].split_at_mut(upper.len());
        ([self.box_value], []) = pass([boxed], [upper], |[reduced], [u]| ([0.0], [u * larger(0.0, -reduced)], []));
        let ([], [most_negative]) =
            pass([one_sided], [], |[reduced], []| ([-OVERSHOOT * larger(0.0, -reduced)], [], [-reduced]));
        update(rows, [b], move |activity, [b]| tau * b - activity);
        self.primal = Residual { norm: max_norm(rows), scale: 1.0 + largest_x };
        self.dual = Residual { norm: most_negative.max(max_norm(&reduced[*bounded..])), scale: 1.0 + largest_aty };
    }

    pub(crate) fn residual(&self, space: Space) -> Residual {
        if space == Space::Primal { self.primal } else { self.dual }
    }
}

/// Clips `x` to `0 ≤ x ≤ τ·u`.
pub(crate) fn move_into_bounds(problem: &StandardForm, x: &mut [f64], tau: f64) {
    update(&mut x[..problem.bounded], [], |x, []| larger(0.0, x));
    update(&mut x[..problem.upper.len()], [&problem.upper], move |x, [u]| x.min(tau * u));
}

#[cfg(test)]
mod tests {
    use lp_model::{Model, Point, Sense};

    use super::*;
    use crate::regularization::Matrix;

    /// Polishes `near` with a factor whose `diagonal` follows from each column and its scaled value.
    fn polished(model: &Model, near: &Point, diagonal: impl Fn(usize, f64) -> f64) -> Point {
        let problem = StandardForm::new(model);
        let (x, y) = problem.scaled(model, near);
        let mut system = System::of(&problem);
        let diagonal = Vec::from_iter(x.iter().enumerate().map(|(j, &x)| diagonal(j, x)).chain(y.iter().map(|_| 0.0)));
        system.factor(&diagonal, Matrix::PrimalDual).unwrap();
        let mut xy = [&x[..], &y].concat();
        polish(&problem, &mut system, &mut xy, 0.0).unwrap();
        problem.point(model, &xy[..x.len()], &xy[x.len()..])
    }

    #[test]
    fn what_a_bound_cuts_off_is_repaired_in_later_rounds() {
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
