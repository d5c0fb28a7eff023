//! The analysis for conjugate gradients: whether to eliminate the columns or the rows, and the predicted cost.

use super::choice::Budget;
use super::columns::Columns;
use super::parameters::{
    CG_CYCLES_PER_ENTRY, CG_CYCLES_PER_UNKNOWN, CHEAP_FACTOR_CYCLES, COMPLETION_CYCLES, COMPLETION_STEPS,
    FIRST_ORDERING_STEPS, LIKELY_CG_STEPS, UNKNOWNS_PER_EQUATION,
};
use crate::{FactorSize, Ordering};

/// The bytes for each entry of A, with the copy of A that a later factor would be formed from.
const BYTES_PER_ENTRY: usize = 44;
/// The bytes for each row and column of A.
const BYTES_PER_NODE: usize = 150;
/// The bytes that are reserved for a preconditioner, for each unknown. They hold one whose graph is nearly a tree.
const RESERVE: usize = 500;

/// All columns or all rows are eliminated, so that the reduced system is positive definite.
#[derive(Debug)]
pub(super) struct IterativeAnalysis {
    pub eliminates_rows: bool,
    pub size: FactorSize,
    /// The budget that the complete factor has exceeded, or `None` if that factor is never to be used.
    pub exceeded: Option<Budget>,
    /// The part of the size that is for a preconditioner.
    pub reserve: u64,
    pub kept: Vec<u32>,
    /// The eliminated rows that have no slack, and whose diagonal may therefore be 0.
    pub equations: Vec<u32>,
}

/// The predicted cycles of a step of conjugate gradients, without its preconditioner.
pub(super) fn step_cycles(entries: usize, unknowns: usize) -> f64 {
    CG_CYCLES_PER_ENTRY * entries as f64 + CG_CYCLES_PER_UNKNOWN * unknowns as f64
}

impl IterativeAnalysis {
    /// What a factor may cost if the solve is to begin with it.
    pub(super) fn budget(matrix: &Columns) -> Budget {
        let step = step_cycles(matrix.entries(), matrix.rows.min(matrix.len()));
        let cycles = (LIKELY_CG_STEPS * step).max(CHEAP_FACTOR_CYCLES);
        let completion_cycles = (COMPLETION_STEPS * step).max(COMPLETION_CYCLES);
        let ordering_cycles = (FIRST_ORDERING_STEPS * step).max(COMPLETION_CYCLES);
        Budget { completion_cycles, ordering_cycles, ..Budget::of(cycles) }
    }

    pub(super) fn new(matrix: &Columns, exceeded: Option<Budget>) -> IterativeAnalysis {
        let n = matrix.len() as u32;
        let m = matrix.rows as u32;
        let is_slack = |&column: &u32| matrix.pattern(column as usize).len() == 1;
        let mut has_slack = vec![false; matrix.rows];
        (0..n).filter(is_slack).for_each(|column| has_slack[matrix.pattern(column as usize)[0]] = true);
        let others: Vec<u32> = (0..n).filter(|column| !is_slack(column)).collect();
        let equations: Vec<u32> = (n..n + m).filter(|&node| !has_slack[(node - n) as usize]).collect();

        let eliminates_rows = others.len() + UNKNOWNS_PER_EQUATION * equations.len() < matrix.rows;
        let (kept, equations) = if eliminates_rows { (others, equations) } else { ((n..n + m).collect(), Vec::new()) };
        let reserve = (RESERVE * kept.len()) as u64;
        let size = FactorSize {
            dimension: kept.len(),
            ordering: Ordering::MinimumDegree,
            nonzeros: kept.len() as u64,
            flops: kept.len() as f64,
            bytes: (BYTES_PER_ENTRY * matrix.entries() + BYTES_PER_NODE * (n + m) as usize) as u64 + reserve,
        };
        IterativeAnalysis { eliminates_rows, size, exceeded, reserve, kept, equations }
    }
}
