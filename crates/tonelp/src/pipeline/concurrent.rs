//! The simplex method from a crash basis as an alternative to barrier and crossover, when the method is `auto`.
//!
//! The simplex method solves some models in the work of a few passes. On others, crossover from the centre of a large
//! optimal face takes far longer than the simplex method from scratch. So the simplex method gets a few work slices
//! before the barrier (the *initial run*), more once the barrier's factor proves costly, and goes on beside a crossover
//! that has cost more than the barrier (the *concurrent simplex*). Slices are measured in counted work, so the same
//! method wins on any number of threads.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use lp_crossover::{CrossoverError, Pushes};
use lp_simplex::engine::{Finish, Stop};
use lp_simplex::{Ending, Limits, Sifting, Simplex};

use super::parameters::{
    CONCURRENT_FRACTION, DENSE_FACTOR_FRACTION, INITIAL_WORK, MAX_DENSE_FACTOR_WORK, MIN_ROUND_PASSES,
    PIVOTS_PER_INFEASIBILITY, ROUND_GROWTH, SLICE_PASSES, SLICES,
};
use crate::Model;

/// A solve for a basis that can be paused: crossover's pushes if there are any, and then the simplex method.
/// The default has no pushes. It starts by sifting if the model suits that, and otherwise from a crash basis.
#[derive(Default)]
pub(super) struct PausableSolve {
    pub pushing: Option<Pushes>,
    sifting: Option<Sifting>,
    pub simplex: Option<Simplex>,
    pub pivots: usize,
    /// How the simplex method has ended, at the accuracy of [`Finish::Rough`]. It is `None` while the solve is paused.
    pub ending: Option<Ending>,
    /// The most bytes that the factor of a basis may take.
    pub factor_memory: Option<u64>,
}

impl PausableSolve {
    pub(super) fn crossover(pushes: Pushes) -> PausableSolve {
        PausableSolve { pushing: Some(pushes), ..PausableSolve::default() }
    }

    /// Runs work slices for as long as the pivot rate and the infeasibilities predict an end within `budget`. Returns
    /// whether the model is solved.
    pub(super) fn run_slices(&mut self, model: &Model, budget: f64, stop: Stop) -> bool {
        let slice = SLICE_PASSES * super::pass_work(model);
        for slices_left in (0..(budget / slice).round() as usize).rev() {
            let before = self.pivots;
            if self.advance(model, Some(slice), stop) != Ok(false) {
                return self.has_won();
            }
            let infeasibilities = self.simplex.as_ref().map_or(0, Simplex::infeasibilities)
                + self.sifting.as_ref().map_or(0, Sifting::infeasibilities);
            if PIVOTS_PER_INFEASIBILITY * infeasibilities > (self.pivots - before) * slices_left {
                break;
            }
        }
        false
    }

    /// Goes on for `work` more units, or without a limit. Returns whether the solve has ended.
    pub(super) fn advance(&mut self, model: &Model, work: Option<f64>, stop: Stop) -> Result<bool, CrossoverError> {
        let mut limits = Limits::default();
        limits.work = work.map(|work| work as usize);
        limits.factor_memory = self.factor_memory;
        if let Some(pushes) = &mut self.pushing {
            let Some(simplex) = pushes.advance(model, limits.work, stop)? else { return Ok(false) };
            self.pushing = None;
            self.simplex = Some(simplex);
        }
        if self.simplex.is_none()
            && let Some(mut sifting) = self.sifting.take().or_else(|| Sifting::new(model))
        {
            let before = sifting.pivots;
            let has_ended = sifting.advance(model, &limits, stop);
            self.pivots += sifting.pivots - before;
            if !has_ended {
                self.sifting = Some(sifting);
                return if stop() { Err(CrossoverError::Stopped) } else { Ok(false) };
            }
            self.simplex = Simplex::with_basis(model, &sifting.basis()).ok();
        }
        let simplex = self.simplex.get_or_insert_with(|| Simplex::new(model));
        simplex.allow_cut_digits();
        let outcome = simplex.solve_to(Finish::Rough, &limits, stop);
        self.pivots += outcome.pivots;
        self.ending = Some(outcome.ending).filter(|ending| *ending != Ending::Limit);
        Ok(self.ending.is_some())
    }

