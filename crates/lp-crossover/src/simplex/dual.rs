//! The dual simplex, with steepest-edge pricing and a ratio test that flips bounds.

use super::stall::{Patience, Stall};
use super::{GOOD_PIVOT, LEAST_PIVOT, Next, POSTPONED, check_limits};
use crate::certificate::farkas_ray;
use crate::error::{CrossoverError, Result};
use crate::ranking::Ranking;
use crate::ratio::{Blocker, bland, harris};
use crate::tableau::Tableau;
use crate::variable::State;

/// The weights start as guesses, so their updates can go negative; this keeps the scores in bounds.
const LEAST_WEIGHT: f64 = 1e-4;
/// A long step is cut short if its pivot is below this share of one that it passed.
const PIVOT_SHARE: f64 = 0.1;
/// An excess of up to this many tolerances that no pivot can mend may be rounding in the data.
const ROUNDING_EXCESS: f64 = 10.0;
/// A reduced cost that is wrong by more than this share of a typical cost is mended by a flip, where one is possible.
const LARGEST_SHIFT: f64 = 1e-2;
/// A bound further away than this mostly stands for none, and a flip to it would drown the other values.
const LONGEST_FLIP: f64 = 1e6;

struct DualSimplex<'t, 'a> {
    tableau: &'t mut Tableau<'a>,
    /// Estimates of the squared norms of the rows of the basis inverse.
    weights: Vec<f64>,
    ranking: Ranking,
    stall: Stall,
    blockers: Vec<Blocker>,
    vector: Vec<(usize, f64)>,
    products: Vec<f64>,
    doubtful_ray: Option<Vec<f64>>,
}

/// Pivots until the basic values are feasible, with costs shifted so that the basis is optimal throughout.
///
/// Returns a Farkas ray for an infeasibility that it passed over because it was tiny.
pub(crate) fn run_dual(tableau: &mut Tableau, patience: Patience) -> Result<Option<Vec<f64>>> {
    let rows = tableau.basic.len();
    let mut simplex = DualSimplex {
        weights: vec![1.0; rows],
        ranking: Ranking::new(rows),
        stall: Stall::new(patience, tableau.states.len()),
        blockers: Vec::new(),
        vector: Vec::new(),
        products: vec![0.0; rows],
        doubtful_ray: None,
        tableau,
    };
    simplex.flip_to_optimal()?;
    simplex.restart();
    while let Some(position) = simplex.choose() {
        check_limits(simplex.tableau)?;
        if let Next::Recompute = simplex.iterate(position)? {
            simplex.tableau.solve_primal(1)?;
            simplex.tableau.solve_dual(1)?;
            simplex.restart();
        }
    }
    Ok(simplex.doubtful_ray)
}

impl Tableau<'_> {
    fn shift_cost(&mut self, j: usize, amount: f64) {
        self.costs[j] += amount;
        self.dual[j].value += amount;
    }

    /// How far variable `j` moves if it flips to its other bound.
    fn flip_range(&self, j: usize) -> f64 {
        if self.states[j] == State::Between { f64::INFINITY } else { self.primal[j].upper - self.primal[j].lower }
    }
}

impl DualSimplex<'_, '_> {
    /// Flips the variables whose reduced costs are far from optimal: a shift that large would solve another problem.
    fn flip_to_optimal(&mut self) -> Result<()> {
        let tableau = &mut *self.tableau;
        let mut has_flipped = false;
        for j in 0..tableau.states.len() {
            let excess = tableau.dual[j].excess(tableau.states[j]);
            if excess.abs() > LARGEST_SHIFT && tableau.flip_range(j) <= LONGEST_FLIP {
                tableau.rest(j, tableau.primal[j].bound_towards(-excess));
                has_flipped = true;
            }
        }
        if has_flipped { tableau.solve_primal(1) } else { Ok(()) }
    }

    fn restart(&mut self) {
        for j in 0..self.tableau.states.len() {
            self.tableau.shift_cost(j, -self.tableau.dual[j].excess(self.tableau.states[j]));
        }
        (0..self.weights.len()).for_each(|position| self.rank(position));
    }

    #[inline]
    fn rank(&mut self, position: usize) {
        let excess = self.tableau.primal[self.tableau.basic[position]].excess();
        self.ranking.set(position, excess * excess / self.weights[position]);
    }

    fn choose(&mut self) -> Option<usize> {
        if self.stall.needs_bland() {
            return self.ranking.candidates().min_by_key(|&position| self.tableau.basic[position]);
        }
        self.ranking.best()
    }

    fn iterate(&mut self, position: usize) -> Result<Next> {
        let leaving = self.tableau.basic[position];
        let excess = self.tableau.primal[leaving].excess();
        self.tableau.load_row(position)?;
        self.weights[position] = self.tableau.inverse_row.iter().map(|entry| entry.1 * entry.1).sum();
        let mut found = self.ratio_test(leaving, LEAST_PIVOT);
        if found.is_some_and(|(blocker, _)| blocker.pivot.abs() < GOOD_PIVOT)
            && self.ranking.score(position) > POSTPONED
            && !self.stall.needs_bland()
        {
            self.ranking.set(position, POSTPONED);
            return Ok(Next::Continue);
        }
        if found.is_none() {
            if self.tableau.lu.updates() > 0 {
                return self.tableau.refactor().map(|()| Next::Recompute);
            }
            let is_tiny = excess.abs() <= ROUNDING_EXCESS * self.tableau.primal[leaving].tolerance;
            match farkas_ray(self.tableau, position, excess)? {
                Some(ray) if is_tiny => self.doubtful_ray = Some(ray),
                Some(ray) => return Err(CrossoverError::Infeasible { ray }),
                None if is_tiny => {}
                None => found = self.ratio_test(leaving, 0.0),
            }
        }
        let Some((blocker, flips)) = found else {
            // The check of the vertex has the last word on what is passed over here.
            self.tableau.primal[leaving].tolerance = 2.0 * excess.abs();
            self.rank(position);
            return Ok(Next::Continue);
        };
        self.pivot(position, excess, blocker, flips)
    }

