//! The pipeline from a model to a verified answer.
//!
//! The usual way is presolve, barrier, postsolve and verification, and then crossover if a basis is wanted. Where a
//! basis is wanted, the simplex method may go first: from the last solve's basis (`warm`), or with `auto` from a crash
//! basis (`concurrent`). A simplex method that the options name takes the place of barrier and crossover.
//!
//! [`Pipeline::search`] lists the steps, and any step may end the solve. These are all the fallbacks, in their order:
//!
//! 1. A warm start exceeds its work limit, or its answer is not verified: the solve starts cold.
//! 2. Huge bounds were dropped, and presolve finds an improving ray, or the barrier diverges or violates one of them:
//!    that step is repeated with all bounds.
//! 3. The barrier stalls far from an optimum, or there is an improving ray but no feasible point: the barrier seeks a
//!    feasible point or a Farkas ray (`feasibility`).
//! 4. No answer is verified yet: crossover and the simplex method go on from the last point. A large square block is
//!    eliminated instead of factored (`condensed`). Where the primal pushes are slow, a second barrier run replaces
//!    them (`face`). If there is no point, or crossover fails, the simplex method starts cold on the reduced model.
//! 5. There is still no verified answer: the simplex method starts cold on the user's own model. Here and above, a
//!    vertex that relies on cut-off digits and is not verified is first solved again with the digits as written.
//! 6. A basis was wanted, but a limit came first or none could be verified: the barrier's optimum is the answer if it
//!    is verified, and has no basis.
//! 7. The solve is inaccurate and rows force columns to their bounds, which can make the duals overflow: all of the
//!    above is repeated with those columns fixed.
//! 8. The solve is still inaccurate and the model is small: `explain::exact` solves it in rational numbers.

mod barrier;
mod claims;
mod concurrent;
mod condensed;
mod elastic;
mod face;
mod feasibility;
mod given;
mod parameters;
mod vertex;
mod warm;

use std::time::Duration;

use lp_barrier::{Barrier, LinearSolver};
use lp_model::check;
use lp_simplex::Simplex;
use lp_verify::{Candidate, Stop, Verifier};

use crate::memory::{Budget, needs};
use crate::reduction::{Plan, Reduction};
use crate::watch::Watch;
use crate::{BasisState, Error, Event, Model, Options, Outlook, Point, Report, Settled, Solution, Status, Structure};
use claims::{Claim, Findings};
use concurrent::PausableSolve;
pub(crate) use given::verify_given;
use parameters::{GRACE_PERIOD, PARALLEL_PREPARATION_NONZEROS, PASSES_PER_ITERATION};

/// What a solver keeps from one solve for the next.
#[derive(Debug, Default)]
pub(crate) struct SolverCache {
    /// The barrier, with its last ordering and symbolic analysis.
    barrier: Barrier,
    /// The last basis, on the user's own model.
    pub simplex: Option<Simplex>,
    /// Whether that basis was found without a factor. Factoring it would take longer than a cold start.
    pub has_heavy_basis: bool,
    /// The linear algebra of the last barrier run.
    structure: Option<Structure>,
    /// The work of the last solve that had no warm start, or of such a solve so far.
    cold_work: f64,
    /// The most bytes that the factor of a basis may take. A value that came from the system's free memory is kept for
    /// a warm start, since asking the system again would take too long.
    factor_memory: Option<u64>,
    /// Whether `factor_memory` came from the user's memory limit.
    is_limited_by_user: bool,
}

/// How a step ends the solve.
enum Termination {
    Claim(Box<Claim>),
    /// The solve ends with this status and the best point so far.
    Limit(Status),
    Failed(Error),
}

/// The result of a step. `Ok` means that the solve goes on to the next step, so `?` ends it.
type Flow<T = ()> = Result<T, Termination>;

/// The state of one solve.
struct Pipeline<'a, 'w> {
    model: &'a Model,
    options: &'a Options,
    cache: &'a mut SolverCache,
    watch: &'a Watch<'w>,
    memory: Budget,
    report: Report,
    verifier: Verifier<'a>,
    findings: Findings,
    /// The paused simplex solve from a cold start that competes with the barrier and crossover, if it has begun.
    cold_simplex: Option<PausableSolve>,
    /// The number of the last attempt of Tone's method that the observer has seen.
    attempts: usize,
    /// The time until which the verifier may work although the solve was stopped.
    grace: Option<Duration>,
}

