//! Crossover and the simplex method: first on the reduced model, where pivots are cheap, and then on the user's own.

use lp_crossover::{CrossoverError, Pushes};
use lp_simplex::engine::Finish;
use lp_simplex::{Ending, Limits, Outcome, Sifting, Simplex, Strategy};

use super::concurrent::{self, PausableSolve};
use super::parameters::BARRIER_FRACTION;
use super::{Flow, Pipeline, Termination};
use crate::reduction::Reduction;
use crate::{Basis, CrossoverStop, Event, Method, Model, Options, Phase, Point, Status, memory};

impl Pipeline<'_, '_> {
    /// Gives the simplex method its initial run if the method is `auto` and crossover is on.
    pub(super) fn try_initial_simplex(&mut self, reduction: &Reduction) -> Flow {
        // The initial run is skipped when an iteration limit is set, since that limit counts barrier steps.
        let Options { method, crossover, iteration_limit, .. } = *self.options;
        if method == Method::Auto && crossover && iteration_limit.is_none() && self.simplex_fits(reduction) {
            self.cold_simplex = Some(PausableSolve::default());
            if self.run_cold_slices(reduction, concurrent::initial_budget(reduction.unfolded())) {
                // No barrier has run, so a later warm start has no factor to report.
                self.cache.structure = None;
                self.finish_cold_simplex(reduction)?;
            }
        }
        self.obey_limits()
    }

    /// Lets the initial run go on if it is predicted to finish within a fraction of the `barrier_work` that is to come.
    pub(super) fn extend_initial_simplex(&mut self, reduction: &Reduction, barrier_work: f64) {
        let budget = BARRIER_FRACTION * barrier_work;
        if budget > concurrent::initial_budget(reduction.unfolded()) {
            self.run_cold_slices(reduction, budget);
        }
    }

    /// Whether the simplex method from a cold start has finished, which ends a barrier run.
    pub(super) fn is_overtaken(&self) -> bool {
        self.cold_simplex.as_ref().is_some_and(PausableSolve::has_won)
    }

    fn run_cold_slices(&mut self, reduction: &Reduction, budget: f64) -> bool {
        let Some(solve) = &mut self.cold_simplex else { return false };
        let began = self.watch.elapsed();
        solve.factor_memory = self.cache.factor_memory;
        let has_won = solve.run_slices(reduction.unfolded(), budget, &|| self.watch.should_stop());
        self.report.times.crossover += self.watch.elapsed() - began;
        has_won
    }

    /// Goes on from the initial run to the user's model, if that run has finished.
    pub(super) fn finish_cold_simplex(&mut self, reduction: &Reduction) -> Flow {
        let winner = self.cold_simplex.take_if(|solve| solve.has_won());
        winner.map_or(Ok(()), |winner| self.finish_winner(reduction, winner, Method::Simplex))
    }

    /// Runs crossover from `point` of the reduced model, with `auto` beside the concurrent simplex. Without a point, or
    /// if crossover fails, the simplex method starts cold.
    pub(super) fn cross_over(&mut self, reduction: &Reduction, point: Option<Point>) -> Flow {
        let mut simplex_solve = self.cold_simplex.take().unwrap_or_default();
        let Some(point) = point.and_then(|point| reduction.unfold(point)) else { return self.solve_cold(reduction) };
        if let Err(end) = self.require_simplex_fits(reduction) {
            return self.report_crossover_stop(Err(end));
        }
        self.watch.tell(Event::Crossover);
        let model = reduction.unfolded();
        let watch = self.watch;
        let began = watch.elapsed();
        let stop = || watch.should_stop();
        let factor_memory = self.cache.factor_memory;
        let winner = Pushes::new(model, &point, factor_memory, &stop).and_then(|mut pushes| {
            pushes.set_monitor(watch.monitor(Phase::Crossover, self.sign_of(model)));
            self.report.pushes += pushes.count;
            let mut crossover = PausableSolve::crossover(pushes);
            crossover.factor_memory = factor_memory;
            simplex_solve.factor_memory = factor_memory;
            let has_finished = self.try_face(model, &mut crossover)?;
            let is_overtaken = match self.options.method {
                _ if has_finished => false,
                Method::Auto => {
                    concurrent::run(model, [&mut crossover, &mut simplex_solve], self.cache.cold_work, &stop)?
                }
                _ => crossover.advance(model, None, &stop).map(|_| false)?,
            };
            Ok(if is_overtaken { (simplex_solve, Method::Simplex) } else { (crossover, self.report.method) })
        });
        self.report.times.crossover += watch.elapsed() - began;
        match winner {
            Ok((winner, method)) => {
                if method == Method::Simplex {
                    watch.tell(Event::CrossoverStopped(CrossoverStop::Overtaken));
                }
                let flow = self.finish_winner(reduction, winner, method);
                self.report_crossover_stop(flow)
            }
            Err(CrossoverError::Stopped) => self.report_crossover_stop(self.obey_limits()),
            Err(_) => self.report_crossover_stop(Ok(())).and_then(|()| self.solve_cold(reduction)),
        }
    }

