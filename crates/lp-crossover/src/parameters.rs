//! The tuning parameters of crossover. The values are empirical, and work is counted in multiply-adds.

// The partition and the first basis.

/// The passes that estimate the typical distance to a bound and the typical reduced cost. One pass is enough unless the
/// first guess is far off.
pub(crate) const BALANCE_ROUNDS: usize = 2;
/// A distance to a bound, or a reduced cost, below this fraction of the typical one is rounding error.
pub(crate) const NEGLIGIBLE: f64 = 1e-12;
/// A variable within this fraction of the typical distance from a bound may belong at the bound, and so is a late
/// choice for the basis.
pub(crate) const NEAR_BOUND: f64 = 1e-4;
/// Slacks near a bound are an early choice for the basis if there are more than this many for each column. Over half of
/// them are then basic in any basis.
pub(crate) const TIGHT_SLACKS_PER_COLUMN: usize = 2;

// The repair of an ill-conditioned first basis.

/// A larger entry of B⁻¹ magnifies the point's errors until the pushes fail, so the repair pivots on it.
pub(crate) const REPAIR_INVERSE_ENTRY: f64 = 1e6;
/// A pass of the repair starts only if B⁻¹ seems to have an entry this large, since optimal bases of hard models have
/// large entries too.
pub(crate) const REPAIR_THRESHOLD: f64 = 1e8;
/// The limit on passes of the repair. Each pass divides the worst entries by a large factor, so a few suffice.
pub(crate) const MAX_REPAIR_PASSES: usize = 30;
/// One exchange often repairs many rows, so a pass ends once the rows that needed none lead by more than this number.
pub(crate) const SPARE_MISSES: usize = 3;

// The pushes.

/// How far a push may overstep a limit, relative to a typical bound or cost.
pub(crate) const PUSH_TOLERANCE: f64 = 5e-10;
/// The dual pushes move to the transposed problem when a count exceeds this number. The count rises by 1 for a push
/// without an exchange, and falls by 2 for a push with one.
pub(crate) const MAX_PUSHES_WITHOUT_EXCHANGE: usize = 200;
/// When the simultaneous push has to stop, this fraction of the superbasics is pushed one at a time before it resumes.
pub(crate) const SINGLE_PUSH_FRACTION: f64 = 0.25;
/// At least this many superbasics are pushed one at a time, to outweigh the cost of resuming the simultaneous push.
pub(crate) const MIN_SINGLE_PUSHES: usize = 100;
/// The simultaneous push stops at a larger entry of B⁻¹. It cannot choose the leaving variable, which lets B⁻¹ grow on
/// staircase models.
pub(crate) const MAX_INVERSE_ENTRY: f64 = 1e3;

// The local pushes.

/// The variables in a part of the first size. Its basis stays in the cache, and it is much larger than its boundary.
pub(crate) const FIRST_PART_VARIABLES: usize = 2000;
/// The parts of the second size are this many times as large. A model with no more variables has no local pushes.
pub(crate) const PART_GROWTH: usize = 16;
/// Parts of the second size are tried if those of the first had at least this many pushes for each variable.
pub(crate) const LEAST_GAIN: f64 = 0.01;
/// A model with this many columns for each row has too few dual pushes to repay local ones.
pub(crate) const WIDEST: usize = 20;
/// A column or a row of a face with more entries than this is taken to link parts.
pub(crate) const LINKING_LENGTH: usize = 500;
/// The variables of the parts that run between two polls of `stop`.
pub(crate) const BATCH_VARIABLES: usize = 1 << 19;
/// A part's pushes end after the work of this many passes over its entries.
pub(crate) const PART_PASSES: usize = 2000;
/// A part is left as it is if its factor needs more than this many bytes for each of its entries.
pub(crate) const PART_BYTES_PER_ENTRY: u64 = 500;

// The entering variable of the simultaneous push.

/// The pivot is at least this fraction of the largest one among the superbasics that were priced.
pub(crate) const PIVOT_RATIO: f64 = 0.1;
/// The factor on the merit of a superbasic that would end beyond its bound, and so cost another exchange.
pub(crate) const WRONG_DIRECTION_WEIGHT: f64 = 1e-6;
/// The fixed part of the work allowed for partial pricing. Any superbasic with a good pivot may enter, so a sample will
/// do.
pub(crate) const SAMPLE_BASE: usize = 2000;
/// The further work allowed for partial pricing, per nonzero of the last pivot column and of the row of B⁻¹.
pub(crate) const SAMPLE_RATIO: usize = 4;
/// Partial pricing does not see the largest pivot, so its own must have at least this magnitude.
pub(crate) const SAMPLE_PIVOT: f64 = 0.1;
/// The pivot row is computed by columns once a product by rows would touch this fraction of the entries.
pub(crate) const BY_COLUMNS_FRACTION: f64 = 0.5;
/// A smaller entry of the pivot row is taken for cancellation error, and dropped.
pub(crate) const DROP_TOLERANCE: f64 = 1e-13;

// The result.

/// The largest error, as `lp_model::check` measures it, of a vertex or ray that is returned.
pub(crate) const ACCEPTABLE_ERROR: f64 = 1e-8;
