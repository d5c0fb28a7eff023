//! A primal push of one variable. It is free to choose the largest pivot in the column, which keeps the basis sound.

use super::LEAST_PIVOT;
use crate::error::Result;
use crate::ratio::{Blocker, harris};
use crate::tableau::Tableau;

impl Tableau<'_> {
    /// Takes superbasic `j` to a bound or into the basis. False if that has to be tried again with the fresh factor.
    pub(super) fn push_primal(&mut self, j: usize, blockers: &mut Vec<Blocker>) -> Result<bool> {
        self.poll()?;
        let target = self.primal[j].resting_value();
        let whole = target - self.primal[j].value;
        self.load_column(j)?;
        self.primal_blockers(whole, whole.abs(), LEAST_PIVOT, blockers);
        let blocker = harris(blockers, whole.abs());
        if let Some(blocker) = blocker
            && !self.prepare_exchange(blocker.position, j, blocker.pivot)?
        {
            return Ok(false);
        }
        let step = blocker.map_or(whole, |blocker| blocker.step().copysign(whole));
        for &(position, entry) in &self.column {
            let primal = &mut self.primal[self.basic[position]];
            primal.value -= step * entry;
            primal.value = primal.clamped();
        }
        if let Some(Blocker { variable, position, pivot, .. }) = blocker {
            self.primal[j].value += step;
            self.exchange(position, j, self.primal[variable].bound_towards(-pivot * whole))?;
        } else {
            self.rest(j, target);
        }
        Ok(true)
    }
}
