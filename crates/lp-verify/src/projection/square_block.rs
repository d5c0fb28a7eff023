//! A correction of a core that is one large square block B and a few more constraints, without a factor.
//!
//! The block's variables have room for any correction, so they follow from the rest by one solve with B. Left to choose
//! are the changes s of the constraints' activities, and the changes u of the variables outside the block. With Y and G
//! of [`SchurComplement`], they must satisfy one equation for each constraint outside the block:
//!
//! ```text
//! Y·s₁ + G·u − s₂ = 0
//! ```
//!
//! Each of these unknowns has an interval. The weighted least-squares solution is computed again and again, with the
//! unknowns fixed that have left their intervals.

use lp_linalg::internal::SchurComplement;
use lp_linalg::sprs::CsMat;
use lp_linalg::{Analysis, Cholesky, Ordering, Stop};

use super::Budget;
use super::iterate::ProjectedPoint;
use super::singletons::ConstraintSplit;
use crate::parameters::{BLOCK_BYTES_PER_ENTRY, BLOCK_SOLVE_PASSES, MOST_CLIPPING_ROUNDS, USED_TOLERANCE};

pub(super) struct SquareBlock<'a> {
    partition: &'a ConstraintSplit,
    /// The variable of each column of `matrix`.
    variables: Vec<usize>,
    /// The entries of the core's constraints and of their movable variables.
    matrix: CsMat<f64>,
    schur: SchurComplement,
}

/// One of the changes s and u.
struct Unknown {
    value: f64,
    interval: [f64; 2],
    /// The size of a typical move, or 0 once the unknown is fixed.
    weight: f64,
}

impl<'a> SquareBlock<'a> {
    /// Returns `None` if the core of `partition` has no such form.
    pub(super) fn new(
        iterate: &mut ProjectedPoint,
        partition: &'a ConstraintSplit,
        budget: Budget,
    ) -> Option<SquareBlock<'a>> {
        let system = iterate.system;
        let mut places = vec![None; system.constraints.len()];
        partition.core.iter().enumerate().for_each(|(place, &i)| places[i as usize] = Some(place));
        let (mut variables, mut starts, mut entries) = (Vec::new(), vec![0], (Vec::new(), Vec::new()));
        for j in (0..system.variables.len()).filter(|&j| partition.weights[j] > 0.0) {
            entries.extend(system.variables.get(j).iter().filter_map(|own| Some((places[own.index()]?, own.value))));
            if starts.last() != Some(&entries.0.len()) {
                starts.push(entries.0.len());
                variables.push(j);
            }
        }
        let matrix = CsMat::new_csc((partition.core.len(), variables.len()), starts, entries.0, entries.1);
        let bytes = (budget.memory_allowance)(BLOCK_BYTES_PER_ENTRY * matrix.nnz() as u64);
        let has_room = |_, column: usize| partition.weights[variables[column]] >= partition.safe;
        let schur = SchurComplement::new(matrix.view(), has_room, bytes, budget.stop)?;
        iterate.work += BLOCK_SOLVE_PASSES * (matrix.nnz() * schur.rows.len()) as f64;
        Some(SquareBlock { partition, variables, matrix, schur })
    }

    /// Moves the core's variables. Returns `None` if the solve with the block fails.
    pub(super) fn correct(&self, iterate: &mut ProjectedPoint, stop: Stop) -> Option<()> {
        let SchurComplement { pivots, rows, columns, .. } = &self.schur;
        let of_constraint = |row: usize| {
            let state = iterate.states[self.partition.core[row] as usize];
            let interval = state.allowed_changes(USED_TOLERANCE);
            Unknown {
                value: 0f64.clamp(interval[0], interval[1]),
                interval,
                weight: state.slack().max(state.tolerance),
            }
        };
        let of_variable = |&column: &usize| {
            let j = self.variables[column];
            let weight = self.partition.weights[j] * iterate.system.variables.scales[j];
            Unknown { value: 0.0, interval: [-weight, weight], weight }
        };
        let constraints = pivots.iter().map(|pivot| pivot.0).chain(rows.iter().copied());
        let mut unknowns = Vec::from_iter(constraints.map(of_constraint).chain(columns.iter().map(of_variable)));
        for _ in 0..MOST_CLIPPING_ROUNDS {
            if rows.is_empty() || !self.balance(&mut unknowns)? {
                break;
            }
        }

        // The block's variables solve B·Δv = s₁ − C·u.
        let mut activities = vec![0.0; self.matrix.rows()];
        for (&column, unknown) in columns.iter().zip(&unknowns[self.matrix.rows()..]) {
            self.matrix.outer_view(column)?.iter().for_each(|(row, value)| activities[row] += value * unknown.value);
            iterate.shift(self.variables[column], unknown.value);
        }
        let rhs = Vec::from_iter(pivots.iter().zip(&unknowns).map(|(&(row, _), s)| s.value - activities[row]));
        for (&(_, column), change) in pivots.iter().zip(self.schur.solve(&rhs, stop)?) {
            iterate.shift(self.variables[column], change);
        }
        iterate.work += BLOCK_SOLVE_PASSES * self.matrix.nnz() as f64;
        Some(())
    }

    /// Makes the least weighted change of the `unknowns` [s₁; s₂; u] that satisfies the equations, and then clips them
    /// to their intervals. Returns whether any was clipped.
    fn balance(&self, unknowns: &mut [Unknown]) -> Option<bool> {
        let order = self.schur.rows.len();
        let (mut normal, mut multipliers) = (vec![0.0; order * order], vec![0.0; order]);
        let mut column = vec![0.0; order];
        for (index, unknown) in unknowns.iter().enumerate() {
            self.load_column(index, &mut column);
            for (i, (own, &entry)) in normal.chunks_mut(order).zip(&column).enumerate() {
                multipliers[i] -= entry * unknown.value;
                let scale = unknown.weight * unknown.weight * entry;
                own.iter_mut().zip(&column).for_each(|(sum, other)| *sum += scale * other);
            }
        }
        let starts = (0..=order).map(|i| i * order).collect();
        let normal = CsMat::new_csc((order, order), starts, (0..order).flat_map(|_| 0..order).collect(), normal);
        let analysis = Analysis::new(normal.view(), Ordering::MinimumDegree).ok()?;
        Cholesky::new(&analysis, normal.view()).ok()?.solve(&mut multipliers).ok()?;

        let mut has_clipped = false;
        for (index, unknown) in unknowns.iter_mut().enumerate() {
            self.load_column(index, &mut column);
            let price: f64 = column.iter().zip(&multipliers).map(|(entry, multiplier)| entry * multiplier).sum();
            let moved = unknown.value + unknown.weight * unknown.weight * price;
            unknown.value = moved.clamp(unknown.interval[0], unknown.interval[1]);
            if unknown.value != moved {
                (unknown.weight, has_clipped) = (0.0, true);
            }
        }
        Some(has_clipped)
    }

    /// Sets `column` to the column of [Y −I G] with this `index`.
    fn load_column(&self, index: usize, column: &mut [f64]) {
        let block = self.schur.pivots.len();
        if index < block {
            column.iter_mut().zip(&self.schur.multipliers).for_each(|(entry, y)| *entry = y[index]);
        } else if index < self.matrix.rows() {
            column.fill(0.0);
            column[index - block] = -1.0;
        } else {
            column.copy_from_slice(self.schur.column(index - self.matrix.rows()));
        }
    }
}
