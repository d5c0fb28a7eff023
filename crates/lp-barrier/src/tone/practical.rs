//! Algorithm A with the refinements of section 4, and with several steps on each factor.
//!
//! Every solve with a factor gives a feasible direction for each point, however far the pair has moved since. Both
//! points first move along Newton's direction, and then search the span of all that the factor has given.

use std::convert::Infallible;
use std::iter::{once, repeat_n};

use super::artificial;
use super::directions::Directions;
use super::pair::Pair;
use super::progress::Progress;
use super::state::State;
use super::subspace::Search;
use crate::referee::{Flow, Referee};
use crate::system::System;
use crate::{Ending, StepKind};

/// θ of §4.3. The gap falls by about this factor at most on one factorization. From 100 to 1000 it matters little.
const THETA: f64 = 300.0;
/// A step goes at most this share of the way to a bound: along Newton's direction, and in the span. The potential alone
/// would let a single variable come within 1/n of it, where it blocks the next steps.
const LONGEST_NEWTON_STEP: f64 = 0.9;
const LONGEST_SPAN_STEP: f64 = 0.7;
/// Where Newton's step is nearly full, it stops short of the bound by only this many times the gap that it leaves.
const MARGIN_PER_GAP: f64 = 3.0;
/// With a small θ each step gains little, and the pair stays where its factor is good. So the span is searched this many
/// times over θ, and at least once.
const SEARCHES: f64 = 10.0;
/// A step whose direction is shorter than this gains less than the potential's rounding.
const SHORTEST_DUAL_DIRECTION: f64 = 1e-3;

pub(super) fn run<'r>(system: &mut System<'r>, given: Option<Pair>, referee: &mut Referee<'r>) -> Flow<Infallible> {
    let pair = given.map_or_else(|| artificial::near_start(system, referee), Ok)?;
    let (cautious, mut progress) = (referee.options.cautious, Progress::new(&pair));
    let (mut directions, mut search) = (Directions::new(&pair, cautious), Search::new(&pair));
    // The referee counts a factorization from its first step, but sees the point only after its last.
    referee.patience += 1;
    let mut state = State::new(system, referee, pair, THETA);
    let searches = (SEARCHES / state.referee.options.tone.theta.unwrap_or(THETA)).ceil() as usize;
    state.review(StepKind::Start, None)?;
    loop {
        directions.find(&mut state)?;
        let reach = directions.reach.at_most_full();
        let gap_left = 1.0 - reach.primal.min(reach.dual) + state.pair.layout.n as f64 / state.rho;
        let longest = LONGEST_NEWTON_STEP.max(if cautious { 0.0 } else { 1.0 - MARGIN_PER_GAP * gap_left });
        // The latest step and the norm that decided it. Only the last on a factor is worth measuring residuals for.
        let mut unreported = None;
        for round in once(Round::Newton { longest }).chain(repeat_n(Round::Span, searches)) {
            // §4.1, and then (3.8).
            for kind in [StepKind::Dual, StepKind::Primal] {
                let Some((norm, step)) = round.aim(kind, &mut state, &directions, &mut search) else { continue };
                if let Some((kind, norm)) = unreported.replace((kind, norm)) {
                    state.report(kind, Some(norm))?;
                }
                search.advance(state.pair.moving(kind == StepKind::Primal).0, step);
            }
        }
        let (kind, norm) = unreported.ok_or(Ending::Stalled)?;
        state.review(kind, Some(norm))?; // (3.17)
        progress.watch(&mut state)?;
    }
}

/// Where a dual and a primal step look for their direction.
#[derive(Clone, Copy)]
enum Round {
    Newton { longest: f64 },
    Span,
}

impl Round {
    /// Sets the `search` for one point, and gives its direction's norm and the step. None if that point is to stay.
    fn aim(
        self,
        kind: StepKind,
        state: &mut State,
        directions: &Directions,
        search: &mut Search,
    ) -> Option<(f64, f64)> {
        let (is_primal, mu) = (kind == StepKind::Primal, state.mu());
        let (span, (point, other)) = (directions.span(is_primal), state.pair.moving(is_primal));
        let (norm, longest) = match self {
            Round::Newton { longest } => (search.along(point, other, span[0]), longest),
            Round::Span => (search.newton(point, other, mu, &span), LONGEST_SPAN_STEP),
        };
        let shortest = if is_primal { state.referee.options.tone.alpha } else { SHORTEST_DUAL_DIRECTION };
        let step = (norm.is_finite() && norm >= shortest).then(|| search.length(mu, state.rho, longest))?;
        (step > 0.0).then_some((norm, step))
    }
}
