//! Controls the strength of the partial factor, so that its setup costs about as much as the steps that follow it.
//!
//! The strength is a level, and the drop ratio of [`Selection`](super::selection::Selection) is τ = 2^(−level). The
//! level changes by one between barrier iterations, and jumps within an iteration whose steps have become too many.
//!
//! A selection is kept for further barrier iterations, until the steps that it has cost beyond those of its first
//! iteration would have paid for a new one. All work is counted in predicted cycles.

use crate::kkt::parameters::{
    BUDGET_GROWTH, EXAMINED_IN_BLOCKS, EXAMINED_PER_UNKNOWN, FEW_STEPS, LAST_LEVEL_OF_WHOLE_BLOCKS, LEAST_SETUP,
    LEVEL_JUMP, PRECONDITIONER_FRACTION, RETRIAL_LEVEL, RETRY_GROWTH, SETUPS_BEFORE_REPLACING, STRENGTHEN_ABOVE,
    STRONGEST_LEVEL, WEAKEN_BELOW, WEAKEST_LEVEL,
};

/// What a barrier iteration begins with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Renewal {
    SameSelection,
    NewSelection,
}

/// Whether the selection examines all vectors. It then drops entries only in the rows whose slack outweighs them, so
/// a block-angular matrix keeps its blocks whole and loses its linking rows (J. Castro, "A specialized interior-point
/// algorithm for multicommodity network flows", 2000).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum AllVectors {
    #[default]
    Untried,
    Trying,
    Kept,
    Refused,
}

#[derive(Debug, Default)]
pub(super) struct Strength {
    level: i32,
    all_vectors: AllVectors,
    /// The cycles of a step without its preconditioner.
    bare_step: f64,
    /// All cycles of this barrier iteration.
    pub iteration_cycles: f64,
    /// The cycles of the steps with the last preconditioner of the previous barrier iteration.
    last_steps: f64,
    /// The cycles of the present preconditioner's setup, with its analysis if that was part of this iteration.
    pub setup: f64,
    /// The cycles of the steps with the present preconditioner.
    pub steps: f64,
    /// The value of `steps` at which another preconditioner is tried.
    allowed: f64,
    /// The budget that the last refused preconditioner exceeded.
    refused: f64,
    /// The limit on the budget, which is a fraction of the cost of the complete factor.
    largest_budget: f64,
    /// Whether the complete factor has been used. Every preconditioner may then have the largest budget.
    is_competing: bool,
    /// The cycles of the steps in the first iteration of the present selection, once it has a later one.
    first_steps: Option<f64>,
    /// The cycles of the selection's analysis, less those of the further steps that keeping it has cost.
    savings: f64,
}

impl Strength {
    pub(super) fn new(bare_step: f64, largest_budget: f64) -> Strength {
        Strength { bare_step, largest_budget, ..Strength::default() }
    }

    pub(super) fn drop_ratio(&self) -> f64 {
        match self.level {
            ..WEAKEST_LEVEL => f64::INFINITY,
            WEAKEST_LEVEL..=STRONGEST_LEVEL => 0.5f64.powi(self.level),
            _ => 0.0,
        }
    }

    pub(super) fn examines_all(&self) -> bool {
        self.examined_per_unknown().is_infinite()
    }

    /// The vectors that the selection examines, for each unknown. Once many linking rows are kept, whole blocks would
    /// fill in, and so the blocks lose their light vectors.
    pub(super) fn examined_per_unknown(&self) -> f64 {
        match self.all_vectors {
            AllVectors::Trying | AllVectors::Kept if self.level <= LAST_LEVEL_OF_WHOLE_BLOCKS => f64::INFINITY,
            AllVectors::Trying | AllVectors::Kept => EXAMINED_IN_BLOCKS,
            AllVectors::Untried | AllVectors::Refused => EXAMINED_PER_UNKNOWN / self.drop_ratio().min(1.0),
        }
    }

    /// The most cycles for a preconditioner's factor: a multiple of the work of this barrier iteration or of the last.
    pub(super) fn budget(&self) -> f64 {
        let recent = (FEW_STEPS * self.bare_step).max(self.iteration_cycles).max(self.last_steps + self.setup);
        if self.is_competing { self.largest_budget } else { self.largest_budget.min(BUDGET_GROWTH * recent) }
    }

