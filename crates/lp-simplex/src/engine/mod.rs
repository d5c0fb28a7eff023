//! The inside of the simplex method. Nothing here is part of the stable interface.
//!
//! `tableau` composes the state from `problem`, `basis`, `variables`, `pivot_vectors`, `refinement`, `effort` and
//! `monitor`. `dual` and `primal` are the two methods, and each keeps the state of its `pricing` and its `ratio_test`.
//! `rounds` runs them until `precise` has verified the basis. `parameters` holds the tuning parameters.
//!
//! `tonelp` uses [`Finish`], [`Stop`], [`monitor`] and [`ranging`]. `lp-crossover` uses [`crate::pivoting`] instead.

#![allow(clippy::missing_errors_doc, reason = "every error here is a `Halt`")]

pub(crate) mod basis;
pub(crate) mod changes;
pub(crate) mod column_slices;
pub(crate) mod crash;
pub(crate) mod dual;
pub(crate) mod dual_rounding;
pub(crate) mod effort;
pub mod monitor;
pub(crate) mod numbers;
pub(crate) mod parameters;
pub(crate) mod pivot_vectors;
pub(crate) mod precise;
pub(crate) mod pricing;
pub(crate) mod primal;
pub(crate) mod problem;
pub(crate) mod push;
pub mod ranging;
pub(crate) mod ratio_test;
pub(crate) mod ray_start;
pub(crate) mod refinement;
pub(crate) mod rounds;
pub(crate) mod row_matrix;
pub(crate) mod scaling;
pub(crate) mod start;
pub(crate) mod tableau;
#[cfg(test)]
mod tests;
pub(crate) mod transposed;
pub(crate) mod variable;
pub(crate) mod variables;
pub(crate) mod vertex;

use lp_lu::LuError;

/// A function that returns true to stop the solve. It is polled between pivots and inside factorizations.
pub type Stop<'a> = &'a dyn Fn() -> bool;

/// How far a solve is to go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finish {
    /// To an optimum with small violations, for a presolved model whose basis will be verified on the original model.
    Rough,
    /// To a verified optimal point. A nonbasic variable may stay between its bounds, so the basis need not describe a
    /// vertex.
    Point,
    /// To a verified optimal vertex.
    Vertex,
}

/// Why pivoting ends short of an optimum. Rays and duals are in the model's units.
#[derive(Debug)]
pub enum Halt {
    /// The caller's `stop` returned true.
    Stopped,
    /// The limit on pivots or on work was reached.
    Limit,
    /// The factorization would exceed its limit on memory.
    OutOfMemory,
    /// The basis is too ill-conditioned to go on.
    Numerical,
    /// The model is infeasible, and this Farkas ray proves it.
    Infeasible(Vec<f64>),
    /// The model has this improving ray, and so is unbounded if it is feasible.
    Improving(Vec<f64>),
    /// These duals prove that no point is as good as the cutoff.
    Cutoff(Vec<f64>),
}

/// The result of an operation that may have to halt.
pub type Result<T> = std::result::Result<T, Halt>;

impl From<LuError> for Halt {
    fn from(error: LuError) -> Halt {
        match error {
            LuError::Stopped => Halt::Stopped,
            LuError::OutOfMemory => Halt::OutOfMemory,
            _ => Halt::Numerical,
        }
    }
}

/// The pricing score of a variable whose pivot was too small. Every other positive score beats it.
pub(crate) const POSTPONED: f64 = f64::MIN_POSITIVE;

/// What a run of either method is for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Phase {
    /// Phase 1 seeks a basis that is feasible for the method, by an auxiliary problem that always has an optimum.
    One,
    /// Phase 2 optimises the problem's objective.
    Two,
}

/// What an iteration leaves the loop to do.
pub(crate) enum Next {
    Continue,
    /// The factorization is fresh, so the values and reduced costs are to be computed again.
    Recompute,
}

/// Fails with [`Halt::Stopped`] if `stop` returns true.
pub fn poll(stop: Stop) -> Result<()> {
    if stop() { Err(Halt::Stopped) } else { Ok(()) }
}
