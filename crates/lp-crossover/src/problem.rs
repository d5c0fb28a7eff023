//! The scaled form that the algorithms work on: minimise `cᵀx` over `[A I]x = 0` and `lower ≤ x ≤ upper`.
//!
//! The variables are the model's columns, then a slack for each row, which is minus its activity.

use lp_model::Model;

use crate::scaling;

pub(crate) struct Problem<'a> {
    pub model: &'a Model,
    pub rows: usize,
    /// The model's columns, without the slacks.
    pub columns: usize,
    starts: Vec<usize>,
    entries: Vec<(usize, f64)>,
    pub costs: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// One scaled unit of each variable, in the model's units.
    pub scales: Vec<f64>,
    /// What the model's objective is multiplied by; negative when it is maximised.
    pub cost_factor: f64,
}

impl<'a> Problem<'a> {
    pub(crate) fn new(model: &'a Model) -> Problem<'a> {
        let (rows, columns) = (model.num_rows(), model.num_columns());
        let (mut scales, row_factors) = scaling::factors(model);
        let mut starts = Vec::with_capacity(columns + rows + 1);
        let mut entries = Vec::with_capacity(model.num_nonzeros() + rows);
        for (j, scale) in scales.iter().enumerate() {
            starts.push(entries.len());
            entries.extend(model.column(j).map(|(i, a)| (i, a * row_factors[i] * scale)));
        }
        starts.extend(entries.len()..=entries.len() + rows);
        entries.extend((0..rows).map(|i| (i, 1.0)));

        let costs = model.costs().iter().zip(&scales).map(|(cost, scale)| cost * scale);
        let cost_factor = model.sense().sign() / scaling::typical(costs.clone());
        let costs = costs.map(|cost| cost * cost_factor).chain(std::iter::repeat_n(0.0, rows)).collect();
        scales.extend(row_factors.iter().map(|factor| 1.0 / factor));
        let bounds = |columns: &[f64], rows: &[f64]| {
            let all = columns.iter().copied().chain(rows.iter().map(|bound| -bound));
            all.zip(&scales).map(|(bound, scale)| bound / scale).collect()
        };
        let lower = bounds(model.column_lower(), model.row_upper());
        let upper = bounds(model.column_upper(), model.row_lower());
        Problem { model, rows, columns, starts, entries, costs, lower, upper, scales, cost_factor }
    }

    pub(crate) fn variables(&self) -> usize {
        self.columns + self.rows
    }

    pub(crate) fn is_fixed(&self, j: usize) -> bool {
        self.lower[j] == self.upper[j]
    }

    #[inline]
    pub(crate) fn column(&self, j: usize) -> &[(usize, f64)] {
        &self.entries[self.starts[j]..self.starts[j + 1]]
    }

    /// The inner product of column `j` and `y`.
    #[inline]
    pub(crate) fn price(&self, j: usize, y: &[f64]) -> f64 {
        self.column(j).iter().fold(0.0, |sum, &(i, a)| sum + a * y[i])
    }

    /// `cost` less [`Problem::price`], as if in twice the precision: each product's and sum's rounding is carried.
    pub(crate) fn precise_reduced_cost(&self, j: usize, cost: f64, y: &[f64]) -> f64 {
        let (sum, lost) = self.column(j).iter().fold((cost, 0.0), |(sum, lost), &(i, a)| {
            let term = -a * y[i];
            let next = sum + term;
            let taken = next - sum;
            (next, lost + (-a).mul_add(y[i], -term) + (sum - (next - taken)) + (term - taken))
        });
        sum + lost
    }

    /// The sum of the magnitudes that the reduced cost of variable `j` is added up from.
    #[inline]
    pub(crate) fn dual_size(&self, j: usize, y: &[f64]) -> f64 {
        self.column(j).iter().fold(self.costs[j].abs(), |sum, &(i, a)| sum + (a * y[i]).abs())
    }

    /// `−[A I]x`, for `x` given as `(variable, value)`.
    pub(crate) fn residual(&self, x: impl Iterator<Item = (usize, f64)>) -> Vec<f64> {
        let mut residual = vec![0.0; self.rows];
        for (j, value) in x.filter(|entry| entry.1 != 0.0) {
            self.column(j).iter().for_each(|&(i, a)| residual[i] -= a * value);
        }
        residual
    }

    /// The columns' values in the model's units.
    pub(crate) fn unscale_values(&self, x: impl Iterator<Item = f64>) -> Vec<f64> {
        // Adding 0 turns −0 into 0.
        x.zip(&self.scales[..self.columns]).map(|(x, scale)| x * scale + 0.0).collect()
    }

    /// Row multipliers in the model's units, over `factor`.
    pub(crate) fn unscale_duals(&self, y: &[f64], factor: f64) -> Vec<f64> {
        y.iter().zip(&self.scales[self.columns..]).map(|(y, scale)| y / (scale * factor) + 0.0).collect()
    }
}
