//! Which of a model's numbers were typed with many digits, so that an answer must be accurate to the last of them.
//!
//! Among a million computed numbers a few have five zeros in a row by chance. They must not pass for `1.00000123`, or
//! no interior answer to a large model of real data would be beyond doubt.

use lp_threads::map;

use super::decimal::{Spelling, spelling};
use super::parts;
use crate::Model;

/// A run counts as chance if there are this many computed numbers, and those of its own length would show such a run in
/// this share of all models.
const MANY_COMPUTED: u64 = 1000;
const LIKELY: f64 = 1e-3;

/// The computed numbers that have been seen, by their count of digits.
#[derive(Default)]
pub(super) struct Census([u64; 16]);

impl Census {
    /// Counts a computed number, and gives the spelling of one that may have been typed with many digits.
    #[inline]
    pub(super) fn note(&mut self, value: f64) -> Option<Spelling> {
        match spelling(value) {
            Spelling::Short => None,
            Spelling::Computed { many } => {
                self.0[many.min(self.0.len() - 1)] += 1;
                None
            }
            typed => Some(typed),
        }
    }

    /// The place of the last digit as a share of the number, unless chance explains its `spelling`.
    pub(super) fn fineness(&self, spelling: Spelling) -> Option<f64> {
        match spelling {
            Spelling::Amount { fineness } => Some(fineness),
            Spelling::NearlyRound { fineness, many, run } => {
                // A run of zeros or of nines may begin at any digit but the first that leaves room for it.
                let odds = 2.0 * f64::from(many as i32 - run) * 0.1f64.powi(run);
                let is_chance = self.0.iter().sum::<u64>() >= MANY_COMPUTED && self.0[many] as f64 * odds >= LIKELY;
                (!is_chance).then_some(fineness)
            }
            Spelling::Short | Spelling::Computed { .. } => None,
        }
    }
}

/// The row, column and fineness of each entry that was typed with many digits, by rising column.
pub(super) fn of_entries(model: &Model) -> Vec<(usize, usize, f64)> {
    let found = map(parts::of_columns(model).into_iter(), |columns| {
        // Most models have few distinct entries, so the last one with each hash is remembered.
        let (mut census, mut typed, mut known) = (Census::default(), Vec::new(), [(0.0, None); 256]);
        for j in columns {
            for (i, a) in model.column(j) {
                let slot = &mut known[(a.to_bits().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize];
                if slot.0 != a {
                    *slot = (a, census.note(a));
                }
                typed.extend(slot.1.map(|spelling| (i, j, spelling)));
            }
        }
        (census, typed)
    });
    let census = Census(std::array::from_fn(|many| found.iter().map(|part| part.0.0[many]).sum()));
    let typed = found.into_iter().flat_map(|part| part.1);
    typed.filter_map(|(i, j, spelling)| Some((i, j, census.fineness(spelling)?))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The fineness of `value` among `count` roots that were written with so `many` digits.
    fn among(count: u32, many: usize, value: f64) -> Option<f64> {
        let mut census = Census::default();
        for root in (0..count).map(|k| (2.0 + f64::from(k) / 7.0).powf(0.1)) {
            census.note(format!("{root:.*e}", many - 1).parse().unwrap());
        }
        census.note(value).and_then(|spelling| census.fineness(spelling))
    }

    #[test]
    fn a_run_counts_unless_the_computed_numbers_explain_it() {
        assert_eq!(among(0, 17, 1.2345000006789), Some(1.0 / 12345000006789.0));
        assert_eq!(among(500, 14, 1.2345000006789), Some(1.0 / 12345000006789.0));
        assert_eq!(among(100_000, 17, 1.2345000006789), None);
        assert_eq!(among(100_000, 12, 1.23999995678), None);
        // These are too short for their neighbours, too round, or an amount.
        assert_eq!(among(100_000, 17, 1.00000123), Some(1.0 / 100000123.0));
        assert_eq!(among(100_000, 12, 1.00000000001), Some(1.0 / 100000000001.0));
        assert_eq!(among(100_000, 12, 1000000000000.25), Some(1.0 / 100000000000025.0));
        for plain in [0.0, 0.1, 1234567.0, 1.0 / 3.0, 0.1 + 0.2, 0.3333333333, 1e300] {
            assert_eq!(among(0, 17, plain), None, "{plain}");
        }
    }
}
