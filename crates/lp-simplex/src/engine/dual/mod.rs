//! The dual simplex method for bounded variables, after Koberstein, "The dual simplex method, techniques for a fast and
//! stable implementation", 2005.
//!
//! An iteration chooses the leaving position p by steepest-edge pricing, computes ρ = B⁻ᵀe_p and the pivot row α, and
//! finds the entering variable q by the bound-flipping ratio test. With δ the primal infeasibility at p, the step is
//!
//! ```text
//! θ_D = d_q/α_q,   d ← d − θ_D α,   y ← y + θ_D ρ,
//! θ_P = δ/α_q,     x_q ← x_q + θ_P,   x_B ← x_B − θ_P B⁻¹a_q.
//! ```
//!
//! Costs are shifted wherever rounding would make the basis dual infeasible.

pub(crate) mod start;

use crate::engine::parameters::{GOOD_PIVOT, PASS_WORK, WEIGHT_SURPRISE};
use crate::engine::precise::certificates::{try_cutoff, try_farkas_ray};
use crate::engine::precise::{agree, load_column_precisely, load_row_precisely, renew_failed_factor};
use crate::engine::pricing::steepest_edge::{SteepestEdge, exact_weight};
use crate::engine::ratio_test::RatioTest;
use crate::engine::ratio_test::candidates::Candidate;
use crate::engine::tableau::Tableau;
use crate::engine::variable::State;
use crate::engine::{Next, POSTPONED, Phase, Result, Stop, poll};

pub(crate) struct DualSimplex<'t> {
    tableau: &'t mut Tableau,
    stop: Stop<'t>,
    phase: Phase,
    pricing: SteepestEdge,
    ratio_test: RatioTest,
    /// Workspace for B⁻¹ Σ aⱼΔxⱼ, summed over the variables that flip.
    flip_column: Vec<(usize, f64)>,
    /// The working objective, which rises. It means something only while there is a cutoff.
    objective: f64,
    /// The objective at which to try to prove the cutoff.
    cutoff: Option<f64>,
}

