//! Right-looking sparse elimination with Markowitz's pivot rule (1957) and threshold pivoting.
//!
//! With rᵢ and cⱼ the numbers of entries in the rows and columns of the active submatrix, the pivot is chosen to
//!
//! ```text
//! minimise (rᵢ − 1)(cⱼ − 1)   subject to   |aᵢⱼ| ≥ u·maxₖ |aₖⱼ|
//! ```
//!
//! among a few of the shortest rows and columns. As in Suhl and Suhl (1990), the submatrix has values by columns and
//! only a pattern by rows, and both are kept in lists by their counts.

mod front;

use crate::LuError;
use crate::buckets::Buckets;
use crate::dense::Dense;
use crate::lists::{Entry, Lists, NONE, largest};
use crate::parameters::{
    BOOKKEEPING_COST, CANCELLED, COMPACTION_DIVISOR, DENSE_MINIMUM, DENSE_SWITCH, LEAST_COMPACTED, LEAST_FRONT,
    POLL_WORK, SEARCH_LIMIT,
};
use crate::record::{Block, Elimination, Pivot};
use front::Front;

/// The active submatrix, with its own compact numbering of rows and columns.
#[derive(Clone, Debug, Default)]
pub(crate) struct Markowitz {
    row_ids: Vec<u32>,
    column_ids: Vec<u32>,
    columns: Lists<Entry>,
    /// The pattern of each row. A finished column is deleted only when the row is next searched, which saves scanning
    /// long rows.
    rows: Lists<u32>,
    row_counts: Vec<u32>,
    /// Each column's largest magnitude; 0 once it is finished.
    column_maxima: Vec<f64>,
    row_buckets: Buckets,
    column_buckets: Buckets,
    rows_left: usize,
    columns_left: usize,
    entries_left: usize,
    /// For each row, its multiplier in this step and the last column update that met it.
    marks: Vec<(f64, usize)>,
    stamp: usize,
    pivot_column: Vec<Entry>,
    pivot_row: Vec<u32>,
    local_rows: Vec<u32>,
    front: Front,
}

#[derive(Clone, Copy)]
struct PivotCandidate {
    row: usize,
    column: usize,
    /// The Markowitz count (rᵢ − 1)(cⱼ − 1), which bounds the fill.
    fill: usize,
    /// |aᵢⱼ| / maxₖ |aₖⱼ|, which breaks ties.
    relative_size: f64,
}

impl Markowitz {
    /// Eliminates the `chosen` columns of `block`. Those that turn out dependent get no pivot.
    pub(crate) fn eliminate(
        &mut self,
        block: &Block,
        chosen: impl Iterator<Item = usize>,
        record: &mut Elimination,
        stop: &dyn Fn() -> bool,
    ) -> Result<(), LuError> {
        self.load(block, chosen, record);
        let mut next_poll = record.work + POLL_WORK;
        let mut next_compaction = self.compaction_size();
        while self.columns_left > 0 && !record.must_restart() {
            if self.columns.size() > next_compaction {
                self.columns.compact(|j| self.column_maxima[j] > 0.0);
                self.rows.compact(|i| self.row_counts[i] > 0);
                next_compaction = self.compaction_size();
            }
            let is_dense = self.entries_left as f64 > DENSE_SWITCH * self.rows_left as f64 * self.columns_left as f64;
            if is_dense && self.rows_left.min(self.columns_left) >= DENSE_MINIMUM {
                record.reserve(self.rows_left * self.columns_left)?;
                let dense = self.to_dense();
                if record.is_large() {
                    *self = Markowitz::default();
                }
                return dense.eliminate(record, stop);
            }
            let Some(choice) = self.search(record) else { break };
            record.reserve(self.entries_left + choice.fill)?;
            if choice.fill < LEAST_FRONT || !self.step_in_front(choice, record) {
                self.step(choice, record);
            }
            if record.work > next_poll {
                next_poll = record.work + POLL_WORK;
                if stop() {
                    return Err(LuError::Stopped);
                }
            }
        }
        Ok(())
    }

    /// The size of the columns' storage at which finished rows and columns next give up their places.
    fn compaction_size(&self) -> usize {
        let size = self.columns.size();
        size + (size / COMPACTION_DIVISOR + self.column_ids.len()).max(LEAST_COMPACTED)
    }

