//! The tuning parameters of the predictor-corrector, and those that Tone's methods share with it.
//!
//! A parameter that names no source is our own choice, and `docs/benchmarks.md` says which models served to tune them.
//! All of them refer to the scaled problem. They steer the iterates, and none decides whether an answer is accepted.
//!
//! The vector v holds the distances to the bounds and z their multipliers. A *product* is vⱼzⱼ, μ is the mean product,
//! and a step aims at σμ. The *error* of an iterate is the largest of its relative residuals and its relative gap. A
//! point or a ray is *offered* to the observer, which decides whether it is the answer.

// Scaling.

/// The passes of geometric scaling. More passes saved no iterations.
pub(crate) const GEOMETRIC_PASSES: usize = 2;
/// Scale factors stay between this number and its reciprocal, so that extreme data cannot overflow.
pub(crate) const LARGEST_SCALE: f64 = 1e60;
/// The costs are scaled so that ‖c‖∞ is at most about this.
pub(crate) const LARGEST_COST: f64 = 1e6;

// The starting point.

/// The residual at which an iterative least-squares solve ends.
pub(crate) const LEAST_SQUARES_RESIDUAL: f64 = 1e-4;
/// A boxed variable is drawn to min(u, `WIDEST_BOX`)/2, since a huge upper bound u seldom binds.
pub(crate) const WIDEST_BOX: f64 = 100.0;
/// The shift δ of the primal start. Mehrotra (1992) has 1.5 times the worst violation.
pub(crate) const PRIMAL_SHIFT: Shift = Shift { of_worst: 0.03, of_mean: 1.0 };
/// The shift δ of the dual start.
pub(crate) const DUAL_SHIFT: Shift = Shift { of_worst: 0.1, of_mean: 0.3 };
/// A vector of the start has at most one outlier for each so many entries.
pub(crate) const ENTRIES_PER_OUTLIER: usize = 2000;
/// Outliers exceed all other violations by this factor.
pub(crate) const OUTLIER_RATIO: f64 = 8.0;
/// The least shift δ, which keeps the start interior where the least-squares solution is 0.
pub(crate) const LEAST_SHIFT: f64 = 1e-2;
/// The factor κ of the second shift, from Mehrotra (1992).
pub(crate) const SECOND_SHIFT: f64 = 0.5;

/// A vector v is shifted by δ = `LEAST_SHIFT` + `of_worst`·(its worst violation) + `of_mean`·mean |vⱼ|.
pub(crate) struct Shift {
    pub of_worst: f64,
    pub of_mean: f64,
}

// The centring parameter σ and the step length.

/// The least σ.
pub(crate) const LEAST_CENTRING: f64 = 1e-6;
/// The largest σ. Where Mehrotra's rule asks for more, Gondzio's correctors centre better.
pub(crate) const MOST_CENTRING: f64 = 0.08;
/// The largest σ while the residuals lag behind the gap, which must not close before they can follow.
pub(crate) const LAGGING_CENTRING: f64 = 0.3;
/// The residuals lag if they move the difference of the objectives by more than this fraction of the gap vᵀz.
pub(crate) const LAGGING_FRACTION: f64 = 0.3;
/// After a step, the complementarity product of the blocking variable is this fraction of the mean product.
pub(crate) const BLOCKING_PRODUCT: f64 = 0.01;
/// A step goes at least this fraction of the way to the boundary, as in Mehrotra (1992).
pub(crate) const LEAST_STEP_FRACTION: f64 = 0.9;
/// A step goes at most this fraction of the way to the boundary.
pub(crate) const MOST_STEP_FRACTION: f64 = 0.99999;

// Centrality correctors.

