//! The artificial problem, which has the interior feasible pair that the paper assumes and real models lack.
//!
//! For any x⁰, s⁰ > 0 and y⁰, with the residuals r = b − Ax⁰ and d = c − Aᵀy⁰ − s⁰:
//!
//! ```text
//! min cᵀx + M·t   subject to   Ax + r·t = b,   −dᵀx + v = K,   x, t, v ≥ 0
//! ```
//!
//! It starts at t = 1, with the new row's multiplier at −1. If M and K are large enough, both of these vanish in the
//! optimum, and the rest of it solves the problem. Neither number is stored: each is what its slack makes it.

use super::pair::{COLUMN, Layout, Pair, ROW};
use super::state::State;
use crate::Divergence;
use crate::lanes::{dot, largest, max_norm, set, sum, update};
use crate::least_squares::LeastSquares;
use crate::problem::Problem;
use crate::referee::{Flow, Referee};
use crate::start;
use crate::system::System;

/// The start lies inside by this many times the estimate's worst violation, plus its mean entry, plus `LEAST_SIZE`.
const VIOLATION_MARGIN: f64 = 1.5;
const LEAST_SIZE: f64 = 1e-2;
/// K and M must outweigh sums of n terms. The gap is such a sum, and a start that is not central gets this many of it.
const ROOM_PER_GAP: f64 = 2.0;

/// The least-squares solutions of the primal and of the dual equations, which tell where and how large to start.
pub(super) struct Estimate {
    pub pair: Pair,
    /// How far inside the start lies: ξ in the primal and η in the dual.
    pub sizes: [f64; 2],
}

impl Estimate {
    pub(super) fn new(system: &mut System, referee: &mut Referee) -> Flow<Estimate> {
        let problem = referee.problem;
        let LeastSquares { x, z, y } = LeastSquares::new(system, referee, 0.0)?;
        let mut pair = Pair::zero(problem, true);
        let Layout { first, n, .. } = pair.layout;
        pair.primal[first..].copy_from_slice(&x);
        set(&mut pair.dual[first..n], [&z], |[z]| z);
        pair.dual[n..].copy_from_slice(&y);

        let count = (n - first).max(1) as f64;
        let size = |entries: &[f64]| {
            VIOLATION_MARGIN * largest([entries], |[entry]| -entry)
                + sum([entries], |[entry]| entry.abs()) / count
                + LEAST_SIZE
        };
        Ok(Estimate { sizes: [size(&pair.primal[first..n]), size(&pair.dual[first..n])], pair })
    }

    /// A start at which every product xⱼsⱼ is ξη, so that it is exactly central, as Theorem 1 needs.
    pub(super) fn central(&self, problem: &Problem) -> Pair {
        let (mut pair, [xi, eta]) = (self.pair.clone(), self.sizes);
        let Layout { artificial, first, n } = pair.layout;
        let (slacks, x) = pair.primal[..n].split_at_mut(first);
        update(x, [], |x, []| x.max(0.0) + xi);
        update(&mut x[..first - artificial], [&problem.upper], |x, [u]| x.min(0.5 * u));
        set(&mut slacks[artificial..], [x, &problem.upper], |[x, u]| u - x);
        slacks[..artificial].fill(1.0);
        set(&mut pair.dual[..n], [&pair.primal], |[x]| xi * eta / x);
        pair
    }
}

/// A start as near the least-squares solutions as the predictor-corrector's. It is not central, but far nearer the
/// optimum than a central one.
pub(super) fn near_start(system: &mut System, referee: &mut Referee) -> Flow<Pair> {
    let (point, upper) = (start::starting_point(system, referee)?, &referee.problem.upper);
    let mut pair = Pair::zero(referee.problem, true);
    let Layout { artificial, first, n } = pair.layout;
    let (slacks, x) = pair.primal.split_at_mut(first);
    x.copy_from_slice(point.x());
    set(&mut slacks[artificial..], [point.w(), x, upper], |[w, x, u]| u * (w / (w + x)));
    update(&mut x[..upper.len()], [point.w(), upper], |x, [w, u]| u * (x / (w + x)));
    pair.dual[artificial..n].copy_from_slice(&point.z);
    pair.dual[n..].copy_from_slice(point.y());
    let room = if n > artificial { ROOM_PER_GAP * pair.gap() } else { 1.0 };
    (pair.primal[COLUMN], pair.dual[ROW]) = (1.0, 1.0);
    set_room(&mut pair, [room; 2]);
    Ok(pair)
}

/// The slack that K leaves the primal point, and the one that M leaves the dual point.
pub(super) fn room(pair: &Pair) -> [f64; 2] {
    if pair.layout.artificial > 0 { [pair.primal[ROW], pair.dual[COLUMN]] } else { [f64::INFINITY; 2] }
}

/// The artificial row's multiplier and the artificial column's value, which pair with the two of [`room`].
pub(super) fn reliance(pair: &Pair) -> [f64; 2] {
    if pair.layout.artificial > 0 { [pair.dual[ROW], pair.primal[COLUMN]] } else { [0.0; 2] }
}

/// Raises K and M to leave this `room`. Both points stay feasible.
pub(super) fn set_room(pair: &mut Pair, room: [f64; 2]) {
    [pair.primal[ROW], pair.dual[COLUMN]] = room;
}

/// Ends the solve if a point that presses on the artificial problem is, but for a remainder, a ray.
pub(super) fn try_rays(State { pair, residuals, referee, system, .. }: &mut State) -> Flow {
    /// A point is tried as a ray once what it leaves of the ray's equations is below this share of its gain.
    const RAY_DEFECT: f64 = 1e-4;
    let Problem { b, c, .. } = referee.problem;
    if max_norm(c) + residuals.dual_norm < RAY_DEFECT * pair.dual_value(referee.problem) {
        referee.try_ray(system, (pair.variables(), pair.y()), Divergence::Dual)?;
    }
    if max_norm(b) + 1.0 + residuals.primal_norm < -RAY_DEFECT * dot(c, pair.variables()) {
        referee.try_ray(system, (pair.variables(), pair.y()), Divergence::Primal)?;
    }
    Ok(())
}
