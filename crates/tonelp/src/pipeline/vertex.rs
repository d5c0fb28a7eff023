//! Crossover: on request after a proven optimum, and as the last rescue of a solve that has none.

use lp_crossover::{CrossoverError, Vertex};
use lp_model::check;

use super::{End, Pipeline, Search};
use crate::reduction::{Ray, Reduction};
use crate::{Basis, Event, Point, Solution, Status};

impl Pipeline<'_, '_> {
    /// Ends the search with a vertex near `point` of the reduced model. If there is none in time, the interior
    /// optimum stands.
    pub(super) fn cross_over(&mut self, reduction: &Reduction, point: &Point) -> Search {
        if let Some((reduced, point)) = reduction.unfold(point)
            && let Ok(vertex) = self.timed(|stop| lp_crossover::crossover(reduced, &point, stop))
            && let Some((_, basis)) = reduction.restore_basis(vertex.point, vertex.basis)
        {
            self.finish_from(&basis)?;
        }
        match self.best.as_ref().map(|(point, _)| point.clone()) {
            Some(point) if !self.watch.should_stop() => self.cross_over_unreduced(&point).map(drop),
            _ => Ok(()),
        }
    }

    /// Lets the simplex method settle what the barrier could not, from the barrier's best point.
    pub(super) fn rescue(&mut self) -> Search {
        let origin = || Point { values: vec![0.0; self.model.num_columns()], duals: vec![0.0; self.model.num_rows()] };
        let point = self.best.as_ref().map_or_else(origin, |(point, _)| point.clone());
        self.watch.tell(Event::Crossover);
        match self.cross_over_unreduced(&point)? {
            Some(CrossoverError::Infeasible { ray }) => self.follow_ray(Some(Ray::Farkas(ray)))?,
            Some(CrossoverError::Unbounded { values, ray }) => {
                self.offer_feasible(values);
                self.follow_ray(Some(Ray::Improving(ray)))?;
            }
            _ => {}
        }
        self.obey_limits()
    }

    fn finish_from(&mut self, basis: &Basis) -> Search {
        let model = self.model;
        self.timed(|stop| lp_crossover::clean_up(model, basis, stop)).map_or(Ok(()), |vertex| self.accept(vertex))
    }

    fn cross_over_unreduced(&mut self, point: &Point) -> Search<Option<CrossoverError>> {
        let model = self.model;
        match self.timed(|stop| lp_crossover::crossover(model, point, stop)) {
            Ok(vertex) => self.accept(vertex).map(|()| None),
            Err(error) => Ok(Some(error)),
        }
    }

    fn accept(&mut self, Vertex { point, basis, .. }: Vertex) -> Search {
        let errors = check::optimum(self.model, &point.values, &point.duals);
        if errors.worst().max(check::basis(self.model, &point.values, &point.duals, &basis)) > self.options.tolerance {
            self.consider(point);
            return Ok(());
        }
        let mut solution = Solution::at(self.model, Status::Optimal, point);
        (solution.basis, self.report.errors) = (Some(basis), Some(errors));
        Err(End::Proven(Box::new(solution)))
    }

    fn timed(
        &mut self,
        work: impl FnOnce(&dyn Fn() -> bool) -> Result<Vertex, CrossoverError>,
    ) -> Result<Vertex, CrossoverError> {
        let began = self.watch.elapsed();
        let result = work(&|| self.watch.should_stop());
        self.report.times.crossover += self.watch.elapsed() - began;
        if let Ok(vertex) = &result {
            self.report.pushes += vertex.pushes;
            self.report.pivots += vertex.pivots;
        }
        result
    }
}
