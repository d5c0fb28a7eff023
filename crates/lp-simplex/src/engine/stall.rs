//! Remedies for steps of length 0: perturbation first, then Bland's rule.
//!
//! A run perturbs each variable once at most, so its problem stops changing, and from then on Bland's rule ends each
//! series of such steps. Hence it cannot cycle.

use super::ratio::Blocker;

/// A blocker with less room than this share of its tolerance allows no real step.
const NO_ROOM: f64 = 1e-3;
/// A perturbation is between this many tolerances and twice as many: clear of ties, and quick to take back.
const PERTURBATION: f64 = 50.0;

/// When each remedy sets in.
#[derive(Clone, Copy, Debug)]
pub struct Patience {
    /// Steps of length 0 in a run before perturbation starts.
    pub perturb_after: usize,
    /// Such steps in a row before Bland's rule takes over.
    pub bland_after: usize,
}

impl Default for Patience {
    /// Short runs do without the clean-up that perturbation needs, and Bland's rule is slow, so it comes late.
    fn default() -> Patience {
        Patience { perturb_after: 30, bland_after: 2000 }
    }
}

pub(super) struct Stall {
    patience: Patience,
    total: usize,
    in_a_row: usize,
    perturbed: Vec<bool>,
}

impl Stall {
    pub(super) fn new(patience: Patience, variables: usize) -> Stall {
        Stall { patience, total: 0, in_a_row: 0, perturbed: vec![false; variables] }
    }

    /// Notes the blocker of a step that was taken, if it had one.
    pub(super) fn record(&mut self, blocker: Option<Blocker>) {
        let least = if self.needs_bland() { 1.0 } else { NO_ROOM };
        let is_stuck = blocker.is_some_and(|blocker| blocker.room <= least * blocker.tolerance);
        self.total += usize::from(is_stuck);
        self.in_a_row = if is_stuck { self.in_a_row + 1 } else { 0 };
    }

    pub(super) fn needs_bland(&self) -> bool {
        self.in_a_row >= self.patience.bland_after
    }

    /// Gives room to blockers that have none, and calls `shift` with each and the amount. Tells whether any got room.
    pub(super) fn perturb(&mut self, blockers: &mut [Blocker], mut shift: impl FnMut(&Blocker, f64) -> bool) -> bool {
        let mut has_shifted = false;
        if self.total < self.patience.perturb_after {
            return has_shifted;
        }
        for blocker in blockers.iter_mut().filter(|blocker| blocker.room <= blocker.tolerance) {
            if !std::mem::replace(&mut self.perturbed[blocker.variable], true) {
                let amount = PERTURBATION * blocker.tolerance * (1.0 + scatter(blocker.variable)) - blocker.room;
                if shift(blocker, amount) {
                    blocker.room += amount;
                    has_shifted = true;
                }
            }
        }
        has_shifted
    }
}

/// A number in `0..1` that looks random, by multiplicative hashing.
pub fn scatter(index: usize) -> f64 {
    const ODD: u64 = 0x9E37_79B9_7F4A_7C15;
    let mixed = (index as u64 + 1).wrapping_mul(ODD);
    (mixed ^ (mixed >> 32)).wrapping_mul(ODD) as f64 / u64::MAX as f64
}
