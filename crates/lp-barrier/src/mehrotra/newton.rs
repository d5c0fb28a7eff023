//! The Newton system for a wanted change `t` of the products `v∘z`:
//!
//! ```text
//! A·Δx = r_b     Δx + Δw = r_u     Aᵀ·Δy + Δz_lower − Δz_upper = r_c     z∘Δv + v∘Δz = t
//! ```

use lp_linalg::{Accuracy, Regularization, SaddlePoint};

use super::residuals::Residuals;
use super::variables::Variables;
use crate::lanes::{set, update};
use crate::problem::Problem;
use crate::referee::{Flow, Referee};
use crate::tune;

#[derive(Debug)]
pub(super) struct Newton {
    cautious: bool,
    boxed: usize,
    bounded: usize,
    pub inverse_v: Vec<f64>,
    pub inverse_z: Vec<f64>,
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
        let proximal = tune("RHO", 1e-16);
        set(bounded, [z_lower, inverse_x], |[z, inverse]| z * inverse + proximal);
        update(&mut bounded[..self.boxed], [z_upper, inverse_w], |sum, [z, inverse]| sum + z * inverse);
        let pull = tune("FREE", 1e-2) * residuals.mu;
        let floor = tune("FREEMIN", 1e-12);
        let cap = tune("FREEMAX", 1e-2);
        set(free, [&point.x()[self.bounded..]], |[x]| (pull / (1.0 + x * x)).min(cap) + floor);
        let pull = if system.has_mixed_signs() { tune("DREG", 0.03) } else { tune("DREG0", 0.0) } * residuals.mu;
        let (cap, unit) = (tune("DMAX", 1e-4), tune("DUNIT", 1.0));
        set(rows, [point.y()], |[y]| (pull / (unit + y * y)).min(cap));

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

    /// The change that removes the residuals and all of the products: `t = −v∘z`.
    pub(super) fn predict(
        &mut self,
        system: &mut SaddlePoint,
        point: &Variables,
        residuals: &Residuals,
        change: &mut Variables,
    ) -> Flow {
        let (z_upper, z_lower) = point.z_by_side();
        let (bounded, rest) = self.side.split_at_mut(self.bounded);
        set(bounded, [&residuals.equations, z_lower], |[r, z]| r + z);
        let upper = [z_upper, &residuals.boxes, &self.inverse_v];
        update(&mut bounded[..self.boxed], upper, |side, [z, r, inverse]| side - z * (1.0 + r * inverse));
        rest.copy_from_slice(&residuals.equations[self.bounded..]);

        let (dw, dxy) = change.w_and_xy_mut();
        self.solve(system, dxy)?;
        set(dw, [&residuals.boxes, dxy], |[r, dx]| r - dx);
        let (dv, dz) = change.v_and_z_mut();
        set(dz, [&point.z, dv, &self.inverse_v], |[z, dv, inverse]| -z * (1.0 + dv * inverse));
        Ok(())
    }

    /// The change for `t` alone, which leaves the residuals as they are. `change.z` comes in holding `t/v`.
    pub(super) fn correct(&mut self, system: &mut SaddlePoint, point: &Variables, change: &mut Variables) -> Flow {
        let (upper, lower) = change.z_by_side();
        set(&mut self.side[..self.boxed], [upper, lower], |[upper, lower]| upper - lower);
        set(&mut self.side[self.boxed..self.bounded], [&lower[self.boxed..]], |[lower]| -lower);
        self.side[self.bounded..].fill(0.0);

        let (dw, dxy) = change.w_and_xy_mut();
        self.solve(system, dxy)?;
        set(dw, [dxy], |[dx]| -dx);
        let (dv, dz) = change.v_and_z_mut();
        update(dz, [&point.z, dv, &self.inverse_v], |wanted, [z, dv, inverse]| wanted - z * dv * inverse);
        Ok(())
    }

    fn solve(&mut self, system: &mut SaddlePoint, solution: &mut [f64]) -> Flow {
        system.solve(&self.side, solution)?;
        crate::SOLVES.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
        if self.refines {
            let r = system.refine(&self.side, solution, self.accuracy)?;
            crate::SOLVES.fetch_add(r.steps, std::sync::atomic::Ordering::Relaxed);
            if tune("V", 0.0) > 0.0 {
                eprintln!("      refine {r:?} {:?}", self.accuracy);
            }
            self.refines = r.steps > 0 || self.cautious;
        }
        Ok(())
    }
}
