//! The factorizations against independent arithmetic.

mod cholesky;
mod matrices;
mod saddle;
