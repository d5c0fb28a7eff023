//! The driver of the factorization, which eliminates columns in batches.
//!
//! Within a batch the elimination is right-looking: singletons first, then the Markowitz search. Between batches it is
//! left-looking: a new column a is replaced by L⁻¹a, with the part of L found so far. That step is the one of J. R.
//! Gilbert and T. Peierls, "Sparse partial pivoting in time proportional to arithmetic operations" (1988), with a
//! priority queue in place of their depth-first search.
//!
//! A row is *active* until it has been a pivot row.

use crate::LuError;
use crate::lists::{Entry, NONE, largest};
use crate::markowitz::Markowitz;
use crate::parameters::{
    CANCELLED, CANDIDATES_PER_ROW, LONG_COLUMN_RATIO, PIVOT_THRESHOLDS, POLL_COLUMNS, PROBE_TOLERANCE,
};
use crate::queue::IndexQueue;
use crate::record::{Block, Elimination, Pivot, PivotRules};
use crate::singletons::Singletons;

/// Indices are 32 bits wide, and updates and list heads need some beyond the dimension.
const MAX_COUNT: usize = i32::MAX as usize;

/// The workspace of a factorization, which is reused from one to the next.
#[derive(Clone, Debug, Default)]
pub(crate) struct Eliminator {
    pub record: Elimination,
    block: Block,
    long_columns: Block,
    singletons: Singletons,
    markowitz: Markowitz,
    left_looking: LeftLooking,
    column: Vec<Entry>,
}

impl Eliminator {
    /// Eliminates the columns up to each of `ends` as a tier, until each of the `rows` has a pivot. If the entries
    /// grow too much, it starts again with a stricter pivot threshold.
    pub(crate) fn run<C: ExactSizeIterator<Item = (usize, f64)>>(
        &mut self,
        rows: usize,
        ends: &[usize],
        column: impl Fn(usize) -> C,
        rank_tolerance: f64,
        stop: &dyn Fn() -> bool,
    ) -> Result<(), LuError> {
        let columns = ends.last().copied().unwrap_or(0);
        if rows.max(columns) > MAX_COUNT {
            return Err(LuError::TooLarge);
        }
        self.left_looking.values.resize(rows, 0.0);
        self.left_looking.stamps.resize(rows, 0);
        self.left_looking.queue.reserve(rows);
        for threshold in PIVOT_THRESHOLDS {
            self.record.reset(rows, columns, PivotRules { rank_tolerance, threshold, is_single_batch: ends == [rows] });
            for (&start, &end) in [0].iter().chain(ends).zip(ends) {
                self.tier(start..end, &column, stop)?;
            }
            if !self.record.must_restart() {
                break;
            }
        }
        if self.record.is_large() {
            *self = Eliminator { record: std::mem::take(&mut self.record), ..Eliminator::default() };
        }
        Ok(())
    }

    /// Eliminates the columns `ids` until each row has a pivot. Few of them may be needed, and each costs a solve with
    /// L, so the batches begin at a multiple of the rows that are left, and then double.
    fn tier<C: ExactSizeIterator<Item = (usize, f64)>>(
        &mut self,
        mut ids: std::ops::Range<usize>,
        column: impl Fn(usize) -> C,
        stop: &dyn Fn() -> bool,
    ) -> Result<(), LuError> {
        let mut size = CANDIDATES_PER_ROW * self.record.active_rows();
        while !ids.is_empty() && self.record.active_rows() > 0 && !self.record.must_restart() {
            let end = ids.end.min(ids.start + size);
            self.batch(ids.start..end, &column, stop)?;
            ids.start = end;
            size *= 2;
        }
        Ok(())
    }

