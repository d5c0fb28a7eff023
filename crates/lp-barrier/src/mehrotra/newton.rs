//! The Newton system for a wanted change `t` of the products `v∘z`:
//!
//! ```text
//! A·Δx = r_b     Δx + Δw = r_u     Aᵀ·Δy + Δz_lower − Δz_upper = r_c     z∘Δv + v∘Δz = t
//! ```

use lp_linalg::{Accuracy, Regularization};

use super::residuals::Residuals;
use super::variables::Variables;
use crate::lanes::{set, update};
use crate::problem::Problem;
use crate::referee::{Flow, Referee};
use crate::system::System;

/// Every variable has this much on its diagonal, which keeps Θ finite. A larger term slows the way to a far optimum.
const PROXIMAL: f64 = 1e-16;
const CAUTIOUS_PROXIMAL: f64 = 1e-13;
/// A free variable has no barrier, and in a factor of mixed signs neither has the dual of an equation. Each gets this
/// share of the term `μ/x²` that a bound at 0 would give it, within these limits.
const FREE_COLUMN: Pull = Pull { share: 1e-2, least: 1e-12, most: 1e-2 };
const MIXED_ROW: Pull = Pull { share: 3e-2, least: 0.0, most: 1e-4 };
/// The absolute regularisation of the factor in a second try.
const CAUTIOUS_REGULARIZATION: f64 = 1e-10;
/// A solve may miss an equation by this share of the residual that it is to remove, or of the point's error,
const MISS_OF_RESIDUAL: f64 = 0.1;
const MISS_OF_ERROR: f64 = 1e-2;
/// though on the second ground by no more than this. It cannot be asked to miss by less than rounding.
const LARGEST_MISS: f64 = 1e-7;
const ROUNDING: f64 = 1e-15;

struct Pull {
    share: f64,
    least: f64,
    most: f64,
}

impl Pull {
    fn set(&self, diagonal: &mut [f64], unknowns: &[f64], mu: f64) {
        set(diagonal, [unknowns], |[x]| (self.share * mu / (1.0 + x * x)).min(self.most) + self.least);
    }
}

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
            accuracy: Accuracy::new(1.0, 1.0),
            refines: true,
        }
    }

    pub(super) fn factor(
        &mut self,
        system: &mut System,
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
        let proximal = if self.cautious { CAUTIOUS_PROXIMAL } else { PROXIMAL };
        set(bounded, [z_lower, inverse_x], |[z, inverse]| z * inverse + proximal);
        update(&mut bounded[..self.boxed], [z_upper, inverse_w], |sum, [z, inverse]| sum + z * inverse);
        FREE_COLUMN.set(free, &point.x()[self.bounded..], residuals.mu);
        if system.has_mixed_signs() {
            MIXED_ROW.set(rows, point.y(), residuals.mu);
        }
        let mut regularization = Regularization::default();
        if self.cautious {
            regularization.absolute = CAUTIOUS_REGULARIZATION;
        }
        referee.factor(system, &self.diagonal, regularization)?;

        let harmless = (MISS_OF_ERROR * residuals.estimate).min(LARGEST_MISS);
        let miss = |residual: f64, size: f64| (MISS_OF_RESIDUAL * residual).max(harmless).max(ROUNDING * size);
        self.accuracy =
            Accuracy::new(miss(residuals.dual, residuals.dual_size), miss(residuals.primal, residuals.primal_size));
        self.refines = true;
        Ok(())
    }

    /// The change that removes the residuals and all of the products: `t = −v∘z`.
    pub(super) fn predict(
        &mut self,
        system: &mut System,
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
    pub(super) fn correct(&mut self, system: &mut System, point: &Variables, change: &mut Variables) -> Flow {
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

    fn solve(&mut self, system: &mut System, solution: &mut [f64]) -> Flow {
        system.solve(&self.side, solution)?;
        if self.refines {
            self.refines = system.refine(&self.side, solution, self.accuracy)?.steps > 0 || self.cautious;
        }
        Ok(())
    }
}
