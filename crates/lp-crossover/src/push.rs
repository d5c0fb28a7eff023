//! Megiddo's pushes: from a complementary point and any basis to a basis whose own solution is complementary.
//!
//! Each push ends one superbasic, by taking it to its limit or by exchanging it with whatever blocks it.

use crate::error::Result;
use crate::ratio::{Blocker, harris};
use crate::tableau::Tableau;
use crate::variable::State;

/// Smaller entries do not block a push. The simplex mends what that costs, which a bad basis would not allow.
const LEAST_PIVOT: f64 = 1e-6;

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

    /// The nonbasic variables that are not where a vertex needs them.
    pub(crate) fn superbasics(&self) -> impl Iterator<Item = usize> {
        let is_loose = |&j: &usize| self.primal[j].value != self.primal[j].resting_value();
        (0..self.states.len()).filter(|&j| self.states[j] == State::Between).filter(is_loose)
    }

    /// Takes each superbasic variable to a bound, or into the basis.
    pub(crate) fn push_primals(&mut self) -> Result<()> {
        let mut variables: Vec<usize> = self.superbasics().collect();
        variables.sort_by(|&a, &b| self.primal[b].clearance().total_cmp(&self.primal[a].clearance()));
        let mut blockers = Vec::new();
        for j in variables {
            while self.states[j] == State::Between && !self.push_primal(j, &mut blockers)? {}
            self.pushes += 1;
        }
        Ok(())
    }

    /// False if the push has to be tried again with the fresh factor.
    fn push_primal(&mut self, j: usize, blockers: &mut Vec<Blocker>) -> Result<bool> {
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
        if step != 0.0 {
            for &(position, entry) in &self.column {
                let primal = &mut self.primal[self.basic[position]];
                primal.value -= step * entry;
                primal.value = primal.clamped();
            }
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
