//! Two linear programs that always have an optimum, and whose optima are the proofs that a stalled solve lacks.

use std::ops::ControlFlow;

use lp_model::{Model, ModelError, Point, Vectors, check};

use crate::{Barrier, Ending, Error, Observer, Options, Outcome, Step, Stop, Structure, rays};

/// An auxiliary solve goes on as far as it can until its proof holds: a model may be infeasible by very little.
const AUXILIARY_TOLERANCE: f64 = 1e-12;

impl Barrier {
    /// Minimises the rows' total violation, to end as [`Ending::Feasible`] or [`Ending::Infeasible`].
    ///
    /// # Errors
    /// As [`Barrier::solve`].
    pub fn find_feasible(
        model: &Model,
        options: &Options,
        observer: &mut dyn Observer,
        stop: Stop,
    ) -> Result<Outcome, Error> {
        let columns = model.num_columns();
        let verdict = |point: &Point| match rays::farkas(model, point.duals.clone(), options.ray_tolerance()) {
            Some(ray) => Some(Ending::Infeasible(ray)),
            None => (check::feasibility(model, &point.values[..columns]) <= options.aim() / 100.0)
                .then_some(Ending::Feasible),
        };
        let mut outcome = search(elastic(model), &verdict, options, observer, stop)?;
        if let Some(point) = &mut outcome.point {
            point.values.truncate(columns);
            point.duals.fill(0.0);
            if outcome.ending == Ending::Stalled && check::feasibility(model, &point.values) <= options.tolerance {
                outcome.ending = Ending::Feasible;
            }
        }
        Ok(outcome)
    }

    /// Looks for an improving ray in the unit box, to end as [`Ending::Improving`], or as [`Ending::Stalled`] if
    /// it finds none.
    ///
    /// # Errors
    /// As [`Barrier::solve`].
    pub fn find_ray(
        model: &Model,
        options: &Options,
        observer: &mut dyn Observer,
        stop: Stop,
    ) -> Result<Outcome, Error> {
        let verdict = |point: &Point| {
            rays::improving(model, point.values.clone(), options.ray_tolerance()).map(Ending::Improving)
        };
        Ok(Outcome { point: None, ..search(recession(model), &verdict, options, observer, stop)? })
    }
}

/// Solves `auxiliary` until `verdict` finds its proof in an iterate.
fn search(
    auxiliary: Result<Model, ModelError>,
    verdict: &dyn Fn(&Point) -> Option<Ending>,
    options: &Options,
    observer: &mut dyn Observer,
    stop: Stop,
) -> Result<Outcome, Error> {
    options.validate()?;
    let Ok(auxiliary) = auxiliary else { return Ok(Outcome::without_steps(Ending::Stalled)) };
    let mut searcher = Searcher { observer, verdict, found: None };
    let options = Options { tolerance: AUXILIARY_TOLERANCE, ..options.clone() };
    let outcome = Barrier::new().run(&auxiliary, crate::barrier::Task::Search, &options, &mut searcher, stop)?;
    let ending = searcher.found.unwrap_or(match outcome.ending {
        Ending::Optimal | Ending::Improving(_) => Ending::Stalled,
        other => other,
    });
    Ok(Outcome { ending, error: f64::INFINITY, ..outcome })
}

struct Searcher<'a> {
    observer: &'a mut dyn Observer,
    verdict: &'a dyn Fn(&Point) -> Option<Ending>,
    found: Option<Ending>,
}

impl Observer for Searcher<'_> {
    fn analysed(&mut self, structure: &Structure) -> ControlFlow<()> {
        self.observer.analysed(structure)
    }

    fn step(&mut self, step: &Step) -> ControlFlow<()> {
        self.observer.step(step)
    }

    fn error(&mut self, auxiliary: &Model, point: &Point) -> f64 {
        if self.found.is_some() {
            return f64::INFINITY;
        }
        self.found = (self.verdict)(point);
        if self.found.is_some() { 0.0 } else { ().error(auxiliary, point) }
    }
}

/// The model without its costs, and with a column that relaxes each finite side at a price.
fn elastic(model: &Model) -> Result<Model, ModelError> {
    let (mut starts, mut rows, mut values) = model.matrix().clone().into_raw_storage();
    let mut vectors = Vectors {
        costs: vec![0.0; model.num_columns()],
        column_lower: model.column_lower().to_vec(),
        column_upper: model.column_upper().to_vec(),
        row_lower: model.row_lower().to_vec(),
        row_upper: model.row_upper().to_vec(),
    };
    for i in 0..model.num_rows() {
        for (side, direction) in [(model.row_lower()[i], 1.0), (model.row_upper()[i], -1.0)] {
            if side.is_finite() {
                rows.push(i);
                values.push(direction);
                starts.push(rows.len());
                vectors.costs.push(1.0);
                vectors.column_lower.push(0.0);
                vectors.column_upper.push(f64::INFINITY);
            }
        }
    }
    Model::from_csc(starts, rows, values, vectors)
}

/// The model's directions without end, within the unit box.
fn recession(model: &Model) -> Result<Model, ModelError> {
    let limits =
        |bounds: &[f64], open: f64| bounds.iter().map(|bound| if bound.is_finite() { 0.0 } else { open }).collect();
    let vectors = Vectors {
        costs: model.costs().iter().map(|cost| model.sense().sign() * cost).collect(),
        column_lower: limits(model.column_lower(), -1.0),
        column_upper: limits(model.column_upper(), 1.0),
        row_lower: limits(model.row_lower(), f64::NEG_INFINITY),
        row_upper: limits(model.row_upper(), f64::INFINITY),
    };
    Model::from_sprs(model.matrix().clone(), vectors)
}
