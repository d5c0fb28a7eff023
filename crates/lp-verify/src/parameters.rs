//! The verifier's parameters. They are this solver's own choices, and none is taken from a paper.
//!
//! [`ROUNDING`], [`PRECISION`] and [`LAST_BIT`] define the rule. [`CHEAP_VERTEX_WORK`] and [`LARGEST_REPAIR`] limit
//! where the last digits of the data may explain a violation. The others only decide how soon the rule is met.
//!
//! The *terms* of a constraint are Σⱼ|aᵢⱼxⱼ|. η is the largest residual of a violated constraint in the equilibrated
//! model. The *core* is the set of constraints that a projection has to factor. Work is counted in matrix entries
//! visited.

/// δ: the fraction of its terms Σ|aᵢⱼxⱼ| by which a constraint may be violated once the answer is rounded to doubles.
/// Rounding the answer costs 2⁻⁵³, and so does the difference between a decimal and its double.
pub const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// A projection ends when each violation is at most this fraction of its terms, in double-double arithmetic. A model
/// must amplify such a residual by 10¹⁵ before it reaches the default tolerance.
pub(crate) const PRECISION: f64 = 1e-21;

/// The relative uncertainty of a number that was computed and not typed.
pub(crate) const LAST_BIT: f64 = f64::EPSILON;

/// An iterate is first projected when its error is this fraction of the tolerance, because the projection moves the
/// objective. After each failure, the error must fall by this factor again.
pub(crate) const ACCURACY_STEP: f64 = 1e-2;

/// The last point of a method is projected if its error is at most this many times the tolerance.
pub(crate) const LAST_POINT_FACTOR: f64 = 100.0;

/// The projections may take this many times the work that the caller has spent on the point. Crossover seldom takes
/// less, so only beyond that limit is a vertex likely to be cheaper.
pub(crate) const WORK_RATIO: f64 = 1.0;

/// The projections may always take the work of this many passes over the model.
pub(crate) const LEAST_PASSES: f64 = 400.0;

/// The flops of a factorization that count as one unit of work. A caller who gives the verifier a budget of work counts
/// its own factorizations at the same rate.
pub const FLOPS_PER_WORK: f64 = 30.0;

/// K: a slack of K·η is assumed to survive any correction. The weights count distances from bounds only up to K·η,
/// which limits the condition number of the least-squares problem.
pub(crate) const SAFE_SLACK: f64 = 1e3;

/// A column singleton absorbs a row's residual only if that moves the column by at most this many times the residual.
pub(crate) const LARGEST_GROWTH: f64 = 1e3;

/// A correction that leaves less than this fraction of a variable's distance from a bound puts the variable on the
/// bound.
pub(crate) const ONTO_BOUND: f64 = 1e-2;

/// A correction that leaves less than this fraction of a variable's value makes the variable exactly 0.
pub(crate) const ONTO_ZERO: f64 = 1e-4;

/// Multiplies the weight of a constraint's tolerance each time that the constraint is found violated, once the data's
/// last digits are in use.
pub(crate) const WEIGHT_DECAY: f32 = 1e-2;

/// A constraint is put on its bound if a correction has left less than this fraction of its slack.
pub(crate) const SHRUNK_SLACK: f64 = 0.5;

/// A factor is used again while each correction leaves less than this fraction of η.
pub(crate) const CONTRACTION: f64 = 0.03;

/// Conjugate gradients leave a core once less than this fraction of it is violated.
pub(crate) const FEW_VIOLATED: f64 = 0.3;

/// A projection fails after this many factors in a row that have not halved η.
pub(crate) const STALL_LIMIT: usize = 4;

/// Replaces [`STALL_LIMIT`] after variables near their bounds were fixed at the start. On failure the projection
/// restarts without that fixing.
pub(crate) const STALL_LIMIT_AFTER_FIXING: usize = 2;

/// A projection fails at once if η has grown by this factor.
pub(crate) const DIVERGENCE: f64 = 1e9;

/// The regularisation of A·W²·Aᵀ, whose diagonal is 1. Dependent rows make that matrix singular.
pub(crate) const REGULARIZATION: f64 = 1e-13;

/// A core is tall if it has this many constraints for each variable.
pub(crate) const TALL_RATIO: usize = 2;
/// A core with fewer constraints is never tall. Eliminating the rows is less accurate, and would save little time.
pub(crate) const FEWEST_TALL_ROWS: usize = 50_000;

/// The relative residual to which the least-squares problem is solved.
pub(crate) const SOLVE_ACCURACY: f64 = 1e-8;

/// The passes of Ruiz's equilibration, which puts the residuals of all rows on one scale.
pub(crate) const SCALING_PASSES: usize = 3;

/// Upper limit on the change of an entry when a basic solution is projected, as a fraction of the largest entry. The
/// simplex method attributes no larger discrepancy to the last digits of the data.
pub(crate) const LARGEST_REPAIR: f64 = 1e-8;

/// An entry of a basic solution may be the round-off of a 0 if it is at most this fraction of the largest entry.
pub(crate) const RESIDUE: f64 = f64::EPSILON;

/// Up to this work of the barrier, about a second, only a vertex may treat numbers as cut off for a file. Beyond it,
/// the projection may too.
pub(crate) const CHEAP_VERTEX_WORK: f64 = 1e9;

/// Ordering and analysis take about as long as this many passes over the matrix.
pub(crate) const ANALYSIS_PASSES: f64 = 100.0;

/// An ordering is used again for a core that is a subset of its rows and has at least this fraction of them.
pub(crate) const REUSED_FRACTION: f64 = 0.5;

/// If at least this fraction of the core's variables is near a bound, all of those are fixed there at the start.
pub(crate) const NEAR_FRACTION: f64 = 0.3;
/// A variable is near a bound if its scaled distance is below this many times η.
pub(crate) const NEAR_BOUND: f64 = 30.0;

/// A bound of a ranged row gets no dual if it is more than this many times as far from the activity as the other bound.
pub(crate) const FAR_BOUND_RATIO: f64 = 1e3;

/// The elimination of a square block may take this many bytes for each entry of the core, which is about what conjugate
/// gradients would take.
pub(crate) const BLOCK_BYTES_PER_ENTRY: u64 = 150;
/// A solve with a square block takes about as long as this many passes over the core.
pub(crate) const BLOCK_SOLVE_PASSES: f64 = 100.0;
/// A correction through a square block may use up this fraction of a constraint's tolerance. The rest is left for the
/// error of the solve.
pub(crate) const USED_TOLERANCE: f64 = 0.9;
/// The most least-squares solutions in one correction through a square block. Each fixes about half of the unknowns
/// that are left.
pub(crate) const MOST_CLIPPING_ROUNDS: usize = 30;
