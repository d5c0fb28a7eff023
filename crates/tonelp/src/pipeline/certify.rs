//! From a ray, or from a stall far from any optimum, to a proof that the model is infeasible or unbounded.

use lp_barrier::Ending;
use lp_model::check;

use super::{Attempt, End, Pipeline, SOLVED, Search, far};
use crate::reduction::{Ray, Reduction};
use crate::{Col, Goal, Model, Point, Solution, Status};

/// What is known so far, so that no auxiliary problem is solved twice.
#[derive(Default)]
pub(super) struct Evidence {
    sought_feasibility: bool,
    sought_ray: bool,
    feasible: Option<Vec<f64>>,
    /// The model is infeasible even without its far bounds, though rounding times those bounds spoils the proof.
    /// A point out there may then pass the check, and is no answer.
    pub has_no_point: bool,
}

impl Pipeline<'_, '_> {
    /// Ends the search if `ray`, a ray of the user's model, is part of a proof.
    pub(super) fn follow_ray(&mut self, ray: Option<Ray>) -> Search {
        let tolerance = self.options.tolerance;
        let solution = match ray {
            Some(Ray::Farkas(ray)) if check::farkas_ray(self.model, &ray) <= tolerance => {
                let mut solution = Solution::new(Status::Infeasible);
                solution.farkas_ray = Some(ray);
                solution
            }
            Some(Ray::Improving(ray)) if check::improving_ray(self.model, &ray) <= tolerance => {
                self.settle_feasibility()?;
                let Some(values) = self.evidence.feasible.take() else { return Ok(()) };
                let point = Point { values, duals: vec![0.0; self.model.num_rows()] };
                let mut solution = Solution::at(self.model, Status::Unbounded, point);
                solution.improving_ray = Some(ray);
                solution
            }
            _ => return Ok(()),
        };
        Err(End::Proven(Box::new(solution)))
    }

    /// Asks whether there is an optimum at all.
    pub(super) fn diagnose(&mut self) -> Search {
        self.settle_feasibility()?;
        if self.evidence.feasible.is_none() || std::mem::replace(&mut self.evidence.sought_ray, true) {
            return Ok(());
        }
        let reduction = Reduction::none(self.model);
        match self.run_barrier(&reduction, self.plain_attempt(), Goal::Ray)?.ending {
            Ending::Improving(ray) => self.follow_ray(Some(Ray::Improving(ray))),
            _ => Ok(()),
        }
    }

    /// Keeps `values` as the feasible point, if they are one.
    pub(super) fn offer_feasible(&mut self, values: Vec<f64>) {
        if check::feasibility(self.model, &values) <= self.options.tolerance && !self.is_doubtful(&values) {
            self.evidence.feasible = Some(values);
        }
    }

    /// Ends the search if the model is infeasible, and otherwise tries to find a feasible point.
    pub(super) fn settle_feasibility(&mut self) -> Search {
        if std::mem::replace(&mut self.evidence.sought_feasibility, true) {
            return Ok(());
        }
        let mut costless = self.model.clone();
        (0..costless.num_columns()).for_each(|j| costless.set_cost(Col(j), 0.0).unwrap_or_default());
        let near = far::without_far_bounds(&costless);
        let relaxed = near.iter().zip(self.depths());
        for (model, depth) in relaxed.chain(self.depths().map(|depth| (&costless, depth))) {
            if self.evidence.feasible.is_some() {
                break;
            }
            let reduction = match self.reduce(model, depth)? {
                Ok(reduction) => reduction,
                Err(ray) => {
                    self.follow_ray_of(model, Some(ray))?;
                    continue;
                }
            };
            let outcome = self.run_barrier(&reduction, self.plain_attempt(), Goal::Feasibility)?;
            match (outcome.ending, outcome.point.and_then(|point| reduction.restore_point(&point))) {
                (Ending::Infeasible(ray), _) => self.follow_ray_of(model, reduction.restore_ray(Ray::Farkas(ray)))?,
                (Ending::Feasible, Some(point)) => self.offer_feasible(point.values),
                _ => {}
            }
        }
        Ok(())
    }

    /// Follows a ray of `relaxed`, which has the user's rows and no more than the user's bounds.
    fn follow_ray_of(&mut self, relaxed: &Model, ray: Option<Ray>) -> Search {
        if let Some(Ray::Farkas(ray)) = &ray {
            self.evidence.has_no_point |= check::farkas_ray(relaxed, ray) <= SOLVED * self.options.tolerance;
        }
        self.follow_ray(ray)
    }

    pub(super) fn plain_attempt(&self) -> Attempt {
        Attempt { method: self.options.method.first(), cautious: false }
    }
}
