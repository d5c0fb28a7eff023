//! Bounds that constraints imply for their variables, with the constraints that they lean on.
//!
//! It serves the primal, where rows constrain values, and the dual, where columns constrain duals.

use crate::activity::{Activity, activity};
use crate::matrix::{Entry, Lines};
use crate::numbers::{Interval, ROUNDING, SMALLEST_RATIO, Side, Sides, Sum};

/// A bound moves only by more than this share of itself: a smaller gain is not worth having to keep its source.
const WORTHWHILE: f64 = 1e-6;

pub(crate) struct Propagation {
    bounds: Vec<Interval>,
    /// The constraint that each bound comes from; one past the last for a bound that was given.
    sources: Vec<Sides<u32>>,
    /// The constraints whose bounds went into other bounds, and those that are dispensed with.
    is_settled: Vec<bool>,
    /// The variables whose bounds have moved.
    moved: Vec<u32>,
    /// The entries visited.
    pub work: usize,
}

impl Propagation {
    pub(crate) fn new(bounds: Vec<Interval>, constraints: usize) -> Propagation {
        let sources = vec![Sides([constraints as u32; 2]); bounds.len()];
        Propagation { bounds, sources, is_settled: vec![false; constraints + 1], moved: Vec::new(), work: 0 }
    }

    #[inline]
    pub(crate) fn activity(&mut self, entries: &[Entry]) -> Activity {
        self.work += entries.len();
        activity(entries, &self.bounds)
    }

    /// Gives up this constraint, if all the bounds hold without it. It must not be learnt from afterwards.
    pub(crate) fn dispense_with(&mut self, constraint: usize, entries: &[Entry]) -> bool {
        let is_source = |entry: &Entry| self.sources[entry.index()].0.contains(&(constraint as u32));
        let is_dispensable = !self.is_settled[constraint] && !entries.iter().any(is_source);
        self.is_settled[constraint] |= is_dispensable;
        is_dispensable
    }

    pub(crate) fn forget_moves(&mut self) {
        self.moved.clear();
    }

    /// The constraints in which a bound has moved, and that are not settled. `variables` lists their entries.
    pub(crate) fn take_affected(&mut self, variables: &Lines) -> Vec<usize> {
        let (mut seen, mut affected) = (vec![false; self.bounds.len()], vec![false; self.is_settled.len()]);
        for k in self.moved.drain(..).map(|k| k as usize).filter(|&k| !std::mem::replace(&mut seen[k], true)) {
            variables.get(k).iter().for_each(|entry| affected[entry.index()] = true);
        }
        (0..affected.len()).filter(|&constraint| affected[constraint] && !self.is_settled[constraint]).collect()
    }

    /// Learns from a constraint whose `activity` may not pass `limit` on `side`.
    #[inline]
    pub(crate) fn tighten(
        &mut self,
        constraint: usize,
        entries: &[Entry],
        activity: &Activity,
        side: Side,
        limit: f64,
    ) {
        let rest = &activity[side.opposite()];
        if rest.infinite > 1 {
            return;
        }
        let (mut largest, before) = (None, self.moved.len());
        for entry in entries {
            let (k, own_side) = (entry.index(), side.times(entry.value));
            let bounds = self.bounds[k];
            let own = entry.value * bounds[own_side.opposite()];
            let Some(others) = rest.without(own) else { continue };
            let room = Sum { value: limit - others, size: rest.finite.size + limit.abs() };
            let gain = side.outward() * (entry.value * bounds[own_side] - room.value);
            // Crossing bounds mean infeasibility, from which anything would follow.
            if gain <= WORTHWHILE * room.size || side.outward() * (room.value - own) < 0.0 {
                continue;
            }
            let largest = *largest.get_or_insert_with(|| entries.iter().map(|e| e.value.abs()).fold(0.0, f64::max));
            // A large term of its own, added and taken away again, leaves a bound with few digits.
            let is_accurate = own.is_infinite() || SMALLEST_RATIO * own.abs() <= room.value.abs() + entry.value.abs();
            if entry.value.abs() >= SMALLEST_RATIO * largest && is_accurate {
                self.bounds[k][own_side] = room.flushed(ROUNDING) / entry.value;
                self.sources[k][own_side] = constraint as u32;
                self.moved.push(k as u32);
            }
        }
        if self.moved.len() > before && entries.len() > 1 {
            for entry in entries {
                self.is_settled[self.sources[entry.index()][side.opposite().times(entry.value)] as usize] = true;
            }
        }
    }
}
