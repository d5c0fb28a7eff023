//! Solving, and the last basis.

use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard, TryLockError};

use numpy::PyArray1;
use pyo3::exceptions::{PyRuntimeError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use tonelp::bindings::edit::place_of;
use tonelp::bindings::{OptionError, set_option, solve_observed_here};
use tonelp::simplex::Simplex;
use tonelp::{Col, Item, Row};

use crate::arrays::{Array, Values, indices};
use crate::explain::{annex_fields, iis_fields};
use crate::model::Model;
use crate::observer::Observer;
use crate::refusal;
use crate::solution::{GivenBasis, report_fields, solution_fields};

#[pyclass(module = "tonelp._native", frozen)]
#[derive(Default)]
pub(crate) struct Solver(Mutex<tonelp::Solver>);

impl Solver {
    /// To wait would be a deadlock in a callback, or in a child that was forked during a solve.
    fn lock(&self) -> PyResult<MutexGuard<'_, tonelp::Solver>> {
        match self.0.try_lock() {
            Ok(solver) => Ok(solver),
            Err(TryLockError::WouldBlock) => {
                Err(PyRuntimeError::new_err("this Solver is in the middle of a solve; give each thread its own"))
            }
            Err(TryLockError::Poisoned(poisoned)) => {
                let mut solver = poisoned.into_inner();
                *solver = tonelp::Solver::new(solver.options.clone());
                self.0.clear_poison();
                Ok(solver)
            }
        }
    }

    /// `work` also gets the number of columns.
    fn at_basis<T>(&self, work: impl FnOnce(&mut Simplex, usize) -> Result<T, tonelp::simplex::Error>) -> PyResult<T> {
        let mut solver = self.lock()?;
        let missing = || refusal("the solver has no basis; solve with crossover=True or method=\"simplex\" first");
        let simplex = solver.simplex().ok_or_else(missing)?;
        let columns = simplex.basis().columns.len();
        work(simplex, columns).map_err(refusal)
    }
}

#[pymethods]
impl Solver {
    #[new]
    fn new() -> Solver {
        Solver::default()
    }

    /// Sets all of them or none.
    fn set_options(&self, named: Vec<(String, String)>) -> PyResult<()> {
        let mut solver = self.lock()?;
        let mut options = solver.options.clone();
        for (name, value) in named {
            set_option(&mut options, &name, &value).map_err(|error| match error {
                OptionError::Name(_) => PyTypeError::new_err(error.to_string()),
                OptionError::Value(_) => refusal(error),
            })?;
        }
        solver.options = options;
        Ok(())
    }

    fn solve<'py>(
        &self,
        model: &Bound<'py, Model>,
        write_log: Option<Py<PyAny>>,
        callback: Option<Py<PyAny>>,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let (py, model, solver) = (model.py(), Model::snapshot(model), &mut *self.lock()?);
        let mut observer = Observer::begin(py, &model, write_log, callback)?;
        let mut is_stopped = Ok(false);
        let report = py.detach(|| {
            solve_observed_here(solver, &model, observer.listening(), |event| {
                // An interpreter that is shutting down takes no more calls.
                is_stopped = Python::try_attach(|py| observer.note(py, event)).unwrap_or(Ok(true));
                if matches!(is_stopped, Ok(false)) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })
        });
        is_stopped?;
        let report = report.map_err(|error| match error {
            tonelp::Error::Threads(_) => PyRuntimeError::new_err(error.to_string()),
            _ => refusal(error),
        })?;
        observer.end(py, &model, &report)?;
        let effort = report_fields(py, &report)?;
        let annex = if report.exact.is_some() { py.detach(|| report.annex()) } else { report.annex() };
        let iis = report.iis.as_ref().map(|iis| iis_fields(py, &model, iis)).transpose()?;
        (solution_fields(py, report.solution)?, annex_fields(py, annex)?, effort, iis).into_pyobject(py)
    }

    fn set_basis(&self, model: &Model, basis: GivenBasis) -> PyResult<()> {
        self.lock()?.set_basis(&model.0, &basis.get()?).map_err(refusal)
    }

    fn clear_basis(&self) -> PyResult<()> {
        self.lock().map(|mut solver| solver.clear_basis())
    }

    fn basic_items<'py>(&self, py: Python<'py>) -> PyResult<Array<'py, i64>> {
        self.at_basis(|simplex, columns| {
            Ok(indices(py, simplex.basic_items()?.into_iter().map(|item| place_of(item, columns))))
        })
    }

    fn tableau_row<'py>(&self, py: Python<'py>, place: usize) -> PyResult<(Array<'py, i64>, Array<'py>)> {
        self.at_basis(|simplex, columns| {
            let item = place.checked_sub(columns).map_or(Item::Column(Col(place)), |i| Item::Row(Row(i)));
            let row = simplex.tableau_row(item)?;
            let places = indices(py, row.iter().map(|entry| place_of(entry.0, columns)));
            Ok((places, PyArray1::from_iter(py, row.iter().map(|entry| entry.1))))
        })
    }

    fn solve_with_basis<'py>(&self, py: Python<'py>, vector: Values<f64>, transposed: bool) -> PyResult<Array<'py>> {
        let mut vector = vector.as_slice()?.to_vec();
        let solve = if transposed { Simplex::solve_with_transposed_basis } else { Simplex::solve_with_basis };
        self.at_basis(|simplex, _| solve(simplex, &mut vector))?;
        Ok(PyArray1::from_vec(py, vector))
    }
}
