//! The tableau's basic solution in the model's terms, with its error.

use lp_model::{Basis, BasisState, Point, check};

use crate::error::Result;
use crate::tableau::Tableau;
use crate::tolerances::TARGET;
use crate::variable::State;

/// One solve and one pass of refinement, which reaches the accuracy that the basis allows.
pub(crate) const REFINED: usize = 2;

/// An optimal basic solution that has passed [`lp_model::check`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Vertex {
    /// Nonbasic columns are exactly at their bounds, and the duals of basic rows are exactly 0.
    pub point: Point,
    /// A nonsingular basis. A nonbasic item with equal bounds is at the one that its multiplier's sign fits.
    pub basis: Basis,
    /// The primal and dual pushes made.
    pub pushes: usize,
    /// The simplex iterations made.
    pub pivots: usize,
}

impl Tableau<'_> {
    /// The current basic solution and its error. If it misses the target, forms that differ by rounding are tried.
    pub(crate) fn vertex(&mut self, may_lean: bool) -> Result<(Vertex, f64)> {
        let (problem, basis) = (self.problem, self.basis());
        let assess = |values: Vec<f64>, y: &[f64]| {
            let duals = problem.unscale_duals(y, problem.cost_factor);
            let error = check::optimum(problem.model, &values, &duals).worst();
            (error.max(check::basis(problem.model, &values, &duals, &basis)), Point { values, duals })
        };
        let better = |a: (f64, Point), b: (f64, Point)| if b.0 < a.0 { b } else { a };
        let mut best = assess(problem.unscale_values(self.primal.iter().map(|primal| primal.clamped())), &self.y);
        if best.0 > TARGET {
            best = better(best, assess(self.values(), &self.y));
        }
        if best.0 > TARGET && may_lean {
            let leaned = assess(best.1.values.clone(), &self.leaned_duals()?);
            best = better(best, leaned);
        }
        Ok((Vertex { point: best.1, basis, pushes: self.pushes, pivots: self.pivots }, best.0))
    }

    /// The columns' values in the model's units.
    pub(crate) fn values(&self) -> Vec<f64> {
        self.problem.unscale_values(self.primal.iter().map(|primal| primal.value))
    }

    fn basis(&self) -> Basis {
        let state = |j: usize| {
            // A slack is minus its row's activity.
            let side =
                |is_lower| if is_lower == (j < self.problem.columns) { BasisState::Lower } else { BasisState::Upper };
            match self.states[j] {
                State::Basic => BasisState::Basic,
                State::Between => BasisState::Zero,
                State::Lower => side(true),
                State::Upper => side(false),
                State::Fixed => side(self.dual[j].value >= 0.0),
            }
        };
        let (columns, variables) = (self.problem.columns, self.problem.variables());
        Basis { columns: (0..columns).map(state).collect(), rows: (columns..variables).map(state).collect() }
    }
}
