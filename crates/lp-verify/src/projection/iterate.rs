//! The point v of a projection, with the residual and slack of each constraint lower ≤ Mᵢ·v ≤ upper.

use std::mem;

use lp_linalg::internal::vectorized;
use lp_model::internal::{DoubleDouble, decimal};

use crate::matrix::difference;
use crate::parameters::{ONTO_BOUND, ONTO_ZERO, WEIGHT_DECAY};
use crate::system::{Inequalities, LastDigits};

/// The position of a constraint's activity Mᵢ·v relative to its bounds.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ConstraintState {
    /// The lower and the upper bound, less the activity.
    gaps: [f64; 2],
    /// The violation that the rule allows.
    pub tolerance: f64,
}

impl ConstraintState {
    /// The least further change of the activity that meets the bounds, after it has changed by `change`.
    #[inline(always)]
    pub(super) fn residual(&self, change: f64) -> f64 {
        (self.gaps[0] - change).max(0.0) + (self.gaps[1] - change).min(0.0)
    }

    /// The changes of the activity after which its violation is at most this `fraction` of its tolerance.
    pub(super) fn allowed_changes(&self, fraction: f64) -> [f64; 2] {
        [self.gaps[0] - fraction * self.tolerance, self.gaps[1] + fraction * self.tolerance]
    }

    /// Whether the rule is broken after the activity has changed by `change`.
    #[inline(always)]
    pub(super) fn is_violated(&self, change: f64) -> bool {
        self.residual(change).abs() > self.tolerance
    }

    /// How far the activity may move either way without breaking the rule.
    #[inline(always)]
    pub(super) fn slack(&self) -> f64 {
        ((-self.gaps[0]).min(self.gaps[1]) + self.tolerance).max(0.0)
    }
}

/// The violated constraints among some: how many, and their largest scaled residual η.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Violation {
    pub count: usize,
    pub largest: f64,
}

impl Violation {
    pub(super) fn with(self, other: Violation) -> Violation {
        Violation { count: self.count + other.count, largest: self.largest.max(other.largest) }
    }
}

pub(super) struct ProjectedPoint<'a> {
    pub system: &'a Inequalities<'a>,
    pub values: Vec<DoubleDouble>,
    /// Whether each variable is on a bound, or was driven to 0.
    pub is_fixed: Vec<bool>,
    /// Each variable's change since the constraints were last measured.
    pub changes: Vec<f64>,
    pub states: Vec<ConstraintState>,
    /// The fraction of each constraint's tolerance that counts in its weight.
    tolerance_weights: Vec<f32>,
    /// Whether the next corrections are to put each constraint on its nearer bound.
    pub is_pinned: Vec<bool>,
    /// Whether the tolerances include the uncertainty of the data's last digits.
    pub uses_last_digits: bool,
    pub work: f64,
}

