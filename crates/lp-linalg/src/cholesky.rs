//! The sparse Cholesky factorization `P·M·Pᵀ = L·Lᵀ` of a symmetric matrix M that the caller has formed.

use std::sync::Arc;

use sprs::CsMatView;

use crate::cliques::Cliques;
use crate::error::{require_indexable, require_length};
use crate::lists::Lists;
use crate::numeric::{Entries, Factor, PivotRule, Strip};
use crate::symbolic::Symbolic;
use crate::symbolic::parameters::DEPENDENT_ROW_THRESHOLD;
use crate::{Error, FactorSize, Ordering, ordering};

/// Dependent rows are dropped, and no pivot is shifted.
const DROP_DEPENDENT: PivotRule = PivotRule { shift: 0.0, threshold: DEPENDENT_ROW_THRESHOLD, single_precision: false };

/// The ordering and structure of the factor of a symmetric matrix, good for every matrix with that pattern.
///
/// Only entries on and under the diagonal are read, in either storage order. Clones share their data.
#[derive(Clone, Debug)]
pub struct Analysis {
    symbolic: Arc<Symbolic>,
    entry_map: Arc<EntryMap>,
}

/// The pattern that was analysed, and where each of its entries goes in the factor.
#[derive(Debug)]
struct EntryMap {
    pattern: Lists,
    is_csc: bool,
    /// For each column of the factor, its rows with their places in the matrix's data.
    entries: Lists<(u32, u32)>,
}

impl Analysis {
    /// Orders and analyses the pattern of `matrix`.
    ///
    /// # Errors
    /// If the matrix is not square, or too large for 32-bit indices.
    pub fn new(matrix: CsMatView<'_, f64>, ordering: Ordering) -> Result<Analysis, Error> {
        let n = matrix.rows();
        if matrix.cols() != n {
            return Err(Error::NotSquare);
        }
        require_indexable(n.max(2 * matrix.nnz()))?;
        let pattern = Lists::pattern_of(matrix);
        let is_csc = matrix.is_csc();
        let is_lower = |&((outer, inner), _): &((u32, u32), u32)| if is_csc { inner >= outer } else { inner <= outer };
        let lower = || pattern.pairs().zip(0..).filter(is_lower);
        let mut members = Lists::with_capacity(matrix.nnz(), 2 * matrix.nnz());
        lower().filter(|((a, b), _)| a != b).for_each(|((a, b), _)| members.push([a, b]));
        let cliques = Cliques { nodes: n, members };
        let baseline = ordering::by_minimum_degree(&cliques, f64::INFINITY, &|| false)?.ok_or(Error::TooLarge)?;
        let elimination = ordering::improved(&cliques, &baseline, ordering, &|| false)?.unwrap_or(baseline);
        let symbolic = Symbolic::new(&elimination, &|_| false, 0.0)?;
        let permuted = lower().map(|((a, b), place)| {
            let a = symbolic.position[a as usize];
            let b = symbolic.position[b as usize];
            (a.min(b), (a.max(b), place))
        });
        let entries = Lists::group(n, permuted);
        Ok(Analysis { symbolic: Arc::new(symbolic), entry_map: Arc::new(EntryMap { pattern, is_csc, entries }) })
    }

    /// What a factorization will cost.
    pub fn size(&self) -> FactorSize {
        self.symbolic.size
    }
}

/// The factor `L·Lᵀ` of a symmetric positive semidefinite matrix.
///
/// A row whose pivot is not clearly positive, relative to its own diagonal entry, is left out and its unknown is
/// set to 0. That solves a consistent singular system. [`Cholesky::dropped_pivots`] tells whether it happened; with
/// an indefinite matrix it does, and solves then mean nothing.
#[derive(Debug)]
pub struct Cholesky {
    entry_map: Arc<EntryMap>,
    factor: Factor,
    dropped_pivots: usize,
    permuted: Vec<f64>,
}

impl Cholesky {
    /// Factors `matrix`.
    ///
    /// # Errors
    /// As [`Cholesky::refactor`], or if there is no memory for the factor.
    pub fn new(analysis: &Analysis, matrix: CsMatView<'_, f64>) -> Result<Cholesky, Error> {
        let factor = Factor::new(analysis.symbolic.clone())?;
        let mut cholesky =
            Cholesky { entry_map: analysis.entry_map.clone(), factor, dropped_pivots: 0, permuted: Vec::new() };
        cholesky.refactor(matrix)?;
        Ok(cholesky)
    }

    /// Factors another matrix with the same pattern, in the same storage.
    ///
    /// # Errors
    /// If the pattern is not the one that was analysed, or an entry is not finite.
    pub fn refactor(&mut self, matrix: CsMatView<'_, f64>) -> Result<(), Error> {
        if matrix.is_csc() != self.entry_map.is_csc || !self.entry_map.pattern.is_pattern_of(matrix) {
            return Err(Error::PatternChanged);
        }
        let entries = FormedMatrix { entries: &self.entry_map.entries, data: matrix.data() };
        self.dropped_pivots = self.factor.factorize(&entries, DROP_DEPENDENT, &|| false)?.count;
        Ok(())
    }

    /// How many rows were left out as dependent; 0 for a positive definite matrix.
    pub fn dropped_pivots(&self) -> usize {
        self.dropped_pivots
    }

    /// Replaces right-hand sides, any number of them one after another, by their solutions.
    ///
    /// # Errors
    /// If the length is no multiple of the dimension, or the last factorization failed.
    pub fn solve(&mut self, right_hand_sides: &mut [f64]) -> Result<(), Error> {
        self.factor.require_valid()?;
        let symbolic = self.factor.symbolic.clone();
        let n = symbolic.order.len();
        require_length(right_hand_sides.len().checked_next_multiple_of(n).unwrap_or(0), right_hand_sides.len())?;
        self.permuted.clear();
        for rhs in right_hand_sides.chunks(n.max(1)) {
            self.permuted.extend(symbolic.order.iter().map(|&node| rhs[node as usize]));
        }
        self.factor.solve(&mut self.permuted);
        for (rhs, solution) in right_hand_sides.chunks_mut(n.max(1)).zip(self.permuted.chunks(n.max(1))) {
            rhs.iter_mut().zip(&symbolic.position).for_each(|(unknown, &k)| *unknown = solution[k as usize]);
        }
        Ok(())
    }
}

struct FormedMatrix<'a> {
    entries: &'a Lists<(u32, u32)>,
    data: &'a [f64],
}

impl Entries for FormedMatrix<'_> {
    fn add_to(&self, strip: &mut Strip) {
        let slot = strip.slot;
        for (column, out) in strip.each() {
            for &(row, place) in self.entries.get(column) {
                out[slot[row as usize] as usize] += self.data[place as usize];
            }
        }
    }
}
