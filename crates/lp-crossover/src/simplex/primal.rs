//! The primal simplex, with Devex pricing.

use super::stall::{Patience, Stall};
use super::{GOOD_PIVOT, LEAST_PIVOT, Next, POSTPONED, check_limits};
use crate::certificate::improving_ray;
use crate::error::Result;
use crate::ranking::Ranking;
use crate::ratio::{Blocker, bland, harris};
use crate::tableau::Tableau;

/// Devex weights only grow, so they start again when the entering one is this many times its true value.
const WEIGHT_DRIFT: f64 = 1e3;

struct PrimalSimplex<'t, 'a> {
    tableau: &'t mut Tableau<'a>,
    /// Estimates of the squared lengths of the edges.
    weights: Vec<f64>,
    has_drifted: bool,
    ranking: Ranking,
    stall: Stall,
    blockers: Vec<Blocker>,
    ray: Option<Vec<f64>>,
}

/// Pivots until the reduced costs are optimal, with bounds shifted so that the basis is feasible throughout.
///
/// Returns an improving ray if it finds one instead.
pub(crate) fn run_primal(tableau: &mut Tableau, patience: Patience) -> Result<Option<Vec<f64>>> {
    let variables = tableau.states.len();
    let mut simplex = PrimalSimplex {
        weights: vec![1.0; variables],
        has_drifted: false,
        ranking: Ranking::new(variables),
        stall: Stall::new(patience, variables),
        blockers: Vec::new(),
        ray: None,
        tableau,
    };
    simplex.restart();
    while simplex.ray.is_none()
        && let Some(entering) = simplex.choose()
    {
        check_limits(simplex.tableau)?;
        if let Next::Recompute = simplex.iterate(entering)? {
            simplex.tableau.solve_primal(1)?;
            simplex.tableau.solve_dual(1)?;
            simplex.restart();
        }
    }
    Ok(simplex.ray)
}

impl Tableau<'_> {
    /// Moves the upper bound of variable `j` up by a positive `amount`, or its lower bound down by a negative one.
    fn widen(&mut self, j: usize, amount: f64) {
        let primal = &mut self.primal[j];
        *(if amount > 0.0 { &mut primal.upper } else { &mut primal.lower }) += amount;
    }
}

impl PrimalSimplex<'_, '_> {
    fn restart(&mut self) {
        for position in 0..self.tableau.basic.len() {
            let j = self.tableau.basic[position];
            self.tableau.widen(j, self.tableau.primal[j].excess());
        }
        if std::mem::take(&mut self.has_drifted) {
            self.weights.fill(1.0);
        }
        (0..self.weights.len()).for_each(|j| self.rank(j));
    }

    #[inline]
    fn rank(&mut self, j: usize) {
        let excess = self.tableau.dual[j].excess(self.tableau.states[j]);
        self.ranking.set(j, excess * excess / self.weights[j]);
    }

    fn choose(&mut self) -> Option<usize> {
        if self.stall.needs_bland() { self.ranking.candidates().next() } else { self.ranking.best() }
    }

    fn iterate(&mut self, entering: usize) -> Result<Next> {
        let direction = -self.tableau.dual[entering].value.signum();
        let target = self.tableau.primal[entering].bound_towards(direction);
        let limit = (target - self.tableau.primal[entering].value).abs();
        self.tableau.load_column(entering)?;
        let mut found = self.ratio_test(direction, limit, LEAST_PIVOT);
        if found.is_some_and(|blocker| blocker.pivot.abs() < GOOD_PIVOT)
            && self.ranking.score(entering) > POSTPONED
            && !self.stall.needs_bland()
        {
            self.ranking.set(entering, POSTPONED);
            return Ok(Next::Continue);
        }
        if found.is_none() && limit.is_infinite() {
            if self.tableau.lu.updates() > 0 {
                return self.tableau.refactor().map(|()| Next::Recompute);
            }
            self.ray = improving_ray(self.tableau, entering, direction)?;
            if self.ray.is_none() {
                found = self.ratio_test(direction, limit, 0.0);
            }
        }
        if let Some(blocker) = found {
            return self.pivot(entering, direction, blocker);
        }
        if limit.is_finite() {
            self.advance(entering, direction * limit);
            self.tableau.rest(entering, target);
            self.stall.record(None);
        } else {
            // The check of the vertex has the last word on what is passed over here.
            self.tableau.dual[entering].tolerance = 2.0 * self.tableau.dual[entering].value.abs();
        }
        self.rank(entering);
        Ok(Next::Continue)
    }

    fn ratio_test(&mut self, direction: f64, limit: f64, least_pivot: f64) -> Option<Blocker> {
        let (tableau, blockers) = (&mut *self.tableau, &mut self.blockers);
        tableau.primal_blockers(direction, limit, least_pivot, blockers);
        self.stall.perturb(blockers, |blocker, amount| {
            let is_movable = !tableau.problem.is_fixed(blocker.variable);
            if is_movable {
                tableau.widen(blocker.variable, amount.copysign(-blocker.pivot * direction));
            }
            is_movable
        });
        if self.stall.needs_bland() { bland(blockers, limit) } else { harris(blockers, limit) }
    }

    fn advance(&mut self, entering: usize, step: f64) {
        self.tableau.advance(entering, step);
        self.tableau.pivots += 1;
    }

    fn pivot(&mut self, entering: usize, direction: f64, blocker: Blocker) -> Result<Next> {
        let Blocker { variable: leaving, position, pivot, room, .. } = blocker;
        self.tableau.load_row(position)?;
        if !self.tableau.prepare_exchange(position, entering, pivot)? {
            return Ok(Next::Recompute);
        }
        self.advance(entering, direction * blocker.step());
        self.stall.record(Some(blocker));

        let tableau = &mut *self.tableau;
        let length = 1.0 + tableau.column.iter().map(|entry| entry.1 * entry.1).sum::<f64>();
        self.has_drifted |= self.weights[entering] > WEIGHT_DRIFT * length;
        let weight = self.weights[entering].min(length) / (pivot * pivot);
        let dual_step = tableau.dual[entering].value / pivot;
        for &(j, entry) in &tableau.row {
            tableau.dual[j].value -= dual_step * entry;
            self.weights[j] = self.weights[j].max(weight * entry * entry);
        }
        tableau.dual[leaving].value = -dual_step;
        self.weights[leaving] = weight.max(1.0);

        // A variable that leaves from beyond its bound takes the bound along, so that the step is never backwards.
        let primal = &mut tableau.primal[leaving];
        if room < 0.0 {
            (primal.lower, primal.upper) = (primal.lower.min(primal.value), primal.upper.max(primal.value));
        }
        let bound = primal.bound_towards(-pivot * direction);
        if tableau.problem.is_fixed(leaving) {
            (primal.lower, primal.upper) = (bound, bound);
        }
        if tableau.exchange(position, entering, bound)? {
            return Ok(Next::Recompute);
        }
        (0..self.tableau.row.len()).for_each(|k| self.rank(self.tableau.row[k].0));
        self.rank(entering);
        self.rank(leaving);
        Ok(Next::Continue)
    }
}
