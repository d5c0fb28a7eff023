//! The pivots and the entries of L and U as an elimination produces them, in the caller's numbering of rows and
//! columns.
//!
//! Step k has the pivot row and column of `pivots[k]`. A row is *active* until it has been a pivot row.

use crate::LuError;
use crate::lists::{Entry, Lists, NONE};
use crate::parameters::{LARGEST_KEPT_WORKSPACE, MAX_GROWTH};

/// What a pivot must satisfy.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PivotRules {
    /// A pivot must exceed this fraction of the largest entry of its original column.
    pub rank_tolerance: f64,
    /// u: a pivot must be at least this fraction of the largest active entry of its column.
    pub threshold: f64,
    /// Whether all columns are in one batch. A row singleton then updates no other column, and needs no threshold.
    pub is_single_batch: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pivot {
    pub row: u32,
    pub column: u32,
    pub value: f64,
}

/// The state and the result of an elimination.
#[derive(Clone, Debug, Default)]
pub(crate) struct Elimination {
    pub pivots: Vec<Pivot>,
    /// The step at which each row was the pivot row, or `NONE`.
    pub step_of_row: Vec<u32>,
    /// For each step, the multipliers by row.
    pub lower: Lists<Entry>,
    /// The entries above the diagonal, as a column and an entry indexed by step. Some columns never get a pivot.
    pub upper: Vec<(u32, Entry)>,
    /// For each column, the largest magnitude that it began with.
    pub sizes: Vec<f64>,
    /// The largest factor by which a column has grown.
    pub growth: f64,
    pub rules: PivotRules,
    /// The longest run of steps that the dense kernel took.
    pub dense_steps: std::ops::Range<usize>,
    /// The work of the Markowitz and dense phases, in multiply-adds of a solve.
    pub work: usize,
    /// Upper limit on the entries of the factor and the active submatrix together.
    pub most_entries: Option<usize>,
}

impl Elimination {
    pub(crate) fn reset(&mut self, rows: usize, columns: usize, rules: PivotRules) {
        self.pivots.clear();
        self.pivots.reserve(rows);
        self.step_of_row.clear();
        self.step_of_row.resize(rows, NONE);
        self.lower.clear();
        self.upper.clear();
        self.dense_steps = 0..0;
        self.sizes.resize(columns, 0.0);
        self.work = 0;
        self.growth = 1.0;
        self.rules = rules;
    }

    /// Fails if the steps so far and `active` more entries are too many.
    #[inline]
    pub(crate) fn reserve(&self, active: usize) -> Result<(), LuError> {
        let is_full = self.most_entries.is_some_and(|most| self.lower.size() + self.upper.len() + active > most);
        if is_full { Err(LuError::OutOfMemory) } else { Ok(()) }
    }

    /// Whether the factors are too large to keep their workspace beside them.
    pub(crate) fn is_large(&self) -> bool {
        self.lower.size() + self.upper.len() > LARGEST_KEPT_WORKSPACE
    }

    /// Whether the entries have grown too much, and a stricter pivot threshold is left to try.
    pub(crate) fn must_restart(&self) -> bool {
        self.growth > MAX_GROWTH && self.rules.threshold < 1.0
    }

    /// The magnitude that a pivot in this column must exceed.
    #[inline]
    pub(crate) fn least_pivot(&self, column: u32) -> f64 {
        self.rules.rank_tolerance * self.sizes[column as usize]
    }

    /// Updates the growth factor for an entry of `column` with this `magnitude`.
    #[inline]
    pub(crate) fn note_growth(&mut self, column: u32, magnitude: f64) {
        if magnitude > self.growth * self.sizes[column as usize] {
            self.growth = magnitude / self.sizes[column as usize];
        }
    }

    #[inline]
    pub(crate) fn is_active(&self, row: usize) -> bool {
        self.step_of_row[row] == NONE
    }

    pub(crate) fn active_rows(&self) -> usize {
        self.step_of_row.len() - self.pivots.len()
    }

    /// A vector w = L⁻ᵀr, where r is irregular in the active rows and 0 in the others. A column a has wᵀa = 0 if it
    /// depends on the pivot columns, and almost never otherwise. That product is far cheaper than L⁻¹a.
    pub(crate) fn probe(&self) -> Vec<f64> {
        let mut probe = Vec::from_iter((0..self.step_of_row.len()).map(|row| 1.0 + (row as f64 + 0.3).sqrt().fract()));
        for (step, pivot) in self.pivots.iter().enumerate().rev() {
            let sum: f64 = self.lower.get(step).iter().map(|entry| entry.value * probe[entry.at()]).sum();
            probe[pivot.row as usize] = -sum;
        }
        probe
    }

    /// Records a step and returns its number. The `entries` in active rows, divided by the pivot, become a column of L.
    #[inline]
    pub(crate) fn pivot(&mut self, pivot: Pivot, entries: impl IntoIterator<Item = Entry>) -> usize {
        let step = self.pivots.len();
        self.step_of_row[pivot.row as usize] = step as u32;
        self.pivots.push(pivot);
        let active = entries.into_iter().filter(|entry| self.step_of_row[entry.at()] == NONE);
        self.lower.add(active.map(|entry| Entry { value: entry.value / pivot.value, ..entry }));
        step
    }
}

/// Columns that await elimination, with their entries in the rows that were active when they were added.
#[derive(Clone, Debug, Default)]
pub(crate) struct Block {
    pub ids: Vec<u32>,
    pub columns: Lists<Entry>,
}

impl Block {
    pub(crate) fn clear(&mut self) {
        self.ids.clear();
        self.columns.clear();
    }

    #[inline]
    pub(crate) fn add(&mut self, id: u32, entries: impl IntoIterator<Item = Entry>) {
        self.ids.push(id);
        self.columns.add(entries);
    }
}
