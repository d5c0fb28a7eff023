//! The first rounds of colour refinement, straight on the model's columns. Most models get no further.

use lp_model::Model;
use lp_threads::pieces;

use super::residue;
use crate::PIECE_ENTRIES;
use crate::hash::mix;

/// Models without symmetry nearly always show it within this many rounds.
const ROUNDS: usize = 6;

pub(super) struct Colours {
    pub rows: Vec<u64>,
    pub columns: Vec<u64>,
    /// Whether a further round would split no class.
    pub are_stable: bool,
}

/// None if the rows need more than `most_rows` colours.
pub(super) fn colours(model: &Model, most_rows: usize, stop: &dyn Fn() -> bool) -> Option<Colours> {
    // Adding 0 makes −0 into 0.
    let colour = |data: &[f64]| data.iter().fold(0, |colour, value| mix(colour ^ (value + 0.0).to_bits()));
    let (lower, upper) = (model.row_lower(), model.row_upper());
    let mut rows: Vec<u64> = lower.iter().zip(upper).map(|(&l, &u)| residue::weight(colour(&[l, u]))).collect();
    let (costs, lower, upper) = (model.costs(), model.column_lower(), model.column_upper());
    let (mut columns, mut table) = (vec![0; costs.len()], vec![0; (2 * rows.len()).next_power_of_two()]);
    // Each task has a sum for every row, and enough entries to outweigh those.
    let starts = model.matrix().proper_indptr();
    let ranges = lp_threads::ranges(costs.len(), PIECE_ENTRIES.max(2 * rows.len()), |j| starts[j]);
    let mut count = 0;
    for round in 0..ROUNDS {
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
        for (i, colour) in rows.iter_mut().enumerate() {
            let sum = sums.iter().fold(0, |sum, part| residue::add(sum, part[i]));
            *colour = residue::weight(colour.rotate_left(17) ^ sum);
        }
        let before = std::mem::replace(&mut count, count_distinct(&rows, &mut table));
        if count > most_rows {
            return None;
        } else if count == before {
            return Some(Colours { rows, columns, are_stable: true });
        }
    }
    Some(Colours { rows, columns, are_stable: false })
}

/// `table` is scratch space, longer than `colours` and a power of two.
fn count_distinct(colours: &[u64], table: &mut [u64]) -> usize {
    const VACANT: u64 = u64::MAX;
    table.fill(VACANT);
    let mask = table.len() - 1;
    let is_new = |&&colour: &&u64| {
        let mut slot = colour as usize & mask;
        while table[slot] != VACANT && table[slot] != colour {
            slot = (slot + 1) & mask;
        }
        std::mem::replace(&mut table[slot], colour) == VACANT
    };
    colours.iter().filter(is_new).count()
}
