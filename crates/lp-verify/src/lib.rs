//! Decides whether an answer to a linear program may be claimed as optimal, infeasible or unbounded.
//!
//! A claim needs a certificate that holds componentwise on the model as given. For an optimum with values x and duals
//! y, and with δ = [`rule::ROUNDING`], the *rule* is:
//!
//! ```text
//! x is within its bounds, and each row's violation is at most δ·Σⱼ|aᵢⱼxⱼ|
//! y has the right signs, and each dual infeasibility is at most δ·(|cⱼ| + Σᵢ|aᵢⱼyᵢ|)
//! the duality gap, with the effect of those residuals, is at most the tolerance times the objective's magnitude
//! ```
//!
//! A ray must meet the first or second line with all finite bounds, or all costs, at 0. By W. Oettli and W. Prager,
//! "Compatibility of approximate solution of linear equations with given error bounds for coefficients and right-hand
//! sides" (1964), x is then exactly feasible for a model whose numbers each differ from the given ones by a relative δ
//! at most, and y for another such model. Numbers with uncertain last digits widen the limits, as [`rule`] describes.
//!
//! An iterate of a barrier method seldom meets the rule as it is, so the [`Verifier`] projects it until it does.
//!
//! ```
//! use lp_model::{Model, Point, Sense};
//! use lp_verify::{Candidate, Verdict, Verifier};
//!
//! let mut builder = Model::builder(Sense::Minimize);
//! let x = builder.add_column("x", 1.0, 0.0..);
//! let y = builder.add_column("y", 2.0, 0.0..);
//! builder.add_row("demand", 3.0..=3.0, [(x, 1.0), (y, 1.0)]);
//! let model = builder.build()?;
//!
//! // This point misses the row by 10⁻⁹, and its dual is infeasible by as much.
//! let near = Point { values: vec![3.0 + 1e-9, 0.0], duals: vec![1.0 + 1e-9] };
//! let Verdict::Accept(optimum) = Verifier::new(&model, 1e-6).optimum(&Candidate::last(near), &|| false) else {
//!     panic!("the point is near the optimum")
//! };
//! assert_eq!(optimum.point, Point { values: vec![3.0, 0.0], duals: vec![1.0] });
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![forbid(unsafe_code)]

mod face;
mod forcing;
mod gap;
mod matrix;
mod parameters;
mod projection;
mod residue;
pub mod rule;
mod system;
mod verdict;
mod verifier;
mod vertex;

pub use forcing::with_forced_columns_fixed;
pub use lp_linalg::{LinearSolver, Stop};
pub use parameters::FLOPS_PER_WORK;
pub use verdict::{Candidate, Obstacle, Optimum, Progress, Verdict};
pub use verifier::Verifier;
