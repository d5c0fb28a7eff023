//! With `Options::exact`, the answer is the oracle's on every model.

use std::ops::ControlFlow;

use tonelp::{Event, Method, Model, Sense, Settled, Solver, Status, exact};

use crate::generate::grid;
use crate::hard;
use crate::oracle::truth;
use crate::verify::{options, written};

fn solver(method: Method) -> Solver {
    Solver::new(options(|options| (options.method, options.exact, options.iis) = (method, true, true)))
}

#[test]
fn ill_conditioned_models_get_their_true_answers() {
    use hard::*;
    for family in [ordinary, regression, big_m, far_origin, penalties, patient_process, dust, wide_box, sliver] {
        for (seed, method) in (0..90).zip([Method::Auto, Method::Tone, Method::Simplex].into_iter().cycle()) {
            let model = family(seed);
            let (report, (status, optimum)) = (solver(method).solve(&model).unwrap(), truth(&model));
            let is_near = |optimum: f64| (report.solution.objective.unwrap() - optimum).abs() <= 1e-15 * optimum.abs();
            assert!(report.solution.status == status && optimum.is_none_or(is_near), "{}", written(&model));
            assert_eq!(report.settled, Some(Settled::Exact));
            assert_eq!(exact::check(&model, &report.exact.unwrap()), Ok(()));
        }
    }
}

/// Three shares of at most `share` each must make up the whole.
fn thirds(share: f64) -> Model {
    let mut builder = Model::builder(Sense::Minimize);
    let shares = [1.0, 2.0, 4.0].map(|cost| (builder.add_column("", cost, 0.0..=share), 1.0));
    builder.add_row("whole", 1.0..=1.0, shares);
    builder.build().unwrap()
}

#[test]
fn fractions_overrule_the_allowance_for_last_digits() {
    assert_eq!(tonelp::solve(&thirds(1.0 / 3.0)).unwrap().status, Status::Optimal);
    let report = solver(Method::Auto).solve(&thirds(1.0 / 3.0)).unwrap();
    assert_eq!((report.solution.status, report.solution.farkas_ray), (Status::Infeasible, Some(vec![1.0])));
    assert_eq!(report.overruled, Some(Status::Optimal));
    assert!(report.iis.is_some_and(|iis| iis.is_minimal && iis.members.len() == 4));

    let exact = solver(Method::Auto).solve(&thirds(0.3333333333333334)).unwrap().exact.unwrap();
    assert_eq!(exact.objective, "2333333333333333/1000000000000000".parse().ok());
}

#[test]
fn an_interrupted_solve_claims_nothing_and_keeps_its_point() {
    let interrupt =
        |event: Event| if matches!(event, Event::Exact) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let report = solver(Method::Auto).solve_with(&grid(1, 8), interrupt).unwrap();
    assert_eq!((report.solution.status, report.exact, report.settled), (Status::Interrupted, None, None));
    assert!(report.solution.objective.is_some() && report.solution.basis.is_none());
}

#[test]
fn a_cutoff_is_no_exact_answer() {
    let (mut solver, model) = (solver(Method::Simplex), grid(1, 8));
    solver.options.cutoff = Some(-1e9 * model.sense().sign());
    for _ in 0..2 {
        assert_eq!(solver.solve(&model).unwrap().exact.unwrap().status, Status::Optimal);
    }
}
