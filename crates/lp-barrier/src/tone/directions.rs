//! The feasible directions that Tone's practical method gets from one factor: Newton's direction for the present μ, and
//! the correctors that lengthen its step. Each direction satisfies
//!
//! ```text
//! Δs + S·X⁻¹·Δx = target
//! ```
//!
//! On the central path S·X⁻¹ is the paper's μX⁻². Off the path it is the geometric mean of μX⁻², which suits a primal
//! step, and S²/μ, which suits a dual step. So one factor serves both steps.
//!
//! The artificial row and column each have a slack, which absorbs whatever a direction does to them. A direction that
//! removes a fraction of the residuals is therefore feasible if it removes the same fraction of the artificial
//! variables, and the dense artificial row and column need not be part of the KKT system.

use super::gram::MOST_DIRECTIONS;
use super::pair::{COLUMN, Layout, Pair, ROW};
use super::parameters::{FEWEST_SPAN_CORRECTORS, LEAST_REMOVED};
use super::state::State;
use crate::correctors::{self, Corrector, Correctors};
use crate::outcome::Flow;
use crate::primal_dual::{Position, PrimalDual};
use crate::regularization::Proximal;
use crate::variables::Lengths;
use crate::vectors::{add_scaled, copy, dot, pass, set, update};

pub(super) struct Directions {
    /// Newton's direction with as much of each correction as lengthens its step, and then the corrections.
    all: Vec<Pair>,
    /// The number of directions that the present factor has given.
    count: usize,
    /// The maximum steps along the first direction, without regard to the artificial variables.
    pub max_step: Lengths,
    solver: PrimalDual,
    /// The diagonal of S·X⁻¹.
    weights: Vec<f64>,
    diagonal: Vec<f64>,
    rhs: Vec<f64>,
    solution: Vec<f64>,
}

impl Directions {
    pub(super) fn new(pair: &Pair) -> Directions {
        let nodes = || vec![0.0; pair.variables().len() + pair.y().len()];
        // Without artificial variables, nothing absorbs the residual that a proximal term leaves.
        let proximal = if pair.layout.artificial > 0 { Proximal::new() } else { Proximal::for_feasible_iterates() };
        Directions {
            all: vec![pair.clone()],
            count: 0,
            max_step: Lengths::default(),
            solver: PrimalDual::new(proximal),
            weights: vec![0.0; pair.layout.n],
            diagonal: nodes(),
            rhs: nodes(),
            solution: nodes(),
        }
    }

    /// The primal directions, or the dual ones, with the corrected Newton direction first.
    pub(super) fn span(&self, is_primal: bool) -> Vec<&[f64]> {
        self.all[..self.count].iter().map(|pair| if is_primal { &pair.primal[..] } else { &pair.dual[..] }).collect()
    }

    /// Factors at the pair, whose residuals must have been measured, and finds the directions.
    pub(super) fn find(&mut self, state: &mut State) -> Flow {
        state.check_gap()?;
        let n = state.pair.layout.n;
        let mu = state.mu();
        let mean = mu * state.rho / n as f64;
        self.factor(state, mean)?;

        self.count = 1;
        set(&mut self.all[0].dual[..n], [state.pair.s()], |[s]| -s);
        self.project(state, 0, LEAST_REMOVED.max(1.0 - mu / mean))?;
        let [x, s] = state.pair.own();
        let [dx, ds] = self.all[0].own();
        let ([], [primal, dual]) = pass([], [x, s, dx, ds], |[], [x, s, dx, ds]| ([], [], [-dx / x, -ds / s]));
        self.max_step = Lengths { primal: 1.0 / primal, dual: 1.0 / dual };
        self.correct(state, Corrector::SecondOrder, move |[_, _, dx, ds]| mu - dx * ds)?;

        let mut correctors = Correctors::new(state.system, FEWEST_SPAN_CORRECTORS, mean, mu);
        correctors.limit_to(MOST_DIRECTIONS - self.count);
        while let Some(wanted) = correctors.next(self.max_step) {
            state.system.poll()?;
            self.correct(state, Corrector::Centrality, wanted)?;
        }
        Ok(())
    }

