//! A priority queue of indices as a bit set with a summary, for sweeps that only ever insert ahead of themselves.

const BITS: usize = u64::BITS as usize;

#[derive(Clone, Debug, Default)]
pub(super) struct Queue {
    words: Vec<u64>,
    /// A bit for each word that may be nonzero.
    summary: Vec<u64>,
}

impl Queue {
    /// Makes room for the indices up to and including `last`.
    pub(super) fn reserve(&mut self, last: usize) {
        self.words.resize(last / BITS + 1, 0);
        self.summary.resize(last / (BITS * BITS) + 1, 0);
    }

    pub(super) fn clear(&mut self) {
        self.words.fill(0);
        self.summary.fill(0);
    }

    #[inline]
    pub(super) fn insert(&mut self, index: usize) {
        let word = index / BITS;
        self.words[word] |= 1 << (index % BITS);
        self.summary[word / BITS] |= 1 << (word % BITS);
    }

    /// Removes the least index if `RISING`, else the greatest. None may lie behind `from`.
    #[inline]
    pub(super) fn pop<const RISING: bool>(&mut self, from: usize) -> Option<usize> {
        let first = |bits: u64| if RISING { bits.trailing_zeros() } else { bits.ilog2() } as usize;
        let mut word = from / BITS;
        while self.words[word] == 0 {
            let mut group = word / BITS;
            self.summary[group] &= !(1 << (word % BITS));
            while *self.summary.get(group)? == 0 {
                group = if RISING { group + 1 } else { group.checked_sub(1)? };
            }
            word = group * BITS + first(self.summary[group]);
        }
        let bit = first(self.words[word]);
        self.words[word] &= !(1 << bit);
        Some(word * BITS + bit)
    }
}
