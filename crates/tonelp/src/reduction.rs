//! The chain of smaller models between the user's and the barrier's, and the way back along it.

use lp_model::{Basis, Model, Point};
use lp_presolve::{Folded, Outcome, Presolved};

use crate::watch::Watch;
use crate::{Event, Shape};

/// How far to reduce.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Depth {
    None,
    /// Only the rules that leave the remaining numbers as they are.
    Cautious,
    Full,
}

/// A checked ray of the model that was to be reduced.
pub(crate) enum Ray {
    Farkas(Vec<f64>),
    Improving(Vec<f64>),
}

enum Stage {
    Presolved(Presolved),
    Folded(Folded),
}

impl Stage {
    fn model(&self) -> &Model {
        match self {
            Stage::Presolved(presolved) => presolved.model(),
            Stage::Folded(folded) => folded.model(),
        }
    }

    fn restore_point(&self, point: &Point) -> Option<Point> {
        match self {
            Stage::Presolved(presolved) => presolved.restore_point(point).ok(),
            Stage::Folded(folded) => folded.restore_point(point).ok(),
        }
    }

    fn restore_ray(&self, ray: Ray) -> Option<Ray> {
        match (self, ray) {
            (Stage::Presolved(presolved), Ray::Farkas(ray)) => presolved.restore_farkas_ray(&ray).map(Ray::Farkas),
            (Stage::Presolved(presolved), Ray::Improving(ray)) => {
                presolved.restore_improving_ray(&ray).map(Ray::Improving)
            }
            (Stage::Folded(folded), Ray::Farkas(ray)) => folded.restore_farkas_ray(&ray).map(Ray::Farkas),
            (Stage::Folded(folded), Ray::Improving(ray)) => folded.restore_improving_ray(&ray).map(Ray::Improving),
        }
        .ok()
    }
}

pub(crate) struct Reduction<'a> {
    original: &'a Model,
    stages: Vec<Stage>,
}

impl<'a> Reduction<'a> {
    pub(crate) fn none(original: &'a Model) -> Reduction<'a> {
        Reduction { original, stages: Vec::new() }
    }

    /// Reduces `original`, unless presolve finds a ray of it.
    pub(crate) fn new(original: &'a Model, depth: Depth, watch: &Watch) -> Result<Reduction<'a>, Ray> {
        let mut reduction = Reduction::none(original);
        let stop = || watch.should_stop();
        if depth == Depth::None {
            return Ok(reduction);
        }
        let mut options = lp_presolve::Options::default();
        options.cautious = depth == Depth::Cautious;
        match lp_presolve::presolve(original, &options, &stop) {
            Outcome::Reduced(presolved) => reduction.stages.push(Stage::Presolved(presolved)),
            Outcome::Infeasible(ray) => return Err(Ray::Farkas(ray)),
            Outcome::Improving(ray) => return Err(Ray::Improving(ray)),
            _ => return Ok(reduction),
        }
        watch.tell(Event::Presolved(Shape::of(reduction.model())));
        if depth == Depth::Full
            && let Some(folded) = lp_presolve::fold(reduction.model(), &stop)
        {
            reduction.stages.push(Stage::Folded(folded));
            // A ray found here is found again by the barrier.
            if let Outcome::Reduced(presolved) = lp_presolve::presolve(reduction.model(), &options, &stop) {
                reduction.stages.push(Stage::Presolved(presolved));
            }
            watch.tell(Event::Folded(Shape::of(reduction.model())));
        }
        Ok(reduction)
    }

    /// The smallest model.
    pub(crate) fn model(&self) -> &Model {
        self.stages.last().map_or(self.original, Stage::model)
    }

    pub(crate) fn restore_point(&self, point: &Point) -> Option<Point> {
        restore_through(&self.stages, point)
    }

    pub(crate) fn restore_ray(&self, ray: Ray) -> Option<Ray> {
        self.stages.iter().rev().try_fold(ray, |ray, stage| stage.restore_ray(ray))
    }

    /// The smallest model whose vertices are the original's, which a folded model's are not, with `point` in it.
    pub(crate) fn unfold(&self, point: &Point) -> Option<(&Model, Point)> {
        match self.stages.split_first() {
            Some((Stage::Presolved(first), rest)) => Some((first.model(), restore_through(rest, point)?)),
            _ => Some((self.original, self.restore_point(point)?)),
        }
    }

    /// The original's basis for one of the model that [`Reduction::unfold`] gives.
    pub(crate) fn restore_basis(&self, point: Point, basis: Basis) -> Option<(Point, Basis)> {
        match self.stages.first() {
            Some(Stage::Presolved(first)) => first.restore_basis(&point, &basis).ok(),
            _ => Some((point, basis)),
        }
    }
}

fn restore_through(stages: &[Stage], point: &Point) -> Option<Point> {
    let Some((last, earlier)) = stages.split_last() else { return Some(point.clone()) };
    earlier.iter().rev().try_fold(last.restore_point(point)?, |point, stage| stage.restore_point(&point))
}
