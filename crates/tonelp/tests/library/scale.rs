//! The ways to a basis that only large models take.

use std::ops::ControlFlow;

use rand::{Rng, SeedableRng, seq::index::sample};
use rand_chacha::ChaCha8Rng;
use tonelp::{Col, Event, Method, Model, Report, Row, Sense, Solver, Status};

use crate::verify::{TOLERANCE, is_close, options, proof_error};

/// Columns of `length` random rows each, which cover every row at the least cost, or pack them for the most.
fn sets(seed: u64, (rows, columns): (usize, usize), length: usize, sense: Sense, most_cost: u32) -> Model {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut builder = Model::builder(sense);
    let bounds = if sense == Sense::Minimize { 1.0..=f64::INFINITY } else { f64::NEG_INFINITY..=1.0 };
    (0..rows).for_each(|_| _ = builder.add_row("", bounds.clone(), []));
    for _ in 0..columns {
        let column = builder.add_column("", rng.random_range(1..=most_cost).into(), 0.0..);
        sample(&mut rng, rows, length).into_iter().for_each(|i| builder.add_entry(Row(i), column, 1.0));
    }
    builder.build().unwrap()
}

fn solve(model: &Model, method: Method) -> Report {
    let report =
        Solver::new(options(|options| (options.method, options.presolve) = (method, false))).solve(model).unwrap();
    assert!(proof_error(model, &report.solution) <= TOLERANCE, "{method}: {}", report.solution.status);
    report
}

#[test]
fn sifting_agrees_with_the_barrier_on_wide_and_tall_models() {
    for (shape, length) in [((60, 12_000), 5), ((9000, 60), 1000)] {
        for sense in [Sense::Minimize, Sense::Maximize] {
            let mut model = sets(1, shape, length, sense, 1000);
            // Some rows of the tall model have too few columns to be covered once one of them is bounded.
            let activities = model.activities(&vec![1.0; shape.1]);
            (0..shape.0).filter(|&i| activities[i] <= 1.0).for_each(|i| model.set_row_bounds(Row(i), ..).unwrap());
            model.set_column_bounds(Col(3), -0.01..=0.001).unwrap();
            model.set_column_bounds(Col(4), 0.002..).unwrap();
            let [sifted, barrier] = [Method::Simplex, Method::Mehrotra].map(|method| solve(&model, method).solution);
            assert!(sifted.basis.is_some() && is_close(sifted.objective.unwrap(), barrier.objective.unwrap()));

            let mut sifting = tonelp::simplex::Sifting::new(&model).unwrap();
            assert!(sifting.advance(&model, &Default::default(), &|| false));
            let mut whole = tonelp::simplex::Simplex::with_basis(&model, &sifting.basis()).unwrap();
            assert!(whole.solve(&Default::default(), &|| false).pivots < 3);

            let mut unbounded = model.clone();
            unbounded.add_column("", -sense.sign(), 0.0.., [(Row(7), sense.sign())]).unwrap();
            assert_eq!(solve(&unbounded, Method::Simplex).solution.status, Status::Unbounded);
            model.set_row_bounds(Row(7), ..=-1.0).unwrap();
            assert_eq!(solve(&model, Method::Simplex).solution.status, Status::Infeasible);
        }
    }
}

#[test]
fn a_large_face_with_a_dense_basis_is_solved_by_a_second_barrier_run() {
    let model = sets(2, (500, 12_000), 10, Sense::Minimize, 1);
    let mut faces = 0;
    let mut solver = Solver::new(options(|options| (options.method, options.crossover) = (Method::Mehrotra, true)));
    let report = solver.solve_with(&model, |event| {
        faces += usize::from(matches!(event, Event::PerturbedFace(_)));
        ControlFlow::Continue(())
    });
    let Report { solution, pivots, .. } = report.unwrap();
    assert_eq!((faces, solution.basis.is_some()), (1, true));
    assert!(is_close(solution.objective.unwrap(), 50.0) && pivots < 20, "{pivots}");
}

#[test]
fn a_large_bound_that_most_columns_share_does_not_set_the_scale() {
    // The other bounds leave no wide gap below 10⁹.
    let with_default = |default: f64| {
        let mut model = sets(3, (200, 600), 4, Sense::Minimize, 100);
        for (j, bound) in (0..600).map(|j| (j, [1e2, 1e4, 1e6].get(j).copied().unwrap_or(default))) {
            model.set_column_bounds(Col(j), 0.0..=bound).unwrap();
        }
        solve(&model, Method::Mehrotra).solution.values
    };
    assert_eq!(with_default(1e9), with_default(f64::INFINITY));
}

#[test]
fn thousands_of_rows_that_disagree_in_their_cut_digits_cost_no_pivots() {
    // Two plants share 70% of a demand in every hour, and a file has kept nine digits of each number.
    let cut = |value: f64| {
        let digits = format!("{value:.9}");
        let looks_typed = digits.ends_with('0') || digits.contains("0000") || digits.contains("9999");
        digits.parse::<f64>().ok().filter(|_| !looks_typed)
    };
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    let mut builder = Model::builder(Sense::Minimize);
    let shares = [1.0, 2.0].map(|cost| builder.add_column("", cost, 0.0..=0.5));
    for _ in 0..50_000 {
        let demand = rng.random_range(0.2..0.9);
        if let (Some(entry), Some(supply)) = (cut(demand), cut(0.7 * demand)) {
            builder.add_row("", supply..=supply, shares.map(|share| (share, entry)));
        }
    }
    let model = builder.build().unwrap();
    let options =
        options(|options| (options.method, options.presolve, options.crossover) = (Method::Mehrotra, false, true));
    let Report { solution, pivots, .. } = Solver::new(options).solve(&model).unwrap();
    assert!(solution.status == Status::Optimal && solution.basis.is_some() && pivots < 20, "{}", solution.status);
    assert!(proof_error(&model, &solution) <= TOLERANCE && is_close(solution.objective.unwrap(), 0.9));
}
