//! Seeded problems in the paper's form, with an interior feasible pair.

use lp_model::{Model, Point, Sense};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// min cᵀx, Ax = b, x ≥ 0, with A of full rank.
pub(crate) fn standard_form(seed: u64) -> (Model, Point) {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let rows = rng.random_range(3..9);
    let columns = rows + rng.random_range(4..20);
    let mut vector = |length: usize, low: f64| (0..length).map(|_| rng.random_range(low..3.0)).collect::<Vec<f64>>();
    let (values, slacks, duals) = (vector(columns, 0.1), vector(columns, 0.1), vector(rows, -3.0));
    let matrix: Vec<Vec<f64>> = (0..rows).map(|_| vector(columns, -3.0)).collect();

    let mut builder = Model::builder(Sense::Minimize);
    let cost = |j: usize| slacks[j] + matrix.iter().zip(&duals).map(|(row, y)| row[j] * y).sum::<f64>();
    let handles: Vec<_> = (0..columns).map(|j| builder.add_column(format!("x{j}"), cost(j), 0.0..)).collect();
    for (i, row) in matrix.iter().enumerate() {
        let side: f64 = row.iter().zip(&values).map(|(a, x)| a * x).sum();
        builder.add_row(format!("r{i}"), side..=side, handles.iter().copied().zip(row.iter().copied()));
    }
    (builder.build().unwrap(), Point { values, duals })
}
