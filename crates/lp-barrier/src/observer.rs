//! The caller's view of a run: the trait that follows it and judges its answers, and the reports that it gets.

use std::ops::ControlFlow;
use std::time::Duration;

use lp_linalg::SaddleAnalysis;
use lp_model::{Model, Point};

use crate::parameters::POINT_FRACTION;
use crate::{Decision, FactorSize, Offer, Ray};

/// Follows a solve, and may stop it. `()` ignores everything, and a closure over [`Step`] sees the steps.
pub trait Observer {
    /// How many of `bytes` the solve may allocate. A model whose factor needs more is solved iteratively, if that fits
    /// and the options allow it. Otherwise [`Observer::analysed`] is told of the larger need, and may end the solve.
    fn memory_allowance(&mut self, bytes: u64) -> u64 {
        bytes
    }

    /// Called once the factor's size is known, before its memory is allocated.
    fn analysed(&mut self, _structure: &Structure) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Called when an iterative solve first changes over to the factor.
    fn changed_over(&mut self, _structure: &Structure) {}

    /// Called at the end, with the time that iterative solves spent on the analysis of a factor, used or not.
    #[doc(hidden)]
    fn analysed_late(&mut self, _time: Duration) {}

    /// Called at the start and after each step.
    fn step(&mut self, _step: &Step) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// The estimate at which the first point is offered. By default it is a hundredth of the `tolerance`.
    fn first_accuracy(&self, tolerance: f64) -> f64 {
        POINT_FRACTION * tolerance
    }

    /// Whether a converging run is to offer duals that are strictly feasible, at the price of a slightly larger gap.
    #[doc(hidden)]
    fn wants_dual_margin(&self) -> bool {
        false
    }

    /// Decides whether a late iterate is the answer. By default it must pass
    /// [`check::optimum`](lp_model::check::optimum). A caller who has transformed its model can judge the point on the
    /// original here.
    fn judge_point(&mut self, model: &Model, offer: Offer<Point>) -> Decision {
        offer.checked(model)
    }

    /// Decides whether the direction in which the iterates diverge is a ray, and may improve it. By default it must
    /// pass [`check::farkas_ray`](lp_model::check::farkas_ray) or
    /// [`check::improving_ray`](lp_model::check::improving_ray).
    fn judge_ray(&mut self, model: &Model, offer: &mut Offer<Ray>) -> Decision {
        offer.checked(model)
    }
}

impl Observer for () {}

impl<F: FnMut(&Step) -> ControlFlow<()>> Observer for F {
    fn step(&mut self, step: &Step) -> ControlFlow<()> {
        self(step)
    }
}

/// The linear algebra of a solve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Structure {
    /// Whether the Newton systems are solved by conjugate gradients.
    pub iterative: bool,
    /// The factor's ordering and size. In an iterative solve, those of the first preconditioner, which is diagonal.
    pub factor: FactorSize,
    /// Whether the product is `Aᵀ·Θ·A`, as if the dual were solved.
    pub eliminates_rows: bool,
    /// The dense columns that stay out of the product; dense rows, if it eliminates rows.
    pub dense_count: usize,
    /// The blocks of the matrix that are stored and multiplied as dense ones.
    pub dense_blocks: usize,
    /// The columns that are treated as one with their negative or their copy.
    pub merged_columns: usize,
    /// The free columns that were eliminated with as many equations, by iterative solves with their square block. The
    /// other fields then describe what is left.
    pub eliminated_block: usize,
    /// The name of the back end that factors, if our own factorization does not.
    pub backend: Option<String>,
    /// The memory that the solve is about to allocate, without the factor of a back end.
    pub bytes: u64,
    /// Whether the analysis of an earlier solve was used again.
    pub reused: bool,
    /// The time of scaling, ordering and analysis. It is 0 after a change-over, whose analysis is part of a step.
    pub time: Duration,
}

impl Structure {
    /// The method's vectors take `vector_bytes`.
    pub(crate) fn new(analysis: &SaddleAnalysis, vector_bytes: u64, reused: bool, time: Duration) -> Structure {
        Structure {
            iterative: analysis.is_iterative(),
            factor: analysis.size(),
            eliminates_rows: analysis.eliminates_rows(),
            dense_count: analysis.dense_count(),
            dense_blocks: analysis.dense_blocks(),
            merged_columns: analysis.merged_columns(),
            eliminated_block: 0,
            backend: analysis.backend().map(|backend| backend.name()),
            bytes: analysis.size().bytes + vector_bytes,
            reused,
            time,
        }
    }
}

/// What a step changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StepKind {
    /// Nothing yet: this is the starting point.
    Start,
    /// Tone's primal step.
    Primal,
    /// Tone's dual step.
    Dual,
    /// A predictor-corrector step.
    PrimalDual,
}

/// The state after a step. Objectives are in the model's units; the rest is of the scaled problem that is solved.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// What the step changed.
    pub kind: StepKind,
    /// The steps so far.
    pub iteration: usize,
    /// The factorizations so far.
    pub factorizations: usize,
    /// Counts from 1, and goes up when Tone's artificial problem changes.
    pub attempt: usize,
    /// The objective at the primal point.
    pub primal_objective: f64,
    /// The objective of the dual point.
    pub dual_objective: f64,
    /// The largest relative violation of `Ax = b`.
    pub primal_residual: f64,
    /// The largest relative violation of `Aᵀy + s = c`.
    pub dual_residual: f64,
    /// The barrier parameter.
    pub mu: f64,
    /// The duality gap `xᵀs`.
    pub gap: f64,
    /// In Tone's methods: ‖p‖ of (3.7), which decided the step. The practical method gives that of Newton's
    /// direction within the span that it searches.
    pub p_norm: Option<f64>,
    /// In Tone's methods: the primal-dual potential (2.8).
    pub potential: Option<f64>,
}