    fn factor(&mut self, State { pair, residuals, system, .. }: &mut State, mean: f64) -> Flow {
        let Layout { first, n, .. } = pair.layout;
        let proximal = self.solver.proximal();
        set(&mut self.weights, [pair.x(), pair.s()], |[x, s]| s / x);
        let bounded = &mut self.diagonal[..n - first];
        pair.layout.gather(&self.weights, 1.0, bounded);
        update(bounded, [], |weight, []| weight + proximal);
        let position = Position {
            free: &pair.primal[n..],
            y: pair.y(),
            mu: mean,
            estimate: residuals.estimate,
            primal: residuals.primal_size,
            dual: residuals.dual_size,
        };
        self.solver.factor(system, &mut self.diagonal, position)
    }

    /// Adds a corrector to the span, and to the first direction. `wanted` maps [xⱼ, sⱼ, Δxⱼ, Δsⱼ] to the change of
    /// xⱼsⱼ.
    fn correct(&mut self, state: &mut State, corrector: Corrector, wanted: impl Fn([f64; 4]) -> f64 + Sync) -> Flow {
        let index = self.count;
        let Layout { artificial, n, .. } = state.pair.layout;
        if self.all.len() == index {
            self.all.push(state.pair.clone());
        }
        let (earlier, later) = self.all.split_at_mut(index);
        let [x, s] = state.pair.own();
        let [dx, ds] = earlier[0].own();
        set(&mut later[0].dual[artificial..n], [x, s, dx, ds], |pair| wanted(pair) / pair[0]);
        self.count += 1;
        self.project(state, index, 0.0)?;

        let (earlier, later) = self.all.split_at_mut(index);
        let (newton, added) = (&mut earlier[0], &later[0]);
        let [x, s] = state.pair.own();
        let [dx, ds] = newton.own();
        let [cx, cs] = added.own();
        let ([], fastest) = pass([], [x, s, dx, ds, cx, cs], |[], [x, s, dx, ds, cx, cs]| {
            ([], [], correctors::rates([-1.0 / x, -1.0 / s], [dx, ds], [cx, cs]))
        });
        let weights = corrector.choose_weights(&fastest, &mut self.max_step);
        add_scaled(&mut newton.primal, weights.primal, &added.primal);
        add_scaled(&mut newton.dual, weights.dual, &added.dual);
        Ok(())
    }

    /// Solves for direction number `index`, which removes this `fraction` of the residuals. On entry its Δs holds the
    /// target.
    fn project(&mut self, State { pair, residuals, system, .. }: &mut State, index: usize, fraction: f64) -> Flow {
        let Layout { artificial, first, n } = pair.layout;
        let change = &mut self.all[index];
        let (columns, rows) = self.rhs.split_at_mut(pair.variables().len());
        let (bounded, free) = columns.split_at_mut(n - first);
        set(bounded, [&residuals.dual, &change.dual[first..]], |[residual, target]| fraction * residual - target);
        add_scaled(&mut bounded[..first - artificial], 1.0, &change.dual[artificial..]);
        set(free, [&residuals.dual[n - first..]], |[residual]| fraction * residual);
        set(rows, [&residuals.primal], |[residual]| fraction * residual);
        self.solver.solve(system, &self.rhs, &mut self.solution)?;

        let (slacks, variables) = change.primal.split_at_mut(first);
        let (ds, dy) = change.dual.split_at_mut(n);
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
            (change.primal[COLUMN], change.dual[COLUMN]) = (-fraction * level, -of_rows / level);
            (change.primal[ROW], change.dual[ROW]) = (of_columns / multiplier, -fraction * multiplier);
        }
        Ok(())
    }
}
