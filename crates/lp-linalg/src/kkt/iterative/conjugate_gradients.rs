//! The steps of preconditioned conjugate gradients for M·x = h, where M = D + Σ θⱼ·aⱼ·aⱼᵀ is never formed
//! (M. R. Hestenes and E. Stiefel, "Methods of conjugate gradients for solving linear systems", 1952).
//!
//! ```text
//! α = rᵀP⁻¹r / pᵀMp        x ← x + α·p        r ← r − α·Mp        p ← P⁻¹r + β·p
//! ```

use lp_threads::for_each;

use super::preconditioner::Preconditioner;
use crate::kkt::reduced::Reduced;
use crate::passes::{PIECE_WORK, add_scaled, dot, finite_norm, pass, sum, update};

/// Each task sums its part of M·p into a vector of its own. A task has at least this many entries of A for each entry
/// of that vector, so that adding the vectors up costs little.
const ENTRIES_PER_SUM: usize = 4;
/// If that leaves fewer tasks than this, M·p is formed in two passes over A instead, each with many tasks.
const FEWEST_PARTS: usize = 8;

#[derive(Debug)]
pub(super) struct ConjugateGradients {
    pub solution: Vec<f64>,
    pub residual: Vec<f64>,
    /// The vector P⁻¹r.
    preconditioned: Vec<f64>,
    /// The number rᵀP⁻¹r, which estimates the squared energy norm eᵀMe of the error.
    pub energy: f64,
    /// The search direction p.
    direction: Vec<f64>,
    /// The product M·p.
    image: Vec<f64>,
    /// Each task's part of M·p and of pᵀMp, or none if there are two passes.
    parts: Vec<(Vec<f64>, f64)>,
    /// The products θⱼ·aⱼᵀp between those two passes.
    products: Vec<f64>,
}

impl ConjugateGradients {
    pub(super) fn new(reduced: &Reduced) -> ConjugateGradients {
        let zero = vec![0.0; reduced.kept.len()];
        let parts = reduced.by_eliminated.values.len() / (ENTRIES_PER_SUM * zero.len()).max(PIECE_WORK);
        let parts = 1 << (parts + parts / 2).max(1).ilog2();
        let has_two_passes = parts < FEWEST_PARTS && reduced.by_eliminated.values.len() >= FEWEST_PARTS * PIECE_WORK;
        ConjugateGradients {
            products: vec![0.0; if has_two_passes { reduced.weights.len() } else { 0 }],
            solution: zero.clone(),
            residual: zero.clone(),
            preconditioned: zero.clone(),
            energy: 0.0,
            direction: zero.clone(),
            image: zero.clone(),
            parts: vec![(zero, 0.0); if has_two_passes { 0 } else { parts }],
        }
    }

    /// Begins a new Krylov space from the present residual.
    pub(super) fn restart(&mut self, preconditioner: &mut Preconditioner) {
        preconditioner.apply(&self.residual, &mut self.preconditioned);
        self.energy = dot(&self.residual, &self.preconditioned);
        self.direction.copy_from_slice(&self.preconditioned);
    }

    pub(super) fn largest_residual(&self) -> f64 {
        finite_norm(&self.residual)
    }

    /// Takes one step, where `shift` is D. Returns false if rounding has made α infinite or not positive.
    pub(super) fn step(&mut self, reduced: &Reduced, shift: &[f64], preconditioner: &mut Preconditioner) -> bool {
        let alpha = self.energy / self.multiply(reduced, shift);
        if !(alpha.is_finite() && alpha > 0.0) {
            return false;
        }
        add_scaled(&mut self.solution, alpha, &self.direction);
        add_scaled(&mut self.residual, -alpha, &self.image);
        preconditioner.apply(&self.residual, &mut self.preconditioned);
        // Polak and Ribière's formula for β tolerates a preconditioner that rounding has made unsymmetric.
        let beta = -alpha * dot(&self.image, &self.preconditioned) / self.energy;
        self.energy = dot(&self.residual, &self.preconditioned);
        update(&mut self.direction, [&self.preconditioned], |old, [new]| new + beta * old);
        true
    }

    /// Computes M·p, and returns pᵀMp as a sum of squares, which cannot be negative.
    fn multiply(&mut self, reduced: &Reduced, shift: &[f64]) -> f64 {
        let count = self.parts.len();
        let direction = &self.direction[..];
        if count == 0 {
            reduced.by_eliminated.multiply(direction, &mut self.products, |_, _, product| product);
            let weigh =
                |[product]: [f64; 1], [weight]: [f64; 1]| ([weight * product], [weight * product * product], []);
            let ([energy], []) = pass([&mut self.products], [&reduced.weights], weigh);
            reduced.by_kept.multiply(&self.products, &mut self.image, |k, sum| sum + shift[k] * direction[k]);
            return energy + sum([shift, direction], |[shift, entry]| shift * entry * entry);
        }
        for_each(true, self.parts.iter_mut().enumerate(), |(part, (sum, energy))| {
            sum.fill(0.0);
            *energy = reduced.by_eliminated.add_gram_product([part, count], &reduced.weights, direction, sum);
        });
        update(&mut self.image, [shift, direction], |_, [shift, entry]| shift * entry);
        let own = dot(&self.image, direction);
        self.parts.iter().for_each(|(sum, _)| add_scaled(&mut self.image, 1.0, sum));
        self.parts.iter().fold(own, |total, (_, energy)| total + energy)
    }
}