    fn load(&mut self, block: &Block, chosen: impl Iterator<Item = usize>, record: &Elimination) {
        self.local_rows.resize(record.step_of_row.len(), NONE);
        self.row_ids.clear();
        self.column_ids.clear();
        self.columns.clear();
        for j in chosen {
            self.column_ids.push(block.ids[j]);
            self.columns.add(block.columns.get(j).iter().filter(|entry| record.is_active(entry.at())).map(|entry| {
                let local = &mut self.local_rows[entry.at()];
                if *local == NONE {
                    *local = self.row_ids.len() as u32;
                    self.row_ids.push(entry.index);
                }
                Entry { index: *local, value: entry.value }
            }));
        }
        self.row_ids.iter().for_each(|&row| self.local_rows[row as usize] = NONE);
        let (rows, columns) = (self.row_ids.len(), self.column_ids.len());
        self.rows_left = rows;
        self.columns_left = columns;
        self.entries_left = self.columns.size();
        self.rows.refill(rows, self.columns.pairs().map(|(j, entry)| (entry.at(), j as u32)));
        self.row_counts.clear();
        self.row_counts.extend((0..rows).map(|i| self.rows.get(i).len() as u32));
        self.marks.clear();
        self.marks.resize(rows, (0.0, 0));
        self.row_buckets.reset(rows, columns);
        (0..rows).rev().for_each(|i| self.row_buckets.place(i, self.row_counts[i] as usize));
        self.column_buckets.reset(columns, rows);
        self.column_maxima.resize(columns, 0.0);
        (0..columns).rev().for_each(|j| self.requeue_column(j, largest(self.columns.get(j)), record));
    }

    /// Puts a column in the bucket of its count, or drops it as dependent if its largest entry is too small for a
    /// pivot.
    #[inline]
    fn requeue_column(&mut self, j: usize, maximum: f64, record: &Elimination) {
        if maximum > record.least_pivot(self.column_ids[j]) {
            self.column_maxima[j] = maximum;
            self.column_buckets.place(j, self.columns.get(j).len());
        } else {
            self.finish_column(j);
            for place in 0..self.columns.get(j).len() {
                self.shorten_row(self.columns.get(j)[place].at());
            }
        }
    }

    fn finish_column(&mut self, j: usize) {
        self.column_maxima[j] = 0.0;
        self.column_buckets.remove(j);
        self.columns_left -= 1;
        self.entries_left -= self.columns.get(j).len();
    }

    fn finish_row(&mut self, i: usize) {
        self.row_buckets.remove(i);
        self.row_counts[i] = 0;
        self.rows_left -= 1;
    }

    fn shorten_row(&mut self, i: usize) {
        self.row_counts[i] -= 1;
        self.row_buckets.place(i, self.row_counts[i] as usize);
        self.rows_left -= usize::from(self.row_counts[i] == 0);
    }

    /// Searches columns and rows by rising count for the pivot. Returns `None` if no entry is acceptable.
    fn search(&mut self, record: &Elimination) -> Option<PivotCandidate> {
        let mut best: Option<PivotCandidate> = None;
        let offer = |best: &mut Option<PivotCandidate>, row, column: usize, fill, value: f64| {
            let relative_size = value.abs() / self.column_maxima[column];
            let is_acceptable =
                relative_size >= record.rules.threshold && value.abs() > record.least_pivot(self.column_ids[column]);
            if is_acceptable
                && best.is_none_or(|best| fill < best.fill || (fill == best.fill && relative_size > best.relative_size))
            {
                *best = Some(PivotCandidate { row, column, fill, relative_size });
            }
        };
        let mut searched = 0;
        for count in 1..=self.row_ids.len() {
            let mut is_done = |best: Option<PivotCandidate>| {
                searched += 1;
                best.is_some_and(|best| searched >= SEARCH_LIMIT || best.fill <= (count - 1) * (count - 1))
            };
            let mut next = self.column_buckets.first(count);
            while let Some(j) = next {
                for entry in self.columns.get(j) {
                    let fill = (count - 1) * (self.row_counts[entry.at()] as usize - 1);
                    if best.is_none_or(|best| fill <= best.fill) {
                        offer(&mut best, entry.at(), j, fill, entry.value);
                    }
                }
                if is_done(best) {
                    return best;
                }
                next = self.column_buckets.after(j);
            }
            next = self.row_buckets.first(count);
            while let Some(i) = next {
                self.rows.retain(i, |j| self.column_maxima[j as usize] > 0.0);
                for &j in self.rows.get(i) {
                    let entries = self.columns.get(j as usize);
                    let fill = (count - 1) * (entries.len() - 1);
                    if best.is_none_or(|best| fill < best.fill)
                        && let Some(entry) = entries.iter().find(|entry| entry.at() == i)
                    {
                        offer(&mut best, i, j as usize, fill, entry.value);
                    }
                }
                next = self.row_buckets.after(i);
                if best.is_none() {
                    // A row without an acceptable pivot is not searched again until it changes.
                    self.row_buckets.remove(i);
                } else if is_done(best) {
                    return best;
                }
            }
        }
        best
    }

