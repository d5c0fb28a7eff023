//! A parallel supernodal Cholesky factorization, and the sparse linear algebra of barrier and simplex methods.
//!
//! - [`Cholesky`] factors a symmetric positive (semi)definite matrix.
//! - [`kkt`] solves the KKT systems of a barrier method, by LDLᵀ or by conjugate gradients. Start at [`SaddlePoint`].
//! - [`backend`] lets those systems be factored by a sparse solver of your own.
//! - [`lu`] is the crate `lp-lu`, which factors and updates a simplex basis.
//!
//! ```
//! use lp_linalg::{Analysis, Cholesky, Ordering, sprs::CsMat};
//!
//! // The lower triangle of [[4, 1], [1, 3]].
//! let matrix = CsMat::new_csc((2, 2), vec![0, 2, 3], vec![0, 1, 1], vec![4.0, 1.0, 3.0]);
//! let analysis = Analysis::new(matrix.view(), Ordering::Auto)?;
//! let mut cholesky = Cholesky::new(&analysis, matrix.view())?;
//! let mut x = [6.0, 7.0];
//! cholesky.solve(&mut x)?;
//! assert!((x[0] - 1.0).abs() < 1e-14 && (x[1] - 2.0).abs() < 1e-14);
//! # Ok::<(), lp_linalg::Error>(())
//! ```
//!
//! # Threads
//!
//! Called inside a rayon pool (`ThreadPool::install`, `rayon::scope`), the work is spread over that pool. Elsewhere
//! it stays on the calling thread. Results have the same bits either way, on any number of threads.

pub mod backend;
mod cholesky;
mod cliques;
mod error;
pub mod kkt;
mod lists;
mod method;
mod numeric;
mod ordering;
mod passes;
mod random;
mod schur;
mod simd;
mod symbolic;

pub use cholesky::{Analysis, Cholesky};
pub use error::Error;
pub use kkt::{
    Accuracy, LinearSolver, Refinement, Regularization, SaddleAnalysis, SaddleOptions, SaddlePoint, Tolerance,
};
pub use lp_lu as lu;
pub use method::Ordering;
pub use numeric::LostPivots;
pub use sprs;
pub use symbolic::FactorSize;

/// Shared with the crates of this workspace, which pin its version. Not part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::passes::{
        LANES, PARALLEL_WORK, PIECE_WORK, Totals, add_scaled, clear, combine, copy, dot, larger, largest, max_norm,
        pass, set, sum, sums, update, zeros,
    };
    pub use crate::schur::SchurComplement;
    pub use crate::simd::vectorized;
}

/// Polled during long work, from any thread. When it returns true the work ends with [`Error::Stopped`].
pub type Stop<'a> = &'a (dyn Fn() -> bool + Sync);
