//! The feasible directions that one factor gives: Newton's for the present μ, and the corrections that lengthen it.
//!
//! The weights are S·X⁻¹. On the path that is the paper's μX⁻². Off it, it lies midway between that and S²/μ, which
//! suits a dual step, so one factor serves both points.
//!
//! The artificial row and column each have a slack, which takes up whatever a direction does to them. So a solve that
//! removes a share of the residuals is feasible with that share off the artificial variables, and needs no border.

use super::gram::{Direction, MOST_DIRECTIONS};
use super::pair::{COLUMN, Layout, Pair, ROW};
use super::state::State;
use crate::correction::{self, Blend, Correctors};
use crate::lanes::{add_scaled, copy, dot, pass, set, update};
use crate::primal_dual::{Position, PrimalDual};
use crate::referee::Flow;
use crate::variables::Lengths;

/// The centrality correctors on a cheap factor. Each also widens the span, so they get one more than Mehrotra's.
const FEWEST_CORRECTORS: usize = 2;
/// The artificial variables are to fall as μ does, but by at least this share: no other direction moves them.
const LEAST_REMOVED: f64 = 0.9;
/// A direction is taken to be rounding up to the square root of this share of its target.
const RIDGE: f64 = 1e-8;

pub(super) struct Directions {
    /// Newton's direction with as much of each correction as lengthens its step, and then the corrections.
    all: Vec<Pair>,
    /// One for each direction of this factor.
    ridges: Vec<f64>,
    /// The steps along the first to the nearest bound of the problem's own.
    pub reach: Lengths,
    solver: PrimalDual,
    weights: Vec<f64>,
    diagonal: Vec<f64>,
    side: Vec<f64>,
    solution: Vec<f64>,
}

impl Directions {
    pub(super) fn new(pair: &Pair, cautious: bool) -> Directions {
        let nodes = || vec![0.0; pair.variables().len() + pair.y().len()];
        let solver = PrimalDual::new(cautious);
        Directions {
            all: vec![pair.clone()],
            ridges: Vec::new(),
            reach: Lengths::default(),
            // Only artificial variables can take up a residual.
            solver: if pair.layout.artificial > 0 { solver } else { solver.pulling_gently() },
            weights: vec![0.0; pair.layout.n],
            diagonal: nodes(),
            side: nodes(),
            solution: nodes(),
        }
    }

