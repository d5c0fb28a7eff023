//! Tolerances, intervals, and sums that know how much of them is rounding.

/// A sum below this share of its terms is what rounding leaves of zero: some tens of units in the last place.
pub(crate) const ROUNDING: f64 = 1e-14;

/// A violation up to this share of 1 plus a row's terms comes from the few digits that data is written with.
pub(crate) const TOLERATED: f64 = 1e-9;

/// Only a violation above this share is called infeasible. Between the two, the row is left to the solver.
pub(crate) const CLEAR_VIOLATION: f64 = 1e-7;

/// No rule divides by an entry that is below this share of the entries beside it, since errors grow by the inverse.
pub(crate) const SMALLEST_RATIO: f64 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub(crate) const BOTH: [Side; 2] = [Side::Lower, Side::Upper];

    /// The side that a multiplier of this sign rests on.
    #[inline]
    pub(crate) fn under(multiplier: f64) -> Side {
        if multiplier < 0.0 { Side::Upper } else { Side::Lower }
    }

    #[inline]
    pub(crate) fn opposite(self) -> Side {
        self.times(-1.0)
    }

    /// The side that this one becomes when its interval is multiplied by `factor`.
    #[inline]
    pub(crate) fn times(self, factor: f64) -> Side {
        if (self == Side::Upper) != (factor < 0.0) { Side::Upper } else { Side::Lower }
    }

    /// The direction that leads out of the interval here: −1 or 1.
    #[inline]
    pub(crate) fn outward(self) -> f64 {
        if self == Side::Upper { 1.0 } else { -1.0 }
    }
}

/// Something for the lower side and something for the upper.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Sides<T>(pub [T; 2]);

impl<T> std::ops::Index<Side> for Sides<T> {
    type Output = T;
    #[inline]
    fn index(&self, side: Side) -> &T {
        &self.0[side as usize]
    }
}

impl<T> std::ops::IndexMut<Side> for Sides<T> {
    #[inline]
    fn index_mut(&mut self, side: Side) -> &mut T {
        &mut self.0[side as usize]
    }
}

pub(crate) type Interval = Sides<f64>;

impl Interval {
    #[inline]
    pub(crate) fn times(self, factor: f64) -> Interval {
        // An index in place of a branch, since the signs of entries follow no pattern.
        let flip = usize::from(factor < 0.0);
        Sides([factor * self.0[flip], factor * self.0[1 - flip]])
    }

    #[inline]
    pub(crate) fn over(self, divisor: f64) -> Interval {
        Sides(Side::BOTH.map(|side| self[side.times(divisor)] / divisor))
    }

    #[inline]
    pub(crate) fn is_point(self) -> bool {
        self.0[0] == self.0[1]
    }

    #[inline]
    pub(crate) fn is_free(self) -> bool {
        self.0[0].is_infinite() && self.0[1].is_infinite()
    }

    #[inline]
    pub(crate) fn clamp(self, value: f64) -> f64 {
        value.max(self.0[0]).min(self.0[1])
    }

    /// The side beyond which `value` lies, if any.
    pub(crate) fn violated(self, value: f64) -> Option<Side> {
        Side::BOTH.into_iter().find(|&side| side.outward() * (value - self[side]) > 0.0)
    }

    /// Where a nonbasic variable with no preference stands: at the bound nearer to 0, or at 0 if it is free.
    pub(crate) fn rest(self) -> (f64, Option<Side>) {
        let side = if self.0[0].abs() <= self.0[1].abs() { Side::Lower } else { Side::Upper };
        if self.is_free() { (0.0, None) } else { (self[side], Some(side)) }
    }
}

/// A running sum beside the size of its terms.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sum {
    pub value: f64,
    pub size: f64,
}

impl Sum {
    #[inline]
    pub(crate) fn new(value: f64) -> Sum {
        Sum { value, size: if value.is_finite() { value.abs() } else { 0.0 } }
    }

    #[inline]
    pub(crate) fn plus(self, term: f64) -> Sum {
        Sum { value: self.value + term, size: self.size + term.abs() }
    }

    /// The value, or 0 if it is at most `share` of the terms.
    #[inline]
    pub(crate) fn flushed(self, share: f64) -> f64 {
        if self.value.abs() <= share * self.size { 0.0 } else { self.value }
    }

    /// Adds a finite term, and makes the sum 0 if only rounding is left of it.
    #[inline]
    pub(crate) fn add(&mut self, term: f64) {
        *self = Sum { value: self.value + term, size: self.size.max(term.abs()) };
        self.value = self.flushed(ROUNDING);
    }
}
