//! Mehrotra's starting point: the least-squares solutions of the primal and dual equations, shifted inside.

use lp_linalg::{Regularization, SaddlePoint};

use super::variables::Variables;
use crate::lanes::{dot, largest, set, sum, update};
use crate::referee::{Flow, Referee};
use crate::tune;

pub(super) fn starting_point(system: &mut SaddlePoint, referee: &mut Referee) -> Flow<Variables> {
    let problem = referee.problem;
    let (n, boxed) = (problem.c.len(), problem.upper.len());
    let unknowns = n + problem.b.len();
    // A boxed variable counts twice in the norm, as x and as w.
    let mut diagonal = vec![0.0; unknowns];
    diagonal[..boxed].fill(2.0);
    diagonal[boxed..problem.bounded].fill(1.0);
    diagonal[problem.bounded..n].fill(tune("SFREE", 0.1));
    let mut regularization = Regularization::default();
    regularization.absolute = 1e-8;
    referee.factor(system, &diagonal, regularization)?;

    let (mut sides, mut solutions) = (vec![0.0; 2 * unknowns], vec![0.0; 2 * unknowns]);
    let ucap = tune("UCAP", 100.0);
    set(&mut sides[..boxed], [&problem.upper], |[u]| -u.min(ucap));
    sides[n..unknowns].copy_from_slice(&problem.b);
    sides[unknowns..][..n].copy_from_slice(&problem.c);
    system.solve(&sides, &mut solutions)?;
    let (x, (minus_z, y)) = (&solutions[..n], solutions[unknowns..].split_at(n));

    let mut point = Variables::zero(problem);
    let (w, xy) = point.w_and_xy_mut();
    set(w, [&problem.upper, x], |[u, x]| u - x);
    xy[..n].copy_from_slice(x);
    xy[n..].copy_from_slice(y);
    let (v, z) = point.v_and_z_mut();
    z[..boxed].copy_from_slice(&minus_z[..boxed]);
    set(&mut z[boxed..], [minus_z], |[entry]| -entry);

    let shift = |vector: &mut [f64], by: f64| update(vector, [], |entry, []| entry + by);
    let total = |vector: &[f64]| sum([vector], |[entry]| entry);
    let count = z.len().max(1) as f64;
    for (vector, floor, a, b, c) in [
        (&mut *v, tune("FLP", 1e-2), tune("AP", 0.0), tune("BP", 1.0), tune("CP", 1.0)),
        (&mut *z, tune("FLD", 1e-2), tune("AD", 0.3), tune("BD", 0.3), tune("CD", 1.0)),
    ] {
        let mean = sum([vector], |[entry]| entry.abs()) / count;
        let by = floor + a * largest([vector], |[entry]| -entry) + b * mean;
        update(vector, [], |entry, []| entry.max(-c * entry) + by);
    }
    let half_gap = 0.5 * dot(v, z);
    let (primal_shift, dual_shift) = (half_gap / total(z), half_gap / total(v));
    shift(v, primal_shift * tune("SP", 1.0));
    shift(z, dual_shift * tune("SD", 1.0));
    if tune("FIT", 1.0) > 0.0 {
        let (w, x) = v.split_at_mut(boxed);
        let (zw, zx) = z.split_at_mut(boxed);
        for j in 0..boxed {
            let share = (tune("FIT", 1.0) * problem.upper[j] / (w[j] + x[j])).min(1.0);
            w[j] *= share;
            x[j] *= share;
            let grow = share.powf(-tune("FITZ", 1.0));
            let add = (grow - 1.0) * zw[j].min(zx[j]);
            zw[j] += add;
            zx[j] += add;
        }
    }
    Ok(point)
}
