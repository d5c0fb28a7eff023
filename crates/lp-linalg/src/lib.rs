//! Parallel supernodal sparse Cholesky, saddle-point systems and sparse LU.
