//! What all methods share around their steps: counting, limits, the observer, the best point, and the verdict.

use lp_linalg::Regularization;
use lp_model::{Model, Point};

use crate::absorbers::Absorbers;
use crate::lanes::{copy, zeros};
use crate::polish::polish;
use crate::problem::Problem;
use crate::system::System;
use crate::{Ending, Observer, Options, Outcome, Step, StepKind, Stop, rays};

/// With an acceptable point in hand, a method gets this many factorizations to halve its error.
const POLISHING_PATIENCE: usize = 3;

/// Residuals below this share of the unknowns seldom fail a check, so the first goes without polishing them.
const CLEAN: f64 = 1e-14;

/// Once the estimate is below this share of the aim, an error that does not fall has another cause than the method.
const EXHAUSTED: f64 = 1e-2;

/// Mending an iterate's rows may widen its gap by this share of the tolerance.
const MENDING_SHARE: f64 = 0.1;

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
    /// Iterates are checked from this estimate down.
    pub check_from: f64,
    /// The factorizations that a method gets to halve an acceptable error.
    pub patience: usize,
    iterations: usize,
    factorizations: usize,
    least_shift: f64,
    /// The best checked point, its error, and the factorization that last halved that error or an unchecked estimate.
    best: Option<Point>,
    error: f64,
    last_gain: usize,
    error_at_gain: f64,
    /// The least estimate so far, with its `[x; y]` unless that was checked.
    least_estimate: f64,
    unchecked: Option<Vec<f64>>,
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
            observer,
            stop,
            check_from: options.aim(),
            patience: POLISHING_PATIENCE,
            iterations: 0,
            factorizations: 0,
            least_shift: 0.0,
            best: None,
            error: f64::INFINITY,
            last_gain: 0,
            error_at_gain: f64::INFINITY,
            least_estimate: f64::INFINITY,
            unchecked: None,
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

    /// Whether the review of `iterate` will check it on the model.
    pub(crate) fn will_check(&self, &Iterate { estimate, gap, .. }: &Iterate) -> bool {
        estimate <= self.check_from
            || (estimate <= self.options.tolerance && (!self.is_halved(estimate) || gap <= self.options.aim()))
    }

    fn is_halved(&self, estimate: f64) -> bool {
        estimate <= self.least_estimate / 2.0
    }

    /// Reports a step, whose counters are filled in here, and ends the solve if its iterate is good enough.
    pub(crate) fn review(&mut self, step: Step, iterate: Iterate, system: &mut System) -> Flow {
        self.iterations += usize::from(step.kind != StepKind::Start);
        let wish =
            self.observer.step(&Step { iteration: self.iterations, factorizations: self.factorizations, ..step });
        let (aim, tolerance) = (self.options.aim(), self.options.tolerance);
        let is_new_low = iterate.estimate < self.least_estimate;
        let is_checked = self.will_check(&iterate);
        // A step that was spared its check for doing well must not use up the patience.
        if !is_checked && self.is_halved(iterate.estimate) {
            self.last_gain = self.factorizations;
        }
        self.least_estimate = self.least_estimate.min(iterate.estimate);
        if is_checked {
            self.unchecked.take_if(|_| is_new_low);
            let mut xy = Vec::new();
            iterate.copy_to(&mut xy);
            if self.factorizations > 0 && iterate.estimate <= tolerance {
                polish(self.problem, system, &mut xy, if self.best.is_some() { 0.0 } else { CLEAN })?;
            }
            self.check(xy);
        } else if is_new_low {
            iterate.copy_to(self.unchecked.get_or_insert_default());
        }
        // No step improves on a problem that has nothing left to solve.
        let patience = if self.problem.c.is_empty() && self.problem.b.is_empty() { 0 } else { POLISHING_PATIENCE };
        if self.error <= aim || (self.error <= tolerance && self.factorizations >= self.last_gain + self.patience) {
            Err(Ending::Optimal)
        } else if self.least_estimate <= aim * EXHAUSTED && self.factorizations >= self.last_gain + patience {
            Err(Ending::Stalled)
        } else if wish.is_break() {
            Err(Ending::Stopped)
        } else if self.options.iteration_limit.is_some_and(|limit| self.iterations >= limit) {
            Err(Ending::IterationLimit)
        } else {
            self.poll()
        }
    }

    /// Ends the solve if the dual direction `y` proves the model infeasible.
    pub(crate) fn try_farkas_ray(&self, y: &[f64]) -> Flow {
        let ray = rays::farkas(self.model, self.problem.multipliers(self.model, y), self.options.ray_aim());
        ray.map_or(Ok(()), |ray| Err(Ending::Infeasible(ray)))
    }

    /// Ends the solve if the primal direction `x` is an improving ray.
    pub(crate) fn try_improving_ray(&self, x: &[f64]) -> Flow {
        let ray = rays::improving(self.model, self.problem.direction(self.model, x), self.options.ray_aim());
        ray.map_or(Ok(()), |ray| Err(Ending::Improving(ray)))
    }

    pub(crate) fn finish(mut self, ending: Ending) -> Outcome {
        if let Some(xy) = self.unchecked.take() {
            self.check(xy);
        }
        let is_proven = ending == Ending::Stalled && self.error <= self.options.tolerance;
        Outcome {
            ending: if is_proven { Ending::Optimal } else { ending },
            point: self.best,
            error: self.error,
            estimate: self.least_estimate,
            iterations: self.iterations,
            factorizations: self.factorizations,
        }
    }

    fn check(&mut self, xy: Vec<f64>) {
        let (model, (x, y)) = (self.model, xy.split_at(self.problem.c.len()));
        let mut point = self.problem.point(model, x, y);
        drop(xy);
        // Most solves end at their first check, and are spared this.
        if self.best.is_some() {
            let budget = MENDING_SHARE * self.options.tolerance * model.objective(&point.values).abs();
            Absorbers::of(model).mend(model, &mut point, budget);
        }
        let error = self.observer.error(self.model, &point);
        if error < self.error_at_gain / 2.0 {
            (self.last_gain, self.error_at_gain) = (self.factorizations, error);
        }
        if error < self.error {
            (self.best, self.error) = (Some(point), error);
        }
    }
}

