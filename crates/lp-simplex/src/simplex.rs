use lp_model::{Basis, BasisState, Item, Model, Point, check};

use crate::engine::Finish;
use crate::engine::monitor::Monitor;
use crate::engine::problem::Problem;
use crate::engine::tableau::{Effort, Tableau};
use crate::error::require_length;
use crate::{Ending, Error, Limits, Outcome};

/// A scaled copy of a model, with a basis, its factor and its edge weights.
#[derive(Clone, Debug)]
pub struct Simplex {
    pub(crate) tableau: Tableau,
    crossed: Option<Item>,
}

impl Simplex {
    /// Starts cold, from a crash basis.
    pub fn new(model: &Model) -> Simplex {
        Simplex::from_tableau(model, Tableau::crashed(Problem::new(model)))
    }

    /// Starts from `basis`. If that is singular, slacks replace its dependent columns. A state that names a bound
    /// which is not there means the other bound, or 0.
    ///
    /// # Errors
    /// If the basis lacks a state for each column and row, or as many basic items as there are rows.
    pub fn with_basis(model: &Model, basis: &Basis) -> Result<Simplex, Error> {
        require_length("states of columns", model.num_columns(), basis.columns.len())?;
        require_length("states of rows", model.num_rows(), basis.rows.len())?;
        let basic = basis.columns.iter().chain(&basis.rows).filter(|&&state| state == BasisState::Basic);
        require_length("basic columns and rows", model.num_rows(), basic.count())?;
        Ok(Simplex::from_tableau(model, Tableau::at_basis(Problem::new(model), basis)))
    }

    #[doc(hidden)]
    pub fn from_tableau(model: &Model, tableau: Tableau) -> Simplex {
        Simplex { tableau, crossed: check::crossed_bounds(model) }
    }

    /// Takes `model` in place of the last one, and tells whether the basis was kept. It is after any change of costs,
    /// bounds and sides, and after rows or columns were added or removed. A model that has little in common with the
    /// last starts cold.
    pub fn update(&mut self, model: &Model) -> bool {
        let is_kept = self.tableau.follow(model);
        if !is_kept {
            self.tableau = Tableau::crashed(Problem::new(model));
        }
        self.crossed = check::crossed_bounds(model);
        is_kept
    }

    /// Solves from the present basis: by the primal method if that is feasible, and otherwise by the dual.
    /// `stop` is polled at each pivot and inside factorizations.
    pub fn solve(&mut self, limits: &Limits, stop: &dyn Fn() -> bool) -> Outcome {
        self.solve_to(Finish::Vertex, limits, stop)
    }

    #[doc(hidden)]
    pub fn solve_to(&mut self, finish: Finish, limits: &Limits, stop: &dyn Fn() -> bool) -> Outcome {
        let tableau = &mut self.tableau;
        let (work, Problem { constant, cost_factor, .. }) = (tableau.work(), &tableau.problem);
        tableau.effort = Effort {
            most_pivots: limits.pivots,
            most_work: limits.work.map(|most| most.saturating_add(work)),
            cutoff: limits.cutoff.map(|cutoff| (cutoff - constant) * cost_factor),
            ..Effort::default()
        };
        tableau.lu.limit_memory(limits.factor_memory);
        let ending = self.crossed.map_or_else(|| tableau.solve(finish, stop), Ending::CrossedBounds);
        Outcome { ending, pivots: tableau.effort.pivots, pushes: tableau.effort.pushes, work: tableau.work() - work }
    }

    #[doc(hidden)]
    pub fn set_monitor(&mut self, monitor: Monitor) {
        self.tableau.monitor = monitor;
    }

    #[doc(hidden)]
    pub fn work(&self) -> usize {
        self.tableau.work()
    }

    /// The values and reduced costs that a solve which ran into a limit has yet to mend.
    #[doc(hidden)]
    pub fn infeasibilities(&self) -> usize {
        let Tableau { primal, dual, states, .. } = &self.tableau;
        (0..states.len()).filter(|&j| primal[j].excess() != 0.0 || dual[j].excess(states[j]) != 0.0).count()
    }

    /// The present basis, which is optimal only if the last solve said so.
    pub fn basis(&self) -> Basis {
        self.tableau.basis()
    }

    /// The point at which the last solve ended, with no claim about it.
    pub fn point(&mut self) -> Point {
        self.tableau.point()
    }
}
