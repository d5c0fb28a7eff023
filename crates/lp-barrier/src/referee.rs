//! What all methods share around their steps: counting, limits, the best point, and the offers to the observer.

use lp_linalg::Regularization;
use lp_model::{Model, Point};

use crate::lanes::{copy, max_norm, zeros};
use crate::polish::polish;
use crate::problem::Problem;
use crate::system::System;
use crate::{Decision, Divergence, Ending, Observer, Offer, Options, Outcome, Pace, Ray, Step, StepKind, Stop, rays};

/// Within the tolerance, a method gets this many factorizations to halve its estimate.
const POLISHING_PATIENCE: usize = 3;

/// Below this share of the tolerance, an estimate that does not fall will not begin to.
const EXHAUSTED: f64 = 1e-4;

/// A residual below this share of the unknowns is not polished, and a point with such an estimate is the last.
const CLEAN: f64 = 1e-15;

/// The first ray is offered once its largest defect is below this share of its gain.
const FIRST_RAY_ACCURACY: f64 = 1e-6;

/// A direction with this defect suggests a ray. Those of solvable models seldom get as far.
const LIKELY_RAY: f64 = 1e-3;

/// The iterates diverge once so many in a row have shown it. The early ones of a solvable model often do for a while.
const DIVERGING_ITERATES: usize = 3;

/// The relative regularisation grows by this factor whenever pivots are lost, up to the largest. A factor whose
/// pivots fell this far below 0 is spoilt by rounding, and is computed again.
const SHIFT_GROWTH: f64 = 3.0;
const LARGEST_SHIFT: f64 = 1e-11;
const SPOILT_DEFICIT: f64 = 1e-9;

/// A method runs until the referee, or its own lack of progress, gives it an [`Ending`].
pub(crate) type Flow<T = ()> = Result<T, Ending>;

impl From<lp_linalg::Error> for Ending {
    fn from(error: lp_linalg::Error) -> Ending {
        if error == lp_linalg::Error::Stopped { Ending::Stopped } else { Ending::Stalled }
    }
}

/// An iterate of the scaled problem, without any artificial variables.
pub(crate) struct Iterate<'a> {
    pub x: &'a [f64],
    pub y: &'a [f64],
    /// What the method takes the error of this point to be.
    pub estimate: f64,
    /// The part of that which is its gap. Polishing may remove the rest.
    pub gap: f64,
    /// The half that seems to run off along a ray.
    pub divergence: Option<Divergence>,
}

impl Divergence {
    /// With the residuals r_p and r_d, the objectives differ by `xᵀz + r_dᵀx − r_pᵀy`. The dual objective overtakes the
    /// primal one only if a residual meets a half that has grown large.
    pub(crate) fn of(gap: f64, dual_residual_by_x: f64, primal_residual_by_y: f64) -> Option<Divergence> {
        let half = if primal_residual_by_y >= -dual_residual_by_x { Divergence::Dual } else { Divergence::Primal };
        (primal_residual_by_y.max(-dual_residual_by_x) > gap).then_some(half)
    }
}

impl Iterate<'_> {
    /// Writes `[x; y]`, in the memory that `xy` has if that fits.
    fn copy_to(&self, xy: &mut Vec<f64>) {
        if xy.len() != self.x.len() + self.y.len() {
            *xy = zeros(self.x.len() + self.y.len());
        }
        let (x, y) = xy.split_at_mut(self.x.len());
        copy(x, self.x);
        copy(y, self.y);
    }
}

pub(crate) struct Referee<'a> {
    pub model: &'a Model,
    pub problem: &'a Problem,
    pub options: &'a Options,
    observer: &'a mut dyn Observer,
    stop: Stop<'a>,
    /// The estimates at which the next point, and the next ray, are offered.
    accuracy: f64,
    ray_accuracy: f64,
    /// The factorizations that a method gets to halve an estimate that is within the tolerance.
    pub patience: usize,
    iterations: usize,
    factorizations: usize,
    least_shift: f64,
    /// The `[x; y]` with the least estimate, and that estimate.
    best: Vec<f64>,
    least_estimate: f64,
    /// The factorization that last halved the estimate, and the estimate then.
    last_gain: usize,
    estimate_at_gain: f64,
    /// How the last iterates diverged, and how many in a row did so.
    divergence: Option<(Divergence, usize)>,
    /// The half whose last direction looked like a ray.
    likely_ray: Option<Divergence>,
    has_given_up: bool,
}

