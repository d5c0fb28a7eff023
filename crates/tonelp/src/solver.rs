//! The solver's entry points, and the choice of the threads on which a call runs.

use std::ops::ControlFlow;

use lp_simplex::Simplex;
use lp_threads::with_threads_awake;

#[cfg(feature = "io")]
use crate::log::LogFile;
use crate::pool::Pool;
use crate::session::Session;
use crate::watch::with_watch;
use crate::{
    Basis, Error, Event, Lexicographic, Model, Objective, Options, Presolved, Relaxation, Report, Solution, Weights,
    lexicographic, pipeline, relaxation,
};

/// A model with at least this many nonzeros is solved sooner on several threads than on one.
const THREADED_NONZEROS: usize = 15_000;
/// A model with at least this many rows is solved sooner on several threads than on one.
const THREADED_ROWS: usize = 700;

/// Solves models with fixed [`Options`].
///
/// With crossover or the simplex method a solver keeps its last basis. The next solve starts from that basis if its
/// model is a changed form of the last: with other costs or bounds, or with rows and columns added or removed.
///
/// A solver also keeps its threads and its last ordering and symbolic analysis. The analysis is used again where the
/// model that reaches the barrier has the same pattern and the same kinds of bounds as the one before. Without
/// presolve, that holds after any change of costs, and of column or row bounds of ordinary size that fixes or unfixes
/// nothing.
///
/// ```
/// use tonelp::{Model, Options, Sense, Solver};
///
/// let mut builder = Model::builder(Sense::Minimize);
/// let (x, y) = (builder.add_column("x", 1.0, 0.0..), builder.add_column("y", 2.0, 0.0..));
/// builder.add_row("demand", 3.0.., [(x, 1.0), (y, 1.0)]);
/// let mut model = builder.build()?;
///
/// let mut options = Options::default();
/// options.presolve = false;
/// let mut solver = Solver::new(options);
/// solver.solve(&model)?;
/// model.set_cost(x, 5.0)?;
/// let again = solver.solve(&model)?;
/// assert!((again.solution.value(y) - 3.0).abs() < 1e-6);
/// assert!(again.structure.unwrap().reused);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Default)]
pub struct Solver {
    /// The settings, which may change between solves.
    pub options: Options,
    cache: pipeline::SolverCache,
    pool: Pool,
}

impl Solver {
    /// A solver with the given settings.
    pub fn new(options: Options) -> Solver {
        Solver { options, ..Solver::default() }
    }

    /// Makes `basis` of `model` the start of the next solve with crossover or the simplex method. A singular basis is
    /// repaired.
    ///
    /// # Errors
    /// If the basis lacks a state for each column and row, or as many basic items as there are rows.
    pub fn set_basis(&mut self, model: &Model, basis: &Basis) -> Result<(), Error> {
        let simplex = Simplex::with_basis(model, basis).map_err(|error| Error::Basis(error.to_string()))?;
        (self.cache.simplex, self.cache.has_heavy_basis) = (Some(simplex), false);
        Ok(())
    }

    /// Forgets the last basis, so that the next solve starts cold.
    pub fn clear_basis(&mut self) {
        self.cache.simplex = None;
    }

    /// The simplex method at the last basis, for rows of the tableau and solves with the basis.
    pub fn simplex(&mut self) -> Option<&mut Simplex> {
        self.cache.simplex.as_mut()
    }

    /// Solves `model`.
    ///
    /// # Errors
    /// If an option is senseless, the model is beyond 32-bit indices, threads cannot be started, or a back end
    /// fails.
    pub fn solve(&mut self, model: &Model) -> Result<Report, Error> {
        self.solve_with(model, go_on)
    }

