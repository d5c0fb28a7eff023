//! The tuning parameters of presolve, postsolve and folding. They are this solver's own choices, and none is taken from
//! a paper.
//!
//! The *terms* of a sum Σtₖ are Σ|tₖ|. Task sizes that only one search uses stand beside that search.

// Tolerances.

/// ε: a sum counts as 0 if it is at most ε times its terms. This is some tens of units in the last place.
pub(crate) const ROUNDING: f64 = 1e-14;

/// A row counts as satisfied if its violation is at most this times (1 + its terms), which the limited digits of the
/// data explain.
pub(crate) const TOLERATED: f64 = 1e-9;

/// A row is infeasible if its violation exceeds this times (1 + its terms). A violation between [`TOLERATED`] and this
/// is left to the solver.
pub(crate) const CLEAR_VIOLATION: f64 = 1e-7;

/// Lower limit on the ratio of a divisor to the entries beside it, and on |λ| and 1/|λ| when parallel rows or columns
/// merge. Errors grow by the inverse of that ratio.
pub(crate) const SMALLEST_RATIO: f64 = 1e-4;

/// Upper limit on the error of a ray that presolve returns. Presolve's own rays are exact but for rounding.
pub(crate) const RAY_TOLERANCE: f64 = 1e-8;

// Substitution.

/// A pivot is at least this fraction of the largest entry in its row, or of that in its column, as in threshold
/// pivoting.
pub(crate) const PIVOT_THRESHOLD: f64 = 1e-2;

/// An updated entry is dropped if it is at most this fraction of its terms. The fraction exceeds ε because the entry
/// also carries the errors of earlier substitutions.
pub(crate) const CANCELLED: f64 = 1e-12;

/// Upper limit on the entries of an implied free column, whose rows all spread into every column of the pivot row.
pub(crate) const LONGEST_FREE_COLUMN: usize = 20;

/// The entries that a substitution may add beyond those that it removes. A row costs a barrier method far more than an
/// entry.
pub(crate) const EXTRA_FILL: usize = 5;

/// A column is a node of a graph if over a third of its rows, and more than this many, have two entries.
/// Substituting such a column through an inequality saves no column and spoils the graph, so it may add no entries.
pub(crate) const MOST_EDGES: usize = 2;

/// Upper limit on the fill in A·Θ·Aᵀ from a doubleton equation, which joins each row of one column to each row of the
/// other. Beyond it, the Cholesky ordering is left to choose when the row is eliminated.
pub(crate) const MOST_NORMAL_FILL: usize = 50_000;

/// Upper limit on the other entries of the column that a doubleton equation substitutes. A longer column would take
/// more time than one row saves.
pub(crate) const LONGEST_DOUBLETON_COLUMN: usize = 1000;

/// A row at most this many times as long as the pivot row is updated by scanning it. In a longer row, each entry is
/// looked up.
pub(crate) const SCAN_RATIO: usize = 8;

/// One substitution in place costs about as much as writing this many entries of a new matrix.
pub(crate) const ENTRIES_PER_PIVOT: usize = 16;

// Bound propagation.

/// A bound is tightened only by more than this fraction of the constraint's terms, since the constraint must then stay
/// in the model.
pub(crate) const LEAST_TIGHTENING: f64 = 1e-6;

/// The search for implied rows runs only if the ratio of inequalities to equations exceeds this. Otherwise even
/// removing every inequality would not repay the pass.
pub(crate) const FEWEST_INEQUALITIES: f64 = 0.05;

// Effort.

/// A pass over the whole matrix is repeated only if it, with the local rules after it, removed more than this fraction
/// of the rows and columns. A pass costs about a tenth of a barrier iteration on an easy model.
pub(crate) const LEAST_PASS_GAIN: f64 = 0.01;

/// A row's activity bounds are recomputed once the row has had one change for this many entries. The work thus stays
/// linear when a dense row changes many times.
pub(crate) const ENTRIES_PER_CHANGE: usize = 32;

/// Presolve ends after visiting this many entries for each row, column and entry of the model. Real models need about a
/// tenth of that.
pub(crate) const WORK_PER_ITEM: usize = 400;

/// The entries visited between two polls of `stop`, which take well under a millisecond.
pub(crate) const WORK_PER_POLL: usize = 20_000;

/// The matrix entries in one parallel task. Fewer are not worth another thread.
pub(crate) const ENTRIES_PER_TASK: usize = 20_000;

// Postsolve.

/// While a ray is restored, a sum counts as 0 if its ratio to its terms is at most this times the ray's error. The
/// check of a ray has no absolute tolerance, so noise that stands alone in a row or column would fail it.
pub(crate) const RAY_ZERO_PER_ERROR: f64 = 30.0;

/// Limits on the threshold from [`RAY_ZERO_PER_ERROR`]: above the rounding of a long postsolve, and below the check's
/// default tolerance.
pub(crate) const RAY_ZERO_RANGE: [f64; 2] = [1e-10, 1e-7];

/// The relative amount by which a forcing row's dual exceeds the least that is needed. The reduced costs then keep
/// their signs under rounding, even where a chain of such rows makes the duals huge.
pub(crate) const DUAL_MARGIN: f64 = 1e-10;

/// Lower limit on the ratio of the dual margin to the threshold for 0. A smaller margin would be flushed to 0 in some
/// sums and not in others.
pub(crate) const MARGIN_PER_NOISE: f64 = 1e4;

// Folding.

/// A fold must leave at most this fraction of the rows. A smaller gain does not repay the search, and crossover cannot
/// use the folded model.
pub(crate) const MOST_ROWS_LEFT: f64 = 0.8;

/// The rounds of colour refinement on the model's own columns. A model without symmetry nearly always shows that within
/// so many.
pub(crate) const SCREENING_ROUNDS: usize = 6;
