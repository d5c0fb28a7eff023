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

mod restoring;

use lp_linalg::internal::{SchurComplement, add_scaled, dot};
use lp_model::{Basis, BasisState, Model, Point, Vectors};
use sprs::CsMat;

use crate::Stop;
use crate::parameters::{AT_BOUND, CANCELLED_BOUND};
pub(crate) use restoring::Restoring;

#[doc(hidden)]
#[derive(Debug)]
pub struct Condensed<'a> {
    pub model: Model,
    original: &'a Model,
    schur: SchurComplement,
    /// The vectors b₁ and π.
    rhs: Vec<f64>,
    prices: Vec<f64>,
}

impl<'a> Condensed<'a> {
    /// Returns `None` unless `original` has such a block, and its elimination takes at most `bytes`.
    pub fn new(original: &'a Model, bytes: u64, stop: Stop) -> Option<Condensed<'a>> {
        let (lower, upper) = (original.row_lower(), original.row_upper());
        let is_free = |j: usize| original.column_lower()[j].is_infinite() && original.column_upper()[j].is_infinite();
        Condensed::eliminate(original, |i| (lower[i] == upper[i]).then_some(lower[i]), is_free, bytes, stop)
    }

    /// Works like [`Condensed::new`], but takes the rows that are at a bound in the optimal `values` for equations, and
    /// the columns that are not for free ones. A point of the condensed model may then violate those columns' bounds.
    pub fn around(original: &'a Model, values: &[f64], bytes: u64, stop: Stop) -> Option<Condensed<'a>> {
        let mean = values.iter().map(|value| value.abs()).sum::<f64>() / values.len() as f64;
        let mut sizes = vec![0.0; original.num_rows()];
        original.matrix().iter().for_each(|(a, (i, j))| sizes[i] += (a * values[j]).abs());
        let activities = original.activities(values);
        let reached = |value: f64, size: f64, bounds: [f64; 2]| {
            bounds.into_iter().find(|bound| (value - bound).abs() <= AT_BOUND * size)
        };
        let rhs = |i: usize| reached(activities[i], sizes[i], [original.row_lower()[i], original.row_upper()[i]]);
        let is_free =
            |j: usize| reached(values[j], mean, [original.column_lower()[j], original.column_upper()[j]]).is_none();
        Condensed::eliminate(original, rhs, is_free, bytes, stop)
    }

    /// `equation` gives the right-hand side of each row that counts as an equation.
    fn eliminate(
        original: &'a Model,
        equation: impl Fn(usize) -> Option<f64>,
        is_free: impl Fn(usize) -> bool,
        bytes: u64,
        stop: Stop,
    ) -> Option<Condensed<'a>> {
        if 2 * (0..original.num_columns()).filter(|&j| is_free(j)).count() < original.num_rows() {
            return None;
        }
        let may_pivot = |i: usize, j: usize| is_free(j) && equation(i).is_some();
        let schur = SchurComplement::new(original.matrix().view(), may_pivot, bytes, stop)?;
        let rhs = Vec::from_iter(schur.pivots.iter().filter_map(|&(i, _)| equation(i)));
        let block_costs = Vec::from_iter(schur.pivots.iter().map(|&(_, j)| original.costs()[j]));
        let prices = schur.solve_transposed(&block_costs, stop)?;

        let mut duals = vec![0.0; original.num_rows()];
        schur.pivots.iter().zip(&prices).for_each(|(&(i, _), &price)| duals[i] = price);
        let of_columns = |all: &[f64]| Vec::from_iter(schur.columns.iter().map(|&j| all[j]));
        let shifts = Vec::from_iter(schur.multipliers.iter().map(|y| dot(y, &rhs)));
        let shifted = |bound: f64, shift: f64| {
            if (bound - shift).abs() <= CANCELLED_BOUND * shift.abs() { 0.0 } else { bound - shift }
        };
        let of_rows = |all: &[f64]| Vec::from_iter(schur.rows.iter().zip(&shifts).map(|(&i, &s)| shifted(all[i], s)));
        let vectors = Vectors {
            costs: of_columns(&original.reduced_costs(&duals)),
            column_lower: of_columns(original.column_lower()),
            column_upper: of_columns(original.column_upper()),
            row_lower: of_rows(original.row_lower()),
            row_upper: of_rows(original.row_upper()),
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

    /// The original's point for one of the condensed model, unless the solve with B fails.
    pub fn point(&self, point: &Point, stop: Stop) -> Option<Point> {
        Some(Point { values: self.values(&point.values, 1.0, stop)?, duals: self.duals(&point.duals, 1.0) })
    }

    /// The original's basis for one of the condensed model, whose `duals` in the original are given. It adds the
    /// columns of B, and so is nonsingular if B is. Returns `None` unless a solve confirms that.
    pub fn basis(&self, condensed: &Basis, duals: &[f64], stop: Stop) -> Option<Basis> {
        let original = self.original;
        let mut columns = vec![BasisState::Basic; original.num_columns()];
        self.schur.columns.iter().zip(&condensed.columns).for_each(|(&j, &state)| columns[j] = state);
        let mut rows = vec![BasisState::Lower; original.num_rows()];
        self.schur.rows.iter().zip(&condensed.rows).for_each(|(&i, &state)| rows[i] = state);
        for (&(i, _), &rhs) in self.schur.pivots.iter().zip(&self.rhs) {
            let fits_upper = original.sense().sign() * duals[i] < 0.0;
            if rhs == original.row_upper()[i] && (fits_upper || rhs != original.row_lower()[i]) {
                rows[i] = BasisState::Upper;
            }
        }
        self.schur.is_nonsingular(stop).then_some(Basis { columns, rows })
    }
}
