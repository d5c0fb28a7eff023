//! Removes what is left of an iterate's residuals, with the factor that the method has just used.
//!
//! A step's solve is only as accurate as that long step lets it be, and it gets harder as μ falls. The change that a
//! residual alone asks for is tiny, and so is its error.

use lp_linalg::Accuracy;

use crate::lanes::{add_scaled, clear, larger, max_norm, pass, update};
use crate::problem::Problem;
use crate::referee::Flow;
use crate::system::System;

/// A solve may leave this share of the residual.
const LEFT: f64 = 1e-2;
/// A reduced cost of the wrong sign is sent this many times as far as to 0, since its neighbours hold it back.
const OVERSHOOT: f64 = 2.0;
/// Mending one sign may spoil another, so the dual gets this many rounds while each leaves at most this share.
const DUAL_ROUNDS: usize = 6;
const GOOD_ROUND: f64 = 0.7;

#[derive(Clone, Copy, PartialEq)]
enum Half {
    Primal,
    Dual,
}

/// Brings `[x; y]` nearer to its equations, unless a residual is below `enough` of its terms already.
pub(crate) fn polish(problem: &Problem, system: &mut System, xy: &mut [f64], enough: f64) -> Flow {
    let (columns, mut side, mut moved) = (problem.c.len(), vec![0.0; xy.len()], Vec::new());
    let mut defects = Defects::measure(problem, system, xy, &mut side)?;
    // The change of one half leaves the other's residual as it is, so the other's part of each solve is dropped.
    for (half, own, other, rounds) in
        [(Half::Primal, 0..columns, columns..xy.len(), 1), (Half::Dual, columns..xy.len(), 0..columns, DUAL_ROUNDS)]
    {
        for _ in 0..rounds {
            let [residual, size] = defects.of(half);
            if residual <= enough * size {
                break;
            }
            moved.resize(xy.len(), 0.0);
            clear(&mut side[own.clone()]);
            let accuracy = system.tolerate(Accuracy::new(LEFT * residual, LEFT * residual), f64::INFINITY, 0.0);
            system.solve(&side, &mut moved)?;
            system.refine(&side, &mut moved, accuracy)?;
            clear(&mut moved[other.clone()]);
            add_scaled(&mut moved, 1.0, xy);
            update(&mut moved[..problem.bounded], [], |x, []| larger(0.0, x));
            update(&mut moved[..problem.upper.len()], [&problem.upper], |x, [u]| x.min(u));
            defects = Defects::measure(problem, system, &moved, &mut side)?;
            let left = defects.of(half)[0];
            if left < residual && moved[own.clone()].iter().all(|entry| entry.is_finite()) {
                xy[own.clone()].copy_from_slice(&moved[own.clone()]);
            }
            if left > GOOD_ROUND * residual {
                break;
            }
        }
    }
    Ok(())
}

/// The largest residual of each half, and what it is relative to.
struct Defects {
    primal: [f64; 2],
    dual: [f64; 2],
}

impl Defects {
    /// Leaves the right-hand side that removes them in `side`.
    fn measure(problem: &Problem, system: &mut System, xy: &[f64], side: &mut [f64]) -> Flow<Defects> {
        let (Problem { b, c, .. }, boxed, bounded) = (problem, problem.upper.len(), problem.bounded);
        system.multiply(xy, side)?;
        let (reduced, rows) = side.split_at_mut(c.len());
        let ([], [largest_x, largest_priced]) =
            pass([reduced], [c, xy], |[priced], [c, x]| ([c - priced], [], [x.abs(), priced.abs()]));
        clear(&mut reduced[..boxed]);
        let ([], [wrong]) = pass([&mut reduced[boxed..bounded]], [], |[reduced], []| {
            ([-OVERSHOOT * larger(0.0, -reduced)], [], [-reduced])
        });
        update(rows, [b], |activity, [b]| b - activity);
        let dual = wrong.max(max_norm(&reduced[bounded..]));
        Ok(Defects { primal: [max_norm(rows), 1.0 + largest_x], dual: [dual, 1.0 + largest_priced] })
    }

    fn of(&self, half: Half) -> [f64; 2] {
        if half == Half::Primal { self.primal } else { self.dual }
    }
}
