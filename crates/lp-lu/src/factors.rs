//! L and U in pivot order, the solves with them, and the Forrest–Tomlin update (1972).
//!
//! To put the column a in place of the one with the pivot index p, the update computes
//!
//! ```text
//! the spike            s = L⁻¹a
//! row p of U⁻¹         w = U⁻ᵀeₚ
//! the simplex pivot    α = wᵀs
//! ```
//!
//! It retires the index p and appends a new last index. The spike is U's new last column, with the diagonal α·uₚₚ, and
//! the row transformation uₚₚ·wᵀ is L's new last row. Both factors thus stay triangular in the order of their indices,
//! and no entry is ever deleted. The appended rows and columns are the *border*.

use crate::LuError;
use crate::dense_block::DenseBlock;
use crate::lists::{Entry, Lists, NONE};
use crate::parameters::{
    BASE_UPDATES, BORDER_GROWTH, ENTRY_COST, LARGEST_KEPT_WORKSPACE, PIVOT_MISMATCH, ROW_COST, ROWS_PER_UPDATE,
};
use crate::record::{Elimination, Pivot};
use crate::sweep::{Factor, Sweep, Work};
use crate::triangle::Triangle;

/// L and U with their permutations. An *index* numbers a pivot; the maps translate it to a row or position of B.
#[derive(Clone, Debug, Default)]
pub(crate) struct Factors {
    lower: Triangle,
    upper: Triangle,
    dense_block: DenseBlock,
    index_of_row: Vec<u32>,
    /// An index that an update has added stands for no row, and has `NONE` here.
    row_of_index: Vec<u32>,
    index_of_position: Vec<u32>,
    position_of_index: Vec<u32>,
    /// The estimated work of one factorization.
    cost: usize,
    most_border_entries: usize,
    work: Work,
    sweep: Sweep<f64>,
    pair_sweep: Sweep<[f64; 2]>,
    pair_spike: Vec<(usize, [f64; 2])>,
    /// L⁻¹b from the last solve.
    spike: Vec<(usize, f64)>,
    /// The b of `spike`, or empty if the factors have changed since.
    spike_source: Vec<(usize, f64)>,
    /// U⁻ᵀc from the last transposed solve.
    inverse_row: Vec<(usize, f64)>,
    /// The position p if that c was eₚ and the factors have not changed since.
    inverse_row_position: Option<usize>,
    index_of_column: Vec<u32>,
}

impl Factors {
    pub(crate) fn dimension(&self) -> usize {
        self.index_of_row.len()
    }

    pub(crate) fn updates(&self) -> usize {
        self.position_of_index.len() - self.dimension()
    }

    pub(crate) fn work(&self) -> usize {
        self.work.all
    }

    pub(crate) fn is_worn(&self) -> bool {
        self.work.of_updates > self.cost
            || self.lower.border_entries + self.upper.border_entries > self.most_border_entries
            || self.updates() >= BASE_UPDATES + self.dimension() / ROWS_PER_UPDATE
    }

    /// Frees large factors, which leaves a matrix without rows, so that the next factorization has their memory.
    pub(crate) fn release_if_large(&mut self) {
        if self.lower.lines.size() + self.upper.lines.size() > LARGEST_KEPT_WORKSPACE {
            *self = Factors { work: self.work, ..Factors::default() };
        }
    }

