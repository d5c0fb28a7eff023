//! Larger models whose optimal face is wide, where the pushes should leave the simplex nothing to do.

use lp_crossover::{Pushes, crossover};
use lp_model::{Model, Point, Sense, Status};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::verify::{never, proven};

fn assert_pushes_suffice(model: &Model, point: &Point, case: u64) {
    let result = crossover(model, point, &never);
    assert_eq!(proven(model, &result, case), Status::Optimal);
    assert_eq!(result.unwrap().pivots, 0, "case {case}");
}

#[test]
fn the_centre_of_an_assignment_problem_becomes_a_permutation() {
    let size = 150;
    let mut builder = Model::builder(Sense::Minimize);
    let cells: Vec<_> = (0..size * size).map(|_| builder.add_column("", 2.0, 0.0..)).collect();
    for k in 0..size {
        builder.add_row("", 1.0..=1.0, (0..size).map(|j| (cells[k * size + j], 1.0)));
        builder.add_row("", 1.0..=1.0, (0..size).map(|i| (cells[i * size + k], 1.0)));
    }
    let centre = Point { values: vec![1.0 / size as f64; size * size], duals: vec![1.0; 2 * size] };
    assert_pushes_suffice(&builder.build().unwrap(), &centre, 0);
}

/// The states of an unstable system are the most interior variables, and as a basis their inverse is astronomical.
#[test]
fn an_unstable_staircase_does_not_lead_the_pushes_astray() {
    for case in 0..20 {
        let mut rng = ChaCha8Rng::seed_from_u64(case);
        let mut builder = Model::builder(Sense::Minimize);
        let (mut state, mut values) = (builder.add_column("", 0.0, 0.0..=0.0), vec![0.0]);
        for _ in 0..300 {
            let (gain, last, next) =
                (rng.random_range(1.2..1.9), values[values.len() - 1], rng.random_range(-0.1..0.1));
            let control = builder.add_column("", 0.0, -1.0..=1.0);
            let following = builder.add_column("", 0.0, -10.0..=10.0);
            builder.add_row("", 0.0..=0.0, [(state, gain), (control, 1.0), (following, -1.0)]);
            values.extend([next - gain * last, next + rng.random_range(-1e-9..1e-9)]);
            state = following;
        }
        assert_pushes_suffice(&builder.build().unwrap(), &Point { values, duals: vec![0.0; 300] }, case);
    }
}

/// Every row is tight and has a dual, and only one in fifty can keep its dual at a vertex.
#[test]
fn a_tall_model_loses_its_surplus_duals() {
    for case in 0..10 {
        let (mut rng, rows, columns) = (ChaCha8Rng::seed_from_u64(case), 3000, 60);
        let mut builder = Model::builder(Sense::Minimize);
        let entries: Vec<[(usize, f64); 3]> = (0..rows)
            .map(|_| [(); 3].map(|()| (rng.random_range(0..columns), f64::from(rng.random_range(1..6)))))
            .collect();
        let cost = |j: usize| entries.iter().flatten().filter(|entry| entry.0 == j).map(|entry| entry.1).sum();
        let handles: Vec<_> = (0..columns).map(|j| builder.add_column("", cost(j), 0.0..)).collect();
        for row in &entries {
            builder.add_row("", row.iter().map(|entry| entry.1).sum::<f64>().., row.map(|(j, a)| (handles[j], a)));
        }
        assert_pushes_suffice(
            &builder.build().unwrap(),
            &Point { values: vec![1.0; columns], duals: vec![1.0; rows] },
            case,
        );
    }
}

/// Precedence constraints hold all columns at one interior value, and only one row in ten has a dual.
#[test]
fn the_first_basis_of_a_tall_degenerate_model_stays_sparse() {
    let (mut rng, rows, columns) = (ChaCha8Rng::seed_from_u64(1), 25_000, 1000);
    let arcs = Vec::from_iter((0..rows).map(|_| rand::seq::index::sample(&mut rng, columns, 2).into_vec()));
    let duals = Vec::from_iter((0..rows).map(|i| f64::from(i % 10 == 0)));
    let mut costs = vec![0.0; columns];
    for (arc, dual) in arcs.iter().zip(&duals) {
        costs[arc[0]] += dual;
        costs[arc[1]] -= dual;
    }
    let mut builder = Model::builder(Sense::Minimize);
    let handles = Vec::from_iter(costs.iter().map(|&cost| builder.add_column("", cost, 0.0..=1.0)));
    arcs.iter().for_each(|arc| _ = builder.add_row("", 0.0.., [(handles[arc[0]], 1.0), (handles[arc[1]], -1.0)]));
    let (model, point) = (builder.build().unwrap(), Point { values: vec![0.5; columns], duals });
    let memory = 100 * model.num_nonzeros() as u64;
    assert!(Pushes::new(&model, &point, Some(memory), &never).is_ok());
    assert_pushes_suffice(&model, &point, 0);
}
