//! Bounds that constraints imply for their variables, and the constraints that those bounds make needless.
//!
//! It serves the primal, where rows constrain values, and the dual, where columns constrain duals.

use std::mem;

use lp_threads::{concat, is_parallel, map, select};

use crate::activity::{Activity, Extreme, activity};
use crate::matrix::{Entry, Lines};
use crate::numbers::{Interval, ROUNDING, SMALLEST_RATIO, Side, Sides, Sum};

/// A bound moves only by more than this share of itself: a smaller gain is not worth having to keep its source.
const WORTHWHILE: f64 = 1e-6;
/// A thread screens this many constraints at a time. Fewer than this many pieces are not screened.
const PIECE: usize = 4000;
const FEWEST_PIECES: usize = 4;

pub(crate) trait Constraints: Sync {
    /// Why a constraint is needless.
    type Finding;

    /// The entries of the constraints, and of the variables.
    fn lines(&self) -> [&Lines; 2];
    /// What the activity of a constraint may not pass.
    fn limits(&self, constraint: usize) -> Interval;
    fn holds(&self, constraint: usize, activity: &Activity) -> Option<Self::Finding>;
}

pub(crate) struct Propagation<C: Constraints> {
    constraints: C,
    bounds: Vec<Interval>,
    /// The constraint that each bound comes from; one past the last for a bound that was given.
    sources: Vec<Sides<u32>>,
    /// The constraints whose bounds went into other bounds, and those that are dispensed with.
    is_settled: Vec<bool>,
    /// The variables whose bounds have moved in this sweep, and the constraints that they are in.
    has_moved: Vec<bool>,
    is_affected: Vec<bool>,
    /// The constraints that are dispensed with.
    pub found: Vec<(usize, C::Finding)>,
    /// The entries of the constraints that were visited.
    pub work: usize,
}

impl<C: Constraints<Finding: Sync>> Propagation<C> {
    pub(crate) fn new(constraints: C, bounds: Vec<Interval>) -> Propagation<C> {
        let count = constraints.lines()[0].count();
        Propagation {
            sources: lp_threads::filled(Sides([count as u32; 2]), bounds.len()),
            is_settled: vec![false; count + 1],
            has_moved: Vec::new(),
            is_affected: Vec::new(),
            found: Vec::new(),
            work: 0,
            constraints,
            bounds,
        }
    }

    /// Learns from a constraint that is to stay. It comes before any sweep.
    pub(crate) fn learn_from(&mut self, constraint: usize) {
        let activity = self.activity(constraint);
        self.work += self.constraints.lines()[0].len(constraint);
        self.learn(constraint, &activity);
    }

    /// Dispenses with each of the constraints in turn, or else learns from it.
    pub(crate) fn sweep(&mut self, order: &[usize]) {
        (self.has_moved, self.is_affected) = (vec![false; self.bounds.len()], vec![false; self.is_settled.len()]);
        // Most visits come to nothing. All threads tell which, and that holds until one of its bounds moves.
        let is_idle = if is_parallel() && order.len() >= FEWEST_PIECES * PIECE {
            concat(map(order.chunks(PIECE), |piece| piece.iter().map(|&constraint| self.is_idle(constraint)).collect()))
        } else {
            Vec::new()
        };
        for (place, &constraint) in order.iter().enumerate() {
            self.work += self.constraints.lines()[0].len(constraint);
            if is_idle.get(place) != Some(&true) || self.is_affected[constraint] {
                let activity = self.activity(constraint);
                if !self.dispense_with(constraint, &activity) {
                    self.learn(constraint, &activity);
                }
            }
        }
    }

    /// Constraints that came early in the last sweep have not seen its later bounds. This dispenses with those of
    /// them that are `wanted`. A second round of learning would find little.
    pub(crate) fn revisit(&mut self, wanted: impl Fn(usize) -> bool + Sync) {
        let is_open = |&constraint: &usize| self.is_affected[constraint] && !self.is_settled[constraint];
        for constraint in select(self.is_affected.len(), |constraint| Some(constraint).filter(is_open)) {
            if wanted(constraint) {
                self.work += self.constraints.lines()[0].len(constraint);
                self.dispense_with(constraint, &self.activity(constraint));
            }
        }
    }

