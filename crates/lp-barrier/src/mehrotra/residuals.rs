//! How far a point is from satisfying the optimality conditions.

use super::variables::Variables;
use crate::lanes::{add_scaled, dot, largest, max_norm, set, sum};
use crate::problem::Problem;
use crate::referee::Flow;
use crate::system::System;
use crate::{Step, StepKind};

#[derive(Debug, Default)]
pub(super) struct Residuals {
    /// `[c − Aᵀy − z_lower + z_upper; b − Ax]`.
    pub equations: Vec<f64>,
    /// `u − x − w`.
    pub boxes: Vec<f64>,
    products: Vec<f64>,
    /// The largest entries of the primal and of the dual residual, and what they are relative to.
    pub primal: f64,
    pub dual: f64,
    pub primal_size: f64,
    pub dual_size: f64,
    /// `cᵀx`, and `bᵀy − uᵀz_upper`.
    pub primal_value: f64,
    pub dual_value: f64,
    /// `vᵀz`, and its mean.
    pub gap: f64,
    pub mu: f64,
    /// What the check would make of the point, roughly.
    pub estimate: f64,
}

impl Residuals {
    pub(super) fn new(problem: &Problem) -> Residuals {
        let unknowns = vec![0.0; problem.c.len() + problem.b.len()];
        let boxes = vec![0.0; problem.upper.len()];
        Residuals { equations: unknowns.clone(), products: unknowns, boxes, ..Residuals::default() }
    }

    pub(super) fn measure(&mut self, problem: &Problem, system: &mut System, point: &Variables) -> Flow {
        let Problem { b, c, upper, .. } = problem;
        system.multiply(point.xy(), &mut self.products)?;
        let (priced, activities) = self.products.split_at(c.len());
        let (dual, primal) = self.equations.split_at_mut(c.len());
        let (z_upper, z_lower) = point.z_by_side();
        let (bounded, free) = dual.split_at_mut(problem.bounded);
        set(bounded, [c, priced, z_lower], |[c, priced, z]| c - priced - z);
        set(free, [&c[problem.bounded..], &priced[problem.bounded..]], |[c, priced]| c - priced);
        add_scaled(&mut dual[..upper.len()], 1.0, z_upper);
        set(primal, [b, activities], |[b, activity]| b - activity);
        set(&mut self.boxes, [upper, point.x(), point.w()], |[u, x, w]| u - x - w);

        self.primal = max_norm(primal).max(largest([&self.boxes, upper], |[r, u]| r.abs() / (1.0 + u)));
        self.dual = max_norm(dual);
        (self.primal_size, self.dual_size) = (1.0 + max_norm(point.x()), 1.0 + max_norm(priced));
        (self.primal_value, self.dual_value) = (dot(c, point.x()), dot(b, point.y()) - dot(upper, z_upper));
        self.gap = dot(point.v(), &point.z);
        self.mu = self.gap / point.z.len().max(1) as f64;
        let unsettled = sum([&self.equations, point.xy()], |[residual, unknown]| residual * unknown).abs();
        let gap = problem.relative_gap(self.gap + unsettled, self.primal_value);
        let worst = gap.max(self.primal / self.primal_size).max(self.dual / self.dual_size);
        self.estimate = if gap.is_nan() { f64::INFINITY } else { worst };
        Ok(())
    }

    /// What is left of `Aᵀy + z = 0` for the dual point taken as a ray, over what that ray gains.
    pub(super) fn farkas_defect(&self, problem: &Problem) -> f64 {
        largest([&problem.c, &self.equations], |[c, residual]| (c - residual).abs()) / self.dual_value.max(0.0)
    }

    /// The same for `Ax = 0` and the primal point.
    pub(super) fn ray_defect(&self, problem: &Problem) -> f64 {
        max_norm(&self.products[problem.c.len()..]).max(1.0) / (-self.primal_value).max(0.0)
    }

    pub(super) fn report(&self, problem: &Problem, kind: StepKind) -> Step {
        Step {
            kind,
            iteration: 0,
            factorizations: 0,
            attempt: 1,
            primal_objective: problem.objective(self.primal_value),
            dual_objective: problem.objective(self.dual_value),
            primal_residual: self.primal / self.primal_size,
            dual_residual: self.dual / self.dual_size,
            mu: self.mu,
            gap: self.gap,
            p_norm: None,
            potential: None,
        }
    }
}
