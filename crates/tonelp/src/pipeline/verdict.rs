//! The one place that decides whether a claim is made. It sees only the user's own model.
//!
//! What the simplex method finds there is verified in extended precision, and stands. Anything else stands only if it
//! is beyond doubt.

use std::sync::OnceLock;

use lp_model::check::{self, Errors};
use lp_model::internal::optimum::Standard;
use lp_model::internal::rays;
use lp_simplex::{Ending, Vertex};

use super::{End, Search};
use crate::reduction::Ray;
use crate::{Model, Options, Point, Report, Settled, Solution, Status};

/// The barrier goes on until the error that it is told is this share of the tolerance.
const BARRIER_AIM: f64 = 1e-2;

pub(super) enum Finding {
    CrossedBounds,
    /// The barrier has ended, and the best point that was considered is its answer.
    BestPoint,
    /// From presolve or the barrier.
    Ray(Ray),
    /// From the simplex method on the user's model.
    Simplex(Ending),
}

struct Candidate {
    point: Point,
    errors: Errors,
    /// At most 1 if the point is an optimum beyond doubt; None until someone needs to know.
    doubt: Option<f64>,
}

impl Candidate {
    /// The less the better. A point that is beyond doubt comes before all others.
    fn rank(&self) -> (bool, f64) {
        (self.doubt.is_none_or(|doubt| doubt > 1.0), self.errors.worst())
    }
}

pub(super) struct Verdict<'a> {
    model: &'a Model,
    options: &'a Options,
    standard: OnceLock<Standard>,
    best: Option<Candidate>,
    /// The two halves of a proof that the model is unbounded.
    improving_ray: Option<Vec<f64>>,
    feasible: Option<Vec<f64>>,
    settled: Option<Settled>,
    errors: Option<Errors>,
}

