//! The dual pushes, one at a time: most end in an exchange, and each of those then costs one full solve and not two.

use super::LEAST_PIVOT;
use crate::error::Result;
use crate::ratio::{Blocker, harris};
use crate::tableau::Tableau;

impl Tableau<'_> {
    /// Takes the reduced cost of each basic variable to 0, or the variable out of the basis.
    pub(crate) fn push_duals(&mut self) -> Result<()> {
        let size = |position: usize| self.dual[self.basic[position]].value.abs();
        let mut positions: Vec<usize> = (0..self.basic.len()).filter(|&position| size(position) > 0.0).collect();
        positions.sort_by(|&a, &b| size(b).total_cmp(&size(a)));
        let mut blockers = Vec::new();
        for position in positions {
            while !self.push_dual(position, &mut blockers)? {}
            self.pushes += 1;
        }
        Ok(())
    }

    /// False if the push has to be tried again with the fresh factor.
    fn push_dual(&mut self, position: usize, blockers: &mut Vec<Blocker>) -> Result<bool> {
        self.poll()?;
        let j = self.basic[position];
        let whole = self.dual[j].value;
        self.load_row(position)?;
        self.dual_blockers(whole, whole.abs(), LEAST_PIVOT, blockers);
        let blocker = harris(blockers, whole.abs());
        if let Some(blocker) = blocker
            && !self.prepare_exchange(position, blocker.variable, blocker.pivot)?
        {
            return Ok(false);
        }
        let step = blocker.map_or(whole, |blocker| blocker.step().copysign(whole));
        if step != 0.0 {
            for &(k, entry) in &self.row {
                self.dual[k].value -= step * entry;
                self.dual[k].value = self.dual[k].clamped(self.states[k]);
            }
        }
        self.dual[j].value -= step;
        if let Some(blocker) = blocker {
            self.exchange(position, blocker.variable, self.primal[j].value)?;
        }
        Ok(true)
    }
}
