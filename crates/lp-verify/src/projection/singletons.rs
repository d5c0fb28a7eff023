//! Sorts the constraints by what it takes to keep them satisfied, so that only a core of them is factored.
//!
//! A constraint with enough slack needs nothing. A variable that is in one of the remaining constraints alone, a column
//! singleton, can absorb that constraint's residual, and removing the constraint makes more singletons. The pivots
//! form a triangular matrix. All sizes here are those of the equilibrated system.

use super::iterate::ProjectedPoint;
use crate::parameters::{LARGEST_GROWTH, SAFE_SLACK};

pub(super) struct ConstraintSplit {
    /// The constraints with a safe slack, and all others.
    pub slack: Vec<u32>,
    pub tight: Vec<u32>,
    /// Each constraint that a singleton absorbs, in the order of removal.
    pub pivots: Vec<Pivot>,
    /// The remaining constraints that movable variables connect to a violated one.
    pub core: Vec<u32>,
    /// The weights W: how far each variable may move, up to the safe slack K·η.
    pub weights: Vec<f64>,
    /// The safe slack K·η.
    pub safe: f64,
}

pub(super) struct Pivot {
    constraint: u32,
    variable: u32,
    value: f64,
}

impl ConstraintSplit {
    /// `residual` is η, the largest violation.
    pub(super) fn new(iterate: &mut ProjectedPoint, residual: f64) -> ConstraintSplit {
        let system = iterate.system;
        let safe = SAFE_SLACK * residual;
        let slack = |i: usize| iterate.states[i].slack() * system.constraints.scales[i];
        let mut is_remaining: Vec<bool> = (0..system.constraints.len()).map(|i| slack(i) < safe).collect();
        let (tight, slack): (Vec<u32>, Vec<u32>) =
            (0..is_remaining.len() as u32).partition(|&i| is_remaining[i as usize]);

        let mut counts = vec![0; system.variables.len()];
        let entries = tight.iter().flat_map(|&i| system.constraints.get(i as usize));
        entries.for_each(|entry| counts[entry.index()] += 1);
        let max_move = |j: usize| if counts[j] == 0 { 0.0 } else { iterate.distance(j).min(LARGEST_GROWTH * safe) };
        let mut weights: Vec<f64> = (0..counts.len()).map(max_move).collect();
        let pivots = remove_singletons(iterate, safe, &mut is_remaining, counts, &mut weights);
        weights.iter_mut().for_each(|weight| *weight = weight.min(safe));
        let core = connected_to_violations(iterate, &tight, is_remaining, &weights);
        iterate.work += system.size();
        ConstraintSplit { slack, tight, pivots, core, weights, safe }
    }

    /// Moves each singleton so that its constraint holds after the changes so far. This is a back substitution.
    pub(super) fn absorb(&self, iterate: &mut ProjectedPoint) {
        for &Pivot { constraint, variable, value } in self.pivots.iter().rev() {
            let entries = iterate.system.constraints.get(constraint as usize);
            let change: f64 = entries.iter().map(|entry| entry.value * iterate.changes[entry.index()]).sum();
            let state = iterate.states[constraint as usize];
            if state.is_violated(change) {
                iterate.shift(variable as usize, state.residual(change) / value);
            }
            iterate.work += entries.len() as f64;
        }
    }
}

/// Removes each remaining constraint that has a column singleton which can absorb a residual of the size `safe`.
/// `counts` has the number of remaining constraints of each variable, and `max_move` how far each may move. The
/// `max_move` of the constraint's other variables shrinks to what the singleton can absorb.
fn remove_singletons(
    ProjectedPoint { system, .. }: &ProjectedPoint,
    safe: f64,
    is_remaining: &mut [bool],
    mut counts: Vec<u32>,
    max_move: &mut [f64],
) -> Vec<Pivot> {
    let mut queue: Vec<usize> = (0..counts.len()).filter(|&j| counts[j] == 1 && max_move[j] >= safe).collect();
    let mut pivots = Vec::new();
    let mut next = 0;
    while let Some(&j) = queue.get(next) {
        next += 1;
        if counts[j] == 0 {
            continue;
        }
        let Some(entry) = system.variables.get(j).iter().find(|entry| is_remaining[entry.index()]) else { continue };
        let i = entry.index();
        let capacity = max_move[j] * system.scaled(i, j, entry.value);
        if capacity < safe {
            continue;
        }
        is_remaining[i] = false;
        pivots.push(Pivot { constraint: i as u32, variable: j as u32, value: entry.value });
        for other in system.constraints.get(i) {
            let k = other.index();
            counts[k] -= 1;
            max_move[k] = max_move[k].min(capacity / system.scaled(i, k, other.value));
            if counts[k] == 1 && max_move[k] >= safe {
                queue.push(k);
            }
        }
    }
    pivots
}

/// The remaining constraints that are connected to a violated one through variables of positive weight.
fn connected_to_violations(
    iterate: &ProjectedPoint,
    tight: &[u32],
    mut is_remaining: Vec<bool>,
    weights: &[f64],
) -> Vec<u32> {
    let is_seed = |&i: &u32| is_remaining[i as usize] && iterate.states[i as usize].is_violated(0.0);
    let mut found: Vec<u32> = tight.iter().copied().filter(is_seed).collect();
    found.iter().for_each(|&i| is_remaining[i as usize] = false);
    let mut is_visited = vec![false; weights.len()];
    let mut next = 0;
    while let Some(&i) = found.get(next) {
        next += 1;
        for j in iterate.system.constraints.get(i as usize).iter().map(|entry| entry.index()) {
            if weights[j] > 0.0 && !std::mem::replace(&mut is_visited[j], true) {
                let neighbours = iterate.system.variables.get(j).iter().map(|entry| entry.index());
                found.extend(neighbours.filter(|&k| std::mem::take(&mut is_remaining[k])).map(|k| k as u32));
            }
        }
    }
    found.sort_unstable();
    found
}