    /// Builds the factors from a finished elimination. The rows without a pivot get unit columns, in order, at
    /// `unit_positions`.
    pub(crate) fn assemble(
        &mut self,
        record: &mut Elimination,
        unit_positions: impl Iterator<Item = u32>,
        position: impl Fn(&Pivot) -> u32,
    ) {
        let dimension = record.step_of_row.len();
        self.row_of_index.clear();
        self.row_of_index.extend(record.pivots.iter().map(|pivot| pivot.row));
        self.row_of_index.extend((0..dimension as u32).filter(|&row| record.is_active(row as usize)));
        invert(self.row_of_index.iter().copied(), dimension, &mut self.index_of_row);
        self.position_of_index.clear();
        self.position_of_index.extend(record.pivots.iter().map(position).chain(unit_positions));
        invert(self.position_of_index.iter().copied(), dimension, &mut self.index_of_position);
        invert(record.pivots.iter().map(|pivot| pivot.column), record.sizes.len(), &mut self.index_of_column);
        self.upper.inverse.clear();
        self.upper.inverse.extend(record.pivots.iter().map(|pivot| 1.0 / pivot.value));
        self.upper.inverse.resize(dimension, 1.0);
        self.lower.inverse.resize(dimension, 1.0);

        self.dense_block.reset(record.dense_steps.clone());
        let is_large = record.is_large();
        record.upper.retain_mut(|(column, entry)| {
            *column = self.index_of_column[*column as usize];
            *column != NONE && !self.dense_block.absorb(entry.at(), *column as usize, entry.value)
        });
        self.upper.lines.refill(dimension, record.upper.iter().map(|&(index, entry)| (index as usize, entry)));
        if is_large {
            record.upper = Vec::new();
        }
        self.lower.crossing.clear();
        for step in 0..dimension {
            let entries = if step < record.pivots.len() { record.lower.get(step) } else { &[] };
            let entries = entries.iter().map(|&entry| Entry { index: self.index_of_row[entry.at()], ..entry });
            self.lower.crossing.add(entries.filter(|entry| !self.dense_block.absorb(entry.at(), step, entry.value)));
        }
        if is_large {
            record.lower = Lists::default();
        }
        self.lower.lines.refill(dimension, self.lower.crossing.pairs().map(transpose));
        self.upper.crossing.refill(dimension, self.upper.lines.pairs().map(transpose));
        self.lower.complete();
        self.upper.complete();

        let entries = self.lower.crossing.size() + self.upper.lines.size() + self.dense_block.range.len().pow(2);
        self.cost = ROW_COST * dimension + ENTRY_COST * entries + 3 * record.work / 2;
        self.most_border_entries = BORDER_GROWTH * (dimension + entries);
        self.work = Work { all: self.work.all + self.cost, of_updates: 0 };
        self.forget_partial_solves();
    }

    fn forget_partial_solves(&mut self) {
        self.spike.clear();
        self.spike_source.clear();
        self.inverse_row_position = None;
    }

    pub(crate) fn solve(&mut self, vector: &mut Vec<(usize, f64)>, drop_tolerance: f64) {
        self.find_spike(vector, drop_tolerance);
        std::mem::swap(&mut self.spike_source, vector);
        let upper = Factor { triangle: &self.upper, dense_block: &self.dense_block, is_upper: true };
        self.sweep.run::<false>(upper, self.spike.iter().copied(), drop_tolerance, vector, &mut self.work);
        vector.iter_mut().for_each(|entry| entry.0 = self.position_of_index[entry.0] as usize);
    }

    pub(crate) fn solve_pair(
        &mut self,
        column: &[(usize, f64)],
        other: &[(usize, f64)],
        drop_tolerance: f64,
        both: &mut Vec<(usize, [f64; 2])>,
    ) {
        let [lower, upper] = [(&self.lower, false), (&self.upper, true)].map(|(triangle, is_upper)| Factor {
            triangle,
            dense_block: &self.dense_block,
            is_upper,
        });
        let index = |row: usize| self.index_of_row[row] as usize;
        let entries =
            column.iter().map(|&(i, a)| (index(i), [a, 0.0])).chain(other.iter().map(|&(i, a)| (index(i), [0.0, a])));
        self.pair_sweep.run::<true>(lower, entries, drop_tolerance, &mut self.pair_spike, &mut self.work);
        self.pair_sweep.run::<false>(upper, self.pair_spike.iter().copied(), drop_tolerance, both, &mut self.work);
        both.iter_mut().for_each(|entry| entry.0 = self.position_of_index[entry.0] as usize);

        self.spike.resize(self.pair_spike.len(), (0, 0.0));
        let spike = &mut self.spike[..];
        let mut count = 0;
        for &(k, [value, _]) in &self.pair_spike {
            spike[count] = (k, value);
            count += usize::from(value != 0.0);
        }
        self.spike.truncate(count);
        column.clone_into(&mut self.spike_source);
    }

