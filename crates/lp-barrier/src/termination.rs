//! The termination check, which every method calls after each step.
//!
//! The check keeps the iterate with the least *estimate*: the largest of its relative residuals and its relative gap in
//! the scaled problem. It does not decide what is optimal. When the estimate is small enough, it polishes the point and
//! *offers* it to the [`Observer`], which accepts it or names the estimate to reach next. When the iterates diverge, it
//! offers a ray in the same way. It also reports each step, and enforces the iteration limit.
//!
//! Near the end, the residuals can keep the estimate from falling while μ still does. An iterate with a similar
//! estimate and a much smaller μ then replaces the best one, since it tells more clearly which variables belong at a
//! bound.

use std::time::Duration;

use lp_model::Model;

use crate::margin::Margin;
use crate::outcome::Flow;
use crate::parameters::{
    DIVERGING_ITERATES, FIRST_RAY_ACCURACY, ITERATIVE_POLISH, LIKELY_RAY, MARGIN_FRACTION, PATIENCE, ROUNDING,
    SHARPEN_BELOW, SIMILAR_ERROR,
};
use crate::polish::polish;
use crate::standard_form::StandardForm;
use crate::system::System;
use crate::vectors::{copy, max_norm, zeros};
use crate::{
    Decision, Divergence, Ending, Observer, Offer, Options, Outcome, Pace, Ray, Step, StepKind, Structure, rays,
};

/// An iterate of the scaled problem, without any artificial variables.
pub(crate) struct Iterate<'a> {
    pub x: &'a [f64],
    pub y: &'a [f64],
    /// The largest of the relative residuals and the relative gap, or infinity if they were not measured.
    pub estimate: f64,
    /// The relative gap, which is the part of the estimate that polishing cannot remove.
    pub gap: f64,
    pub divergence: Option<Divergence>,
}

impl Iterate<'_> {
    /// Sets `xy` to `[x; y]`, and allocates only if its length differs.
    fn copy_to(&self, xy: &mut Vec<f64>) {
        if xy.len() != self.x.len() + self.y.len() {
            *xy = zeros(self.x.len() + self.y.len());
        }
        let (x, y) = xy.split_at_mut(self.x.len());
        copy(x, self.x);
        copy(y, self.y);
    }
}

pub(crate) struct Termination<'a> {
    pub model: &'a Model,
    pub problem: &'a StandardForm,
    pub options: &'a Options,
    observer: &'a mut dyn Observer,
    /// The structure that the observer was told of, while the systems are solved by conjugate gradients.
    iterative_structure: Option<Structure>,
    /// The estimate at which the next point is offered.
    accuracy: f64,
    /// The estimate at which the next ray is offered.
    ray_accuracy: f64,
    /// The factorizations that a method gets to halve an estimate that is within the tolerance.
    pub patience: usize,
    iterations: usize,
    /// The best point [x; y], with its estimate and its μ.
    best: Vec<f64>,
    best_estimate: f64,
    best_mu: f64,
    least_estimate: f64,
    margin: Option<Margin>,
    /// The number of factorizations when the estimate last halved.
    last_gain: usize,
    /// The estimate when it last halved.
    estimate_at_gain: f64,
    /// How the last iterates diverged, and how many in a row did so.
    divergence: Option<(Divergence, usize)>,
    /// Whether the last primal or dual direction looked like a ray.
    likely_ray: Option<Divergence>,
    has_given_up: bool,
}

