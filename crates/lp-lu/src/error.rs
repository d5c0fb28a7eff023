//! The errors of the factorization, the solves and the updates.

/// Why a factorization, solve or update was refused. The factor is then as it was before the call, except that a
/// factorization first frees factors of millions of entries, and leaves a matrix without rows if it fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LuError {
    /// The caller's `stop` returned true.
    #[error("the factorization was stopped")]
    Stopped,
    /// An index is not below the dimension.
    #[error("index {0} is outside the matrix")]
    OutOfRange(usize),
    /// A column has two entries in this row.
    #[error("a column has two entries in row {0}")]
    Repeated(usize),
    /// An entry is NaN or infinite.
    #[error("an entry is not finite")]
    NotFinite,
    /// A dense vector's length is not the dimension.
    #[error("a vector of {0} entries does not fit the matrix")]
    Length(usize),
    /// The rows or columns cannot be numbered with 31 bits.
    #[error("the matrix has too many rows or columns")]
    TooLarge,
    /// The factor would outgrow the memory that it was given.
    #[error("the factor does not fit in memory")]
    OutOfMemory,
    /// The update would leave the factor singular or inaccurate.
    #[error("the update is numerically unstable")]
    Unstable,
}
