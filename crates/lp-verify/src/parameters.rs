//! The verifier's parameters. [`ROUNDING`], [`PRECISION`] and [`LAST_BIT`] define the rule. [`CHEAP_VERTEX_WORK`] and
//! [`LARGEST_REPAIR`] limit where the last digits of the data may explain a violation. The others only decide how soon
//! the rule is met.
//!
//! η is the largest residual of a violated constraint in the equilibrated model. The *core* is the set of constraints
//! that a projection has to factor.

/// δ: the share of its terms Σ|aᵢⱼxⱼ| by which a constraint may be violated once the answer is rounded to doubles.
/// Rounding costs 2⁻⁵³, and so does the difference between a decimal and its double.
pub const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// A projection ends when each violation is at most this share of its terms, in double-double arithmetic. A model must
/// amplify such a residual by 10¹⁵ before it reaches the default tolerance.
pub(crate) const PRECISION: f64 = 1e-21;

/// A number that was computed, and not typed, stands for any number within this share of it.
pub(crate) const LAST_BIT: f64 = f64::EPSILON;

/// An iterate is verified once its error is this share of the tolerance, which leaves room for the projection to move
/// the objective. Each failed attempt asks for this share of the last error again.
pub(crate) const ACCURACY_STEP: f64 = 1e-2;

/// The last point of a method is projected if its error is at most this many times the tolerance.
pub(crate) const LAST_CHANCE: f64 = 100.0;

/// The projections may take this many times the work that the caller has spent on the point. Crossover seldom takes
/// less, so beyond it a vertex is the better risk.
pub(crate) const WORK_SHARE: f64 = 1.0;

/// The projections may always take the work of this many passes over the model.
pub(crate) const LEAST_PASSES: f64 = 400.0;

/// A factorization does this many flops in the time that a pass takes for one entry.
pub(crate) const FLOPS_PER_WORK: f64 = 30.0;

/// K: with η the largest scaled residual, a slack of K·η is taken to survive any correction. Distances from bounds
/// count up to K·η in the weights, which bounds the condition of the least-squares problem.
pub(crate) const SAFE_SLACK: f64 = 1e3;

/// A column singleton absorbs a row's residual only if that moves the column by at most this many times the residual.
pub(crate) const LARGEST_GROWTH: f64 = 1e3;

/// A correction that leaves less than this share of a variable's distance from a bound puts the variable on the bound.
pub(crate) const ONTO_BOUND: f64 = 1e-2;

/// A correction that leaves less than this share of a variable's value makes the variable exactly 0.
pub(crate) const ONTO_ZERO: f64 = 1e-4;

/// A constraint that is found beyond its tolerance keeps this share of its weight as a place for residuals.
pub(crate) const STIFFENING: f32 = 1e-2;

/// A factor is used again while each correction leaves at most this share of η.
pub(crate) const CONTRACTION: f64 = 0.03;

/// A projection fails after this many factors in a row that have not halved η.
pub(crate) const PATIENCE: usize = 4;

/// A projection that put variables on their bounds at the start fails after this many, and then begins again with all
/// variables free to move.
pub(crate) const PATIENCE_WITH_GUESS: usize = 2;

/// A projection fails at once if η has grown by this factor.
pub(crate) const DIVERGENCE: f64 = 1e9;

/// The regularisation of A·W²·Aᵀ, whose diagonal is 1. Dependent rows make that matrix singular.
pub(crate) const REGULARIZATION: f64 = 1e-13;

/// A solve of the least-squares problem may leave this share of its right-hand side.
pub(crate) const SOLVE_ACCURACY: f64 = 1e-8;

/// The passes of Ruiz's equilibration, which puts the residuals of all rows on one scale.
pub(crate) const SCALING_PASSES: usize = 3;

/// The repair of a basic solution may move an entry by this share of the largest. The simplex method blames no larger
/// discrepancy on the last digits of the data.
pub(crate) const LARGEST_REPAIR: f64 = 1e-8;

/// Up to this work of the barrier, which takes about a second, a vertex is cheap.
pub(crate) const CHEAP_VERTEX_WORK: f64 = 1e9;

/// Ordering and analysis take about as long as this many passes over the matrix.
pub(crate) const ANALYSIS_PASSES: f64 = 100.0;

/// An ordering is used again for a core that has at least this share of its rows.
pub(crate) const REUSED_SHARE: f64 = 0.5;

/// If this share of the core's variables is within so many times η of a bound, all of those are put on it at the start.
pub(crate) const NEAR_SHARE: f64 = 0.3;
pub(crate) const NEAR_BOUND: f64 = 30.0;

/// No dual may rest on a side that is this many times as far from its row's activity as the other side.
pub(crate) const FAR_SIDE: f64 = 1e3;
