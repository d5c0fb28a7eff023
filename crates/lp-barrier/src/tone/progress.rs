//! Noticing that the artificial problem is too tight, or that the iterates go nowhere.

use super::artificial;
use super::pair::Pair;
use super::state::State;
use crate::referee::Flow;
use crate::{Ending, StepKind};

/// A slack of the artificial problem that falls to this share of what it was given is set to `GROWTH` times that.
/// Early enlargements keep the pair near the path, where late ones cost many steps.
const TIGHT: f64 = 0.5;
const GROWTH: f64 = 10.0;
/// More growth than this in all would leave no digits: the model has no optimum, or none within reach.
const MOST_GROWTH: f64 = 1e12;
/// The gap must fall to this share within `PATIENCE` factorizations.
const PROGRESS: f64 = 0.8;
const PATIENCE: usize = 15;

pub(super) struct Progress {
    /// The room that each side of the artificial problem was last given, and the most that it may get.
    given: [f64; 2],
    limits: [f64; 2],
    /// How much each point relied on the artificial problem after the last factorization, over the gap.
    reliance: [f64; 2],
    least_gap: f64,
    idle: usize,
}

impl Progress {
    pub(super) fn new(pair: &Pair) -> Progress {
        let given = artificial::room(pair);
        Progress {
            given,
            limits: given.map(|room| MOST_GROWTH * room),
            reliance: [0.0; 2],
            least_gap: f64::INFINITY,
            idle: 0,
        }
    }

    pub(super) fn watch(&mut self, state: &mut State) -> Flow {
        let gap = state.pair.gap();
        self.idle += 1;
        if gap < PROGRESS * self.least_gap {
            (self.least_gap, self.idle) = (gap, 0);
        }
        let mut room = artificial::room(&state.pair);
        let earlier = std::mem::replace(&mut self.reliance, artificial::reliance(&state.pair).map(|value| value / gap));
        // Without an interior the room shrinks however much is given, so the reliance must also lag behind the gap.
        let tight = [0, 1].map(|side| room[side] < TIGHT * self.given[side] && self.reliance[side] > earlier[side]);
        if !tight.contains(&true) {
            return if self.idle > PATIENCE { Err(Ending::Stalled) } else { Ok(()) };
        }
        artificial::try_rays(state)?;
        for side in (0..2).filter(|&side| tight[side]) {
            self.given[side] *= GROWTH;
            room[side] = self.given[side];
            if room[side] > self.limits[side] {
                return Err(Ending::Stalled);
            }
        }
        artificial::set_room(&mut state.pair, room);
        state.attempt += 1;
        self.least_gap = f64::INFINITY;
        state.report(StepKind::Start, None).map(drop)
    }
}