/// Up to this many centrality correctors are tried on the cheapest factors, and more on costlier ones.
pub(crate) const FEWEST_CORRECTORS: usize = 1;
/// Up to this many are tried on any factor while the step is short. With many scenarios or periods, a few dozen
/// variables block each step, and a corrector then adds a larger fraction to the step than to the iteration's cost.
pub(crate) const MOST_SHORT_STEP_CORRECTORS: usize = 4;
/// A step counts as short for that purpose if its primal or its dual length is below this.
pub(crate) const SHORT_STEP_FOR_CORRECTORS: f64 = 0.5;
/// The cost of a corrector with its vector passes, in solves.
pub(crate) const CORRECTOR_COST: f64 = 1.5;
/// A corrector aims at the step min(1, `STEP_GROWTH`·α + `STEP_INCREMENT`), where α is the present step.
pub(crate) const STEP_GROWTH: f64 = 2.0;
/// The least increase of the step that a corrector aims at.
pub(crate) const STEP_INCREMENT: f64 = 0.2;
/// A product below β_min·μ_t is an outlier, where μ_t is the target. Gondzio (1996) has β_min = 0.1.
pub(crate) const BETA_MIN: f64 = 0.2;
/// A product above β_max·μ_t is an outlier. The value is that of Gondzio (1996).
pub(crate) const BETA_MAX: f64 = 10.0;
/// A corrector raises a small outlier to this multiple of μ_t.
pub(crate) const RAISED_TO: f64 = 0.7;
/// A corrector lowers a large outlier by at most this multiple of μ_t.
pub(crate) const MOST_LOWERED: f64 = 5.0;
/// A short step α cannot bring the products to σμ, so the target is μ_t = σμ + `TARGET_LAG`·(1 − α)·(μ − σμ).
pub(crate) const TARGET_LAG: f64 = 0.5;
/// No corrector follows one that has lengthened the sum of both steps by less than this factor.
pub(crate) const WORTHWHILE_GAIN: f64 = 1.05;
/// No corrector is needed once both steps have this length, where at most two correctors are allowed.
pub(crate) const LONG_STEP_CHEAP_FACTOR: f64 = 0.7;
/// No corrector is needed once both steps have this length, where more than two correctors are allowed.
pub(crate) const LONG_STEP_COSTLY_FACTOR: f64 = 0.9;
/// The weights ω = 0.7ᵏ with which a corrector is tried.
pub(crate) const WEIGHTS: [f64; 7] = [1.0, 0.7, 0.49, 0.343, 0.24, 0.168, 0.118];
/// The search for a weight ends at a step of this length.
pub(crate) const NEARLY_FULL_STEP: f64 = 0.9;
/// Mehrotra's corrector also centres, so its weight is lowered only if that lengthens the step by this factor.
pub(crate) const CENTRING_WORTH: f64 = 1.02;

// Restarts and stalls.

/// A step is short if the primal or the dual length is below this.
pub(crate) const SHORT_STEP: f64 = 0.2;
/// The method restarts after this many short steps in a row with lagging residuals.
pub(crate) const SHORT_STEPS_BEFORE_RESTART: usize = 3;
/// The method restarts again only after the residuals have fallen to this fraction of those at the last restart.
pub(crate) const FALL_BETWEEN_RESTARTS: f64 = 0.25;
/// The factor κ with which a restart repeats Mehrotra's second shift.
pub(crate) const RESTART_SHIFT: f64 = 100.0;
/// An iteration makes progress if a residual or the gap falls to this fraction of its value at its last such fall.
pub(crate) const PROGRESS: f64 = 0.8;
/// The method has stalled after more than this many iterations without progress.
pub(crate) const STALL_ITERATIONS: usize = 12;
/// A fall of a residual below this value is not progress.
pub(crate) const LEAST_RESIDUAL: f64 = 1e-12;
/// A fall of the gap below this value is not progress.
pub(crate) const LEAST_GAP: f64 = 1e-20;

// Regularisation. The formulas are in `regularization.rs`.

/// The least proximal term ρ of a bounded variable. It keeps Θ finite, and more would slow the way to a far optimum.
pub(crate) const LEAST_PROXIMAL: f64 = 1e-16;
/// The largest adaptive proximal term ρ or δ.
pub(crate) const LARGEST_PROXIMAL: f64 = 1e-5;
/// The residual ρ·Δx that an adaptive proximal term leaves, as a fraction of the solve tolerance.
pub(crate) const PROXIMAL_FRACTION: f64 = 0.3;
/// The proximal term of the columns becomes adaptive once a solve has needed this many steps of refinement.
pub(crate) const STEPS_BEFORE_ADAPTING: usize = 2;
/// The term of a free variable.
pub(crate) const FREE_COLUMN: FreeTerm = FreeTerm { fraction: 1e-2, least: 1e-12, most: 1e-2 };
/// The term of a row's dual, where the KKT solver needs a quasi-definite matrix.
pub(crate) const FREE_DUAL: FreeTerm = FreeTerm { fraction: 3e-2, least: 0.0, most: 1e-4 };
/// The factor of μ in both of those terms when the iterates must stay feasible.
pub(crate) const FEASIBLE_DAMPING: f64 = 1e-4;
/// The absolute regularisation of the least-squares start, which keeps its duals small where rows are dependent.
pub(crate) const LEAST_SQUARES_REGULARIZATION: f64 = 1e-8;
/// The proximal term of every variable in Tone's Algorithm A. It keeps a growing variable from swamping A·X²·Aᵀ.
pub(crate) const ALGORITHM_A_PROXIMAL: f64 = 1e-15;
/// A free variable x gets this fraction of μ/(1 + x²) in Algorithm A.
pub(crate) const ALGORITHM_A_FREE: f64 = 1e-2;
/// The value of [`ALGORITHM_A_FREE`] from the caller's feasible start, where no artificial row takes up the residual.
pub(crate) const ALGORITHM_A_FEASIBLE_FREE: f64 = 1e-6;
/// The absolute regularisation in Algorithm A. It is small because Δy is large where the problem has no interior.
pub(crate) const ALGORITHM_A_REGULARIZATION: f64 = 1e-14;
/// The relative regularisation grows by this factor after a factorization that lost a pivot.
pub(crate) const SHIFT_GROWTH: f64 = 3.0;
/// The relative regularisation grows no further once it has reached this value.
pub(crate) const LARGEST_SHIFT: f64 = 1e-11;
/// A factorization is repeated if a pivot had the wrong sign by more than this fraction of its diagonal entry.
pub(crate) const LARGEST_DEFICIT: f64 = 1e-9;

