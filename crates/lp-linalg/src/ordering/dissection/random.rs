use crate::ordering::SCRAMBLE;

/// A generator of the dissection's own, so that the order depends on the pattern alone.
pub(super) struct Random(pub u64);

impl Random {
    pub(super) fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(SCRAMBLE);
        let mixed = (self.0 ^ (self.0 >> 31)).wrapping_mul(SCRAMBLE);
        (((mixed >> 32) * limit as u64) >> 32) as usize
    }

    pub(super) fn shuffle(&mut self, items: &mut [u32]) {
        (1..items.len()).for_each(|last| items.swap(last, self.below(last + 1)));
    }
}
