//! The first tableau, from a point or from a basis.

use lp_model::{Basis, BasisState, Point};

use crate::error::Result;
use crate::problem::Problem;
use crate::scaling::typical;
use crate::tableau::Tableau;
use crate::variable::{Primal, State};

/// Rounds of weighing values against reduced costs; the balance settles at once unless the first guess is far off.
const BALANCE_ROUNDS: usize = 2;
/// A clearance or reduced cost below this share of the typical one is rounding.
const NEGLIGIBLE: f64 = 1e-12;
/// Clearances below this share of the typical one may belong to variables that are at a bound in truth.
const DOUBTFUL: f64 = 1e-4;

impl<'a> Tableau<'a> {
    /// A complementary point near `point`, and a basis that holds as many of its interior variables as it can.
    ///
    /// The point then misses its equations slightly. The pushes ignore that, and the simplex makes up for it.
    pub(crate) fn at_point(problem: &'a Problem, point: &Point, stop: &'a dyn Fn() -> bool) -> Result<Self> {
        let columns = point.values.iter().zip(&problem.scales).map(|(x, scale)| x / scale);
        let slacks = problem.residual(columns.clone().enumerate());
        let mut tableau = Tableau::new(problem, columns.chain(slacks), stop);
        for (i, dual) in point.duals.iter().enumerate() {
            tableau.y[i] = dual * problem.scales[problem.columns + i] * problem.cost_factor;
        }
        for (j, dual) in tableau.dual.iter_mut().enumerate() {
            dual.value = problem.costs[j] - problem.price(j, &tableau.y);
        }
        let clearance = tableau.partition();
        tableau.crash(clearance)?;
        tableau.improve_condition()?;
        Ok(tableau)
    }

    /// Whether variable `j` is nearer to the bound that its reduced cost rests on than `balance` times that cost.
    fn is_held(&self, j: usize, balance: f64) -> bool {
        let (primal, reduced) = (&self.primal[j], self.dual[j].value);
        (primal.bound_towards(-reduced) - primal.value).abs() < balance * reduced.abs()
    }

    /// Moves each variable to a bound or its reduced cost to 0. Returns the typical clearance of the interior ones.
    fn partition(&mut self) -> f64 {
        let (mut clearance, mut reduced) = (1.0, 1.0);
        let movable = || (0..self.states.len()).filter(|&j| self.states[j] != State::Fixed);
        for _ in 0..BALANCE_ROUNDS {
            let balance = clearance / reduced;
            clearance = typical(movable().filter(|&j| !self.is_held(j, balance)).map(|j| self.primal[j].clearance()));
            reduced = typical(movable().filter(|&j| self.is_held(j, balance)).map(|j| self.dual[j].value));
        }
        for j in 0..self.states.len() {
            let primal = self.primal[j];
            if self.dual[j].value.abs() > NEGLIGIBLE * reduced.min(1.0) && self.is_held(j, clearance / reduced) {
                self.rest(j, primal.bound_towards(-self.dual[j].value));
                continue;
            }
            self.dual[j].value = 0.0;
            if primal.clearance() < NEGLIGIBLE * clearance.min(1.0) {
                self.rest(j, primal.resting_value());
            }
        }
        clearance
    }

    /// Chooses the basis among the variables without a reduced cost, those far from their bounds first.
    fn crash(&mut self, typical_clearance: f64) -> Result<()> {
        let rows = self.problem.rows;
        let is_candidate = |&j: &usize| self.dual[j].value == 0.0 && self.states[j] != State::Fixed;
        let clearance = |j: usize| self.primal[j].clearance();
        let (mut sure, mut doubtful): (Vec<usize>, Vec<usize>) =
            (0..self.states.len()).filter(is_candidate).partition(|&j| clearance(j) > DOUBTFUL * typical_clearance);
        for list in [&mut sure, &mut doubtful].into_iter().filter(|list| list.len() > rows) {
            list.sort_by(|&a, &b| clearance(b).total_cmp(&clearance(a)));
        }
        let tiers: Vec<&[usize]> = sure.chunks(rows.max(1)).chain(doubtful.chunks(rows.max(1))).collect();
        self.choose_basis(&tiers)
    }

    fn choose_basis(&mut self, tiers: &[&[usize]]) -> Result<()> {
        let problem = self.problem;
        let chosen = self.lu.choose(problem.rows, tiers, |j| problem.column(j).iter().copied(), self.stop)?;
        self.basic = chosen.iter().enumerate().map(|(i, j)| j.unwrap_or(problem.columns + i)).collect();
        self.basic.iter().for_each(|&j| self.states[j] = State::Basic);
        Ok(())
    }

    /// The tableau of `basis`, mended where it is singular, has the wrong size or names a bound that is not there.
    pub(crate) fn at_basis(problem: &'a Problem, basis: &Basis, stop: &'a dyn Fn() -> bool) -> Result<Self> {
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
        let mut tableau = Tableau::new(problem, states().map(value), stop);
        let basic: Vec<usize> = states().filter(|entry| *entry.1 == BasisState::Basic).map(|entry| entry.0).collect();
        if basic.len() == problem.rows {
            basic.iter().for_each(|&j| tableau.states[j] = State::Basic);
            tableau.basic = basic;
            tableau.refactor()?;
        } else {
            tableau.choose_basis(&[&basic])?;
        }
        Ok(tableau)
    }
}
