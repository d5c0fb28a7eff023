//! Thousands of small models from good, bad and senseless starts.

use lp_crossover::{CrossoverError, Vertex, clean_up, crossover};
use lp_model::{Basis, BasisState, Model, Point, Status};
use rand::Rng;

use crate::generate::Generator;
use crate::verify::{never, proven, slack_basis};

fn generator(case: u64) -> Generator {
    Generator::new(case, if case.is_multiple_of(20) { 60 } else { 10 })
}

fn assert_optimal(model: &Model, known: &Point, result: Result<Vertex, CrossoverError>, case: u64) -> Vertex {
    assert_eq!(proven(model, &result, case), Status::Optimal, "case {case}");
    let (vertex, expected) = (result.unwrap(), model.objective(&known.values));
    assert!((model.objective(&vertex.point.values) - expected).abs() <= 1e-8 * (1.0 + expected.abs()), "case {case}");
    vertex
}

#[test]
fn pushes_alone_reach_a_vertex_from_an_exact_optimum() {
    let mut pushes = 0;
    for case in 0..3000 {
        let (model, point) = generator(case).solved();
        let vertex = assert_optimal(&model, &point, crossover(&model, &point, &never), case);
        assert_eq!(vertex.pivots, 0, "case {case}");
        pushes += vertex.pushes;
        let again = clean_up(&model, &vertex.basis, &never).unwrap();
        assert_eq!((again.pushes, again.pivots), (0, 0), "case {case}");
    }
    assert!(pushes > 3000);
}

#[test]
fn any_point_leads_to_the_optimum() {
    for case in 0..4000 {
        let mut generator = generator(case);
        let (model, point) = generator.solved();
        let start = generator.blurred(&point, [1e-9, 1e-4, 1e-1, 1e3][(case / 20 % 4) as usize]);
        assert_optimal(&model, &point, crossover(&model, &start, &never), case);
    }
}

#[test]
fn badly_scaled_models_pass_in_their_own_units() {
    for case in 0..3000 {
        let mut generator = generator(case);
        generator.decades = 3.0;
        let (model, point) = generator.solved();
        let start = generator.blurred(&point, 1e-7);
        assert_optimal(&model, &point, crossover(&model, &start, &never), case);
        assert_optimal(&model, &point, clean_up(&model, &slack_basis(&model), &never), case);
    }
}

#[test]
fn any_basis_leads_to_the_same_proven_status() {
    use BasisState::{Basic, Lower, Upper, Zero};
    let mut statuses = Vec::new();
    for case in 0..6000 {
        let mut generator = generator(case);
        generator.decades = (case % 3) as f64;
        let (model, point) = generator.spoiled(0.15);
        let mut states =
            |count| (0..count).map(|_| [Basic, Lower, Upper, Zero][generator.rng.random_range(0..4)]).collect();
        let senseless = Basis { columns: states(model.num_columns()), rows: states(model.num_rows()) };
        let status = proven(&model, &clean_up(&model, &slack_basis(&model), &never), case);
        assert_eq!(proven(&model, &clean_up(&model, &senseless, &never), case), status, "case {case}");
        assert_eq!(proven(&model, &crossover(&model, &point, &never), case), status, "case {case}");
        statuses.push(status);
    }
    for status in [Status::Optimal, Status::Infeasible, Status::Unbounded] {
        assert!(statuses.iter().filter(|&&found| found == status).count() > 500, "too few are {status}");
    }
}
