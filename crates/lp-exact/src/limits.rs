use lp_model::Status;

/// When a solve is to give up. Start from the default, which is never, and set fields.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Limits<'a> {
    /// The most pivots, in doubles and in fractions together.
    pub pivots: Option<usize>,
    /// Polled often. If it returns true, the solve ends as [`Status::Interrupted`].
    pub stop: &'a dyn Fn() -> bool,
    /// Asked whether the big numbers may take so many bytes. If not, the solve ends as [`Status::MemoryLimit`].
    pub has_memory: &'a dyn Fn(u64) -> bool,
}

impl Default for Limits<'_> {
    fn default() -> Self {
        Limits { pivots: None, stop: &|| false, has_memory: &|_| true }
    }
}

/// The error is the status with which the solve ends short of an answer.
pub(crate) type Halting<T> = Result<T, Status>;

impl Limits<'_> {
    pub(crate) fn poll(&self) -> Halting<()> {
        if (self.stop)() { Err(Status::Interrupted) } else { Ok(()) }
    }

    /// Polls now and then, in a loop whose steps may be too short to be worth one each.
    pub(crate) fn poll_at(&self, step: usize) -> Halting<()> {
        if step.is_multiple_of(16) { self.poll() } else { Ok(()) }
    }

    pub(crate) fn require_memory(&self, bytes: usize) -> Halting<()> {
        if (self.has_memory)(bytes as u64) { Ok(()) } else { Err(Status::MemoryLimit) }
    }
}
