//! Runs of the barrier on a reduced model, judged on the user's.

use std::mem;
use std::ops::ControlFlow;
use std::time::Duration;

use lp_barrier::{Barrier, Ending, Observer, Outcome};

use super::verdict::Finding;
use super::{End, Pipeline, Search};
use crate::reduction::{Ray, Reduction};
use crate::{Error, Event, Goal, Model, Point, Status, Step, Structure, memory};

/// A barrier that has come this near to an optimum, by its own estimate, leaves little for the simplex method to do.
const NEARLY_OPTIMAL: f64 = 1e-4;
/// Before crossover the barrier goes on towards this μ while it makes progress, since each variable that is not plainly
/// at a bound or off it costs pivots.
const SEPARATED: f64 = 1e-11;
/// A factorization does this many flops in the time of one unit of the simplex method's work.
const FLOPS_PER_WORK: f64 = 30.0;
/// The rest of an iteration takes as long as this many passes over the model.
const PASSES: f64 = 15.0;

/// What a run that proved nothing has left.
#[derive(Default)]
pub(super) struct Run {
    /// Its best point, in the reduced model.
    pub point: Option<Point>,
    pub is_nearly_optimal: bool,
    pub needs_remote_bounds: bool,
}

impl Pipeline<'_, '_> {
    pub(super) fn seek_optimum(&mut self, reduction: &Reduction) -> Search<Run> {
        if self.verdict.has_improving_ray() {
            return Ok(Run::default());
        }
        let Outcome { ending, point, estimate, .. } = self.run_barrier(reduction, Goal::Optimum)?;
        let is_improving = matches!(ending, Ending::Improving(_));
        self.follow(reduction, ending)?;
        let needs_remote_bounds = match &point {
            _ if is_improving => reduction.lacks_bounds() && !self.verdict.has_improving_ray(),
            Some(point) => reduction.exceeds_dropped_bounds(point),
            None => false,
        };
        Ok(Run { point, is_nearly_optimal: estimate <= NEARLY_OPTIMAL && !is_improving, needs_remote_bounds })
    }

    /// Minimises the rows' violation, for a Farkas ray or for the feasible point that an improving ray lacks. Gives the
    /// point at which that ended, unless it shows only that the model is feasible.
    pub(super) fn seek_feasibility(&mut self, reduction: &Reduction) -> Search<Option<Point>> {
        let Outcome { ending, point, .. } = self.run_barrier(reduction, Goal::Feasibility)?;
        let is_feasible = ending == Ending::Feasible;
        if let Some(point) = point.as_ref().filter(|_| is_feasible).and_then(|point| reduction.restore_point(point)) {
            self.verdict.consider_feasible(point.values);
        }
        self.follow(reduction, ending)?;
        Ok(point.filter(|_| !is_feasible || self.verdict.has_improving_ray()))
    }

    fn follow(&mut self, reduction: &Reduction, ending: Ending) -> Search {
        let ray = match ending {
            Ending::Infeasible(ray) => reduction.restore_ray(Ray::Farkas(ray)),
            Ending::Improving(ray) => reduction.restore_ray(Ray::Improving(ray)),
            _ => None,
        };
        self.verdict.judge(ray.map_or(Finding::BestPoint, Finding::Ray))
    }

