//! The projection in (2.12) and (3.5), with the factor of A·X²·Aᵀ.
//!
//! For a `target` it finds the changes that keep both points feasible and satisfy
//!
//! ```text
//! Δs + μ·X⁻²·Δx = target
//! ```
//!
//! The target μX⁻¹e − s gives s + Δs = ŝ of (3.6) and Δx = −Xp of (3.7). It is small near the path, whereas the
//! paper's right-hand side in terms of c cancels.
//!
//! The artificial column and row are dense, so they border the factor. They are read off the residuals at each
//! factorization: that way they take up the rounding of earlier steps, which then vanishes with them.

use lp_linalg::{Accuracy, Regularization};

use super::pair::{COLUMN, Layout, Pair, ROW};
use super::residuals::Residuals;
use crate::lanes::{add_scaled, dot, set, sum, update};
use crate::referee::{Flow, Referee};
use crate::system::System;

/// The slots of the right-hand sides: the two residuals, then the two targets.
const DUAL: usize = 0;
const PRIMAL: usize = 1;
const TARGET: usize = 2;
const SLOTS: usize = 4;
/// A free variable is weighed like a bounded one at 10·√(1 + x²). That leaves it a small dual residual, which the
/// artificial row takes up. Without that row the residual must be smaller still.
const FREE_PULL: f64 = 1e-2;
const UNBORDERED_FREE_PULL: f64 = 1e-6;
const MOST_FREE_PULL: f64 = 1e-2;
/// Added to each weight, so that a variable that drifts off does not swamp the others in A·X²·Aᵀ.
const PROXIMAL: f64 = 1e-15;
/// Added to the diagonal of A·X²·Aᵀ. It leaves a primal residual of this times Δy, and y is large where there is no
/// interior.
const REGULARIZATION: f64 = 1e-14;
const CAUTIOUS_REGULARIZATION: f64 = 1e-12;
/// A solve may add this share to the residuals, or this share of the estimated error up to `LOOSEST`.
const RESIDUAL_SHARE: f64 = 1e-2;
const ESTIMATE_SHARE: f64 = 1e-3;
const LOOSEST: f64 = 1e-7;
/// No solve is asked for less than this share of the residual's terms.
const ROUNDING: f64 = 1e-15;
/// Removing rounding changes x and s by at most this share in norm, which the potential does not feel.
const LONGEST_RESTORATION: f64 = 1e-3;

#[derive(Debug)]
pub(super) struct Projection {
    layout: Layout,
    columns: usize,
    /// The μ of the factor, and μX⁻².
    pub mu: f64,
    weights: Vec<f64>,
    diagonal: Vec<f64>,
    sides: Vec<f64>,
    solutions: Vec<f64>,
    /// The artificial column's value and the artificial row's multiplier when the residuals were measured.
    levels: [f64; 2],
    /// Each residual times the solution for each residual.
    schur: [[f64; 2]; 2],
    pub refines: bool,
    cautious: bool,
}

impl Projection {
    pub(super) fn new(pair: &Pair, cautious: bool) -> Projection {
        let (layout, columns) = (pair.layout, pair.variables().len());
        let nodes = columns + pair.y().len();
        Projection {
            layout,
            columns,
            mu: 0.0,
            weights: vec![0.0; layout.n],
            diagonal: vec![0.0; nodes],
            sides: vec![0.0; SLOTS * nodes],
            solutions: vec![0.0; SLOTS * nodes],
            levels: [0.0; 2],
            schur: [[0.0; 2]; 2],
            refines: true,
            cautious,
        }
    }

    /// Factors A·X²·Aᵀ, and projects the targets −s and μX⁻¹e. All of (3.5)–(3.7) is a combination of those two.
    pub(super) fn factor(
        &mut self,
        system: &mut System,
        referee: &mut Referee,
        pair: &mut Pair,
        residuals: &Residuals,
        [affine, centring]: [&mut Pair; 2],
    ) -> Flow {
        let (Layout { n, artificial, .. }, columns, nodes) = (self.layout, self.columns, self.diagonal.len());
        self.weigh(pair);
        let mut regularization = Regularization::default();
        regularization.absolute = if self.cautious { CAUTIOUS_REGULARIZATION } else { REGULARIZATION };
        referee.factor(system, &self.diagonal, regularization)?;
        let slack = (ESTIMATE_SHARE * residuals.estimate).min(LOOSEST);
        let allowed = |norm: f64, size: f64| (RESIDUAL_SHARE * norm).max(slack).max(ROUNDING * size);
        let wanted = Accuracy::new(
            allowed(residuals.dual_norm, residuals.dual_size),
            allowed(residuals.primal_norm, residuals.primal_size),
        );
        let accuracy = system.tolerate(wanted, self.mu, residuals.estimate);

        let mu = self.mu;
        set(&mut affine.dual[..n], [pair.s()], |[s]| -s);
        set(&mut centring.dual[..n], [pair.x()], |[x]| mu / x);
        self.sides[..columns].copy_from_slice(&residuals.dual);
        self.sides[nodes + columns..2 * nodes].copy_from_slice(&residuals.primal);
        self.load(TARGET, affine);
        self.load(TARGET + 1, centring);
        self.solve(system, accuracy)?;
        if artificial > 0 {
            self.levels = [pair.primal[COLUMN], pair.dual[ROW]];
            self.schur = [self.against_residuals(DUAL), self.against_residuals(PRIMAL)];
        } else {
            self.restore(pair);
        }
        self.unload(TARGET, affine);
        self.unload(TARGET + 1, centring);
        Ok(())
    }

