//! The tuning parameters of the pipeline. They decide which method runs and for how long. None of them changes what
//! counts as a verified answer, and none is taken from a paper.
//!
//! *Work* is the count of operations that the simplex method keeps, and so is the same on every machine. N is the size
//! m + n + nnz(A) of a model with m rows and n columns, and one *pass* over the model is N units of work.

use std::time::Duration;

// The cost of the barrier. One iteration counts as flops/φ + p·N units of work, with φ = `lp_verify::FLOPS_PER_WORK`.

/// p: the passes that an iteration takes beside its factorization.
pub(super) const PASSES_PER_ITERATION: f64 = 15.0;

// The end of a barrier run.

/// A run whose estimated relative error is at most this value is nearly optimal. Its point goes to crossover without a
/// search for a feasible point.
pub(super) const NEARLY_OPTIMAL: f64 = 1e-4;

/// On a model with this many nonzeros, the barrier keeps its last duals strictly feasible, which saves most of their
/// projection. A smaller model is soon projected, and keeps the last digits of its duals instead.
pub(super) const DUAL_MARGIN_NONZEROS: usize = 100_000;

/// Before crossover, the barrier goes on to this μ while it makes progress. Each variable that is neither clearly at a
/// bound nor clearly off it costs pivots.
pub(super) const CROSSOVER_MU: f64 = 1e-11;

/// Among n variables, about n·√μ are neither. A large model goes on to the μ at which that number is this small.
pub(super) const AMBIGUOUS_VARIABLES: f64 = 0.05;

/// Crossover also begins, whatever μ is, once the estimated relative error is at most this value.
pub(super) const CROSSOVER_ERROR: f64 = 1e-12;

/// After a stop during crossover, the verifier gets at least this much time for the barrier's point.
pub(super) const GRACE_PERIOD: Duration = Duration::from_secs(1);

/// Crossover stops before the time limit by this multiple of the time that came before it, which is the reserve for
/// verifying the barrier's point.
pub(super) const RESERVE_RATIO: f64 = 1.5;

/// If that reserve would exceed this fraction of the time limit, the point is verified before crossover instead.
pub(super) const LARGEST_RESERVE: f64 = 0.1;

// The barrier run on the perturbed face.

/// The pushes first get this fraction of the barrier's work, to show their pace.
pub(super) const TRIAL_FRACTION: f64 = 0.1;

/// Only about this fraction of the superbasics needs an exchange, which is what a push costs in the trial.
pub(super) const EXCHANGE_FRACTION: f64 = 0.25;

/// An iteration by conjugate gradients counts as this many more passes.
pub(super) const GRADIENT_PASSES: f64 = 300.0;

/// The run takes place if this many of its iterations are less work than the pushes. That is about twice what it needs.
pub(super) const FACE_ITERATIONS: f64 = 40.0;

/// The run's point is used if its estimated relative error is at most this value.
pub(super) const FACE_ERROR: f64 = 1e-8;

// The search for a feasible point.

/// The barrier's tolerance in this search. It is tight because a model may be infeasible by very little, and a run
/// ends earlier as soon as its certificate is verified.
pub(super) const FEASIBILITY_TOLERANCE: f64 = 1e-12;

/// An iterate is first verified as a feasible point at this relative primal residual.
pub(super) const FIRST_RESIDUAL: f64 = 1e-8;

/// The duals of the elastic model are first verified as a Farkas ray at this value of |primal − dual|/dual objective.
pub(super) const FIRST_GAP: f64 = 0.5;

// The initial simplex run, which precedes the barrier when `auto` is to give a basis.

/// s: the passes in one work slice. After each slice the run predicts whether it will finish.
pub(super) const SLICE_PASSES: f64 = 20.0;

/// The run may take this much work, which is about half a second, within the limits of [`SLICES`].
pub(super) const INITIAL_WORK: f64 = 2e8;

/// The fewest and the most slices that the run may take. Barrier and crossover together seldom take less than the most,
/// so a run that fails on a large model wastes a fifth of the time at worst.
pub(super) const SLICES: (f64, f64) = (6.0, 30.0);

/// f: the run may take f·m³ units of work if that is more, since the barrier is slow on a small model
/// whose factor fills in. The value is about a sixth of the barrier's work with a dense factor.
pub(super) const DENSE_FACTOR_FRACTION: f64 = 0.03;

/// The upper limit on f·m³. It is about 20 ms.
pub(super) const MAX_DENSE_FACTOR_WORK: f64 = 2e7;

/// Once the barrier's factor is known, the run may go on for this fraction of the work of a typical barrier run.
pub(super) const BARRIER_FRACTION: f64 = 0.25;

/// The iterations of a typical barrier run.
pub(super) const TYPICAL_ITERATIONS: f64 = 20.0;

/// The pivots that the prediction expects for each infeasibility that is left.
pub(super) const PIVOTS_PER_INFEASIBILITY: usize = 3;

// The concurrent simplex, which runs beside crossover. Crossover gets the work w₀·gᵏ in round k = 0, 1, …

/// The lower limit on w₀, in passes. Otherwise w₀ is the work that the barrier has done.
pub(super) const MIN_ROUND_PASSES: f64 = 100.0;

/// g: the growth of the rounds. Resuming after a pause costs a few passes, so the rounds should be few.
pub(super) const ROUND_GROWTH: f64 = 1.4;

/// σ: the concurrent simplex gets the work max(w₀, σ·w₀·gᵏ) in round k. It wins early or seldom, and on one thread its
/// work is lost time when it loses.
pub(super) const CONCURRENT_FRACTION: f64 = 0.1;

// A warm start is abandoned after a·N + b·W units of work, where W is the work of the last cold solve.

/// a: the passes that a warm start may always take, which is about what setting up any solve costs.
pub(super) const WARM_START_PASSES: f64 = 2000.0;

/// b: a warm start that takes this many cold solves is going badly, and abandoning it loses a constant factor at most.
pub(super) const WARM_START_FACTOR: f64 = 2.0;

// Threads.

/// The verifier prepares itself beside presolve on a model with at least this many nonzeros. A smaller model is
/// presolved before another thread wakes.
pub(super) const PARALLEL_PREPARATION_NONZEROS: usize = 5000;
