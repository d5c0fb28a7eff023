//! The tuning parameters of the factorization, the solves and the updates.
//!
//! Work is counted in multiply-adds of a sparse solve. The values are this crate's own choices unless a source is
//! named.

// Tolerances.

/// u, the threshold of partial pivoting. The first value is the customary balance of stability against fill. The
/// factorization is repeated with the next value if the growth exceeds [`MAX_GROWTH`].
pub(crate) const PIVOT_THRESHOLDS: [f64; 3] = [0.1, 0.5, 1.0];

/// Upper limit on the growth of a column's largest entry. Beyond it, rounding error could pass for a pivot.
pub(crate) const MAX_GROWTH: f64 = 1e5;

/// A column is dependent if elimination leaves at most this fraction of its largest entry, which may be rounding alone.
pub(crate) const SINGULARITY_TOLERANCE: f64 = 1e-11;

/// Replaces [`SINGULARITY_TOLERANCE`] when a basis is selected from candidates, so that nearly dependent columns are
/// left out.
pub(crate) const SELECTION_TOLERANCE: f64 = 1e-3;

/// A candidate is taken to be dependent if its product with the probe is at most this fraction of its least pivot.
pub(crate) const PROBE_TOLERANCE: f64 = 1e-6;

/// The elimination drops an entry that cancels to this fraction of its former size, or of its column's, as rounding
/// error.
pub(crate) const CANCELLED: f64 = 1e-14;

/// Sparse solves drop values up to this size, which are left by cancellation if the matrix is scaled near 1.
pub(crate) const DROP_TOLERANCE: f64 = 1e-14;

/// An update is refused if its own value of the pivot α and the caller's differ by more than this fraction.
pub(crate) const PIVOT_MISMATCH: f64 = 1e-8;

// The factorization.

/// The rows and columns that are searched for each pivot. Searching more hardly reduces the fill.
pub(crate) const SEARCH_LIMIT: usize = 4;

/// The density of the active submatrix above which dense elimination takes over.
pub(crate) const DENSE_SWITCH: f64 = 0.3;

/// The fewest rows and columns for which dense elimination saves time.
pub(crate) const DENSE_MINIMUM: usize = 24;

/// The pivots between two matrix products of dense elimination: enough for the product to run near its peak speed.
pub(crate) const PANEL_WIDTH: usize = 32;

/// A pivot whose Markowitz count is at least this is eliminated together with the other pivots of its front.
pub(crate) const LEAST_FRONT: usize = 200;

/// The most pivots in one front. Their product then costs about as much as adding it to the active submatrix.
pub(crate) const FRONT_PIVOTS: usize = 128;

/// The columns of a front that one matrix product updates. Their products stay in the cache until they are used.
pub(crate) const UPDATED_TOGETHER: usize = 48;

/// A column this many times as long as the average is eliminated after the rest of its batch, since each update would
/// scan it.
pub(crate) const LONG_COLUMN_RATIO: usize = 40;

/// The first batch of a tier has this many candidates for each row without a pivot.
pub(crate) const CANDIDATES_PER_ROW: usize = 4;

/// The storage of the active submatrix is compacted once it has grown by its size over this number. Without that, it
/// would keep every entry that has passed through it, several times over.
pub(crate) const COMPACTION_DIVISOR: usize = 4;

/// The storage grows by at least this many entries between two compactions, so a small factorization has none.
pub(crate) const LEAST_COMPACTED: usize = 1 << 20;

/// The storage of a factorization is kept for the next one unless L and U have more entries than this. Each part of a
/// larger one is freed as soon as it has been used.
pub(crate) const LARGEST_KEPT_WORKSPACE: usize = 3_000_000;

/// The columns that are read between two polls of `stop`.
pub(crate) const POLL_COLUMNS: usize = 256;

/// The work of the Markowitz phase between two polls of `stop`: about a millisecond.
pub(crate) const POLL_WORK: usize = 1 << 20;

// Solves.

/// A solve passes the border by inner products if the border has fewer than this many entries for each nonzero of the
/// solution so far.
pub(crate) const BORDER_ENTRIES_PER_NONZERO: usize = 16;

// When to factor again.

/// The updates that are allowed at any dimension before their accumulated error calls for a new factorization.
pub(crate) const BASE_UPDATES: usize = 200;

/// One more update is allowed for every so many rows.
pub(crate) const ROWS_PER_UPDATE: usize = 8;

/// Upper limit on the border's entries, as a multiple of the factor's entries and rows. Without it, updates that no
/// solve meets could fill the memory.
pub(crate) const BORDER_GROWTH: usize = 10;

// The model of work.

/// The work of a factorization for each row. It includes the simplex method's recomputation of values and reduced
/// costs.
pub(crate) const ROW_COST: usize = 36;

/// The work of a factorization for each entry of the factors, with the same included.
pub(crate) const ENTRY_COST: usize = 12;

/// The work of the Markowitz search and its lists for each entry of a pivot row or column.
pub(crate) const BOOKKEEPING_COST: usize = 20;

/// The multiply-adds of a dense matrix product that count as one unit of work.
pub(crate) const PRODUCT_SPEEDUP: usize = 16;

/// The work of visiting one index in a solve.
pub(crate) const VISIT_COST: usize = 6;

/// A solve with a dense block of order n counts as n² over this. It uses half of the block, and is several times as
/// fast as a sparse one.
pub(crate) const DENSE_BLOCK_SPEEDUP: usize = 8;