    pub(super) fn has_won(&self) -> bool {
        !matches!(self.ending, None | Some(Ending::Inaccurate | Ending::Stopped | Ending::OutOfMemory))
    }
}

/// The work that the simplex method may take on `model` before anything is known of the barrier's cost.
pub(super) fn initial_budget(model: &Model) -> f64 {
    let dense_work = (DENSE_FACTOR_FRACTION * (model.num_rows() as f64).powi(3)).min(MAX_DENSE_FACTOR_WORK);
    let slice = SLICE_PASSES * super::pass_work(model);
    let (fewest, most) = SLICES;
    dense_work.max(INITIAL_WORK.clamp(fewest * slice, most * slice))
}

/// Runs `crossover` alone for the work `head_start`, and then both solves in rounds until one has ended.
/// Returns whether the `concurrent` simplex has won.
pub(super) fn run(
    model: &Model,
    [crossover, concurrent]: [&mut PausableSolve; 2],
    head_start: f64,
    stop: &(dyn Fn() -> bool + Sync),
) -> Result<bool, CrossoverError> {
    let first_work = head_start.max(MIN_ROUND_PASSES * super::pass_work(model));
    let mut work = first_work;
    let mut has_finished = crossover.advance(model, Some(first_work), stop)?;
    while !has_finished {
        // Crossover wins a round in which both finish, so its end stops the concurrent simplex.
        let is_decided = AtomicBool::new(false);
        let crossover_slice = || {
            let result = crossover.advance(model, Some(work), stop);
            is_decided.store(result != Ok(false), Relaxed);
            result
        };
        let concurrent_work = first_work.max(CONCURRENT_FRACTION * work);
        let concurrent_slice =
            || concurrent.advance(model, Some(concurrent_work), &|| is_decided.load(Relaxed) || stop());
        let (crossover_result, concurrent_result) = lp_threads::join(true, crossover_slice, concurrent_slice);
        has_finished = crossover_result?;
        work *= ROUND_GROWTH;
        if !has_finished && concurrent_result? && concurrent.has_won() {
            return Ok(true);
        }
    }
    Ok(false)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::{Point, Row, Sense};

    #[test]
    fn the_same_method_wins_on_any_threads() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let mut builder = Model::builder(Sense::Minimize);
        (0..600).for_each(|_| _ = builder.add_row("", 1.0.., []));
        for j in 0..1500 {
            let column = builder.add_column("", rng.random_range(1.0..9.0), 0.0..);
            let rows = [j % 600, rng.random_range(0..600), rng.random_range(0..600)];
            rows.into_iter().for_each(|i| builder.add_entry(Row(i), column, rng.random_range(0.5..2.0)));
        }
        // Crossover has far to go from this point, and the concurrent simplex will have done most of its work.
        let point = Point { values: vec![3.0; 1500], duals: vec![0.0; 600] };
        let model = builder.build().unwrap();
        let whole = Simplex::new(&model).solve(&Limits::default(), &|| false);
        let run_both = || {
            let mut crossover = PausableSolve::crossover(Pushes::new(&model, &point, None, &|| false).unwrap());
            let mut simplex_solve = PausableSolve::default();
            assert_eq!(simplex_solve.advance(&model, Some(0.9 * whole.work as f64), &|| false), Ok(false));
            assert!(run(&model, [&mut crossover, &mut simplex_solve], 0.0, &|| false).unwrap(), "{}", crossover.pivots);
            (crossover.pivots, simplex_solve.pivots, simplex_solve.simplex.unwrap().basis())
        };
        let alone = run_both();
        assert_eq!(rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap().install(run_both), alone);
    }
}
