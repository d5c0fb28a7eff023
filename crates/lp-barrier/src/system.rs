//! The KKT system of one run, which is the methods' only access to linear algebra:
//!
//! ```text
//! [ −Dx  Aᵀ ] [ Δx ]   [ f ]
//! [  A   Dy ] [ Δy ] = [ g ]
//! ```
//!
//! A vector holds an entry for each variable, followed by one for each row. Any [`KktSolver`] can do the work.

use lp_linalg::kkt::{KktSolver, Properties};
use lp_linalg::{Accuracy, LostPivots, Refinement, Stop, Tolerance};

use crate::outcome::{Ending, Flow};
use crate::parameters::TOLERANCE_PER_ERROR;
use crate::precision::Precision;
use crate::regularization::{Matrix, PivotShift};

pub(crate) struct System<'a> {
    solver: Box<dyn KktSolver>,
    stop: Stop<'a>,
    shift: PivotShift,
    precision: Precision,
    factorizations: usize,
}

impl<'a> System<'a> {
    pub(crate) fn new(solver: Box<dyn KktSolver>, stop: Stop<'a>) -> System<'a> {
        System { solver, stop, shift: PivotShift::default(), precision: Precision::default(), factorizations: 0 }
    }

    pub(crate) fn properties(&self) -> Properties {
        self.solver.properties()
    }

    /// Whether the present factor was formed in single precision.
    pub(crate) fn is_single_precision(&self) -> bool {
        self.precision.is_single()
    }

    /// The numeric factorizations so far, repeated ones included.
    pub(crate) fn factorizations(&self) -> usize {
        self.factorizations + self.properties().repeated_factorizations
    }

    /// Ends the run if the caller has asked to stop.
    pub(crate) fn poll(&self) -> Flow {
        if (self.stop)() { Err(Ending::Stopped) } else { Ok(()) }
    }

    /// Factors for `diagonal` = [Dx; Dy], and again with more regularisation while rounding spoils the factor.
    pub(crate) fn factor(&mut self, diagonal: &[f64], matrix: Matrix) -> Flow {
        loop {
            self.poll()?;
            self.factorizations += 1;
            let regularization =
                self.precision.choose(self.shift.regularization(matrix), (diagonal, matrix), &self.properties());
            let must_refactor = match self.solver.factor(diagonal, regularization, self.stop) {
                Ok(LostPivots { count: 1.., .. }) | Err(lp_linalg::Error::NotFinite) if self.precision.give_up() => {
                    true
                }
                lost => self.shift.must_refactor(regularization, lost?),
            };
            if !must_refactor {
                return Ok(());
            }
        }
    }

    /// Sets the tolerance of the solves at an iterate with the mean complementarity product `mu` and the relative
    /// `error`, and returns it. It is the `wanted` one for a direct solver, and may be looser for an iterative one.
    pub(crate) fn set_tolerance(&mut self, wanted: Accuracy, mu: f64, error: f64) -> Accuracy {
        self.precision.note_error(error);
        if !self.properties().is_iterative {
            return wanted;
        }
        let loosest = TOLERANCE_PER_ERROR * error.min(1.0);
        let accuracy = Accuracy::new(wanted.columns.max(loosest), wanted.rows.max(loosest));
        // The error e in Δx has the energy Σ (zⱼ/xⱼ)·eⱼ² ≈ μ·Σ (eⱼ/xⱼ)². A limit of μ therefore keeps each |eⱼ| below
        // xⱼ.
        self.solver.set_tolerance(Tolerance::new(accuracy, mu));
        accuracy
    }

    /// Solves for each of the right-hand sides that lie one after another in `rhs`.
    pub(crate) fn solve(&mut self, rhs: &[f64], solutions: &mut [f64]) -> Flow {
        Ok(self.solver.solve(rhs, solutions, self.stop)?)
    }

    /// Refines a `solution`. If a factor in single precision cannot reach the `accuracy`, a double one replaces it.
    pub(crate) fn refine(&mut self, rhs: &[f64], solution: &mut [f64], accuracy: Accuracy) -> Flow<Refinement> {
        let refinement = self.solver.refine(rhs, solution, accuracy, self.stop)?;
        let Some((diagonal, matrix)) = self.precision.record(refinement) else {
            return Ok(refinement);
        };
        self.factor(&diagonal, matrix)?;
        self.solve(rhs, solution)?;
        self.refine(rhs, solution, accuracy)
    }

    /// Solves and refines, until no equation has a residual above `tolerance` or the residual stops falling.
    pub(crate) fn solve_within(&mut self, rhs: &[f64], solution: &mut [f64], tolerance: f64) -> Flow {
        let accuracy = self.set_tolerance(Accuracy::new(tolerance, tolerance), f64::INFINITY, 0.0);
        self.solve(rhs, solution)?;
        self.refine(rhs, solution, accuracy).map(drop)
    }

    /// Works like [`System::solve_within`], but conjugate gradients take only about as long as for a Newton step.
    pub(crate) fn try_within(&mut self, rhs: &[f64], solution: &mut [f64], tolerance: f64) -> Flow {
        let mut tolerance = Tolerance::new(Accuracy::new(tolerance, tolerance), f64::INFINITY);
        tolerance.is_optional = true;
        self.solver.set_tolerance(tolerance);
        self.solve(rhs, solution)?;
        self.refine(rhs, solution, tolerance.accuracy).map(drop)
    }

    /// Sets `products` to [Aᵀy; Ax] for `xy` = [x; y].
    pub(crate) fn multiply(&mut self, xy: &[f64], products: &mut [f64]) {
        self.solver.multiply(xy, products);
    }
}

#[cfg(test)]
impl System<'_> {
    /// A system with the default options, which is never stopped.
    pub(crate) fn of(problem: &crate::standard_form::StandardForm) -> Self {
        let analysis = lp_linalg::SaddleAnalysis::new(problem.a.view(), &Default::default(), &|| false).unwrap();
        System::new(lp_linalg::SaddlePoint::new(&analysis, problem.a.view()).unwrap().into_solver(), &|| false)
    }
}
