//! A basis with its factor, a primal and a dual point, and the operations that pushes and pivots share.

use lp_linalg::lu::{Lu, LuError};

use crate::error::{CrossoverError, Result};
use crate::pricing::Pricer;
use crate::problem::Problem;
use crate::tolerances::rough;
use crate::variable::{Dual, Primal, State};

pub(crate) struct Tableau<'a> {
    pub problem: &'a Problem<'a>,
    pub stop: &'a dyn Fn() -> bool,
    pub lu: Lu,
    /// The variable at each position of the basis.
    pub basic: Vec<usize>,
    pub states: Vec<State>,
    pub primal: Vec<Primal>,
    pub dual: Vec<Dual>,
    /// The working costs, which the dual simplex may shift.
    pub costs: Vec<f64>,
    /// The rows' duals as of the last [`Tableau::solve_dual`].
    pub y: Vec<f64>,
    /// The last [`Tableau::load_column`], by position.
    pub column: Vec<(usize, f64)>,
    /// The last [`Tableau::load_row`], by variable, and the row of the inverse that it came from.
    pub row: Vec<(usize, f64)>,
    pub inverse_row: Vec<(usize, f64)>,
    pub pushes: usize,
    pub pivots: usize,
    /// How often a factorization has changed the basis because it was singular.
    pub repairs: usize,
    /// Built on first use, since a basis that is already optimal needs none.
    pricer: Option<Pricer>,
}

impl<'a> Tableau<'a> {
    /// A tableau at `values`, moved into their bounds, that has no basis yet.
    pub(crate) fn new(problem: &'a Problem, values: impl Iterator<Item = f64>, stop: &'a dyn Fn() -> bool) -> Self {
        let inside = |(j, value): (usize, f64)| {
            let primal = Primal { value, lower: problem.lower[j], upper: problem.upper[j], tolerance: 0.0 };
            Primal { value: primal.clamped(), tolerance: rough(primal.clamped()), ..primal }
        };
        let primal: Vec<Primal> = values.enumerate().map(inside).collect();
        Tableau {
            problem,
            stop,
            lu: Lu::default(),
            basic: Vec::new(),
            states: primal.iter().map(Primal::nonbasic_state).collect(),
            primal,
            dual: problem.costs.iter().map(|&cost| Dual { value: 0.0, tolerance: rough(cost) }).collect(),
            costs: problem.costs.clone(),
            y: vec![0.0; problem.rows],
            column: Vec::new(),
            row: Vec::new(),
            inverse_row: Vec::new(),
            pushes: 0,
            pivots: 0,
            repairs: 0,
            pricer: None,
        }
    }

    pub(crate) fn poll(&self) -> Result<()> {
        if (self.stop)() { Err(CrossoverError::Stopped) } else { Ok(()) }
    }

    /// Makes variable `j` nonbasic at `value`.
    #[inline]
    pub(crate) fn rest(&mut self, j: usize, value: f64) {
        self.primal[j].value = value;
        self.states[j] = self.primal[j].nonbasic_state();
    }

    /// Factors the basis afresh. Slacks replace dependent columns, which keep their values as far as they can.
    pub(crate) fn refactor(&mut self) -> Result<()> {
        let column = |position: usize| self.problem.column(self.basic[position]).iter().copied();
        let repairs = self.lu.factor(self.problem.rows, column, self.stop)?;
        for repair in &repairs {
            let j = std::mem::replace(&mut self.basic[repair.position], self.problem.columns + repair.row);
            self.rest(j, self.primal[j].clamped());
        }
        repairs.iter().for_each(|repair| self.states[self.basic[repair.position]] = State::Basic);
        self.repairs += usize::from(!repairs.is_empty());
        Ok(())
    }

    /// Computes `B⁻¹aⱼ`.
    pub(crate) fn load_column(&mut self, j: usize) -> Result<()> {
        self.problem.column(j).clone_into(&mut self.column);
        Ok(self.lu.solve(&mut self.column)?)
    }

    /// Computes one row of `B⁻¹[A I]`, for the variables that can enter.
    pub(crate) fn load_row(&mut self, position: usize) -> Result<()> {
        self.load_inverse_row(position)?;
        let movable = (0..self.states.len()).filter(|&j| !self.problem.is_fixed(j));
        let pricer = self.pricer.get_or_insert_with(|| Pricer::new(self.problem, movable.collect()));
        pricer.multiply(self.problem, &self.states, &self.inverse_row, &mut self.row);
        Ok(())
    }