/// Solves `model`, and solves it again with its forced columns fixed if the first answer is inaccurate.
pub(crate) fn solve(model: &Model, options: &Options, cache: &mut SolverCache, watch: &Watch) -> Result<Report, Error> {
    let options = &options.with_gpu_loaded()?;
    let report = Report::new(options.method.first());
    let mut report = Pipeline::new(model, options, cache, watch, report).run(Pipeline::search)?;
    if report.solution.status == Status::Inaccurate
        && let Some(fixed) = lp_verify::with_forced_columns_fixed(model)
    {
        let mut second =
            Pipeline::new(&fixed, options, &mut SolverCache::default(), watch, report.clone()).run(Pipeline::search)?;
        // A Farkas ray would rest on the bounds of the fixed columns, which the user's model does not have.
        if matches!(second.solution.status, Status::Optimal | Status::Unbounded) {
            restore_states(model, &fixed, &mut second.solution);
            report = second;
        }
    }
    report.times.total = watch.elapsed();
    Ok(report)
}

/// Gives each nonbasic column that is `fixed` the state of the bound of `model` at which it stands.
fn restore_states(model: &Model, fixed: &Model, solution: &mut Solution) {
    for (j, state) in solution.basis.iter_mut().flat_map(|basis| basis.columns.iter_mut().enumerate()) {
        let value = fixed.column_lower()[j];
        if *state != BasisState::Basic && value == fixed.column_upper()[j] {
            *state = if value == model.column_lower()[j] { BasisState::Lower } else { BasisState::Upper };
        }
    }
}

impl<'a, 'w> Pipeline<'a, 'w> {
    fn new(
        model: &'a Model,
        options: &'a Options,
        cache: &'a mut SolverCache,
        watch: &'a Watch<'w>,
        report: Report,
    ) -> Self {
        let memory = Budget::new(options.memory_limit, model);
        let mut verifier = Verifier::new(model, options.tolerance);
        verifier.on_progress = Box::new(|progress| watch.post_verification(progress));
        verifier.backend.clone_from(&options.backend);
        Pipeline {
            model,
            options,
            cache,
            watch,
            memory,
            report,
            verifier,
            findings: Findings::default(),
            cold_simplex: None,
            attempts: 0,
            grace: None,
        }
    }

    /// Runs the steps of `search`, and reports their claim, or else the best point.
    fn run(mut self, search: impl FnOnce(&mut Self) -> Flow) -> Result<Report, Error> {
        let claim = match search(&mut self).err().unwrap_or(Termination::Limit(Status::Inaccurate)) {
            Termination::Failed(error) => return Err(error),
            Termination::Claim(claim) => Ok(*claim),
            Termination::Limit(status) => self.optimum_without_basis().ok_or(status),
        };
        self.watch.set_reserve(Duration::ZERO);
        let Pipeline { model, options, mut report, findings, .. } = self;
        match claim {
            Ok(Claim { solution, errors, settled }) => {
                report.solution = solution;
                report.errors = errors;
                report.outlook = None;
                report.settled = Some(if options.verify { settled } else { Settled::Unverified });
            }
            Err(status) => {
                report.errors = findings.best.as_ref().map(|best| best.1);
                let is_within_tolerance = report.errors.is_some_and(|errors| errors.worst() <= options.tolerance);
                let outlook = findings.outlook.or(findings.improving_ray.map(|_| Outlook::Unbounded));
                report.outlook = outlook.or(is_within_tolerance.then_some(Outlook::WithinTolerance));
                report.solution =
                    findings.best.map_or(Solution::new(status), |best| Solution::at(model, status, best.0));
            }
        }
        Ok(report)
    }

    /// Returns the barrier's optimum, if it can be verified, when the solve has ended without the basis that was
    /// wanted.
    fn optimum_without_basis(&mut self) -> Option<Claim> {
        if self.findings.awaits_vertex
            && let Some((point, _)) = self.findings.best.clone()
        {
            let reserve = self.watch.set_reserve(Duration::ZERO);
            // The reserve was taken from the time limit, so it does not delay any other stop.
            let time = |status| if status == Status::TimeLimit { reserve.max(GRACE_PERIOD) } else { GRACE_PERIOD };
            self.grace = self.watch.halted().map(|status| self.watch.elapsed() + time(status));
            let mut candidate = Candidate::last(point);
            candidate.work = self.cache.cold_work;
            self.verify_optimum(candidate);
        }
        self.findings.optimum.take()
    }

