//! The cost model of the analysis: predicted processor cycles, by which orderings, supernodes and tasks are chosen.
//!
//! A supernode of w columns with r rows under its diagonal block takes `w·(w²/3 + w·r + r²)/2` multiply-adds, scatters
//! `r²/2` entries, and stores `w·(w/2 + r)` entries. Each constant is the cost in cycles of one such operation.

/// A multiply-add in a dense kernel.
pub(crate) const MULTIPLY_ADD: f64 = 0.09;
/// Adding one entry of an update into its target.
pub(super) const SCATTER: f64 = 1.5;
/// Clearing one entry of the factor and reading it in the handful of solves that follow a factorization.
pub(super) const ENTRY: f64 = 8.0;
/// Gathering and scattering one row of a supernode in those solves.
const ROW: f64 = 12.0;
/// The loops and calls that a supernode costs whatever its size.
const SUPERNODE: f64 = 150.0;

/// Factoring a supernode of `width` columns with `below` rows under its diagonal block, and passing on its updates.
pub(super) fn factoring(width: u32, below: u32) -> f64 {
    let w = f64::from(width);
    let r = f64::from(below);
    SUPERNODE / 2.0 + SCATTER * r * r / 2.0 + MULTIPLY_ADD * w * (w * w / 3.0 + w * r + r * r) / 2.0
}

/// One panel's update of another: a block of `rows` by `columns`, from a product over `depth`.
pub(super) fn update(rows: u32, columns: u32, depth: u32) -> f64 {
    SUPERNODE / 2.0 + f64::from(rows) * f64::from(columns) * (SCATTER / 2.0 + MULTIPLY_ADD * f64::from(depth))
}

/// The cost of factoring a supernode and of the solves with it.
pub(super) fn supernode(width: u32, below: u32) -> f64 {
    let w = f64::from(width);
    let r = f64::from(below);
    factoring(width, below) + SUPERNODE / 2.0 + ROW * r + ENTRY * w * (w / 2.0 + r)
}

/// The cost of factoring a dense matrix of the given order, and of the solves with it.
pub(crate) fn dense_cycles(order: usize) -> f64 {
    supernode(order as u32, 0)
}

/// The cost of a column of `count` entries, before the width of its supernode is known.
pub(crate) fn column_cycles(count: u32) -> f64 {
    /// Most of the work lies in supernodes of about this width, whose columns are scattered together.
    const TYPICAL_WIDTH: f64 = 64.0;
    /// Short columns pay for their indices and loops too.
    const SPARSE_ENTRY: f64 = 2.0 * ENTRY;
    let count = f64::from(count);
    count * (SPARSE_ENTRY + (MULTIPLY_ADD + SCATTER / TYPICAL_WIDTH) * count / 2.0)
}
