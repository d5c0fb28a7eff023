//! L and U in pivot order, their solves, and the Forrest–Tomlin update.
//!
//! An update retires one index and appends another. The spike is U's new last column and the row transformation is
//! L's new last row, so both stay triangular in the plain order of their indices and nothing is ever deleted.

use super::LuError;
use super::lists::{Entry, Lists, NONE};
use super::record::{Pivot, Record};
use super::square::Square;
use super::sweep::{Sweep, Triangle};

/// The diagonal of a retired index, which turns whatever reaches it into 0.
const RETIRED: f64 = f64::INFINITY;
/// The relative difference between the two values of a pivot at which an update is refused.
const PIVOT_MISMATCH: f64 = 1e-8;
/// Updates allowed beyond one for each `ROWS_PER_UPDATE` rows, before their errors call for a new factor.
const BASE_UPDATES: usize = 200;
const ROWS_PER_UPDATE: usize = 8;
/// The cost of a factorization for each row and each entry, in the work that sweeps count for updates.
const ROW_COST: usize = 12;
const ENTRY_COST: usize = 4;
/// Sweeps count the updates' work in the two triangles that grow by whole lists; the others cost as much again.
const UNCOUNTED_WORK: usize = 2;

#[derive(Clone, Debug, Default)]
pub(super) struct Factors {
    lower_columns: Lists<Entry>,
    lower_rows: Lists<Entry>,
    upper_columns: Lists<Entry>,
    upper_rows: Lists<Entry>,
    square: Square,
    diagonal: Vec<f64>,
    index_of_row: Vec<u32>,
    row_of_index: Vec<u32>,
    index_of_position: Vec<u32>,
    position_of_index: Vec<u32>,
    cost: usize,
    sweep: Sweep,
    /// `L⁻¹b` of the last solve, and that `b` unless an update has come between.
    spike: Vec<(usize, f64)>,
    spike_source: Vec<(usize, f64)>,
    /// `U⁻ᵀc` of the last transposed solve, and the position if `c` was its unit vector.
    combination: Vec<(usize, f64)>,
    combination_source: Option<usize>,
    index_of_column: Vec<u32>,
}

impl Factors {
    pub(super) fn dimension(&self) -> usize {
        self.index_of_row.len()
    }

    pub(super) fn updates(&self) -> usize {
        self.diagonal.len() - self.dimension()
    }

    pub(super) fn work(&self) -> usize {
        self.sweep.work
    }

    pub(super) fn is_worn(&self) -> bool {
        self.sweep.update_work > self.cost || self.updates() >= BASE_UPDATES + self.dimension() / ROWS_PER_UPDATE
    }

    /// Takes over an elimination. Open rows get unit columns, at `unit_positions` in their order.
    pub(super) fn assemble(
        &mut self,
        record: &mut Record,
        unit_positions: impl Iterator<Item = u32>,
        position: impl Fn(&Pivot) -> u32,
    ) {
        let dimension = record.step_of_row.len();
        self.row_of_index.clear();
        self.row_of_index.extend(record.pivots.iter().map(|pivot| pivot.row));
        self.row_of_index.extend((0..dimension as u32).filter(|&row| record.is_open(row as usize)));
        invert(self.row_of_index.iter().copied(), dimension, &mut self.index_of_row);
        self.position_of_index.clear();
        self.position_of_index.extend(record.pivots.iter().map(position).chain(unit_positions));
        invert(self.position_of_index.iter().copied(), dimension, &mut self.index_of_position);
        invert(record.pivots.iter().map(|pivot| pivot.column), record.sizes.len(), &mut self.index_of_column);
        self.diagonal.clear();
        self.diagonal.extend(record.pivots.iter().map(|pivot| pivot.value));
        self.diagonal.resize(dimension, 1.0);

        self.square.reset(record.dense_steps.clone());
        self.lower_columns.clear();
        for step in 0..dimension {
            let entries = if step < record.pivots.len() { record.lower.get(step) } else { &[] };
            let entries = entries.iter().map(|&entry| Entry { index: self.index_of_row[entry.at()], ..entry });
            self.lower_columns.add(entries.filter(|entry| !self.square.absorb(entry.at(), step, entry.value)));
        }
        self.lower_rows.refill(dimension, self.lower_columns.pairs().map(transpose));
        record.upper.retain_mut(|(column, entry)| {
            *column = self.index_of_column[*column as usize];
            *column != NONE && !self.square.absorb(entry.at(), *column as usize, entry.value)
        });
        let upper = record.upper.iter().map(|&(index, entry)| (index as usize, entry));
        self.upper_columns.refill(dimension, upper.clone());
        self.upper_rows.refill(dimension, upper.map(transpose));

        let entries = self.lower_columns.size() + self.upper_columns.size() + self.square.range.len().pow(2);
        self.cost = ROW_COST * dimension + ENTRY_COST * entries + record.work / UNCOUNTED_WORK;
        self.sweep.update_work = 0;
        self.sweep.work += UNCOUNTED_WORK * self.cost;
        self.changed();
    }

    fn changed(&mut self) {
        self.sweep.resize(self.diagonal.len());
        self.spike.clear();
        self.spike_source.clear();
        self.combination_source = None;
    }