    /// The steps of a solve. `Ok` means that all of them have run and none has found an answer.
    fn search(&mut self) -> Flow {
        self.obey_limits()?;
        if check::crossed_bounds(self.model).is_some() {
            return Claim::infeasibility(None, Settled::Interior).end();
        }
        self.try_warm_start()?;
        let mut plan = Plan::new(self.options);
        let mut reduction = self.reduce(plan)?;
        if self.options.method.is_simplex() {
            self.solve_cold(&reduction)?;
            if reduction.is_none() {
                return Ok(());
            }
        } else {
            self.try_initial_simplex(&reduction)?;
            // The paused simplex method gives up its memory if the barrier may need it.
            if !self.memory.admits(needs::simplex(reduction.unfolded()) + needs::analysis(reduction.model())) {
                self.cold_simplex = None;
            }
            let mut run = self.seek_optimum(&reduction)?;
            if run.needs_huge_bounds {
                plan.drops_huge_bounds = false;
                self.cold_simplex = None;
                reduction = self.reduce(plan)?;
                run = self.seek_optimum(&reduction)?;
            }
            if !run.is_nearly_optimal
                && let Some((without_costs, point)) = self.seek_feasibility(plan)?
            {
                reduction = without_costs;
                run.point = Some(point);
                self.cold_simplex = None;
            }
            self.watch.tell(Event::SeekingBasis(run.reason));
            if run.is_nearly_optimal {
                self.try_condensed_basis()?;
            }
            self.cross_over(&reduction, run.point)?;
        }
        self.solve_cold(&Reduction::none(self.model))
    }

    /// Presolves the model by `plan`, and verifies any ray that presolve finds.
    fn reduce(&mut self, plan: Plan) -> Flow<Reduction<'a>> {
        if plan.presolves {
            let budget = Budget::before_presolve(self.options.memory_limit, self.model);
            self.require_memory(budget, needs::presolve(self.model))?;
        }
        let began = self.watch.elapsed();
        let Pipeline { model, options, watch, verifier, .. } = &*self;
        let will_project = options.verify && !options.wants_basis();
        let is_parallel =
            will_project && model.num_nonzeros() >= PARALLEL_PREPARATION_NONZEROS && lp_threads::is_parallel();
        let prepare = || is_parallel.then(|| verifier.prepare());
        let ((reduction, ray), _) = lp_threads::join(is_parallel, || Reduction::new(model, plan, watch), prepare);
        self.report.times.presolve += self.watch.elapsed() - began;
        self.obey_limits()?;
        if let Some(ray) = ray {
            self.verify_ray(ray, Candidate::last(()))?;
        }
        Ok(reduction)
    }

    /// Runs `task` on the verifier, and adds its time to the report.
    fn verify<T>(&mut self, task: impl FnOnce(&mut Verifier<'a>, Stop) -> T) -> T {
        let watch = self.watch;
        let began = watch.elapsed();
        // If the barrier has found its factor too heavy, the verifier does not order that factor again.
        let is_iterative = self.report.structure.as_ref().is_some_and(avoids_factor);
        self.verifier.linear_solver = if is_iterative { LinearSolver::Iterative } else { LinearSolver::Auto };
        let memory = self.memory.holding(self.report.structure.as_ref().map_or(0, |structure| structure.factor.bytes));
        self.verifier.memory_allowance =
            Box::new(move |bytes| if memory.admits(bytes) { bytes } else { memory.allowance(bytes) });
        let grace = self.grace;
        let stop = || grace.map_or_else(|| watch.should_stop(), |end| watch.elapsed() >= end);
        let result = task(&mut self.verifier, &stop);
        self.report.times.verification += watch.elapsed() - began;
        result
    }

    /// Ends the solve as inaccurate if the postsolved duals have overflowed, since those of any other method would too.
    fn require_finite_duals(&self, point: &Point) -> Flow {
        let has_overflowed = point.duals.iter().any(|dual| dual.is_infinite());
        if has_overflowed { Err(Termination::Limit(Status::Inaccurate)) } else { Ok(()) }
    }

    /// The sign ±1 that turns the objective of a `reduced` model into the user's. A presolved model is a minimisation.
    fn sign_of(&self, reduced: &Model) -> f64 {
        reduced.sense().sign() * self.model.sense().sign()
    }

    /// Ends the solve at the memory limit unless `budget` admits a phase that allocates `bytes`.
    fn require_memory(&mut self, budget: Budget, bytes: u64) -> Flow {
        if budget.admits(bytes) {
            return Ok(());
        }
        self.report.memory_needed = Some(budget.total_with(bytes));
        Err(Termination::Limit(Status::MemoryLimit))
    }

    fn obey_limits(&self) -> Flow {
        self.watch.halted().map_or(Ok(()), |status| Err(Termination::Limit(status)))
    }
}

/// Whether the barrier has found the factor of its KKT system too heavy.
fn avoids_factor(structure: &Structure) -> bool {
    structure.iterative || structure.eliminated_block > 0
}

/// N = m + n + nnz(A), which is the work of one pass over `model`.
fn pass_work(model: &Model) -> f64 {
    (model.num_rows() + model.num_columns() + model.num_nonzeros()) as f64
}

/// The work of a barrier iteration on `model`, whose factorization takes `flops`.
fn iteration_work(model: &Model, flops: f64) -> f64 {
    flops / lp_verify::FLOPS_PER_WORK + PASSES_PER_ITERATION * pass_work(model)
}