#[cfg(test)]
mod tests {
    use lp_model::Sense;

    use super::*;

    /// Finds every point acceptable, but none better than the last.
    struct Unimpressed;

    impl Observer for Unimpressed {
        fn error(&mut self, _: &Model, _: &Point) -> f64 {
            Options::default().tolerance
        }
    }

    /// How many steps with these `estimates` are taken, each with a factorization of its own.
    fn steps_taken(estimates: &[f64]) -> usize {
        let mut builder = Model::builder(Sense::Minimize);
        let column = builder.add_column("", 1.0, 0.0..);
        builder.add_row("", 1.0..=1.0, [(column, 1.0)]);
        let model = builder.build().unwrap();
        let (problem, options, mut observer) = (Problem::new(&model), Options::default(), Unimpressed);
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
            referee.review(step, Iterate { x: &[1.0], y: &[1.0], estimate, gap: estimate }, &mut system)
        });
        assert_eq!(ending, Err(Ending::Optimal));
        referee.iterations
    }

    #[test]
    fn only_steps_that_bring_nothing_use_up_the_patience() {
        // The second step of each is the first to be checked.
        assert_eq!(steps_taken(&[9e-7, 8e-7, 7e-7, 6e-7, 5e-7, 4e-7]), 2 + POLISHING_PATIENCE);
        assert_eq!(steps_taken(&[9e-7, 8e-7, 1e-3, 1e-4, 1e-5, 1e-6]), 2 + POLISHING_PATIENCE);
        assert_eq!(steps_taken(&[9e-7, 8e-7, 3e-7, 1e-7, 3e-8, 9e-9, 3e-9, 1e-9, 3e-10]), 5 + POLISHING_PATIENCE);
    }
}
