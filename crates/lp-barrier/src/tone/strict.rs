//! Algorithm A, as section 3 prints it.

use std::convert::Infallible;

use super::artificial::{self, Estimate};
use super::line::{self, Merit};
use super::pair::Pair;
use super::projection::Projection;
use super::state::State;
use crate::lanes::{add_scaled, dot, set, sum};
use crate::referee::{Flow, Referee};
use crate::system::System;
use crate::{Ending, StepKind};

/// The relative error of the step length in (3.8).
const EXACT: f64 = 1e-10;
/// Lemma 2's decrease survives as long as rounding leaves the barrier this share of its slope −‖p‖².
const SOUND_SLOPE: f64 = 0.85;
/// With the default parameters the gap halves in about this many times √n factorizations, or fewer.
const HALVING_TIME: f64 = 10.0;
/// An artificial problem is too tight once a slack of its own has fallen to this share of its start. By then
/// a ray, if there is one, is accurate enough to pass its check.
const TIGHT: f64 = 1e-8;
/// The next start is this much larger in both ξ and η, since each side's room grows with their product.
const GROWTH: f64 = 100.0;
/// More enlargements than this would leave no digits.
const MOST_ATTEMPTS: usize = 8;

pub(super) fn run<'r>(system: &mut System<'r>, given: Option<Pair>, referee: &mut Referee<'r>) -> Flow<Infallible> {
    if let Some(pair) = given {
        algorithm_a(&mut State::new(system, referee, pair, 1.0))?;
        return Err(Ending::Stalled);
    }
    let mut estimate = Estimate::new(system, referee)?;
    // K and M must outweigh sums of n terms, and centrality ties them to ξ and η.
    let spread = estimate.pair.layout.n as f64;
    estimate.sizes = estimate.sizes.map(|size| spread * size);
    for attempt in 1..=MOST_ATTEMPTS {
        let pair = estimate.central(referee.problem);
        let mut state = State::new(system, referee, pair, 1.0);
        state.attempt = attempt;
        algorithm_a(&mut state)?;
        artificial::try_rays(&mut state)?;
        estimate.sizes = estimate.sizes.map(|size| GROWTH * size);
    }
    Err(Ending::Stalled)
}

/// Runs until the solve ends, or the artificial problem proves too tight.
fn algorithm_a(state: &mut State) -> Flow {
    let alpha = state.referee.options.tone.alpha;
    state.referee.patience = (HALVING_TIME * (state.pair.layout.n as f64).sqrt()).ceil() as usize;
    let least_room = artificial::room(&state.pair).map(|room| TIGHT * room);
    let mut newton = Newton::new(&state.pair, state.referee.options.cautious);
    let mut potential = state.review(StepKind::Start, None)?;
    let mut kind = StepKind::Start;
    loop {
        // A dual step leaves X, and so the factor, as it is.
        if kind != StepKind::Dual {
            newton.factor(state)?;
        }
        let mu = state.mu(); // (3.4)
        let mut p_norm = newton.direction(state, mu); // (3.5)–(3.7)
        if p_norm >= alpha && !newton.is_sound(&state.pair, mu) {
            // Refinement mends most factors, but spoils one that has lost a pivot for want of an interior.
            newton.projection.refines ^= true;
            newton.factor(state)?;
            p_norm = newton.direction(state, mu);
        }
        if p_norm >= alpha {
            newton.primal_step(&mut state.pair, mu); // (3.8)–(3.11)
            kind = StepKind::Primal;
        } else {
            newton.dual_step(state, mu); // (3.12)–(3.16)
            kind = StepKind::Dual;
        }
        let before = std::mem::replace(&mut potential, state.review(kind, Some(p_norm))?); // (3.17)

        if artificial::room(&state.pair).into_iter().zip(least_room).any(|(room, least)| room < least) {
            return Ok(());
        }
        // Only rounding can break Theorem 1.
        if !potential.is_finite() || potential >= before {
            return Err(Ending::Stalled);
        }
    }
}

/// The projected Newton direction, for any μ from two solves.
pub(super) struct Newton {
    projection: Projection,
    affine: Pair,
    centring: Pair,
    /// The dual point at the factorization.
    dual: Vec<f64>,
    /// −Xp, and −p.
    change: Vec<f64>,
    pub rates: Vec<f64>,
}

impl Newton {
    pub(super) fn new(pair: &Pair, cautious: bool) -> Newton {
        let (dual, change, rates) = (pair.dual.clone(), pair.primal.clone(), pair.x().to_vec());
        Newton {
            projection: Projection::new(pair, cautious),
            affine: pair.clone(),
            centring: pair.clone(),
            dual,
            change,
            rates,
        }
    }

    pub(super) fn factor(&mut self, state: &mut State) -> Flow {
        state.require_work()?;
        let State { system, referee, pair, residuals, .. } = state;
        self.projection.factor(system, referee, pair, residuals, [&mut self.affine, &mut self.centring])?;
        self.dual.copy_from_slice(&state.pair.dual);
        Ok(())
    }

    /// Finds p of (3.7), and gives its norm.
    pub(super) fn direction(&mut self, state: &State, mu: f64) -> f64 {
        let ratio = self.projection.mu / mu;
        set(&mut self.change, [&self.centring.primal, &self.affine.primal], |[centring, affine]| {
            centring + ratio * affine
        });
        set(&mut self.rates, [&self.change, state.pair.x()], |[dx, x]| dx / x);
        dot(&self.rates, &self.rates).sqrt()
    }

    /// cᵀΔx for Δx = −Xp. As sᵀΔx it does not cancel.
    pub(super) fn cost_change(&self, pair: &Pair) -> f64 {
        dot(pair.s(), &self.change)
    }

    fn is_sound(&self, pair: &Pair, mu: f64) -> bool {
        self.cost_change(pair) / mu <= sum([&self.rates], |[rate]| rate - SOUND_SLOPE * rate * rate)
    }

    /// (3.8): x ← x − βXp, with the β that minimises the barrier.
    pub(super) fn primal_step(&self, pair: &mut Pair, mu: f64) {
        let barrier = Merit::Barrier { slope: self.cost_change(pair) / mu };
        let beta = line::minimiser(barrier, &self.rates, 1.0, EXACT);
        add_scaled(&mut pair.primal, beta, &self.change);
    }

    /// (3.13) and (3.15): y and s become those of (3.5) and (3.6).
    pub(super) fn dual_step(&self, state: &mut State, mu: f64) {
        let ratio = mu / self.projection.mu;
        let parts = [&self.dual[..], &self.affine.dual, &self.centring.dual];
        set(&mut state.pair.dual, parts, |[old, affine, centring]| old + affine + ratio * centring);
    }
}
