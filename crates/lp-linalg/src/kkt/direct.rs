//! The direct KKT solver: an LDLᵀ factorization of the reduced system.
//!
//! With the eliminated columns aⱼ and their weights θⱼ = 1/Dxⱼ, the factored matrix is
//!
//! ```text
//! [ Dy + Σ θⱼ·aⱼ·aⱼᵀ    A_K  ]
//! [ A_Kᵀ              −Dx_K ]
//! ```
//!
//! where K are the dense columns, which are kept. Where rows are eliminated instead, A and Aᵀ change places. Our own
//! factorization never stores the matrix: its entries are assembled straight into the factor.

use super::columns::Columns;
use super::dense_assembly::DenseAssembly;
use super::factor_analysis::FactorAnalysis;
use super::factorizer::Factorizer;
use super::product::Product;
use super::reduced::Reduced;
use super::refine::Krylov;
use super::solver::{Accuracy, KktSolver, Properties, Refinement, Regularization};
use crate::numeric::{Entries, Factor, Strip};
use crate::passes::fill;
use crate::simd::indexed;
use crate::{Error, LostPivots, Stop};

#[derive(Debug)]
pub(super) struct Direct<F = Factor> {
    reduced: Reduced,
    factor: F,
    product: Product,
    dense: Option<DenseAssembly>,
    /// Scratch for the right-hand sides and solutions of the reduced system.
    kept: Vec<f64>,
    krylov: Krylov,
    has_mixed_signs: bool,
    suits_single_precision: bool,
    solves_per_factorization: f64,
}

impl<F> Direct<F> {
    pub(super) fn with_factor(factor: F, analysis: &FactorAnalysis, matrix: &Columns) -> Direct<F> {
        let (reduced, tails) =
            Reduced::new(matrix, &analysis.rectangles, analysis.chosen.eliminates_rows, analysis.kept.clone());
        Direct {
            product: Product::new(&reduced.by_eliminated, &tails, &analysis.symbolic),
            dense: DenseAssembly::new(&reduced),
            reduced,
            factor,
            kept: Vec::new(),
            krylov: Krylov::default(),
            has_mixed_signs: analysis.symbolic.has_mixed_signs,
            suits_single_precision: analysis.suits_single_precision(),
            solves_per_factorization: analysis.solves_per_factorization(),
        }
    }
}

impl Direct {
    /// A solver with our own factorization.
    pub(super) fn new(analysis: &FactorAnalysis, matrix: &Columns) -> Result<Direct, Error> {
        Ok(Direct::with_factor(Factor::new(analysis.symbolic.clone())?, analysis, matrix))
    }

    /// Solves the KKT system for f = 0 and g = `rhs(row)`, and calls `take` with each row and its entry of v. No row
    /// may be eliminated.
    pub(super) fn solve_rows(&mut self, rhs: impl Fn(usize) -> f64 + Sync, mut take: impl FnMut(usize, f64)) {
        let nodes = &self.reduced.kept[..];
        let columns = self.reduced.columns;
        // A plan that may eliminate rows negates the reduced system, even if it eliminates none.
        let sign = self.reduced.sign();
        let row = |k: usize| (nodes[k] as usize).checked_sub(columns);
        self.kept.resize(nodes.len(), 0.0);
        fill(&mut self.kept, |k, _| row(k).map_or(0.0, |row| sign * rhs(row)));
        self.factor.solve(&mut self.kept);
        for (k, &entry) in self.kept.iter().enumerate() {
            if let Some(row) = row(k) {
                take(row, entry);
            }
        }
    }
}

impl<F: Factorizer> KktSolver for Direct<F> {
    fn factor(&mut self, diagonal: &[f64], regularization: Regularization, stop: Stop) -> Result<LostPivots, Error> {
        let Direct { reduced, factor, product, dense, kept, .. } = self;
        let absolute = regularization.absolute;
        reduced.set_diagonal(diagonal);
        if let Some(dense) = dense {
            dense.multiply(reduced, stop)?;
        }
        kept.resize(reduced.kept.len(), 0.0);
        let own = &reduced.diagonal[..];
        reduced.by_kept.multiply_squares(&reduced.weights, kept, move |k, sum| own[k] + sum + absolute);
        let assembly = Assembly { reduced, product, dense: dense.as_ref(), diagonal: kept };
        factor.factor(&assembly, regularization, stop)
    }

