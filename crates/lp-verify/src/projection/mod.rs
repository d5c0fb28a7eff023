//! Projects a nearly feasible point v onto a system of [`Inequalities`], until each constraint holds componentwise.
//!
//! A correction Δv is the least change that removes the residual r, in the norm of the distances W to the bounds:
//!
//! ```text
//! minimise ‖W⁻¹Δv‖   subject to   M·Δv = r
//! ```
//!
//! A variable that the correction drives to a bound, or to 0, is put exactly there and stays. Points and residuals
//! are kept in double-double arithmetic, so repeated corrections converge far below the rounding of a double.
//!
//! Most constraints need no factor: they have enough slack, or a column singleton absorbs their residual.
//!
//! The method follows Y. Ye, "On the finite convergence of interior-point algorithms for linear programming" (1992),
//! and S. Mehrotra and Y. Ye, "Finding an interior point in the optimal face of linear programs" (1993).

mod iterate;
mod least_squares;
mod singletons;
mod square_block;

use std::mem;
use std::sync::Arc;

use lp_linalg::backend::Backend;
use lp_linalg::{LinearSolver, Stop};
use lp_model::internal::DoubleDouble;

use crate::parameters::{
    CONTRACTION, DIVERGENCE, FEW_VIOLATED, NEAR_BOUND, NEAR_FRACTION, SHRUNK_SLACK, STALL_LIMIT,
    STALL_LIMIT_AFTER_FIXING,
};
use crate::system::Inequalities;
use iterate::{ProjectedPoint, Violation};
use least_squares::{LeastSquares, Pattern};
use singletons::ConstraintSplit;
use square_block::SquareBlock;

/// What a projection may spend.
#[derive(Clone, Copy)]
pub(crate) struct Budget<'a> {
    pub work: f64,
    pub solver: LinearSolver,
    pub backend: Option<&'a Arc<dyn Backend>>,
    pub memory_allowance: &'a (dyn Fn(u64) -> u64 + Sync),
    pub stop: Stop<'a>,
    /// Called with the number of violated constraints and the largest scaled residual, before each factor.
    pub report: &'a (dyn Fn(usize, f64) + Sync),
}

pub(crate) struct Projected {
    /// None if the residuals did not contract, or the budget ran out.
    pub point: Option<Vec<DoubleDouble>>,
    pub work: f64,
}

pub(crate) fn project(system: &Inequalities, start: &[f64], budget: Budget) -> Projected {
    if start.len() != system.variables.len() || !start.iter().all(|value| value.is_finite()) {
        return Projected { point: None, work: 0.0 };
    }
    let mut projection = Projection::new(system, start, budget);
    // No entry of a ray is fixed early, since those that matter may be far smaller than the residuals of the largest.
    let mut has_converged = projection.converge(!system.is_homogeneous()).is_some();
    if !has_converged && projection.has_fixed_early {
        let work = projection.iterate.work;
        projection = Projection::new(system, start, budget);
        projection.iterate.work += work;
        has_converged = projection.converge(false).is_some();
    }
    Projected { work: projection.iterate.work, point: has_converged.then_some(projection.iterate.values) }
}

struct Projection<'a> {
    iterate: ProjectedPoint<'a>,
    violation: Violation,
    budget: Budget<'a>,
    pattern: Option<Pattern>,
    /// Whether variables were fixed at their bounds before any correction drove them there.
    has_fixed_early: bool,
}

