//! A primal-dual point, or a change of one.

use crate::lanes::{add_scaled, pass, zeros};
use crate::problem::Problem;

/// A primal and a dual step length.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lengths {
    pub primal: f64,
    pub dual: f64,
}

impl Lengths {
    pub(crate) fn at_most_full(self) -> Lengths {
        Lengths { primal: self.primal.min(1.0), dual: self.dual.min(1.0) }
    }
}

/// `[w; x; y]`, where `w = u − x` for the boxed variables. It begins with the distances `v` to all bounds and ends
/// with the unknowns of the linear system, so both are plain slices. `z` holds the multipliers of the distances.
#[derive(Clone, Debug)]
pub(crate) struct Variables {
    stacked: Vec<f64>,
    pub z: Vec<f64>,
    boxed: usize,
    primal: usize,
}

impl Variables {
    pub(crate) fn zero(problem: &Problem) -> Variables {
        let boxed = problem.upper.len();
        let primal = boxed + problem.c.len();
        Variables { stacked: zeros(primal + problem.b.len()), z: zeros(boxed + problem.bounded), boxed, primal }
    }

    pub(crate) fn w(&self) -> &[f64] {
        &self.stacked[..self.boxed]
    }

    pub(crate) fn x(&self) -> &[f64] {
        &self.stacked[self.boxed..self.primal]
    }

    pub(crate) fn y(&self) -> &[f64] {
        &self.stacked[self.primal..]
    }

    pub(crate) fn v(&self) -> &[f64] {
        &self.stacked[..self.z.len()]
    }

    pub(crate) fn xy(&self) -> &[f64] {
        &self.stacked[self.boxed..]
    }

    /// The multipliers of the upper bounds, and of the lower.
    pub(crate) fn z_by_side(&self) -> (&[f64], &[f64]) {
        self.z.split_at(self.boxed)
    }

    pub(crate) fn w_and_xy_mut(&mut self) -> (&mut [f64], &mut [f64]) {
        self.stacked.split_at_mut(self.boxed)
    }

    pub(crate) fn v_and_z_mut(&mut self) -> (&mut [f64], &mut [f64]) {
        (&mut self.stacked[..self.z.len()], &mut self.z)
    }

    /// The entries that have no bound: the free variables, and `y`.
    pub(crate) fn unbounded(&self) -> (&[f64], &[f64]) {
        self.stacked[self.z.len()..].split_at(self.primal - self.z.len())
    }

    /// Adds a multiple of `change` to those.
    pub(crate) fn advance_unbounded(&mut self, change: &Variables, lengths: Lengths) {
        let (free, y) = self.stacked[self.z.len()..].split_at_mut(self.primal - self.z.len());
        add_scaled(free, lengths.primal, change.unbounded().0);
        add_scaled(y, lengths.dual, change.y());
    }

    pub(crate) fn advance(&mut self, change: &Variables, lengths: Lengths) {
        let (Lengths { primal, dual }, (v, z)) = (lengths, self.v_and_z_mut());
        pass([v, z], [change.v(), &change.z], |[v, z], [dv, dz]| ([v + primal * dv, z + dual * dz], [], []));
        self.advance_unbounded(change, lengths);
    }
}
