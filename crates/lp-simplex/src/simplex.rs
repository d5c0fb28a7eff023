//! [`Simplex`], which keeps a basis from one solve to the next.

use lp_model::{Basis, BasisState, Item, Model, Point, check};

use crate::engine::Finish;
use crate::engine::changes::follow;
use crate::engine::crash::crashed;
use crate::engine::effort::Effort;
use crate::engine::monitor::Monitor;
use crate::engine::parameters::{CHECK_TOLERANCE, RAY_START_PASSES};
use crate::engine::problem::ScaledProblem;
use crate::engine::ray_start::at_ray;
use crate::engine::refinement::CutDigits;
use crate::engine::rounds::solve_in_rounds;
use crate::engine::start::{at_basis, model_basis};
use crate::engine::tableau::Tableau;
use crate::engine::variables::Variables;
use crate::engine::vertex::present_point;
use crate::error::require_length;
use crate::{Ending, Error, Limits, Outcome, Strategy};

/// A scaled copy of a model, with a basis, its LU factorization and its steepest-edge weights.
#[derive(Clone, Debug)]
pub struct Simplex {
    pub(crate) tableau: Tableau,
    crossed: Option<Item>,
    strategy: Strategy,
}

impl Simplex {
    /// Starts cold, from a crash basis.
    pub fn new(model: &Model) -> Simplex {
        Simplex::from_tableau(model, crashed(ScaledProblem::new(model)))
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
        Ok(Simplex::from_tableau(model, at_basis(ScaledProblem::new(model), basis)))
    }

    /// Solves a `model` without costs from the basis that an approximate Farkas `ray` indicates, so as to turn that ray
    /// into a row of the tableau. Ends as [`Ending::Limit`] if that is not quick.
    #[doc(hidden)]
    pub fn solve_from_ray(model: &Model, ray: &[f64], limits: &Limits, stop: &dyn Fn() -> bool) -> (Simplex, Outcome) {
        let budget = RAY_START_PASSES * (model.num_rows() + model.num_columns() + model.num_nonzeros());
        let limits = Limits { work: Some(limits.work.map_or(budget, |work| work.min(budget))), ..*limits };
        let mut simplex = match at_ray(ScaledProblem::new(model), ray, limits.factor_memory, stop) {
            Ok(tableau) => Simplex::from_tableau(model, tableau),
            Err(_) => Simplex::new(model),
        };
        let outcome = simplex.solve_to(Finish::Point, &limits, stop);
        (simplex, outcome)
    }

    pub(crate) fn from_tableau(model: &Model, tableau: Tableau) -> Simplex {
        Simplex { tableau, crossed: check::crossed_bounds(model), strategy: Strategy::Auto }
    }

    /// Takes `model` in place of the last one, and returns whether the basis was kept. The basis survives any change of
    /// costs and bounds, and the addition or removal of rows and columns. A model that has little in common with the
    /// last one starts cold.
    pub fn update(&mut self, model: &Model) -> bool {
        let is_kept = follow(&mut self.tableau, model);
        if !is_kept {
            self.tableau = crashed(ScaledProblem::new(model));
        }
        self.crossed = check::crossed_bounds(model);
        is_kept
    }

    /// Chooses the method of later solves.
    pub fn set_strategy(&mut self, strategy: Strategy) {
        self.strategy = strategy;
    }

    /// Solves from the present basis. `stop` is polled at each pivot and inside factorizations.
    pub fn solve(&mut self, limits: &Limits, stop: &dyn Fn() -> bool) -> Outcome {
        self.solve_to(Finish::Vertex, limits, stop)
    }

    #[doc(hidden)]
    pub fn solve_to(&mut self, finish: Finish, limits: &Limits, stop: &dyn Fn() -> bool) -> Outcome {
        let tableau = &mut self.tableau;
        let work = tableau.work();
        let ScaledProblem { constant, cost_factor, .. } = &tableau.problem;
        tableau.effort = Effort {
            strategy: self.strategy,
            max_pivots: limits.pivots,
            max_work: limits.work.map(|most| most.saturating_add(work)),
            cutoff: limits.cutoff.map(|cutoff| (cutoff - constant) * cost_factor),
            tolerance: limits.tolerance.unwrap_or(CHECK_TOLERANCE),
            ..Effort::default()
        };
        tableau.basis.lu.limit_memory(limits.factor_memory);
        let ending = self.crossed.map_or_else(|| solve_in_rounds(tableau, finish, stop), Ending::CrossedBounds);
        Outcome { ending, pivots: tableau.effort.pivots, pushes: tableau.effort.pushes, work: tableau.work() - work }
    }

    /// Lets later solves of a large model accept violations that the last digits of cut-off numbers explain. The caller
    /// must then repair the values of a vertex.
    #[doc(hidden)]
    pub fn allow_cut_digits(&mut self) {
        let digits = &mut self.tableau.refinement.cut_digits;
        if *digits == CutDigits::Exact {
            *digits = CutDigits::Undecided;
        }
    }

    /// Undoes [`Simplex::allow_cut_digits`], and returns whether a solve had made use of it.
    #[doc(hidden)]
    pub fn forbid_cut_digits(&mut self) -> bool {
        std::mem::take(&mut self.tableau.refinement.cut_digits) == CutDigits::Uncertain
    }

    #[doc(hidden)]
    pub fn set_monitor(&mut self, monitor: Monitor) {
        self.tableau.monitor = monitor;
    }

    #[doc(hidden)]
    pub fn work(&self) -> usize {
        self.tableau.work()
    }

    /// The number of variables that are still primal or dual infeasible after a solve that ran into a limit.
    #[doc(hidden)]
    pub fn infeasibilities(&self) -> usize {
        let Tableau { variables, .. } = &self.tableau;
        let Variables { primal, dual, states, .. } = variables;
        (0..states.len())
            .filter(|&j| primal[j].infeasibility() != 0.0 || dual[j].infeasibility(states[j]) != 0.0)
            .count()
    }

    /// The present basis, which is optimal only if the last solve said so.
    pub fn basis(&self) -> Basis {
        model_basis(&self.tableau)
    }

    /// The point at which the last solve ended, with no claim about it.
    pub fn point(&mut self) -> Point {
        present_point(&mut self.tableau)
    }
}
