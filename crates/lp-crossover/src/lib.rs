//! Crossover from an interior optimum of a linear program to an optimal basis.
//!
//! [`crossover`] starts from a point and [`clean_up`] from a basis. Both end in the simplex method, so any start
//! gives the right answer, and a good one gives it quickly. A vertex passes [`check::optimum`] and [`check::basis`]
//! at 10⁻⁹, or at 10⁻⁸ where rounding allows no better.
//!
//! ```
//! use lp_model::{BasisState, Model, Point, Sense};
//!
//! let mut builder = Model::builder(Sense::Maximize);
//! let x = builder.add_column("x", 1.0, 0.0..);
//! let y = builder.add_column("y", 1.0, 0.0..);
//! builder.add_row("hours", ..=4.0, [(x, 1.0), (y, 1.0)]);
//! let model = builder.build()?;
//!
//! // A barrier ends inside the optimal edge.
//! let interior = Point { values: vec![2.5, 1.4999999], duals: vec![1.0000001] };
//! let vertex = lp_crossover::crossover(&model, &interior, &|| false)?;
//! assert_eq!(vertex.point.values, [4.0, 0.0]);
//! assert_eq!(vertex.basis.columns, [BasisState::Basic, BasisState::Lower]);
//!
//! assert_eq!(lp_crossover::clean_up(&model, &vertex.basis, &|| false)?.pivots, 0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![forbid(unsafe_code)]

mod certificate;
mod condition;
mod error;
mod finish;
mod lean;
mod pricing;
mod problem;
mod push;
mod ranking;
mod ratio;
mod scaling;
mod simplex;
mod start;
mod tableau;
mod tolerances;
mod variable;
mod vertex;

pub use error::CrossoverError;
pub use vertex::Vertex;

use lp_model::{Basis, Model, Point, check};

use problem::Problem;
use simplex::Patience;
use tableau::Tableau;

/// Finds an optimal vertex from a point that is nearly optimal. It need not be feasible.
///
/// `stop` is called at each change of the basis and during factorizations.
///
/// # Errors
/// If the model is infeasible or unbounded, the point does not fit it, `stop` returns true, or no vertex is accurate.
pub fn crossover(model: &Model, point: &Point, stop: &dyn Fn() -> bool) -> Result<Vertex, CrossoverError> {
    if !point.values.iter().chain(&point.duals).all(|entry| entry.is_finite()) {
        return Err(CrossoverError::BadStart);
    }
    let problem = prepare(model, point.values.len(), point.duals.len())?;
    let mut tableau = Tableau::at_point(&problem, point, stop)?;

    tableau.push_duals()?;
    push::push_primals(&mut tableau)?;
    finish::finish(tableau, Patience::USUAL)
}

/// Finds an optimal vertex by the simplex method. An optimal `basis` costs one factorization and the check.
///
/// The basis may be singular, have too many or too few basic items, or name bounds that do not exist.
///
/// # Errors
/// As [`crossover`].
pub fn clean_up(model: &Model, basis: &Basis, stop: &dyn Fn() -> bool) -> Result<Vertex, CrossoverError> {
    let problem = prepare(model, basis.columns.len(), basis.rows.len())?;
    finish::finish(Tableau::at_basis(&problem, basis, stop)?, Patience::USUAL)
}

fn prepare(model: &Model, columns: usize, rows: usize) -> Result<Problem<'_>, CrossoverError> {
    if (columns, rows) != (model.num_columns(), model.num_rows()) {
        return Err(CrossoverError::BadStart);
    }
    check::crossed_bounds(model)
        .map_or_else(|| Ok(Problem::new(model)), |item| Err(CrossoverError::CrossedBounds(item)))
}
