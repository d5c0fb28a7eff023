//! Tone's large-step logarithmic barrier method. Not written yet: it stalls at once.

use std::convert::Infallible;

use lp_linalg::SaddlePoint;
use lp_model::{Model, Point};

use crate::problem::Problem;
use crate::referee::{Flow, Referee};
use crate::{Ending, Error};

pub(crate) struct Start;

impl Start {
    pub(crate) fn new(model: &Model, problem: &Problem, point: &Point) -> Result<Start, Error> {
        problem.scaled(model, point);
        Ok(Start)
    }
}

pub(crate) fn run(_: &mut SaddlePoint, _: Option<Start>, _: f64, _: &mut Referee) -> Flow<Infallible> {
    Err(Ending::Stalled)
}
