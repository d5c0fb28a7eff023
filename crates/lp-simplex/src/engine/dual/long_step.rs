//! The dual ratio test with bound flipping (CHUZC): the dual objective keeps rising past each boxed blocker whose flip
//! leaves some of the primal infeasibility.

use super::DualSimplex;
use crate::engine::ratio::{Blocker, bland, harris};
use crate::engine::variable::State;

/// A long step is cut short if its pivot is below this share of one that it passed.
const PIVOT_SHARE: f64 = 0.1;
/// Blockers are sorted in batches, this many at first, since a step seldom passes more than a few.
const FIRST_BATCH: usize = 16;

impl DualSimplex<'_> {
    /// The entering variable on the loaded row, and how many blockers from the first are passed and so flip.
    pub(super) fn ratio_test(&mut self, position: usize) -> Option<(Blocker, usize)> {
        let (tableau, blockers) = (&mut *self.tableau, &mut self.blockers);
        let leaving = tableau.primal[tableau.basic[position]];
        let excess = leaving.excess();
        let mut slope = excess.abs() - leaving.tolerance;
        tableau.dual_blockers(excess, f64::INFINITY, slope, 0.0, blockers);
        let is_perturbed = self.stall.perturb(blockers, |blocker, amount| {
            let is_at_bound = tableau.states[blocker.variable] != State::Between;
            if is_at_bound {
                tableau.shift_cost(blocker.variable, amount.copysign(blocker.pivot * excess));
            }
            is_at_bound
        });
        if is_perturbed {
            // The step is longer now, and may reach blockers that were left out.
            return self.ratio_test(position);
        }
        if self.stall.needs_bland() {
            return bland(blockers, f64::INFINITY).map(|blocker| (blocker, 0));
        }
        let first = harris(blockers, f64::INFINITY)?;
        let relief = |blocker: &Blocker| blocker.pivot.abs() * tableau.flip_range(blocker.variable);
        if relief(&first) >= slope {
            return Some((first, 0));
        }

        let by_step = |a: &Blocker, b: &Blocker| a.step().total_cmp(&b.step());
        let (mut passed, mut sorted) = (0, 0);
        loop {
            if passed == sorted {
                let rest = &mut blockers[sorted..];
                let batch = (FIRST_BATCH + 3 * sorted).min(rest.len());
                if batch < rest.len() {
                    rest.select_nth_unstable_by(batch, by_step);
                }
                rest[..batch].sort_unstable_by(by_step);
                sorted += batch;
            }
            slope -= relief(blockers.get(passed)?);
            if slope <= 0.0 {
                break;
            }
            passed += 1;
        }
        let last = harris(&blockers[passed..], f64::INFINITY)?;
        let good = PIVOT_SHARE * blockers[..passed].iter().fold(0.0, |most, b| b.pivot.abs().max(most)).min(1.0);
        if last.pivot.abs() >= good {
            return Some((last, passed));
        }
        blockers[..passed].iter().rposition(|blocker| blocker.pivot.abs() >= good).map(|k| (blockers[k], k))
    }
}
