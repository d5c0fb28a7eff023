//! The tuning parameters of the simplex method.
//!
//! The values are empirical. Each module names the paper behind its rule. A primal tolerance is relative to the primal
//! unit, the size of a typical bound, and a dual tolerance to a typical cost, which scaling brings near 1. Work is
//! counted in multiply-adds.

// Scaling and the crash basis.

/// The number of passes of geometric scaling. More passes change little.
pub(crate) const GEOMETRIC_PASSES: usize = 2;
/// Every scale factor lies between 2⁻ᵉ and 2ᵉ for this e, so that the scaled data stays in range.
pub(crate) const MAX_EXPONENT: i32 = 100;
/// The primal unit is this quantile of the nonzero bounds. The quantile is low since large bounds often mean "no
/// limit".
pub(crate) const UNIT_QUANTILE: f64 = 0.25;
/// A bound of this many primal units is *huge*: a variable put there would swamp the other values with rounding error.
pub(crate) const HUGE_BOUND: f64 = 1e7;
/// The primal unit is chosen again once one variable in this many has new bounds. Fewer can hardly move the quantile.
pub(crate) const VARIABLES_PER_CHANGE: usize = 32;
/// A pivot of the crash basis is at least this fraction of its column's largest entry.
pub(crate) const CRASH_PIVOT_RATIO: f64 = 0.5;

// Warm starts.

/// Of the entries in the columns that a changed model shares with the last one, this fraction must be in columns whose
/// coefficients are all the same as before. Otherwise the solve starts cold.
pub(crate) const MIN_UNCHANGED_FRACTION: f64 = 0.5;
/// A changed model starts cold if it has more than this many rows for each row that it kept.
pub(crate) const MAX_ROW_GROWTH: usize = 4;
/// A warm start removes a dual infeasibility up to this size by a cost shift, since a bound flip would disturb more.
pub(crate) const LARGEST_SHIFT: f64 = 1e-2;

// Rounds and limits.
//
// A round runs the dual or the primal method in doubles, and computes the basic solution in extended precision. If
// violations remain, the origin moves to that solution, and the next round removes them with a finer tolerance.

/// The feasibility tolerance ε of the first round. A wide tolerance gives Harris's ratio test large pivots.
pub(crate) const FIRST_TOLERANCE: f64 = 1e-8;
/// The next round's ε is at most this fraction of the last round's.
pub(crate) const TIGHTENING: f64 = 0.1;
/// The next round's ε is at most this fraction of the largest violation that is left.
pub(crate) const TOLERANCE_PER_VIOLATION: f64 = 1e-3;
/// The violation that `Finish::Rough` allows. That mode is for a presolved model, whose numbers have rounding errors of
/// their own, and whose basis is verified later on the original model.
pub(crate) const ROUGH_VIOLATION: f64 = 1e-11;
/// No tolerance is below this fraction of the largest value or dual, which is the rounding error of a solve in doubles.
pub(crate) const NOISE_FLOOR: f64 = 1e-14;
/// After this many rounds the two methods only trade rounding errors, so every pivot is computed in extended precision.
pub(crate) const ROUNDS_IN_DOUBLES: usize = 12;
/// A solve that needs more rounds ends as inaccurate.
pub(crate) const MAX_ROUNDS: usize = 40;
/// The pivots allowed per variable in the first round and in a later one. More pivots mean that rounding makes the
/// method cycle, which the next round's shift of the origin ends.
pub(crate) const ROUND_PIVOTS: [usize; 2] = [20, 3];
/// The pivots that a solve of any size is allowed before it ends as inaccurate.
pub(crate) const BASE_PIVOTS: usize = 10_000;
/// The further pivots allowed per variable. A solve needs a few, so more mean that rounding keeps undoing its progress.
pub(crate) const PIVOTS_PER_VARIABLE: usize = 50;
/// The number of singular bases allowed before the model counts as too ill-conditioned.
pub(crate) const MAX_REPAIRS: usize = 100;

// Pivots and degeneracy.

/// A smaller pivot is postponed until no other is left, and is then computed in extended precision.
pub(crate) const GOOD_PIVOT: f64 = 1e-6;
/// A push of crossover, which moves one variable to a bound, ignores smaller pivots. The simplex method can repair the
/// resulting infeasibility, but not a bad basis.
pub const SMALLEST_PUSH_PIVOT: f64 = 1e-6;
/// A long dual step is shortened if its pivot is below this fraction of min(1, the largest pivot that it passed).
pub(crate) const LONG_STEP_PIVOT_RATIO: f64 = 0.1;
/// A long dual step sorts this many breakpoints at first, since it seldom passes more than a few.
pub(crate) const FIRST_BATCH: usize = 16;
/// The bound of a free variable in dual phase 1, in primal units. A wide box makes free variables enter the basis
/// early.
pub(crate) const FREE_BOX: f64 = 1e3;
/// A cold start breaks ties by moving each cost cⱼ by between ξ(1 + |cⱼ|) and twice that, for this ξ.
pub(crate) const COST_PERTURBATION: f64 = 5e-5;
/// A step is degenerate if the variable that ends it was within this fraction of its tolerance from its limit.
pub(crate) const DEGENERATE_DISTANCE: f64 = 1e-3;
/// Perturbation shifts the bound or cost of a degenerate variable in the ratio test, so that the variable is between
/// this many tolerances and twice as many from blocking the step. Such a distance breaks ties and is quick to take
/// back.
pub(crate) const DEGENERACY_PERTURBATION: f64 = 50.0;
/// Perturbation starts after this many degenerate steps in a run, so that short runs need no clean-up.
pub(crate) const PERTURB_AFTER: usize = 30;
/// Bland's rule takes over after this many consecutive degenerate steps. The rule is slow, so it comes late.
pub(crate) const BLAND_AFTER: usize = 2000;