/// An unknown x without bounds gets the diagonal term min(`fraction`·μ/(1 + x²), `most`) + `least`.
pub(crate) struct FreeTerm {
    pub fraction: f64,
    pub least: f64,
    pub most: f64,
}

// Single precision.

/// A factor is formed in single precision only if it costs at least this many solves.
pub(crate) const SINGLE_PRECISION_SOLVES: f64 = 15.0;
/// A solve that needs more steps of refinement than this ends the use of single precision.
pub(crate) const SINGLE_PRECISION_STEPS: usize = 1;
/// The relative regularisation in single precision, which is a few of its rounding errors.
pub(crate) const SINGLE_PRECISION_SHIFT: f64 = 5e-7;
/// An iterate with a smaller error than this is the last with a factor in single precision, since polishing needs an
/// accurate one.
pub(crate) const SINGLE_PRECISION_ERROR: f64 = 1e-4;

// The accuracy of a solve with the KKT system.

/// The tolerance of a KKT solve, as a fraction of the iterate's primal or dual residual.
pub(crate) const TOLERANCE_PER_RESIDUAL: f64 = 0.1;
/// The tolerance of a KKT solve is raised to this fraction of the iterate's relative error.
pub(crate) const TOLERANCE_PER_ERROR: f64 = 1e-2;
/// The upper limit on the tolerance of a direct solve that is derived from the iterate's error.
pub(crate) const LARGEST_DIRECT_TOLERANCE: f64 = 1e-7;
/// The relative size of rounding errors, below which no residual is asked to fall.
pub(crate) const ROUNDING: f64 = 1e-15;

// Polishing and termination.

/// A solve for polishing may leave this fraction of the residual.
pub(crate) const POLISH_TOLERANCE: f64 = 1e-2;
/// With conjugate gradients, polishing ends at this fraction of the error that the observer has asked for.
pub(crate) const ITERATIVE_POLISH: f64 = 0.1;
/// Polishing asks a negative reduced cost d to change by −`OVERSHOOT`·d, since the other columns hold it back.
pub(crate) const OVERSHOOT: f64 = 2.0;
/// The most rounds of polishing for the primal point, and for the dual point.
pub(crate) const POLISH_ROUNDS: usize = 6;
/// Polishing ends after a round that leaves more than this fraction of the residual.
pub(crate) const POLISH_PROGRESS: f64 = 0.7;
/// The margin of an offered point's duals may cost this fraction of the error that the observer has asked for.
pub(crate) const MARGIN_FRACTION: f64 = 0.1;
/// The duals of the iterate before have at most this weight in that point.
pub(crate) const MOST_EARLIER_WEIGHT: f64 = 0.5;
/// By default, the first point is offered at this fraction of the tolerance, which takes about one more iteration.
pub(crate) const POINT_FRACTION: f64 = 1e-2;
/// By default, a rejected point or ray is offered again once its error has fallen to this fraction.
pub(crate) const NEXT_OFFER: f64 = 0.5;
/// Within the tolerance, a run is slow once this many factorizations have not halved its error.
pub(crate) const PATIENCE: usize = 3;

// Rays.

/// A ray is sought once this many iterates in a row diverge. The first iterates of a solvable model often do.
pub(crate) const DIVERGING_ITERATES: usize = 3;
/// The solve that turns an iterate into a ray may leave this fraction of ‖b‖∞ or ‖c‖∞.
pub(crate) const RAY_SOLVE_TOLERANCE: f64 = 1e-6;
/// A direction is polished only if its error, the largest violation over the objective's gain, is below this.
pub(crate) const RAY_WORTH_POLISHING: f64 = 1e-1;
/// A direction is polished until its violations are below this fraction of its size.
pub(crate) const RAY_POLISHED: f64 = 1e-14;
/// A direction with a smaller error than this is reported as a likely ray. Those of solvable models seldom are.
pub(crate) const LIKELY_RAY: f64 = 1e-3;
/// The first ray is offered at this error.
pub(crate) const FIRST_RAY_ACCURACY: f64 = 1e-6;

// The choice of the best point.

/// An iterate whose error is at most this many times the least one replaces the best point, if its μ is as many times
/// smaller.
pub(crate) const SIMILAR_ERROR: f64 = 4.0;
/// That rule holds only up to this error, since the partition means nothing further from the optimum.
pub(crate) const SHARPEN_BELOW: f64 = 1e-4;

// The elimination of a square block.

/// At an optimum, a row or column counts as at a bound if its distance is at most this fraction of its typical size.
pub(crate) const AT_BOUND: f64 = 1e-7;
/// A row's bound that the elimination reduces to this fraction is 0, since the solves with the block err by as much.
pub(crate) const CANCELLED_BOUND: f64 = 1e-12;
