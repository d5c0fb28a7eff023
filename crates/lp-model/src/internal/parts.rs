//! How a pass over a model is cut into tasks. The model alone decides that, so sums are the same on any threads.

use std::ops::Range;

use lp_threads::ranges;

use crate::Model;

/// A task reads about this many entries. A row or column costs as much as this many.
pub(crate) const PART_ENTRIES: usize = 60_000;
const ENTRIES_PER_ITEM: usize = 4;

/// Whether a pass is worth a second thread.
pub(crate) fn is_large(model: &Model) -> bool {
    work_before(model, model.num_columns() + model.num_rows()) > PART_ENTRIES
}

/// The columns, and the rows after them.
pub(crate) fn of_items(model: &Model) -> Vec<Range<usize>> {
    ranges(model.num_columns() + model.num_rows(), PART_ENTRIES, |item| work_before(model, item))
}

fn work_before(model: &Model, item: usize) -> usize {
    model.matrix().indptr().index(item.min(model.num_columns())) + ENTRIES_PER_ITEM * item
}
