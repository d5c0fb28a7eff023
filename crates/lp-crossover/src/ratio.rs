//! Ratio tests: which variable ends a primal or a dual step.

use crate::tableau::Tableau;
use crate::variable::State;

/// A value or reduced cost that a step moves towards its limit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Blocker {
    pub variable: usize,
    /// Its place in the basis; of no use in a dual step.
    pub position: usize,
    /// Its entry in the tableau's column or row.
    pub pivot: f64,
    /// The distance to its limit, which is negative if it is already beyond.
    pub room: f64,
    pub tolerance: f64,
}

impl Blocker {
    /// The length of the step that takes it to its limit.
    #[inline]
    pub(crate) fn step(&self) -> f64 {
        if self.room > 0.0 { self.room / self.pivot.abs() } else { 0.0 }
    }
}

/// Harris's test: the largest pivot among the blockers that are reached before any goes beyond its tolerance. None
/// if a step of `limit` is possible.
pub(crate) fn harris(blockers: &[Blocker], limit: f64) -> Option<Blocker> {
    let mut longest = limit;
    for blocker in blockers {
        if blocker.room + blocker.tolerance < longest * blocker.pivot.abs() {
            longest = Blocker { room: blocker.room + blocker.tolerance, ..*blocker }.step();
        }
    }
    if longest >= limit {
        return None;
    }
    let reached = blockers.iter().filter(|blocker| blocker.step() <= longest);
    reached.reduce(|best, blocker| if blocker.pivot.abs() > best.pivot.abs() { blocker } else { best }).copied()
}

/// Bland's test: the first variable among the blockers that are reached first.
pub(crate) fn bland(blockers: &[Blocker], limit: f64) -> Option<Blocker> {
    let step = |blocker: &Blocker| if blocker.room > blocker.tolerance { blocker.step() } else { 0.0 };
    let first = blockers.iter().min_by(|a, b| step(a).total_cmp(&step(b)).then(a.variable.cmp(&b.variable)));
    first.copied().filter(|blocker| blocker.step() < limit)
}

impl Tableau<'_> {
    /// Lists what blocks the loaded column's variable from moving by up to `limit` with the sign of `direction`.
    pub(crate) fn primal_blockers(&self, direction: f64, limit: f64, least_pivot: f64, blockers: &mut Vec<Blocker>) {
        blockers.clear();
        for &(position, pivot) in self.column.iter().filter(|entry| entry.1.abs() > least_pivot) {
            let variable = self.basic[position];
            let primal = &self.primal[variable];
            let room = if pivot * direction > 0.0 { primal.value - primal.lower } else { primal.upper - primal.value };
            if room < limit * pivot.abs() {
                blockers.push(Blocker { variable, position, pivot, room, tolerance: primal.tolerance });
            }
        }
    }

    /// Lists what blocks the reduced costs from losing up to `limit` times the loaded row, signed as `direction`.
    pub(crate) fn dual_blockers(&self, direction: f64, limit: f64, least_pivot: f64, blockers: &mut Vec<Blocker>) {
        blockers.clear();
        for &(variable, pivot) in self.row.iter().filter(|entry| entry.1.abs() > least_pivot) {
            let (dual, falls) = (self.dual[variable], pivot * direction > 0.0);
            let is_safe = self.states[variable] == if falls { State::Upper } else { State::Lower };
            let room = if falls { dual.value } else { -dual.value };
            if !is_safe & (room < limit * pivot.abs()) {
                blockers.push(Blocker { variable, position: 0, pivot, room, tolerance: dual.tolerance });
            }
        }
    }
}
