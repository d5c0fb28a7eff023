//! Starts a run: builds the standard form, analyses its KKT system, allocates the factor, and calls the method.

use lp_linalg::{SaddleAnalysis, SaddleOptions, SaddlePoint};
use lp_model::{Model, Point, check};
use lp_threads::Instant;

use crate::condensed::{Condensed, Restoring};
use crate::standard_form::StandardForm;
use crate::system::System;
use crate::termination::Termination;
use crate::{Ending, Error, Method, Observer, Options, Outcome, Stop, Structure, mehrotra, tone};

/// The bytes of the predictor-corrector's and Algorithm A's vectors, for each variable and row.
const BYTES_PER_UNKNOWN: u64 = 220;
/// The bytes of the vectors of Tone's practical method, for each variable and row.
const TONE_BYTES_PER_UNKNOWN: u64 = 450;

/// A barrier solver. It keeps its last ordering and symbolic analysis, and uses them again on any model with the
/// same pattern and the same kinds of bounds.
#[derive(Clone, Debug, Default)]
pub struct Barrier {
    analysis: Option<(SaddleOptions, SaddleAnalysis)>,
}

impl Barrier {
    /// A solver that has analysed nothing yet.
    pub fn new() -> Barrier {
        Barrier::default()
    }

    /// Solves `model` from the method's own start. `stop` is polled between steps and inside factorizations.
    ///
    /// # Errors
    /// If an option is senseless, or the model is too large.
    pub fn solve(
        &mut self,
        model: &Model,
        options: &Options,
        observer: &mut dyn Observer,
        stop: Stop,
    ) -> Result<Outcome, Error> {
        self.run(model, None, options, observer, stop)
    }

    /// Runs one of Tone's methods from an interior feasible pair, as the paper does, with no artificial problem.
    ///
    /// The values must satisfy the equations and lie strictly inside all other bounds. Each dual and reduced cost
    /// must have, strictly, the sign that its bounds allow.
    ///
    /// # Errors
    /// As [`Barrier::solve`], or if `start` is no such pair or the method is not one of Tone's.
    pub fn solve_from(
        &mut self,
        model: &Model,
        start: &Point,
        options: &Options,
        observer: &mut dyn Observer,
        stop: Stop,
    ) -> Result<Outcome, Error> {
        if options.method == Method::Mehrotra {
            return Err(Error::Start("only Tone's methods take one".into()));
        }
        if (start.values.len(), start.duals.len()) != (model.num_columns(), model.num_rows()) {
            return Err(Error::Start("it needs a value for each column and a dual for each row".into()));
        }
        self.run(model, Some(start), options, observer, stop)
    }

    fn run(
        &mut self,
        model: &Model,
        start: Option<&Point>,
        options: &Options,
        observer: &mut dyn Observer,
        stop: Stop,
    ) -> Result<Outcome, Error> {
        options.validate()?;
        if check::crossed_bounds(model).is_some() {
            return Ok(Outcome::without_steps(Ending::Infeasible(Vec::new())));
        }
        let began = Instant::now();
        let mut problem = StandardForm::new(model);
        let start = start.map(|point| tone::Start::new(model, &problem, point)).transpose()?;
        let bytes_each = if options.method == Method::Tone { TONE_BYTES_PER_UNKNOWN } else { BYTES_PER_UNKNOWN };
        let vector_bytes = bytes_each * (problem.b.len() + problem.c.len()) as u64;
        let (analysis, reused) = match self.analyse(&problem, options, stop) {
            Err(lp_linalg::Error::Stopped) => return Ok(Outcome::without_steps(Ending::Stopped)),
            analysed => analysed.map_err(|_| Error::TooLarge)?,
        };
        let available =
            observer.memory_allowance(analysis.most_bytes().saturating_add(vector_bytes)).saturating_sub(vector_bytes);
        let analysis = analysis.limited_to(available, problem.a.view()).map_err(|_| Error::TooLarge)?;
        let mut structure = Structure::new(&analysis, vector_bytes, reused, began.elapsed());
        // The elimination may take the memory that the iterative solve would have taken.
        if structure.iterative
            && start.is_none()
            && analysis.size().bytes <= available
            && let Some(condensed) = Condensed::new(model, structure.bytes, stop)
        {
            structure.time = began.elapsed();
            let mut restoring = Restoring::new(&condensed, observer, structure, stop);
            let outcome = Barrier::new().solve(&condensed.model, options, &mut restoring, stop)?;
            return Ok(restoring.finish(outcome));
        }
        if observer.analysed(&structure).is_break() {
            return Ok(Outcome::without_steps(Ending::Stopped));
        }
        let solver = match SaddlePoint::new_until(&analysis, problem.a.view(), stop) {
            Ok(system) => system.into_solver(),
            Err(error) => return Ok(Outcome::without_steps(error.into())),
        };
        problem.release_matrix();
        let mut system = System::new(solver, stop);
        let mut termination = Termination::new(model, &problem, options, observer, Some(structure));
        let Err(ending) = match options.method {
            Method::Mehrotra => mehrotra::run(&mut system, &mut termination),
            Method::Tone | Method::ToneStrict => tone::run(&mut system, start, &mut termination),
        };
        Ok(termination.finish(ending, &system))
    }

    /// Returns the analysis of the KKT system, and whether it is that of an earlier solve.
    fn analyse(
        &mut self,
        problem: &StandardForm,
        options: &Options,
        stop: Stop,
    ) -> Result<(SaddleAnalysis, bool), lp_linalg::Error> {
        let mut wanted = SaddleOptions::default();
        wanted.ordering = options.ordering;
        wanted.merge_opposites = true;
        wanted.solver = options.linear_solver;
        wanted.backend.clone_from(&options.backend);
        if let Some((_, kept)) =
            self.analysis.as_ref().filter(|(how, kept)| *how == wanted && kept.fits(problem.a.view()))
        {
            return Ok((kept.clone(), true));
        }
        let analysis = SaddleAnalysis::new(problem.a.view(), &wanted, stop)?;
        self.analysis = Some((wanted, analysis.clone()));
        Ok((analysis, false))
    }
}