    /// Solves `model` and reports its progress to `observer`. If the observer returns `Break`, the solve ends as
    /// [`Status::Interrupted`](crate::Status::Interrupted) with its best point.
    ///
    /// The observer is called by one thread at a time, and not after this method has returned. The solve waits for it
    /// at each phase and step. In a solve on several threads, [`Event::Heartbeat`] and [`Event::Progress`] come from a
    /// thread outside the pool while the work goes on, and a `Break` takes effect at the solve's next poll.
    ///
    /// The observer may use rayon. Work that it gives to the pool of the solve may have to wait for the end of a
    /// factorization, and a stop is then late by as much.
    ///
    /// # Errors
    /// As [`Solver::solve`].
    pub fn solve_with(
        &mut self,
        model: &Model,
        observer: impl FnMut(Event) -> ControlFlow<()> + Send,
    ) -> Result<Report, Error> {
        self.run(model, observer, |session| session.solve(model), |report, model| Some((model, report)))
    }

    /// Optimises each of the `objectives` in turn, over the optima of those before it. The model's own objective plays
    /// no part, unless [`Objective::of`] puts it into the list.
    ///
    /// The limits cover all solves together. A cutoff, ranges and fractions concern the last objective alone.
    ///
    /// ```
    /// use tonelp::{Model, Objective, Sense, Solver};
    ///
    /// let mut builder = Model::builder(Sense::Maximize);
    /// let (x, y) = (builder.add_column("x", 1.0, 0.0..=3.0), builder.add_column("y", 1.0, 0.0..=3.0));
    /// builder.add_row("hours", ..=4.0, [(x, 1.0), (y, 1.0)]);
    /// let model = builder.build()?;
    ///
    /// let objectives = [Objective::of(&model), Objective::new(Sense::Minimize, vec![1.0, 0.0])];
    /// let answer = Solver::default().solve_lexicographic(&model, &objectives)?;
    /// assert_eq!(answer.objectives, [4.0, 1.0]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`Solver::solve`], and if there is no objective or one does not fit the model.
    pub fn solve_lexicographic(&mut self, model: &Model, objectives: &[Objective]) -> Result<Lexicographic, Error> {
        self.solve_lexicographic_with(model, objectives, go_on)
    }

    /// As [`Solver::solve_lexicographic`], with an observer as in [`Solver::solve_with`].
    ///
    /// # Errors
    /// As [`Solver::solve_lexicographic`].
    pub fn solve_lexicographic_with(
        &mut self,
        model: &Model,
        objectives: &[Objective],
        observer: impl FnMut(Event) -> ControlFlow<()> + Send,
    ) -> Result<Lexicographic, Error> {
        let task = |session: &mut Session| lexicographic::solve(model, objectives, session);
        self.run(model, observer, task, |answer, _| Some((&answer.model, &answer.report)))
    }

    /// Finds the least weighted change of column and row bounds that makes `model` feasible, and solves the changed
    /// model. Among several least changes it takes one that allows the best objective.
    ///
    /// ```
    /// use tonelp::{Model, Sense, Solver, Weights};
    ///
    /// let mut builder = Model::builder(Sense::Minimize);
    /// let output = builder.add_column("output", 2.0, 0.0..=100.0);
    /// builder.add_row("demand", 120.0.., [(output, 1.0)]);
    /// let model = builder.build()?;
    ///
    /// let rows_alone = Weights::uniform(&model, 1.0, f64::INFINITY);
    /// let relaxation = Solver::default().relax_to_feasibility(&model, &rows_alone)?;
    /// let change = relaxation.changes[0];
    /// assert_eq!((&*change.name(&model), change.from, change.to), ("demand", 120.0, 100.0));
    /// assert_eq!(relaxation.report.solution.objective, Some(200.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`Solver::solve`], and if the weights do not fit the model or are not positive.
    pub fn relax_to_feasibility(&mut self, model: &Model, weights: &Weights) -> Result<Relaxation, Error> {
        self.relax_to_feasibility_with(model, weights, go_on)
    }

    /// As [`Solver::relax_to_feasibility`], with an observer as in [`Solver::solve_with`].
    ///
    /// # Errors
    /// As [`Solver::relax_to_feasibility`].
    pub fn relax_to_feasibility_with(
        &mut self,
        model: &Model,
        weights: &Weights,
        observer: impl FnMut(Event) -> ControlFlow<()> + Send,
    ) -> Result<Relaxation, Error> {
        let task = |session: &mut Session| relaxation::solve(model, weights, session);
        self.run(model, observer, task, |answer, _| Some((&answer.model, &answer.report)))
    }

