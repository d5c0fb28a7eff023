//! Algorithm A with the refinements of section 4, and with many steps on each factor.

use std::convert::Infallible;

use lp_linalg::SaddlePoint;

use super::artificial::{self, Estimate};
use super::pair::Pair;
use super::state::State;
use super::subspace::{MOST_DIRECTIONS, Search};
use crate::lanes::{set, sum};
use crate::referee::{Flow, Referee};
use crate::{Ending, StepKind, tune};

pub(super) fn run(
    system: &mut SaddlePoint,
    given: Option<Pair>,
    solves_per_factorization: f64,
    referee: &mut Referee,
) -> Flow<Infallible> {
    let pair = given.map_or_else(|| start(system, referee), Ok)?;
    let cautious = referee.options.cautious;
    let count = (tune("EXTRA", 3.0) + 2.0 + tune("XS", 0.0) * solves_per_factorization.max(1.0).log2())
        .min(MOST_DIRECTIONS as f64) as usize;
    let mut span = Span::new(&pair, count);
    let mut watch = Watch::new(&pair);
    let mut state = State::new(system, referee, pair, tune("THETA", 3.0), cautious);
    state.review(StepKind::Start, None)?;
    loop {
        span.factor(&mut state)?;
        loop {
            for _ in 1..tune("ALT", 1.0) as usize + usize::from(span.ridges.len() == count) * tune("ALTL", 0.0) as usize
            {
                span.dual_step(&mut state)?;
                if let Some(norm) = span.primal_step(&mut state) {
                    state.report(StepKind::Primal, Some(norm))?;
                }
            }
            span.dual_step(&mut state)?;
            let p_norm = span.primal_step(&mut state);
            if span.ridges.len() == count {
                state.review(StepKind::Primal, p_norm)?;
                break;
            }
            if p_norm.is_some() {
                state.report(StepKind::Primal, p_norm)?;
            }
            span.extend(&mut state)?;
        }
        watch.inspect(&mut state)?;
    }
}

fn start(system: &mut SaddlePoint, referee: &mut Referee) -> Flow<Pair> {
    let mut estimate = Estimate::new(system, referee)?;
    estimate.sizes[0] *= tune("XI", 3.0);
    estimate.sizes[1] *= tune("ETA", 3.0);
    let mut pair = estimate.central(referee.problem);
    let kappa = tune("KAPPA", 1.0) * pair.layout.n as f64;
    let room = artificial::room(&pair).map(|room| kappa * room);
    artificial::set_room(&mut pair, room);
    Ok(pair)
}

/// The directions that one factor has given.
struct Span {
    directions: Vec<Pair>,
    ridges: Vec<f64>,
    rates: Vec<f64>,
}

impl Span {
    fn new(pair: &Pair, count: usize) -> Span {
        Span { directions: vec![pair.clone(); count], ridges: Vec::new(), rates: pair.x().to_vec() }
    }

    fn factor(&mut self, state: &mut State) -> Flow {
        let (affine, centring) = self.directions.split_at_mut(1);
        state.factor([&mut affine[0], &mut centring[0]])?;
        self.ridges.clear();
        self.ridges.resize(2, tune("RIDGE", 1e-10) * self.rates.len() as f64);
        Ok(())
    }

