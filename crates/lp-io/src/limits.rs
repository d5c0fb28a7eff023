//! What a file may ask of us. Each limit is far above real use, and turns a runaway input into a quick refusal.

/// Some programs write a whole LP objective on one line: this holds ten million terms.
pub(crate) const LINE_BYTES: usize = 256 << 20;
/// CPLEX and Gurobi stop at 255 bytes, but modelling languages write longer names into MPS.
pub(crate) const NAME_BYTES: usize = 4096;
/// The history that an xz or zstd header may ask for: twice that of `xz -9`, and of `zstd --ultra -22`.
#[cfg(any(feature = "xz", feature = "zstd"))]
pub(crate) const WINDOW_BYTES: u32 = 256 << 20;
/// Of rows, of columns and of entries, each: the most that solvers with 32-bit indices hold.
pub(crate) const ITEMS: usize = i32::MAX as usize;
