//! Eliminates a large square block of free columns and equations, as the state equation of a control problem is.
//!
//! With the block B of [`SchurComplement`], the equations B·x₁ + C·x₂ = b₁ determine the free columns x₁ from the other
//! columns x₂. The *condensed* model has only x₂ and the rows outside the block:
//!
//! ```text
//! min (c₂ − Cᵀπ)ᵀx₂ + πᵀb₁        L₂ − Y·b₁ ≤ G·x₂ ≤ U₂ − Y·b₁        π = B⁻ᵀc₁
//! ```
//!
//! Its point gives the model's by x₁ = B⁻¹(b₁ − C·x₂) and y₁ = π − Yᵀy₂.

use std::ops::ControlFlow;

use lp_linalg::internal::{SchurComplement, add_scaled, dot};
use lp_model::{Model, Point, Vectors};
use sprs::CsMat;

use crate::{Decision, Ending, Observer, Offer, Outcome, Ray, Step, Stop, Structure};

pub(crate) struct Condensed<'a> {
    pub model: Model,
    original: &'a Model,
    schur: SchurComplement,
    /// The vectors b₁ and π.
    rhs: Vec<f64>,
    prices: Vec<f64>,
}

impl<'a> Condensed<'a> {
    /// Returns `None` unless `original` has such a block, and its elimination takes at most `bytes`.
    pub(crate) fn new(original: &'a Model, bytes: u64, stop: Stop) -> Option<Condensed<'a>> {
        let (lower, upper) = (original.row_lower(), original.row_upper());
        let is_free = |j: usize| original.column_lower()[j].is_infinite() && original.column_upper()[j].is_infinite();
        if 2 * (0..original.num_columns()).filter(|&j| is_free(j)).count() < original.num_rows() {
            return None;
        }
        let may_pivot = |i: usize, j: usize| lower[i] == upper[i] && is_free(j);
        let schur = SchurComplement::new(original.matrix().view(), may_pivot, bytes, stop)?;
        let rhs = Vec::from_iter(schur.pivots.iter().map(|&(i, _)| lower[i]));
        let block_costs = Vec::from_iter(schur.pivots.iter().map(|&(_, j)| original.costs()[j]));
        let prices = schur.solve_transposed(&block_costs, stop)?;

        let mut duals = vec![0.0; original.num_rows()];
        schur.pivots.iter().zip(&prices).for_each(|(&(i, _), &price)| duals[i] = price);
        let of_columns = |all: &[f64]| Vec::from_iter(schur.columns.iter().map(|&j| all[j]));
        let shifts = Vec::from_iter(schur.multipliers.iter().map(|y| dot(y, &rhs)));
        let of_rows = |all: &[f64]| Vec::from_iter(schur.rows.iter().zip(&shifts).map(|(&i, shift)| all[i] - shift));
        let vectors = Vectors {
            costs: of_columns(&original.reduced_costs(&duals)),
            column_lower: of_columns(original.column_lower()),
            column_upper: of_columns(original.column_upper()),
            row_lower: of_rows(lower),
            row_upper: of_rows(upper),
        };
        let (m, n) = (schur.rows.len(), schur.columns.len());
        let values = (0..n).flat_map(|index| schur.column(index)).copied().collect();
        let matrix =
            CsMat::new_csc((m, n), (0..=n).map(|j| j * m).collect(), (0..n).flat_map(|_| 0..m).collect(), values);
        let mut model = Model::from_sprs(matrix, vectors).ok()?;
        model.set_sense(original.sense());
        model.set_objective_constant(original.objective_constant() + dot(&prices, &rhs)).ok()?;
        Some(Condensed { model, original, schur, rhs, prices })
    }

    /// The original's columns for those of the condensed model. `tau` is the factor of b₁: 1 for a point, and 0 for a
    /// ray.
    fn values(&self, condensed: &[f64], tau: f64, stop: Stop) -> Option<Vec<f64>> {
        let mut values = vec![0.0; self.original.num_columns()];
        self.schur.columns.iter().zip(condensed).for_each(|(&j, &value)| values[j] = value);
        let activities = self.original.activities(&values);
        let rhs = Vec::from_iter(self.schur.pivots.iter().zip(&self.rhs).map(|(&(i, _), b)| tau * b - activities[i]));
        self.schur.pivots.iter().zip(self.schur.solve(&rhs, stop)?).for_each(|(&(_, j), value)| values[j] = value);
        Some(values)
    }

    /// The original's duals for those of the condensed model. `tau` is the factor of π.
    fn duals(&self, condensed: &[f64], tau: f64) -> Vec<f64> {
        let mut in_block = Vec::from_iter(self.prices.iter().map(|price| tau * price));
        let mut duals = vec![0.0; self.original.num_rows()];
        for ((&i, y), &dual) in self.schur.rows.iter().zip(&self.schur.multipliers).zip(condensed) {
            duals[i] = dual;
            add_scaled(&mut in_block, -dual, y);
        }
        self.schur.pivots.iter().zip(in_block).for_each(|(&(i, _), dual)| duals[i] = dual);
        duals
    }

    fn point(&self, point: &Point, stop: Stop) -> Option<Point> {
        Some(Point { values: self.values(&point.values, 1.0, stop)?, duals: self.duals(&point.duals, 1.0) })
    }
}

/// Passes a run on the condensed model to the caller's observer, as if it were a run on the original.
pub(crate) struct Restoring<'a> {
    condensed: &'a Condensed<'a>,
    observer: &'a mut dyn Observer,
    stop: Stop<'a>,
    /// The structure of the original model, whose time is that of the elimination.
    original: Structure,
    /// The last ray that was offered, as the caller's observer has left it.
    ray: Option<Ray>,
}

