//! Runs the barrier on a reduced model. The points and rays that it offers are postsolved, and verified on the user's
//! model.

use std::mem;
use std::ops::ControlFlow;
use std::time::Duration;

use lp_barrier::{Decision, Divergence, Ending, Observer, Offer, Outcome, Pace, Ray};
use lp_verify::{Candidate, Obstacle, Verdict};

use super::elastic::ElasticThresholds;
use super::parameters::{
    AMBIGUOUS_VARIABLES, CROSSOVER_ERROR, CROSSOVER_MU, DUAL_MARGIN_NONZEROS, FEASIBILITY_TOLERANCE, LARGEST_RESERVE,
    NEARLY_OPTIMAL, RESERVE_RATIO, TYPICAL_ITERATIONS,
};
use super::{Flow, Pipeline, Termination};
use crate::memory::{Budget, needs};
use crate::reduction::Reduction;
use crate::{BasisReason, Error, Event, Goal, Model, Outlook, Point, Settled, Status, Step, Structure, check};

/// The result of a barrier run that has not ended the solve.
pub(super) struct BarrierResult {
    /// The run's best point, in the reduced model.
    pub point: Option<Point>,
    pub is_nearly_optimal: bool,
    /// Whether huge bounds were dropped, and the primal iterates diverged or violate one of them.
    pub needs_huge_bounds: bool,
    pub reason: BasisReason,
}

/// What the iterates of a run are verified as.
pub(super) enum Purpose {
    Optimum,
    /// The model has no costs, and any feasible point will do.
    FeasiblePoint,
    /// The model is the elastic one, which gives a feasible point or a Farkas ray.
    LeastViolation(ElasticThresholds),
}

impl Pipeline<'_, '_> {
    /// Runs the barrier for the optimum of the reduced model, unless an improving ray shows that there is none.
    pub(super) fn seek_optimum(&mut self, reduction: &Reduction) -> Flow<BarrierResult> {
        if self.findings.improving_ray.is_some() {
            return Ok(BarrierResult {
                point: None,
                is_nearly_optimal: false,
                needs_huge_bounds: false,
                reason: BasisReason::Stalled,
            });
        }
        let (outcome, obstacle) = self.run_barrier(reduction, reduction.model(), Purpose::Optimum)?;
        let Outcome { ending, point, estimate, divergence, .. } = outcome;
        self.findings.awaits_vertex = ending == Ending::Optimal && self.findings.optimum.is_none();
        let restored = point.as_ref().and_then(|point| reduction.restore_point(point));
        let needs_huge_bounds = self.findings.improving_ray.is_none()
            && reduction.has_dropped_bounds()
            && (divergence == Some(Divergence::Primal)
                || restored.as_ref().is_some_and(|point| reduction.exceeds_dropped_bounds(point)));
        let is_nearly_optimal = estimate <= NEARLY_OPTIMAL && self.findings.improving_ray.is_none();
        if let Some(restored) = restored {
            self.require_finite_duals(&restored)?;
            self.keep_if_best(restored);
        }
        let reason = match obstacle {
            _ if self.options.wants_basis() && is_nearly_optimal => BasisReason::Requested,
            Some(obstacle) if is_nearly_optimal => BasisReason::Unverified(obstacle),
            _ => BasisReason::Stalled,
        };
        Ok(BarrierResult { point, is_nearly_optimal, needs_huge_bounds, reason })
    }

