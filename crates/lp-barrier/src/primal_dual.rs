//! Factors and solves the primal-dual Newton system, whose diagonal is Dx = V⁻¹Z plus the proximal terms. Here v holds
//! the distances to the bounds, and z their multipliers.
//!
//! A Newton direction need not be exact. The solves may leave a residual that is small beside the iterate's own:
//!
//! ```text
//! tolerance = max(η·‖r‖∞, a small multiple of the iterate's relative error, rounding)
//! ```
//!
//! where r is the dual residual for the columns' equations, and the primal residual for the rows'.

use lp_linalg::Accuracy;

use crate::outcome::Flow;
use crate::parameters::{LARGEST_DIRECT_TOLERANCE, ROUNDING, TOLERANCE_PER_ERROR, TOLERANCE_PER_RESIDUAL};
use crate::regularization::{Matrix, Proximal};
use crate::system::System;
use crate::vectors::Residual;

/// The iterate at which the system is factored.
pub(crate) struct Position<'a> {
    /// The values of the free variables, which are the last variables.
    pub free: &'a [f64],
    pub y: &'a [f64],
    /// The mean complementarity product.
    pub mu: f64,
    /// The largest of the relative residuals and the relative gap.
    pub estimate: f64,
    pub primal: Residual,
    pub dual: Residual,
}

#[derive(Debug)]
pub(crate) struct PrimalDual {
    proximal: Proximal,
    tolerance: Accuracy,
    /// Whether the next solve is refined. Once a solve needs no step of refinement, later ones with its factor skip it.
    refines: bool,
    columns: usize,
}

impl PrimalDual {
    pub(crate) fn new(proximal: Proximal) -> PrimalDual {
        PrimalDual { proximal, tolerance: Accuracy::new(1.0, 1.0), refines: true, columns: 0 }
    }

    /// The proximal term ρ, which the caller adds to zⱼ/vⱼ on the diagonal of each bounded variable.
    pub(crate) fn proximal(&self) -> f64 {
        self.proximal.of_bounded(self.tolerance)
    }

    /// Completes the `diagonal`, in which the caller has set the bounded variables' entries, and factors the system.
    pub(crate) fn factor(&mut self, system: &mut System, diagonal: &mut [f64], position: Position) -> Flow {
        let Position { free, y, mu, estimate, primal, dual } = position;
        self.columns = diagonal.len() - y.len();
        let (rho, delta) = diagonal[self.columns - free.len()..].split_at_mut(free.len());
        self.proximal.set_free(rho, free, mu);
        self.proximal.set_rows(delta, y, mu, self.tolerance, &system.properties());
        system.factor(diagonal, Matrix::PrimalDual)?;
        self.proximal.begin_factor();

        let from_error = (TOLERANCE_PER_ERROR * estimate).min(LARGEST_DIRECT_TOLERANCE);
        let tolerance =
            |Residual { norm, scale }| (TOLERANCE_PER_RESIDUAL * norm).max(from_error).max(ROUNDING * scale);
        self.tolerance = system.set_tolerance(Accuracy::new(tolerance(dual), tolerance(primal)), mu, estimate);
        self.refines = true;
        Ok(())
    }

    /// Solves for `solution` = [Δx; Δy], with refinement where the factor needs it.
    pub(crate) fn solve(&mut self, system: &mut System, rhs: &[f64], solution: &mut [f64]) -> Flow {
        system.solve(rhs, solution)?;
        if self.refines {
            let refinement = system.refine(rhs, solution, self.tolerance)?;
            self.refines = refinement.steps > 0 || system.is_single_precision();
            // In single precision, refinement is no sign that Θ has grown too large.
            if !system.is_single_precision() {
                self.proximal.record_refinement(refinement, &system.properties());
            }
        }
        let (dx, dy) = solution.split_at(self.columns);
        self.proximal.record_direction(dx, dy);
        Ok(())
    }
}
