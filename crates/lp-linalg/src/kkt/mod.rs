//! The KKT system, also called the augmented or saddle-point system, that a barrier method solves at every step:
//!
//! ```text
//! [ −Dx  Aᵀ ] [ u ]   [ f ]
//! [  A   Dy ] [ v ] = [ g ]        Dx > 0 and Dy ≥ 0 are diagonal.
//! ```
//!
//! Its unknowns are the *nodes* of the bipartite graph of A: the columns, then the rows. *Eliminating* the columns by
//! their diagonal pivots leaves the normal equations (A·Θ·Aᵀ + Dy)·v = g + A·Θ·f, with Θ = Dx⁻¹. Eliminating the rows
//! leaves Aᵀ·Θ·A instead. The nodes that are *kept* form the *reduced system*. Dense columns are kept too, since
//! they would fill A·Θ·Aᵀ. The reduced system is then quasi-definite, and so has an LDLᵀ factorization in any order
//! (R. J. Vanderbei, "Symmetric quasidefinite matrices", 1995).
//!
//! [`SaddleAnalysis`] chooses the reduction and the ordering. [`KktSolver`] is the interface of these solvers:
//!
//! | file | solves by |
//! |---|---|
//! | `direct.rs` | an LDLᵀ factor of the reduced system: our own, or that of a [back end](crate::backend) |
//! | `iterative/` | preconditioned conjugate gradients, where that factor would fill in heavily |
//! | `hybrid.rs` | conjugate gradients or the factor, whichever is cheaper in each barrier iteration |
//! | `merged.rs` | any of those three, after merging each column with its negative |

mod analysis;
mod blocks;
mod choice;
mod columns;
mod coupling;
mod dense;
mod dense_assembly;
mod direct;
mod external;
mod factor_analysis;
mod factorizer;
mod fingerprint;
mod hybrid;
mod interleaved;
mod iterative;
mod iterative_analysis;
mod merged;
mod opposites;
mod options;
mod parameters;
mod plan;
mod product;
mod reduced;
mod refine;
mod saddle_point;
mod solver;
mod sparse;
mod triangle;

pub use analysis::SaddleAnalysis;
pub use options::{LinearSolver, SaddleOptions};
pub use saddle_point::SaddlePoint;
pub use solver::{Accuracy, KktSolver, Properties, Refinement, Regularization, Tolerance};
