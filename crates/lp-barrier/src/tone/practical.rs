//! Algorithm A with the refinements of section 4, and with many steps on each factor.
//!
//! Every solve with a factor gives a feasible direction for each point, however far X has moved since. The steps
//! search the span of all that the factor has given, much as preconditioned conjugate gradients do.

use std::convert::Infallible;

use super::artificial::{self, Estimate};
use super::gram::{Direction, MOST_DIRECTIONS};
use super::pair::Pair;
use super::progress::Progress;
use super::state::State;
use super::subspace::Search;
use crate::lanes::{set, sum};
use crate::referee::{Flow, Referee};
use crate::system::System;
use crate::{Ending, StepKind};

/// θ of §4.3. From 2 to 5 it matters little, since μ falls anew at every step.
const THETA: f64 = 3.0;
/// A step goes at most this share of the way to a bound. The potential alone would let a single variable come within
/// 1/n of it, where it blocks the next steps.
const LONGEST_STEP: f64 = 0.8;
const LONGEST_CAUTIOUS_STEP: f64 = 0.6;
/// The directions from a factor that costs no more than `CHEAP_FACTOR` solves. Each doubling of its cost adds one.
const FEWEST_DIRECTIONS: usize = 5;
const CHEAP_FACTOR: f64 = 2.0;
/// A direction is taken to be rounding up to the square root of this share of its target.
const RIDGE: f64 = 1e-8;
/// A step whose Newton direction is shorter than this gains less than the potential's rounding.
const SHORTEST_DUAL_DIRECTION: f64 = 1e-3;

pub(super) fn run<'r>(
    system: &mut System<'r>,
    given: Option<Pair>,
    solves_per_factorization: f64,
    referee: &mut Referee<'r>,
) -> Flow<Infallible> {
    let pair = given.map_or_else(|| start(system, referee), Ok)?;
    let doublings = (solves_per_factorization / CHEAP_FACTOR).log2() as usize;
    let count = doublings.saturating_add(FEWEST_DIRECTIONS).min(MOST_DIRECTIONS);
    let (mut span, mut progress) = (Span::new(&pair, count), Progress::new(&pair));
    // The referee counts a factorization from its first step, but sees the point only after its last.
    referee.patience += 1;
    let mut state = State::new(system, referee, pair, THETA);
    state.review(StepKind::Start, None)?;
    loop {
        span.factor(&mut state)?;
        loop {
            span.step(&mut state, StepKind::Dual)?; // §4.1
            span.step(&mut state, StepKind::Primal)?; // (3.8), §4.4
            if span.ridges.len() == count {
                break;
            }
            span.extend(&mut state)?;
        }
        let (kind, norm) = span.unreported.take().ok_or(Ending::Stalled)?;
        state.review(kind, Some(norm))?; // (3.17)
        progress.watch(&mut state)?;
    }
}

/// A central start, but with n times the room in the artificial problem: K and M must outweigh sums of n terms.
fn start(system: &mut System, referee: &mut Referee) -> Flow<Pair> {
    let mut pair = Estimate::new(system, referee)?.central(referee.problem);
    let room = artificial::room(&pair).map(|room| pair.layout.n as f64 * room);
    artificial::set_room(&mut pair, room);
    Ok(pair)
}

/// The directions that one factor has given, and the steps in their span.
struct Span {
    directions: Vec<Pair>,
    /// One for each direction so far.
    ridges: Vec<f64>,
    search: Search,
    /// The latest step and the norm that decided it. Only the last on a factor is worth measuring residuals for.
    unreported: Option<(StepKind, f64)>,
}

impl Span {
    fn new(pair: &Pair, count: usize) -> Span {
        Span { directions: vec![pair.clone(); count], ridges: Vec::new(), search: Search::new(pair), unreported: None }
    }

    /// Starts with the two directions that span ŝ and p of (3.6) and (3.7) for every μ.
    fn factor(&mut self, state: &mut State) -> Flow {
        let (affine, centring) = self.directions.split_at_mut(1);
        state.factor([&mut affine[0], &mut centring[0]])?;
        self.ridges.clear();
        self.ridges.resize(2, RIDGE * state.pair.layout.n as f64);
        Ok(())
    }

    /// Adds the projection of μX⁻¹e − s at the present pair. An entry whose x has moved since the factorization is
    /// weighed halfway between its old and its new x, which suits both the primal and the dual direction.
    fn extend(&mut self, state: &mut State) -> Flow {
        let mu = state.mu();
        let State { pair, projection, system, .. } = state;
        let direction = &mut self.directions[self.ridges.len()];
        let target = &mut direction.dual[..pair.layout.n];
        set(target, [pair.x(), pair.s(), &projection.inverse], |[x, s, old]| (mu - x * s) * (old / x).sqrt());
        let size = sum([target, &projection.inverse], |[target, old]| (target / old).powi(2));
        self.ridges.push(RIDGE * size / projection.mu.powi(2));
        projection.project(system, direction)
    }

    /// Moves one point, unless Newton's direction for it is too short.
    fn step(&mut self, state: &mut State, kind: StepKind) -> Flow {
        let (options, mu) = (state.referee.options, state.mu());
        let is_primal = kind == StepKind::Primal;
        let mut span = [Direction { change: &[], ridge: 0.0 }; MOST_DIRECTIONS];
        for (k, (pair, &ridge)) in self.directions.iter().zip(&self.ridges).enumerate() {
            span[k] = Direction { change: if is_primal { &pair.primal } else { &pair.dual }, ridge };
        }
        let (point, other) = state.pair.moving(is_primal);
        let norm = self.search.direction(point, other, mu, &span[..self.ridges.len()]);
        if norm.is_finite() && norm >= if is_primal { options.tone.alpha } else { SHORTEST_DUAL_DIRECTION } {
            if let Some((kind, norm)) = self.unreported.replace((kind, norm)) {
                state.report(kind, Some(norm))?;
            }
            let longest = if options.cautious { LONGEST_CAUTIOUS_STEP } else { LONGEST_STEP };
            self.search.advance(state.pair.moving(is_primal).0, mu, state.rho, longest);
        }
        Ok(())
    }
}