    /// Finds pivots for as many of the columns `ids` as are independent of each other and of the earlier batches.
    fn batch<C: ExactSizeIterator<Item = (usize, f64)>>(
        &mut self,
        ids: std::ops::Range<usize>,
        column: impl Fn(usize) -> C,
        stop: &dyn Fn() -> bool,
    ) -> Result<(), LuError> {
        self.block.clear();
        let probe = (self.record.lower.size() > 0).then(|| self.record.probe());
        // Column singletons go first, so that their rows are inactive before any other column is stored.
        for is_single in [true, false] {
            for id in ids.clone() {
                let entries = column(id);
                if (entries.len() == 1) != is_single {
                    continue;
                }
                if id % POLL_COLUMNS == 0 && stop() {
                    return Err(LuError::Stopped);
                }
                self.read(entries)?;
                self.record.sizes[id] = largest(&self.column);
                let product =
                    |probe: &Vec<f64>| self.column.iter().map(|entry| probe[entry.at()] * entry.value).sum::<f64>();
                let least = PROBE_TOLERANCE * self.record.least_pivot(id as u32);
                if probe.as_ref().is_none_or(|probe| product(probe).abs() > least) {
                    self.admit(id as u32);
                    self.record.reserve(self.block.columns.size())?;
                }
            }
        }
        if self.block.ids.is_empty() {
            return Ok(());
        }
        self.singletons.eliminate(&self.block, &mut self.record);

        let left = (0..self.block.ids.len()).filter(|&j| self.singletons.count(j) > 0);
        let (count, entries) = left.clone().fold((0, 0), |sum, j| (sum.0 + 1, sum.1 + self.singletons.count(j)));
        let is_long = |&j: &usize| self.singletons.count(j) * count > LONG_COLUMN_RATIO * entries;
        self.long_columns.clear();
        for j in left.clone().filter(is_long) {
            let active = self.block.columns.get(j).iter().filter(|entry| self.record.is_active(entry.at()));
            self.long_columns.add(self.block.ids[j], active.copied());
        }
        self.markowitz.eliminate(&self.block, left.filter(|j| !is_long(j)), &mut self.record, stop)?;

        self.block.clear();
        for j in 0..self.long_columns.ids.len() {
            if stop() {
                return Err(LuError::Stopped);
            }
            self.column.clear();
            self.column.extend_from_slice(self.long_columns.columns.get(j));
            self.admit(self.long_columns.ids[j]);
            self.record.reserve(self.block.columns.size())?;
        }
        self.markowitz.eliminate(&self.block, 0..self.block.ids.len(), &mut self.record, stop)
    }

    /// Validates a column and copies its nonzeros to `self.column`.
    #[inline]
    fn read(&mut self, entries: impl Iterator<Item = (usize, f64)>) -> Result<(), LuError> {
        self.column.clear();
        self.left_looking.stamp += 1;
        for (row, value) in entries {
            let stamp = self.left_looking.stamps.get_mut(row).ok_or(LuError::OutOfRange(row))?;
            if std::mem::replace(stamp, self.left_looking.stamp) == self.left_looking.stamp {
                return Err(LuError::Repeated(row));
            }
            if !value.is_finite() {
                return Err(LuError::NotFinite);
            }
            if value != 0.0 {
                self.column.push(Entry::new(row, value));
            }
        }
        Ok(())
    }

    /// Applies the steps so far to `self.column`. Its part in active rows is then dropped as dependent, taken as a
    /// pivot at once, or added to the block.
    #[inline]
    fn admit(&mut self, id: u32) {
        let record = &mut self.record;
        let recorded = record.upper.len();
        if record.lower.size() > 0 {
            self.left_looking.reduce(id, &mut self.column, record);
        } else {
            self.column.retain(|entry| {
                let step = record.step_of_row[entry.at()];
                if step != NONE {
                    record.upper.push((id, Entry { index: step, value: entry.value }));
                }
                step == NONE
            });
        }
        if largest(&self.column) <= record.least_pivot(id) {
            record.upper.truncate(recorded);
        } else if let ([entry], true) = (&self.column[..], self.block.ids.is_empty()) {
            record.pivot(Pivot { row: entry.index, column: id, value: entry.value }, []);
        } else {
            self.block.add(id, self.column.iter().copied());
        }
    }
}

/// A sparse forward solve with the part of L that exists so far.
#[derive(Clone, Debug, Default)]
struct LeftLooking {
    values: Vec<f64>,
    /// For each row, the last column that had an entry in it.
    stamps: Vec<usize>,
    stamp: usize,
    queue: IndexQueue,
    active: Vec<u32>,
}

impl LeftLooking {
    /// Computes L⁻¹·`column`. The entries in pivot rows go to U, and those in active rows are left in `column`.
    fn reduce(&mut self, id: u32, column: &mut Vec<Entry>, record: &mut Elimination) {
        self.stamp += 1;
        let drop_tolerance = CANCELLED * largest(&*column);
        self.add(column, 1.0, &record.step_of_row);
        let mut step = 0;
        while let Some(next) = self.queue.pop::<true>(step) {
            step = next;
            let value = std::mem::take(&mut self.values[record.pivots[step].row as usize]);
            if value.abs() > drop_tolerance {
                record.note_growth(id, value.abs());
                record.upper.push((id, Entry::new(step, value)));
                self.add(record.lower.get(step), -value, &record.step_of_row);
            }
        }
        column.clear();
        let entries =
            self.active.drain(..).map(|index| Entry { index, value: std::mem::take(&mut self.values[index as usize]) });
        column.extend(entries.filter(|entry| entry.value.abs() > drop_tolerance));
    }

    #[inline]
    fn add(&mut self, entries: &[Entry], factor: f64, step_of_row: &[u32]) {
        for entry in entries {
            self.values[entry.at()] += factor * entry.value;
            if std::mem::replace(&mut self.stamps[entry.at()], self.stamp) != self.stamp {
                match step_of_row[entry.at()] {
                    NONE => self.active.push(entry.index),
                    step => self.queue.insert(step as usize),
                }
            }
        }
    }
}
