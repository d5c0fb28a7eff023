//! A KKT solver that chooses between conjugate gradients and the factor in each barrier iteration.
//!
//! The choice rests on three amounts of work, all in predicted cycles:
//!
//! | symbol | the work of |
//! |---|---|
//! | G | this barrier iteration by conjugate gradients, extrapolated from the solves so far |
//! | F | an iteration with the factor, or a lower bound on that while the factor is not ordered |
//! | C | the *credit*: a fifth of all work so far, less what was spent on ways that lost |
//!
//! 1. As soon as G > F, the factor takes over, and the work of conjugate gradients in this iteration is lost.
//! 2. An ordering that may show F to be small enough is paid from C.
//! 3. Conjugate gradients are tried again whenever C has reached F/2. Late in a solve few columns
//!    count, and their preconditioner can cost far less than the factor.

use std::sync::Arc;
use std::time::Duration;

use lp_threads::Instant;
use sprs::CsMat;

use super::analysis::{Route, SaddleAnalysis};
use super::choice::{Budget, EarlierSearch};
use super::columns::Columns;
use super::direct::Direct;
use super::factor_analysis::FactorAnalysis;
use super::iterative::{Interrupted, Iterative, Work};
use super::parameters::{ORDER_UP_TO, ORDERING_GROWTH, SOLVES_PER_ITERATION, UNDISSECTED_FRACTION, WASTED_FRACTION};
use super::solver::{Accuracy, KktSolver, Properties, Refinement, Regularization, Tolerance};
use crate::{Error, LostPivots, Stop};

#[derive(Debug)]
pub(super) struct Hybrid {
    iterative: Iterative,
    standby: Standby,
    /// Whether the present system is solved with the factor.
    uses_factor: bool,
}

/// The factor, as far as it has been worked out, and the credit.
#[derive(Debug)]
struct Standby {
    /// The analysis of the iterative solve, and that of the factor from the first change-over on.
    analysis: SaddleAnalysis,
    /// A copy of A to form the factor from. It is `None` once the factor is formed or ruled out.
    matrix: Option<CsMat<f64>>,
    earlier_search: EarlierSearch,
    ordered: Option<FactorAnalysis>,
    direct: Option<Direct>,
    /// The work F of an iteration with the factor, or a lower bound on it.
    cycles: f64,
    /// The credit C, without the share of the present iteration.
    credit: f64,
    /// The work that the next ordering may take.
    ordering_cycles: f64,
    ordering_time: Duration,
}

impl Hybrid {
    /// `exceeded` is the budget that the factor went over in the first analysis.
    pub(super) fn new(iterative: Iterative, analysis: &SaddleAnalysis, matrix: &Columns, exceeded: &Budget) -> Hybrid {
        let standby = Standby {
            analysis: analysis.clone(),
            matrix: Some(matrix.to_matrix()),
            earlier_search: exceeded.earlier_search.clone(),
            ordered: None,
            direct: None,
            cycles: exceeded.cycles,
            credit: 0.0,
            ordering_cycles: ORDERING_GROWTH * exceeded.ordering_cycles,
            ordering_time: Duration::ZERO,
        };
        Hybrid { iterative, standby, uses_factor: false }
    }

    fn active(&mut self) -> &mut dyn KktSolver {
        match self.standby.direct.as_mut().filter(|_| self.uses_factor) {
            Some(direct) => direct,
            None => &mut self.iterative,
        }
    }

    /// Factors the system that conjugate gradients were working on.
    fn change_over(&mut self, stop: Stop) -> Result<(), Error> {
        self.uses_factor = true;
        self.standby.credit = -self.iterative.work().spent;
        let (diagonal, regularization) = self.iterative.suspend();
        self.standby.direct.as_mut().map_or(Ok(()), |direct| direct.factor(diagonal, regularization, stop).map(drop))
    }
}

impl KktSolver for Hybrid {
    fn factor(&mut self, diagonal: &[f64], regularization: Regularization, stop: Stop) -> Result<LostPivots, Error> {
        let Standby { credit, cycles, analysis, .. } = &mut self.standby;
        *credit += WASTED_FRACTION * if self.uses_factor { *cycles } else { self.iterative.work().spent };
        if self.uses_factor && *credit >= *cycles / 2.0 {
            self.uses_factor = false;
            self.iterative.resume(*cycles, analysis.size().bytes);
        }
        self.active().factor(diagonal, regularization, stop)
    }

    fn solve(&mut self, rhs: &[f64], solutions: &mut [f64], stop: Stop) -> Result<(), Error> {
        let mut solved = 0;
        if !self.uses_factor {
            match self.iterative.solve_unless(rhs, solutions, stop, &mut |work| self.standby.takes_over(work, stop))? {
                Ok(()) => return Ok(()),
                Err(Interrupted { done }) => solved = done,
            }
            self.change_over(stop)?;
        }
        self.active().solve(&rhs[solved..], &mut solutions[solved..], stop)
    }

