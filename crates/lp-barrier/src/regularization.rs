//! Every term that is added to the KKT matrix so that it can be factored and solved accurately:
//!
//! ```text
//! [ −(V⁻¹Z + ρ)  Aᵀ ]        V⁻¹Z is the barrier's Hessian, and is 0 for a free variable.
//! [      A       δ  ]
//! ```
//!
//! **Proximal terms** ρ and δ change the Newton system, as if ½ρ‖x − xₖ‖² were added to the objective and ½δ‖y − yₖ‖²
//! subtracted from the dual's (A. Altman and J. Gondzio, "Regularized symmetric indefinite systems in interior point
//! methods for linear and quadratic optimization", 1999). They leave the residuals ρ·Δx and δ·Δy, which vanish with the
//! step.
//!
//! | unknown | term | reason |
//! |---|---|---|
//! | a free variable x | ρ ∝ μ/(1 + x²) | It has no barrier. The term is a fraction of what a bound at 0 would give. |
//! | a dual y whose δ may be a pivot | δ ∝ μ/(1 + y²) | The factorization needs a quasi-definite matrix. |
//! | a bounded variable | ρ ∝ tolerance/‖Δx‖∞ | Rounding in A·Θ·Aᵀ grows with the largest Θ, and Θ ≤ 1/ρ. |
//! | the dual of an eliminated row | δ ∝ tolerance/‖Δy‖∞ | Rounding in Aᵀ·Θ·A grows in the same way, and Θ ≤ 1/δ. |
//!
//! The last two are *adaptive*: they are switched on when refinement shows that rounding has begun to matter.
//!
//! **Static regularisation** ([`Regularization`]) changes only the factor, and refinement removes its effect. Its
//! relative part grows whenever a pivot is lost.

use lp_linalg::kkt::Properties;
use lp_linalg::{Accuracy, LostPivots, Refinement, Regularization};

use crate::parameters::{
    ALGORITHM_A_FEASIBLE_FREE, ALGORITHM_A_FREE, ALGORITHM_A_PROXIMAL, ALGORITHM_A_REGULARIZATION, FEASIBLE_DAMPING,
    FREE_COLUMN, FREE_DUAL, FreeTerm, LARGEST_DEFICIT, LARGEST_PROXIMAL, LARGEST_SHIFT, LEAST_PROXIMAL,
    LEAST_SQUARES_REGULARIZATION, PROXIMAL_FRACTION, SHIFT_GROWTH, STEPS_BEFORE_ADAPTING,
};
use crate::vectors::{max_norm, set, update};

/// The proximal terms of a primal-dual method.
#[derive(Debug)]
pub(crate) struct Proximal {
    /// The factor of μ in the terms of free unknowns.
    damping: f64,
    /// The largest ‖Δx‖∞ of the solves with the last factor, or `None` while ρ is not adaptive.
    longest_dx: Option<f64>,
    /// The largest ‖Δy‖∞ of the solves with the last factor, or `None` while δ is not adaptive.
    longest_dy: Option<f64>,
}

impl Proximal {
    /// The terms for a method whose iterates may be infeasible.
    pub(crate) fn new() -> Proximal {
        Proximal { damping: 1.0, longest_dx: None, longest_dy: None }
    }

    /// Smaller terms, for a method whose iterates must stay feasible. Regularisation ρ leaves the residual ρ·Δx.
    pub(crate) fn for_feasible_iterates() -> Proximal {
        Proximal { damping: FEASIBLE_DAMPING, ..Proximal::new() }
    }

    /// The term ρ of each bounded variable, where the last solves had this `tolerance`.
    pub(crate) fn of_bounded(&self, tolerance: Accuracy) -> f64 {
        adaptive_term(tolerance.columns, self.longest_dx).max(LEAST_PROXIMAL)
    }

    /// Sets `rho` to the terms of the free variables `x`.
    pub(crate) fn set_free(&self, rho: &mut [f64], x: &[f64], mu: f64) {
        set_free_terms(rho, &FREE_COLUMN, x, self.damping * mu);
    }

