//! One run of the barrier on a reduced model, judged on the user's.

use std::mem;
use std::ops::ControlFlow;

use lp_barrier::{Barrier, Ending, Observer, Outcome};

use super::{Attempt, End, Pipeline, Search};
use crate::reduction::Reduction;
use crate::{Error, Event, Goal, Model, Point, Status, Step, Structure, memory};

impl Pipeline<'_, '_> {
    pub(super) fn run_barrier(&mut self, reduction: &Reduction, attempt: Attempt, goal: Goal) -> Search<Outcome> {
        let mut options = self.options.for_barrier(attempt.method);
        options.cautious = attempt.cautious;
        options.iteration_limit =
            self.options.iteration_limit.map(|limit| limit.saturating_sub(self.report.iterations));
        let (watch, began, analysis_before) = (self.watch, self.watch.elapsed(), self.report.times.analysis);
        let stop = || watch.should_stop();
        self.report.method = attempt.method;
        watch.tell(Event::Run { method: attempt.method, goal, cautious: attempt.cautious });

        let mut barrier = mem::take(self.barrier);
        let mut relay = Relay { earlier_attempts: self.attempts, pipeline: self, reduction };
        let outcome = match goal {
            Goal::Optimum => barrier.solve(reduction.model(), &options, &mut relay, &stop),
            Goal::Feasibility => Barrier::find_feasible(reduction.model(), &options, &mut relay, &stop),
            Goal::Ray => Barrier::find_ray(reduction.model(), &options, &mut relay, &stop),
        };
        *self.barrier = barrier;
        let times = &mut self.report.times;
        times.barrier += (watch.elapsed() - began).saturating_sub(times.analysis - analysis_before);

        let outcome = outcome.map_err(|error| match error {
            lp_barrier::Error::OutOfMemory => End::Best(Status::MemoryLimit),
            other => End::Failed(Error::TooLarge(other.to_string())),
        })?;
        self.report.iterations += outcome.iterations;
        self.report.factorizations += outcome.factorizations;
        match outcome.ending {
            Ending::Stopped => Err(End::Best(watch.halted().unwrap_or(Status::Interrupted))),
            Ending::IterationLimit => Err(End::Best(Status::IterationLimit)),
            _ => Ok(outcome),
        }
    }
}

struct Relay<'r, 'a, 'w> {
    pipeline: &'r mut Pipeline<'a, 'w>,
    reduction: &'r Reduction<'r>,
    earlier_attempts: usize,
}

impl Relay<'_, '_, '_> {
    fn tell(&self, event: Event) -> ControlFlow<()> {
        self.pipeline.watch.tell(event);
        if self.pipeline.watch.should_stop() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl Observer for Relay<'_, '_, '_> {
    fn analysed(&mut self, structure: &Structure) -> ControlFlow<()> {
        let Pipeline { model, options, watch, report, .. } = self.pipeline;
        let needed = structure.bytes + memory::held_for(model);
        report.times.analysis += structure.time;
        (report.structure, report.memory_needed) = (Some(structure.clone()), Some(needed));
        if !options.memory_limit.map_or_else(|| memory::is_available(structure.bytes), |limit| needed <= limit) {
            watch.halt(Status::MemoryLimit);
        }
        self.tell(Event::Analysed(structure))
    }

    fn step(&mut self, step: &Step) -> ControlFlow<()> {
        let mut step = *step;
        step.iteration += self.pipeline.report.iterations;
        step.factorizations += self.pipeline.report.factorizations;
        step.attempt += self.earlier_attempts;
        self.pipeline.attempts = step.attempt;
        // A reduced model is always a minimisation.
        let sign = self.reduction.model().sense().sign() * self.pipeline.model.sense().sign();
        step.primal_objective *= sign;
        step.dual_objective *= sign;
        self.tell(Event::Step(&step))
    }

    fn error(&mut self, _: &Model, point: &Point) -> f64 {
        self.reduction.restore_point(point).map_or(f64::INFINITY, |point| self.pipeline.consider(point))
    }
}
