//! Shares a value out between two bounded variables whose sum it is.
//!
//! Both have the multiplier of the sum, so every feasible split has the same duality gap.

use lp_model::BasisState;

use crate::numbers::{Interval, Side};
use crate::undo::nonbasic;

/// One variable's part of the sum.
#[derive(Clone, Copy)]
pub(crate) struct Share {
    pub value: f64,
    pub state: BasisState,
}

impl Share {
    fn basic(value: f64) -> Share {
        Share { value, state: BasisState::Basic }
    }

    fn at(bounds: Interval, side: Side) -> Share {
        Share { value: bounds[side], state: side.into() }
    }

    fn resting(bounds: Interval) -> Share {
        let (value, side) = bounds.rest();
        Share { value, state: nonbasic(side) }
    }

    /// The share of the variable that is this one divided by `divisor`, and lies within `bounds`.
    pub(crate) fn over(self, divisor: f64, bounds: Interval) -> Share {
        match self.state {
            BasisState::Lower => Share::at(bounds, Side::Lower.times(divisor)),
            BasisState::Upper => Share::at(bounds, Side::Upper.times(divisor)),
            state => Share { value: bounds.clamp(self.value / divisor), state },
        }
    }
}

/// Splits `total`, whose `state` is given if there is a basis. What the bounds cannot hold goes to the first.
pub(crate) fn split(total: f64, state: Option<BasisState>, first: Interval, second: Interval) -> [Share; 2] {
    let start = match state {
        Some(BasisState::Lower) if (first[Side::Lower] + second[Side::Lower]).is_finite() => {
            return [first, second].map(|bounds| Share::at(bounds, Side::Lower));
        }
        Some(BasisState::Upper) if (first[Side::Upper] + second[Side::Upper]).is_finite() => {
            return [first, second].map(|bounds| Share::at(bounds, Side::Upper));
        }
        Some(BasisState::Basic) => Share::resting(second),
        Some(_) => return [first, second].map(Share::resting),
        // Small values lose the fewest digits.
        None => Share::basic(second.clamp(0.0)),
    };
    let Some(full) = first.violated(total - start.value) else { return [Share::basic(total - start.value), start] };
    match second.violated(total - first[full]) {
        None => [Share::at(first, full), Share::basic(total - first[full])],
        Some(side) => [Share::basic(total - second[side]), Share::at(second, side)],
    }
}
