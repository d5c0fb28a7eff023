//! The range of a linear form over a box.

use crate::matrix::Entry;
use crate::numbers::{Interval, Side, Sides, Sum};

/// One end of the range: the sum of the finite terms, and how many terms are infinite.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extreme {
    pub finite: Sum,
    pub infinite: u32,
}

impl Extreme {
    #[inline]
    fn include(&mut self, term: f64) {
        let is_finite = term.abs() < f64::INFINITY;
        self.finite = self.finite.plus(if is_finite { term } else { 0.0 });
        self.infinite += u32::from(!is_finite);
    }

    /// The end itself, if it is finite.
    #[inline]
    pub(crate) fn total(&self) -> Option<Sum> {
        (self.infinite == 0).then_some(self.finite)
    }

    /// The end without one of its terms, if that is finite.
    #[inline]
    pub(crate) fn without(&self, term: f64) -> Option<f64> {
        match (self.infinite, term.is_finite()) {
            (0, _) => Some(self.finite.value - term),
            (1, false) => Some(self.finite.value),
            _ => None,
        }
    }
}

pub(crate) type Activity = Sides<Extreme>;

#[inline]
pub(crate) fn activity(entries: &[Entry], bounds: &[Interval]) -> Activity {
    let (mut least, mut most) = (Extreme::default(), Extreme::default());
    for entry in entries {
        let bounds = bounds[entry.index()];
        let (a, b) = (entry.value * bounds[Side::Lower], entry.value * bounds[Side::Upper]);
        least.include(if a < b { a } else { b });
        most.include(if a > b { a } else { b });
    }
    Sides([least, most])
}
