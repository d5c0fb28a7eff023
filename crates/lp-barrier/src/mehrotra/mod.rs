//! Mehrotra's primal-dual predictor-corrector, with Gondzio's centrality correctors.

mod direction;
mod newton;
mod progress;
mod residuals;
mod step;

use std::convert::Infallible;

use crate::referee::{Flow, Iterate, Referee};
use crate::system::System;
use crate::{StepKind, start};
use direction::Direction;
use newton::Newton;
use progress::Progress;
use residuals::Residuals;

pub(crate) fn run(system: &mut System, referee: &mut Referee) -> Flow<Infallible> {
    let (problem, cautious) = (referee.problem, referee.options.cautious);
    let mut point = start::starting_point(system, referee)?;
    let mut newton = Newton::new(problem, cautious);
    let mut direction = None;
    let mut progress = Progress::default();
    let mut kind = StepKind::Start;
    loop {
        let residuals = newton.linearize(problem, system, &point)?;
        let Residuals { estimate, relative_gap: gap, divergence, .. } = residuals;
        let iterate = Iterate { x: point.x(), y: point.y(), estimate, gap, divergence };
        // Most solves end with their first polished point, so its verification can have the next step's memory.
        let is_checked = referee.will_polish(&iterate);
        if is_checked {
            direction = None;
            newton.release();
        }
        referee.review(residuals.report(problem, kind), iterate, system)?;
        progress.watch(&residuals)?;
        if is_checked {
            newton.linearize(problem, system, &point)?;
        }

        newton.factor(system, &point, &residuals, referee)?;
        let direction = direction.get_or_insert_with(|| Direction::new(problem));
        direction.find(system, &mut newton, &point, &residuals, referee)?;
        let lengths = step::take(&mut point, direction, cautious);
        if progress.is_crawling(&residuals, lengths) {
            start::begin_again(&mut point);
        }
        kind = StepKind::PrimalDual;
    }
}
