//! The symbolic phase of the direct KKT solver: the reduction, the ordering, the pattern of L, and the predicted cost.

use std::sync::Arc;

use super::choice::{Budget, Trial, cheapest};
use super::columns::Columns;
use super::dense::Rectangles;
use super::options::SaddleOptions;
use super::parameters::{SINGLE_PRECISION_KERNELS, SOLVE_CYCLES_PER_ENTRY, SOLVE_CYCLES_PER_FACTOR_ENTRY};
use super::plan::{Candidate, Pattern};
use super::triangle::Triangle;
use crate::symbolic::{MULTIPLY_ADD, Symbolic};
use crate::{Error, FactorSize, Stop};

/// The bytes besides the factor for each sparse entry of A.
const BYTES_PER_ENTRY: usize = 44;
/// The bytes besides the factor for each entry of a dense block.
const BYTES_PER_DENSE_ENTRY: usize = 16;
/// The bytes besides the factor for each row and column of A.
const BYTES_PER_NODE: usize = 100;
/// The bytes for each entry of the matrix that is assembled for a back end.
const BYTES_PER_ASSEMBLED_ENTRY: usize = 12;

/// The symbolic analysis of the reduced system: which nodes are eliminated, and how the others are ordered.
#[derive(Debug)]
pub(super) struct FactorAnalysis {
    pub chosen: Candidate,
    pub size: FactorSize,
    /// The predicted cycles of a factorization with its assembly, and of a solve.
    pub factor_cycles: f64,
    pub solve_cycles: f64,
    pub rectangles: Rectangles,
    /// The node of each column of the factor. A node's index in this list is its *place*.
    pub kept: Vec<u32>,
    pub symbolic: Arc<Symbolic>,
    /// The pattern of the reduced matrix, if a back end is to factor it. The size then leaves out the factor's bytes.
    pub triangle: Option<Arc<Triangle>>,
}

impl FactorAnalysis {
    /// Returns `None` as soon as a barrier iteration is known to cost more than the `budget`.
    pub(super) fn new(
        matrix: &Columns,
        options: &SaddleOptions,
        budget: &mut Budget,
        stop: Stop,
    ) -> Result<Option<FactorAnalysis>, Error> {
        let rectangles = Rectangles::find(matrix);
        let pattern = Pattern::new(matrix, &rectangles);
        let Some(Trial { candidate, plan, elimination, cliques, .. }) = cheapest(&pattern, options, budget, stop)?
        else {
            return Ok(None);
        };
        let is_column = |k: u32| (plan.kept[k as usize] as usize) < matrix.len();
        let symbolic =
            Symbolic::new(&elimination, &|k| is_column(k) != plan.eliminates_rows, candidate.assembly_cycles)?;
        let bytes = BYTES_PER_ENTRY * pattern.sparse_entries()
            + BYTES_PER_DENSE_ENTRY * rectangles.area()
            + BYTES_PER_NODE * (matrix.len() + matrix.rows);
        let has_backend = options.backend.is_some() && cliques.nodes > 0;
        let triangle = has_backend.then(|| Triangle::new(&cliques, &symbolic)).transpose()?;
        let stored_bytes = match &triangle {
            Some(triangle) => (BYTES_PER_ASSEMBLED_ENTRY * triangle.columns.items.len()) as u64,
            None => symbolic.size.bytes,
        };
        Ok(Some(FactorAnalysis {
            chosen: candidate,
            size: FactorSize { bytes: stored_bytes + bytes as u64, ..symbolic.size },
            factor_cycles: candidate.assembly_cycles + symbolic.factor_cycles,
            solve_cycles: SOLVE_CYCLES_PER_FACTOR_ENTRY * symbolic.size.nonzeros as f64
                + SOLVE_CYCLES_PER_ENTRY * pattern.entries(),
            kept: lp_threads::tabulate(plan.kept.len(), |k| plan.kept[symbolic.order[k] as usize]),
            symbolic: Arc::new(symbolic),
            triangle: triangle.map(Arc::new),
            rectangles,
        }))
    }

    pub(super) fn solves_per_factorization(&self) -> f64 {
        self.factor_cycles / self.solve_cycles.max(1.0)
    }

    /// Whether the matrix is definite, and its factorization is mostly dense products.
    pub(super) fn suits_single_precision(&self) -> bool {
        let kernel_cycles = MULTIPLY_ADD * self.size.flops / 2.0;
        !self.symbolic.has_mixed_signs && kernel_cycles >= SINGLE_PRECISION_KERNELS * self.factor_cycles
    }

    pub(super) fn dense_blocks(&self) -> usize {
        self.rectangles.all.len()
    }
}