// Pricing.

/// Devex weights only grow, so they are reset once the entering variable's is this many times its true value.
pub(crate) const WEIGHT_DRIFT: f64 = 1e3;
/// Dual pricing is repeated if the chosen row's true weight is more than this many times its stored weight.
pub(crate) const WEIGHT_SURPRISE: f64 = 2.0;
/// The lower limit on a steepest-edge weight. Updates of a weight that began as a guess can make it negative.
pub(crate) const MIN_WEIGHT: f64 = 1e-4;
/// Devex replaces the steepest-edge update once the extra FTRAN adds this many times the nonzeros of the other vectors.
pub(crate) const COSTLY_FILL: f64 = 3.0;
/// The fixed cost of an iteration, in nonzeros, for the comparison with the extra FTRAN.
pub(crate) const BASE_NONZEROS: f64 = 50.0;
/// The running counts of nonzeros are multiplied by this factor at each steepest-edge update.
pub(crate) const FILL_DECAY: f64 = 0.95;
/// After this many consecutive Devex updates, one steepest-edge update measures the fill again.
pub(crate) const MAX_DEVEX_UPDATES: usize = 20;
/// The work per nonzero of the problem that may go into the exact weights of a crash basis.
pub(crate) const INITIAL_WEIGHTS_WORK: usize = 100;

// The product that gives the pivot row, and counts of work.

/// A smaller entry of the pivot row is taken for cancellation error, and dropped.
pub(crate) const DROP_TOLERANCE: f64 = 1e-13;
/// Above this much work per column, the nonzeros of the pivot row are found by scanning all columns, which is then
/// faster than listing those that were touched.
pub(crate) const SCAN_FROM: f64 = 0.5;
/// The cost of one entry in a product by rows, where an entry in a product by columns costs 1.
pub(crate) const ENTRY_COST: usize = 2;
/// The cost of starting one row in a product by rows, where an entry in a product by columns costs 1.
pub(crate) const ROW_COST: usize = 12;
/// The copy of A for products by columns (`ColumnSlices`) is built once more than this many products would have been
/// cheaper by columns.
pub(crate) const SLICE_AFTER: usize = 10;
/// The work that an iteration is charged for each entry of its pivot row and column.
pub(crate) const PASS_WORK: usize = 4;
/// Progress is reported after this much work per variable, so that a report costs next to nothing.
pub(crate) const REPORT_WORK_PER_VARIABLE: usize = 200;

// Iterative refinement.
//
// The noise of a refined number is its estimated error from rounding, in the arithmetic and in the data. The gain of a
// ray is the quantity that must be positive for the ray to prove infeasibility or unboundedness.

/// Refinement has converged at a correction below this fraction of a typical value.
pub(crate) const CONVERGED_CORRECTION: f64 = 1e-25;
/// Refinement has stagnated at a correction above this fraction of the one before.
pub(crate) const STAGNATION_RATIO: f64 = 0.5;
/// A refinement that stagnates has failed, unless its relative correction is at most this size.
pub(crate) const USABLE_CORRECTION: f64 = 1e-14;
/// The limit on passes of refinement, which suffices for a factorization that gains one digit in each.
pub(crate) const MAX_REFINEMENT_PASSES: usize = 30;
/// The error of a refined number is estimated as this many times its last correction.
pub(crate) const LAST_CORRECTIONS: f64 = 4.0;
/// A small pivot is genuine if its values from the pivot row and the pivot column agree to this relative difference.
pub(crate) const AGREEMENT: f64 = 1e-6;
/// A smaller relative violation is dismissed without an estimate of the noise.
pub(crate) const NEGLIGIBLE_VIOLATION: f64 = 1e-24;
/// A difference bound − x of at least this fraction of the bound has enough correct digits in doubles.
pub(crate) const SAFE_DIFFERENCE: f64 = 1e-3;
/// The number of random perturbations in an estimate of noise, since one may cancel by chance. Too low an estimate
/// costs pivots, and never gives a wrong answer.
pub(crate) const NOISE_PROBES: usize = 2;
/// The safety factor on an estimate of noise.
pub(crate) const NOISE_MARGIN: f64 = 2.0;
/// Rounding in the data explains at most this relative error of a vertex, however ill-conditioned the basis is.
pub(crate) const MAX_VERTEX_NOISE: f64 = 1e-10;
/// Numbers that were cut off after nine digits or more explain at most this relative error of a vertex.
pub(crate) const MAX_CUT_NOISE: f64 = 1e-6;
/// Violations that cut digits explain are removed by pivots if that takes at most this much work, a few seconds' worth.
pub(crate) const CHEAP_CLEAN_UP: usize = 1_000_000_000;
/// Rounding in the data explains at most this relative error of a ray.
pub(crate) const MAX_RAY_NOISE: f64 = 1e-13;
/// A ray proves nothing if the uncertain last digits of the data explain its gain. This constant limits the gain that
/// they may explain, for a normalised ray and relative to a typical bound or cost.
pub(crate) const MAX_TOLERATED_GAIN: f64 = 1e-8;
/// Each computed number in the data is assumed to carry this many rounding errors.
pub(crate) const ROUNDINGS: f64 = 4.0;

