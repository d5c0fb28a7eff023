//! Factoring and solving with the primal-dual weights `z/v`: what keeps that system solvable, and how well it is solved.

use lp_linalg::{Accuracy, Regularization};

use crate::lanes::{max_norm, set};
use crate::referee::{Flow, Referee};
use crate::system::System;

/// Every variable has this much on its diagonal, which keeps Θ finite. A larger term slows the way to a far optimum.
const PROXIMAL: f64 = 1e-16;
const CAUTIOUS_PROXIMAL: f64 = 1e-13;
/// Rounding costs the rows' equations digits in proportion to the largest Θ. A proximal term ρ on the columns bounds Θ,
/// and leaves the residual ρ·Δx in the columns' equations. So once a solve has needed this many steps of refinement, ρ
/// rises until that residual is this share of what the solve may miss by, though not above the last number.
///
/// Where rows are eliminated, their weights cost the columns' equations digits in the same way. The rows get such a
/// term too once refinement has failed there.
const STRAINED_STEPS: usize = 2;
const PROXIMAL_SHARE: f64 = 0.3;
const LARGEST_PROXIMAL: f64 = 1e-5;
/// A free variable has no barrier, and in a factor of mixed signs neither has the dual of an equation. Each gets this
/// share of the term `μ/x²` that a bound at 0 would give it, within these limits.
const FREE_COLUMN: Pull = Pull { share: 1e-2, least: 1e-12, most: 1e-2 };
const MIXED_ROW: Pull = Pull { share: 3e-2, least: 0.0, most: 1e-4 };
/// The absolute regularisation of the factor in a second try.
const CAUTIOUS_REGULARIZATION: f64 = 1e-10;
/// A solve may miss an equation by this share of the residual that it is to remove, or of the point's error,
const MISS_OF_RESIDUAL: f64 = 0.1;
const MISS_OF_ERROR: f64 = 1e-2;
/// though on the second ground by no more than this. It cannot be asked to miss by less than rounding.
const LARGEST_MISS: f64 = 1e-7;
const ROUNDING: f64 = 1e-15;
/// After a solve that has missed by less than this share of what it may, those with the next factor go unchecked.
const MARGIN: f64 = 1e-6;

struct Pull {
    share: f64,
    least: f64,
    most: f64,
}

impl Pull {
    fn set(&self, diagonal: &mut [f64], unknowns: &[f64], mu: f64) {
        set(diagonal, [unknowns], |[x]| (self.share * mu / (1.0 + x * x)).min(self.most) + self.least);
    }
}

/// The largest proximal term whose residual stays well below `miss`, if the unknowns change as much as they last did.
fn harmless_term(miss: f64, longest_change: Option<f64>) -> f64 {
    longest_change.map_or(0.0, |change| PROXIMAL_SHARE * miss / change).min(LARGEST_PROXIMAL)
}

/// The iterate at which the system is factored.
pub(crate) struct Position<'a> {
    pub free: &'a [f64],
    pub y: &'a [f64],
    /// The mean product, and the relative error.
    pub mu: f64,
    pub estimate: f64,
    /// The largest entry of each residual, and what it is relative to.
    pub primal: [f64; 2],
    pub dual: [f64; 2],
}

#[derive(Debug)]
pub(crate) struct PrimalDual {
    cautious: bool,
    /// The share of the pulls that is used.
    pull: f64,
    accuracy: Accuracy,
    /// Cleared when a solve with this factor has shown that it needs no refinement.
    refines: bool,
    has_margin: bool,
    /// The largest change of a column in the solves with this factor. It is measured from the first strained solve on.
    longest_change: Option<f64>,
    /// The same for the duals, from the first solve on whose refinement failed in the columns.
    longest_dual_change: Option<f64>,
    columns: usize,
}

impl PrimalDual {
    pub(crate) fn new(cautious: bool) -> PrimalDual {
        let accuracy = Accuracy::new(1.0, 1.0);
        PrimalDual {
            cautious,
            pull: 1.0,
            accuracy,
            refines: true,
            has_margin: false,
            longest_change: None,
            longest_dual_change: None,
            columns: 0,
        }
    }

    /// For an iterate that is to stay feasible. A pull leaves a residual in proportion to itself.
    pub(crate) fn pulling_gently(self) -> PrimalDual {
        PrimalDual { pull: 1e-4, ..self }
    }

    /// What the caller adds to the weight of each bounded variable.
    pub(crate) fn proximal(&self) -> f64 {
        harmless_term(self.accuracy.columns, self.longest_change).max(if self.cautious {
            CAUTIOUS_PROXIMAL
        } else {
            PROXIMAL
        })
    }

    /// The `diagonal` comes with the bounded variables' weights, and gets the others here.
    pub(crate) fn factor(
        &mut self,
        system: &mut System,
        referee: &mut Referee,
        diagonal: &mut [f64],
        Position { free, y, mu, estimate, primal, dual }: Position,
    ) -> Flow {
        let (of_free, of_rows) = diagonal[referee.problem.bounded..].split_at_mut(free.len());
        FREE_COLUMN.set(of_free, free, self.pull * mu);
        let row_term = harmless_term(self.accuracy.rows, self.longest_dual_change);
        if system.has_mixed_signs() {
            Pull { least: row_term, ..MIXED_ROW }.set(of_rows, y, self.pull * mu);
        } else if self.longest_dual_change.is_some() {
            of_rows.fill(row_term);
        }
        let mut regularization = Regularization::default();
        if self.cautious {
            regularization.absolute = CAUTIOUS_REGULARIZATION;
        }
        referee.factor(system, diagonal, regularization)?;

        let harmless = (MISS_OF_ERROR * estimate).min(LARGEST_MISS);
        let miss = |[residual, size]: [f64; 2]| (MISS_OF_RESIDUAL * residual).max(harmless).max(ROUNDING * size);
        self.accuracy = system.tolerate(Accuracy::new(miss(dual), miss(primal)), mu, estimate);
        (self.longest_change, self.columns) = (self.longest_change.and(Some(0.0)), referee.problem.c.len());
        self.longest_dual_change = self.longest_dual_change.and(Some(0.0));
        self.refines = !std::mem::take(&mut self.has_margin);
        Ok(())
    }

    pub(crate) fn solve(&mut self, system: &mut System, side: &[f64], solution: &mut [f64]) -> Flow {
        system.solve(side, solution)?;
        if self.refines {
            let refinement = system.refine(side, solution, self.accuracy)?;
            self.refines = refinement.steps > 0 || self.cautious;
            self.has_margin = !self.refines && refinement.residual < MARGIN;
            if refinement.steps >= STRAINED_STEPS {
                self.longest_change.get_or_insert(0.0);
            }
            if refinement.began_in_columns && system.analysis().eliminates_rows() && refinement.residual > 1.0 {
                self.longest_dual_change.get_or_insert(0.0);
            }
        }
        if let Some(longest) = &mut self.longest_change {
            *longest = longest.max(max_norm(&solution[..self.columns]));
        }
        if let Some(longest) = &mut self.longest_dual_change {
            *longest = longest.max(max_norm(&solution[self.columns..]));
        }
        Ok(())
    }
}
