//! A small seeded random number generator, so that a result depends on the input alone.

use crate::ordering::SCRAMBLE;

/// The state of the generator.
pub(crate) struct Random(pub u64);

impl Random {
    /// Returns a number in `0..limit`.
    pub(crate) fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(SCRAMBLE);
        let mixed = (self.0 ^ (self.0 >> 31)).wrapping_mul(SCRAMBLE);
        (((mixed >> 32) * limit as u64) >> 32) as usize
    }

    /// Returns a number in [0, 1).
    pub(crate) fn fraction(&mut self) -> f64 {
        const STEPS: usize = 1 << 30;
        self.below(STEPS) as f64 / STEPS as f64
    }

    pub(crate) fn shuffle(&mut self, items: &mut [u32]) {
        (1..items.len()).for_each(|last| items.swap(last, self.below(last + 1)));
    }
}