    /// Solves `model`, which is the reduced model or its elastic form. The obstacle is the verifier's reason to ask for
    /// a vertex, if it gave one.
    pub(super) fn run_barrier(
        &mut self,
        reduction: &Reduction,
        model: &Model,
        purpose: Purpose,
    ) -> Flow<(Outcome, Option<Obstacle>)> {
        let method = self.options.method.first();
        self.report.method = method;
        let memory = self.memory.holding(if self.options.verify { needs::verification(self.model) } else { 0 });
        self.require_memory(memory, needs::analysis(model))?;
        let mut options = self.options.for_barrier(method);
        options.iteration_limit =
            self.options.iteration_limit.map(|limit| limit.saturating_sub(self.report.iterations));
        let seeks_optimum = matches!(purpose, Purpose::Optimum);
        if !seeks_optimum {
            options.tolerance = FEASIBILITY_TOLERANCE;
        }
        let watch = self.watch;
        let began = watch.elapsed();
        let before = self.report.times;
        watch.tell(Event::Run { method, goal: if seeks_optimum { Goal::Optimum } else { Goal::Feasibility } });

        // Only the analysis of the model itself is worth keeping for the next solve.
        let mut barrier = if seeks_optimum { mem::take(&mut self.cache.barrier) } else { Default::default() };
        let earlier_attempts = self.attempts;
        let mut observer = BarrierObserver {
            pipeline: self,
            reduction,
            purpose,
            memory,
            earlier_attempts,
            step: None,
            obstacle: None,
            end: None,
        };
        let outcome = barrier.solve(model, &options, &mut observer, &|| watch.should_stop());
        let BarrierObserver { purpose, obstacle, end, .. } = observer;
        if seeks_optimum {
            self.cache.barrier = barrier;
        }
        let times = &mut self.report.times;
        let others = (times.analysis - before.analysis)
            + (times.verification - before.verification)
            + (times.crossover - before.crossover);
        times.barrier += (watch.elapsed() - began).saturating_sub(others);

        let outcome = outcome.map_err(|error| Termination::Failed(Error::TooLarge(error.to_string())))?;
        self.report.iterations += outcome.iterations;
        self.report.factorizations += outcome.factorizations;
        self.cache.structure.clone_from(&self.report.structure);
        self.cache.cold_work += self.barrier_work(model, outcome.factorizations);
        end.map_or(Ok(()), Err)?;
        if self.is_overtaken() {
            self.finish_cold_simplex(reduction)?;
            // The simplex method's answer was not verified, and that solve is gone now.
            return self.run_barrier(reduction, model, purpose);
        }
        self.conclude(Settled::Interior)?;
        match outcome.divergence {
            Some(Divergence::Dual) => self.findings.outlook = Some(Outlook::Infeasible),
            Some(Divergence::Primal) if seeks_optimum => self.findings.outlook = Some(Outlook::Unbounded),
            _ => {}
        }
        let limit = match outcome.ending {
            Ending::IterationLimit => Some(Status::IterationLimit),
            Ending::Stopped => watch.halted().or(Some(Status::Interrupted)),
            Ending::OutOfMemory(bytes) => {
                // The need so far has counted our own factor, but not that of a back end.
                let uncounted = if self.options.backend.is_some() { bytes } else { 0 };
                self.report.memory_needed = self.report.memory_needed.map(|needed| needed + uncounted);
                Some(Status::MemoryLimit)
            }
            Ending::BackendFailed(message) => return Err(Termination::Failed(Error::Backend(message))),
            _ => watch.halted(),
        };
        let Some(status) = limit else { return Ok((outcome, obstacle)) };
        if let Some(point) = outcome.point.filter(|_| seeks_optimum).and_then(|point| reduction.restore_point(&point)) {
            self.keep_if_best(point);
        }
        Err(Termination::Limit(status))
    }

    /// The work of as many iterations on `model` as there are `factorizations`, with the present factor.
    fn barrier_work(&self, model: &Model, factorizations: usize) -> f64 {
        let flops = self.report.structure.as_ref().map_or(0.0, |structure| structure.factor.flops);
        factorizations as f64 * super::iteration_work(model, flops)
    }
}

