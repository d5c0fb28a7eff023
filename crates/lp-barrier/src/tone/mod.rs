//! Tone's large-step logarithmic barrier method. Equation numbers are those of K. Tone, "An O(√n L) iteration
//! large-step logarithmic barrier function algorithm for linear programming", report 89-B-5, 1989.

mod artificial;
mod directions;
mod given;
mod gram;
mod line;
mod pair;
#[cfg(test)]
mod paper;
mod practical;
mod progress;
mod projection;
mod residuals;
mod state;
mod strict;
mod subspace;

use std::convert::Infallible;

use crate::Method;
use crate::referee::{Flow, Referee};
use crate::system::System;
pub(crate) use given::Start;

pub(crate) fn run<'r>(system: &mut System<'r>, start: Option<Start>, referee: &mut Referee<'r>) -> Flow<Infallible> {
    let given = start.map(|start| start.0);
    if referee.options.method == Method::ToneStrict {
        strict::run(system, given, referee)
    } else {
        practical::run(system, given, referee)
    }
}
