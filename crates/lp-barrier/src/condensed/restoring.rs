//! The observer of a barrier run on a condensed model.

use std::ops::ControlFlow;

use lp_model::{Model, Point};

use super::Condensed;
use crate::{Decision, Ending, Observer, Offer, Outcome, Ray, Step, Stop, Structure};

/// Passes a run on the condensed model to the caller's observer, as if it were a run on the original.
pub(crate) struct Restoring<'a> {
    condensed: &'a Condensed<'a>,
    observer: &'a mut dyn Observer,
    stop: Stop<'a>,
    /// The structure of the original model, whose time is that of the elimination.
    original: Structure,
    /// The last ray that was offered, as the caller's observer has left it.
    ray: Option<Ray>,
}

impl<'a> Restoring<'a> {
    pub(crate) fn new(
        condensed: &'a Condensed,
        observer: &'a mut dyn Observer,
        original: Structure,
        stop: Stop<'a>,
    ) -> Restoring<'a> {
        Restoring { condensed, observer, stop, original, ray: None }
    }

    /// Translates the result of the run. The best point is restored even if the run was stopped.
    pub(crate) fn finish(self, outcome: Outcome) -> Outcome {
        let ending = match (outcome.ending, self.ray) {
            (Ending::Infeasible(_), Some(Ray::Farkas(ray))) => Ending::Infeasible(ray),
            (Ending::Improving(_), Some(Ray::Improving(ray))) => Ending::Improving(ray),
            (ending, _) => ending,
        };
        Outcome { ending, point: outcome.point.and_then(|point| self.condensed.point(&point, &|| false)), ..outcome }
    }

    fn extended(&self, structure: &Structure) -> Structure {
        let eliminated_block = self.condensed.schur.pivots.len();
        Structure { eliminated_block, bytes: structure.bytes.max(self.original.bytes), ..structure.clone() }
    }
}

impl Observer for Restoring<'_> {
    fn memory_allowance(&mut self, bytes: u64) -> u64 {
        self.observer.memory_allowance(bytes)
    }

    fn analysed(&mut self, structure: &Structure) -> ControlFlow<()> {
        self.observer.analysed(&Structure { time: structure.time + self.original.time, ..self.extended(structure) })
    }

    fn changed_over(&mut self, structure: &Structure) {
        self.observer.changed_over(&self.extended(structure));
    }

    fn step(&mut self, step: &Step) -> ControlFlow<()> {
        self.observer.step(step)
    }

    fn first_accuracy(&self, tolerance: f64) -> f64 {
        self.observer.first_accuracy(tolerance)
    }

    fn judge_point(&mut self, _: &Model, offer: Offer<Point>) -> Decision {
        let Some(value) = self.condensed.point(&offer.value, self.stop) else { return Decision::GiveUp };
        self.observer.judge_point(self.condensed.original, Offer { value, ..offer })
    }

    fn judge_ray(&mut self, _: &Model, offer: &mut Offer<Ray>) -> Decision {
        let value = match &offer.value {
            Ray::Farkas(ray) => Some(Ray::Farkas(self.condensed.duals(ray, 0.0))),
            Ray::Improving(ray) => self.condensed.values(ray, 0.0, self.stop).map(Ray::Improving),
        };
        let Some(value) = value else { return Decision::GiveUp };
        let mut restored = Offer { value, ..*offer };
        let decision = self.observer.judge_ray(self.condensed.original, &mut restored);
        self.ray = Some(restored.value);
        decision
    }
}
