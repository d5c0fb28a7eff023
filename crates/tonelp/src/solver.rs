use std::ops::ControlFlow;

use lp_simplex::Simplex;
use lp_threads::with_threads_awake;

use crate::pool::Pool;
use crate::watch::Watch;
use crate::{Basis, Error, Event, Model, Options, Report, explain, pipeline};

/// A model with fewer entries and fewer rows than these is solved sooner on one thread than on several.
const THREADED_NONZEROS: usize = 15_000;
const THREADED_ROWS: usize = 700;

/// Solves models with fixed [`Options`].
///
/// With crossover or the simplex method it keeps its last basis, and the next solve goes on from there if the model
/// is a changed form of the last: with other costs, bounds or sides, or with rows and columns added or removed.
///
/// It also keeps its threads and its last ordering and symbolic analysis. The analysis is used again where the model
/// that reaches the barrier has the same pattern and the same kinds of bounds as the one before. Without presolve,
/// that holds after any change of costs, and of bounds or sides of ordinary size that does not fix or unfix anything.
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
    memory: pipeline::Memory,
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
        self.memory.simplex = Some(simplex);
        Ok(())
    }

    /// Forgets the last basis, so that the next solve starts cold.
    pub fn clear_basis(&mut self) {
        self.memory.simplex = None;
    }

    /// The simplex method at the last basis, for rows of the tableau and solves with the basis.
    pub fn simplex(&mut self) -> Option<&mut Simplex> {
        self.memory.simplex.as_mut()
    }

    /// Solves `model`.
    ///
    /// # Errors
    /// If an option is senseless, the model is beyond 32-bit indices, or threads cannot be started.
    pub fn solve(&mut self, model: &Model) -> Result<Report, Error> {
        self.solve_with(model, |_| ControlFlow::Continue(()))
    }

    /// Solves `model` and tells `observer` how it goes. If that returns `Break`, the solve ends as
    /// [`Status::Interrupted`](crate::Status::Interrupted) with its best point. It may be called from any of the
    /// solver's threads, but from one at a time.
    ///
    /// # Errors
    /// As [`Solver::solve`].
    pub fn solve_with(
        &mut self,
        model: &Model,
        mut observer: impl FnMut(Event) -> ControlFlow<()> + Send,
    ) -> Result<Report, Error> {
        self.options.validate()?;
        let watch = Watch::new(self.options.time_limit, &mut observer);
        let threads = self.own_threads(model);
        let mut solve = || explain::solve(model, &self.options, &mut self.memory, &watch);
        match threads {
            Some(threads) => self.pool.of(threads)?.install(|| with_threads_awake(solve)),
            None => solve(),
        }
    }

    /// The size of the pool to solve in. None means the calling thread, with its pool if it has one.
    pub(crate) fn own_threads(&self, model: &Model) -> Option<usize> {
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
