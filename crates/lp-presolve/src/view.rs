//! The problem as it stands, for searches that only read it and so can run on several threads.

use crate::activity::Activity;
use crate::matrix::Matrix;
use crate::numbers::{Interval, Sides, Sum};

/// The fields are those of [`Problem`](crate::problem::Problem).
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub matrix: &'a Matrix,
    pub costs: &'a [Sum],
    pub bounds: &'a [Interval],
    pub sides: &'a [Sides<Sum>],
    pub limited: &'a [Sides<bool>],
    pub activities: &'a [Activity],
    pub changes: &'a [u32],
}

impl View<'_> {
    #[inline]
    pub(crate) fn row_bounds(&self, i: usize) -> Interval {
        Sides(self.sides[i].0.map(|side| side.value))
    }
}

/// The problem, which sums a changed row anew, or a view, which cannot.
pub(crate) trait Activities {
    fn view(&self) -> View<'_>;

    /// The range of a row over the columns' bounds, if it is at hand.
    fn activity(&mut self, i: usize) -> Option<&Activity>;
}

impl Activities for View<'_> {
    #[inline]
    fn view(&self) -> View<'_> {
        *self
    }

    #[inline]
    fn activity(&mut self, i: usize) -> Option<&Activity> {
        (self.changes[i] == 0).then(|| &self.activities[i])
    }
}
