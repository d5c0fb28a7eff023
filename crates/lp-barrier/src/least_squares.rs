//! The least-squares solutions of the primal and dual equations, from which both methods place their start.

use lp_linalg::{Accuracy, Regularization, Tolerance};
use lp_threads::tabulate;

use crate::lanes::{set, zeros};
use crate::referee::{Flow, Referee};
use crate::system::System;

/// In the norm a free variable weighs this much, a bounded one 1, and a boxed one 2: as x and as u − x.
const FREE_WEIGHT: f64 = 0.1;
/// These problems need no accuracy, and dependent rows must not make their solutions large.
const REGULARIZATION: f64 = 1e-8;
/// Where an iterative solve ends, in data whose typical size is 1.
const RESIDUAL: f64 = 1e-4;

pub(crate) struct LeastSquares {
    /// The least `x` with `Ax = b`.
    pub x: Vec<f64>,
    /// The least `z`, and its `y`, with `Aᵀy + z = c`. A boxed variable's `z` is half of its reduced cost.
    pub z: Vec<f64>,
    pub y: Vec<f64>,
}

impl LeastSquares {
    /// A boxed variable is drawn to the middle of its box, taken to be no wider than `widest_box`.
    pub(crate) fn new(system: &mut System, referee: &mut Referee, widest_box: f64) -> Flow<LeastSquares> {
        let problem = referee.problem;
        let (n, boxed) = (problem.c.len(), problem.upper.len());
        let unknowns = n + problem.b.len();
        let mut diagonal = zeros(unknowns);
        diagonal[..boxed].fill(2.0);
        diagonal[boxed..problem.bounded].fill(1.0);
        diagonal[problem.bounded..n].fill(FREE_WEIGHT);
        let mut regularization = Regularization::default();
        regularization.absolute = REGULARIZATION;
        referee.factor(system, &diagonal, regularization)?;

        let (mut sides, mut solutions) = (zeros(2 * unknowns), zeros(2 * unknowns));
        set(&mut sides[..boxed], [&problem.upper], |[u]| -u.min(widest_box));
        sides[n..unknowns].copy_from_slice(&problem.b);
        sides[unknowns..][..n].copy_from_slice(&problem.c);
        system.set_tolerance(Tolerance::new(Accuracy::new(RESIDUAL, RESIDUAL), f64::INFINITY));
        system.solve(&sides, &mut solutions)?;
        let (minus_z, y) = solutions[unknowns..].split_at(n);
        Ok(LeastSquares { x: tabulate(n, |j| solutions[j]), z: tabulate(n, |j| -minus_z[j]), y: y.to_vec() })
    }
}
