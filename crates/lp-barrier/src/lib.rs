//! Barrier methods for linear programs: Tone's large-step logarithmic barrier method, and Mehrotra's
//! predictor-corrector, on the same linear algebra. There is no presolve here; the `tonelp` crate adds it.
//!
//! ```
//! use lp_barrier::{Barrier, Ending, Options};
//! use lp_model::{Model, Sense};
//!
//! let mut builder = Model::builder(Sense::Maximize);
//! let x = builder.add_column("x", 3.0, 0.0..=4.0);
//! let y = builder.add_column("y", 2.0, 0.0..);
//! builder.add_row("hours", ..=6.0, [(x, 1.0), (y, 1.0)]);
//! let model = builder.build()?;
//!
//! let outcome = Barrier::new().solve(&model, &Options::default(), &mut (), &|| false)?;
//! assert_eq!(outcome.ending, Ending::Optimal);
//! assert!((model.objective(&outcome.point.unwrap().values) - 16.0).abs() < 1e-6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To read the code, begin with the main loop in `mehrotra/mod.rs`, or with `tone/strict.rs` beside Tone's paper.
//!
//! | file | holds |
//! |---|---|
//! | `standard_form/` | the scaled problem min cᵀx, Ax = b, 0 ≤ x ≤ u that every method solves |
//! | `condensed/` | the elimination of a square block of free columns, where the factor would be heavy |
//! | `system.rs`, `primal_dual.rs` | the KKT system, and the accuracy of its solves |
//! | `regularization.rs` | every term that is added to the KKT matrix |
//! | `precision.rs` | when a heavy factor is formed in single precision |
//! | `termination.rs` | the termination check, with `polish.rs` and `margin.rs` for points and `rays.rs` for rays |
//! | `parameters.rs`, `tone/parameters.rs` | the tuning parameters |
//!
//! Inside a rayon pool the work is spread over that pool; elsewhere it stays on the calling thread.

#![forbid(unsafe_code)]

mod barrier;
mod condensed;
mod correctors;
mod error;
mod least_squares;
mod margin;
mod mehrotra;
mod observer;
mod offer;
mod options;
mod outcome;
mod parameters;
mod polish;
mod precision;
mod primal_dual;
mod rays;
mod regularization;
mod standard_form;
mod start;
mod system;
mod termination;
mod tone;
mod variables;
mod vectors;

pub use barrier::Barrier;
#[doc(hidden)]
pub use condensed::Condensed;
pub use error::Error;
pub use lp_linalg::{FactorSize, LinearSolver, Ordering, Stop};
pub use observer::{Observer, Step, StepKind, Structure};
pub use offer::{Decision, Offer, Pace, Ray};
pub use options::{Method, Options, ToneParameters};
pub use outcome::{Divergence, Ending, Outcome};
