//! The analysis of a pattern, which any number of factorizations share.

use std::sync::Arc;

use sprs::CsMatView;

use super::choice::{Trial, cheapest};
use super::plan::{Candidate, Pattern, Plan};
use crate::error::require_indexable;
use crate::lists::Lists;
use crate::symbolic::Symbolic;
use crate::{Error, FactorSize, Ordering, Stop};

/// The memory of the numeric phase besides the factor: for each entry of `A`, and each node.
const BYTES_PER_ENTRY: u64 = 80;
const BYTES_PER_NODE: u64 = 200;

/// How a [`SaddleAnalysis`] may reduce the system.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SaddleOptions {
    /// How to order the factored matrix.
    pub ordering: Ordering,
    /// Columns to keep out of `A·Θ·Aᵀ` whatever their length, such as free ones, whose `Θ` is not finite.
    pub keep_columns: Vec<usize>,
    /// Prefer the plain normal equations, which are the most accurate, even where they cost several times more.
    pub favour_accuracy: bool,
}

/// What follows from the pattern of `A`: good for every matrix with that pattern. Clones share their data.
#[derive(Clone, Debug)]
pub struct SaddleAnalysis {
    pub(super) symbolic: Arc<Symbolic>,
    pub(super) plan: Arc<Plan>,
    columns: Arc<Lists>,
    rows: usize,
    chosen: Candidate,
}

impl SaddleAnalysis {
    /// Analyses the pattern of `matrix`, which is stored by columns. The factor is not allocated yet.
    ///
    /// # Errors
    /// If the matrix is stored by rows or too large, a column to keep does not exist, or `stop` said so.
    pub fn new(matrix: CsMatView<'_, f64>, options: &SaddleOptions, stop: Stop) -> Result<SaddleAnalysis, Error> {
        if !matrix.is_csc() {
            return Err(Error::NotByColumns);
        }
        require_indexable((matrix.rows() + matrix.cols()).max(2 * matrix.nnz()))?;
        let columns = Lists::pattern_of(matrix);
        let mut must_keep = vec![false; matrix.cols()];
        for &column in &options.keep_columns {
            *must_keep.get_mut(column).ok_or(Error::NoSuchColumn(column))? = true;
        }
        let pattern = Pattern { rows: columns.transposed(matrix.rows()), columns: &columns, must_keep };
        let Trial { candidate, plan, elimination, .. } = cheapest(&pattern, options, stop)?;
        let is_column = |k: u32| (plan.kept[k as usize] as usize) < matrix.cols();
        let symbolic = Symbolic::new(&elimination, &|k| is_column(k) != plan.eliminates_rows)?;
        Ok(SaddleAnalysis {
            symbolic: Arc::new(symbolic),
            plan: Arc::new(plan),
            columns: Arc::new(columns),
            rows: matrix.rows(),
            chosen: candidate,
        })
    }

    /// Whether `matrix` has the pattern that was analysed.
    pub fn fits(&self, matrix: CsMatView<'_, f64>) -> bool {
        matrix.is_csc() && matrix.rows() == self.rows && self.columns.is_pattern_of(matrix)
    }

    /// What a factorization will cost.
    pub fn size(&self) -> FactorSize {
        let (entries, nodes) = (self.columns.items.len() as u64, (self.columns.len() + self.rows) as u64);
        let size = self.symbolic.size;
        FactorSize { bytes: size.bytes + BYTES_PER_ENTRY * entries + BYTES_PER_NODE * nodes, ..size }
    }

    /// Whether the product is `Aᵀ·Θ·A` over the rows that have a slack, as if the dual were solved.
    pub fn eliminates_rows(&self) -> bool {
        self.chosen.eliminates_rows
    }

    /// How many dense columns stay out of the product; dense rows, if it [eliminates rows](Self::eliminates_rows).
    pub fn dense_count(&self) -> usize {
        self.chosen.dense
    }

    /// The predicted time of a factorization over that of a solve.
    pub fn solves_per_factorization(&self) -> f64 {
        /// Cycles of one solve for each entry of the factor, and of `A`.
        const PER_ENTRY: (f64, f64) = (1.2, 5.0);
        let solve = PER_ENTRY.0 * self.symbolic.size.nonzeros as f64 + PER_ENTRY.1 * self.columns.items.len() as f64;
        (self.chosen.assembly_cycles + self.symbolic.factor_cycles) / solve.max(1.0)
    }

    pub(super) fn assembly_cycles(&self) -> f64 {
        self.chosen.assembly_cycles
    }
}
