//! Two linear programs that always have an optimum, and whose optima are the proofs that a stalled solve lacks.

use std::ops::ControlFlow;
use std::time::Duration;

use lp_model::{Model, ModelError, Point, Vectors, check};

use crate::barrier::Task;
use crate::{Barrier, Ending, Error, Observer, Options, Outcome, Step, Stop, Structure, rays};

/// An auxiliary solve goes on as far as it can until its proof holds: a model may be infeasible by very little.
const AUXILIARY_TOLERANCE: f64 = 1e-12;
/// A proof must be this much better than the tolerance, since it may yet go through a postsolve.
const POSTSOLVE_ROOM: f64 = 4.0;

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
        let verdict = |point: &Point, tolerance: f64| {
            let is_feasible = check::strict_feasibility(model, &point.values[..columns]) <= tolerance;
            let ray = || rays::farkas(model, point.duals.clone(), tolerance).map(Ending::Infeasible);
            if is_feasible { Some(Ending::Feasible) } else { ray() }
        };
        let mut outcome = search(elastic(model), &verdict, options, observer, stop)?;
        if let Some(point) = &mut outcome.point {
            point.values.truncate(columns);
            point.duals.fill(0.0);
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
        // Nothing here can show that a weak ray is false, as a feasible point does for a Farkas ray, so none counts.
        let verdict =
            |point: &Point, _| rays::improving(model, point.values.clone(), options.ray_aim()).map(Ending::Improving);
        Ok(Outcome { point: None, ..search(recession(model), &verdict, options, observer, stop)? })
    }
}

/// Solves `auxiliary` until `verdict` finds its proof in an iterate. One that only just holds is kept in reserve.
fn search(
    auxiliary: Result<Model, ModelError>,
    verdict: &dyn Fn(&Point, f64) -> Option<Ending>,
    options: &Options,
    observer: &mut dyn Observer,
    stop: Stop,
) -> Result<Outcome, Error> {
    options.validate()?;
    let Ok(auxiliary) = auxiliary else { return Ok(Outcome::without_steps(Ending::Stalled)) };
    let mut searcher = Searcher { observer, verdict, options, found: None, is_settled: false };
    let options = Options { tolerance: AUXILIARY_TOLERANCE, ..options.clone() };
    let outcome = Barrier::new().run(&auxiliary, Task::Search, &options, &mut searcher, stop)?;
    let is_cut_short = matches!(outcome.ending, Ending::Stopped | Ending::IterationLimit);
    let (ending, point) = match searcher.found {
        Some((ending, point)) if searcher.is_settled || !is_cut_short => (ending, Some(point)),
        _ => (if is_cut_short { outcome.ending } else { Ending::Stalled }, outcome.point),
    };
    Ok(Outcome { ending, point, error: f64::INFINITY, ..outcome })
}

struct Searcher<'a> {
    observer: &'a mut dyn Observer,
    verdict: &'a dyn Fn(&Point, f64) -> Option<Ending>,
    options: &'a Options,
    found: Option<(Ending, Point)>,
    is_settled: bool,
}

impl Observer for Searcher<'_> {
    fn analysed(&mut self, structure: &Structure) -> ControlFlow<()> {
        self.observer.analysed(structure)
    }

    fn changed_over(&mut self, structure: &Structure) {
        self.observer.changed_over(structure);
    }

    fn analysed_late(&mut self, time: Duration) {
        self.observer.analysed_late(time);
    }

    fn step(&mut self, step: &Step) -> ControlFlow<()> {
        self.observer.step(step)
    }

    fn error(&mut self, auxiliary: &Model, point: &Point) -> f64 {
        if let Some(weak) = (self.verdict)(point, self.options.tolerance / POSTSOLVE_ROOM).filter(|_| !self.is_settled)
        {
            let strong = (self.verdict)(point, self.options.ray_aim());
            self.is_settled = strong.is_some();
            self.found = Some((strong.unwrap_or(weak), point.clone()));
        }
        if self.is_settled { 0.0 } else { ().error(auxiliary, point) }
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