    fn extend(&mut self, state: &mut State) -> Flow {
        let mu = state.mu() * tune("XMU", 1.0);
        let State { pair, projection, system, .. } = state;
        let direction = &mut self.directions[self.ridges.len()];
        let target = &mut direction.dual[..pair.layout.n];
        let ins = [pair.x(), pair.s(), &projection.inverse[..]];
        let cap = tune("XCAP", 1e30) * mu;
        let mean = pair.gap() / pair.layout.n as f64;
        let (low, boost) = (tune("LOW", 0.1) * mean, tune("BOOST", 0.0));
        let mu0 = projection.mu;
        match tune("XT", 0.0) as usize {
            0 => set(target, ins, |[x, s, i]| ((mu - x * s).max(-cap) + boost * (low - x * s).max(0.0)) * i),
            1 => set(target, ins, |[x, s, i]| (mu - x * s) * i * (mu0 * i / s).sqrt()),
            2 => set(target, ins, |[x, s, i]| (mu - x * s) / (x / i).sqrt()),
            _ => set(target, ins, |[x, s, i]| (mu - x * s) * i * (mu0 * i / s / (x * i)).sqrt().sqrt()),
        }
        let size = sum([target, &projection.inverse], |[target, inverse]| (target / inverse).powi(2));
        self.ridges.push(tune("RIDGE", 1e-10) * size / (projection.mu * projection.mu));
        projection.project(system, direction)
    }

    fn dual_step(&mut self, state: &mut State) -> Flow {
        let Pair { primal, dual, layout } = &mut state.pair;
        let mut search = Search {
            rho: state.rho,
            shortest: 0.0,
            longest: tune("LD", 0.8),
            ridges: &self.ridges,
            rates: &mut self.rates,
        };
        if let Some(norm) = search.step(dual, &primal[..layout.n], |k| &self.directions[k].dual) {
            state.report(StepKind::Dual, Some(norm))?;
        }
        Ok(())
    }

    fn primal_step(&mut self, state: &mut State) -> Option<f64> {
        let Pair { primal, dual, layout } = &mut state.pair;
        let mut search = Search {
            rho: state.rho,
            shortest: state.referee.options.tone.alpha,
            longest: tune("LP", 0.7),
            ridges: &self.ridges,
            rates: &mut self.rates,
        };
        search.step(primal, &dual[..layout.n], |k| &self.directions[k].primal)
    }
}

struct Watch {
    levels: [f64; 2],
    first_levels: [f64; 2],
    least: f64,
    idle: usize,
}

impl Watch {
    fn new(pair: &Pair) -> Watch {
        Watch { levels: artificial::room(pair), first_levels: artificial::room(pair), least: f64::INFINITY, idle: 0 }
    }

    fn inspect(&mut self, state: &mut State) -> Flow {
        let (pair, gap) = (&state.pair, state.pair.gap());
        if tune("V", 0.0) > 0.0 {
            let mu = gap / pair.layout.n as f64;
            eprintln!(
                "@ att {} mu {mu:.1e} e {:.1e} p {:.1e} d {:.1e} t {:.1e} {:.1e} r {:.1e} {:.1e} min {:.1e} max {:.1e} X {:.1e} Y {:.1e}",
                state.attempt,
                state.residuals.estimate,
                state.residuals.primal_norm,
                state.residuals.dual_norm,
                pair.primal[0],
                pair.dual[0],
                pair.dual[1],
                pair.primal[1],
                1.0 / crate::lanes::largest([pair.x(), pair.s()], |[x, s]| mu / (x * s)),
                crate::lanes::largest([pair.x(), pair.s()], |[x, s]| x * s / mu),
                state.residuals.primal_size,
                state.residuals.dual_size
            );
        }
        self.idle += 1;
        if gap < 0.8 * self.least {
            (self.least, self.idle) = (gap, 0);
        }
        let mut room = artificial::room(pair);
        let mut is_tight = false;
        for side in 0..2 {
            if room[side] < tune("TIGHT", 0.5) * self.levels[side] {
                self.levels[side] *= tune("GROW", 3.0);
                room[side] = self.levels[side];
                is_tight = true;
            }
        }
        if is_tight {
            artificial::try_rays(state)?;
            artificial::set_room(&mut state.pair, room);
            state.attempt += 1;
            state.report(StepKind::Start, None)?;
            (self.least, self.idle) = (f64::INFINITY, 0);
        }
        let is_outgrown = (0..2).any(|side| self.levels[side] > tune("MAXG", 1e12) * self.first_levels[side]);
        if self.idle > 15 || is_outgrown { Err(Ending::Stalled) } else { Ok(()) }
    }
}
