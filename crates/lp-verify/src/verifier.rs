//! The [`Verifier`], which decides which projections to try for a candidate and when to ask for a vertex instead.
//!
//! For an optimum, x is projected onto the primal feasible set and y onto the dual feasible set, independently. If the
//! duality gap is too large, both are projected onto the optimal face that they indicate.

use std::sync::{Arc, OnceLock};

use lp_linalg::backend::Backend;
use lp_linalg::{LinearSolver, Stop};
use lp_model::internal::DoubleDouble;
use lp_model::internal::magnitudes::huge_bound_threshold;
use lp_model::{Model, Point, check};

use crate::matrix::Matrix;
use crate::parameters::{
    ACCURACY_STEP, CHEAP_VERTEX_WORK, FAR_BOUND_RATIO, LAST_POINT_FACTOR, LEAST_PASSES, WORK_RATIO,
};
use crate::projection::{Budget, Projected, project};
use crate::system::{Bounds, Inequalities, Interval, LastDigits};
use crate::{Candidate, Obstacle, Optimum, Progress, Verdict, face, gap, rule};

/// Verifies answers to one model. It counts its work over all candidates, and asks for a vertex once the projections
/// have cost as much as the method that gave the candidates.
pub struct Verifier<'a> {
    pub(crate) model: &'a Model,
    tolerance: f64,
    /// Given the bytes that a projection would like, returns the bytes that it may allocate. By default it may have
    /// all.
    pub memory_allowance: Box<dyn Fn(u64) -> u64 + Send + Sync + 'a>,
    /// Called as a projection goes on, from any thread.
    pub on_progress: Box<dyn Fn(Progress) + Send + Sync + 'a>,
    /// How the least-squares problems are solved. By default that is whichever way is predicted to cost less.
    pub linear_solver: LinearSolver,
    /// A sparse solver that factors the least-squares problems in place of that of `lp-linalg`.
    pub backend: Option<Arc<dyn Backend>>,
    matrix: OnceLock<Matrix>,
    work: f64,
    /// The estimate of the last point whose projection failed, and why it failed.
    failure: Option<(f64, Obstacle)>,
}