    /// The weights are μX⁻², with the mean product for μ. A box has two, which add.
    fn weigh(&mut self, pair: &Pair) {
        let Layout { artificial, first, n } = self.layout;
        let mu = pair.gap() / n as f64;
        self.mu = mu;
        set(&mut self.weights, [pair.x()], |[x]| mu * (1.0 / x) * (1.0 / x));
        let diagonal = &mut self.diagonal[..self.columns];
        self.layout.gather(&self.weights, 1.0, diagonal);
        let pull = mu * if artificial > 0 { FREE_PULL } else { UNBORDERED_FREE_PULL };
        set(&mut diagonal[n - first..], [&pair.primal[n..]], |[x]| (pull / (1.0 + x * x)).min(MOST_FREE_PULL));
        update(diagonal, [], |weight, []| weight + PROXIMAL);
    }

    fn load(&mut self, slot: usize, target: &Pair) {
        let side = &mut self.sides[slot * self.diagonal.len()..][..self.columns];
        self.layout.gather(target.s(), -1.0, side);
        update(side, [], |entry, []| -entry);
    }

    fn solve(&mut self, system: &mut System, accuracy: Accuracy) -> Flow {
        system.solve(&self.sides, &mut self.solutions)?;
        let nodes = self.diagonal.len();
        for slot in (0..SLOTS).rev().filter(|_| self.refines) {
            let one = slot * nodes..(slot + 1) * nodes;
            let refinement = system.refine(&self.sides[one.clone()], &mut self.solutions[one], accuracy)?;
            // If the centring direction needs no refinement, the factor is good.
            if refinement.steps == 0 && slot == TARGET + 1 && !self.cautious {
                break;
            }
        }
        Ok(())
    }

    /// The dual residual times a solution's Δx, and the primal residual times its Δy.
    fn against_residuals(&self, slot: usize) -> [f64; 2] {
        let (columns, nodes) = (self.columns, self.diagonal.len());
        let (dx, dy) = self.solutions[slot * nodes..][..nodes].split_at(columns);
        [dot(dx, &self.sides[..columns]), dot(dy, &self.sides[nodes + columns..2 * nodes])]
    }

    /// Turns the target in `change` into its projection.
    fn unload(&self, slot: usize, change: &mut Pair) {
        let [dual_share, primal_share] = if self.layout.artificial > 0 { self.border(slot, change) } else { [0.0; 2] };
        self.expand([(slot, 1.0), (DUAL, dual_share), (PRIMAL, primal_share)], change);
    }

    /// Sets the artificial variables' changes. Gives the shares of the dual and the primal residual that go with them.
    fn border(&self, slot: usize, change: &mut Pair) -> [f64; 2] {
        let ([level, multiplier], [by_dual, by_primal]) = (self.levels, self.schur);
        let own = self.against_residuals(slot);
        let row = [by_dual[0] - multiplier * multiplier / self.weights[ROW], by_primal[0]];
        let column = [by_dual[1], by_primal[1] + level * level * self.weights[COLUMN]];
        let sides = [multiplier * change.dual[ROW] / self.weights[ROW] - own[0], -level * change.dual[COLUMN] - own[1]];
        let determinant = row[0] * column[1] - row[1] * column[0];
        let dual_share = (sides[0] * column[1] - row[1] * sides[1]) / determinant;
        let primal_share = (row[0] * sides[1] - sides[0] * column[0]) / determinant;
        change.primal[COLUMN] = -primal_share * level;
        change.primal[ROW] = (change.dual[ROW] + dual_share * multiplier) / self.weights[ROW];
        [dual_share, primal_share]
    }

    /// Fills `change` from a weighted sum of solutions, and from the target that it holds.
    fn expand<const N: usize>(&self, terms: [(usize, f64); N], change: &mut Pair) {
        let Layout { artificial, first, n } = self.layout;
        let parts = |from: usize| terms.map(|(slot, _)| &self.solutions[slot * self.diagonal.len() + from..]);
        let combine = |entries: [f64; N]| (0..N).fold(0.0, |sum, k| sum + terms[k].1 * entries[k]);
        let (slacks, variables) = change.primal.split_at_mut(first);
        set(variables, parts(0), combine);
        set(&mut slacks[artificial..], [variables], |[dx]| -dx);
        let (ds, dy) = change.dual.split_at_mut(n);
        set(dy, parts(self.columns), combine);
        update(ds, [&self.weights, &change.primal], |target, [weight, dx]| target - weight * dx);
    }

    /// Removes the residuals that rounding has left, where there are no artificial variables to take them up.
    fn restore(&self, pair: &mut Pair) {
        let mut change = pair.clone();
        change.dual.fill(0.0);
        self.expand([(DUAL, 1.0), (PRIMAL, 1.0)], &mut change);
        let squares =
            sum([change.x(), pair.x(), change.s(), pair.s()], |[dx, x, ds, s]| (dx / x).powi(2) + (ds / s).powi(2));
        let step = (LONGEST_RESTORATION / squares.sqrt()).min(1.0);
        add_scaled(&mut pair.primal, step, &change.primal);
        add_scaled(&mut pair.dual, step, &change.dual);
    }
}
