//! The simplex method as a rival to barrier and crossover, for `auto`.
//!
//! Some models take it a few passes' work from cold, and on others the way from the middle of a large optimal face to a
//! vertex is far longer than its way from nothing. So it gets a few short turns before the barrier, and more beside a
//! crossover that has cost more than the barrier. Turns are counted work, so the winner is the same on any threads.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use lp_crossover::{CrossoverError, Pushes};
use lp_simplex::engine::{Finish, Stop};
use lp_simplex::{Ending, Limits, Simplex};

use crate::Model;

/// Before the barrier it takes turns of this much work for each row, column and entry, for as long as it seems set to
/// finish within so many. Barrier and crossover seldom take less than that.
const TURN: f64 = 20.0;
const MOST_TURNS: usize = 30;
/// On a small model the barrier takes far longer than that if its factor fills in. So the turns may also take this much
/// for the cube of the rows, a sixth of the barrier's work with a dense factor, up to some 20 ms.
const FILL_SHARE: f64 = 0.03;
const MOST_AGAINST_FILL: f64 = 2e7;
/// What it is likely to need for each infeasibility that is left.
const PIVOTS_TO_MEND: usize = 3;
/// The least work of a round of the race, likewise.
const LEAST_ROUND: f64 = 100.0;
/// Each round of the race has this much more work than the last. Going on after a pause costs a few passes.
const GROWTH: f64 = 1.4;
/// The rival has the first round's work in each, or this share if that is more. It wins early or seldom, and on one
/// thread its work is wasted when it loses.
const RIVAL_SHARE: f64 = 0.1;

/// A way to a basis that can be paused: pushes if there are any, and then the simplex method.
#[derive(Default)]
pub(super) struct Runner {
    pushing: Option<Pushes>,
    pub simplex: Option<Simplex>,
    pub pivots: usize,
    /// That of a rough solve, once it has finished.
    pub ending: Option<Ending>,
    pub factor_memory: Option<u64>,
}

impl Runner {
    pub(super) fn crossover(pushes: Pushes) -> Runner {
        Runner { pushing: Some(pushes), ..Runner::default() }
    }

    /// Tells whether it has won already.
    pub(super) fn take_first_turns(&mut self, model: &Model, stop: Stop) -> bool {
        let turn = TURN * super::items(model);
        let against_fill = (FILL_SHARE * (model.num_rows() as f64).powi(3)).min(MOST_AGAINST_FILL);
        for turns_left in (0..MOST_TURNS.max((against_fill / turn) as usize)).rev() {
            let before = self.pivots;
            if self.advance(model, Some(turn), stop) != Ok(false) {
                return self.has_won();
            }
            let left = self.simplex.as_ref().map_or(0, Simplex::infeasibilities);
            if PIVOTS_TO_MEND * left > (self.pivots - before) * turns_left {
                break;
            }
        }
        false
    }

    /// Tells whether it has finished.
    pub(super) fn advance(&mut self, model: &Model, work: Option<f64>, stop: Stop) -> Result<bool, CrossoverError> {
        let mut limits = Limits::default();
        (limits.work, limits.factor_memory) = (work.map(|work| work as usize), self.factor_memory);
        if let Some(pushes) = &mut self.pushing {
            let Some(simplex) = pushes.advance(model, limits.work, stop)? else { return Ok(false) };
            (self.pushing, self.simplex) = (None, Some(simplex));
        }
        let outcome = self.simplex.get_or_insert_with(|| Simplex::new(model)).solve_to(Finish::Rough, &limits, stop);
        self.pivots += outcome.pivots;
        self.ending = Some(outcome.ending).filter(|ending| *ending != Ending::Limit);
        Ok(self.ending.is_some())
    }

    fn has_won(&self) -> bool {
        !matches!(self.ending, None | Some(Ending::Inaccurate | Ending::Stopped | Ending::OutOfMemory))
    }
}

/// Runs both until one has finished, and tells whether that is the rival. Crossover does `head_start` work alone.
pub(super) fn run(
    model: &Model,
    [crossover, rival]: [&mut Runner; 2],
    head_start: f64,
    stop: &(dyn Fn() -> bool + Sync),
) -> Result<bool, CrossoverError> {
    let first = head_start.max(LEAST_ROUND * super::items(model));
    let (mut round, mut has_finished) = (first, crossover.advance(model, Some(first), stop)?);
    while !has_finished {
        // Crossover wins a round in which both finish, so the rival need not be waited for.
        let is_decided = AtomicBool::new(false);
        let own_turn = || {
            let turn = crossover.advance(model, Some(round), stop);
            is_decided.store(turn != Ok(false), Relaxed);
            turn
        };
        let rival_turn =
            || rival.advance(model, Some(first.max(RIVAL_SHARE * round)), &|| is_decided.load(Relaxed) || stop());
        let turns = lp_threads::join(true, own_turn, rival_turn);
        (round, has_finished) = (GROWTH * round, turns.0?);
        if !has_finished && turns.1? && rival.has_won() {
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
    fn the_same_runner_wins_on_any_threads() {
        let (mut rng, mut builder) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), Model::builder(Sense::Minimize));
        (0..600).for_each(|_| _ = builder.add_row("", 1.0.., []));
        for j in 0..1500 {
            let column = builder.add_column("", rng.random_range(1.0..9.0), 0.0..);
            let rows = [j % 600, rng.random_range(0..600), rng.random_range(0..600)];
            rows.into_iter().for_each(|i| builder.add_entry(Row(i), column, rng.random_range(0.5..2.0)));
        }
        // Crossover has far to go from here, and the rival will have done most of its way.
        let (model, point) = (builder.build().unwrap(), Point { values: vec![3.0; 1500], duals: vec![0.0; 600] });
        let whole = Simplex::new(&model).solve(&Limits::default(), &|| false);
        let race = || {
            let (mut crossover, mut rival) =
                (Runner::crossover(Pushes::new(&model, &point, None, &|| false).unwrap()), Runner::default());
            assert_eq!(rival.advance(&model, Some(0.9 * whole.work as f64), &|| false), Ok(false));
            assert!(run(&model, [&mut crossover, &mut rival], 0.0, &|| false).unwrap(), "{}", crossover.pivots);
            (crossover.pivots, rival.pivots, rival.simplex.unwrap().basis())
        };
        let alone = race();
        assert_eq!(rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap().install(race), alone);
    }
}
