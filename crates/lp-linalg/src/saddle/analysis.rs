//! The choice, by predicted work, of what to eliminate and how to order the rest.

use std::sync::Arc;

use sprs::CsMatView;

use super::plan::{Candidate, Pattern, Plan};
use crate::error::require_indexable;
use crate::lists::Lists;
use crate::ordering::{self, Cliques};
use crate::symbolic::{Elimination, Symbolic};
use crate::{Error, FactorSize, Ordering, Stop};

/// Pivots of both signs are less accurate than the plain normal equations, and must be this much faster.
const MIXED_SIGNS_PENALTY: f64 = 1.5;
const CAREFUL_PENALTY: f64 = 8.0;
/// Cycles that an iteration spends on each entry of `A` whatever the plan. They dilute what another plan can gain.
const FIXED_CYCLES_PER_ENTRY: f64 = 40.0;
/// A likely cost of each unknown of the factored matrix, which ranks candidates before any is ordered.
const LIKELY_CYCLES_PER_NODE: f64 = 200.0;
/// The measured cost of an ordering, for each node and for each cycle of the assembly.
const ORDERING_CYCLES_PER_NODE: f64 = 2000.0;
const ORDERING_PER_ASSEMBLY: f64 = 10.0;
/// Trying another plan with no more unknowns saves, on average, about this many times the most that it could save in
/// one iteration.
const EXPECTED_SAVINGS: f64 = 6.0;
/// The augmented system is a candidate if it has at most this many times the unknowns of the normal equations.
const AUGMENTED_GROWTH: f64 = 2.5;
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

struct Trial {
    candidate: Candidate,
    plan: Plan,
    cliques: Cliques,
    elimination: Elimination,
}

impl SaddleAnalysis {
    /// Analyses the pattern of `matrix`, which is stored by columns. Nothing of the factor's size is allocated.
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
        let Trial { candidate, plan, cliques, elimination } = cheapest(&pattern, options, stop)?;
        let elimination = ordering::reconsider(&cliques, elimination, options.ordering, stop);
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

/// Orders the likeliest candidate, and each other one that is expected to repay its ordering.
fn cheapest(pattern: &Pattern, options: &SaddleOptions, stop: Stop) -> Result<Trial, Error> {
    let mut candidates = pattern.candidates(false);
    let plain = candidates[0];
    candidates.extend(pattern.candidates(true));
    let fixed = FIXED_CYCLES_PER_ENTRY * pattern.columns.items.len() as f64;
    let mixed_penalty = if options.favour_accuracy { CAREFUL_PENALTY } else { crate::tune("PEN", MIXED_SIGNS_PENALTY) };
    let penalty = |candidate: &Candidate| if *candidate == plain { 1.0 } else { mixed_penalty };
    let score = |candidate: &Candidate, cycles: f64| (fixed + cycles) * penalty(candidate);
    let likely = |candidate: &Candidate| {
        score(candidate, candidate.floor_cycles + LIKELY_CYCLES_PER_NODE * candidate.dimension as f64)
    };
    candidates.sort_by(|a, b| likely(a).total_cmp(&likely(b)));
    let augmented = pattern.augmented();
    if !options.favour_accuracy
        && augmented.dimension as f64 <= crate::tune("AUG", AUGMENTED_GROWTH) * plain.dimension as f64
    {
        candidates.push(augmented);
    }

    let (mut best, mut best_score) = (None::<Trial>, f64::INFINITY);
    for candidate in candidates {
        if let Some(best) = &best {
            let growth =
                if candidate == augmented { 1.5 } else { candidate.dimension as f64 / best.candidate.dimension as f64 };
            let savings =
                EXPECTED_SAVINGS / growth.max(1.0).powi(2) * (best_score - score(&candidate, candidate.floor_cycles));
            if savings
                <= ORDERING_CYCLES_PER_NODE * candidate.dimension as f64
                    + ORDERING_PER_ASSEMBLY * candidate.assembly_cycles
            {
                continue;
            }
        }
        let t0 = std::time::Instant::now();
        let plan = pattern.plan(&candidate);
        let cliques = pattern.cliques(&plan);
        let budget = best_score / penalty(&candidate) - fixed - candidate.assembly_cycles;
        let elimination = ordering::by_minimum_degree(&cliques, budget, stop)?;
        if crate::tune("A", 0.0) > 0.0 {
            eprintln!(
                "   T {} n {} K {} longest {} asm {:.1e} floor {:.1e} fixed {:.1e} -> {:.2e} took {:.1e}",
                candidate.eliminates_rows,
                candidate.dimension,
                candidate.dense,
                candidate.longest,
                candidate.assembly_cycles,
                candidate.floor_cycles,
                fixed,
                elimination.as_ref().map_or(0.0, |e| e.cycles()),
                t0.elapsed().as_secs_f64() * 3e9
            );
        }
        let Some(elimination) = elimination else { continue };
        let own_score = score(&candidate, candidate.assembly_cycles + elimination.cycles());
        if own_score < best_score {
            (best, best_score) = (Some(Trial { candidate, plan, cliques, elimination }), own_score);
        }
    }
    best.ok_or(Error::TooLarge)
}