impl<'a> Projection<'a> {
    fn new(system: &'a Inequalities, start: &[f64], budget: Budget<'a>) -> Projection<'a> {
        let mut iterate = ProjectedPoint::new(system, start);
        Projection { violation: iterate.measure_all(), iterate, budget, pattern: None, has_fixed_early: false }
    }

    /// None if the residuals stop contracting, or the budget runs out.
    fn converge(&mut self, mut may_fix_early: bool) -> Option<()> {
        let mut least = f64::INFINITY;
        let mut stalls = 0;
        while self.violation.count > 0 {
            let Violation { count, largest } = self.violation;
            let has_diverged = !largest.is_finite() || largest > DIVERGENCE * least;
            // A projection over its budget goes on while η keeps halving, since crossover would have to start from
            // nothing.
            let is_over_budget = self.iterate.work > self.budget.work;
            let stall_limit = if is_over_budget {
                1
            } else if self.has_fixed_early {
                STALL_LIMIT_AFTER_FIXING
            } else {
                STALL_LIMIT
            };
            if stalls >= stall_limit || has_diverged || (self.budget.stop)() {
                return None;
            }
            (self.budget.report)(count, largest);
            let partition = ConstraintSplit::new(&mut self.iterate, largest);
            if mem::take(&mut may_fix_early) && self.fix_near_bounds(&partition) {
                continue;
            }
            (least, stalls) = if largest < least / 2.0 { (largest, 0) } else { (least, stalls + 1) };
            let fixed = self.iterate.fixed_count();
            let slacks = Vec::from_iter(partition.core.iter().map(|&i| self.iterate.states[i as usize].slack()));
            self.correct(&partition)?;
            self.pin_shrinking(&partition, &slacks);
            // Fixing variables explains one round that does not contract, but not two.
            let is_explained = stalls == 0 && self.iterate.fixed_count() > fixed;
            let is_stuck = self.violation.largest > CONTRACTION * largest && !is_explained;
            // If η grows although no variable has met a bound, those that were fixed early have left no solution.
            if self.has_fixed_early && self.violation.largest > 2.0 * largest && self.iterate.fixed_count() == fixed {
                return None;
            }
            if is_stuck && !self.iterate.uses_last_digits {
                self.iterate.uses_last_digits = true;
                self.violation = self.iterate.measure_all();
                least = f64::INFINITY;
                stalls = 0;
            }
        }
        Some(())
    }

    /// Pins the constraints of the core that have just lost much of their `slacks`. Most of them hold with equality in
    /// every solution, and each correction would take only a part of what they have left.
    fn pin_shrinking(&mut self, partition: &ConstraintSplit, slacks: &[f64]) {
        let ProjectedPoint { is_pinned, states, .. } = &mut self.iterate;
        is_pinned.fill(false);
        for (i, before) in partition.core.iter().map(|&i| i as usize).zip(slacks) {
            is_pinned[i] = states[i].slack() < SHRUNK_SLACK * before;
        }
    }

    /// Fixes the core's variables that are near a bound, if they are a large fraction, and returns whether it did. The
    /// corrections would find them only a few at a time, each time with a large factor.
    fn fix_near_bounds(&mut self, partition: &ConstraintSplit) -> bool {
        let (near, fraction) = self.iterate.near_bounds(&partition.core, NEAR_BOUND * self.violation.largest);
        if fraction < NEAR_FRACTION {
            return false;
        }
        self.fix(near);
        // The fixing has raised η, and the variables that are near by that measure would be as much in the way.
        self.fix(self.iterate.near_bounds(&partition.core, NEAR_BOUND * self.violation.largest).0);
        self.has_fixed_early = true;
        true
    }

    fn fix(&mut self, variables: Vec<usize>) {
        variables.into_iter().for_each(|j| self.iterate.fix(j));
        self.violation = self.iterate.measure_all();
    }

    /// Factors the core of `partition`, and corrects the point with that factor for as long as the residuals contract.
    fn correct(&mut self, partition: &ConstraintSplit) -> Option<()> {
        let Projection { iterate, violation, budget, pattern, .. } = self;
        let mut least_squares = None;
        let avoids_factor = budget.solver == LinearSolver::Iterative && !partition.core.is_empty();
        let block = avoids_factor.then(|| SquareBlock::new(iterate, partition, *budget)).flatten();
        if block.is_none() && !partition.core.is_empty() {
            let next = Pattern::of(iterate, partition, pattern.take());
            least_squares = Some(LeastSquares::new(iterate, partition, pattern.insert(next), *budget)?);
        }
        loop {
            let before = violation.largest;
            if let Some(least_squares) = &mut least_squares {
                least_squares.correct(iterate, before, budget.stop)?;
            }
            if let Some(block) = &block {
                block.correct(iterate, budget.stop)?;
            }
            partition.absorb(iterate);
            *violation = iterate.measure(&partition.tight);
            let has_contracted = violation.largest < CONTRACTION * before;
            // An iterative solve costs more than a new split, which leaves a small core if few rows are violated.
            let is_nearly_done = (violation.count as f64) < FEW_VIOLATED * partition.core.len() as f64;
            let is_iterative = least_squares.as_ref().is_some_and(LeastSquares::is_iterative);
            if violation.count == 0 || !has_contracted || (is_iterative && is_nearly_done) {
                break;
            }
        }
        if let Some((analysis, pattern)) = least_squares.map(|solver| solver.finish(iterate)).zip(pattern.as_mut()) {
            pattern.analysis = Some(analysis);
        }
        *violation = violation.with(iterate.measure(&partition.slack));
        Some(())
    }
}
