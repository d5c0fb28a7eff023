//! Crossover and the simplex method: first on the reduced model, where pivots are cheap, and then on the user's own.

use lp_crossover::CrossoverError;
use lp_simplex::engine::Finish;
use lp_simplex::{Ending, Limits, Outcome, Simplex};

use super::verdict::Finding;
use super::{End, Pipeline, Search};
use crate::reduction::Reduction;
use crate::{Event, Method, Point, Status};

impl Pipeline<'_, '_> {
    /// Goes on from `point` of the reduced model.
    pub(super) fn cross_over(&mut self, reduction: &Reduction, point: Option<Point>) -> Search {
        let Some(point) = point.and_then(|point| reduction.unfold(point)) else { return self.solve_cold(reduction) };
        self.watch.tell(Event::Crossover);
        let began = self.watch.elapsed();
        let pushed = lp_crossover::push_to_basis(reduction.unfolded(), &point, &|| self.watch.should_stop());
        self.report.times.crossover += self.watch.elapsed() - began;
        match pushed {
            Ok((simplex, pushes)) => {
                self.report.pushes += pushes;
                self.finish(reduction, simplex)
            }
            Err(CrossoverError::Stopped) => self.obey_limits(),
            Err(_) => self.solve_cold(reduction),
        }
    }

    pub(super) fn solve_cold(&mut self, reduction: &Reduction) -> Search {
        self.watch.tell(Event::Simplex { warm: false });
        self.finish(reduction, Simplex::new(reduction.unfolded()))
    }

    /// Solves the unfolded model that `simplex` holds, and then the user's from that basis.
    fn finish(&mut self, reduction: &Reduction, mut simplex: Simplex) -> Search {
        if !reduction.is_none() {
            let ending = self.pivot(&mut simplex, Finish::Rough, None).ending;
            let point = match ending {
                Ending::Optimal(ref vertex) => vertex.point.clone(),
                _ => simplex.point(),
            };
            let Some((point, basis)) = reduction.restore_basis(point, simplex.basis()) else { return Ok(()) };
            if matches!(ending, Ending::Limit | Ending::Stopped) {
                self.verdict.consider(point);
                return self.end_at_limit();
            }
            let Ok(own) = Simplex::with_basis(self.model, &basis) else { return Ok(()) };
            simplex = own;
        }
        self.settle(simplex, None)
    }

    /// Solves the user's model, which `simplex` holds, and keeps the basis for the next solve. The search goes on if
    /// that takes more than `most_work`.
    pub(super) fn settle(&mut self, mut simplex: Simplex, most_work: Option<usize>) -> Search {
        let finish = if self.options.wants_basis() { Finish::Vertex } else { Finish::Point };
        let Outcome { ending, work, .. } = self.pivot(&mut simplex, finish, most_work);
        let is_at_limit =
            matches!(ending, Ending::Limit | Ending::Stopped) && most_work.is_none_or(|most| work <= most);
        if is_at_limit {
            self.verdict.consider(simplex.point());
        }
        self.memory.simplex = self.options.wants_basis().then_some(simplex);
        if is_at_limit { self.end_at_limit() } else { self.verdict.judge(Finding::Simplex(ending)) }
    }

    fn end_at_limit(&self) -> Search {
        Err(End::Limit(self.watch.halted().unwrap_or(Status::IterationLimit)))
    }

    fn pivot(&mut self, simplex: &mut Simplex, finish: Finish, most_work: Option<usize>) -> Outcome {
        let mut limits = Limits::default();
        let most_pivots = self.options.iteration_limit.filter(|_| self.options.method == Method::Simplex);
        limits.pivots = most_pivots.map(|most| most.saturating_sub(self.report.pivots));
        (limits.work, limits.cutoff) = (most_work, self.options.cutoff.filter(|_| finish != Finish::Rough));
        let began = self.watch.elapsed();
        let outcome = simplex.solve_to(finish, &limits, &|| self.watch.should_stop());
        self.report.times.crossover += self.watch.elapsed() - began;
        self.report.pivots += outcome.pivots;
        self.report.pushes += outcome.pushes;
        self.memory.cold_work += if most_work.is_none() { outcome.work as f64 } else { 0.0 };
        outcome
    }
}