    /// Tells the observer why crossover has ended, unless it gave the answer.
    fn report_crossover_stop(&self, flow: Flow) -> Flow {
        match flow {
            Ok(()) => self.watch.tell(Event::CrossoverStopped(CrossoverStop::IllConditioned)),
            Err(Termination::Limit(status)) => self.watch.tell(Event::CrossoverStopped(CrossoverStop::Limit(status))),
            Err(_) => {}
        }
        flow
    }

    /// Reports `method` as the one that found the basis, and goes on from that basis to the user's model.
    fn finish_winner(
        &mut self,
        reduction: &Reduction,
        PausableSolve { simplex, pivots, ending, .. }: PausableSolve,
        method: Method,
    ) -> Flow {
        let Some(simplex) = simplex else { return Ok(()) };
        if method == Method::Simplex {
            self.watch.tell(Event::Simplex { warm: false });
        }
        self.report.method = method;
        self.report.pivots += pivots;
        self.cache.cold_work += simplex.work() as f64;
        self.finish(reduction, simplex, ending)
    }

    /// Whether the simplex method has the memory to begin. Also records how much is left for the fill of its factor.
    fn simplex_fits(&mut self, reduction: &Reduction) -> bool {
        let bytes = memory::needs::simplex(reduction.unfolded());
        self.report.memory_needed = self.report.memory_needed.max(Some(self.memory.total_with(bytes)));
        self.note_factor_memory(reduction.unfolded());
        self.memory.fits(bytes)
    }

    pub(super) fn note_factor_memory(&mut self, reduced: &Model) {
        let limit = self.options.memory_limit;
        self.cache.factor_memory = self.memory.for_basis_factor(reduced);
        self.cache.is_limited_by_user = limit.is_some();
    }

    fn require_simplex_fits(&mut self, reduction: &Reduction) -> Flow {
        if self.simplex_fits(reduction) { Ok(()) } else { Err(Termination::Limit(Status::MemoryLimit)) }
    }

    /// Runs the simplex method from a crash basis.
    pub(super) fn solve_cold(&mut self, reduction: &Reduction) -> Flow {
        self.require_simplex_fits(reduction)?;
        self.watch.tell(Event::Simplex { warm: false });
        let model = reduction.unfolded();
        let sifted = self.sift(model).and_then(|basis| Simplex::with_basis(model, &basis).ok());
        let mut simplex = sifted.unwrap_or_else(|| Simplex::new(model));
        simplex.set_strategy(self.options.method.strategy());
        self.finish(reduction, simplex, None)
    }

    /// The basis that sifting reaches within the limits, unless `model` does not suit it or the user has named the
    /// primal or the dual method.
    fn sift(&mut self, model: &Model) -> Option<Basis> {
        let began = self.watch.elapsed();
        let mut sifting = (self.options.method.strategy() == Strategy::Auto).then(|| Sifting::new(model))??;
        sifting.advance(model, &self.simplex_limits(), &|| self.watch.should_stop());
        self.report.times.crossover += self.watch.elapsed() - began;
        self.report.pivots += sifting.pivots;
        self.cache.cold_work += sifting.work as f64;
        Some(sifting.basis())
    }