    fn run_barrier(&mut self, reduction: &Reduction, goal: Goal) -> Search<Outcome> {
        let method = self.options.method.first();
        self.report.method = method;
        let mut options = self.options.for_barrier(method);
        options.iteration_limit =
            self.options.iteration_limit.map(|limit| limit.saturating_sub(self.report.iterations));
        let (watch, began, analysis_before) = (self.watch, self.watch.elapsed(), self.report.times.analysis);
        let stop = || watch.should_stop();
        watch.tell(Event::Run { method, goal, cautious: false });

        let mut barrier = mem::take(&mut self.memory.barrier);
        let mut relay =
            Relay { earlier_attempts: self.attempts, pipeline: self, reduction, mu: 0.0, acceptable_mu: None };
        let outcome = match goal {
            Goal::Optimum => barrier.solve(reduction.model(), &options, &mut relay, &stop),
            _ => Barrier::find_feasible(reduction.model(), &options, &mut relay, &stop),
        };
        self.memory.barrier = barrier;
        let times = &mut self.report.times;
        times.barrier += (watch.elapsed() - began).saturating_sub(times.analysis - analysis_before);

        let outcome = outcome.map_err(|error| match error {
            lp_barrier::Error::OutOfMemory => End::Limit(Status::MemoryLimit),
            other => End::Failed(Error::TooLarge(other.to_string())),
        })?;
        self.report.iterations += outcome.iterations;
        self.report.factorizations += outcome.factorizations;
        self.memory.structure.clone_from(&self.report.structure);
        let flops = self.report.structure.as_ref().map_or(0.0, |structure| structure.factor.flops);
        self.memory.cold_work +=
            outcome.factorizations as f64 * (flops / FLOPS_PER_WORK + PASSES * super::items(reduction.model()));
        match outcome.ending {
            Ending::Stopped => Err(End::Limit(watch.halted().unwrap_or(Status::Interrupted))),
            Ending::IterationLimit => Err(End::Limit(Status::IterationLimit)),
            _ => Ok(outcome),
        }
    }
}

struct Relay<'r, 'a, 'w> {
    pipeline: &'r mut Pipeline<'a, 'w>,
    reduction: &'r Reduction<'r>,
    earlier_attempts: usize,
    /// That of the last step, and of the first whose error was within the tolerance.
    mu: f64,
    acceptable_mu: Option<f64>,
}

impl Relay<'_, '_, '_> {
    fn tell(&self, event: Event) -> ControlFlow<()> {
        self.pipeline.watch.tell(event);
        if self.pipeline.watch.should_stop() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl Observer for Relay<'_, '_, '_> {
    fn room(&mut self, bytes: u64) -> u64 {
        memory::room(bytes, self.pipeline.options.memory_limit, self.pipeline.model)
    }

    fn changed_over(&mut self, structure: &Structure) {
        let Pipeline { model, report, .. } = self.pipeline;
        report.memory_needed = Some(structure.bytes + memory::held_for(model));
        report.structure = Some(structure.clone());
        _ = self.tell(Event::Analysed(structure));
    }

    fn analysed_late(&mut self, time: Duration) {
        self.pipeline.report.times.analysis += time;
    }

    fn analysed(&mut self, structure: &Structure) -> ControlFlow<()> {
        let Pipeline { model, options, watch, report, .. } = self.pipeline;
        report.times.analysis += structure.time;
        report.memory_needed = Some(structure.bytes + memory::held_for(model));
        report.structure = Some(structure.clone());
        if !memory::fits(structure.bytes, options.memory_limit, model) {
            watch.halt(Status::MemoryLimit);
        }
        self.tell(Event::Analysed(structure))
    }

    fn step(&mut self, step: &Step) -> ControlFlow<()> {
        let mut step = *step;
        step.iteration += self.pipeline.report.iterations;
        step.factorizations += self.pipeline.report.factorizations;
        step.attempt += self.earlier_attempts;
        (self.pipeline.attempts, self.mu) = (step.attempt, step.mu);
        // A reduced model is always a minimisation.
        let sign = self.reduction.model().sense().sign() * self.pipeline.model.sense().sign();
        step.primal_objective *= sign;
        step.dual_objective *= sign;
        self.tell(Event::Step(&step))
    }

    fn error(&mut self, _: &Model, point: &Point) -> f64 {
        let Pipeline { verdict, options, .. } = self.pipeline;
        let error = self.reduction.restore_point(point).map_or(f64::INFINITY, |point| verdict.consider(point));
        if !options.wants_basis() || error > options.tolerance || self.mu <= SEPARATED {
            return error;
        }
        // This reaches the barrier's aim when μ has fallen by another six digits.
        let acceptable = *self.acceptable_mu.get_or_insert(self.mu);
        error.max(options.tolerance * (self.mu / acceptable).min(1.0).cbrt())
    }
}
