//! The matrix of class sums, with the proof that the partition is equitable. It relies on no hash.

use super::partition::Partition;
use crate::matrix::Lines;
use crate::numbers::{ROUNDING, Sum};

/// A line's sums over the classes of the other side.
struct ClassSums {
    sums: Vec<Sum>,
    used: Vec<usize>,
}

impl ClassSums {
    fn new(classes: usize) -> ClassSums {
        ClassSums { sums: vec![Sum::default(); classes], used: Vec::new() }
    }

    fn load(&mut self, lines: &Lines, line: u32, across: &Partition) {
        self.used.drain(..).for_each(|class| self.sums[class] = Sum::default());
        for entry in lines.get(line as usize) {
            let class = across.class_of(entry.index());
            if self.sums[class].size == 0.0 {
                self.used.push(class);
            }
            self.sums[class] = self.sums[class].plus(entry.value);
        }
    }

    /// Whether `other` has each of these sums, but for the rounding of adding in another order.
    fn is_within(&self, other: &ClassSums) -> bool {
        self.used
            .iter()
            .map(|&class| (self.sums[class], other.sums[class]))
            .all(|(ours, theirs)| (ours.value - theirs.value).abs() <= ROUNDING * (ours.size + theirs.size))
    }
}

/// Whether all the lines of a class have the same sum over each class `across`. Tells `found` the nonzero sums, as
/// `(class, class across, sum)`.
pub(super) fn is_equitable(
    lines: &Lines,
    own: &Partition,
    across: &Partition,
    mut found: impl FnMut(usize, usize, f64),
) -> bool {
    let (mut first, mut next) = (ClassSums::new(across.count()), ClassSums::new(across.count()));
    (0..own.count()).all(|class| {
        // The shortest line goes first, so that comparing with it takes linear time.
        let Some(&shortest) = own.members(class).iter().min_by_key(|&&line| lines.len(line as usize)) else {
            return true;
        };
        first.load(lines, shortest, across);
        let sums = first.used.iter().map(|&other| (other, first.sums[other].flushed(ROUNDING)));
        sums.filter(|&(_, sum)| sum != 0.0).for_each(|(other, sum)| found(class, other, sum));
        own.members(class).iter().filter(|&&line| line != shortest).all(|&line| {
            next.load(lines, line, across);
            next.is_within(&first) && first.is_within(&next)
        })
    })
}

/// The value that each class has in `data`, or none if the members of one differ.
pub(super) fn common(data: &[f64], classes: &Partition) -> Option<Vec<f64>> {
    let shared: Vec<f64> = (0..classes.count()).map(|class| data[classes.members(class)[0] as usize]).collect();
    data.iter().enumerate().all(|(item, &value)| value == shared[classes.class_of(item)]).then_some(shared)
}
