//! The primal simplex method for bounded variables.
//!
//! An iteration chooses the entering variable q by Devex pricing, computes the column B⁻¹a_q, finds the leaving
//! variable by Harris's ratio test, computes the pivot row, and updates x, y and d. If q reaches its other bound first,
//! it flips and the basis stays. Bounds are shifted wherever rounding would make the basis infeasible. Pricing and
//! ratio test are those of Harris, "Pivot selection methods of the Devex LP code", 1973.
//!
//! Phase 1 minimises the sum of the infeasibilities. A basic variable xⱼ above its upper bound uⱼ gets the cost 1 and
//! the working bounds [uⱼ, ∞), and one below its lower bound likewise. When xⱼ leaves the basis it has reached that
//! bound, and gets back its own bounds and the cost 0.

use crate::engine::parameters::{GOOD_PIVOT, PASS_WORK};
use crate::engine::precise::certificates::try_improving_ray;
use crate::engine::precise::{agree, load_column_precisely, load_row_precisely, renew_failed_factor};
use crate::engine::pricing::devex::Devex;
use crate::engine::ratio_test::RatioTest;
use crate::engine::ratio_test::candidates::Candidate;
use crate::engine::tableau::Tableau;
use crate::engine::variable::Primal;
use crate::engine::{Next, POSTPONED, Phase, Result, Stop, poll};

struct PrimalSimplex<'t> {
    tableau: &'t mut Tableau,
    stop: Stop<'t>,
    phase: Phase,
    pricing: Devex,
    ratio_test: RatioTest,
}

/// Pivots until the reduced costs are optimal, with bounds shifted so that the basis is feasible throughout.
pub(crate) fn run_primal(tableau: &mut Tableau, stop: Stop) -> Result<()> {
    run_primal_phase(tableau, Phase::Two, stop)
}

/// Runs phase 1 if a basic value is infeasible. The basis is still infeasible afterwards if the problem is.
pub(crate) fn make_primal_feasible(tableau: &mut Tableau, stop: Stop) -> Result<()> {
    if tableau.is_primal_feasible() {
        return Ok(());
    }
    tableau.variables.costs.fill(0.0);
    for &j in &tableau.basis.basic {
        let primal = &mut tableau.variables.primal[j];
        if primal.infeasibility() > 0.0 {
            tableau.variables.costs[j] = 1.0;
            *primal = Primal { lower: primal.upper, upper: f64::INFINITY, ..*primal };
        } else if primal.infeasibility() < 0.0 {
            tableau.variables.costs[j] = -1.0;
            *primal = Primal { lower: f64::NEG_INFINITY, upper: primal.lower, ..*primal };
        }
    }
    let ending = tableau.solve_dual().and_then(|()| run_primal_phase(tableau, Phase::One, stop));
    // Bounds that were only perturbed keep their perturbation, since the basis is feasible for them as they are.
    (0..tableau.variables.states.len()).for_each(|j| tableau.variables.end_phase_one_cost(&tableau.problem, j));
    tableau.variables.costs.copy_from_slice(&tableau.problem.costs);
    ending?;
    tableau.recompute()
}

fn run_primal_phase(tableau: &mut Tableau, phase: Phase, stop: Stop) -> Result<()> {
    let variables = tableau.variables.states.len();
    let mut simplex =
        PrimalSimplex { pricing: Devex::new(variables), ratio_test: RatioTest::new(tableau), tableau, stop, phase };
    simplex.restart();
    while let Some(entering) = simplex.choose_entering().filter(|_| !simplex.tableau.is_round_over()) {
        simplex.tableau.check_limits(stop)?;
        if let Next::Recompute = simplex.iterate(entering)? {
            simplex.tableau.recompute()?;
            simplex.restart();
        }
    }
    Ok(())
}

