//! Removes what is left of an iterate's residuals, with the factor that the method has just used.
//!
//! A step's solve is only as accurate as that long step lets it be, and it gets harder as μ falls. The change that a
//! residual alone asks for is tiny, and so is its error.

use lp_linalg::Accuracy;

use crate::lanes::{add_scaled, clear, copy, larger, max_norm, pass, update, zeros};
use crate::problem::Problem;
use crate::referee::Flow;
use crate::system::System;

/// A solve may leave this share of the residual.
const LEFT: f64 = 1e-2;
/// A reduced cost of the wrong sign is sent this many times as far as to 0, since its neighbours hold it back.
const OVERSHOOT: f64 = 2.0;
/// Mending one sign may spoil another, and a bound may cut a change short. So each half gets this many rounds, while each
/// leaves at most this share.
const ROUNDS: usize = 6;
const GOOD_ROUND: f64 = 0.7;

#[derive(Clone, Copy, PartialEq)]
enum Half {
    Primal,
    Dual,
}

/// Brings `[x; y]` nearer to its equations, unless a residual is below `enough` of its terms already.
pub(crate) fn polish(problem: &Problem, system: &mut System, xy: &mut [f64], enough: f64) -> Flow {
    let (columns, mut side, mut moved) = (problem.c.len(), zeros(xy.len()), Vec::new());
    let mut defects = Defects::measure(problem, system, xy, &mut side)?;
    // The change of one half leaves the other's residual as it is, so the other's part of each solve is dropped.
    for (half, own, other) in
        [(Half::Primal, 0..columns, columns..xy.len()), (Half::Dual, columns..xy.len(), 0..columns)]
    {
        for _ in 0..ROUNDS {
            let [residual, size] = defects.of(half);
            if residual <= enough * size {
                break;
            }
            if moved.is_empty() {
                moved = zeros(xy.len());
            }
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
                copy(&mut xy[own.clone()], &moved[own.clone()]);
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

#[cfg(test)]
mod tests {
    use lp_linalg::Regularization;
    use lp_model::{Model, Point, Sense};

    use super::*;

    /// Polishes `near` with a factor whose `diagonal` follows from each column and its scaled value.
    fn polished(model: &Model, near: &Point, diagonal: impl Fn(usize, f64) -> f64) -> Point {
        let problem = Problem::new(model);
        let (x, y) = problem.scaled(model, near);
        let mut system = System::of(&problem);
        let diagonal = Vec::from_iter(x.iter().enumerate().map(|(j, &x)| diagonal(j, x)).chain(y.iter().map(|_| 0.0)));
        system.factor(&diagonal, Regularization::default(), &|| false).unwrap();
        let mut xy = [&x[..], &y].concat();
        polish(&problem, &mut system, &mut xy, 0.0).unwrap();
        problem.point(model, &xy[..x.len()], &xy[x.len()..])
    }

    #[test]
    fn what_a_bound_cuts_off_is_mended_in_later_rounds() {
        let mut builder = Model::builder(Sense::Minimize);
        let [a, b] = [1.0, 2.0].map(|cost| builder.add_column("", cost, 0.0..));
        builder.add_row("", 1.0..=1.0, [(a, 1.0), (b, 1.0)]);
        // Each round asks a tenth of the change of `b`, which cannot fall.
        let near = Point { values: vec![1.0 + 1e-7, 0.0], duals: vec![1.0] };
        let Point { values, .. } = polished(&builder.build().unwrap(), &near, |j, _| [1.0, 9.0][j]);
        assert!((values[0] - 1.0).abs() < 1e-12 && values[1] == 0.0, "{values:?}");
    }

    #[test]
    fn a_point_near_the_optimum_loses_its_residuals() {
        let mut builder = Model::builder(Sense::Minimize);
        let [a, b, c] = [1.0, 3.0, 9.0].map(|cost| builder.add_column("", cost, 0.0..));
        builder.add_row("", 4.0..=4.0, [(a, 1.0), (b, 1.0), (c, 1.0)]);
        builder.add_row("", 3.0..=3.0, [(b, 1.0), (c, 2.0)]);
        let model = builder.build().unwrap();
        // The optimum is (1, 3, 0), with the duals (1, 2).
        let near = Point { values: vec![1.0 + 1e-7, 3.0 - 3e-7, 1e-12], duals: vec![1.0 + 2e-7, 2.0] };
        let Point { values, duals } = polished(&model, &near, |_, x| 1e-10 / (x * x));
        let activities = model.activities(&values);
        assert!((activities[0] - 4.0).abs() < 1e-12 && (activities[1] - 3.0).abs() < 1e-12, "{values:?}");
        assert!(model.reduced_costs(&duals).iter().all(|&reduced| reduced > -1e-12), "{duals:?}");
        assert!((duals[0] - 1.0).abs() < 1e-6 && (duals[1] - 2.0).abs() < 1e-6, "{duals:?}");
    }
}
