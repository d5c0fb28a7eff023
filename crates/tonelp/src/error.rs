/// Why a solve could not run. How a solve ended is a [`Status`](crate::Status) instead.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option has a senseless value.
    #[error("{0}")]
    Option(String),
    /// The model is beyond 32-bit indices.
    #[error("{0}")]
    TooLarge(String),
    /// A starting basis does not fit the model.
    #[error("the basis does not fit the model: {0}")]
    Basis(String),
    /// The system refused to start the threads.
    #[error("cannot start the threads: {0}")]
    Threads(String),
}
