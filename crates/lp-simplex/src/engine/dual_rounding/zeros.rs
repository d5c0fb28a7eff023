//! Makes reduced costs round to 0, by substitution in doubles.
//!
//! Duals that are each rounded to the nearest double leave an error in every dⱼ. If instead one dual of column j is
//! computed from the rounded values of the others, dⱼ mostly comes out as exactly 0. That needs an order of the columns
//! in which each has a row, its *pivot*, that no earlier column has.

use super::{allows_dual, reduced_cost, term_size};
use crate::engine::tableau::Tableau;

/// The entry aᵢⱼ through which yᵢ is computed from column j.
struct Pivot {
    column: usize,
    row: usize,
    entry: f64,
}

/// The pivots, in the order of substitution, for as many of the `columns` as form a triangular matrix. The order is
/// found from its end, by removing row singletons.
fn triangular_order(tableau: &Tableau, columns: &[usize], y: &[f64]) -> Vec<Pivot> {
    let problem = &tableau.problem;
    // For each row, the number of its columns that are left, and the exclusive or of their indices.
    let mut rows = vec![(0, 0); problem.rows];
    for &j in columns {
        problem.column(j).iter().for_each(|&(i, _)| rows[i] = (rows[i].0 + 1, rows[i].1 ^ j));
    }
    let can_move = |i: usize| allows_dual(tableau, i, y[i].next_up()) && allows_dual(tableau, i, y[i].next_down());
    let mut singletons = Vec::from_iter((0..problem.rows).filter(|&i| rows[i].0 == 1 && can_move(i)));
    let mut pivots = Vec::new();
    while let Some(singleton) = singletons.pop() {
        let (1, column) = rows[singleton] else { continue };
        // The dual with the largest term changes least, relative to its size.
        let candidates = problem.column(column).iter().filter(|&&(i, _)| rows[i].0 == 1 && can_move(i));
        let largest = candidates.max_by(|a, b| (a.1 * y[a.0]).abs().total_cmp(&(b.1 * y[b.0]).abs()));
        pivots.extend(largest.map(|&(row, entry)| Pivot { column, row, entry }));
        for &(i, _) in problem.column(column) {
            rows[i] = (rows[i].0 - 1, rows[i].1 ^ column);
            singletons.extend((rows[i].0 == 1 && can_move(i)).then_some(i));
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
