//! A tableau from a basis that someone else chose, and the way back to such a basis.

use lp_model::{Basis, BasisState};

use super::problem::Problem;
use super::tableau::Tableau;
use super::variable::{Primal, State};
use super::{Result, Stop};

impl Tableau {
    /// The tableau of `basis`, which has the right lengths. It may name bounds that are not there, and
    /// [`Tableau::ensure_factor`] mends it if it is singular or has the wrong size.
    pub fn at_basis(problem: Problem, basis: &Basis) -> Tableau {
        let states = || basis.columns.iter().chain(&basis.rows).enumerate();
        let value = |(j, &state): (usize, &BasisState)| {
            let origin = Primal { value: 0.0, lower: problem.lower[j], upper: problem.upper[j], tolerance: 0.0 };
            let bound = match (state, j < problem.columns) {
                (BasisState::Lower, true) | (BasisState::Upper, false) => origin.lower,
                (BasisState::Upper, true) | (BasisState::Lower, false) => origin.upper,
                _ => 0.0,
            };
            if bound.is_finite() { bound } else { origin.resting_value() }
        };
        let values: Vec<f64> = states().map(value).collect();
        let mut tableau = Tableau::new(problem, values.into_iter());
        tableau.set_basic(states().filter(|entry| *entry.1 == BasisState::Basic).map(|entry| entry.0).collect());
        tableau
    }

    pub(super) fn set_basic(&mut self, basic: Vec<usize>) {
        basic.iter().for_each(|&j| self.states[j] = State::Basic);
        (self.basic, self.row_matrix) = (basic, None);
    }

    pub fn ensure_factor(&mut self, stop: Stop) -> Result<()> {
        match (self.is_factored, self.basic.len() == self.problem.rows) {
            (true, _) => Ok(()),
            (false, true) => self.refactor(stop),
            (false, false) => self.choose_basis(&[&self.basic.clone()], stop),
        }
    }

    /// Makes a basis of as many of the candidates as are independent, earlier tiers first, and of slacks.
    pub fn choose_basis(&mut self, tiers: &[&[usize]], stop: Stop) -> Result<()> {
        let problem = &self.problem;
        let chosen = self.lu.choose(problem.rows, tiers, |j| problem.column(j).iter().copied(), stop)?;
        let chosen = chosen.iter().enumerate().map(|(i, j)| j.unwrap_or(problem.columns + i)).collect();
        for j in std::mem::take(&mut self.basic) {
            self.rest(j, self.primal[j].clamped());
        }
        self.set_basic(chosen);
        (self.weights, self.is_factored) = (vec![1.0; self.problem.rows], true);
        Ok(())
    }

    /// A nonbasic item with equal bounds is at the one that its multiplier's sign fits.
    pub fn basis(&self) -> Basis {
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