impl DualSimplex<'_> {
    fn run(tableau: &mut Tableau, phase: Phase, stop: Stop) -> Result<()> {
        let rows = tableau.basis.basic.len();
        let mut simplex = DualSimplex {
            pricing: SteepestEdge::new(rows),
            ratio_test: RatioTest::new(tableau),
            flip_column: Vec::new(),
            objective: 0.0,
            cutoff: None,
            tableau,
            stop,
            phase,
        };
        simplex.restart();
        while let Some(position) = simplex.choose_leaving().filter(|_| !simplex.tableau.is_round_over()) {
            if simplex.cutoff.take_if(|cutoff| simplex.objective > *cutoff).is_some() {
                try_cutoff(simplex.tableau)?;
            }
            simplex.tableau.check_limits(stop)?;
            if let Next::Recompute = simplex.iterate(position)? {
                simplex.tableau.recompute()?;
                simplex.restart();
            }
        }
        Ok(())
    }

    /// Shifts costs so that the freshly computed reduced costs are feasible, and scores all positions.
    fn restart(&mut self) {
        let tableau = &mut *self.tableau;
        for j in 0..tableau.variables.states.len() {
            let infeasibility = tableau.variables.dual[j].infeasibility(tableau.variables.states[j]);
            if infeasibility != 0.0 {
                tableau.variables.shift_cost(j, -infeasibility);
            }
        }
        self.cutoff = tableau.effort.cutoff.filter(|_| self.phase == Phase::Two && tableau.variables.origin.is_empty());
        if self.cutoff.is_some() {
            self.objective =
                tableau.variables.costs.iter().zip(&tableau.variables.primal).map(|(cost, x)| cost * x.value).sum();
        }
        self.pricing.rescore_all(tableau);
    }

    fn choose_leaving(&mut self) -> Option<usize> {
        self.pricing.choose(&self.tableau.basis, self.ratio_test.anti_cycling.needs_bland())
    }

    fn iterate(&mut self, position: usize) -> Result<Next> {
        let tableau = &mut *self.tableau;
        let may_postpone =
            self.pricing.scores.score(position) > POSTPONED && !self.ratio_test.anti_cycling.needs_bland();
        tableau.load_inverse_row(position)?;
        let weight = exact_weight(tableau);
        if WEIGHT_SURPRISE * std::mem::replace(&mut tableau.basis.weights[position], weight) < weight && may_postpone {
            self.pricing.rescore(self.tableau, position);
            return Ok(Next::Continue);
        }
        tableau.price();
        match self.ratio_test.dual(self.tableau, position) {
            _ if self.tableau.effort.refines_every_pivot => self.iterate_precisely(position),
            Some((candidate, flips)) if candidate.pivot.abs() >= GOOD_PIVOT => {
                let tableau = &mut *self.tableau;
                self.pricing.solve_column(tableau, candidate.variable)?;
                if tableau.basis.update_factor(&tableau.problem, position, candidate.variable, candidate.pivot)? {
                    self.pricing.update_weights(tableau, position, candidate.pivot);
                    self.pivot(position, candidate, flips)
                } else if tableau.basis.lu.updates() > 0 {
                    tableau.refactor(self.stop).map(|()| Next::Recompute)
                } else {
                    self.iterate_precisely(position)
                }
            }
            Some(_) if may_postpone => {
                self.pricing.scores.set(position, POSTPONED);
                Ok(Next::Continue)
            }
            _ => self.iterate_precisely(position),
        }
    }

    /// Repeats the iteration in extended precision, after a pivot that was small, unconfirmed or missing. Ends in a
    /// step, in a fresh factorization or in a Farkas ray, or else passes over the row.
    fn iterate_precisely(&mut self, position: usize) -> Result<Next> {
        let leaving = self.tableau.basis.basic[position];
        let infeasibility = self.tableau.variables.primal[leaving].infeasibility();
        let Some(mut multipliers) = load_row_precisely(self.tableau, position, infeasibility)? else {
            return renew_failed_factor(self.tableau, self.stop).map(|()| Next::Recompute);
        };
        while let Some((candidate, flips)) = self.ratio_test.dual(self.tableau, position) {
            if self.tableau.basis.lu.updates() > 0 {
                return self.tableau.refactor(self.stop).map(|()| Next::Recompute);
            }
            poll(self.stop)?;
            let edge = load_column_precisely(self.tableau, candidate.variable, 1.0)?;
            if self.tableau.vectors.column.iter().any(|&(p, entry)| p == position && agree(entry, candidate.pivot)) {
                self.tableau.basis.is_ill_conditioned = true;
                self.tableau.basis.weights[position] = 1.0;
                return self.pivot(position, candidate, flips);
            }
            multipliers.reduced.merge_noise(candidate.variable, edge.as_ref(), leaving);
            self.tableau.vectors.row.retain(|entry| entry.0 != candidate.variable);
        }
        if self.phase == Phase::Two {
            try_farkas_ray(self.tableau, leaving, infeasibility, &multipliers)?;
        }
        // The row is passed over by a wider tolerance. The check at the end of the round decides whether it is
        // infeasible.
        self.tableau.variables.primal[leaving].tolerance = 2.0 * infeasibility.abs();
        self.pricing.rescore(self.tableau, position);
        Ok(Next::Continue)
    }

    /// Steps along the loaded row and column, and flips the first `flips` candidates of the ratio test.
    fn pivot(&mut self, position: usize, candidate: Candidate, flips: usize) -> Result<Next> {
        let Tableau { basis, variables, vectors, effort, own_work, .. } = &mut *self.tableau;
        let leaving = basis.basic[position];
        let entering = candidate.variable;
        let bound = variables.primal[leaving].clamped();
        let delta = variables.primal[leaving].value - bound;
        // A reduced cost of the wrong sign is shifted to 0, so that the dual step is never backwards.
        if candidate.distance < 0.0 {
            variables.shift_cost(entering, -variables.dual[entering].value);
        }
        let dual_step = candidate.step().copysign(delta);
        let step = delta / candidate.pivot;
        self.objective += dual_step * delta;
        if dual_step != 0.0 {
            vectors.row.iter().for_each(|&(j, entry)| variables.dual[j].value -= dual_step * entry);
            vectors.inverse_row.iter().for_each(|&(i, entry)| variables.y[i] += dual_step * entry);
        }
        variables.dual[leaving].value = -dual_step;
        variables.primal[entering].value += step;
        effort.pivots += 1;
        *own_work += PASS_WORK * (vectors.row.len() + vectors.column.len());
        self.ratio_test.anti_cycling.record(Some(candidate));
        let is_fresh = self.tableau.exchange(position, entering, bound, self.stop)?;
        let Tableau { basis, variables, vectors, .. } = &mut *self.tableau;
        let entering_value = variables.primal[entering].value;
        self.pricing.move_values(basis, &mut variables.primal, &vectors.column, step);
        variables.primal[entering].value = entering_value;
        self.pricing.rescore(self.tableau, position);
        self.flip(flips)?;
        Ok(if is_fresh { Next::Recompute } else { Next::Continue })
    }

    /// Moves the first `count` candidates of the ratio test to their other bounds.
    fn flip(&mut self, count: usize) -> Result<()> {
        if count == 0 {
            return Ok(());
        }
        let tableau = &mut *self.tableau;
        self.flip_column.clear();
        for &Candidate { variable: j, .. } in &self.ratio_test.candidates[..count] {
            let primal = tableau.variables.primal[j];
            let state = tableau.variables.states[j];
            // The repair of a singular basis may have made the variable basic.
            if state != State::Basic {
                let bound = if state == State::Lower { primal.upper } else { primal.lower };
                self.flip_column
                    .extend(tableau.problem.column(j).iter().map(|&(i, a)| (i, a * (bound - primal.value))));
                self.objective += tableau.variables.dual[j].value * (bound - primal.value);
                tableau.variables.make_nonbasic(j, bound);
            }
        }
        tableau.basis.lu.solve(&mut self.flip_column)?;
        self.pricing.move_values(&tableau.basis, &mut tableau.variables.primal, &self.flip_column, 1.0);
        Ok(())
    }
}