    fn solve(&mut self, rhs: &[f64], solutions: &mut [f64], stop: Stop) -> Result<(), Error> {
        let nodes = self.reduced.nodes;
        let kept = self.reduced.kept.len();
        let count = rhs.len() / nodes.max(1);
        self.kept.resize(count * kept, 0.0);
        for k in 0..count {
            let whole = k * nodes..(k + 1) * nodes;
            self.reduced.condense(&rhs[whole.clone()], &mut solutions[whole], &mut self.kept[k * kept..][..kept]);
        }
        self.factor.solve_in_place(&mut self.kept, stop)?;
        for k in 0..count {
            self.reduced.expand(&self.kept[k * kept..][..kept], &mut solutions[k * nodes..][..nodes]);
        }
        Ok(())
    }

    fn refine(
        &mut self,
        rhs: &[f64],
        solution: &mut [f64],
        accuracy: Accuracy,
        stop: Stop,
    ) -> Result<Refinement, Error> {
        let solve = &mut |vector: &mut [f64]| self.factor.solve_in_place(vector, stop);
        self.krylov.refine(&mut self.reduced, solve, rhs, solution, accuracy)
    }

    fn multiply(&mut self, vector: &[f64], products: &mut [f64]) {
        self.kept.resize(self.reduced.kept.len(), 0.0);
        self.reduced.multiply(vector, &mut self.kept, products);
    }

    fn properties(&self) -> Properties {
        Properties {
            eliminates_rows: self.reduced.eliminates_rows,
            needs_dual_regularization: self.has_mixed_signs,
            repeated_factorizations: self.factor.repeats(),
            solves_per_factorization: self.solves_per_factorization,
            has_single_precision: F::HAS_SINGLE_PRECISION && self.suits_single_precision,
            ..Properties::default()
        }
    }
}

/// The source of the reduced matrix's entries, from which the factorization fills one strip of columns at a time.
struct Assembly<'a> {
    reduced: &'a Reduced,
    product: &'a Product,
    dense: Option<&'a DenseAssembly>,
    /// The diagonal of the factored matrix, without the dense blocks' part.
    diagonal: &'a [f64],
}

impl Entries for Assembly<'_> {
    fn add_to(&self, strip: &mut Strip) {
        let Reduced { by_eliminated, between_kept, weights, kept, columns, .. } = self.reduced;
        let slot = strip.slot;
        indexed(
            #[inline(always)]
            || self.product.add_to(strip, by_eliminated, weights),
        );
        for (column, out) in strip.each() {
            out[slot[column] as usize] = self.diagonal[column];
            // A column with a negative pivot is stored negated. That makes the sign −1 for a column of A, and 1 for a
            // row.
            let sign = || if (kept[column] as usize) < *columns { -1.0 } else { 1.0 };
            if column < between_kept.len() {
                let sign = sign();
                for (row, value) in between_kept.get(column).filter(|&(row, _)| row as usize > column) {
                    out[slot[row as usize] as usize] += sign * value;
                }
            }
            if let Some(dense) = self.dense {
                dense.add_column(self.reduced, column, sign(), slot, out);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::kkt::dense::Rectangles;
    use crate::kkt::plan::Pattern;
    use crate::ordering::by_minimum_degree;
    use crate::symbolic::Symbolic;

    #[test]
    fn solving_for_the_rows_gives_the_same_on_either_side() {
        // With unit weights, A·Aᵀ + I is [[3, 1], [1, 6]].
        let matrix = sprs::CsMat::new_csc((2, 2), vec![0, 2, 4], vec![0, 1, 0, 1], vec![1.0, 2.0, 1.0, -1.0]);
        let (view, rectangles) = (matrix.view(), Rectangles::default());
        let columns = Columns::new(&view);
        let pattern = Pattern::new(&columns, &rectangles);
        for eliminates_rows in [false, true] {
            let chosen = pattern.candidates(eliminates_rows)[0];
            let plan = pattern.plan(&chosen);
            let elimination = by_minimum_degree(&pattern.cliques(&plan), f64::INFINITY, &|| false).unwrap().unwrap();
            let symbolic =
                Symbolic::new(&elimination, &|k| (plan.kept[k as usize] < 2) != eliminates_rows, 0.0).unwrap();
            let analysis = FactorAnalysis {
                chosen,
                size: symbolic.size,
                factor_cycles: 0.0,
                solve_cycles: 0.0,
                rectangles: Rectangles::default(),
                kept: symbolic.order.iter().map(|&k| plan.kept[k as usize]).collect(),
                symbolic: Arc::new(symbolic),
                triangle: None,
            };
            let (mut direct, mut found) = (Direct::new(&analysis, &columns).unwrap(), [0.0; 2]);
            direct.factor(&[1.0; 4], Regularization::default(), &|| false).unwrap();
            direct.solve_rows(|row| [5.0, 13.0][row], |row, entry| found[row] = entry);
            assert!((found[0] - 1.0).abs() < 1e-9 && (found[1] - 2.0).abs() < 1e-9, "{eliminates_rows}: {found:?}");
        }
    }
}