impl<'a> ProjectedPoint<'a> {
    /// Moves `start` into its bounds. No constraint is measured yet.
    pub(super) fn new(system: &'a Inequalities, start: &[f64]) -> ProjectedPoint<'a> {
        let bound = |j: usize| {
            let [lower, upper] = system.variable_bounds[j];
            if start[j] <= lower { Some(lower) } else { (start[j] >= upper).then_some(upper) }
        };
        ProjectedPoint {
            system,
            values: (0..start.len()).map(|j| bound(j).map_or(start[j].into(), decimal::typed)).collect(),
            is_fixed: (0..start.len()).map(|j| bound(j).is_some()).collect(),
            changes: vec![0.0; start.len()],
            states: vec![ConstraintState::default(); system.constraints.len()],
            tolerance_weights: vec![1.0; system.constraints.len()],
            is_pinned: vec![false; system.constraints.len()],
            uses_last_digits: system.last_digits == LastDigits::AsAtVertex,
            work: 0.0,
        }
    }

    /// The distance of variable `j` from its nearer bound, in the equilibrated system.
    #[inline]
    pub(super) fn distance(&self, j: usize) -> f64 {
        let [lower, upper] = self.system.variable_bounds[j].map(|bound| difference(bound, self.values[j]).0);
        if self.is_fixed[j] { 0.0 } else { (-lower).min(upper) / self.system.variables.scales[j] }
    }

    /// Adds `change` to variable `j`, or fixes the variable at the bound or the 0 that the change all but reaches.
    #[inline]
    pub(super) fn shift(&mut self, j: usize, change: f64) {
        if self.is_fixed[j] || change == 0.0 {
            return;
        }
        let value = self.values[j];
        let bound = self.system.variable_bounds[j][usize::from(change > 0.0)];
        let moved = value + change.into();
        let fixed_value = if change.abs() >= (1.0 - ONTO_BOUND) * difference(bound, value).0.abs() {
            Some(decimal::typed(bound))
        } else {
            let [lower, upper] = self.system.variable_bounds[j];
            (moved.high.abs() < ONTO_ZERO * value.high.abs() && lower < 0.0 && upper > 0.0)
                .then_some(DoubleDouble::default())
        };
        self.values[j] = fixed_value.unwrap_or(moved);
        self.changes[j] += fixed_value.map_or(change, |fixed_value| (fixed_value - value).high);
        self.is_fixed[j] = fixed_value.is_some();
    }

    /// The movable variables of these `constraints` that are within the scaled `distance` of a bound, and their
    /// fraction of all the movable ones.
    pub(super) fn near_bounds(&self, constraints: &[u32], distance: f64) -> (Vec<usize>, f64) {
        let mut is_listed = self.is_fixed.clone();
        let entries = constraints.iter().flat_map(|&i| self.system.constraints.get(i as usize));
        let mut variables =
            Vec::from_iter(entries.map(|entry| entry.index()).filter(|&j| !mem::replace(&mut is_listed[j], true)));
        let count = variables.len().max(1) as f64;
        variables.retain(|&j| self.distance(j) < distance);
        let fraction = variables.len() as f64 / count;
        (variables, fraction)
    }

    /// Sᵢ, the weight with which constraint `i` takes up its own residual: the larger of its slack and its tolerance.
    /// The tolerance counts for less each time that it is exceeded, as in Lawson's algorithm for minimax fits, so that
    /// an inconsistency of the data moves to the constraints whose tolerances can hold it.
    pub(super) fn slack_weight(&mut self, i: usize) -> f64 {
        let state = self.states[i];
        if state.is_violated(0.0) && self.uses_last_digits {
            self.tolerance_weights[i] *= WEIGHT_DECAY;
        }
        let slack = if self.is_pinned[i] { 0.0 } else { state.slack() - state.tolerance };
        slack.max(state.tolerance * f64::from(self.tolerance_weights[i]))
    }

    /// The change of its activity that a correction asks of constraint `i`. Unless the constraint is pinned, that is
    /// at most the scaled residual `largest`.
    pub(super) fn wanted_change(&self, i: usize, largest: f64) -> f64 {
        let state = self.states[i];
        let [below, above] = state.gaps;
        if self.is_pinned[i] && state.slack() > 2.0 * state.tolerance {
            return if -below < above { below } else { above };
        }
        let limit = largest / self.system.constraints.scales[i];
        state.residual(0.0).clamp(-limit, limit)
    }

    pub(super) fn fixed_count(&self) -> usize {
        self.is_fixed.iter().filter(|&&is_fixed| is_fixed).count()
    }

    /// Fixes variable `j` at its nearer bound.
    pub(super) fn fix(&mut self, j: usize) {
        let [lower, upper] = self.system.variable_bounds[j];
        let value = self.values[j].high;
        self.values[j] = decimal::typed(if value - lower < upper - value { lower } else { upper });
        self.is_fixed[j] = true;
    }

    pub(super) fn measure_all(&mut self) -> Violation {
        self.measure(&Vec::from_iter(0..self.system.constraints.len() as u32))
    }

    /// Recomputes the states of these `constraints`, and resets `changes`.
    pub(super) fn measure(&mut self, constraints: &[u32]) -> Violation {
        let ProjectedPoint { system, values, states, changes, uses_last_digits, .. } = self;
        changes.fill(0.0);
        let mut violation = Violation::default();
        let mut entries = 0;
        vectorized(
            #[inline(always)]
            || {
                for i in constraints.iter().map(|&i| i as usize) {
                    let [lower, upper] = system.constraint_bounds[i];
                    if lower == f64::NEG_INFINITY && upper == f64::INFINITY {
                        states[i] = ConstraintState { gaps: [lower, upper], tolerance: 0.0 };
                        continue;
                    }
                    let sum = system.constraints.times(i, values);
                    let below = difference(lower, sum.value);
                    let above = if upper == lower { below } else { difference(upper, sum.value) };
                    let mut tolerance = sum.tolerance() + below.1.max(above.1);
                    if *uses_last_digits {
                        let nearer = if below.0.abs() < above.0.abs() { lower } else { upper };
                        tolerance += system.last_digits_of(i, nearer, values);
                    }
                    let state = ConstraintState { gaps: [below.0, above.0], tolerance };
                    if !sum.size.is_finite() {
                        violation = violation.with(Violation { count: 1, largest: f64::INFINITY });
                    } else if state.is_violated(0.0) {
                        let largest = state.residual(0.0).abs() * system.constraints.scales[i];
                        violation = violation.with(Violation { count: 1, largest });
                    }
                    states[i] = state;
                    entries += system.constraints.get(i).len() + 1;
                }
            },
        );
        self.work += 2.0 * entries as f64;
        violation
    }
}
