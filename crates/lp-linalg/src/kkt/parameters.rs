//! The tuning parameters of the KKT solver. All are our own, from timings of its kernels and of whole solves. None of
//! them decides whether an answer is accepted.
//!
//! Work is predicted in processor cycles and never read from a clock, so that a solve is repeatable.

// The cost model of a factorization.

/// The cycles for one product θⱼ·aᵢⱼ·aₖⱼ in the assembly of A·Θ·Aᵀ through index lists.
pub(super) const ASSEMBLY_CYCLES: f64 = 2.5;
/// The cycles for one product θⱼ·aᵢⱼ·aₖⱼ in a dense block.
pub(super) const DENSE_ASSEMBLY_CYCLES: f64 = 0.1;
/// The cycles for each entry of a dense block that is copied into the factor, with the solves that read it there.
pub(super) const KEPT_ENTRY_CYCLES: f64 = 12.0;
/// The cost of an entry of a dense block in a matrix-vector product, as a fraction of the cost of a sparse entry.
pub(super) const DENSE_ENTRY_COST: f64 = 0.15;
/// The cycles of one solve for each entry of the factor L.
pub(super) const SOLVE_CYCLES_PER_FACTOR_ENTRY: f64 = 1.2;
/// The cycles of one solve for each entry of A.
pub(super) const SOLVE_CYCLES_PER_ENTRY: f64 = 5.0;
/// The cycles that a barrier iteration spends on each entry of A, whichever matrix is factored.
pub(super) const FIXED_CYCLES_PER_ENTRY: f64 = 40.0;
/// The typical cycles for each unknown of the factored matrix, by which candidates are ranked before any is ordered.
pub(super) const LIKELY_CYCLES_PER_NODE: f64 = 200.0;
/// The cycles of a minimum-degree ordering for each node.
pub(super) const ORDERING_CYCLES_PER_NODE: f64 = 2000.0;
/// The cycles of a minimum-degree ordering for each cycle of the assembly.
pub(super) const ORDERING_PER_ASSEMBLY: f64 = 10.0;

// The choice of the matrix to factor.

/// Any other reduction is less accurate than the normal equations, and is chosen only if it is this many times as fast.
pub(super) const PENALTY: f64 = 1.5;
/// The value of [`PENALTY`] when the options favour accuracy.
pub(super) const ACCURACY_PENALTY: f64 = 8.0;
/// A column is dense if it has more than this many times the entries of the mean column.
pub(super) const DENSE_RATIO: f64 = 6.0;
/// A column with at most this many entries is never dense.
pub(super) const SHORTEST_DENSE: usize = 30;
/// Dense columns are kept apart only if that cuts the lower bound on the cost to this fraction.
pub(super) const DISTINCT_FLOOR: f64 = 0.7;
/// The expected saving of ordering another candidate, as a multiple of the most that it can save in one iteration.
pub(super) const EXPECTED_SAVINGS: f64 = 5.0;
/// The chance that the augmented system wins, relative to that of a candidate with as many unknowns as the best one.
pub(super) const AUGMENTED_ODDS: f64 = 0.45;
/// The augmented system is tried only if it has at most this many times the unknowns of the normal equations.
pub(super) const AUGMENTED_GROWTH: f64 = 2.5;

// Dense blocks and opposite columns.

/// A dense block may store this many numbers for each nonzero, since a dense entry costs a third of a sparse one.
pub(super) const ZEROS_ALLOWED: usize = 3;
/// A dense block has at least this many rows and this many columns.
pub(super) const NARROWEST_BLOCK: usize = 8;
/// A dense block has at least this many nonzeros. A smaller one does not repay the calls of the dense kernels.
pub(super) const FEWEST_BLOCK_ENTRIES: usize = 4000;
/// A column joins a cluster of columns that has at least 1/`OVERLAP` of its rows.
pub(super) const OVERLAP: usize = 4;
/// The cluster of a column is found from a sample of this many of its rows.
pub(super) const SAMPLES: usize = 16;
/// Merging opposite columns copies every vector once more, so it must save this many products for each row and column.
pub(super) const PRODUCTS_PER_NODE: usize = 4;
/// A column with fewer entries costs less to multiply twice than to merge with its opposite.
pub(super) const SHORTEST_MERGED: usize = 3;

// Iterative refinement.