impl<'a> Termination<'a> {
    /// `structure` is what the observer has been told of the linear algebra, if anything.
    pub(crate) fn new(
        model: &'a Model,
        problem: &'a StandardForm,
        options: &'a Options,
        observer: &'a mut dyn Observer,
        structure: Option<Structure>,
    ) -> Termination<'a> {
        Termination {
            model,
            problem,
            options,
            accuracy: observer.first_accuracy(options.tolerance),
            margin: observer.wants_dual_margin().then(Margin::default),
            ray_accuracy: FIRST_RAY_ACCURACY,
            observer,
            iterative_structure: structure.filter(|structure| structure.iterative),
            patience: PATIENCE,
            iterations: 0,
            best: Vec::new(),
            best_estimate: f64::INFINITY,
            best_mu: f64::INFINITY,
            least_estimate: f64::INFINITY,
            last_gain: 0,
            estimate_at_gain: f64::INFINITY,
            divergence: None,
            likely_ray: None,
            has_given_up: false,
        }
    }

    /// Reports a `step`, whose counters are filled in here. Ends the run at a limit, or if the observer accepts the
    /// point or the ray that the `iterate` gives.
    pub(crate) fn check(&mut self, step: Step, iterate: Iterate, system: &mut System) -> Flow {
        let factorizations = system.factorizations();
        self.iterations += usize::from(step.kind != StepKind::Start);
        self.report_change_over(system);
        let response = self.observer.step(&Step { iteration: self.iterations, factorizations, ..step });
        if iterate.estimate.is_finite() {
            self.consider_point(&iterate, &step, system)?;
            self.consider_divergence(&iterate, system)?;
        }
        if self.least_estimate <= self.options.tolerance && factorizations >= self.last_gain + self.patience {
            self.offer_best(Pace::Slow)?;
            self.last_gain = factorizations;
        }
        if response.is_break() {
            Err(Ending::Stopped)
        } else if self.options.iteration_limit.is_some_and(|limit| self.iterations >= limit) {
            Err(Ending::IterationLimit)
        } else {
            system.poll()
        }
    }

    /// Whether [`Termination::check`] will polish the `iterate`. It does so within the tolerance, if only the residuals
    /// keep the point from being offered.
    pub(crate) fn will_polish(&self, &Iterate { estimate, gap, .. }: &Iterate, system: &System) -> bool {
        system.factorizations() > 0 && estimate <= self.options.tolerance && gap <= self.accuracy
    }

    /// Keeps the iterate if it is the best so far, and offers it if it has the accuracy that the observer asked for.
    fn consider_point(&mut self, iterate: &Iterate, step: &Step, system: &mut System) -> Flow {
        let mut estimate = iterate.estimate;
        let mut polished = Vec::new();
        if self.will_polish(iterate, system) {
            iterate.copy_to(&mut polished);
            // Each round costs conjugate gradients as much as an iteration, so they stop at what the observer asks for.
            let enough = if system.properties().is_iterative {
                (ITERATIVE_POLISH * self.accuracy).max(ROUNDING)
            } else {
                ROUNDING
            };
            estimate = polish(self.problem, system, &mut polished, enough)?.max(iterate.gap);
        }
        if estimate <= self.estimate_at_gain / 2.0 {
            self.last_gain = system.factorizations();
            self.estimate_at_gain = estimate;
        }
        let is_least = estimate < self.least_estimate;
        let is_sharper = estimate <= (SIMILAR_ERROR * self.least_estimate).min(SHARPEN_BELOW)
            && step.mu <= self.best_mu / SIMILAR_ERROR;
        if !(is_least || is_sharper) {
            return Ok(());
        }
        if let Some(margin) = &mut self.margin {
            margin.replace(
                self.best.get(iterate.x.len()..).unwrap_or_default(),
                self.best_estimate,
                [step.primal_objective, step.dual_objective],
            );
        }
        self.least_estimate = self.least_estimate.min(estimate);
        self.best_estimate = estimate;
        self.best_mu = step.mu;
        if polished.is_empty() {
            iterate.copy_to(&mut self.best)
        } else {
            self.best = polished
        }
        let pace = if estimate <= ROUNDING { Pace::Last } else { Pace::Converging };
        if is_least && estimate <= self.accuracy.max(ROUNDING) { self.offer_best(pace) } else { Ok(()) }
    }

    fn offer_best(&mut self, pace: Pace) -> Flow {
        let Some((x, y)) = self.best() else { return Ok(()) };
        let mut y = y.to_vec();
        if let Some(margin) = self.margin.as_ref().filter(|_| pace == Pace::Converging) {
            margin.restore(&mut y, MARGIN_FRACTION * self.accuracy);
        }
        let value = self.problem.point(self.model, x, &y);
        let offer = Offer { value, estimate: self.best_estimate, pace, tolerance: self.options.tolerance };
        match self.observer.judge_point(self.model, offer) {
            Decision::Accept => return Err(Ending::Optimal),
            Decision::Continue { accuracy } if pace != Pace::Last => self.accuracy = accuracy,
            _ => self.has_given_up = true,
        }
        if self.has_given_up { Err(Ending::Stalled) } else { Ok(()) }
    }

    /// Counts the iterates in a row that diverge in the same way, and seeks a ray once there are enough of them.
    fn consider_divergence(&mut self, iterate: &Iterate, system: &mut System) -> Flow {
        // Once the gap is within the tolerance, rounding alone can put the dual objective above the primal one.
        let now = iterate.divergence.filter(|_| iterate.estimate > self.options.tolerance);
        let before = self.divergence.filter(|&(earlier, _)| Some(earlier) == now).map_or(0, |(_, count)| count);
        self.likely_ray.take_if(|_| iterate.estimate <= self.options.tolerance);
        self.divergence = now.map(|divergence| (divergence, before + 1));
        match self.divergence {
            Some((divergence, count)) if count >= DIVERGING_ITERATES => {
                self.try_ray(system, (iterate.x, iterate.y), divergence)
            }
            _ => Ok(()),
        }
    }

    /// Turns the diverging x or y into a direction, and ends the run if the observer accepts that as a ray.
    pub(crate) fn try_ray(&mut self, system: &mut System, xy: (&[f64], &[f64]), divergence: Divergence) -> Flow {
        let (model, problem) = (self.model, self.problem);
        let (direction, estimate) = rays::direction(problem, system, xy, divergence)?;
        self.likely_ray = (estimate < LIKELY_RAY).then_some(divergence);
        if estimate.is_nan() || estimate >= self.ray_accuracy {
            return Ok(());
        }
        let value = match divergence {
            Divergence::Primal => Ray::Improving(normalized(problem.direction(model, &direction))),
            Divergence::Dual => Ray::Farkas(normalized(problem.multipliers(model, &direction))),
        };
        let mut offer = Offer { value, estimate, pace: Pace::Converging, tolerance: self.options.tolerance };
        match (self.observer.judge_ray(model, &mut offer), offer.value) {
            (Decision::Accept, Ray::Farkas(ray)) => return Err(Ending::Infeasible(ray)),
            (Decision::Accept, Ray::Improving(ray)) => return Err(Ending::Improving(ray)),
            (Decision::Continue { accuracy }, _) => self.ray_accuracy = accuracy.max(ROUNDING * estimate),
            (Decision::GiveUp, _) => self.has_given_up = true,
        }
        if self.has_given_up { Err(Ending::Stalled) } else { Ok(()) }
    }

    /// Makes the result of the run. A run that has stalled first offers its best point once more.
    pub(crate) fn finish(mut self, mut ending: Ending, system: &System) -> Outcome {
        if ending == Ending::Stalled && !self.has_given_up {
            ending = self.offer_best(Pace::Last).err().unwrap_or(ending);
        }
        self.report_change_over(system);
        self.observer.analysed_late(system.properties().late_analysis);
        Outcome {
            ending,
            point: self.best().map(|(x, y)| self.problem.point(self.model, x, y)),
            estimate: self.best_estimate,
            divergence: self.likely_ray,
            iterations: self.iterations,
            factorizations: system.factorizations(),
        }
    }

    /// Tells the observer, once, that a factor has taken over from conjugate gradients.
    fn report_change_over(&mut self, system: &System) {
        if let Some(analysis) = system.properties().changed_to
            && let Some(before) = self.iterative_structure.take()
        {
            let vector_bytes = before.bytes - before.factor.bytes;
            self.observer.changed_over(&Structure::new(&analysis, vector_bytes, false, Duration::ZERO));
        }
    }

    /// The vectors x and y of the best point, if there is one.
    fn best(&self) -> Option<(&[f64], &[f64])> {
        self.best.split_at_checked(self.problem.c.len()).filter(|_| self.least_estimate.is_finite())
    }
}

