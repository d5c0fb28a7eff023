//! The Newton system of one solve, and how well it is solved where that is done iteratively.

use std::ops::{Deref, DerefMut};
use std::time::Duration;

use lp_linalg::{Accuracy, Refinement, SaddlePoint, Tolerance};

use crate::referee::Flow;
use crate::{Stop, Structure};

/// An iterative solve may miss an equation by this share of the iterate's error.
const MISS_OF_ERROR: f64 = 1e-2;

/// A [`SaddlePoint`] whose solves heed the caller's wish to stop.
pub(crate) struct System<'a> {
    saddle: SaddlePoint,
    stop: Stop<'a>,
    /// What the observer was told of an iterative solve, until the factor takes over.
    told: Option<Structure>,
}

impl<'a> System<'a> {
    pub(crate) fn new(saddle: SaddlePoint, stop: Stop<'a>) -> System<'a> {
        System { saddle, stop, told: None }
    }

    /// Remembers what the observer knows, for [`System::changed_structure`].
    pub(crate) fn reported_as(self, structure: Structure) -> System<'a> {
        System { told: structure.iterative.then_some(structure), ..self }
    }

    /// The new structure, once, after the factor has taken over.
    pub(crate) fn changed_structure(&mut self) -> Option<Structure> {
        let analysis = self.saddle.analysis();
        let told = self.told.take_if(|_| !analysis.is_iterative())?;
        Some(Structure::new(analysis, told.bytes - told.factor.bytes, false, Duration::ZERO))
    }

    /// The predicted time of a factorization over that of a solve. It rises when the factor takes over.
    pub(crate) fn solves_per_factorization(&self) -> f64 {
        self.saddle.analysis().solves_per_factorization()
    }

    /// Sets where iterative solves end, at an iterate with the mean product `mu` and the relative error `estimate`.
    /// Gives the accuracy to refine to, where the method would like `wanted`.
    pub(crate) fn tolerate(&mut self, wanted: Accuracy, mu: f64, estimate: f64) -> Accuracy {
        if !self.saddle.analysis().is_iterative() {
            return wanted;
        }
        let harmless = MISS_OF_ERROR * estimate.min(1.0);
        let accuracy = Accuracy::new(wanted.columns.max(harmless), wanted.rows.max(harmless));
        // The energy is Σ (z/x)·e², so with at most μ of it no variable is off by more than itself.
        self.saddle.set_tolerance(Tolerance::new(accuracy, mu));
        accuracy
    }

    pub(crate) fn solve(&mut self, sides: &[f64], solutions: &mut [f64]) -> Flow {
        Ok(self.saddle.solve_until(sides, solutions, self.stop)?)
    }

    pub(crate) fn refine(&mut self, side: &[f64], solution: &mut [f64], accuracy: Accuracy) -> Flow<Refinement> {
        Ok(self.saddle.refine_until(side, solution, accuracy, self.stop)?)
    }
}

impl Deref for System<'_> {
    type Target = SaddlePoint;

    fn deref(&self) -> &SaddlePoint {
        &self.saddle
    }
}

impl DerefMut for System<'_> {
    fn deref_mut(&mut self) -> &mut SaddlePoint {
        &mut self.saddle
    }
}

#[cfg(test)]
impl System<'_> {
    /// With the default options, and never stopped.
    pub(crate) fn of(problem: &crate::problem::Problem) -> Self {
        let analysis = lp_linalg::SaddleAnalysis::new(problem.a.view(), &Default::default(), &|| false).unwrap();
        System::new(SaddlePoint::new(&analysis, problem.a.view()).unwrap(), &|| false)
    }
}