impl<'a> Verdict<'a> {
    pub(super) fn new(model: &'a Model, options: &'a Options) -> Verdict<'a> {
        let standard = OnceLock::new();
        Verdict {
            model,
            options,
            standard,
            best: None,
            improving_ray: None,
            feasible: None,
            settled: None,
            errors: None,
        }
    }

    /// Ends the search if `finding` completes a proof.
    pub(super) fn judge(&mut self, finding: Finding) -> Search {
        let settled = if matches!(finding, Finding::Simplex(_)) { Settled::Vertex } else { Settled::Interior };
        let claim = match finding {
            Finding::CrossedBounds | Finding::Simplex(Ending::CrossedBounds(_)) => {
                Some(Solution::new(Status::Infeasible))
            }
            Finding::BestPoint if self.options.wants_basis() => self.unboundedness(),
            Finding::BestPoint => self.unboundedness().or_else(|| self.interior_optimum()),
            Finding::Ray(Ray::Farkas(ray)) => {
                let is_plain = rays::Ray::farkas(self.model, &ray).is_some_and(|proof| self.is_plain(&proof));
                is_plain.then(|| infeasibility(ray))
            }
            Finding::Ray(Ray::Improving(ray)) => {
                if rays::Ray::improving(self.model, &ray).is_some_and(|proof| self.is_plain(&proof)) {
                    self.improving_ray = Some(ray);
                }
                self.unboundedness()
            }
            Finding::Simplex(Ending::Optimal(vertex)) => self.vertex_optimum(vertex),
            Finding::Simplex(Ending::Infeasible { ray }) => Some(infeasibility(ray)),
            Finding::Simplex(Ending::Unbounded { values, ray }) => {
                let is_feasible = check::feasibility(self.model, &values) <= self.options.tolerance;
                (self.feasible, self.improving_ray) = (is_feasible.then_some(values), Some(ray));
                self.unboundedness()
            }
            Finding::Simplex(Ending::Cutoff { duals }) => {
                let mut solution = Solution::new(Status::Cutoff);
                (solution.reduced_costs, solution.duals) = (self.model.reduced_costs(&duals), duals);
                Some(solution)
            }
            Finding::Simplex(_) => None,
        };
        let Some(solution) = claim else { return Ok(()) };
        self.settled = Some(settled);
        Err(End::Claim(Box::new(solution)))
    }

    fn is_plain(&self, ray: &rays::Ray) -> bool {
        ray.is_plain() && ray.error() <= self.options.tolerance
    }

    fn unboundedness(&mut self) -> Option<Solution> {
        let ray = self.improving_ray.take_if(|_| self.feasible.is_some())?;
        let point = Point { values: self.feasible.take()?, duals: vec![0.0; self.model.num_rows()] };
        let mut solution = Solution::at(self.model, Status::Unbounded, point);
        solution.improving_ray = Some(ray);
        Some(solution)
    }

    fn interior_optimum(&mut self) -> Option<Solution> {
        let best = self.best.as_ref().filter(|best| best.errors.worst() <= self.options.tolerance)?;
        let is_plain = best.doubt.unwrap_or_else(|| self.doubt(&best.point)) <= 1.0;
        let best = self.best.take_if(|_| is_plain)?;
        self.errors = Some(best.errors);
        Some(Solution::at(self.model, Status::Optimal, best.point))
    }

    /// The vertex is exact, but the doubles that the user gets must pass the check too.
    fn vertex_optimum(&mut self, Vertex { point, basis, objective, .. }: Vertex) -> Option<Solution> {
        let errors = check::optimum(self.model, &point.values, &point.duals);
        if errors.worst() > self.options.tolerance {
            self.consider(point);
            return None;
        }
        let mut solution = Solution::at(self.model, Status::Optimal, point);
        (solution.objective, solution.basis) = (Some(objective), self.options.wants_basis().then_some(basis));
        self.errors = Some(errors);
        Some(solution)
    }

    pub(super) fn has_improving_ray(&self) -> bool {
        self.improving_ray.is_some()
    }

    /// Whether a second thread should work for the verdict: on its standard during presolve, and on a point's doubt.
    pub(super) fn has_help(&self) -> bool {
        /// A smaller model is judged before another thread wakes.
        const LEAST_NONZEROS: usize = 10_000;
        self.model.num_nonzeros() >= LEAST_NONZEROS && !self.options.wants_basis() && lp_threads::is_parallel()
    }

    pub(super) fn standard(&self) -> &Standard {
        self.standard.get_or_init(|| Standard::of(self.model))
    }

    fn doubt(&self, point: &Point) -> f64 {
        let doubt = self.standard().doubt(self.model, &point.values, &point.duals, self.options.tolerance);
        doubt.worst()
    }

    /// Keeps `point` if it is the best so far, and gives the error that the barrier is to bring down to its aim.
    pub(super) fn consider(&mut self, mut point: Point) -> f64 {
        let (model, tolerance) = (self.model, self.options.tolerance);
        move_into_bounds(model, &mut point.values);
        let has_costs = model.costs().iter().any(|&cost| cost != 0.0);
        for (i, dual) in point.duals.iter_mut().enumerate() {
            let side = if model.sense().sign() * *dual > 0.0 { model.row_lower()[i] } else { model.row_upper()[i] };
            *dual = if side.is_finite() && has_costs { *dual } else { 0.0 };
        }
        let has_help = self.has_help();
        let check = || check::optimum(model, &point.values, &point.duals);
        let (early, errors) = lp_threads::join(has_help, || has_help.then(|| self.doubt(&point)), check);
        // A vertex will be verified anyway.
        let is_wanted = errors.worst() <= tolerance && !self.options.wants_basis();
        let doubt = is_wanted.then(|| early.unwrap_or_else(|| self.doubt(&point)));
        let candidate = Candidate { point, errors, doubt };
        let error = errors
            .worst()
            .max(doubt.filter(|&doubt| doubt > 1.0).map_or(0.0, |doubt| tolerance * (BARRIER_AIM * doubt).min(1.0)));
        if error.is_finite() && self.best.as_ref().is_none_or(|best| candidate.rank() < best.rank()) {
            self.best = Some(candidate);
        }
        error
    }

    /// Keeps `values` if they are feasible beyond doubt, and tells whether they are.
    pub(super) fn consider_feasible(&mut self, mut values: Vec<f64>) -> bool {
        move_into_bounds(self.model, &mut values);
        let is_feasible = check::feasibility(self.model, &values) <= self.options.tolerance
            && self.standard().doubt(self.model, &values, &vec![0.0; self.model.num_rows()], 1.0).primal <= 1.0;
        if is_feasible {
            self.feasible = Some(values);
        }
        is_feasible
    }

    pub(super) fn report(self, solution: Solution, report: &mut Report) {
        (report.solution, report.errors, report.settled) = (solution, self.errors, self.settled);
    }

    /// At a limit. An optimum that only lacks its basis is still an optimum.
    pub(super) fn report_best(mut self, status: Status, report: &mut Report) {
        if let Some(solution) = self.interior_optimum() {
            self.settled = Some(Settled::Interior);
            return self.report(solution, report);
        }
        report.errors = self.best.as_ref().map(|best| best.errors);
        report.solution = self.best.map_or(Solution::new(status), |best| Solution::at(self.model, status, best.point));
    }
}

/// Whether a stored `solution` would stand without a vertex. If it makes no claim, whether its values are feasible.
pub fn is_beyond_doubt(model: &Model, solution: &Solution, tolerance: f64) -> bool {
    let options = Options { tolerance, ..Options::default() };
    let mut verdict = Verdict::new(model, &options);
    let finding = match (solution.status, solution.farkas_ray.clone(), solution.improving_ray.clone()) {
        (Status::Infeasible, ..) if check::crossed_bounds(model).is_some() => Finding::CrossedBounds,
        (Status::Infeasible, Some(ray), _) => Finding::Ray(Ray::Farkas(ray)),
        (Status::Optimal, ..) => {
            verdict.consider(Point { values: solution.values.clone(), duals: solution.duals.clone() });
            Finding::BestPoint
        }
        (Status::Unbounded, _, Some(ray)) => {
            verdict.consider_feasible(solution.values.clone());
            Finding::Ray(Ray::Improving(ray))
        }
        _ => return verdict.consider_feasible(solution.values.clone()),
    };
    verdict.judge(finding).is_err()
}

fn infeasibility(ray: Vec<f64>) -> Solution {
    let mut solution = Solution::new(Status::Infeasible);
    solution.farkas_ray = Some(ray);
    solution
}

fn move_into_bounds(model: &Model, values: &mut [f64]) {
    for ((value, &lower), &upper) in values.iter_mut().zip(model.column_lower()).zip(model.column_upper()) {
        *value = if *value < lower {
            lower
        } else if *value > upper {
            upper
        } else {
            *value
        };
    }
}
