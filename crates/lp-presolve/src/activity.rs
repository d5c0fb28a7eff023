//! The range of a linear form over a box.

use crate::matrix::Entry;
use crate::numbers::{Interval, Sides, Sum};

/// One end of the range: the sum of the finite terms, and how many terms are infinite. Two of those tell all there is
/// to know, so the other terms may then be missing.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extreme {
    pub finite: Sum,
    pub infinite: u64,
}

impl Extreme {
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
    const TERMS_PER_LOOK: usize = 16;
    // Both ends side by side and without branches, so that they share vector instructions.
    let (mut values, mut sizes, mut infinite) = ([0.0; 2], [0.0; 2], [0.0; 2]);
    for entries in entries.chunks(TERMS_PER_LOOK) {
        for entry in entries {
            let terms = bounds[entry.index()].times(entry.value).0;
            for end in 0..2 {
                let is_finite = terms[end].abs() < f64::INFINITY;
                let finite = if is_finite { terms[end] } else { 0.0 };
                values[end] += finite;
                sizes[end] += finite.abs();
                infinite[end] += if is_finite { 0.0 } else { 1.0 };
            }
        }
        if infinite[0] > 1.0 && infinite[1] > 1.0 {
            break;
        }
    }
    let extreme = |end: usize| Extreme {
        finite: Sum { value: values[end], size: sizes[end] },
        infinite: infinite[end] as i64 as u64,
    };
    Sides([extreme(0), extreme(1)])
}
