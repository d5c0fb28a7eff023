//! Primal pushes all at once: the point moves along a line to the basic solution, and turns at each exchange.
//!
//! The tableau holds the end of the line, and the point is that end plus `t` times the offsets, with `t` falling from
//! 1 to 0. Only a basic variable that ends beyond a bound can block, so most superbasics never cost a solve.

use crate::pricing::Pricer;
use lp_simplex::engine::problem::Problem;
use lp_simplex::engine::push::LEAST_PIVOT;
use lp_simplex::engine::ranking::Ranking;
use lp_simplex::engine::tableau::Tableau;
use lp_simplex::engine::variable::State;
use lp_simplex::engine::{Result, Stop};

/// The line exchanges for a superbasic that has at least this share of the largest pivot on offer.
const PIVOT_SHARE: f64 = 0.1;
/// The weight of a superbasic that would end beyond its limit, and so cost another exchange.
const CONTRARY: f64 = 1e-6;
/// Any good superbasic may enter, so a long row is only sampled: for this many multiply-adds, and as many more as
/// the solves of an exchange are likely to take for each of their nonzeros.
const SAMPLE_BASE: usize = 2000;
const SAMPLE_RATIO: usize = 4;
/// A sample does not show how large the best pivot is, so its own must be good by any measure.
const SAMPLE_PIVOT: f64 = 0.1;
/// The line cannot choose who leaves, which on staircase models lets the inverse grow. It stops at an entry this large.
const LARGEST_INVERSE: f64 = 1e3;

struct Line<'t> {
    tableau: &'t mut Tableau,
    stop: Stop<'t>,
    offsets: Vec<f64>,
    /// For each position, the `t` at which its variable goes beyond its tolerance.
    crossings: Ranking,
}

/// Pushes the `superbasics`. If it is halted or the basis turns ill-conditioned it stops on the way, and leaves the rest in the list.
pub(super) fn follow(tableau: &mut Tableau, superbasics: &mut Vec<usize>, stop: Stop) -> Result<()> {
    let mut offsets: Vec<f64> = tableau.primal.iter().map(|primal| primal.value).collect();
    superbasics.iter().for_each(|&j| tableau.rest(j, tableau.primal[j].resting_value()));
    tableau.solve_primal()?;
    offsets.iter_mut().zip(&tableau.primal).for_each(|(offset, end)| *offset -= end.value);

    let mut line = Line { crossings: Ranking::new(tableau.basic.len()), offsets, tableau, stop };
    line.rank_all();
    let mut t: f64 = 1.0;
    while !superbasics.is_empty() && line.crossings.best().is_some() {
        // Only superbasics are priced, and their matrix is built again whenever half of them have gone.
        let mut pricer = Pricer::new(&line.tableau.problem, superbasics.clone());
        let mut due = superbasics.len().div_ceil(2);
        while due > 0
            && let Some(position) = line.crossings.best()
        {
            // Rounding can put a crossing behind the point, which must not go back along a line that has turned since.
            t = t.min(line.crossings.score(position));
            line.tableau.monitor.pushes_left = superbasics.len() / 2 + due;
            let going_on = line.tableau.check_limits(stop);
            line.tableau.load_inverse_row(position)?;
            if going_on.is_err() || largest(&line.tableau.inverse_row) > LARGEST_INVERSE {
                superbasics.retain(|&j| line.is_moving(j));
                line.stop_at(t);
                return going_on;
            }
            due -= usize::from(line.turn(position, &mut pricer)?);
        }
        superbasics.retain(|&j| line.is_moving(j));
    }
    superbasics.clear();
    Ok(())
}