    pub(super) fn solve(&mut self, vector: &mut Vec<(usize, f64)>, noise: f64) {
        self.find_spike(vector, noise);
        std::mem::swap(&mut self.spike_source, vector);

        let upper = Triangle {
            lists: &self.upper_columns,
            diagonal: Some(&self.diagonal),
            square: &self.square,
            updates_from: self.dimension(),
        };
        self.sweep.run::<false>(upper, self.spike.iter().copied(), noise, vector);
        vector.iter_mut().for_each(|entry| entry.0 = self.position_of_index[entry.0] as usize);
    }

    pub(super) fn solve_transposed(&mut self, vector: &mut Vec<(usize, f64)>, noise: f64) {
        self.find_combination(vector, noise);

        let lower =
            Triangle { lists: &self.lower_rows, diagonal: None, square: &self.square, updates_from: self.dimension() };
        self.sweep.run::<false>(lower, self.combination.iter().copied(), noise, vector);
        // The indices that updates added come first, and stand for no row.
        vector.drain(..vector.partition_point(|entry| entry.0 >= self.dimension()));
        vector.iter_mut().for_each(|entry| entry.0 = self.row_of_index[entry.0] as usize);
    }

    fn find_spike(&mut self, column: &[(usize, f64)], noise: f64) {
        let lower = Triangle {
            lists: &self.lower_columns,
            diagonal: None,
            square: &self.square,
            updates_from: self.dimension(),
        };
        let entries = column.iter().map(|&(row, value)| (self.index_of_row[row] as usize, value));
        self.sweep.run::<true>(lower, entries, noise, &mut self.spike);
    }

    fn find_combination(&mut self, vector: &[(usize, f64)], noise: f64) {
        self.combination_source = if let [(position, 1.0)] = *vector { Some(position) } else { None };
        let upper = Triangle {
            lists: &self.upper_rows,
            diagonal: Some(&self.diagonal),
            square: &self.square,
            updates_from: self.dimension(),
        };
        let entries = vector.iter().map(|&(position, value)| (self.index_of_position[position] as usize, value));
        self.sweep.run::<true>(upper, entries, noise, &mut self.combination);
    }

    pub(super) fn replace(
        &mut self,
        position: usize,
        column: &[(usize, f64)],
        pivot: f64,
        noise: f64,
    ) -> Result<(), LuError> {
        if self.spike_source != column {
            self.find_spike(column, noise);
            column.clone_into(&mut self.spike_source);
        }
        if self.combination_source != Some(position) {
            self.find_combination(&[(position, 1.0)], noise);
        }
        let own_pivot = sorted_product(&self.spike, &self.combination);
        let (old, new) = (self.index_of_position[position] as usize, self.diagonal.len());
        let scale = self.diagonal[old];
        let agrees = (own_pivot - pivot).abs() <= PIVOT_MISMATCH * own_pivot.abs();
        if !(agrees && (own_pivot * scale).is_normal()) {
            return Err(LuError::Unstable);
        }
        if new >= NONE as usize {
            return Err(LuError::TooLarge);
        }

        // The combination of U's rows vanishes in every column that stays, so it serves as the new last row.
        let row =
            self.combination.iter().map(|&(k, weight)| Entry::new(k, if k == old { -1.0 } else { -scale * weight }));
        border(&mut self.lower_rows, &mut self.lower_columns, row);
        self.diagonal[old] = RETIRED;
        let spike =
            self.spike.iter().filter(|entry| self.diagonal[entry.0] != RETIRED).map(|&(k, value)| Entry::new(k, value));
        border(&mut self.upper_columns, &mut self.upper_rows, spike);
        self.diagonal.push(own_pivot * scale);
        self.index_of_position[position] = new as u32;
        self.position_of_index.push(position as u32);
        self.changed();
        Ok(())
    }
}

/// Appends a list to a triangle, and its entries to the transposed copy.
fn border(lists: &mut Lists<Entry>, transposed: &mut Lists<Entry>, entries: impl Iterator<Item = Entry>) {
    let new = lists.count();
    lists.add(entries);
    transposed.add([]);
    lists.get(new).iter().for_each(|entry| transposed.push(entry.at(), Entry::new(new, entry.value)));
}

fn transpose((list, entry): (usize, Entry)) -> (usize, Entry) {
    (entry.at(), Entry::new(list, entry.value))
}

fn invert(map: impl Iterator<Item = u32>, size: usize, inverse: &mut Vec<u32>) {
    inverse.clear();
    inverse.resize(size, NONE);
    map.enumerate().for_each(|(from, to)| inverse[to as usize] = from as u32);
}

/// The inner product of two vectors with rising indices.
fn sorted_product(a: &[(usize, f64)], b: &[(usize, f64)]) -> f64 {
    let (mut p, mut q, mut sum) = (0, 0, 0.0);
    while let (Some(x), Some(y)) = (a.get(p), b.get(q)) {
        sum += if x.0 == y.0 { x.1 * y.1 } else { 0.0 };
        p += usize::from(x.0 <= y.0);
        q += usize::from(y.0 <= x.0);
    }
    sum
}