    /// Starts afresh at a high level, with a budget below the `cycles` of the complete factor.
    pub(super) fn compete_with(&mut self, cycles: f64) {
        let fresh = Strength::new(self.bare_step, PRECONDITIONER_FRACTION * cycles);
        let level = self.level.max(RETRIAL_LEVEL);
        *self = Strength { level, is_competing: true, all_vectors: self.all_vectors, ..fresh };
    }

    /// Adapts the level to the balance of setup and steps in the barrier iteration that has ended.
    pub(super) fn begin_iteration(&mut self) -> Renewal {
        (self.last_steps, self.iteration_cycles) = (self.steps, 0.0);
        let level = self.level;
        if self.steps > STRENGTHEN_ABOVE * self.setup.max(LEAST_SETUP * self.bare_step) && self.may_strengthen() {
            self.level += 1;
        } else if self.steps < WEAKEN_BELOW * self.setup && self.setup > FEW_STEPS * self.bare_step {
            self.level = (self.level - 1).max(WEAKEST_LEVEL);
        }
        self.savings -= (self.steps - *self.first_steps.get_or_insert(self.steps)).max(0.0);
        if self.level == level && self.savings > self.steps { Renewal::SameSelection } else { Renewal::NewSelection }
    }

    /// Records the setup of a new selection.
    pub(super) fn built(&mut self, analysis_cycles: f64, factor_cycles: f64) {
        self.begin_steps(analysis_cycles + factor_cycles);
        self.allowed = (SETUPS_BEFORE_REPLACING * self.setup).max(FEW_STEPS * self.bare_step);
        (self.first_steps, self.savings) = (None, analysis_cycles);
        if self.all_vectors == AllVectors::Trying {
            self.all_vectors = AllVectors::Kept;
        }
    }

    /// Records a setup without a new selection.
    pub(super) fn refactored(&mut self, cycles: f64) {
        self.begin_steps(cycles);
        self.allowed = self.first_steps.unwrap_or(0.0) + self.savings;
    }

    fn begin_steps(&mut self, setup: f64) {
        (self.setup, self.steps) = (setup, 0.0);
        self.iteration_cycles += setup;
    }

    /// Makes the next barrier iteration begin with a new selection.
    pub(super) fn forget_selection(&mut self) {
        self.savings = 0.0;
    }

    /// Records that a preconditioner was over budget, which took `cycles` to find out, and lowers the strength.
    pub(super) fn refuse(&mut self, cycles: f64) {
        self.iteration_cycles += cycles;
        if self.examines_all() && self.level <= 0 {
            // The next step tries a higher level instead.
            (self.all_vectors, self.allowed) = (AllVectors::Refused, 0.0);
        } else {
            self.refused = self.budget();
            self.level -= LEVEL_JUMP;
            if self.is_competing && self.level < 0 {
                self.level = WEAKEST_LEVEL - 1;
            }
        }
    }

    /// Records a step whose preconditioner took these `cycles`.
    pub(super) fn step(&mut self, cycles: f64) {
        self.steps += self.bare_step + cycles;
        self.iteration_cycles += self.bare_step + cycles;
    }

    /// Whether even a weak preconditioner has cost nearly as much as the complete factor.
    pub(super) fn is_outmatched(&self) -> bool {
        self.is_competing && self.level < WEAKEST_LEVEL
    }

    /// Whether the steps with the present preconditioner have become too many.
    pub(super) fn is_overdue(&self) -> bool {
        self.steps > self.allowed
    }

    /// Whether the present selection was made in an earlier barrier iteration.
    pub(super) fn is_out_of_date(&self) -> bool {
        self.first_steps.is_some()
    }

    /// Returns whether to make a new selection, and raises the strength unless the present one is merely out of date.
    /// The next try is at twice as many steps.
    pub(super) fn strengthen(&mut self) -> bool {
        self.allowed = 2.0 * self.steps;
        if self.first_steps.take().is_some() {
            return true;
        }
        if self.all_vectors == AllVectors::Untried && (WEAKEST_LEVEL..=0).contains(&self.level) {
            self.all_vectors = AllVectors::Trying;
            return true;
        }
        let may = self.may_strengthen();
        self.level += if may { LEVEL_JUMP } else { 0 };
        may
    }

    fn may_strengthen(&self) -> bool {
        self.level <= STRONGEST_LEVEL && self.budget() > RETRY_GROWTH * self.refused
    }
}
