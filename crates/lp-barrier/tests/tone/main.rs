//! Tone's methods through the public interface.

mod given;
mod guarantees;
mod interior;
mod models;

use std::ops::ControlFlow;

use lp_barrier::{Barrier, Ending, Method, Options, Outcome, Step, StepKind};
use lp_model::{Model, Point, check};

const METHODS: [Method; 2] = [Method::Tone, Method::ToneStrict];

fn options(method: Method) -> Options {
    let mut options = Options::default();
    options.method = method;
    options
}

fn traced(model: &Model, start: Option<&Point>, options: &Options) -> (Outcome, Vec<Step>) {
    let mut steps = Vec::new();
    let mut record = |step: &Step| {
        steps.push(*step);
        ControlFlow::Continue(())
    };
    let outcome = match start {
        Some(start) => Barrier::new().solve_from(model, start, options, &mut record, &|| false),
        None => Barrier::new().solve(model, options, &mut record, &|| false),
    };
    (outcome.unwrap(), steps)
}

/// Each primal or dual step, after the one before it, which must be of the same attempt.
fn moves(steps: &[Step]) -> impl Iterator<Item = (&Step, &Step)> {
    let pairs = steps.iter().zip(&steps[1..]);
    let pairs = pairs
        .inspect(|(before, step)| assert_eq!(step.attempt, before.attempt + usize::from(step.kind == StepKind::Start)));
    pairs.filter(|(_, step)| step.kind != StepKind::Start)
}

fn fall(before: &Step, step: &Step) -> f64 {
    before.potential.unwrap() - step.potential.unwrap()
}

/// The objective of an outcome that must be a proven optimum.
#[track_caller]
fn optimum(model: &Model, outcome: &Outcome, label: impl std::fmt::Debug) -> f64 {
    assert_eq!(outcome.ending, Ending::Optimal, "{label:?}: estimate {}", outcome.estimate);
    let Point { values, duals } = outcome.point.as_ref().unwrap();
    assert!(check::optimum(model, values, duals).worst() <= 1e-6, "{label:?}");
    model.objective(values)
}

#[track_caller]
fn assert_solves(model: &Model, options: &Options, expected: f64, label: impl std::fmt::Debug) -> Vec<Step> {
    let (outcome, steps) = traced(model, None, options);
    let objective = optimum(model, &outcome, (&label, options.method));
    assert!((objective - expected).abs() <= 1e-6 * (1.0 + expected.abs()), "{label:?}: {objective}, not {expected}");
    steps
}