/// Receives the barrier's callbacks: passes its steps to the user's observer, and its offers to the verifier.
struct BarrierObserver<'r, 'a, 'w> {
    pipeline: &'r mut Pipeline<'a, 'w>,
    reduction: &'r Reduction<'r>,
    purpose: Purpose,
    /// What the barrier may allocate, which leaves room for the verifier.
    memory: Budget,
    /// The attempts of Tone's method in earlier runs, which are added to this run's count.
    earlier_attempts: usize,
    /// The last step, as the barrier reported it.
    step: Option<Step>,
    obstacle: Option<Obstacle>,
    /// How the solve ends, if the verification of an offer has ended it.
    end: Option<Termination>,
}

impl BarrierObserver<'_, '_, '_> {
    fn tell(&self, event: Event) -> ControlFlow<()> {
        self.pipeline.watch.tell(event);
        if self.pipeline.is_overtaken() || self.pipeline.watch.should_stop() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    /// Lets the simplex method go on, now that the cost of the barrier's iterations with this `structure` is known.
    fn race_simplex(&mut self, structure: &Structure) {
        let work = TYPICAL_ITERATIONS * super::iteration_work(self.reduction.model(), structure.factor.flops);
        if matches!(self.purpose, Purpose::Optimum) {
            self.pipeline.extend_initial_simplex(self.reduction, work);
        }
    }

    /// Describes `offer` to the verifier, with all the work that has been spent on the model.
    fn candidate<T>(&self, model: &Model, offer: &Offer<T>) -> Candidate<()> {
        let work = self.pipeline.barrier_work(model, self.step.map_or(0, |step| step.factorizations));
        let mut candidate = Candidate::new((), offer.estimate, self.pipeline.cache.cold_work + work);
        candidate.is_last = offer.pace == Pace::Last;
        candidate
    }

    fn decide(&mut self, verdict: Flow<Verdict<()>>) -> Decision {
        match verdict {
            Ok(Verdict::Accept(())) => return Decision::Accept,
            Ok(Verdict::Continue { accuracy }) => return Decision::Continue { accuracy },
            Ok(Verdict::Vertex(obstacle)) => self.obstacle = Some(obstacle),
            Err(end) => self.end = Some(end),
        }
        Decision::GiveUp
    }

    /// Ends a run that makes slow progress if its point is within the tolerance on the user's model. Otherwise the run
    /// goes on.
    fn verify_slow_run(&mut self, point: &Point, mut candidate: Candidate<()>) -> Flow<Verdict<()>> {
        let Pipeline { model, options, .. } = self.pipeline;
        let is_within_tolerance =
            |point: Point| check::optimum(model, &point.values, &point.duals).worst() <= options.tolerance;
        candidate.is_last = self.reduction.restore_point(point).is_some_and(is_within_tolerance);
        if candidate.is_last {
            self.verify_optimum(point, candidate)
        } else {
            Ok(Verdict::Continue { accuracy: candidate.estimate })
        }
    }

    fn verify_optimum(&mut self, point: &Point, mut candidate: Candidate<()>) -> Flow<Verdict<()>> {
        let options = self.pipeline.options;
        if options.wants_basis() {
            let variables = (point.values.len() + point.duals.len()) as f64;
            let small_mu = CROSSOVER_MU.min((AMBIGUOUS_VARIABLES / variables).powi(2));
            let has_small_mu = self.step.is_some_and(|step| step.mu <= small_mu);
            if !(candidate.is_last || has_small_mu || candidate.estimate <= CROSSOVER_ERROR) {
                return Ok(Verdict::Continue { accuracy: candidate.estimate });
            }
            // The vertex will be verified. The interior point is needed only if the time limit stops crossover, so its
            // verification waits for that if a small reserve of time will do.
            let reserve = self.pipeline.watch.elapsed().mul_f64(RESERVE_RATIO);
            if options.time_limit.is_none_or(|limit| reserve <= limit.mul_f64(LARGEST_RESERVE)) {
                self.pipeline.watch.set_reserve(reserve);
                return Ok(Verdict::Accept(()));
            }
            candidate.is_last = true;
        }
        let Some(point) = self.reduction.restore_point(point) else { return Ok(Verdict::Vertex(Obstacle::Tolerance)) };
        self.pipeline.require_finite_duals(&point)?;
        Ok(self.pipeline.verify_optimum(candidate.with(point)))
    }
}

