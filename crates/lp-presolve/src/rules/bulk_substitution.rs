//! Many substitutions at once. While no pivot's column is in another's row, each new row follows from the old matrix
//! alone, so all threads can write them.

use lp_threads::{filled, join};

use super::substitution::{Pivot, set_new_bounds, updated};
use crate::matrix::{Entry, Lines, Matrix};
use crate::numbers::Sides;
use crate::problem::Problem;

/// A substitution in place costs about as much as writing this many entries anew.
const ENTRIES_PER_PIVOT: usize = 16;

const ABSENT: u32 = u32::MAX;

/// What the chosen pivots do with a row.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Use {
    None,
    Changed,
    /// It holds a column that gives up its bounds, which may rest on those of the row's other columns.
    Leaned,
    Eliminated,
}

/// Pivots that leave each other alone.
struct Choice {
    pivots: Vec<Pivot>,
    /// For each column, the place of its pivot.
    places: Vec<u32>,
    /// For each row: its use, and the most entries that it gains.
    rows: Vec<(Use, u32)>,
}

/// Substitutes through those `pivots` that agree with the earlier ones, and gives the columns of the others. None if
/// they are too few to repay a new matrix.
pub(super) fn apply(problem: &mut Problem, pivots: &[Pivot]) -> Option<Vec<u32>> {
    let fewest = problem.matrix.rows.stored() / ENTRIES_PER_PIVOT;
    if pivots.len() <= fewest {
        return None;
    }
    let (choice, others) = Choice::new(problem, pivots);
    if choice.pivots.len() <= fewest {
        return None;
    }
    choice.apply(problem);
    Some(others)
}

impl Choice {
    fn new(problem: &Problem, candidates: &[Pivot]) -> (Choice, Vec<u32>) {
        let Matrix { rows, columns } = &problem.matrix;
        let (mut places, mut uses) = (filled(ABSENT, columns.count()), filled((Use::None, 0), rows.count()));
        let (mut pivots, mut others) = (Vec::with_capacity(candidates.len()), Vec::new());
        for &pivot in candidates {
            let (r, j) = (pivot.row as usize, pivot.column as usize);
            let (wanted, excluded) =
                if problem.bounds[j].is_free() { (Use::Changed, Use::Eliminated) } else { (Use::Leaned, Use::Leaned) };
            if uses[r].0 != Use::None || columns.get(j).iter().any(|entry| uses[entry.index()].0 >= excluded) {
                others.push(pivot.column);
                continue;
            }
            for entry in columns.get(j) {
                let (own, gain) = &mut uses[entry.index()];
                (*own, *gain) = (if *own < wanted { wanted } else { *own }, *gain + rows.len(r) as u32 - 1);
            }
            (uses[r].0, places[j]) = (Use::Eliminated, pivots.len() as u32);
            pivots.push(pivot);
        }
        (Choice { pivots, places, rows: uses }, others)
    }

    fn apply(&self, problem: &mut Problem) {
        self.eliminate(problem);
        for &Pivot { row, column, value } in &self.pivots {
            problem.remove_row(row as usize);
            set_new_bounds(problem, column as usize, problem.row_bounds(row as usize).over(value));
        }
    }

    /// Does all that needs the old matrix, and replaces it.
    fn eliminate(&self, problem: &mut Problem) {
        let Problem { matrix: Matrix { rows, columns }, journal, counts, costs, column_queue, bounds, sides, .. } =
            problem;
        self.pivots.iter().for_each(|pivot| counts.add(pivot.rule(columns)));
        let record = || {
            for pivot in &self.pivots {
                let new_bounds = Sides(sides[pivot.row as usize].0.map(|side| side.value)).over(pivot.value);
                pivot.record(journal, rows, bounds[pivot.column as usize], new_bounds);
            }
        };
        let reprice = || {
            for pivot in &self.pivots {
                pivot.update_costs(costs, rows);
                rows.get(pivot.row as usize).iter().for_each(|entry| column_queue.push(entry.index()));
            }
        };
        let rewrite = || {
            let room = |i: usize| match self.rows[i] {
                (Use::Eliminated, _) => 0,
                (_, gain) => rows.len(i) + gain as usize,
            };
            let mut new = Lines::written(rows.count(), room, |slots, i, out| self.write_row(rows, i, out, slots));
            columns.transpose(&mut new);
            new
        };
        (*rows, _) = join(true, rewrite, || join(true, record, reprice));
        problem.work += problem.matrix.rows.stored();
    }

