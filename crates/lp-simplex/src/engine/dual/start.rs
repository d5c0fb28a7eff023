//! The start of the dual method, which needs a dual feasible basis.
//!
//! Boxed variables flip to the bound that fits their reduced cost. A cold start also runs phase 1, and cost shifts
//! remove whatever infeasibility is left.
//!
//! Phase 1 minimises the sum of the dual infeasibilities. It runs the ordinary dual method on the same problem with
//! other bounds: [0, 1] for a variable with only a lower bound, [−1, 0] with only an upper, [0, 0] with both, and a
//! wide box with neither. This is the subproblem approach in Koberstein and Suhl, "Progress in the dual simplex method
//! for large scale LP problems: practical dual phase 1 algorithms", 2007.

use crate::engine::dual::DualSimplex;
use crate::engine::numbers::pseudo_random;
use crate::engine::parameters::{COST_PERTURBATION, FREE_BOX, LARGEST_SHIFT};
use crate::engine::pricing::steepest_edge::compute_initial_weights;
use crate::engine::tableau::Tableau;
use crate::engine::variable::State;
use crate::engine::{Phase, Result, Stop};

fn make_dual_feasible(tableau: &mut Tableau, stop: Stop) -> Result<()> {
    if !tableau.basis.is_cold {
        return flip_to_optimal(tableau, LARGEST_SHIFT);
    }
    if tableau.basis.weights.iter().all(|&weight| weight == 1.0) {
        compute_initial_weights(tableau)?;
    }
    tableau.variables.costs.copy_from_slice(&tableau.problem.costs);
    perturb_costs(tableau);
    tableau.solve_dual()?;
    if needs_first_phase(tableau) {
        let ending = run_first_phase(tableau, stop);
        for j in 0..tableau.variables.states.len() {
            tableau.variables.primal[j].lower = tableau.problem.lower[j];
            tableau.variables.primal[j].upper = tableau.problem.upper[j];
            if tableau.variables.states[j] != State::Basic {
                tableau.variables.make_nonbasic(j, tableau.problem.start_value(j));
            }
        }
        ending?;
        tableau.recompute()?;
    }
    tableau.basis.is_cold = false;
    flip_to_optimal(tableau, 0.0)
}

/// Whether flips alone cannot make the basis dual feasible.
fn needs_first_phase(tableau: &Tableau) -> bool {
    (0..tableau.variables.states.len()).any(|j| {
        tableau.variables.dual[j].infeasibility(tableau.variables.states[j]) != 0.0
            && tableau.variables.flip_range(&tableau.problem, j).is_infinite()
    })
}

fn run_first_phase(tableau: &mut Tableau, stop: Stop) -> Result<()> {
    let unit = tableau.problem.unit;
    for j in 0..tableau.variables.states.len() {
        (tableau.variables.primal[j].lower, tableau.variables.primal[j].upper) =
            match tableau.problem.ordinary_bounds(j) {
                (false, false) => (-FREE_BOX * unit, FREE_BOX * unit),
                (true, false) => (0.0, unit),
                (false, true) => (-unit, 0.0),
                (true, true) => (0.0, 0.0),
            };
    }
    run_auxiliary(tableau, stop)
}

/// Solves the problem with the working bounds, which must hold 0 and be finite for each nonbasic variable. Such a
/// problem has an optimum, and each basis is dual feasible for it.
pub(crate) fn run_auxiliary(tableau: &mut Tableau, stop: Stop) -> Result<()> {
    let variables = &mut tableau.variables;
    for j in 0..variables.states.len() {
        if variables.states[j] != State::Basic {
            variables.make_nonbasic(j, variables.primal[j].bound_towards(-variables.dual[j].value));
        }
    }
    tableau.solve_primal()?;
    DualSimplex::run(tableau, Phase::One, stop)
}

/// Breaks ties in the ratio test by small changes of the costs, each in the direction that favours dual feasibility.
fn perturb_costs(tableau: &mut Tableau) {
    for j in (0..tableau.problem.columns).filter(|&j| !tableau.problem.is_fixed(j)) {
        let sign = match tableau.problem.ordinary_bounds(j) {
            (false, false) => 0.0,
            (true, true) => 1f64.copysign(tableau.variables.costs[j] + 0.0),
            (has_lower, _) => 2.0 * f64::from(has_lower) - 1.0,
        };
        tableau.variables.costs[j] +=
            sign * COST_PERTURBATION * (1.0 + tableau.variables.costs[j].abs()) * (1.0 + pseudo_random(j));
    }
}

/// Flips the boxed variables whose reduced costs are wrong by more than `least`.
fn flip_to_optimal(tableau: &mut Tableau, least: f64) -> Result<()> {
    let mut has_flipped = false;
    for j in 0..tableau.variables.states.len() {
        let infeasibility = tableau.variables.dual[j].infeasibility(tableau.variables.states[j]);
        if infeasibility.abs() > least
            && !tableau.problem.is_huge(tableau.variables.primal[j].upper - tableau.variables.primal[j].lower)
        {
            tableau.variables.make_nonbasic(j, tableau.variables.primal[j].bound_towards(-infeasibility));
            has_flipped = true;
        }
    }
    if has_flipped { tableau.solve_primal() } else { Ok(()) }
}

/// Pivots until the basic values are feasible, with costs shifted so that the basis is optimal throughout.
pub(crate) fn run_dual(tableau: &mut Tableau, stop: Stop) -> Result<()> {
    make_dual_feasible(tableau, stop)?;
    DualSimplex::run(tableau, Phase::Two, stop)
}
