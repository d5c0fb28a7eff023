//! The caller's own start.

use std::ops::ControlFlow;

use lp_barrier::{Barrier, Ending, Error, Method, Step, StepKind};
use lp_model::{Model, Point, Sense};

use crate::{METHODS, fall, moves, optimum, options, traced};

/// Every kind of bound, with the optimum 17 at x = 4, y = 2, z = 3, free = 2, and an interior pair.
fn general() -> (Model, Point) {
    let mut builder = Model::builder(Sense::Maximize);
    let x = builder.add_column("x", 2.0, 0.0..=4.0);
    let y = builder.add_column("y", 2.0, 0.0..);
    let z = builder.add_column("z", 1.0, ..=3.0);
    let free = builder.add_column("free", 1.0, ..);
    let fixed = builder.add_column("fixed", 0.0, 1.0..=1.0);
    builder.add_row("hours", ..=7.0, [(x, 1.0), (y, 1.0), (fixed, 1.0)]);
    builder.add_row("link", 0.0..=0.0, [(free, 1.0), (x, -0.5)]);
    builder.add_row("range", -5.0..=20.0, [(y, 1.0), (z, 1.0)]);
    (builder.build().unwrap(), Point { values: vec![1.0, 1.0, 0.0, 0.5, 1.0], duals: vec![5.0, 1.0, 0.0] })
}

#[test]
fn it_starts_where_the_caller_says_with_no_artificial_problem() {
    let (model, start) = general();
    for method in METHODS {
        let (outcome, steps) = traced(&model, Some(&start), &options(method));
        assert!((optimum(&model, &outcome, method) - 17.0).abs() < 1e-6);
        assert_eq!((steps[0].kind, steps[0].factorizations, steps[0].primal_objective), (StepKind::Start, 0, 4.5));
        assert!(steps.iter().enumerate().all(|(k, step)| step.iteration == k && step.attempt == 1));
        assert!(steps.iter().all(|step| step.primal_residual < 1e-9 && step.dual_residual < 1e-5));
        assert!(moves(&steps).all(|(before, step)| fall(before, step) > 0.0));
        assert_eq!(steps.len(), outcome.iterations + 1);
    }
}

#[test]
fn the_observer_can_stop_it_at_any_step() {
    let (model, start) = general();
    for (method, last) in METHODS.into_iter().flat_map(|method| (0..8).map(move |last| (method, last))) {
        let mut observer =
            |step: &Step| if step.iteration == last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        let outcome = Barrier::new().solve_from(&model, &start, &options(method), &mut observer, &|| false).unwrap();
        assert_eq!((outcome.ending, outcome.iterations, outcome.point.is_some()), (Ending::Stopped, last, true));
    }
}

#[test]
fn an_unusable_start_is_refused_with_the_reason() {
    let refusal = |edit: fn(&mut Point)| {
        let (model, mut start) = general();
        edit(&mut start);
        match Barrier::new().solve_from(&model, &start, &options(Method::Tone), &mut (), &|| false) {
            Err(Error::Start(reason)) => reason,
            other => panic!("{other:?}"),
        }
    };
    assert_eq!(refusal(|start| start.values[1] = 0.0), "column y is 0, not strictly between 0 and inf");
    assert_eq!(refusal(|start| start.values[1] = 5.0), "row hours is 7, not strictly between -inf and 7");
    assert_eq!(refusal(|start| start.values[3] = 1.0), "row link is 0.5, not 0");
    assert_eq!(refusal(|start| start.values[4] = 2.0), "column fixed is 2, not 1");
    assert_eq!(refusal(|start| start.duals[0] = 1.0), "column y has the reduced cost 1, which must be negative");
    assert_eq!(refusal(|start| start.duals[1] = 3.0), "column free has the reduced cost -2, which must be 0");
    assert_eq!(refusal(|start| start.duals[2] = f64::NAN), "a value or dual is not finite");
    assert_eq!(refusal(|start| start.duals.clear()), "it needs a value for each column and a dual for each row");
}