// The last digits of the reported duals.
//
// The duals are perturbed so that round-off in a reduced cost of 0 does not select a huge bound in the dual objective.

/// The duality gap that rounding may cause, relative to 1 + |objective|.
pub(crate) const HARMLESS_GAP: f64 = 1e-9;
/// The rounding error of a reduced cost in doubles is below this fraction of |cⱼ| + Σᵢ|aᵢⱼyᵢ|, so that is its first
/// margin.
pub(crate) const REDUCED_COST_ROUNDING: f64 = 4.0 * f64::EPSILON;
/// A margin that proves too small becomes this many times the error that it met, since the next error will be alike.
pub(crate) const MARGIN_GROWTH: f64 = 4.0;
/// The dual tolerance of the auxiliary problem is this fraction of the margin, so that its cost shifts, which
/// `DEGENERACY_PERTURBATION` sizes, stay well below the margin.
pub(crate) const MARGIN_TOLERANCE: f64 = 1e-3;
/// The primal tolerance of the auxiliary problem, whose bounds are 0 and ±1. A pivot on a smaller violation would gain
/// next to nothing, and could move y far.
pub(crate) const MARGIN_VIOLATION: f64 = 1e-3;
/// The limit on solves of the auxiliary problem. Each gives up or widens some margins, and a few find nearly all.
pub(crate) const MARGIN_ROUNDS: usize = 20;
/// All those solves together may take this much work for each nonzero, which is a small part of a cold solve.
pub(crate) const MARGIN_PASSES: usize = 5000;
/// A column gets a margin only if one bound is this many times as far as the other. The margin is tens of
/// times the typical rounding error, and the duality gap counts it times the distance to the nearer bound.
pub(crate) const ONE_SIDED_RATIO: f64 = 1e3;
/// Perturbed duals are refused if a reduced cost that lacks its bound exceeds this fraction of 1 + |cⱼ| + Σᵢ|aᵢⱼyᵢ|.
/// The verifier has to remove such an infeasibility.
pub(crate) const MAX_DUAL_INFEASIBILITY: f64 = 1e-11;
/// The tolerance of the check that the duals must pass, unless the caller names another.
pub(crate) const CHECK_TOLERANCE: f64 = 1e-8;
/// The perturbation may cause errors up to this fraction of that tolerance. The rest is left for other errors.
pub(crate) const ERROR_SHARE: f64 = 0.5;

// The start from a Farkas ray.

/// A variable is a candidate for the basis if its multiplier's weight is at most one of these, and the smaller ones go
/// first. The second level is round-off. The later ones admit a ray that is only near a vertex, as the barrier's is.
pub(crate) const RAY_WEIGHTS: [f64; 4] = [0.0, 1e-9, 1e-6, 1e-3];
/// The solve from a ray is given up after this much work for each variable and nonzero. A ray that needs more is far
/// from any vertex, and a cold start does better on so degenerate a problem, since it perturbs the costs.
pub(crate) const RAY_START_PASSES: usize = 1000;

// Ranging.

/// A pivot below this fraction of max(1, the largest entry) that ends a range is computed again in extended precision.
pub(crate) const RANGING_SMALL_PIVOT: f64 = 1e-8;
/// An end a + b of a range is reported as 0 if it is below this fraction of |a|.
pub(crate) const RANGING_CANCELLATION: f64 = 1e-13;

// Sifting.

/// A model is sifted if it has this many columns for each row, or this many rows for each column and equation.
pub(crate) const SIFTING_RATIO: usize = 20;
/// A model with fewer nonzeros is solved whole, since setting up the rounds would cost more than they save.
pub(crate) const LEAST_SIFTED_NONZEROS: usize = 50_000;
/// The columns for each row in the first working set of a wide model.
pub(crate) const FIRST_COLUMNS_PER_ROW: usize = 3;
/// A round adds at most this many columns for each row, or rows for each column.
pub(crate) const SIFTING_GROWTH: usize = 1;
/// A reduced cost or a violation counts only above this fraction of the sum of its terms' magnitudes.
pub(crate) const SIFTING_TOLERANCE: f64 = 1e-9;
