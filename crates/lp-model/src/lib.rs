//! Linear programs, their solutions, and the check of an answer in the model's own units.
//!
//! A [`Model`] is `min` or `max` of `cᵀx + constant` over `lower ≤ x ≤ upper` and `lower ≤ Ax ≤ upper`.
//!
//! ```
//! use lp_model::{Model, Sense, check};
//!
//! let mut builder = Model::builder(Sense::Maximize);
//! let x = builder.add_column("x", 3.0, 0.0..=4.0);
//! let y = builder.add_column("y", 2.0, 0.0..);
//! builder.add_row("hours", ..=6.0, [(x, 1.0), (y, 1.0)]);
//! let model = builder.build()?;
//!
//! assert_eq!(check::optimum(&model, &[4.0, 2.0], &[2.0]).worst(), 0.0);
//! assert!(check::optimum(&model, &[0.0, 6.0], &[2.0]).gap > 0.1);
//! # Ok::<(), lp_model::ModelError>(())
//! ```

#![forbid(unsafe_code)]

mod annex;
mod builder;
pub mod check;
mod edit;
mod error;
mod handle;
#[doc(hidden)]
pub mod internal;
mod model;
mod reshape;
#[cfg(feature = "serde")]
mod serialize;
mod solution;
mod validate;

pub use annex::{ExactText, Interval, Ranging};
pub use builder::ModelBuilder;
pub use error::ModelError;
pub use handle::{Col, Item, Row};
pub use model::{Model, Sense, Vectors};
pub use solution::{Basis, BasisState, Point, Solution, Status};
pub use sprs;
pub use validate::INFINITE_BOUND;
