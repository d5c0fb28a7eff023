//! Seeded small models, full of ties and of the patterns that the rules look for.

use lp_model::{Model, Sense, Vectors};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const INF: f64 = f64::INFINITY;
/// Beyond the activity of any row at the optimum.
const FAR: f64 = 500.0;

pub(crate) fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

fn pick<T: Copy>(rng: &mut impl Rng, choices: &[T]) -> T {
    choices[rng.random_range(0..choices.len())]
}

fn coefficient(rng: &mut impl Rng) -> f64 {
    pick(rng, &[1.0, 1.0, 1.0, -1.0, -1.0, 2.0, -2.0, 3.0])
}

/// Bounds that hold `value`, often tightly, and a multiplier that is complementary to them, often 0.
fn bounds_around(rng: &mut impl Rng, value: f64, fixed_share: f64) -> (f64, f64, f64) {
    let (below, above) = match rng.random_bool(fixed_share) {
        true => (0.0, 0.0),
        false => (pick(rng, &[0.0, 0.0, 0.0, 1.0, 3.0, INF]), pick(rng, &[INF, INF, INF, 1.0, 2.0, 5.0])),
    };
    let (below, above) = if rng.random_bool(0.3) { (above, below) } else { (below, above) };
    let mut push = |room: f64| if room == 0.0 { pick(rng, &[0.0, 1.0, 2.0]) } else { 0.0 };
    (value - below, value + above, push(below) - push(above))
}

fn matrix(rng: &mut impl Rng) -> Vec<Vec<f64>> {
    let largest = pick(rng, &[4, 8, 16]);
    let (m, n) = (rng.random_range(1..=largest), rng.random_range(2..=largest + 2));
    let density = (pick(rng, &[2.0, 3.0, 4.0]) / n as f64).min(0.9);
    let mut rows = vec![vec![0.0; n]; m];
    rows.iter_mut().flatten().for_each(|a| *a = if rng.random_bool(density) { coefficient(rng) } else { 0.0 });
    for _ in 0..rng.random_range(0..3) {
        let (i, factor) = (rng.random_range(0..m), coefficient(rng));
        rows.push(rows[i].iter().map(|a| a * factor).collect());
    }
    for _ in 0..rng.random_range(0..3) {
        let (j, factor) = (rng.random_range(0..n), coefficient(rng));
        rows.iter_mut().for_each(|row| row.push(row[j] * factor));
    }
    rows
}

/// Takes away the bounds that block some direction, and makes it cheaper.
fn open_a_ray(rng: &mut impl Rng, rows: &[Vec<f64>], vectors: &mut Vectors) {
    let ray: Vec<f64> = (0..rows[0].len()).map(|j| if j < 2 { 0.0 } else { pick(rng, &[0.0, 1.0, 1.0]) }).collect();
    for (j, _) in ray.iter().enumerate().filter(|&(_, &step)| step > 0.0) {
        vectors.column_upper[j] = INF;
    }
    for (i, row) in rows.iter().enumerate() {
        match row.iter().zip(&ray).map(|(a, step)| a * step).sum() {
            0.0 => {}
            ..0.0 => (vectors.row_lower[i], vectors.row_upper[i]) = (-INF, vectors.row_upper[i].min(FAR)),
            _ => (vectors.row_lower[i], vectors.row_upper[i]) = (vectors.row_lower[i].max(-FAR), INF),
        }
    }
    let loss: f64 = vectors.costs.iter().zip(&ray).map(|(cost, step)| cost * step).sum();
    if let Some(j) = ray.iter().position(|&step| step > 0.0) {
        vectors.costs[j] -= loss + 1.0;
    }
}

/// Adds two loose rows on the first two columns. One often implies the other.
fn add_loose_rows(rows: &mut Vec<Vec<f64>>, vectors: &mut Vectors) {
    for (weight, limit) in [(1.0, FAR / 10.0), (2.0, FAR)] {
        let mut row = vec![0.0; rows[0].len()];
        (row[0], row[1]) = (1.0, weight);
        rows.push(row);
        vectors.row_lower.push(-INF);
        vectors.row_upper.push(limit);
    }
}

/// Adds a row that contradicts the sum of a few others.
fn add_a_conflict(rows: &mut Vec<Vec<f64>>, vectors: &mut Vectors) {
    let parts: Vec<usize> = (0..rows.len()).filter(|&i| vectors.row_lower[i].is_finite()).take(3).collect();
    rows.push((0..rows[0].len()).map(|j| parts.iter().map(|&i| rows[i][j]).sum()).collect());
    vectors.row_upper.push(parts.iter().map(|&i| vectors.row_lower[i]).sum::<f64>() - 0.5);
    vectors.row_lower.push(-INF);
}

/// A model built around a degenerate optimum. One in four has rows changed, which may make it infeasible, and one in
/// four has costs changed, which may make it unbounded. Half are scaled by factors that do not divide evenly.
pub(crate) fn model(seed: u64) -> Model {
    let rng = &mut rng(seed);
    let mut rows = matrix(rng);
    let mut vectors = Vectors::default();
    let x: Vec<f64> = rows[0].iter().map(|_| pick(rng, &[0.0, 0.0, 1.0, 2.0, -1.0])).collect();
    for &value in &x {
        let (lower, upper, reduced_cost) = bounds_around(rng, value, 0.04);
        vectors.column_lower.push(lower);
        vectors.column_upper.push(upper);
        vectors.costs.push(reduced_cost + if seed % 4 == 1 { pick(rng, &[0.0, 0.0, 1.0, -1.0]) } else { 0.0 });
    }
    let equations = pick(rng, &[0.0, 0.3, 0.7]);
    for row in &rows {
        let shift = if seed % 8 == 2 { pick(rng, &[0.0, 0.0, 0.0, 4.0, -4.0]) } else { 0.0 };
        let (lower, upper, dual) = bounds_around(rng, row.iter().zip(&x).map(|(a, x)| a * x).sum(), equations);
        vectors.row_lower.push(lower + shift);
        vectors.row_upper.push(upper + shift);
        vectors.costs.iter_mut().zip(row).for_each(|(cost, a)| *cost += a * dual);
    }
    if rng.random_bool(0.3) {
        add_loose_rows(&mut rows, &mut vectors);
    }
    if seed % 8 == 1 {
        open_a_ray(rng, &rows, &mut vectors);
    } else if seed % 8 == 6 {
        add_a_conflict(&mut rows, &mut vectors);
    }

    let factors: &[f64] = if rng.random_bool(0.5) { &[1.0] } else { &[1.0, 0.1, 0.3, 0.7, 7.0, 11.0] };
    let column_scales: Vec<f64> = x.iter().map(|_| pick(rng, factors)).collect();
    let sense = pick(rng, &[Sense::Minimize, Sense::Maximize]);
    for (j, scale) in column_scales.iter().enumerate() {
        vectors.costs[j] *= sense.sign() * scale;
        vectors.column_lower[j] /= scale;
        vectors.column_upper[j] /= scale;
    }
    let mut entries = Vec::new();
    for (i, row) in rows.iter().enumerate() {
        let scale = pick(rng, factors);
        vectors.row_lower[i] *= scale;
        vectors.row_upper[i] *= scale;
        entries.extend(row.iter().enumerate().map(|(j, a)| (i, j, a * scale * column_scales[j])));
    }
    let mut model = Model::from_triplets(&entries, vectors).unwrap();
    model.set_sense(sense);
    model.set_objective_constant(coefficient(rng)).unwrap();
    model
}
