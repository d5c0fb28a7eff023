//! Seeded models with small whole numbers, so that ties and degeneracy are the rule.

use lp_model::{Model, Point, Sense, Vectors};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) struct Generator {
    pub rng: ChaCha8Rng,

    /// Rows and columns are scaled by up to ten to this power, either way.
    pub decades: f64,
    size: usize,
}

impl Generator {
    pub(crate) fn new(seed: u64, size: usize) -> Generator {
        Generator { rng: ChaCha8Rng::seed_from_u64(seed), decades: 0.0, size }
    }

    fn whole(&mut self, low: i32, high: i32) -> f64 {
        self.rng.random_range(low..=high).into()
    }

    /// Bounds around `value`, and a multiplier that is complementary to it.
    fn surround(&mut self, value: f64) -> (f64, f64, f64) {
        let mut gap = || [0.0, 0.0, 1.0, 3.0, f64::INFINITY, f64::INFINITY][self.rng.random_range(0..6)];
        let (below, above) = (gap(), gap());
        let multiplier = self.whole(if above == 0.0 { -2 } else { 0 }, if below == 0.0 { 2 } else { 0 });
        (value - below, value + above, multiplier)
    }

    /// A model and an optimal point of it, which is seldom a vertex.
    pub(crate) fn solved(&mut self) -> (Model, Point) {
        self.spoiled(0.0)
    }

    /// As [`Generator::solved`], but each row's bounds and each cost then move with probability `chance`.
    pub(crate) fn spoiled(&mut self, chance: f64) -> (Model, Point) {
        let (rows, columns) = (self.rng.random_range(0..=self.size), self.rng.random_range(0..=2 * self.size));
        let mut scales =
            |count| (0..count).map(|_| 10f64.powf(self.decades * self.rng.random_range(-1.0..1.0))).collect();
        let (row_scales, column_scales): (Vec<f64>, Vec<f64>) = (scales(rows), scales(columns));
        let density = (self.whole(2, 6) / rows.max(1) as f64).min(0.8);
        let mut entries = Vec::new();
        for (i, j) in (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j))) {
            if self.rng.random_bool(density) {
                entries.push((i, j, self.whole(-3, 3)));
            }
        }
        let sense = if self.rng.random() { Sense::Minimize } else { Sense::Maximize };
        let values: Vec<f64> = (0..columns).map(|_| self.whole(-2, 2)).collect();
        let mut activities = vec![0.0; rows];
        entries.iter().for_each(|&(i, j, a)| activities[i] += a * values[j]);

        let (mut vectors, mut duals, mut prices) = (Vectors::default(), Vec::new(), vec![0.0; columns]);
        for (activity, scale) in activities.into_iter().zip(&row_scales) {
            let spoil = if self.rng.random_bool(chance) { self.whole(-9, 9) } else { 0.0 };
            let (lower, upper, dual) = self.surround(activity + spoil);
            vectors.row_lower.push(lower * scale);
            vectors.row_upper.push(upper * scale);
            duals.push(dual);
        }
        entries.iter().for_each(|&(i, j, a)| prices[j] += a * duals[i]);
        for (j, scale) in column_scales.iter().enumerate() {
            let spoil = if self.rng.random_bool(chance) { self.whole(-9, 9) } else { 0.0 };
            let (lower, upper, reduced) = self.surround(values[j]);
            vectors.column_lower.push(lower / scale);
            vectors.column_upper.push(upper / scale);
            vectors.costs.push(sense.sign() * (prices[j] + reduced + spoil) * scale);
        }
        entries.iter_mut().for_each(|(i, j, a)| *a *= row_scales[*i] * column_scales[*j]);
        let mut model = Model::from_triplets(&entries, vectors).unwrap();
        model.set_sense(sense);
        let values = values.iter().zip(&column_scales).map(|(x, scale)| x / scale).collect();
        let duals = duals.iter().zip(&row_scales).map(|(y, scale)| sense.sign() * y / scale).collect();
        (model, Point { values, duals })
    }

    /// `point` with an error of up to `size` in each entry.
    pub(crate) fn blurred(&mut self, point: &Point, size: f64) -> Point {
        let mut blur = |vector: &[f64]| vector.iter().map(|x| x + size * self.rng.random_range(-1.0..1.0)).collect();
        Point { values: blur(&point.values), duals: blur(&point.duals) }
    }
}