    /// Writes the new row `i` to `out`, and gives its length. `slots` holds only [`ABSENT`], before and after.
    fn write_row(&self, rows: &Lines, i: usize, out: &mut [Entry], slots: &mut Vec<u32>) -> usize {
        let old = if self.rows[i].0 == Use::Eliminated { &[] } else { rows.get(i) };
        let mut length = old.len();
        out[..length].copy_from_slice(old);
        if self.rows[i].0 == Use::None {
            return length;
        }
        slots.resize(self.places.len(), ABSENT);
        (0..).zip(old).for_each(|(slot, entry)| slots[entry.index()] = slot);
        for own in old {
            let Some(pivot) = self.pivots.get(self.places[own.index()] as usize) else { continue };
            let factor = -own.value / pivot.value;
            for entry in pivot.others(rows) {
                let slot = &mut slots[entry.index()];
                if *slot == ABSENT {
                    (*slot, out[length]) = (length as u32, Entry::new(entry.index(), 0.0));
                    length += 1;
                }
                let value = &mut out[*slot as usize].value;
                *value = updated(*value, factor * entry.value);
            }
        }
        let mut kept = 0;
        for slot in 0..length {
            (slots[out[slot].index()], out[kept]) = (ABSENT, out[slot]);
            kept += usize::from(out[slot].value != 0.0);
        }
        kept
    }
}

#[cfg(test)]
mod tests {
    use lp_model::{Model, Sense};
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::rules::substitution::Substitution;

    /// Its entries are powers of two, so every order of the sums gives the same, and many cancel.
    fn model(rng: &mut impl Rng) -> Model {
        let mut builder = Model::builder(Sense::Minimize);
        let columns = Vec::from_iter((0..20).map(|_| {
            let lower = if rng.random_bool(0.7) { f64::NEG_INFINITY } else { 0.0 };
            builder.add_column("", f64::from(rng.random_range(-2..3)), lower..)
        }));
        for _ in 0..16 {
            let (side, range) = (f64::from(rng.random_range(-3..4)), f64::from(rng.random_range(0..2)));
            let entry = |&x| rng.random_bool(0.15).then(|| (x, [1.0, -1.0, 2.0][rng.random_range(0..3)]));
            builder.add_row("", side..=side + range, Vec::from_iter(columns.iter().filter_map(entry)));
        }
        builder.build().unwrap()
    }

    fn entries(lines: &Lines) -> Vec<Vec<(usize, f64)>> {
        let sorted = |line: usize| {
            let mut entries = Vec::from_iter(lines.get(line).iter().map(|entry| (entry.index(), entry.value)));
            entries.sort_by_key(|entry| entry.0);
            entries
        };
        (0..lines.count()).map(sorted).collect()
    }

    fn numbers(problem: &Problem) -> Vec<f64> {
        let sums = problem.costs.iter().chain(problem.sides.iter().flat_map(|sides| &sides.0));
        sums.map(|sum| sum.value).chain(problem.bounds.iter().flat_map(|b| b.0)).chain([problem.constant]).collect()
    }

    #[test]
    fn substituting_at_once_gives_what_one_after_another_does() {
        let mut shared_rows = 0;
        for seed in 0..2000 {
            let model = model(&mut ChaCha8Rng::seed_from_u64(seed));
            let [mut at_once, mut in_turn] = [(); 2].map(|()| Problem::new(&model, &|| false));
            let first_entry = |j: usize| model.column(j).next().map(|(i, a)| Pivot::new(i, j, a));
            let (choice, _) = Choice::new(&at_once, &Vec::from_iter((0..20).filter_map(first_entry)));
            for row in entries(&at_once.matrix.rows) {
                let chosen = row.iter().filter(|&&(j, _)| choice.places[j] != ABSENT);
                assert!(chosen.clone().filter(|&&(j, _)| !at_once.bounds[j].is_free()).count() <= 1, "seed {seed}");
                shared_rows += usize::from(chosen.count() > 1);
            }
            choice.apply(&mut at_once);
            for &Pivot { row, column, value } in &choice.pivots {
                Substitution::default().apply(&mut in_turn, row as usize, column as usize, value);
            }
            assert_eq!(numbers(&at_once), numbers(&in_turn), "seed {seed}");
            // Removing columns follows the twins.
            for j in 0..20 {
                assert_eq!(entries(&at_once.matrix.rows), entries(&in_turn.matrix.rows), "seed {seed}");
                assert_eq!(entries(&at_once.matrix.columns), entries(&in_turn.matrix.columns), "seed {seed}");
                for Matrix { rows, columns } in [&mut at_once.matrix, &mut in_turn.matrix] {
                    columns.clear(j, rows, drop);
                }
            }
        }
        assert!(shared_rows > 1000, "{shared_rows}");
    }
}
