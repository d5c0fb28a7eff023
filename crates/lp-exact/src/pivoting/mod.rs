//! The simplex method in fractions, for the few pivots that doubles could not see.
//!
//! Dual pivots make the basis feasible, and then primal pivots make it optimal. Every basis is factored and solved
//! afresh. Where pivots stall, Bland's rule takes over, so the method always ends.

mod dual;
mod kernel;
mod primal;

use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;
use lp_model::{Basis, BasisState, Item, Status};

use crate::limits::{Halting, Limits};
use crate::problem::Problem;
use crate::{ExactSolution, Fractions};
use kernel::Kernel;

/// Pivots without a gain, in a row, after which the first candidate is chosen instead of the largest.
const PATIENCE: usize = 20;

pub(crate) struct Pivoting<'a> {
    problem: &'a Problem<'a>,
    limits: &'a Limits<'a>,
    states: Vec<BasisState>,
    /// For the dual pivots: the problem's costs, moved so that the first basis is dual feasible.
    shifted_costs: Option<Vec<IBig>>,
    stalled: usize,
}

/// The variable that leaves the basis for this state, and the one that enters. One that changes bounds does both.
struct Pivot {
    leaving: (usize, BasisState),
    entering: usize,
    has_gain: bool,
}

enum Step {
    Pivot(Pivot),
    End(Box<ExactSolution>),
}

impl<'a> Pivoting<'a> {
    /// Starts from `basis`, which is mended where it does not fit.
    pub(crate) fn new(problem: &'a Problem, basis: &Basis, limits: &'a Limits) -> Pivoting<'a> {
        let given = |k: usize| match k.checked_sub(problem.columns) {
            None => basis.columns.get(k).copied().unwrap_or(BasisState::Lower),
            Some(i) => basis.rows.get(i).copied().unwrap_or(BasisState::Basic),
        };
        let states = (0..problem.variables()).map(|k| resting_state(problem, k, given(k))).collect();
        Pivoting { problem, limits, states, shifted_costs: None, stalled: 0 }
    }

    /// Pivots to an answer, and counts on in `pivots`. A violated item among the `suspects` is tried first.
    pub(crate) fn run(mut self, mut suspects: Vec<Item>, pivots: &mut usize) -> Halting<ExactSolution> {
        loop {
            self.limits.poll()?;
            let kernel = Kernel::new(self.problem, &mut self.states, self.limits)?;
            let x = kernel.complete((0..self.states.len()).map(|k| self.nonbasic_value(k)).collect())?;
            let step = match self.violated(&x, &std::mem::take(&mut suspects)) {
                Some(leaving) => self.dual_step(&kernel, &x, leaving)?,
                None => self.primal_step(&kernel, x)?,
            };
            let Pivot { leaving: (leaving, state), entering, has_gain } = match step {
                Step::Pivot(pivot) => pivot,
                Step::End(solution) => return Ok(*solution),
            };
            if self.limits.pivots.is_some_and(|most| *pivots >= most) {
                return Err(Status::IterationLimit);
            }
            *pivots += 1;
            self.states[entering] = BasisState::Basic;
            self.states[leaving] = state;
            self.stalled = if has_gain { 0 } else { self.stalled + 1 };
        }
    }

    fn nonbasic_value(&self, k: usize) -> IBig {
        self.bound(k, self.states[k]).cloned().unwrap_or_default()
    }

    fn bound(&self, k: usize, side: BasisState) -> Option<&IBig> {
        match side {
            BasisState::Lower => self.problem.lower[k].as_ref(),
            BasisState::Upper => self.problem.upper[k].as_ref(),
            _ => None,
        }
    }

    /// How far variable `k` is beyond its bound on `side`, times the denominator of `x`. None if it has no such bound.
    fn excess(&self, x: &Fractions, k: usize, side: BasisState) -> Option<IBig> {
        let above = &x.numerators[k] - self.bound(k, side)? * &x.denominator;
        Some(if side == BasisState::Upper { above } else { -above })
    }

    /// Whether nonbasic variable `k` can move against this reduced cost.
    fn can_improve(&self, k: usize, reduced: &IBig) -> bool {
        match self.states[k] {
            BasisState::Lower => *reduced < IBig::ZERO && !self.problem.is_fixed(k),
            BasisState::Upper => *reduced > IBig::ZERO && !self.problem.is_fixed(k),
            BasisState::Zero => !reduced.is_zero(),
            BasisState::Basic => false,
        }
    }

    /// The candidate of the largest size, or by Bland's rule the first.
    fn choose<T>(&self, mut candidates: impl Iterator<Item = (T, IBig)>) -> Option<T> {
        let chosen = match self.stalled < PATIENCE {
            true => candidates.max_by_key(|candidate| (&candidate.1).unsigned_abs()),
            false => candidates.next(),
        };
        chosen.map(|candidate| candidate.0)
    }
}

/// `wanted`, or where that names a bound which is not there, the other bound or 0.
fn resting_state(problem: &Problem, k: usize, wanted: BasisState) -> BasisState {
    match (wanted, problem.lower[k].is_some(), problem.upper[k].is_some()) {
        (BasisState::Basic, ..) => BasisState::Basic,
        (BasisState::Upper, _, true) | (_, false, true) => BasisState::Upper,
        (_, true, _) => BasisState::Lower,
        (_, false, false) => BasisState::Zero,
    }
}

/// The first of the candidates `(it, a, b)` with the least `|a / b|`, and whether that is more than 0.
fn least_ratio<'r, T>(candidates: impl Iterator<Item = (T, IBig, &'r IBig)>) -> Option<(T, bool)> {
    let least = candidates.min_by(|p, q| (&p.1 * q.2).unsigned_abs().cmp(&(&q.1 * p.2).unsigned_abs()))?;
    Some((least.0, !least.1.is_zero()))
}
