//! What goes in and out: odd models, senseless options, serde and bases.

use tonelp::BasisState::{Basic, Lower};
use tonelp::{Basis, Error, Method, Model, Options, Sense, Solution, Solver, Status};

use crate::generate::{Case, grid};
use crate::verify::{TOLERANCE, options, proof_error, variants};

#[test]
fn senseless_options_are_errors_that_name_them() {
    let model = grid(0, 3);
    let assert_refused = |name: &str, options: Options| {
        let error = Solver::new(options.clone()).solve(&model).unwrap_err();
        assert!(matches!(&error, Error::Option(message) if message.contains(name)), "{name}: {error}");
        assert_eq!(options.validate(), Err(error));
    };
    for value in [f64::NAN, f64::INFINITY, -1.0, 0.0] {
        assert_refused("tolerance", options(|options| options.tolerance = value));
        assert_refused("nu", options(|options| options.tone.nu = value));
        assert_refused("theta", options(|options| options.tone.theta = Some(value)));
        assert_refused("alpha", options(|options| options.tone.alpha = value));
    }
    for threads in [0, usize::MAX] {
        assert_refused("threads", options(|options| options.threads = Some(threads)));
    }
}

#[test]
fn a_model_without_columns_is_solved() {
    for options in [Method::Auto, Method::Tone, Method::ToneStrict].map(variants).concat() {
        let mut solver = Solver::new(options);
        let mut model = Model::builder(Sense::Maximize).build().unwrap();
        model.set_objective_constant(7.0).unwrap();
        assert_eq!(solver.solve(&model).unwrap().solution.objective, Some(7.0));
        model.add_row("met", ..=1.0, []).unwrap();
        assert_eq!(solver.solve(&model).unwrap().solution.status, Status::Optimal);
        model.add_row("unmet", 1.0.., []).unwrap();
        let solution = solver.solve(&model).unwrap().solution;
        assert_eq!((solution.status, proof_error(&model, &solution)), (Status::Infeasible, 0.0));
    }
}

#[test]
fn numbers_at_the_ends_of_the_range_give_a_proof_or_no_claim() {
    let extremes = [5e-324, 1e-300, 1e-160, 1.0, 1e160, -1e300, f64::MAX];
    for (cost, entry) in extremes.into_iter().flat_map(|cost| extremes.map(|entry| (cost, entry))) {
        let mut builder = Model::builder(Sense::Minimize);
        let [x, y, z] = [cost, 1.0, -1.0].map(|cost| builder.add_column("", cost, 0.0..));
        builder.add_row("", 1.0.., [(x, entry), (y, 1.0), (z, -2.0)]);
        builder.add_row("", ..=1e19, [(x, 1.0), (y, entry), (z, 1.0)]);
        let model = builder.build().unwrap();
        for options in variants(Method::Auto) {
            let solution = Solver::new(options).solve(&model).unwrap().solution;
            let is_honest = solution.status == Status::Inaccurate || proof_error(&model, &solution) <= TOLERANCE;
            assert!(is_honest, "cost {cost:e}, entry {entry:e}: {solution:?}");
        }
    }
}

#[test]
fn models_and_solutions_survive_serde() {
    for seed in 0..60 {
        let model = Case::known(seed, 8).rescaled(5).model();
        let solution = Solver::new(options(|options| options.crossover = true)).solve(&model).unwrap().solution;
        let text = serde_json::to_string(&(&model, &solution)).unwrap();
        assert_eq!(serde_json::from_str::<(Model, Solution)>(&text).unwrap(), (model, solution));
    }
}

#[test]
fn serde_refuses_a_damaged_model_or_an_unknown_version() {
    for (key, value) in [("format", "2"), ("starts", "[0, 99]"), ("costs", "[]"), ("rows", "[7]")] {
        let mut stored = serde_json::to_value(grid(0, 2)).unwrap();
        stored[key] = serde_json::from_str(value).unwrap();
        assert!(serde_json::from_value::<Model>(stored).is_err(), "{key}");
    }
}

#[test]
fn a_dependent_or_misshapen_basis_is_singular() {
    let mut builder = Model::builder(Sense::Minimize);
    let [x, y, z] = ["x", "y", "z"].map(|name| builder.add_column(name, 1.0, 0.0..));
    builder.add_row("", 1.0.., [(x, 1.0), (y, 3.0), (z, 1.0)]);
    builder.add_row("", 1.0.., [(x, 2e-14), (y, 6e-14), (z, 1e-14)]);
    let model = builder.build().unwrap();
    let is_nonsingular = |columns: &[_], rows: &[_]| {
        tonelp::is_nonsingular(&model, &Basis { columns: columns.into(), rows: rows.into() })
    };
    assert!(is_nonsingular(&[Basic, Lower, Basic], &[Lower, Lower]));
    assert!(is_nonsingular(&[Lower, Basic, Lower], &[Basic, Lower]));
    assert!(is_nonsingular(&[Lower; 3], &[Basic, Basic]));
    assert!(!is_nonsingular(&[Basic, Basic, Lower], &[Lower, Lower]));
    assert!(!is_nonsingular(&[Basic, Lower, Lower], &[Lower, Lower]));
    assert!(!is_nonsingular(&[Basic], &[Basic]));
}
