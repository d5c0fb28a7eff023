//! Makes reduced costs round to 0, by substitution in doubles.
//!
//! Duals that are each rounded to the nearest double leave an error in every dⱼ. If instead one dual of column j is
//! computed from the rounded values of the others, dⱼ mostly comes out as exactly 0. That needs an order of the columns
//! in which each has a row, its *pivot*, that no earlier column has.

use std::collections::BinaryHeap;

use super::{allows_dual, reduced_cost, term_size};
use crate::engine::tableau::Tableau;

/// The entry aᵢⱼ through which yᵢ is computed from column j.
#[derive(Clone, Copy)]
struct Pivot {
    column: usize,
    row: usize,
    entry: f64,
}

/// The pivots, in the order of substitution, for as many of the `columns` as form a triangular matrix. The order is
/// found from its end, by removing row singletons.
fn triangular_order(tableau: &Tableau, columns: &[usize], y: &[f64]) -> Vec<Pivot> {
    let problem = &tableau.problem;
    // Each entry of the columns, with the index of its column's first entry and its share of the column's terms.
    let mut entries = Vec::new();
    // For each row, the number of its entries that are left, and the exclusive or of their indices in `entries`.
    let mut rows = vec![(0, 0); problem.rows];
    for &column in columns {
        let size = term_size(problem, column, y).max(f64::MIN_POSITIVE);
        let first = entries.len();
        for &(row, entry) in problem.column(column) {
            rows[row] = (rows[row].0 + 1, rows[row].1 ^ entries.len());
            entries.push((Pivot { column, row, entry }, first, (entry * y[row]).abs() / size));
        }
    }
    let can_move = |i: usize| allows_dual(tableau, i, y[i].next_up()) && allows_dual(tableau, i, y[i].next_down());
    // The singleton with the largest share goes first, since its dual changes least relative to its size. The bits of a
    // share have the same order as its value.
    let singleton =
        |i: usize, (count, k): (usize, usize)| (count == 1 && can_move(i)).then(|| (entries[k].2.to_bits(), i));
    let mut singletons = BinaryHeap::from_iter((0..problem.rows).filter_map(|i| singleton(i, rows[i])));
    let mut pivots = Vec::new();
    while let Some((_, row)) = singletons.pop() {
        let (1, last) = rows[row] else { continue };
        let (pivot, first, _) = entries[last];
        pivots.push(pivot);
        for (k, &(i, _)) in (first..).zip(problem.column(pivot.column)) {
            rows[i] = (rows[i].0 - 1, rows[i].1 ^ k);
            singletons.extend(singleton(i, rows[i]));
        }
    }
    pivots.reverse();
    pivots
}

/// For each dual, the magnitude whose rounding error it has after [`substitute`]: its own, or else that of the terms
/// from which it is computed.
pub(super) fn magnitudes(tableau: &Tableau, columns: &[usize], y: &[f64]) -> Vec<f64> {
    let mut magnitudes = y.to_vec();
    for Pivot { column, row, entry } in triangular_order(tableau, columns, y) {
        magnitudes[row] = term_size(&tableau.problem, column, &magnitudes) / entry.abs();
    }
    magnitudes
}

/// Corrects one dual for each of the `columns`, for as long as that brings the column's reduced cost nearer to 0.
pub(super) fn substitute(tableau: &Tableau, columns: &[usize], y: &mut [f64]) {
    for Pivot { column, row, entry } in triangular_order(tableau, columns, y) {
        let mut reduced = reduced_cost(&tableau.problem, column, y);
        while reduced != 0.0 {
            let before = y[row];
            y[row] += reduced / entry;
            let corrected = reduced_cost(&tableau.problem, column, y);
            if !(corrected.abs() < reduced.abs() && allows_dual(tableau, row, y[row])) {
                y[row] = before;
                break;
            }
            reduced = corrected;
        }
    }
}