    /// Sets `delta` to the terms of the duals `y`. It is left as it is, at 0, while the rows need none.
    pub(crate) fn set_rows(&self, delta: &mut [f64], y: &[f64], mu: f64, tolerance: Accuracy, solver: &Properties) {
        let adaptive = adaptive_term(tolerance.rows, self.longest_dy);
        if solver.needs_dual_regularization {
            set_free_terms(delta, &FreeTerm { least: adaptive, ..FREE_DUAL }, y, self.damping * mu);
        } else if self.longest_dy.is_some() {
            delta.fill(adaptive);
        }
    }

    /// Forgets the directions of the last factor.
    pub(crate) fn begin_factor(&mut self) {
        self.longest_dx = self.longest_dx.and(Some(0.0));
        self.longest_dy = self.longest_dy.and(Some(0.0));
    }

    /// Makes ρ adaptive if refinement took several steps, and δ if it failed in the columns' equations of Aᵀ·Θ·A.
    /// Conjugate gradients always get an adaptive ρ, since rounding shows in their steps and not in refinement.
    pub(crate) fn record_refinement(&mut self, refinement: Refinement, solver: &Properties) {
        if refinement.steps >= STEPS_BEFORE_ADAPTING || solver.is_iterative {
            self.longest_dx.get_or_insert(0.0);
        }
        if refinement.began_in_columns && solver.eliminates_rows && refinement.residual > 1.0 {
            self.longest_dy.get_or_insert(0.0);
        }
    }

    /// Records the size of a direction, from which the next adaptive terms follow.
    pub(crate) fn record_direction(&mut self, dx: &[f64], dy: &[f64]) {
        self.longest_dx = self.longest_dx.map(|longest| longest.max(max_norm(dx)));
        self.longest_dy = self.longest_dy.map(|longest| longest.max(max_norm(dy)));
    }
}

/// The largest term whose residual stays well below `tolerance`, if the next direction is as long as the last.
fn adaptive_term(tolerance: f64, longest_change: Option<f64>) -> f64 {
    longest_change.map_or(0.0, |change| PROXIMAL_FRACTION * tolerance / change).min(LARGEST_PROXIMAL)
}

fn set_free_terms(terms: &mut [f64], term: &FreeTerm, unknowns: &[f64], mu: f64) {
    set(terms, [unknowns], |[x]| (term.fraction * mu / (1.0 + x * x)).min(term.most) + term.least);
}

/// Adds the proximal terms of Tone's Algorithm A to the `diagonal` μX⁻², which ends with the free variables `free`.
/// They are fixed, and smaller if no artificial row takes up their residual.
pub(crate) fn add_algorithm_a_terms(diagonal: &mut [f64], free: &[f64], mu: f64, is_artificial: bool) {
    let damped_mu = mu * if is_artificial { ALGORITHM_A_FREE } else { ALGORITHM_A_FEASIBLE_FREE };
    let bounded = diagonal.len() - free.len();
    set_free_terms(&mut diagonal[bounded..], &FreeTerm { fraction: 1.0, least: 0.0, ..FREE_COLUMN }, free, damped_mu);
    update(diagonal, [], |weight, []| weight + ALGORITHM_A_PROXIMAL);
}

/// The matrices that are factored, each of which has its own static regularisation.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Matrix {
    LeastSquares,
    PrimalDual,
    AlgorithmA,
}

/// The static regularisation of one run.
#[derive(Debug, Default)]
pub(crate) struct PivotShift {
    /// The least relative regularisation from now on.
    least: f64,
}

impl PivotShift {
    pub(crate) fn regularization(&self, matrix: Matrix) -> Regularization {
        let mut regularization = Regularization::default();
        regularization.relative = regularization.relative.max(self.least);
        match matrix {
            Matrix::LeastSquares => regularization.absolute = LEAST_SQUARES_REGULARIZATION,
            Matrix::AlgorithmA => regularization.absolute = ALGORITHM_A_REGULARIZATION,
            Matrix::PrimalDual => {}
        }
        regularization
    }

    /// Raises the relative regularisation above the one that was `used` if pivots were `lost`. Returns true if rounding
    /// has spoilt the factor, which must then be computed again.
    pub(crate) fn must_refactor(&mut self, used: Regularization, lost: LostPivots) -> bool {
        if lost.count == 0 || used.relative >= LARGEST_SHIFT {
            return false;
        }
        let is_spoilt = lost.deficit > LARGEST_DEFICIT;
        self.least = used.relative * if is_spoilt { SHIFT_GROWTH.powi(2) } else { SHIFT_GROWTH };
        is_spoilt
    }
}