impl<'a> Referee<'a> {
    pub(crate) fn new(
        model: &'a Model,
        problem: &'a Problem,
        options: &'a Options,
        observer: &'a mut dyn Observer,
        stop: Stop<'a>,
    ) -> Referee<'a> {
        Referee {
            model,
            problem,
            options,
            accuracy: observer.first_accuracy(options.tolerance),
            ray_accuracy: FIRST_RAY_ACCURACY,
            observer,
            stop,
            patience: POLISHING_PATIENCE,
            iterations: 0,
            factorizations: 0,
            least_shift: 0.0,
            best: Vec::new(),
            least_estimate: f64::INFINITY,
            last_gain: 0,
            estimate_at_gain: f64::INFINITY,
            divergence: None,
            likely_ray: None,
            has_given_up: false,
        }
    }

    /// Factors with the regularisation `how`, or with more where lost pivots have shown that to be too little.
    pub(crate) fn factor(&mut self, system: &mut System, diagonal: &[f64], mut how: Regularization) -> Flow {
        if let Some(structure) = system.changed_structure() {
            self.observer.changed_over(&structure);
        }
        loop {
            self.poll()?;
            self.factorizations += 1;
            how.relative = how.relative.max(self.least_shift);
            let lost = system.factor(diagonal, how, self.stop)?;
            if lost.count == 0 || how.relative >= LARGEST_SHIFT {
                return Ok(());
            }
            let is_spoilt = lost.deficit > SPOILT_DEFICIT;
            self.least_shift = how.relative * if is_spoilt { SHIFT_GROWTH.powi(2) } else { SHIFT_GROWTH };
            if !is_spoilt {
                return Ok(());
            }
        }
    }

    pub(crate) fn poll(&self) -> Flow {
        if (self.stop)() { Err(Ending::Stopped) } else { Ok(()) }
    }

    /// Whether the review of `iterate` will polish it, which it does where the result may be worth offering.
    pub(crate) fn will_polish(&self, &Iterate { estimate, gap, .. }: &Iterate) -> bool {
        let is_halved = estimate <= self.least_estimate / 2.0;
        self.factorizations > 0 && estimate <= self.options.tolerance && (gap <= self.accuracy || !is_halved)
    }

    /// Reports a step, whose counters are filled in here, and ends the solve if the observer accepts what it gives.
    pub(crate) fn review(&mut self, step: Step, iterate: Iterate, system: &mut System) -> Flow {
        self.iterations += usize::from(step.kind != StepKind::Start);
        let wish =
            self.observer.step(&Step { iteration: self.iterations, factorizations: self.factorizations, ..step });
        if iterate.estimate.is_finite() {
            self.consider_point(&iterate, system)?;
            self.consider_divergence(&iterate, system)?;
        }
        if self.least_estimate <= self.options.tolerance && self.factorizations >= self.last_gain + self.patience {
            let is_exhausted = self.least_estimate <= EXHAUSTED * self.options.tolerance;
            self.offer_best(if is_exhausted { Pace::Last } else { Pace::Slow })?;
            self.last_gain = self.factorizations;
        }
        if wish.is_break() {
            Err(Ending::Stopped)
        } else if self.options.iteration_limit.is_some_and(|limit| self.iterations >= limit) {
            Err(Ending::IterationLimit)
        } else {
            self.poll()
        }
    }

    fn consider_point(&mut self, iterate: &Iterate, system: &mut System) -> Flow {
        let (mut estimate, mut polished) = (iterate.estimate, Vec::new());
        if self.will_polish(iterate) {
            iterate.copy_to(&mut polished);
            estimate = polish(self.problem, system, &mut polished, CLEAN)?.max(iterate.gap);
        }
        if estimate <= self.estimate_at_gain / 2.0 {
            (self.last_gain, self.estimate_at_gain) = (self.factorizations, estimate);
        }
        if estimate >= self.least_estimate {
            return Ok(());
        }
        self.least_estimate = estimate;
        if polished.is_empty() {
            iterate.copy_to(&mut self.best)
        } else {
            self.best = polished
        }
        let pace = if estimate <= CLEAN { Pace::Last } else { Pace::Converging };
        if estimate <= self.accuracy.max(CLEAN) { self.offer_best(pace) } else { Ok(()) }
    }

    fn offer_best(&mut self, pace: Pace) -> Flow {
        let Some(value) = self.best_point() else { return Ok(()) };
        let offer = Offer { value, estimate: self.least_estimate, pace, tolerance: self.options.tolerance };
        match self.observer.judge_point(self.model, offer) {
            Decision::Accept => return Err(Ending::Optimal),
            Decision::Continue { accuracy } if pace != Pace::Last => self.accuracy = accuracy,
            _ => self.has_given_up = true,
        }
        if self.has_given_up { Err(Ending::Stalled) } else { Ok(()) }
    }

    fn consider_divergence(&mut self, iterate: &Iterate, system: &mut System) -> Flow {
        // Once the gap is within the tolerance, rounding alone can put the dual objective above the primal one.
        let half = iterate.divergence.filter(|_| iterate.estimate > self.options.tolerance);
        let before = self.divergence.filter(|&(earlier, _)| Some(earlier) == half).map_or(0, |(_, count)| count);
        self.likely_ray.take_if(|_| iterate.estimate <= self.options.tolerance);
        self.divergence = half.map(|half| (half, before + 1));
        match self.divergence {
            Some((half, count)) if count >= DIVERGING_ITERATES => self.try_ray(system, (iterate.x, iterate.y), half),
            _ => Ok(()),
        }
    }

    /// Ends the solve if the observer accepts the direction in which the `half` of `(x, y)` diverges.
    pub(crate) fn try_ray(&mut self, system: &mut System, xy: (&[f64], &[f64]), half: Divergence) -> Flow {
        let (model, problem) = (self.model, self.problem);
        let (direction, estimate) = rays::direction(problem, system, xy, half)?;
        self.likely_ray = (estimate < LIKELY_RAY).then_some(half);
        if estimate.is_nan() || estimate >= self.ray_accuracy {
            return Ok(());
        }
        let value = match half {
            Divergence::Primal => Ray::Improving(normalized(problem.direction(model, &direction))),
            Divergence::Dual => Ray::Farkas(normalized(problem.multipliers(model, &direction))),
        };
        let mut offer = Offer { value, estimate, pace: Pace::Converging, tolerance: self.options.tolerance };
        match (self.observer.judge_ray(model, &mut offer), offer.value) {
            (Decision::Accept, Ray::Farkas(ray)) => return Err(Ending::Infeasible(ray)),
            (Decision::Accept, Ray::Improving(ray)) => return Err(Ending::Improving(ray)),
            (Decision::Continue { accuracy }, _) => self.ray_accuracy = accuracy.max(CLEAN * estimate),
            (Decision::GiveUp, _) => self.has_given_up = true,
        }
        if self.has_given_up { Err(Ending::Stalled) } else { Ok(()) }
    }

    /// A run that has stalled offers its best point a last time.
    pub(crate) fn finish(mut self, mut ending: Ending) -> Outcome {
        if ending == Ending::Stalled && !self.has_given_up {
            ending = self.offer_best(Pace::Last).err().unwrap_or(ending);
        }
        Outcome {
            ending,
            point: self.best_point(),
            estimate: self.least_estimate,
            divergence: self.likely_ray,
            iterations: self.iterations,
            factorizations: self.factorizations,
        }
    }

    fn best_point(&self) -> Option<Point> {
        let (x, y) = self.best.split_at_checked(self.problem.c.len()).filter(|_| self.least_estimate.is_finite())?;
        Some(self.problem.point(self.model, x, y))
    }
}