/// The most steps of one refinement. More seldom help.
pub(super) const MOST_REFINEMENT_STEPS: usize = 12;
/// Refinement restarts when its Krylov basis would hold more than this many numbers, which bounds its memory.
pub(super) const MOST_BASIS_ENTRIES: usize = 1 << 19;
/// Refinement takes at least this many steps between restarts.
pub(super) const FEWEST_BASIS_VECTORS: usize = 4;
/// A step of refinement is slow if it leaves more than this fraction of ‖r‖₂.
pub(super) const SLOW_STEP: f64 = 0.8;
/// Refinement ends after this many slow steps in a row.
pub(super) const MOST_SLOW_STEPS: usize = 2;

// The relative regularisation δ of a matrix that a back end factors.

/// δ is at least this, which is a few rounding errors of a diagonal entry.
pub(super) const LEAST_BACKEND_SHIFT: f64 = 1e-15;
/// δ grows by this factor each time that the back end finds the matrix singular.
pub(super) const BACKEND_SHIFT_GROWTH: f64 = 10.0;
/// A matrix that is singular with this δ is given up, since refinement could not undo a larger one.
pub(super) const LARGEST_BACKEND_SHIFT: f64 = 1e-5;

// Conjugate gradients (CG).

/// The cycles of a CG step for each entry of A.
pub(super) const CG_CYCLES_PER_ENTRY: f64 = 3.0;
/// The cycles of a CG step for each unknown.
pub(super) const CG_CYCLES_PER_UNKNOWN: f64 = 6.0;
/// Eliminating an equation, whose diagonal is 0, harms the conditioning as much as this many more unknowns would.
pub(super) const UNKNOWNS_PER_EQUATION: usize = 10;
/// An eliminated equation gets at least this diagonal. Refinement removes the effect.
pub(super) const LEAST_DIAGONAL: f64 = 1e-9;
/// CG ends once rᵀP⁻¹r is below this fraction of its first value, where rounding errors dominate it.
pub(super) const CG_ROUNDING: f64 = 1e-30;
/// The preconditioner P is indefinite if rᵀP⁻¹r falls below minus this fraction of its first value.
pub(super) const CG_BREAKDOWN: f64 = 1e-12;
/// An optional solve may take this many steps more than the first solve with the same preconditioner.
pub(super) const SPARE_STEPS: usize = 10;
/// CG has stalled if rᵀP⁻¹r has not halved in this many steps, nor in the later half of all steps.
pub(super) const CG_PATIENCE: usize = 200;

// The preconditioner.

/// The preconditioner examines this many of the heaviest columns for each unknown, and more at a drop ratio τ < 1.
pub(super) const EXAMINED_PER_UNKNOWN: f64 = 2.0;
/// The blocks of a block-angular matrix are kept whole up to this level.
pub(super) const LAST_LEVEL_OF_WHOLE_BLOCKS: i32 = 2;
/// Above that level, this many columns are examined for each unknown.
pub(super) const EXAMINED_IN_BLOCKS: f64 = 2.3;
/// In a column that is factored anyway, an entry is dropped only below this fraction of the drop ratio τ.
pub(super) const COMPANION_RATIO: f64 = 0.5;
/// The cycles of selecting the entries to factor, for each entry of A.
pub(super) const SELECTION_CYCLES_PER_ENTRY: f64 = 8.0;
/// The cycles of selecting the entries to factor, for each column that is examined.
pub(super) const SELECTION_CYCLES_PER_VECTOR: f64 = 150.0;
/// The cycles of the preconditioner's analysis for each unknown, each selected entry, and each entry of its factor.
pub(super) const ANALYSIS_CYCLES: [f64; 3] = [1500.0, 400.0, 40.0];
/// The cycles of applying the preconditioner, for each unknown of its factor.
pub(super) const PRECONDITIONER_CYCLES_PER_UNKNOWN: f64 = 30.0;
/// A lost pivot makes the preconditioner singular, so these relative pivot shifts are tried in turn until none is lost.
pub(super) const PRECONDITIONER_SHIFTS: [f64; 3] = [1e-14, 1e-12, 1e-9];
/// A preconditioner with this fraction of the entries of A fills in nearly as much as the complete factor.
pub(super) const NEARLY_COMPLETE: f64 = 0.7;
/// The value of [`NEARLY_COMPLETE`] for a selection that has examined all columns.
pub(super) const NEARLY_ALL_LINKS: f64 = 0.95;
/// The drop ratio is τ = 2^(−level). Below this level the preconditioner is diagonal.
pub(super) const WEAKEST_LEVEL: i32 = -4;
/// Above this level nothing is dropped.
pub(super) const STRONGEST_LEVEL: i32 = 12;
/// A change of level within a barrier iteration costs another setup, so it is by this many levels.
pub(super) const LEVEL_JUMP: i32 = 2;
/// The level rises for the next barrier iteration if the CG steps have cost more than this many setups.
pub(super) const STRENGTHEN_ABOVE: f64 = 1.0;
/// The level falls for the next barrier iteration if the CG steps have cost less than this fraction of a setup.
pub(super) const WEAKEN_BELOW: f64 = 0.4;
/// Before the level rises, a setup counts as at least this many CG steps, since a stronger one may cost far more.
pub(super) const LEAST_SETUP: f64 = 20.0;
/// Within a barrier iteration, a preconditioner is replaced once its CG steps have cost this many setups.
pub(super) const SETUPS_BEFORE_REPLACING: f64 = 4.0;
/// Work below this many CG steps is too little to replace or weaken a preconditioner for.
pub(super) const FEW_STEPS: f64 = 150.0;
/// The factor of a preconditioner may cost this many times the work that it is to replace.
pub(super) const BUDGET_GROWTH: f64 = 2.0;
/// The ordering of a preconditioner may take this fraction of the budget of its factor.
pub(super) const PRECONDITIONER_ORDERING: f64 = 0.3;
/// After a preconditioner was over budget, no stronger one is tried until the budget has grown by this factor.
pub(super) const RETRY_GROWTH: f64 = 3.0;