impl<'a> Verifier<'a> {
    /// `tolerance` is the largest duality gap of an optimum, relative to its objective.
    pub fn new(model: &'a Model, tolerance: f64) -> Verifier<'a> {
        let on_progress = Box::new(|_| ());
        let matrix = OnceLock::new();
        Verifier {
            model,
            tolerance,
            memory_allowance: Box::new(|bytes| bytes),
            on_progress,
            linear_solver: LinearSolver::Auto,
            backend: None,
            matrix,
            work: 0.0,
            failure: None,
        }
    }

    /// The estimate that an iterate should reach before it is first offered as an optimum.
    pub fn first_accuracy(&self) -> f64 {
        ACCURACY_STEP * self.tolerance
    }

    /// Builds the verifier's copy of the matrix ahead of the first projection, for example on a spare thread.
    pub fn prepare(&self) {
        self.matrix();
    }

    /// Judges values and duals as an optimum.
    pub fn optimum(&mut self, candidate: &Candidate<Point>, stop: Stop) -> Verdict<Optimum> {
        let model = self.model;
        let Point { values, duals } = &candidate.value;
        if let Some((_, obstacle)) = self.failure.filter(|failure| candidate.is_last && candidate.estimate >= failure.0)
        {
            return Verdict::Vertex(obstacle);
        }
        let errors = check::optimum(model, values, duals);
        if errors.worst() > self.tolerance * if candidate.is_last { LAST_POINT_FACTOR } else { 1.0 } {
            return self.continue_or_vertex(
                candidate,
                (self.first_accuracy() / errors.worst()).max(ACCURACY_STEP),
                Obstacle::Tolerance,
            );
        }
        if errors.worst() > self.first_accuracy() && !candidate.is_last {
            return self.continue_or_vertex(candidate, self.first_accuracy() / errors.worst(), Obstacle::Tolerance);
        }
        let sign = if model.costs().iter().all(|&cost| cost == 0.0) { 0.0 } else { model.sense().sign() };
        let duals: Vec<f64> = duals.iter().map(|dual| sign * dual).collect();
        let objective = model.objective(values).abs();
        let is_gap_small = sign == 0.0 || errors.gap * (1.0 + objective) < self.tolerance * objective;

        let mut result = Err(Obstacle::Gap);
        if is_gap_small {
            let mut dual_bounds = self.without_huge_bounds(|j| values[j]);
            drop_far_row_bounds(&mut dual_bounds.rows, || model.activities(values));
            let bounds = (Bounds::of(model), dual_bounds);
            result = self.project_pair(bounds, (values, &duals), candidate.work, stop);
        }
        if result.is_err()
            && (result == Err(Obstacle::Gap) || candidate.is_last)
            && self.work_left(candidate.work) > 0.0
        {
            let face = face::indicated_face(model, self.matrix(), values, &duals);
            result = self.project_pair(face, (values, &duals), candidate.work, stop);
        }
        self.failure = result.as_ref().err().map(|&obstacle| (candidate.estimate, obstacle));
        self.conclude(candidate, result)
    }

    /// Judges values as a feasible point.
    pub fn feasible_point(&mut self, candidate: &Candidate<Vec<f64>>, stop: Stop) -> Verdict<Vec<f64>> {
        let system = Inequalities::primal(self.matrix(), Bounds::of(self.model));
        let projected = self.project(system, &candidate.value, candidate.work, stop);
        let x = self.add_work(projected).map(|x| rounded(&x, 1.0)).filter(|x| rule::is_feasible(self.model, x));
        self.conclude(candidate, x.ok_or(Obstacle::Primal))
    }

    /// Judges row multipliers as a proof that the model is infeasible. They are positive on a row's lower bound.
    pub fn farkas_ray(&mut self, candidate: &Candidate<Vec<f64>>, stop: Stop) -> Verdict<Vec<f64>> {
        let model = self.model;
        let ray = normalized(&candidate.value);
        let mut result = Err(Obstacle::Gain);
        // A huge bound magnifies the least error in a column's multiplier, so a ray that needs none is tried first.
        let near = self.without_huge_bounds(|_| 0.0);
        let all = Bounds::of(model);
        let has_huge_bounds = near.columns != all.columns;
        for bounds in has_huge_bounds.then_some(near).into_iter().chain([all]) {
            let projected =
                self.project(Inequalities::dual(self.matrix(), bounds, |_| 0.0), &ray, candidate.work, stop);
            result = self.add_work(projected).ok_or(Obstacle::Dual).and_then(|y| {
                let gain = gap::farkas_gain(model, self.matrix(), &y);
                let ray = rounded(&y, 1.0);
                let holds = gain.value() > gain.noise && check::farkas_ray(model, &ray) <= self.tolerance;
                (holds && rule::is_dual_direction(model, &ray)).then_some(ray).ok_or(Obstacle::Gain)
            });
            if result.is_ok() {
                break;
            }
        }
        self.conclude(candidate, result)
    }

    /// Judges a direction of the columns as one along which the objective improves without end.
    pub fn improving_ray(&mut self, candidate: &Candidate<Vec<f64>>, stop: Stop) -> Verdict<Vec<f64>> {
        let model = self.model;
        let ray = normalized(&candidate.value);
        let system = Inequalities::primal(self.matrix(), Bounds::of(model).recession());
        let projected = self.project(system, &ray, candidate.work, stop);
        let result = self.add_work(projected).ok_or(Obstacle::Primal).and_then(|x| {
            let gain = gap::improving_gain(model, &x);
            let ray = rounded(&x, 1.0);
            let holds = gain.value() > gain.noise && check::improving_ray(model, &ray) <= self.tolerance;
            (holds && rule::is_recession_direction(model, &ray)).then_some(ray).ok_or(Obstacle::Gain)
        });
        self.conclude(candidate, result)
    }

    /// Projects the values onto the first `bounds`, and the duals of a minimisation onto the signs that the second
    /// allow.
    pub(crate) fn project_pair(
        &mut self,
        bounds: (Bounds, Bounds),
        (values, duals): (&[f64], &[f64]),
        spent: f64,
        stop: Stop,
    ) -> Result<Optimum, Obstacle> {
        let model = self.model;
        let matrix = self.matrix();
        let sign = self.model.sense().sign();
        let (x, y) = lp_threads::join(
            matrix.is_large(),
            || self.project(Inequalities::primal(matrix, bounds.0), values, spent, stop),
            || self.project(Inequalities::dual(matrix, bounds.1, |j| sign * model.costs()[j]), duals, spent, stop),
        );
        let (x, y) = (self.add_work(x), self.add_work(y));
        let (x, y) = (x.ok_or(Obstacle::Primal)?, y.ok_or(Obstacle::Dual)?);

        let objective = gap::objective(model, &x);
        let gap = gap::duality_gap(model, self.matrix(), &x, &y);
        // An objective of 0 has no relative error, so its gap must be 0 to the precision of the residuals.
        let is_zero = objective.value().abs() <= objective.noise;
        let is_closed = gap.value() <= if is_zero { gap.noise } else { self.tolerance * objective.value().abs() };
        let point = Point { values: rounded(&x, 1.0), duals: rounded(&y, sign) };
        let (errors, holds) = lp_threads::join(
            self.matrix().is_large(),
            || check::optimum(model, &point.values, &point.duals),
            || rule::is_feasible(model, &point.values) && rule::is_dual_feasible(model, &point.duals),
        );
        let optimum = Optimum { point, objective: objective.value(), errors };
        (is_closed && holds && errors.worst() <= self.tolerance).then_some(optimum).ok_or(Obstacle::Gap)
    }

    /// The model's bounds, without the huge column bounds that stand for "no limit" and are far from the column's
    /// `value`. Such a bound would multiply the rounding error of a reduced cost into a duality gap.
    fn without_huge_bounds(&self, value: impl Fn(usize) -> f64) -> Bounds {
        let mut bounds = Bounds::of(self.model);
        let Some(huge) = huge_bound_threshold(self.model) else { return bounds };
        for (j, interval) in bounds.columns.iter_mut().enumerate() {
            let is_far = |bound: &&mut f64| bound.abs() >= huge && (**bound - value(j)).abs() > bound.abs() / 2.0;
            interval.iter_mut().filter(is_far).for_each(|bound| *bound *= f64::INFINITY);
        }
        bounds
    }

    pub(crate) fn matrix(&self) -> &Matrix {
        self.matrix.get_or_init(|| Matrix::new(self.model))
    }

    /// The work that the projections may still do, after the method has `spent` so much.
    fn work_left(&self, spent: f64) -> f64 {
        let pass = self.model.num_nonzeros() + self.model.num_rows() + self.model.num_columns();
        WORK_RATIO * spent + LEAST_PASSES * pass as f64 - self.work
    }

    /// Projects within the remaining budget. Numbers count as cut off for a file only if a vertex would be expensive.
    fn project(&self, system: Inequalities, start: &[f64], spent: f64, stop: Stop) -> Projected {
        let last_digits = if spent > CHEAP_VERTEX_WORK { LastDigits::CutOff } else { LastDigits::Computed };
        self.project_within(&Inequalities { last_digits, ..system }, start, self.work_left(spent), stop)
    }

    pub(crate) fn project_within(&self, system: &Inequalities, start: &[f64], work: f64, stop: Stop) -> Projected {
        let report = |violated, infeasibility| (self.on_progress)(Progress { violated, infeasibility });
        project(
            system,
            start,
            Budget {
                work,
                solver: self.linear_solver,
                backend: self.backend.as_ref(),
                memory_allowance: &self.memory_allowance,
                stop,
                report: &report,
            },
        )
    }

    fn add_work(&mut self, Projected { point, work }: Projected) -> Option<Vec<DoubleDouble>> {
        self.work += work;
        point
    }

    fn conclude<C, T>(&self, candidate: &Candidate<C>, result: Result<T, Obstacle>) -> Verdict<T> {
        result.map_or_else(|obstacle| self.continue_or_vertex(candidate, ACCURACY_STEP, obstacle), Verdict::Accept)
    }

    /// Asks for `factor` times the candidate's estimate, or for a vertex if the method cannot go on or the budget is
    /// spent.
    fn continue_or_vertex<C, T>(&self, candidate: &Candidate<C>, factor: f64, obstacle: Obstacle) -> Verdict<T> {
        if candidate.is_last || self.work_left(candidate.work) <= 0.0 {
            Verdict::Vertex(obstacle)
        } else {
            Verdict::Continue { accuracy: factor * candidate.estimate }
        }
    }
}

/// Drops the bound of each ranged row that is much further from the activity than the other bound. A correction that
/// gave the dual that bound's sign would open a duality gap.
fn drop_far_row_bounds(rows: &mut [Interval], activities: impl FnOnce() -> Vec<f64>) {
    let is_ranged = |[lower, upper]: &Interval| lower < upper && (upper - lower).is_finite();
    if !rows.iter().any(is_ranged) {
        return;
    }
    for (bounds, activity) in rows.iter_mut().zip(activities()).filter(|(bounds, _)| is_ranged(bounds)) {
        let below = activity - bounds[0];
        let above = bounds[1] - activity;
        if below > FAR_BOUND_RATIO * above.abs() {
            bounds[0] = f64::NEG_INFINITY;
        } else if above > FAR_BOUND_RATIO * below.abs() {
            bounds[1] = f64::INFINITY;
        }
    }
}

pub(crate) fn rounded(vector: &[DoubleDouble], sign: f64) -> Vec<f64> {
    vector.iter().map(|entry| sign * entry.high + 0.0).collect()
}

/// The ray with a largest entry of 1.
fn normalized(ray: &[f64]) -> Vec<f64> {
    let largest = ray.iter().fold(0.0, |largest, entry| entry.abs().max(largest));
    ray.iter().map(|entry| entry / largest).collect()
}
