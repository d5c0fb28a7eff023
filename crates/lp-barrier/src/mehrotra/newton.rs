//! The Newton system for a wanted change `t` of the products `v∘z`:
//!
//! ```text
//! A·Δx = r_b     Δx + Δw = r_u     Aᵀ·Δy + Δz_lower − Δz_upper = r_c     z∘Δv + v∘Δz = t
//! ```

use lp_linalg::{Accuracy, Regularization, SaddlePoint};

use super::residuals::Residuals;
use super::variables::{Lengths, Variables};
use crate::lanes::{add_scaled, largest, set, sum, update};
use crate::problem::Problem;
use crate::referee::{Flow, Referee};
use crate::tune;

#[derive(Debug)]
pub(super) struct Direction {
    pub change: Variables,
    /// The `t` that it was solved for.
    pub target: Vec<f64>,
    /// The steps to the nearest bound, which may exceed 1.
    pub reach: Lengths,
}

impl Direction {
    pub(super) fn new(problem: &Problem) -> Direction {
        let change = Variables::zero(problem);
        Direction { target: vec![0.0; change.z.len()], change, reach: Lengths::default() }
    }

    /// The longest steps that are at most 1.
    pub(super) fn longest(&self) -> Lengths {
        Lengths { primal: self.reach.primal.min(1.0), dual: self.reach.dual.min(1.0) }
    }

    /// The mean product after a step.
    pub(super) fn mu_after(&self, point: &Variables, Lengths { primal, dual }: Lengths) -> f64 {
        let pairs = [point.v(), self.change.v(), &point.z, &self.change.z];
        sum(pairs, |[v, dv, z, dz]| (v + primal * dv) * (z + dual * dz)) / point.z.len().max(1) as f64
    }
}

#[derive(Debug)]
pub(super) struct Newton {
    cautious: bool,
    boxed: usize,
    bounded: usize,
    inverse_v: Vec<f64>,
    inverse_z: Vec<f64>,
    diagonal: Vec<f64>,
    side: Vec<f64>,
    accuracy: Accuracy,
    /// Cleared when a solve with this factor has shown that it needs no refinement.
    refines: bool,
}

impl Newton {
    pub(super) fn new(problem: &Problem, cautious: bool) -> Newton {
        let (pairs, unknowns) = (problem.upper.len() + problem.bounded, problem.c.len() + problem.b.len());
        Newton {
            cautious,
            boxed: problem.upper.len(),
            bounded: problem.bounded,
            inverse_v: vec![0.0; pairs],
            inverse_z: vec![0.0; pairs],
            diagonal: vec![0.0; unknowns],
            side: vec![0.0; unknowns],
            accuracy: Accuracy { columns: 1.0, rows: 1.0 },
            refines: true,
        }
    }

    pub(super) fn factor(
        &mut self,
        system: &mut SaddlePoint,
        point: &Variables,
        residuals: &Residuals,
        referee: &mut Referee,
    ) -> Flow {
        set(&mut self.inverse_v, [point.v()], |[v]| 1.0 / v);
        set(&mut self.inverse_z, [&point.z], |[z]| 1.0 / z);
        let (z_upper, z_lower) = point.z_by_side();
        let (inverse_w, inverse_x) = self.inverse_v.split_at(self.boxed);
        let (columns, rows) = self.diagonal.split_at_mut(point.x().len());
        let (bounded, free) = columns.split_at_mut(self.bounded);
        let proximal = tune("RHO", 1e-12);
        set(bounded, [z_lower, inverse_x], |[z, inverse]| z * inverse + proximal);
        update(&mut bounded[..self.boxed], [z_upper, inverse_w], |sum, [z, inverse]| sum + z * inverse);
        let pull = tune("FREE", 1e-2) * residuals.mu;
        let floor = tune("FREEMIN", 1e-12);
        let cap = tune("FREEMAX", 1e-2);
        set(free, [&point.x()[self.bounded..]], |[x]| (pull / (1.0 + x * x)).min(cap) + floor);
        rows.fill(tune("DELTA", 0.0));

        let mut regularization = Regularization::default();
        regularization.absolute = tune("ABS", 1e-12);
        regularization.relative = tune("REL", 1e-15);
        regularization.pivot_threshold = tune("THR", 1e-15);
        regularization.pivot_replacement = tune("REP", 1e-8);
        referee.factor(system, &self.diagonal, regularization)?;

        let share = tune("ACC", 0.01);
        let slack = (tune("ACCGAP", 1e-3) * residuals.estimate).min(tune("ACCMAX", 1e-7));
        let floor = tune("ACCMIN", 1e-15);
        self.accuracy = Accuracy {
            columns: (share * residuals.dual).max(slack).max(floor * residuals.dual_size),
            rows: (share * residuals.primal).max(slack).max(floor * residuals.primal_size),
        };
        self.refines = true;
        Ok(())
    }

    /// Solves for `direction.target`.
    pub(super) fn solve(
        &mut self,
        system: &mut SaddlePoint,
        point: &Variables,
        residuals: &Residuals,
        direction: &mut Direction,
    ) -> Flow {
        let Direction { change, target, reach } = direction;
        let (inverse_w, inverse_x) = self.inverse_v.split_at(self.boxed);
        let (target_w, target_x) = target.split_at(self.boxed);
        let (bounded, rest) = self.side.split_at_mut(self.bounded);
        set(bounded, [&residuals.equations, target_x, inverse_x], |[r, t, inverse]| r - t * inverse);
        let upper = [target_w, point.z_by_side().0, &residuals.boxes, inverse_w];
        update(&mut bounded[..self.boxed], upper, |side, [t, z, r, inverse]| side + (t - z * r) * inverse);
        rest.copy_from_slice(&residuals.equations[self.bounded..]);

        let (dw, dxy) = change.w_and_xy_mut();
        system.solve(&self.side, dxy)?;
        if self.refines {
            let r = system.refine(&self.side, dxy, self.accuracy)?;
            if tune("V", 0.0) > 0.0 {
                eprintln!("      refine {r:?} {:?}", self.accuracy);
            }
            self.refines = r.steps > 0 || self.cautious;
        }
        dw.copy_from_slice(&residuals.boxes);
        add_scaled(dw, -1.0, dxy);
        let (dv, dz) = change.v_and_z_mut();
        set(dz, [target, &point.z, dv, &self.inverse_v], |[t, z, dv, inverse]| (t - z * dv) * inverse);
        *reach = Lengths { primal: steps_to_zero(dv, &self.inverse_v), dual: steps_to_zero(dz, &self.inverse_z) };
        Ok(())
    }
}

fn steps_to_zero(change: &[f64], inverse: &[f64]) -> f64 {
    1.0 / largest([change, inverse], |[change, inverse]| -change * inverse)
}