    /// Computes one row of `B⁻¹`.
    pub(crate) fn load_inverse_row(&mut self, position: usize) -> Result<()> {
        self.inverse_row.clear();
        self.inverse_row.push((position, 1.0));
        Ok(self.lu.solve_transposed(&mut self.inverse_row)?)
    }

    /// Moves the variable of the loaded column by `step`, and the basic ones with it.
    pub(crate) fn advance(&mut self, j: usize, step: f64) {
        self.column.iter().for_each(|&(position, entry)| self.primal[self.basic[position]].value -= step * entry);
        self.primal[j].value += step;
    }

    /// Updates the factor for an exchange that [`Tableau::exchange`] must then complete. If the old factor is too
    /// inaccurate for that, it is renewed instead and the answer is false: the step has to be worked out again.
    pub(crate) fn prepare_exchange(&mut self, position: usize, entering: usize, pivot: f64) -> Result<bool> {
        match self.lu.replace(position, self.problem.column(entering), pivot) {
            Err(LuError::Unstable) if self.lu.updates() > 0 => self.refactor().map(|()| false),
            Err(LuError::Unstable) => Ok(true),
            other => Ok(other.map(|()| true)?),
        }
    }

    /// Completes an exchange, with the leaving variable at `value`. Says whether the factor was renewed.
    pub(crate) fn exchange(&mut self, position: usize, entering: usize, value: f64) -> Result<bool> {
        let leaving = std::mem::replace(&mut self.basic[position], entering);
        self.rest(leaving, value);
        self.states[entering] = State::Basic;
        self.dual[entering].value = 0.0;
        // No update at all means that even a fresh factor refused this one.
        let is_due = self.lu.is_worn() || self.lu.updates() == 0;
        if is_due {
            self.refactor()?;
        }
        Ok(is_due)
    }

    /// Computes the basic values from the nonbasic ones. Each pass after the first is one of iterative refinement.
    pub(crate) fn solve_primal(&mut self, passes: usize) -> Result<()> {
        self.basic.iter().for_each(|&j| self.primal[j].value = 0.0);
        for _ in 0..passes {
            let mut change = self.problem.residual(self.primal.iter().map(|primal| primal.value).enumerate());
            self.lu.solve_dense(&mut change)?;
            self.basic.iter().zip(change).for_each(|(&j, change)| self.primal[j].value += change);
        }
        Ok(())
    }

    /// Computes the duals and reduced costs from the working costs, with passes as in [`Tableau::solve_primal`].
    /// The residuals are precise, because far bounds magnify every error of the duals.
    pub(crate) fn solve_dual(&mut self, passes: usize) -> Result<()> {
        let problem = self.problem;
        self.y.fill(0.0);
        for pass in 0..passes {
            let residual = |&j: &usize| match pass {
                0 => self.costs[j],
                _ => problem.precise_reduced_cost(j, self.costs[j], &self.y),
            };
            let mut change: Vec<f64> = self.basic.iter().map(residual).collect();
            self.lu.solve_transposed_dense(&mut change)?;
            self.y.iter_mut().zip(change).for_each(|(y, change)| *y += change);
        }
        for &j in self.basic.iter().filter(|&&j| j >= problem.columns) {
            self.y[j - problem.columns] = self.costs[j];
        }
        for (j, dual) in self.dual.iter_mut().enumerate() {
            dual.value = if self.states[j] == State::Basic { 0.0 } else { self.costs[j] - problem.price(j, &self.y) };
        }
        Ok(())
    }

    /// The nonbasic variables that are not where a vertex needs them.
    pub(crate) fn superbasics(&self) -> impl Iterator<Item = usize> {
        let is_loose = |&j: &usize| self.primal[j].value != self.primal[j].resting_value();
        (0..self.states.len()).filter(|&j| self.states[j] == State::Between).filter(is_loose)
    }

    pub(crate) fn is_primal_feasible(&self) -> bool {
        self.basic.iter().all(|&j| self.primal[j].excess() == 0.0)
    }

    pub(crate) fn is_dual_feasible(&self) -> bool {
        self.dual.iter().zip(&self.states).all(|(dual, &state)| dual.excess(state) == 0.0)
    }

    /// Takes back every shift of a bound or cost. Nonbasic variables go with their bounds.
    pub(crate) fn remove_shifts(&mut self) {
        self.costs.copy_from_slice(&self.problem.costs);
        for j in 0..self.primal.len() {
            (self.primal[j].lower, self.primal[j].upper) = (self.problem.lower[j], self.problem.upper[j]);
            if self.states[j] != State::Basic {
                self.rest(j, self.primal[j].clamped());
            }
        }
    }
}