impl Observer for BarrierObserver<'_, '_, '_> {
    fn memory_allowance(&mut self, bytes: u64) -> u64 {
        self.memory.allowance(bytes)
    }

    fn changed_over(&mut self, structure: &Structure) {
        let Pipeline { report, .. } = self.pipeline;
        report.memory_needed = Some(self.memory.total_with(structure.bytes));
        report.structure = Some(structure.clone());
        _ = self.tell(Event::Analysed(structure));
        self.race_simplex(structure);
    }

    fn analysed_late(&mut self, time: Duration) {
        self.pipeline.report.times.analysis += time;
    }

    fn analysed(&mut self, structure: &Structure) -> ControlFlow<()> {
        let Pipeline { watch, report, .. } = self.pipeline;
        report.times.analysis += structure.time;
        report.memory_needed = Some(self.memory.total_with(structure.bytes));
        report.structure = Some(structure.clone());
        if !self.memory.fits(structure.bytes) {
            watch.halt(Status::MemoryLimit);
        }
        self.tell(Event::Analysed(structure))?;
        self.race_simplex(structure);
        if self.pipeline.is_overtaken() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn step(&mut self, step: &Step) -> ControlFlow<()> {
        let mut step = *self.step.insert(*step);
        step.iteration += self.pipeline.report.iterations;
        step.factorizations += self.pipeline.report.factorizations;
        step.attempt += self.earlier_attempts;
        self.pipeline.attempts = step.attempt;
        if matches!(self.purpose, Purpose::Optimum) {
            let sign = self.pipeline.sign_of(self.reduction.model());
            step.primal_objective *= sign;
            step.dual_objective *= sign;
        }
        self.tell(Event::Step(&step))
    }

    fn first_accuracy(&self, _: f64) -> f64 {
        match self.purpose {
            Purpose::Optimum if self.pipeline.options.verify => self.pipeline.verifier.first_accuracy(),
            Purpose::Optimum => self.pipeline.options.tolerance,
            Purpose::FeasiblePoint | Purpose::LeastViolation(_) => f64::INFINITY,
        }
    }

    fn wants_dual_margin(&self) -> bool {
        let Pipeline { model, options, .. } = &*self.pipeline;
        let will_project = matches!(self.purpose, Purpose::Optimum) && options.verify && !options.wants_basis();
        will_project && model.num_nonzeros() >= DUAL_MARGIN_NONZEROS
    }

    fn judge_point(&mut self, model: &Model, offer: Offer<Point>) -> Decision {
        let candidate = self.candidate(model, &offer);
        let verdict = match (&mut self.purpose, self.step) {
            (Purpose::LeastViolation(thresholds), Some(step)) => {
                thresholds.verify_iterate(self.pipeline, self.reduction, offer.value, &step, candidate)
            }
            (Purpose::FeasiblePoint, Some(step)) => {
                Ok(self.pipeline.verify_feasible_iterate(self.reduction, offer.value, &step, candidate))
            }
            _ if offer.pace == Pace::Slow => self.verify_slow_run(&offer.value, candidate),
            _ => self.verify_optimum(&offer.value, candidate),
        };
        self.decide(verdict)
    }

    fn judge_ray(&mut self, model: &Model, offer: &mut Offer<Ray>) -> Decision {
        // The elastic model has an optimum, so its iterates only seem to diverge.
        let is_elastic = matches!(self.purpose, Purpose::LeastViolation(_));
        let Some(ray) = (!is_elastic).then(|| self.reduction.restore_ray(offer.value.clone())).flatten() else {
            return Decision::Continue { accuracy: 0.0 };
        };
        let verdict = self.pipeline.verify_ray(ray, self.candidate(model, offer));
        self.decide(verdict)
    }
}