impl PrimalSimplex<'_> {
    /// Shifts bounds so that the freshly computed values are feasible, and scores all variables.
    fn restart(&mut self) {
        for position in 0..self.tableau.basis.basic.len() {
            let j = self.tableau.basis.basic[position];
            self.tableau.variables.widen(j, self.tableau.variables.primal[j].infeasibility());
        }
        self.pricing.rescore_all(self.tableau);
    }

    fn choose_entering(&mut self) -> Option<usize> {
        self.pricing.choose(self.ratio_test.anti_cycling.needs_bland())
    }

    fn iterate(&mut self, entering: usize) -> Result<Next> {
        let direction = -self.tableau.variables.dual[entering].value.signum();
        let target = self.tableau.variables.primal[entering].bound_towards(direction);
        let limit = (target - self.tableau.variables.primal[entering].value).abs();
        self.tableau.load_column(entering)?;
        let may_postpone =
            self.pricing.scores.score(entering) > POSTPONED && !self.ratio_test.anti_cycling.needs_bland();
        match self.ratio_test.primal(self.tableau, direction, limit) {
            _ if self.tableau.effort.refines_every_pivot => self.iterate_precisely(entering, direction, limit),
            Some(candidate) if candidate.pivot.abs() >= GOOD_PIVOT => {
                self.tableau.load_row(candidate.position)?;
                let Tableau { problem, basis, .. } = &mut *self.tableau;
                if basis.update_factor(problem, candidate.position, entering, candidate.pivot)? {
                    self.pivot(entering, direction, candidate)
                } else if self.tableau.basis.lu.updates() > 0 {
                    self.tableau.refactor(self.stop).map(|()| Next::Recompute)
                } else {
                    self.iterate_precisely(entering, direction, limit)
                }
            }
            Some(_) if may_postpone => {
                self.pricing.scores.set(entering, POSTPONED);
                Ok(Next::Continue)
            }
            None if !self.tableau.problem.is_huge(limit) => Ok(self.flip(entering, direction, limit)),
            _ => self.iterate_precisely(entering, direction, limit),
        }
    }

    /// Repeats the iteration in extended precision, after a pivot that was small, unconfirmed or missing. Ends in a
    /// step, in a fresh factorization or in an improving ray, or else passes over the variable.
    fn iterate_precisely(&mut self, entering: usize, direction: f64, limit: f64) -> Result<Next> {
        let Some(mut edge) = load_column_precisely(self.tableau, entering, direction)? else {
            return renew_failed_factor(self.tableau, self.stop).map(|()| Next::Recompute);
        };
        while let Some(candidate) = self.ratio_test.primal(self.tableau, direction, limit) {
            if self.tableau.basis.lu.updates() > 0 {
                return self.tableau.refactor(self.stop).map(|()| Next::Recompute);
            }
            poll(self.stop)?;
            let row = load_row_precisely(self.tableau, candidate.position, 1.0)?;
            if self.tableau.vectors.row.iter().any(|&(j, entry)| j == entering && agree(entry, candidate.pivot)) {
                self.tableau.basis.is_ill_conditioned = true;
                return self.pivot(entering, direction, candidate);
            }
            edge.merge_noise(candidate.variable, row.as_ref().map(|row| &row.reduced), entering);
            self.tableau.vectors.column.retain(|entry| entry.0 != candidate.position);
        }
        if limit.is_finite() {
            self.flip(entering, direction, limit);
            return Ok(Next::Recompute);
        }
        if self.phase == Phase::Two {
            try_improving_ray(self.tableau, entering, &edge)?;
        }
        // The variable is passed over by a wider tolerance. The check at the end of the round decides whether it is
        // infeasible.
        self.tableau.variables.dual[entering].tolerance = 2.0 * self.tableau.variables.dual[entering].value.abs();
        self.pricing.rescore(self.tableau, entering);
        Ok(Next::Continue)
    }

    /// Moves the entering variable to the bound in its `direction`, which is `range` away, without an exchange.
    fn flip(&mut self, entering: usize, direction: f64, range: f64) -> Next {
        self.advance(entering, direction * range);
        let variables = &mut self.tableau.variables;
        variables.make_nonbasic(entering, variables.primal[entering].bound_towards(direction));
        self.ratio_test.anti_cycling.record(None);
        self.pricing.rescore(self.tableau, entering);
        Next::Continue
    }

    /// Moves the variable of the loaded column by `step`, and the basic ones with it.
    fn advance(&mut self, entering: usize, step: f64) {
        let Tableau { vectors, variables, basis, effort, own_work, .. } = &mut *self.tableau;
        vectors
            .column
            .iter()
            .for_each(|&(position, entry)| variables.primal[basis.basic[position]].value -= step * entry);
        variables.primal[entering].value += step;
        effort.pivots += 1;
        *own_work += PASS_WORK * vectors.column.len();
    }

    fn pivot(&mut self, entering: usize, direction: f64, candidate: Candidate) -> Result<Next> {
        let Candidate { variable: leaving, position, pivot, distance, .. } = candidate;
        self.advance(entering, direction * candidate.step());
        self.ratio_test.anti_cycling.record(Some(candidate));

        let tableau = &mut *self.tableau;
        let dual_step = tableau.variables.dual[entering].value / pivot;
        let dual = &mut tableau.variables.dual[..];
        let update_reduced_cost = |j: usize, entry: f64| dual[j].value -= dual_step * entry;
        self.pricing.update_weights(&tableau.vectors, entering, leaving, pivot, update_reduced_cost);
        tableau.vectors.inverse_row.iter().for_each(|&(i, entry)| tableau.variables.y[i] += dual_step * entry);
        tableau.variables.dual[leaving].value = -dual_step;
        tableau.own_work += PASS_WORK * tableau.vectors.row.len();
        // The dual method may run next, and the exact steepest-edge weight of this position is ‖ρ/pivot‖².
        tableau.basis.weights[position] =
            tableau.vectors.inverse_row.iter().map(|entry| (entry.1 / pivot).powi(2)).sum();

        // If the leaving variable is beyond its bound, the bound is shifted to its value, so that the step is never
        // backwards.
        let primal = &mut tableau.variables.primal[leaving];
        if distance < 0.0 {
            (primal.lower, primal.upper) = (primal.lower.min(primal.value), primal.upper.max(primal.value));
        }
        let bound = primal.bound_towards(-pivot * direction);
        if tableau.problem.is_fixed(leaving) {
            (primal.lower, primal.upper) = (bound, bound);
        }
        let is_fresh = tableau.exchange(position, entering, bound, self.stop)?;
        if self.phase == Phase::One {
            tableau.variables.end_phase_one_cost(&tableau.problem, leaving);
        }
        if is_fresh {
            return Ok(Next::Recompute);
        }
        self.pricing.rescore_row(tableau);
        self.pricing.rescore(self.tableau, entering);
        self.pricing.rescore(self.tableau, leaving);
        Ok(Next::Continue)
    }
}
