//! Gives reduced costs a *margin*: a value of a chosen sign that exceeds their rounding error.
//!
//! The margins mⱼ ask for a change Δy after which (dⱼ − mⱼ) has the sign of mⱼ. That is dual feasibility for the costs
//! d − m, so the auxiliary problem of dual phase 1 finds Δy, on a copy of the tableau:
//!
//! ```text
//! min (d − m)ᵀz   over   [A I]z = 0,   with zⱼ in [0, 1] or [−1, 0] where dⱼ needs a sign.
//! ```
//!
//! If the optimum has z ≠ 0, then z is a direction of cost 0 that only huge bounds stop. Every dual optimum has dⱼ = 0
//! on such a direction, so its columns give up their margins.

use super::allows_dual;
use crate::engine::dual::start::run_auxiliary;
use crate::engine::effort::Effort;
use crate::engine::monitor::Monitor;
use crate::engine::parameters::{FIRST_TOLERANCE, MARGIN_PASSES, MARGIN_TOLERANCE, MARGIN_VIOLATION};
use crate::engine::tableau::Tableau;
use crate::engine::variable::{Primal, State};
use crate::engine::{Result, Stop};

pub(super) struct SignProblem<'t> {
    /// The optimal basis, with its reduced costs d.
    vertex: &'t Tableau,
    auxiliary: Tableau,
}

impl<'t> SignProblem<'t> {
    /// `margins` has the margin of each variable, or 0.
    pub(super) fn new(vertex: &'t Tableau, margins: &[f64]) -> SignProblem<'t> {
        let mut auxiliary = vertex.clone();
        auxiliary.monitor = Monitor::default();
        let max_work = Some(vertex.work() + MARGIN_PASSES * vertex.problem.nonzeros());
        auxiliary.effort = Effort { max_work, round_ends_at: usize::MAX, ..Effort::default() };
        for (j, &margin) in margins.iter().enumerate() {
            let (lower, upper) = match vertex.variables.states[j] {
                // No change of the last digits of y takes such a reduced cost to 0.
                _ if vertex.variables.dual[j].value.abs() > FIRST_TOLERANCE => (0.0, 0.0),
                _ if margin != 0.0 => (margin.signum().min(0.0), margin.signum().max(0.0)),
                State::Basic => (f64::NEG_INFINITY, f64::INFINITY),
                State::Fixed => (0.0, 0.0),
                State::Lower => (0.0, 1.0),
                State::Upper => (-1.0, 0.0),
                State::Between => (-1.0, 1.0),
            };
            auxiliary.variables.primal[j] = Primal { value: 0.0, lower, upper, tolerance: MARGIN_VIOLATION };
            // The tolerance of a variable without a margin is that of a margin for terms of size 1.
            auxiliary.variables.dual[j].tolerance = MARGIN_TOLERANCE * margin.abs().max(f64::EPSILON);
        }
        SignProblem { vertex, auxiliary }
    }

    /// Solves for the `margins`, and returns whether all are met. Otherwise sets some to 0, which cannot be met.
    pub(super) fn solve(&mut self, margins: &mut [f64], stop: Stop) -> Result<bool> {
        let costs = self.vertex.variables.dual.iter().zip(&*margins).map(|(dual, margin)| dual.value - margin);
        self.auxiliary.variables.costs = costs.collect();
        self.auxiliary.solve_dual()?;
        run_auxiliary(&mut self.auxiliary, stop)?;
        let mut are_met = true;
        for (margin, z) in margins.iter_mut().zip(&self.auxiliary.variables.primal) {
            if *margin != 0.0 && z.value.abs() > z.tolerance {
                (*margin, are_met) = (0.0, false);
            }
        }
        Ok(are_met)
    }

    /// Whether the last solution determines Δy through column `j`, among others.
    pub(super) fn is_basic(&self, j: usize) -> bool {
        self.auxiliary.variables.states[j] == State::Basic
    }

    /// y + Δy for the last solution, and the duals `y` of the vertex.
    pub(super) fn duals(&self, y: &[f64]) -> Vec<f64> {
        let moved = y.iter().zip(&self.auxiliary.variables.y).map(|(y, change)| y + change);
        moved.enumerate().map(|(i, dual)| if allows_dual(self.vertex, i, dual) { dual } else { 0.0 }).collect()
    }
}
