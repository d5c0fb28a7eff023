//! The way from a model to an answer: presolve, barrier, and a vertex if one is wanted or the barrier's answer is in doubt.
//!
//! Every step only offers its findings to the [`Verdict`], which alone makes claims. These are all the fallbacks:
//!
//! 1. The barrier runs into a remote bound that was left out: it runs again with all bounds.
//! 2. The barrier stalls far from any optimum, or has an improving ray and no point: it minimises the rows' violation.
//! 3. Nothing is proven yet: crossover and the simplex method go on from the best point.
//! 4. That basis is too ill-conditioned: the simplex method starts cold on the user's own model.

mod barrier;
mod race;
mod verdict;
mod vertex;
mod warm;

use lp_barrier::Barrier;
use lp_model::check;
use lp_simplex::Simplex;

use crate::reduction::{Plan, Reduction};
use crate::watch::Watch;
use crate::{Error, Method, Model, Options, Report, Solution, Status, Structure};
pub use verdict::is_beyond_doubt;
use verdict::{Finding, Verdict};

/// What a solver keeps from one solve for the next.
#[derive(Debug, Default)]
pub(crate) struct Memory {
    barrier: Barrier,
    /// The last basis, on the user's own model.
    pub simplex: Option<Simplex>,
    /// The linear algebra of the last barrier run, and the work of the last solve that had no warm start.
    structure: Option<Structure>,
    cold_work: f64,
    /// The most that the factor of a basis may take, and whether the user's limit set that. What the system had left is
    /// kept, since asking again would cost a warm start too much.
    factor_memory: Option<u64>,
    is_limited_by_user: bool,
}

/// How a solve ends before it has run out of things to try.
enum End {
    Claim(Box<Solution>),
    /// With the best point so far.
    Limit(Status),
    Failed(Error),
}

/// `Ok` means that the search goes on.
type Search<T = ()> = Result<T, End>;

struct Pipeline<'a, 'w> {
    model: &'a Model,
    options: &'a Options,
    memory: &'a mut Memory,
    watch: &'a Watch<'w>,
    report: Report,
    verdict: Verdict<'a>,
    /// The highest attempt of Tone's that the observer has seen.
    attempts: usize,
}

pub(crate) fn solve(model: &Model, options: &Options, memory: &mut Memory, watch: &Watch) -> Result<Report, Error> {
    let (report, verdict) = (Report::new(options.method.first()), Verdict::new(model, options));
    let mut pipeline = Pipeline { model, options, memory, watch, report, verdict, attempts: 0 };
    let end = pipeline.search().err().unwrap_or(End::Limit(Status::Inaccurate));
    let Pipeline { mut report, verdict, .. } = pipeline;
    match end {
        End::Failed(error) => return Err(error),
        End::Claim(solution) => verdict.report(*solution, &mut report),
        End::Limit(status) => verdict.report_best(status, &mut report),
    }
    report.times.total = watch.elapsed();
    Ok(report)
}

impl<'a> Pipeline<'a, '_> {
    fn search(&mut self) -> Search {
        self.obey_limits()?;
        if check::crossed_bounds(self.model).is_some() {
            return self.verdict.judge(Finding::CrossedBounds);
        }
        self.try_warm_start()?;
        let plan = Plan::new(self.options);
        let mut reduction = self.reduce(plan)?;
        if self.options.method == Method::Simplex {
            self.solve_cold(&reduction)?;
            if reduction.is_none() {
                return Ok(());
            }
        } else {
            let mut rival = self.try_rival(&reduction)?;
            let mut run = self.seek_optimum(&reduction)?;
            if run.needs_remote_bounds {
                reduction = self.reduce(Plan { drops_remote_bounds: false, ..plan })?;
                (run, rival) = (self.seek_optimum(&reduction)?, Default::default());
            }
            let point =
                if run.is_nearly_optimal { run.point } else { self.seek_feasibility(&reduction)?.or(run.point) };
            self.cross_over(&reduction, point, rival)?;
        }
        self.solve_cold(&Reduction::none(self.model))
    }

    fn reduce(&mut self, plan: Plan) -> Search<Reduction<'a>> {
        let began = self.watch.elapsed();
        let (has_help, Pipeline { model, watch, verdict, .. }) = (self.verdict.has_help(), &*self);
        let prepare = || has_help.then(|| verdict.standard());
        let ((reduction, ray), _) = lp_threads::join(has_help, || Reduction::new(model, plan, watch), prepare);
        self.report.times.presolve += self.watch.elapsed() - began;
        self.obey_limits()?;
        ray.map_or(Ok(()), |ray| self.verdict.judge(Finding::Ray(ray)))?;
        Ok(reduction)
    }

    fn obey_limits(&self) -> Search {
        self.watch.halted().map_or(Ok(()), |status| Err(End::Limit(status)))
    }
}

/// The rows, columns and entries, which is what a pass over `model` costs.
fn items(model: &Model) -> f64 {
    (model.num_rows() + model.num_columns() + model.num_nonzeros()) as f64
}