    #[inline]
    fn entries(&self, constraint: usize) -> &[Entry] {
        self.constraints.lines()[0].get(constraint)
    }

    #[inline]
    fn activity(&self, constraint: usize) -> Activity {
        activity(self.entries(constraint), &self.bounds)
    }

    #[inline]
    fn is_idle(&self, constraint: usize) -> bool {
        let (activity, entries) = (self.activity(constraint), self.entries(constraint));
        let teaches = |limit: Limit| entries.iter().any(|entry| limit.room(entry, &self.bounds).is_some());
        self.finding(constraint, &activity).is_none() && !self.limits(constraint, &activity).any(teaches)
    }

    /// Some, if a constraint holds and all the bounds do without it.
    #[inline]
    fn finding(&self, constraint: usize, activity: &Activity) -> Option<C::Finding> {
        let is_source = |entry: &Entry| self.sources[entry.index()].0.contains(&(constraint as u32));
        let is_dispensable = || !self.is_settled[constraint] && !self.entries(constraint).iter().any(is_source);
        self.constraints.holds(constraint, activity).filter(|_| is_dispensable())
    }

    #[inline]
    fn dispense_with(&mut self, constraint: usize, activity: &Activity) -> bool {
        let Some(finding) = self.finding(constraint, activity) else { return false };
        self.is_settled[constraint] = true;
        self.found.push((constraint, finding));
        true
    }

    /// The limits of a constraint that may bound one of its variables.
    #[inline]
    fn limits(&self, constraint: usize, activity: &Activity) -> impl Iterator<Item = Limit> + use<C> {
        let limits = self.constraints.limits(constraint);
        let both = Side::BOTH.map(|side| Limit { side, value: limits[side], rest: activity[side.opposite()] });
        both.into_iter().filter(|limit| limit.value.is_finite() && limit.rest.infinite <= 1)
    }

    #[inline]
    fn learn(&mut self, constraint: usize, activity: &Activity) {
        self.limits(constraint, activity).for_each(|limit| self.tighten(constraint, limit));
    }

    #[inline]
    fn tighten(&mut self, constraint: usize, limit: Limit) {
        let [lines, variables] = self.constraints.lines();
        let (entries, mut largest, mut has_tightened) = (lines.get(constraint), None, false);
        for entry in entries {
            let Some(room) = limit.room(entry, &self.bounds) else { continue };
            let (k, own_side) = (entry.index(), limit.side.times(entry.value));
            if entry.value.abs() < SMALLEST_RATIO * *largest.get_or_insert_with(|| lines.largest(constraint)) {
                continue;
            }
            self.bounds[k][own_side] = room.flushed(ROUNDING) / entry.value;
            (self.sources[k][own_side], has_tightened) = (constraint as u32, true);
            if self.has_moved.get_mut(k).is_some_and(|has_moved| !mem::replace(has_moved, true)) {
                variables.get(k).iter().for_each(|entry| self.is_affected[entry.index()] = true);
            }
        }
        if has_tightened && entries.len() > 1 {
            for entry in entries {
                self.is_settled[self.sources[entry.index()][limit.side.opposite().times(entry.value)] as usize] = true;
            }
        }
    }
}

/// A constraint's activity may not pass `value` on `side`, and `rest` is its other end.
#[derive(Clone, Copy)]
struct Limit {
    side: Side,
    value: f64,
    rest: Extreme,
}

impl Limit {
    /// How far the term of `entry` can go, if that improves on its variable's bound.
    #[inline]
    fn room(&self, entry: &Entry, bounds: &[Interval]) -> Option<Sum> {
        let (Limit { side, value, rest }, bounds) = (self, bounds[entry.index()]);
        let own_side = side.times(entry.value);
        let own = entry.value * bounds[own_side.opposite()];
        let room = Sum { value: value - rest.without(own)?, size: rest.finite.size + value.abs() };
        let gain = side.outward() * (entry.value * bounds[own_side] - room.value);
        // Crossing bounds mean infeasibility, from which anything would follow.
        if gain <= WORTHWHILE * room.size || side.outward() * (room.value - own) < 0.0 {
            return None;
        }
        // A large term of its own, added and taken away again, leaves a bound with few digits.
        (own.is_infinite() || SMALLEST_RATIO * own.abs() <= room.value.abs() + entry.value.abs()).then_some(room)
    }
}