    /// One elimination step: records the pivot, and subtracts the rank-one update from the active submatrix.
    fn step(&mut self, PivotCandidate { row, column, .. }: PivotCandidate, record: &mut Elimination) {
        self.finish_column(column);
        let value = self.columns.take(column, |entry| entry.at() == row).map_or(1.0, |entry| entry.value);
        self.pivot_column.clear();
        self.pivot_column.extend_from_slice(self.columns.get(column));
        let pivot = Pivot { row: self.row_ids[row], column: self.column_ids[column], value };
        let step = record.pivot(pivot, self.pivot_column.iter().map(|&e| Entry { index: self.row_ids[e.at()], ..e }));
        for entry in &mut self.pivot_column {
            entry.value /= value;
            self.marks[entry.at()].0 = entry.value;
        }
        self.finish_row(row);
        self.pivot_row.clear();
        self.pivot_row.extend(self.rows.get(row).iter().filter(|&&j| self.column_maxima[j as usize] > 0.0));
        record.work += BOOKKEEPING_COST * (SEARCH_LIMIT + self.pivot_row.len() + self.pivot_column.len());

        for place in 0..self.pivot_row.len() {
            let j = self.pivot_row[place] as usize;
            let Some(entry) = self.columns.take(j, |entry| entry.at() == row) else { continue };
            self.entries_left -= 1;
            record.upper.push((self.column_ids[j], Entry::new(step, entry.value)));
            record.work += 2 * self.columns.get(j).len() + self.pivot_column.len();
            let maximum = self.update_column(j, entry.value);
            record.note_growth(self.column_ids[j], maximum);
            self.requeue_column(j, maximum, record);
        }
        // Only now do the rows lose the pivot column, so that none seems empty while it may still fill.
        for place in 0..self.pivot_column.len() {
            let i = self.pivot_column[place].at();
            self.marks[i].0 = 0.0;
            self.shorten_row(i);
        }
    }

    /// Subtracts `factor` times the multipliers from column `j`, and returns the column's new largest magnitude.
    #[inline]
    fn update_column(&mut self, j: usize, factor: f64) -> f64 {
        self.stamp += 1;
        let mut maximum = 0.0;
        let mut cancelled = 0;
        for entry in self.columns.get_mut(j) {
            let mark = &mut self.marks[entry.at()];
            mark.1 = self.stamp;
            let value = entry.value - factor * mark.0;
            if value.abs() < CANCELLED * entry.value.abs() {
                entry.value = 0.0;
                cancelled += 1;
            } else {
                entry.value = value;
                maximum = if value.abs() > maximum { value.abs() } else { maximum };
            }
        }
        if cancelled > 0 {
            self.columns.retain(j, |entry| {
                if entry.value == 0.0 && self.marks[entry.at()].0 != 0.0 {
                    self.rows.take(entry.at(), |other| other as usize == j);
                    self.row_counts[entry.at()] -= 1;
                    self.entries_left -= 1;
                    return false;
                }
                true
            });
        }
        for entry in &self.pivot_column {
            if self.marks[entry.at()].1 != self.stamp {
                let value = -factor * entry.value;
                maximum = if value.abs() > maximum { value.abs() } else { maximum };
                self.columns.push(j, Entry { index: entry.index, value });
                self.rows.push(entry.at(), j as u32);
                self.row_counts[entry.at()] += 1;
                self.entries_left += 1;
            }
        }
        maximum
    }

    /// The active submatrix as a dense array. Short rows and columns come first, so that the first steps keep some
    /// zeros.
    fn to_dense(&self) -> Dense {
        let mut rows: Vec<usize> = (0..self.row_ids.len()).filter(|&i| self.row_counts[i] > 0).collect();
        rows.sort_by_key(|&i| self.row_counts[i]);
        let mut columns: Vec<usize> = (0..self.column_ids.len()).filter(|&j| self.column_maxima[j] > 0.0).collect();
        columns.sort_by_key(|&j| self.columns.get(j).len());
        let mut places = vec![0; self.row_ids.len()];
        rows.iter().enumerate().for_each(|(place, &i)| places[i] = place);
        let mut values = vec![0.0; rows.len() * columns.len()];
        for (dense, &j) in values.chunks_exact_mut(rows.len()).zip(&columns) {
            self.columns.get(j).iter().for_each(|entry| dense[places[entry.at()]] = entry.value);
        }
        Dense {
            row_ids: rows.iter().map(|&i| self.row_ids[i]).collect(),
            column_ids: columns.iter().map(|&j| self.column_ids[j]).collect(),
            values,
        }
    }
}
