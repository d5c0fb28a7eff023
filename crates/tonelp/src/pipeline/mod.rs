//! Presolve, barrier, postsolve, crossover and check, and what is tried next when an answer does not hold.

mod certify;
mod far;
mod run;
mod vertex;

use lp_barrier::{Barrier, Ending};
use lp_model::check::{self, Errors};

use crate::reduction::{Depth, Ray, Reduction};
use crate::watch::Watch;
use crate::{Error, Event, Goal, Method, Model, Options, Point, Report, Solution, Status};

/// At this share of the tolerance, an answer to a changed model is beyond doubt for that model.
const SOLVED: f64 = 1e-4;

/// Where an attempt lost its answer.
#[derive(Clone, Copy, PartialEq)]
enum Fault {
    Barrier,
    Postsolve,
}

/// How a solve ends before it has run out of things to try.
enum End {
    /// With a solution that passed its check.
    Proven(Box<Solution>),
    /// With the best point so far.
    Best(Status),
    Failed(Error),
}

impl End {
    fn claims_a_point(&self) -> bool {
        match self {
            End::Proven(solution) => solution.status != Status::Infeasible,
            End::Best(status) => *status == Status::Optimal,
            End::Failed(_) => false,
        }
    }
}

/// `Ok` means that the search goes on.
type Search<T = ()> = Result<T, End>;

#[derive(Clone, Copy)]
struct Attempt {
    method: Method,
    cautious: bool,
}

struct Pipeline<'a, 'w> {
    model: &'a Model,
    options: &'a Options,
    barrier: &'a mut Barrier,
    watch: &'a Watch<'w>,
    report: Report,
    /// The point of the user's model that has come nearest to an optimum.
    best: Option<(Point, Errors)>,
    best_error: f64,
    /// The highest attempt of Tone's that the observer has seen.
    attempts: usize,
    evidence: certify::Evidence,
}

pub(crate) fn solve(model: &Model, options: &Options, barrier: &mut Barrier, watch: &Watch) -> Result<Report, Error> {
    let report = Report::new(options.method.first());
    let evidence = certify::Evidence::default();
    let mut pipeline = Pipeline {
        model,
        options,
        barrier,
        watch,
        report,
        best: None,
        best_error: f64::INFINITY,
        attempts: 0,
        evidence,
    };
    let end = pipeline.search().err().filter(|end| !(pipeline.evidence.has_no_point && end.claims_a_point()));
    let end = end.unwrap_or(End::Best(Status::Inaccurate));
    let Pipeline { mut report, best, .. } = pipeline;
    match (end, best) {
        (End::Failed(error), _) => return Err(error),
        (End::Proven(solution), _) => report.solution = *solution,
        (End::Best(status), None) => report.solution = Solution::new(status),
        (End::Best(status), Some((point, errors))) => {
            (report.solution, report.errors) = (Solution::at(model, status, point), Some(errors));
        }
    }
    report.times.total = watch.elapsed();
    Ok(report)
}

impl Pipeline<'_, '_> {
    fn search(&mut self) -> Search {
        if check::crossed_bounds(self.model).is_some() {
            return Err(End::Proven(Box::new(Solution::new(Status::Infeasible))));
        }
        if let Some(near) = far::without_far_bounds(self.model) {
            self.attempt_relaxation(&near)?;
        }
        for depth in self.depths() {
            match self.reduce(self.model, depth)? {
                Ok(reduction) => {
                    for attempt in self.attempts_at(depth) {
                        if self.attempt(&reduction, attempt)? == Fault::Postsolve && depth != Depth::None {
                            break;
                        }
                    }
                }
                Err(ray) => self.follow_ray(Some(ray))?,
            }
        }
        if self.options.method == Method::Auto || self.options.crossover { self.rescue() } else { Ok(()) }
    }

    /// One attempt at a model with fewer bounds, whose answer counts if it holds for the user's.
    fn attempt_relaxation(&mut self, relaxed: &Model) -> Search {
        match self.reduce(relaxed, self.depths().next().unwrap_or(Depth::None))? {
            Ok(reduction) => _ = self.attempt(&reduction, self.plain_attempt())?,
            Err(ray) => self.follow_ray(Some(ray))?,
        }
        // Far out, the violation of a row would pass for rounding.
        self.settle_feasibility()
    }

    fn attempt(&mut self, reduction: &Reduction, attempt: Attempt) -> Search<Fault> {
        let outcome = self.run_barrier(reduction, attempt, Goal::Optimum)?;
        match outcome.ending {
            Ending::Optimal if self.best_error <= self.options.tolerance => {
                if self.best.as_ref().is_some_and(|(point, _)| self.is_doubtful(&point.values)) {
                    self.settle_feasibility()?;
                }
                if let Some(point) = outcome.point.filter(|_| self.options.crossover) {
                    self.watch.tell(Event::Crossover);
                    self.cross_over(reduction, &point)?;
                }
                return Err(End::Best(Status::Optimal));
            }
            Ending::Infeasible(ray) => self.follow_ray(reduction.restore_ray(Ray::Farkas(ray)))?,
            Ending::Improving(ray) => self.follow_ray(reduction.restore_ray(Ray::Improving(ray)))?,
            _ if outcome.estimate <= SOLVED * self.options.tolerance => {}
            _ => return self.diagnose().map(|()| Fault::Barrier),
        }
        Ok(Fault::Postsolve)
    }

    /// Less presolve each time: a reduction can be what costs the accuracy.
    fn depths(&self) -> impl Iterator<Item = Depth> + use<> {
        [Depth::Full, Depth::Cautious, Depth::None].into_iter().skip(if self.options.presolve { 0 } else { 2 })
    }

    fn attempts_at(&self, depth: Depth) -> impl Iterator<Item = Attempt> + use<> {
        let (method, is_first) = (self.options.method, self.depths().next() == Some(depth));
        let plain = self.plain_attempt();
        let cautious = Attempt { cautious: true, ..plain };
        let other = Attempt { method: Method::Tone, cautious: false };
        [(plain, true), (cautious, is_first || depth == Depth::None), (other, is_first && method == Method::Auto)]
            .into_iter()
            .filter_map(|(attempt, is_wanted)| is_wanted.then_some(attempt))
    }

    fn reduce<'m>(&mut self, model: &'m Model, depth: Depth) -> Search<Result<Reduction<'m>, Ray>> {
        let began = self.watch.elapsed();
        let reduction = Reduction::new(model, depth, self.watch);
        self.report.times.presolve += self.watch.elapsed() - began;
        self.obey_limits()?;
        Ok(reduction)
    }

    fn obey_limits(&self) -> Search {
        self.watch.halted().map_or(Ok(()), |status| Err(End::Best(status)))
    }

    /// Whether `values` may pass for feasible only because they are large.
    fn is_doubtful(&self, values: &[f64]) -> bool {
        check::strict_feasibility(self.model, values) > self.options.tolerance
    }

    /// Checks a point of the user's model, keeps it if it is the best so far, and gives its error. A doubtful point
    /// counts as only just good enough, so that the barrier goes on while it can.
    fn consider(&mut self, point: Point) -> f64 {
        let errors = check::optimum(self.model, &point.values, &point.duals);
        let is_doubtful = errors.worst() <= self.options.tolerance && self.is_doubtful(&point.values);
        let error = if is_doubtful { self.options.tolerance } else { errors.worst() };
        let is_better = |(_, best): &(Point, Errors)| (error, errors.worst()) < (self.best_error, best.worst());
        if error.is_finite() && self.best.as_ref().is_none_or(is_better) {
            (self.best, self.best_error) = (Some((point, errors)), error);
        }
        error
    }
}
