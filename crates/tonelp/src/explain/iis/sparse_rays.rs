//! Farkas rays that rest on few bounds, by reweighted ℓ₁ minimisation.
//!
//! Write each finite bound as `gᵀx ≥ h`. The rays are the `λ ≥ 0` with `Σλg = 0` and `Σλh ≥ 1`, and the least weighted
//! sum of `λ` is sparse. The dual simplex method starts at `λ = 0`, so a small subsystem takes few pivots.

use lp_simplex::engine::{Finish, Stop};
use lp_simplex::{Ending, Limits, Simplex};

use crate::{Col, Model, Vectors};

/// After the first solve, each weighs a multiplier by the inverse of its last size, which comes near to counting them.
const ROUNDS: usize = 5;
/// What is added to each size, as a share of the median, so that a multiplier that was 0 can come back.
const OFFSET: f64 = 0.1;

/// Gives `take` each ray that is found within `most_work`.
pub(super) fn each(model: &Model, mut most_work: usize, stop: Stop, mut take: impl FnMut(&[f64])) {
    let Some((mut rays, sides)) = model_of_rays(model).filter(|_| !stop()) else { return };
    let (norms, mut simplex) = (rays.costs().to_vec(), Simplex::new(&rays));
    for round in 0..ROUNDS {
        let mut limits = Limits::default();
        limits.work = Some(most_work);
        let outcome = simplex.solve_to(Finish::Point, &limits, stop);
        let Ending::Optimal(vertex) = outcome.ending else { return };
        if round > 0 && outcome.pivots == 0 {
            return;
        }
        most_work = most_work.saturating_sub(outcome.work);
        let (multipliers, mut ray) = (vertex.point.values, vec![0.0; model.num_rows()]);
        sides.iter().zip(&multipliers).for_each(|(&(i, sign), multiplier)| ray[i] += sign * multiplier);
        take(&ray);

        let sizes = || multipliers.iter().zip(&norms).map(|(multiplier, norm)| multiplier * norm);
        let mut used: Vec<f64> = sizes().filter(|&size| size > 0.0).collect();
        used.sort_by(f64::total_cmp);
        let Some(median) = used.get(used.len() / 2) else { return };
        for (k, size) in sizes().enumerate() {
            if rays.set_cost(Col(k), norms[k] / (size.max(0.0) / median + OFFSET)).is_err() {
                return;
            }
        }
        simplex.update(&rays);
    }
}

/// A column for each side of a row, whose row and sign are listed, and then for each bound of a column.
fn model_of_rays(model: &Model) -> Option<(Model, Vec<(usize, f64)>)> {
    let (gain, mut entries, mut costs, mut sides) = (model.num_columns(), Vec::new(), Vec::new(), Vec::new());
    let mut add = |sign: f64, bound: f64, gradient: &mut dyn Iterator<Item = (usize, f64)>| {
        let first = entries.len();
        entries.extend(gradient.map(|(j, a)| (j, costs.len(), sign * a)));
        let norm: f64 = entries[first..].iter().map(|entry| entry.2.abs()).sum();
        entries.push((gain, costs.len(), sign * bound));
        costs.push(norm);
    };
    let finite = |lower: f64, upper: f64| [(1.0, lower), (-1.0, upper)].into_iter().filter(|side| side.1.is_finite());
    for (i, row) in model.matrix().to_csr().outer_iterator().enumerate() {
        for (sign, side) in finite(model.row_lower()[i], model.row_upper()[i]) {
            add(sign, side, &mut row.iter().map(|(j, &a)| (j, a)));
            sides.push((i, sign));
        }
    }
    for j in 0..model.num_columns() {
        for (sign, bound) in finite(model.column_lower()[j], model.column_upper()[j]) {
            add(sign, bound, &mut std::iter::once((j, 1.0)));
        }
    }
    let (mut row_lower, mut row_upper) = (vec![0.0; gain + 1], vec![0.0; gain + 1]);
    (row_lower[gain], row_upper[gain]) = (1.0, f64::INFINITY);
    let (column_lower, column_upper) = (vec![0.0; costs.len()], vec![f64::INFINITY; costs.len()]);
    let rays = Model::from_triplets(&entries, Vectors { costs, column_lower, column_upper, row_lower, row_upper });
    Some((rays.ok()?, sides))
}