    /// Those of one point, with the corrected Newton direction first.
    pub(super) fn span(&self, is_primal: bool) -> Vec<Direction<'_>> {
        let changes = self.all.iter().map(|pair| if is_primal { &pair.primal } else { &pair.dual });
        changes.zip(&self.ridges).map(|(change, &ridge)| Direction { change, ridge }).collect()
    }

    /// Factors at the pair, which must have been reviewed, and finds the directions.
    pub(super) fn find(&mut self, state: &mut State) -> Flow {
        state.require_work()?;
        let (n, mu) = (state.pair.layout.n, state.mu());
        let mean = mu * state.rho / n as f64;
        self.factor(state, mean)?;

        self.ridges = vec![RIDGE * n as f64];
        set(&mut self.all[0].dual[..n], [state.pair.s()], |[s]| -s);
        self.project(state, 0, LEAST_REMOVED.max(1.0 - mu / mean))?;
        let ([x, s], [dx, ds]) = (state.pair.own(), self.all[0].own());
        let ([], [primal, dual]) = pass([], [x, s, dx, ds], |[], [x, s, dx, ds]| ([], [], [-dx / x, -ds / s]));
        self.reach = Lengths { primal: 1.0 / primal, dual: 1.0 / dual };
        self.correct(state, mean, Blend::Always, move |[_, _, dx, ds]| mu - dx * ds)?;

        let mut correctors = Correctors::new(state.system, FEWEST_CORRECTORS, mean, mu);
        correctors.left = correctors.left.min(MOST_DIRECTIONS - self.ridges.len());
        while let Some(wanted) = correctors.next(self.reach) {
            state.referee.poll()?;
            self.correct(state, mean, Blend::IfLonger, wanted)?;
        }
        Ok(())
    }

    fn factor(&mut self, State { pair, residuals, system, referee, .. }: &mut State, mean: f64) -> Flow {
        let (Layout { first, n, .. }, proximal) = (pair.layout, self.solver.proximal());
        set(&mut self.weights, [pair.x(), pair.s()], |[x, s]| s / x);
        let bounded = &mut self.diagonal[..n - first];
        pair.layout.gather(&self.weights, 1.0, bounded);
        update(bounded, [], |weight, []| weight + proximal);
        let position = Position {
            free: &pair.primal[n..],
            y: pair.y(),
            mu: mean,
            estimate: residuals.estimate,
            primal: [residuals.primal_norm, residuals.primal_size],
            dual: [residuals.dual_norm, residuals.dual_size],
        };
        self.solver.factor(system, referee, &mut self.diagonal, position)
    }

    /// Adds the direction for the change of the products that is `wanted` of `[x, s, Δx, Δs]`.
    fn correct(&mut self, state: &mut State, mean: f64, blend: Blend, wanted: impl Fn([f64; 4]) -> f64 + Sync) -> Flow {
        let (index, Layout { artificial, n, .. }) = (self.ridges.len(), state.pair.layout);
        if self.all.len() == index {
            self.all.push(state.pair.clone());
        }
        let (earlier, later) = self.all.split_at_mut(index);
        let ([x, s], [dx, ds]) = (state.pair.own(), earlier[0].own());
        let ([size], []) = pass([&mut later[0].dual[artificial..n]], [x, s, dx, ds], |_, pair| {
            let change = wanted(pair);
            ([change / pair[0]], [change * change], [])
        });
        self.ridges.push(RIDGE * size / (mean * mean));
        self.project(state, index, 0.0)?;

        let (earlier, later) = self.all.split_at_mut(index);
        let (newton, added) = (&mut earlier[0], &later[0]);
        let ([x, s], [dx, ds], [cx, cs]) = (state.pair.own(), newton.own(), added.own());
        let ([], fastest) = pass([], [x, s, dx, ds, cx, cs], |[], [x, s, dx, ds, cx, cs]| {
            ([], [], correction::rates([-1.0 / x, -1.0 / s], [dx, ds], [cx, cs]))
        });
        let weights = blend.weigh(&fastest, &mut self.reach);
        add_scaled(&mut newton.primal, weights.primal, &added.primal);
        add_scaled(&mut newton.dual, weights.dual, &added.dual);
        Ok(())
    }

    /// Turns the target that a direction holds in the place of s into changes with Δs + S·X⁻¹·Δx = target, which remove
    /// this `share` of the residuals.
    fn project(&mut self, State { pair, residuals, system, .. }: &mut State, index: usize, share: f64) -> Flow {
        let (Layout { artificial, first, n }, change) = (pair.layout, &mut self.all[index]);
        let (columns, rows) = self.side.split_at_mut(pair.variables().len());
        let (bounded, free) = columns.split_at_mut(n - first);
        set(bounded, [&residuals.dual, &change.dual[first..]], |[residual, target]| share * residual - target);
        add_scaled(&mut bounded[..first - artificial], 1.0, &change.dual[artificial..]);
        set(free, [&residuals.dual[n - first..]], |[residual]| share * residual);
        set(rows, [&residuals.primal], |[residual]| share * residual);
        self.solver.solve(system, &self.side, &mut self.solution)?;

        let ((slacks, variables), (ds, dy)) = (change.primal.split_at_mut(first), change.dual.split_at_mut(n));
        let take = |out: &mut [f64], found: &[f64], residual: &[f64]| {
            copy(out, found);
            dot(out, residual)
        };
        let of_columns = take(variables, &self.solution, &residuals.dual);
        let of_rows = take(dy, &self.solution[variables.len()..], &residuals.primal);
        set(&mut slacks[artificial..], [variables], |[dx]| -dx);
        update(ds, [&self.weights, &change.primal], |target, [weight, dx]| target - weight * dx);
        if artificial > 0 {
            let (level, multiplier) = (pair.primal[COLUMN], pair.dual[ROW]);
            (change.primal[COLUMN], change.dual[COLUMN]) = (-share * level, -of_rows / level);
            (change.primal[ROW], change.dual[ROW]) = (of_columns / multiplier, -share * multiplier);
        }
        Ok(())
    }
}
