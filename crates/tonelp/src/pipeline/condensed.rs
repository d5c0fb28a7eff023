//! A basis that is never factored, for a model that is one large square block and a few more rows.
//!
//! The LU factors of such a basis fill in as heavily as the barrier's factor would have. But the block's columns are
//! all basic, so the simplex method needs to solve only the small [`Condensed`] model. The verifier then computes the
//! basic solution by iterative solves with the block.

use lp_barrier::Condensed;
use lp_simplex::{Ending, Limits, Simplex};
use lp_verify::{Candidate, Stop};

use super::claims::Claim;
use super::{Flow, Pipeline, avoids_factor};
use crate::{Basis, Event, Point, Settled};

impl Pipeline<'_, '_> {
    /// Ends the solve if the barrier has found an optimum without a factor, and a basis follows from a square block.
    pub(super) fn try_condensed_basis(&mut self) -> Flow {
        let (model, watch) = (self.model, self.watch);
        let structure = self.report.structure.as_ref().filter(|own| avoids_factor(own) && self.options.wants_basis());
        let (Some(structure), Some((optimum, _))) = (structure, &self.findings.best) else { return Ok(()) };
        let began = watch.elapsed();
        let stop = || watch.should_stop();
        let condensed = Condensed::new(model, structure.bytes, &stop)
            .or_else(|| Condensed::around(model, &optimum.values, structure.bytes, &stop));
        let vertex = condensed.and_then(|condensed| optimal_vertex(&condensed, &stop));
        self.report.times.crossover += watch.elapsed() - began;
        let Some((point, basis, pivots)) = vertex else { return Ok(()) };

        watch.tell(Event::Crossover);
        self.report.pivots += pivots;
        let candidate = Candidate::new(point, 0.0, self.cache.cold_work);
        let Some(optimum) = self.verify(|verifier, stop| verifier.basic_solution(&candidate, &basis, stop)) else {
            return Ok(());
        };
        self.cache.simplex = Simplex::with_basis(model, &basis).ok();
        self.cache.has_heavy_basis = true;
        let mut claim = Claim::optimum(model, optimum.point, optimum.objective, optimum.errors, Settled::Vertex);
        claim.solution.basis = Some(basis);
        claim.end()
    }
}

/// Solves the `condensed` model, and returns the point and the basis of the original, with the number of pivots.
fn optimal_vertex(condensed: &Condensed, stop: Stop) -> Option<(Point, Basis, usize)> {
    let outcome = Simplex::new(&condensed.model).solve(&Limits::default(), stop);
    let Ending::Optimal(vertex) = outcome.ending else { return None };
    let point = condensed.point(&vertex.point, stop)?;
    let basis = condensed.basis(&vertex.basis, &point.duals, stop)?;
    Some((point, basis, outcome.pivots))
}
