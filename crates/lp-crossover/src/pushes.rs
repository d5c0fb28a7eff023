//! A crossover that can be paused, so that a caller can run something else beside it.

use lp_model::{Model, Point};
use lp_simplex::Simplex;
use lp_simplex::engine::monitor::Monitor;
use lp_simplex::engine::tableau::Tableau;
use lp_simplex::engine::{Halt, Stop};

use crate::{CrossoverError, prepare, push, start};

/// The first half of [`crossover`](crate::crossover), which leaves a basis for the simplex method to finish from.
#[doc(hidden)]
#[derive(Debug)]
pub struct Pushes {
    tableau: Tableau,
    /// The superbasics of the first basis.
    pub count: usize,
}

#[allow(clippy::missing_errors_doc, reason = "they are those of `crossover`")]
impl Pushes {
    pub fn new(model: &Model, point: &Point, factor_memory: Option<u64>, stop: Stop) -> Result<Pushes, CrossoverError> {
        if !point.values.iter().chain(&point.duals).all(|entry| entry.is_finite()) {
            return Err(CrossoverError::BadStart);
        }
        let problem = prepare(model, point.values.len(), point.duals.len())?;
        let tableau = start::at_point(problem, point, factor_memory, stop).map_err(failure)?;
        Ok(Pushes { count: push::dual_superbasics(&tableau).len() + push::primal_superbasics(&tableau).len(), tableau })
    }

    pub fn set_monitor(&mut self, monitor: Monitor) {
        self.tableau.monitor = monitor;
    }

    /// Pushes on for about `work`. Gives the simplex method for `model` once they are done.
    pub fn advance(
        &mut self,
        model: &Model,
        work: Option<usize>,
        stop: Stop,
    ) -> Result<Option<Simplex>, CrossoverError> {
        let tableau = &mut self.tableau;
        tableau.effort.most_work = work.map(|work| work.saturating_add(tableau.work()));
        match push::push_duals(tableau, stop).and_then(|()| push::push_primals(tableau, stop)) {
            Ok(()) => Ok(Some(Simplex::from_tableau(model, std::mem::take(tableau)))),
            Err(Halt::Limit) => Ok(None),
            Err(halt) => Err(failure(halt)),
        }
    }
}

fn failure(halt: Halt) -> CrossoverError {
    if matches!(halt, Halt::Stopped) { CrossoverError::Stopped } else { CrossoverError::Numerical }
}