    pub(crate) fn solve_transposed(&mut self, vector: &mut Vec<(usize, f64)>, drop_tolerance: f64) {
        self.find_inverse_row(vector, drop_tolerance);
        let lower = Factor { triangle: &self.lower, dense_block: &self.dense_block, is_upper: false };
        self.sweep.run::<false>(lower, self.inverse_row.iter().copied(), drop_tolerance, vector, &mut self.work);
        vector.iter_mut().for_each(|entry| entry.0 = self.row_of_index[entry.0] as usize);
        vector.retain(|entry| entry.0 != NONE as usize);
    }

    fn find_spike(&mut self, column: &[(usize, f64)], drop_tolerance: f64) {
        let lower = Factor { triangle: &self.lower, dense_block: &self.dense_block, is_upper: false };
        let entries = column.iter().map(|&(row, value)| (self.index_of_row[row] as usize, value));
        self.sweep.run::<true>(lower, entries, drop_tolerance, &mut self.spike, &mut self.work);
    }

    fn find_inverse_row(&mut self, vector: &[(usize, f64)], drop_tolerance: f64) {
        self.inverse_row_position = if let [(position, 1.0)] = *vector { Some(position) } else { None };
        let upper = Factor { triangle: &self.upper, dense_block: &self.dense_block, is_upper: true };
        let entries = vector.iter().map(|&(position, value)| (self.index_of_position[position] as usize, value));
        self.sweep.run::<true>(upper, entries, drop_tolerance, &mut self.inverse_row, &mut self.work);
    }

    pub(crate) fn replace(
        &mut self,
        position: usize,
        column: &[(usize, f64)],
        pivot: f64,
        drop_tolerance: f64,
    ) -> Result<(), LuError> {
        if self.spike_source != column {
            self.find_spike(column, drop_tolerance);
            column.clone_into(&mut self.spike_source);
        }
        if self.inverse_row_position != Some(position) {
            self.find_inverse_row(&[(position, 1.0)], drop_tolerance);
        }
        let own_pivot = sorted_product(&self.spike, &self.inverse_row);
        let old = self.index_of_position[position] as usize;
        let new = self.position_of_index.len();
        let scale = 1.0 / self.upper.inverse[old];
        let agrees = (own_pivot - pivot).abs() <= PIVOT_MISMATCH * own_pivot.abs();
        if !(agrees && (own_pivot * scale).is_normal()) {
            return Err(LuError::Unstable);
        }
        if new >= NONE as usize {
            return Err(LuError::TooLarge);
        }

        // Since wᵀU = eₚᵀ, this combination of U's rows is 0 in every column that stays, and serves as the new last
        // row.
        let row =
            self.inverse_row.iter().map(|&(k, weight)| Entry::new(k, if k == old { -1.0 } else { -scale * weight }));
        self.lower.add_line(row, 1.0);
        self.upper.inverse[old] = 0.0;
        self.spike.retain(|entry| self.upper.inverse[entry.0] != 0.0);
        self.upper.add_line(self.spike.iter().map(|&(k, value)| Entry::new(k, value)), own_pivot * scale);
        self.index_of_position[position] = new as u32;
        self.position_of_index.push(position as u32);
        self.row_of_index.push(NONE);
        self.forget_partial_solves();
        Ok(())
    }

    /// Borders the matrix with a last `row` rᵀ and a unit column. L gets the row rᵀU⁻¹, and U a unit column.
    pub(crate) fn append_row(&mut self, row: &[(usize, f64)], drop_tolerance: f64) -> Result<(), LuError> {
        let last = self.dimension() as u32;
        let new = self.position_of_index.len();
        if new >= NONE as usize {
            return Err(LuError::TooLarge);
        }
        self.find_inverse_row(row, drop_tolerance);
        self.lower.add_line(self.inverse_row.iter().map(|&(k, weight)| Entry::new(k, weight)), 1.0);
        self.upper.add_line(std::iter::empty(), 1.0);
        self.index_of_row.push(new as u32);
        self.index_of_position.push(new as u32);
        self.row_of_index.push(last);
        self.position_of_index.push(last);
        self.forget_partial_solves();
        Ok(())
    }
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
    let mut p = 0;
    let mut q = 0;
    let mut sum = 0.0;
    while let (Some(x), Some(y)) = (a.get(p), b.get(q)) {
        sum += if x.0 == y.0 { x.1 * y.1 } else { 0.0 };
        p += usize::from(x.0 <= y.0);
        q += usize::from(y.0 <= x.0);
    }
    sum
}