    fn refine(
        &mut self,
        rhs: &[f64],
        solution: &mut [f64],
        accuracy: Accuracy,
        stop: Stop,
    ) -> Result<Refinement, Error> {
        let mut earlier_steps = 0;
        if !self.uses_factor {
            let takes_over = &mut |work| self.standby.takes_over(work, stop);
            match self.iterative.refine_unless(rhs, solution, accuracy, stop, takes_over)? {
                Ok(refinement) => return Ok(refinement),
                Err(Interrupted { done }) => earlier_steps = done,
            }
            self.change_over(stop)?;
            self.active().solve(rhs, solution, stop)?;
        }
        let refinement = self.active().refine(rhs, solution, accuracy, stop)?;
        Ok(Refinement { steps: earlier_steps + refinement.steps, ..refinement })
    }

    fn multiply(&mut self, vector: &[f64], products: &mut [f64]) {
        self.active().multiply(vector, products);
    }

    fn set_tolerance(&mut self, tolerance: Tolerance) {
        self.iterative.set_tolerance(tolerance);
    }

    fn properties(&self) -> Properties {
        let iterative = Properties { late_analysis: self.standby.ordering_time, ..self.iterative.properties() };
        let Some(direct) = self.standby.direct.as_ref().map(Direct::properties) else { return iterative };
        Properties {
            // The caller sets Dy before it is known which of the two will solve.
            needs_dual_regularization: direct.needs_dual_regularization || iterative.needs_dual_regularization,
            repeated_factorizations: direct.repeated_factorizations,
            gradient_steps: iterative.gradient_steps,
            late_analysis: iterative.late_analysis,
            changed_to: Some(self.standby.analysis.clone()),
            ..if self.uses_factor { direct } else { iterative.clone() }
        }
    }
}

impl Standby {
    /// Orders and allocates the factor as far as the `work` of conjugate gradients justifies. Returns whether the
    /// factor is to take over.
    fn takes_over(&mut self, work: Work, stop: Stop) -> Result<bool, Error> {
        while work.predicted > self.cycles && self.direct.is_none() {
            let has_credit = self.credit + WASTED_FRACTION * work.spent >= self.ordering_cycles;
            // An order by minimum degree that nearly wins is likely to win after dissection, and so needs no credit.
            let is_due = |cycles: f64| UNDISSECTED_FRACTION * cycles < work.predicted;
            match self.ordered.take() {
                Some(ordered) => self.allocate(ordered)?,
                None if self.earlier_search.cycles().map_or(has_credit, is_due) => {
                    let began = Instant::now();
                    self.order(ORDER_UP_TO * work.predicted, stop)?;
                    self.ordering_time += began.elapsed();
                }
                None => break,
            }
        }
        Ok(self.direct.is_some() && work.predicted > self.cycles)
    }

    /// Tries to order a factor of at most these `cycles`. Success gives F, and failure a larger next budget.
    fn order(&mut self, cycles: f64, stop: Stop) -> Result<(), Error> {
        let Some(matrix) = &self.matrix else { return Ok(()) };
        let earlier_search = std::mem::take(&mut self.earlier_search);
        let mut budget = Budget { earlier_search, ordering_cycles: self.ordering_cycles, ..Budget::of(cycles) };
        self.credit -= self.ordering_cycles;
        match FactorAnalysis::new(&Columns::new(&matrix.view()), &self.analysis.shape.options, &mut budget, stop)? {
            None => self.ordering_cycles *= ORDERING_GROWTH,
            Some(ordered) if self.analysis.size().bytes + ordered.size.bytes > self.analysis.memory_limit => {
                self.matrix = None;
                self.cycles = f64::INFINITY;
            }
            Some(ordered) => {
                self.cycles = ordered.factor_cycles + SOLVES_PER_ITERATION * ordered.solve_cycles;
                self.ordered = Some(ordered);
            }
        }
        Ok(())
    }

    /// Allocates the factor. If the system refuses the memory, conjugate gradients go on to the end.
    fn allocate(&mut self, ordered: FactorAnalysis) -> Result<(), Error> {
        let Some(matrix) = self.matrix.take() else { return Ok(()) };
        match Direct::new(&ordered, &Columns::new(&matrix.view())) {
            Err(Error::OutOfMemory(_)) => self.cycles = f64::INFINITY,
            direct => {
                self.direct = Some(direct?);
                self.analysis.route = Route::Direct(Arc::new(ordered));
            }
        }
        Ok(())
    }
}