impl<'a> Restoring<'a> {
    pub(crate) fn new(
        condensed: &'a Condensed,
        observer: &'a mut dyn Observer,
        original: Structure,
        stop: Stop<'a>,
    ) -> Restoring<'a> {
        Restoring { condensed, observer, stop, original, ray: None }
    }

    /// Translates the result of the run. The best point is restored even if the run was stopped.
    pub(crate) fn finish(self, outcome: Outcome) -> Outcome {
        let ending = match (outcome.ending, self.ray) {
            (Ending::Infeasible(_), Some(Ray::Farkas(ray))) => Ending::Infeasible(ray),
            (Ending::Improving(_), Some(Ray::Improving(ray))) => Ending::Improving(ray),
            (ending, _) => ending,
        };
        Outcome { ending, point: outcome.point.and_then(|point| self.condensed.point(&point, &|| false)), ..outcome }
    }

    fn extended(&self, structure: &Structure) -> Structure {
        let eliminated_block = self.condensed.schur.pivots.len();
        Structure { eliminated_block, bytes: structure.bytes.max(self.original.bytes), ..structure.clone() }
    }
}

impl Observer for Restoring<'_> {
    fn memory_allowance(&mut self, bytes: u64) -> u64 {
        self.observer.memory_allowance(bytes)
    }

    fn analysed(&mut self, structure: &Structure) -> ControlFlow<()> {
        self.observer.analysed(&Structure { time: structure.time + self.original.time, ..self.extended(structure) })
    }

    fn changed_over(&mut self, structure: &Structure) {
        self.observer.changed_over(&self.extended(structure));
    }

    fn step(&mut self, step: &Step) -> ControlFlow<()> {
        self.observer.step(step)
    }

    fn first_accuracy(&self, tolerance: f64) -> f64 {
        self.observer.first_accuracy(tolerance)
    }

    fn judge_point(&mut self, _: &Model, offer: Offer<Point>) -> Decision {
        let Some(value) = self.condensed.point(&offer.value, self.stop) else { return Decision::GiveUp };
        self.observer.judge_point(self.condensed.original, Offer { value, ..offer })
    }

    fn judge_ray(&mut self, _: &Model, offer: &mut Offer<Ray>) -> Decision {
        let value = match &offer.value {
            Ray::Farkas(ray) => Some(Ray::Farkas(self.condensed.duals(ray, 0.0))),
            Ray::Improving(ray) => self.condensed.values(ray, 0.0, self.stop).map(Ray::Improving),
        };
        let Some(value) = value else { return Decision::GiveUp };
        let mut restored = Offer { value, ..*offer };
        let decision = self.observer.judge_ray(self.condensed.original, &mut restored);
        self.ray = Some(restored.value);
        decision
    }
}