    /// The entering variable, and how many blockers from the first are passed and so flip.
    fn ratio_test(&mut self, leaving: usize, least_pivot: f64) -> Option<(Blocker, usize)> {
        let (tableau, blockers) = (&mut *self.tableau, &mut self.blockers);
        let excess = tableau.primal[leaving].excess();
        tableau.dual_blockers(excess, f64::INFINITY, least_pivot, blockers);
        self.stall.perturb(blockers, |blocker, amount| {
            let is_at_bound = tableau.states[blocker.variable] != State::Between;
            if is_at_bound {
                tableau.shift_cost(blocker.variable, amount.copysign(blocker.pivot * excess));
            }
            is_at_bound
        });
        if self.stall.needs_bland() {
            return bland(blockers, f64::INFINITY).map(|blocker| (blocker, 0));
        }
        let first = harris(blockers, f64::INFINITY)?;
        let relief = |blocker: &Blocker| blocker.pivot.abs() * tableau.flip_range(blocker.variable);
        let mut slope = excess.abs() - tableau.primal[leaving].tolerance;
        if relief(&first) >= slope {
            return Some((first, 0));
        }

        // The dual objective keeps rising past each blocker whose flip leaves some of the excess.
        let ends = blockers.iter().filter(|blocker| relief(blocker) >= slope);
        let end = ends.map(|b| Blocker { room: b.room + b.tolerance, ..*b }.step()).fold(f64::INFINITY, f64::min);
        blockers.retain(|blocker| blocker.step() <= end);
        blockers.sort_unstable_by(|a, b| a.step().total_cmp(&b.step()));
        let passed = blockers.iter().position(|blocker| {
            slope -= relief(blocker);
            slope <= 0.0
        })?;
        let last = harris(&blockers[passed..], f64::INFINITY)?;
        let good = PIVOT_SHARE * blockers[..passed].iter().fold(0.0, |most, b| b.pivot.abs().max(most)).min(1.0);
        if last.pivot.abs() >= good {
            return Some((last, passed));
        }
        blockers[..passed].iter().rposition(|blocker| blocker.pivot.abs() >= good).map(|k| (blockers[k], k))
    }

    fn pivot(&mut self, position: usize, excess: f64, blocker: Blocker, flips: usize) -> Result<Next> {
        let (leaving, entering) = (self.tableau.basic[position], blocker.variable);
        self.flip(flips)?;
        self.vector.clone_from(&self.tableau.inverse_row);
        self.tableau.lu.solve(&mut self.vector)?;
        self.tableau.load_column(entering)?;
        if !self.tableau.prepare_exchange(position, entering, blocker.pivot)? {
            return Ok(Next::Recompute);
        }
        self.update_weights(position, blocker.pivot);

        let tableau = &mut *self.tableau;
        if blocker.room < 0.0 {
            tableau.shift_cost(entering, -tableau.dual[entering].value);
        }
        let dual_step = blocker.step().copysign(excess);
        tableau.row.iter().for_each(|&(j, entry)| tableau.dual[j].value -= dual_step * entry);
        tableau.dual[leaving].value = -dual_step;
        let bound = tableau.primal[leaving].bound_towards(excess);
        tableau.advance(entering, (tableau.primal[leaving].value - bound) / blocker.pivot);
        tableau.pivots += 1;
        self.stall.record(Some(blocker));
        if tableau.exchange(position, entering, bound)? {
            return Ok(Next::Recompute);
        }
        (0..self.tableau.column.len()).for_each(|k| self.rank(self.tableau.column[k].0));
        self.rank(position);
        Ok(Next::Continue)
    }

    /// Moves the first `count` blockers to their other bounds.
    fn flip(&mut self, count: usize) -> Result<()> {
        if count == 0 {
            return Ok(());
        }
        let tableau = &mut *self.tableau;
        self.vector.clear();
        for &Blocker { variable: j, .. } in &self.blockers[..count] {
            let primal = tableau.primal[j];
            let bound = if tableau.states[j] == State::Lower { primal.upper } else { primal.lower };
            self.vector.extend(tableau.problem.column(j).iter().map(|&(i, a)| (i, a * (bound - primal.value))));
            tableau.rest(j, bound);
        }
        tableau.lu.solve(&mut self.vector)?;
        for k in 0..self.vector.len() {
            let (position, change) = self.vector[k];
            self.tableau.primal[self.tableau.basic[position]].value -= change;
            self.rank(position);
        }
        Ok(())
    }

    /// Forrest and Goldfarb's update. `self.vector` holds the products of the inverse's rows with the pivot's.
    fn update_weights(&mut self, position: usize, pivot: f64) {
        let weight = self.weights[position];
        self.vector.iter().for_each(|&(p, product)| self.products[p] = product);
        for &(p, entry) in &self.tableau.column {
            let ratio = entry / pivot;
            self.weights[p] = (self.weights[p] + ratio * (ratio * weight - 2.0 * self.products[p])).max(LEAST_WEIGHT);
        }
        self.vector.iter().for_each(|&(p, _)| self.products[p] = 0.0);
        self.weights[position] = (weight / (pivot * pivot)).max(LEAST_WEIGHT);
    }
}