impl Line<'_> {
    fn is_moving(&self, j: usize) -> bool {
        self.offsets[j] != 0.0 && self.tableau.states[j] != State::Basic
    }

    /// Puts the point at `t` in the tableau, in place of the end.
    fn stop_at(&mut self, t: f64) {
        for (j, offset) in self.offsets.iter().enumerate() {
            let primal = &mut self.tableau.primal[j];
            primal.value += t * offset;
            primal.value = primal.clamped();
            if self.tableau.states[j] != State::Basic {
                self.tableau.states[j] = primal.nonbasic_state();
            }
        }
    }

    fn rank_all(&mut self) {
        (0..self.tableau.basic.len()).for_each(|position| self.rank(position));
    }

    #[inline(always)]
    fn rank(&mut self, position: usize) {
        let j = self.tableau.basic[position];
        let end = &self.tableau.primal[j];
        let beyond = (end.value - end.clamped()).abs() - end.tolerance;
        self.crossings.set(position, beyond / self.offsets[j].abs());
    }

    /// The superbasic to enter on the loaded row of the inverse, and its pivot.
    fn choose(&mut self, excess: f64, pricer: &mut Pricer) -> Option<(usize, f64)> {
        let Tableau { problem, states, inverse_row, column, row, .. } = &mut *self.tableau;
        let budget = SAMPLE_BASE + SAMPLE_RATIO * (inverse_row.len() + column.len());
        if pricer.work_by_rows(inverse_row) > 2 * budget {
            pricer.sample(problem, states, inverse_row, budget, row);
            let found = best_entering(problem, row, &self.offsets, excess);

            if found.is_some_and(|(j, pivot)| pivot.abs() >= SAMPLE_PIVOT && pivot * self.offsets[j] * excess > 0.0) {
                return found;
            }
        }
        pricer.multiply(problem, states, inverse_row, row);
        best_entering(problem, row, &self.offsets, excess)
    }

    /// Exchanges the variable at `position`, whose row of the inverse is loaded, for a superbasic, if it can.
    fn turn(&mut self, position: usize, pricer: &mut Pricer) -> Result<bool> {
        let leaving = self.tableau.basic[position];
        let end = self.tableau.primal[leaving];

        let Some((entering, pivot)) = self.choose(end.value - end.clamped(), pricer) else {
            self.crossings.set(position, 0.0);
            return Ok(false);
        };
        self.tableau.load_column(entering)?;
        if !self.tableau.prepare_exchange(position, entering, pivot, self.stop)? {
            return self.refresh().map(|()| false);
        }
        let (turn, step) = (self.offsets[leaving] / pivot, (end.value - end.clamped()) / pivot);
        for k in 0..self.tableau.column.len() {
            let (p, entry) = self.tableau.column[k];
            let j = self.tableau.basic[p];
            self.offsets[j] -= turn * entry;
            self.tableau.primal[j].value -= step * entry;
            self.rank(p);
        }
        self.offsets[entering] += turn;
        self.offsets[leaving] = 0.0;
        self.tableau.primal[entering].value += step;
        if self.tableau.exchange(position, entering, end.clamped(), self.stop)? {
            return self.refresh().map(|()| true);
        }

        self.rank(position);
        Ok(true)
    }

    fn refresh(&mut self) -> Result<()> {
        self.tableau.solve_primal()?;
        self.rank_all();
        Ok(())
    }
}

/// Of the superbasics with a good pivot, the one that does most to drive the basic variable across its bound.
/// Short columns count for more, since they keep the factor and its solves sparse.
fn best_entering(problem: &Problem, row: &mut Vec<(usize, f64)>, offsets: &[f64], excess: f64) -> Option<(usize, f64)> {
    // One that has entered and left again is still priced.
    row.retain(|entry| offsets[entry.0] != 0.0);
    let least = (PIVOT_SHARE * largest(row)).max(LEAST_PIVOT);
    let (mut best, mut best_merit) = (None, 0.0);
    for &(j, pivot) in row.iter().filter(|entry| entry.1.abs() >= least) {
        let drive = pivot * offsets[j] * excess.signum();
        let merit = drive.max(-CONTRARY * drive) / (problem.column(j).len() as f64).powi(2);
        if merit > best_merit {
            (best, best_merit) = (Some((j, pivot)), merit);
        }
    }
    best
}

fn largest(entries: &[(usize, f64)]) -> f64 {
    entries.iter().fold(0.0, |most, entry| if entry.1.abs() > most { entry.1.abs() } else { most })
}
