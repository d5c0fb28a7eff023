//! Moves what is left of the rows' violations into the columns that have no other row.
//!
//! Where the normal equations are ill-conditioned, no solve removes the last of a residual. A slack, a deviation or a
//! penalty column can take it up exactly, and the check then sees in the gap what that has cost.

use lp_model::{Model, Point};

/// A column's only entry.
struct Singleton {
    row: u32,
    column: u32,
    entry: f64,
}

/// By rising row.
pub(crate) struct Absorbers(Vec<Singleton>);

impl Absorbers {
    pub(crate) fn of(model: &Model) -> Absorbers {
        let singleton = |j: usize| {
            let (row, entry) = Some(model.column(j)).filter(|entries| entries.len() == 1)?.next()?;
            Some(Singleton { row: row as u32, column: j as u32, entry })
        };
        let mut all: Vec<Singleton> = (0..model.num_columns()).filter_map(singleton).collect();
        all.sort_by_key(|singleton| singleton.row);
        Absorbers(all)
    }

    /// Mends each row by its cheapest column that has the room, unless all that would widen the gap by over `budget`.
    pub(crate) fn mend(&self, model: &Model, point: &mut Point, budget: f64) {
        if self.0.is_empty() {
            return;
        }
        let (activities, mut moves, mut total) = (model.activities(&point.values), Vec::new(), 0.0);
        for own in self.0.chunk_by(|a, b| a.row == b.row) {
            let i = own[0].row as usize;
            let missing = activities[i].max(model.row_lower()[i]).min(model.row_upper()[i]) - activities[i];
            let offer = |&Singleton { column, entry, .. }: &Singleton| {
                let (j, change) = (column as usize, missing / entry);
                let (value, price) = (point.values[j] + change, model.costs()[j] - entry * point.duals[i]);
                let fits = (model.column_lower()[j]..=model.column_upper()[j]).contains(&value);
                (fits && change != 0.0).then_some((j, value, (price * change).abs()))
            };
            if let Some((j, value, cost)) = own.iter().filter_map(offer).min_by(|a, b| a.2.total_cmp(&b.2)) {
                moves.push((j, value));
                total += cost;
            }
        }
        if total <= budget {
            moves.into_iter().for_each(|(j, value)| point.values[j] = value);
        }
    }
}

#[cfg(test)]
mod tests {
    use lp_model::Sense;

    use super::*;

    #[test]
    fn a_row_is_mended_by_the_cheapest_column_with_room_if_the_budget_allows() {
        let mut builder = Model::builder(Sense::Minimize);
        let [shared, dear, cheap, full] = [0.0, 8.0, 4.0, 0.0].map(|cost| builder.add_column("", cost, 0.0..=1.0));
        builder.add_row("", 2.0..=2.0, [(shared, 1.0), (dear, 1.0), (cheap, 2.0), (full, 1.0)]);
        builder.add_row("", ..=5.0, [(shared, 1.0)]);
        let model = builder.build().unwrap();
        for (budget, expected) in [(1.0, 0.25), (0.9, 0.0)] {
            let mut point = Point { values: vec![0.5, 0.0, 0.0, 1.0], duals: vec![0.0; 2] };
            Absorbers::of(&model).mend(&model, &mut point, budget);
            assert_eq!(point.values, [0.5, 0.0, expected, 1.0]);
        }
    }
}
