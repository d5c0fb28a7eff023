//! The first rounds of colour refinement, straight on the model's columns. Most models get no further.

use lp_model::Model;
use lp_threads::{pieces, tabulate};

use super::classes::Classes;
use super::residue;
use crate::PIECE_ENTRIES;
use crate::hash::mix;

/// Models without symmetry nearly always show it within this many rounds.
const ROUNDS: usize = 6;

/// The columns have heard of the `earlier_rows`, and the rows of the columns.
pub(super) struct Screened {
    pub earlier_rows: Classes,
    pub rows: Classes,
    pub columns: Classes,
}

/// None if the rows need more than `most_rows` classes.
pub(super) fn classes(model: &Model, most_rows: usize, stop: &dyn Fn() -> bool) -> Option<Screened> {
    // Adding 0 makes −0 into 0.
    let colour = |data: &[f64]| data.iter().fold(0, |colour, value| mix(colour ^ (value + 0.0).to_bits()));
    let (lower, upper) = (model.row_lower(), model.row_upper());
    let mut rows: Vec<u64> = tabulate(lower.len(), |i| residue::weight(colour(&[lower[i], upper[i]])));
    let (costs, lower, upper) = (model.costs(), model.column_lower(), model.column_upper());
    let (mut classes, mut columns) = (Classes::of_colours(&rows, most_rows)?, vec![0; costs.len()]);
    // Each task has a sum for every row, and enough entries to outweigh those.
    let starts = model.matrix().proper_indptr();
    let ranges = lp_threads::shares(costs.len(), PIECE_ENTRIES.max(2 * rows.len()), |j| starts[j]);
    let mut round = 0;
    loop {
        if stop() {
            return None;
        }
        let parts: Vec<_> = pieces(&mut columns, ranges.iter().map(|range| range.len())).zip(&ranges).collect();
        let sums = lp_threads::map(parts.into_iter(), |(colours, range)| {
            let (mut sums, mut residues) = (vec![0; rows.len()], Vec::new());
            for (j, own) in range.clone().zip(colours) {
                let old = if round == 0 { colour(&[costs[j], lower[j], upper[j]]) } else { *own };
                residues.clear();
                residues.extend(model.column(j).map(|(i, a)| (i, residue::of(a))));
                let sum = residues.iter().fold(0, |sum, &(i, a)| residue::add_product(sum, a, rows[i]));
                *own = residue::weight(old.rotate_left(17) ^ sum);
                residues.iter().for_each(|&(i, a)| sums[i] = residue::add_product(sums[i], a, *own));
            }
            sums
        });
        rows = tabulate(rows.len(), |i| {
            let sum = sums.iter().fold(0, |sum, part| residue::add(sum, part[i]));
            residue::weight(rows[i].rotate_left(17) ^ sum)
        });
        let earlier_rows = std::mem::replace(&mut classes, Classes::of_colours(&rows, most_rows)?);
        round += 1;
        if round == ROUNDS || classes.count == earlier_rows.count {
            return Some(Screened { earlier_rows, rows: classes, columns: Classes::of_colours(&columns, usize::MAX)? });
        }
    }
}