    /// Reduces `model` without solving it. At the time limit, the result is what has been reduced so far.
    ///
    /// # Errors
    /// As [`Solver::solve`].
    pub fn presolve(&mut self, model: &Model) -> Result<Presolved, Error> {
        self.presolve_with(model, go_on)
    }

    /// As [`Solver::presolve`], with an observer as in [`Solver::solve_with`].
    ///
    /// # Errors
    /// As [`Solver::solve`].
    pub fn presolve_with(
        &mut self,
        model: &Model,
        observer: impl FnMut(Event) -> ControlFlow<()> + Send,
    ) -> Result<Presolved, Error> {
        self.run(model, observer, |session| Presolved::new(model, session), |_, _| None)
    }

    /// Turns an `answer` to the reduced model, from any solver, into one to the original.
    ///
    /// A claim of an optimum, of infeasibility or of unboundedness is verified on the original. If its certificate
    /// falls short or is missing, the solve goes on from the answer, so the report's status is always true. An answer
    /// with any other status is only mapped to the original's rows and columns.
    ///
    /// # Errors
    /// As [`Solver::solve`], and if the answer does not fit the reduced model.
    pub fn postsolve(&mut self, presolved: &Presolved, answer: &Solution) -> Result<Report, Error> {
        self.postsolve_with(presolved, answer, go_on)
    }

    /// As [`Solver::postsolve`], with an observer as in [`Solver::solve_with`].
    ///
    /// # Errors
    /// As [`Solver::postsolve`].
    pub fn postsolve_with(
        &mut self,
        presolved: &Presolved,
        answer: &Solution,
        observer: impl FnMut(Event) -> ControlFlow<()> + Send,
    ) -> Result<Report, Error> {
        let model = presolved.original();
        self.run(model, observer, |session| presolved.postsolve(answer, session), |report, model| Some((model, report)))
    }

    /// Runs `task` on the threads that suit `model`, under the limits. `ending` picks from the answer the model and the
    /// report that the last lines of the log describe.
    #[cfg_attr(not(feature = "io"), expect(unused_variables, reason = "there is no log to end"))]
    fn run<T: Send>(
        &mut self,
        model: &Model,
        mut observer: impl FnMut(Event) -> ControlFlow<()> + Send,
        task: impl FnOnce(&mut Session) -> Result<T, Error> + Send,
        ending: impl for<'t> FnOnce(&'t T, &'t Model) -> Option<(&'t Model, &'t Report)>,
    ) -> Result<T, Error> {
        self.options.validate()?;
        #[cfg(feature = "io")]
        let mut log = LogFile::begin(&self.options, model)?;
        #[cfg(feature = "io")]
        let mut observer = |event: Event| {
            log.note(event);
            observer(event)
        };
        let threads = self.own_threads(model);
        let answer = with_watch(self.options.time_limit, &mut observer, |watch| {
            let mut session = Session { options: self.options.clone(), cache: &mut self.cache, watch };
            match threads {
                Some(threads) => self.pool.of(threads)?.install(|| with_threads_awake(|| task(&mut session))),
                None => task(&mut session),
            }
        });
        #[cfg(feature = "io")]
        log.end(answer.as_ref().ok().and_then(|answer| ending(answer, model)));
        answer
    }

    /// The size of the solver's own pool for `model`. `None` means the calling thread, with its pool if it has one.
    pub(crate) fn own_threads(&self, model: &Model) -> Option<usize> {
        // This target can start no threads.
        if cfg!(all(target_family = "wasm", target_os = "unknown")) {
            return None;
        }
        if rayon::current_thread_index().is_some() {
            return self.options.threads;
        }
        if model.num_nonzeros() < THREADED_NONZEROS && model.num_rows() < THREADED_ROWS {
            return None;
        }
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        Some(self.options.threads.unwrap_or_else(cores)).filter(|&threads| threads > 1)
    }
}

/// The observer of a call that has none.
fn go_on(_: Event) -> ControlFlow<()> {
    ControlFlow::Continue(())
}