/// The ray with a largest entry of 1.
fn normalized(mut ray: Vec<f64>) -> Vec<f64> {
    let largest = max_norm(&ray);
    ray.iter_mut().for_each(|entry| *entry /= largest);
    ray
}

#[cfg(test)]
mod tests {
    use lp_model::Sense;

    use super::*;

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
        let (problem, options, mut observer) = (Problem::new(&model), Options::default(), Demanding);
        let mut system = System::of(&problem);
        let mut referee = Referee::new(&model, &problem, &options, &mut observer, &|| false);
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
            referee.factor(&mut system, &[1.0, 0.0], Regularization::default())?;
            referee.review(
                step,
                Iterate { x: &[1.0], y: &[1.0], estimate, gap: estimate, divergence: None },
                &mut system,
            )
        });
        let outcome = referee.finish(ending.unwrap_err());
        assert_eq!(outcome.ending, Ending::Optimal);
        outcome.iterations
    }

    #[test]
    fn only_steps_that_bring_nothing_use_up_the_patience() {
        assert_eq!(steps_taken(&[9e-7, 8e-7, 7e-7, 6e-7, 5e-7, 4e-7]), 1 + POLISHING_PATIENCE);
        assert_eq!(steps_taken(&[9e-7, 8e-7, 1e-3, 1e-4, 1e-5, 1e-6]), 1 + POLISHING_PATIENCE);
        assert_eq!(steps_taken(&[9e-7, 8e-7, 3e-7, 1e-7, 9e-8, 8e-8, 7e-8, 6e-8]), 4 + POLISHING_PATIENCE);
    }
}
