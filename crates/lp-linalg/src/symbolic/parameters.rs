//! The tuning parameters of the symbolic analysis, the numeric factorization and the solves. The values are empirical,
//! and none is taken from a paper.
//!
//! The coefficients of the cost model stand with its formulas in `cost.rs`. Sizes that the kernels are unrolled for
//! stand with the kernels.

// Panels.

/// The lower and upper bound on the width at which a supernode is cut into panels. A matrix product needs width to run
/// at its peak, but a panel's diagonal block is factored by a single thread.
pub(crate) const PANEL_WIDTH_LIMITS: (usize, usize) = (64, 256);
/// Within those bounds, the width is the supernode's height divided by this ratio.
pub(crate) const HEIGHT_PER_WIDTH: usize = 10;
/// A typical panel has this many rows. The estimate only serves to divide the analysis among threads.
pub(crate) const TYPICAL_PANEL_ROWS: usize = 20;

// The tasks of a factorization. Costs are in processor cycles.

/// A factorization that costs less than this forms one group, since it would end before a second thread woke.
pub(crate) const SERIAL_CYCLES: f64 = 1e6;
/// Subtrees are collected into groups of about this cost.
pub(crate) const GROUP_CYCLES: f64 = 1e6;
/// The cost of a group is adjusted so that the number of groups lies roughly between these limits.
pub(crate) const GROUP_COUNT_LIMITS: (f64, f64) = (16.0, 128.0);
/// Small panels above the groups are joined into a run until it holds this many entries, to spread the cost of a task.
pub(crate) const RUN_ENTRIES: usize = 30_000;
/// From this many panels on, the two task graphs are built on two threads.
pub(crate) const PARALLEL_PANELS: usize = 1000;
/// Tile heights are multiples of this number of rows, on which faer's matrix product is fastest.
pub(crate) const KERNEL_ROWS: usize = 48;
/// The greatest height of a tile, which stays in a core's own cache while it receives its updates.
pub(crate) const TILE_ROWS: usize = 384;
/// A panel with few rows gets shorter tiles, down to about this height.
pub(crate) const SHORT_TILE_ROWS: usize = 96;
/// Tiles are shortened only until a panel has this many, which is enough to occupy the threads.
pub(crate) const SHORT_TILES: usize = 8;
/// A panel is finished in tiles if finishing it costs more than this. Less work does not repay further tasks.
pub(crate) const HEAVY_CYCLES: f64 = 3e4;
/// Each batch of updates has at least this multiple of the work of the next, so that little is left once the last
/// source is ready.
pub(crate) const BATCH_GROWTH: f64 = 4.0;
/// Gathering is split into tasks of about this fraction of the whole factorization at most.
pub(crate) const MAX_GATHER_FRACTION: f64 = 1.0 / 64.0;
/// Gathering that costs less than this is never split.
pub(crate) const MIN_GATHER_CYCLES: f64 = 3e5;

// The tasks of a solve.

/// A factor with fewer entries is solved on one thread, since reading it takes less time than waking another.
pub(crate) const PARALLEL_SOLVE_ENTRIES: usize = 100_000;
/// A large panel is solved in tiles of about this many entries. The first tile has half as many, because the next panel
/// waits for it.
pub(crate) const SOLVE_TILE_ENTRIES: usize = 100_000;
/// A parallel solve needs at least this many entries of the factor for each outside row that its stages must copy.
pub(crate) const ENTRIES_PER_OUTSIDE: usize = 4;
/// Gathering and scattering one row of a panel costs as much as reading this many entries.
pub(crate) const ENTRIES_PER_ROW: usize = 5;

// The dense kernels.

/// A factor of at least this many entries gets fresh zero pages from the operating system, so it is not cleared on
/// allocation.
pub(crate) const LAZY_ZERO_ENTRIES: usize = 1 << 22;
/// Up to this panel width, the register kernels beat faer's matrix product, which packs its operands first.
pub(crate) const MAX_UNPACKED_WIDTH: usize = 128;
/// A lost pivot is replaced by this multiple of its reference magnitude, which drops its row and makes its unknown 0. A
/// moderate value would pass the row's rounding errors on, enlarged, to later rows.
pub(crate) const DROPPED_PIVOT_SCALE: f64 = 1e64;
/// An update uses the register kernels if the source's width times the number of updated columns is at most this. They
/// add straight into the target, whereas faer's product packs its operands and is scattered afterwards.
pub(crate) const MAX_UNPACKED_UPDATE: usize = 96 * 96;
/// A larger update is formed in blocks of about this many entries, which are still in the cache when they are
/// scattered.
pub(crate) const PRODUCT_ENTRIES: usize = 32 * 1024;
/// Runs of adjacent rows are scattered as vectors if their mean length is about this or more.
pub(crate) const VECTOR_RUN: usize = 8;
/// From this many columns on, an update skips the upper triangle. A smaller triangle saves less than a second call
/// costs.
pub(crate) const MIN_TRIANGLE_COLUMNS: usize = 48;
/// A factor of more entries than this does not stay in the cache, so a solve prefetches it.
pub(crate) const CACHED_ENTRIES: usize = 100_000;
/// A solve prefetches this many entries ahead of the current panel.
pub(crate) const PREFETCH_ENTRIES: usize = 768;

// The public `Cholesky`.

/// A row counts as dependent if its pivot is at most this fraction of its diagonal entry. The rounding error in the
/// pivot of a dependent row stays below that level in all but huge dense factors.
pub(crate) const DEPENDENT_ROW_THRESHOLD: f64 = 1e-13;
/// An update is multiplied in single precision only if its depth and its columns are this many, which repays rounding
/// the operands.
pub(crate) const MIN_SINGLE_PRECISION_WIDTH: usize = 32;