/// Scales a ray to ‖ray‖∞ = 1.
fn normalized(mut ray: Vec<f64>) -> Vec<f64> {
    let largest = max_norm(&ray);
    ray.iter_mut().for_each(|entry| *entry /= largest);
    ray
}

#[cfg(test)]
mod tests {
    use lp_model::{Point, Sense};

    use super::*;
    use crate::regularization::Matrix;

    /// Asks for more accuracy until the run is slow.
    struct Demanding;

    impl Observer for Demanding {
        fn judge_point(&mut self, _: &Model, offer: Offer<Point>) -> Decision {
            if offer.pace != Pace::Converging { Decision::Accept } else { Decision::Continue { accuracy: 0.0 } }
        }
    }

    /// How many steps with these `estimates` are taken, each with a factorization of its own.
    fn steps_taken(estimates: &[f64]) -> usize {
        let mut builder = Model::builder(Sense::Minimize);
        let column = builder.add_column("", 1.0, 0.0..);
        builder.add_row("", 1.0..=1.0, [(column, 1.0)]);
        let model = builder.build().unwrap();
        let (problem, options, mut observer) = (StandardForm::new(&model), Options::default(), Demanding);
        let mut system = System::of(&problem);
        let mut termination = Termination::new(&model, &problem, &options, &mut observer, None);
        let step = Step {
            kind: StepKind::Primal,
            iteration: 0,
            factorizations: 0,
            attempt: 1,
            primal_objective: 1.0,
            dual_objective: 1.0,
            primal_residual: 0.0,
            dual_residual: 0.0,
            mu: 0.0,
            gap: 0.0,
            p_norm: None,
            potential: None,
        };
        let ending = estimates.iter().try_for_each(|&estimate| {
            system.factor(&[1.0, 0.0], Matrix::PrimalDual)?;
            termination.check(
                step,
                Iterate { x: &[1.0], y: &[1.0], estimate, gap: estimate, divergence: None },
                &mut system,
            )
        });
        let outcome = termination.finish(ending.unwrap_err(), &system);
        assert_eq!(outcome.ending, Ending::Optimal);
        outcome.iterations
    }

    #[test]
    fn only_steps_that_bring_nothing_use_up_the_patience() {
        assert_eq!(steps_taken(&[9e-7, 8e-7, 7e-7, 6e-7, 5e-7, 4e-7]), 1 + PATIENCE);
        assert_eq!(steps_taken(&[9e-7, 8e-7, 1e-3, 1e-4, 1e-5, 1e-6]), 1 + PATIENCE);
        assert_eq!(steps_taken(&[9e-7, 8e-7, 3e-7, 1e-7, 9e-8, 8e-8, 7e-8, 6e-8]), 4 + PATIENCE);
    }
}
