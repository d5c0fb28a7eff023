//! A primal-dual point, or a change of one.

use crate::lanes::{add_scaled, pass};
use crate::problem::Problem;

/// A primal and a dual step length.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Lengths {
    pub primal: f64,
    pub dual: f64,
}

/// `[w; x; y]`, where `w = u − x` for the boxed variables. It begins with the distances `v` to all bounds and ends
/// with the unknowns of the linear system, so both are plain slices. `z` holds the multipliers of the distances.
#[derive(Clone, Debug)]
pub(super) struct Variables {
    stacked: Vec<f64>,
    pub z: Vec<f64>,
    boxed: usize,
    primal: usize,
}

impl Variables {
    pub(super) fn zero(problem: &Problem) -> Variables {
        let boxed = problem.upper.len();
        let primal = boxed + problem.c.len();
        Variables { stacked: vec![0.0; primal + problem.b.len()], z: vec![0.0; boxed + problem.bounded], boxed, primal }
    }

    pub(super) fn w(&self) -> &[f64] {
        &self.stacked[..self.boxed]
    }

    pub(super) fn x(&self) -> &[f64] {
        &self.stacked[self.boxed..self.primal]
    }

    pub(super) fn y(&self) -> &[f64] {
        &self.stacked[self.primal..]
    }

    pub(super) fn v(&self) -> &[f64] {
        &self.stacked[..self.z.len()]
    }

    pub(super) fn xy(&self) -> &[f64] {
        &self.stacked[self.boxed..]
    }

    /// The multipliers of the upper bounds, and of the lower.
    pub(super) fn z_by_side(&self) -> (&[f64], &[f64]) {
        self.z.split_at(self.boxed)
    }

    pub(super) fn w_and_xy_mut(&mut self) -> (&mut [f64], &mut [f64]) {
        self.stacked.split_at_mut(self.boxed)
    }

    pub(super) fn v_and_z_mut(&mut self) -> (&mut [f64], &mut [f64]) {
        (&mut self.stacked[..self.z.len()], &mut self.z)
    }

    /// The entries that have no bound: the free variables, and `y`.
    pub(super) fn unbounded(&self) -> (&[f64], &[f64]) {
        self.stacked[self.z.len()..].split_at(self.primal - self.z.len())
    }

    /// Adds a multiple of `change` to those.
    pub(super) fn advance_unbounded(&mut self, change: &Variables, lengths: Lengths) {
        let (free, y) = self.stacked[self.z.len()..].split_at_mut(self.primal - self.z.len());
        add_scaled(free, lengths.primal, change.unbounded().0);
        add_scaled(y, lengths.dual, change.y());
    }

    pub(super) fn advance(&mut self, change: &Variables, lengths: Lengths) {
        let (Lengths { primal, dual }, (v, z)) = (lengths, self.v_and_z_mut());
        pass([v, z], [change.v(), &change.z], |[v, z], [dv, dz]| ([v + primal * dv, z + dual * dz], [], []));
        self.advance_unbounded(change, lengths);
    }
}
