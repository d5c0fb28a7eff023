//! Mehrotra's primal-dual predictor-corrector, with Gondzio's centrality correctors.

mod correctors;
mod direction;
mod newton;
mod progress;
mod residuals;
mod start;
mod step;
mod variables;

use std::convert::Infallible;

use crate::StepKind;
use crate::referee::{Flow, Iterate, Referee};
use crate::system::System;
use correctors::Correctors;
use newton::Newton;
use progress::Progress;
use residuals::Residuals;

pub(crate) fn run(system: &mut System, solves_per_factorization: f64, referee: &mut Referee) -> Flow<Infallible> {
    let (problem, cautious) = (referee.problem, referee.options.cautious);
    let mut point = start::starting_point(system, referee)?;
    let mut residuals = Residuals::new(problem);
    let mut newton = Newton::new(problem, cautious);
    let mut correctors = Correctors::new(problem, solves_per_factorization);
    let mut progress = Progress::default();
    let mut kind = StepKind::Start;
    loop {
        residuals.measure(problem, system, &point)?;
        let iterate = Iterate { x: point.x(), y: point.y(), estimate: residuals.estimate };
        referee.review(residuals.report(problem, kind), iterate)?;
        progress.watch(&residuals, &point, referee)?;

        newton.factor(system, &point, &residuals, referee)?;
        let direction = correctors.direction(system, &mut newton, &point, &residuals, referee)?;
        let lengths = step::lengths(&point, direction, cautious);
        point.advance(&direction.change, lengths);
        if progress.is_crawling(&residuals, lengths) {
            start::begin_again(&mut point);
        }
        kind = StepKind::PrimalDual;
    }
}