    /// Solves the unfolded model, which `simplex` holds, unless it has an `ending` already. Then postsolves the basis,
    /// and solves the user's model from it.
    fn finish(&mut self, reduction: &Reduction, mut simplex: Simplex, ending: Option<Ending>) -> Flow {
        if !reduction.is_none() {
            simplex.set_monitor(self.watch.monitor(Phase::Simplex, self.sign_of(reduction.unfolded())));
            simplex.allow_cut_digits();
            let ending = ending.unwrap_or_else(|| self.run_simplex(&mut simplex, Finish::Rough, None).ending);
            self.obey_memory_limit(&ending)?;
            let point = match ending {
                Ending::Optimal(ref vertex) => vertex.point.clone(),
                _ => simplex.point(),
            };
            let Some((point, basis)) = reduction.restore_basis(point, simplex.basis()) else { return Ok(()) };
            self.require_finite_duals(&point)?;
            if matches!(ending, Ending::Limit | Ending::Stopped) {
                self.keep_if_best(point);
                return self.end_at_limit();
            }
            let Ok(own) = Simplex::with_basis(self.model, &basis) else { return Ok(()) };
            simplex = own;
        }
        self.solve_original(simplex, None)
    }

    /// Solves the user's model, which `simplex` holds, and keeps the basis for the next solve. Returns `Ok` if the work
    /// exceeds `work_limit`, or if the answer is not verified.
    pub(super) fn solve_original(&mut self, mut simplex: Simplex, work_limit: Option<usize>) -> Flow {
        simplex.allow_cut_digits();
        let mut flow = self.solve_and_verify(&mut simplex, work_limit);
        // The verifier may fail to repair the violations that were blamed on cut digits. Pivots then remove them.
        if flow.is_ok() && simplex.forbid_cut_digits() {
            flow = self.solve_and_verify(&mut simplex, work_limit);
        }
        let is_out_of_memory = matches!(flow, Err(Termination::Limit(Status::MemoryLimit)));
        self.cache.simplex = (self.options.wants_basis() && !is_out_of_memory).then_some(simplex);
        flow
    }

    /// One solve of the user's model from the present basis of `simplex`, and the verification of its answer.
    fn solve_and_verify(&mut self, simplex: &mut Simplex, work_limit: Option<usize>) -> Flow {
        let finish = if self.options.wants_basis() { Finish::Vertex } else { Finish::Point };
        simplex.set_monitor(self.watch.monitor(Phase::Simplex, 1.0));
        let Outcome { ending, work, .. } = self.run_simplex(simplex, finish, work_limit);
        if work_limit.is_none() {
            self.obey_memory_limit(&ending)?;
        }
        let is_at_limit =
            matches!(ending, Ending::Limit | Ending::Stopped) && work_limit.is_none_or(|most| work <= most);
        if is_at_limit {
            self.keep_if_best(simplex.point());
        }
        if is_at_limit { self.end_at_limit() } else { self.verify_simplex(ending) }
    }

    fn obey_memory_limit(&mut self, ending: &Ending) -> Flow {
        if *ending != Ending::OutOfMemory {
            return Ok(());
        }
        // How far the factor would have filled in is not known.
        self.report.memory_needed = None;
        Err(Termination::Limit(Status::MemoryLimit))
    }

    fn end_at_limit(&self) -> Flow {
        Err(Termination::Limit(self.watch.halted().unwrap_or(Status::IterationLimit)))
    }

    /// The limits on the pivots that are left, and on the memory of a factor.
    fn simplex_limits(&self) -> Limits {
        let mut limits = Limits::default();
        let pivot_limit = self.options.iteration_limit.filter(|_| self.options.method.is_simplex());
        limits.pivots = pivot_limit.map(|most| most.saturating_sub(self.report.pivots));
        limits.factor_memory = self.cache.factor_memory;
        limits
    }

    /// Runs the simplex method under the limits, and adds its pivots and time to the report.
    fn run_simplex(&mut self, simplex: &mut Simplex, finish: Finish, work_limit: Option<usize>) -> Outcome {
        let mut limits = self.simplex_limits();
        limits.work = work_limit;
        limits.tolerance = Some(self.options.tolerance.min(Options::default().tolerance));
        limits.cutoff = self.options.cutoff.filter(|_| finish != Finish::Rough);
        let began = self.watch.elapsed();
        let outcome = simplex.solve_to(finish, &limits, &|| self.watch.should_stop());
        self.report.times.crossover += self.watch.elapsed() - began;
        self.report.pivots += outcome.pivots;
        self.report.pushes += outcome.pushes;
        self.cache.cold_work += if work_limit.is_none() { outcome.work as f64 } else { 0.0 };
        outcome
    }
}