// The sampled factor, which is the preconditioner of a graph.

/// A matrix is a graph if at most this fraction of its vectors are neither edges nor kept apart.
pub(super) const NON_EDGE_FRACTION: f64 = 0.002;
/// At most this many dense vectors are kept apart from the graph. Each costs a solve in every barrier iteration.
pub(super) const MOST_LONG_VECTORS: usize = 48;
/// The bytes of the sampled factorization for each entry of A.
pub(super) const GRAPH_BYTES_PER_ENTRY: u64 = 150;
/// The cycles of the sampled factorization for each entry of its factor.
pub(super) const SAMPLING_CYCLES_PER_ENTRY: f64 = 200.0;
/// The graph's diagonal gets this fraction of that of the vectors that are kept apart. The graph alone may be nearly
/// singular, and the formula that adds those vectors would then lose all digits.
pub(super) const LONG_VECTOR_SHIFT: f64 = 1e-9;
/// The cycles of a solve with the sampled factor for each of its entries.
pub(super) const SAMPLED_SOLVE_CYCLES_PER_ENTRY: f64 = 6.0;

// The choice between the factor and conjugate gradients.

/// Where CG does well, a barrier iteration costs this many CG steps. A solve begins with any factor that costs less.
pub(super) const LIKELY_CG_STEPS: f64 = 150.0;
/// A solve also begins with any factor of fewer cycles than this, for which CG is not worth the risk.
pub(super) const CHEAP_FACTOR_CYCLES: f64 = 3e6;
/// A factor that costs fewer CG steps than this may well take over later, so its ordering is completed at once.
pub(super) const COMPLETION_STEPS: f64 = 4000.0;
/// The ordering of a factor of fewer cycles than this is also completed at once.
pub(super) const COMPLETION_CYCLES: f64 = 8e8;
/// The first ordering may take as long as this many CG steps, which is a fifth of a solve where CG does well.
pub(super) const FIRST_ORDERING_STEPS: f64 = 500.0;
/// A late ordering is abandoned at this many times the cost of CG, which is what dissection may gain on minimum degree.
pub(super) const ORDER_UP_TO: f64 = 8.0;
/// Each ordering may take this many times the work of the last one, which was abandoned.
pub(super) const ORDERING_GROWTH: f64 = 2.0;
/// This fraction of all work may be spent on orderings that are not used, and on CG that loses to the factor.
pub(super) const WASTED_FRACTION: f64 = 0.2;
/// The cost of a barrier iteration by CG is extrapolated to this many solves.
pub(super) const LIKELY_SOLVES: usize = 3;
/// CG is tried again with at least this level of its preconditioner, since a weaker one has lost before.
pub(super) const RETRIAL_LEVEL: i32 = 3;
/// The factor of a preconditioner may cost this fraction of the complete factor, once that is known.
pub(super) const PRECONDITIONER_FRACTION: f64 = 0.4;
/// A barrier iteration solves with its factor about this many times.
pub(super) const SOLVES_PER_ITERATION: f64 = 6.0;
/// Nested dissection is expected to cut the cost of a heavy factor to this fraction of that by minimum degree.
pub(super) const UNDISSECTED_FRACTION: f64 = 0.25;
/// Single precision saves time only if the dense kernels take at least this fraction of a factorization.
pub(super) const SINGLE_PRECISION_KERNELS: f64 = 0.45;
