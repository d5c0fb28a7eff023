//! What a pair leaves of the problem's own equations: the artificial variables' share, and rounding.

use super::pair::Pair;
use crate::Divergence;
use crate::lanes::{copy, dot, max_norm, set, update};
use crate::problem::Problem;
use crate::referee::Flow;
use crate::system::System;

#[derive(Debug, Default)]
pub(super) struct Residuals {
    /// `c − Aᵀy − s` and `b − Ax`.
    pub dual: Vec<f64>,
    pub primal: Vec<f64>,
    /// Their largest entries, and what those are relative to.
    pub dual_norm: f64,
    pub primal_norm: f64,
    pub dual_size: f64,
    pub primal_size: f64,
    /// What the check would make of the gap, and of the whole pair, roughly.
    pub relative_gap: f64,
    pub estimate: f64,
    pub divergence: Option<Divergence>,
    unknowns: Vec<f64>,
    products: Vec<f64>,
}

impl Residuals {
    pub(super) fn new(problem: &Problem) -> Residuals {
        let (dual, primal) = (vec![0.0; problem.c.len()], vec![0.0; problem.b.len()]);
        let unknowns = vec![0.0; dual.len() + primal.len()];
        Residuals { dual, primal, products: unknowns.clone(), unknowns, ..Residuals::default() }
    }

    pub(super) fn measure(&mut self, problem: &Problem, system: &mut System, pair: &Pair) -> Flow {
        let (x, y) = (pair.variables(), pair.y());
        copy(&mut self.unknowns[..x.len()], x);
        copy(&mut self.unknowns[x.len()..], y);
        system.multiply(&self.unknowns, &mut self.products)?;
        let (priced, activities) = self.products.split_at(x.len());
        pair.layout.gather(pair.s(), -1.0, &mut self.dual);
        update(&mut self.dual, [&problem.c, priced], |s, [c, priced]| c - priced - s);
        set(&mut self.primal, [&problem.b, activities], |[b, activity]| b - activity);

        (self.dual_norm, self.primal_norm) = (max_norm(&self.dual), max_norm(&self.primal));
        (self.dual_size, self.primal_size) = (1.0 + max_norm(priced), 1.0 + max_norm(x));
        let (of_columns, of_rows) = (dot(&self.dual, x), dot(&self.primal, y));
        self.divergence = Divergence::of(pair.gap(), of_columns, of_rows);
        let unsettled = of_columns.abs() + of_rows.abs();
        let gap = problem.relative_gap(pair.gap() + unsettled, dot(&problem.c, x));
        let worst = gap.max(self.primal_norm / self.primal_size).max(self.dual_norm / self.dual_size);
        self.relative_gap = gap;
        self.estimate = if gap.is_nan() { f64::INFINITY } else { worst };
        Ok(())
    }
}
