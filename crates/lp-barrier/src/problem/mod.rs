//! The scaled standard form that the methods solve:
//!
//! ```text
//! min cᵀx   subject to   Ax = b,   0 ≤ x ≤ u
//! ```
//!
//! Variables are the model's unfixed columns and a slack for each inequality. The boxed ones come first, then those
//! with a lower bound alone, then the free ones, so that no loop needs to ask.

mod scaling;

use lp_model::{Model, Point};
use sprs::CsMat;

use scaling::Scaling;

#[derive(Debug)]
pub(crate) struct Problem {
    pub a: CsMat<f64>,
    pub b: Vec<f64>,
    pub c: Vec<f64>,
    /// The upper bounds of the boxed variables.
    pub upper: Vec<f64>,
    /// How many variables have the lower bound 0, the boxed ones included.
    pub bounded: usize,
    variables: Vec<Variable>,
    /// For each row: the model's row, and the factor from its dual to the model's.
    rows: Vec<(usize, f64)>,
    /// The model's columns where all variables are 0.
    origin: Vec<f64>,
    model_rows: usize,
    /// The model's objective is `offset + unit·cᵀx`. The unit is negative for a maximisation.
    offset: f64,
    unit: f64,
}

/// The model's item `source`, a column or `columns + row`, is `anchor + scale·x`.
#[derive(Clone, Copy, Debug)]
struct Variable {
    source: usize,
    anchor: f64,
    scale: f64,
}

impl Problem {
    /// The model's bounds must not cross.
    pub(crate) fn new(model: &Model) -> Problem {
        let (columns, sign) = (model.num_columns(), model.sense().sign());
        let bounds = |source: usize| match source.checked_sub(columns) {
            Some(i) => (model.row_lower()[i], model.row_upper()[i]),
            None => (model.column_lower()[source], model.column_upper()[source]),
        };
        let finite_bounds =
            |(lower, upper): (f64, f64)| usize::from(lower.is_finite()) + usize::from(upper.is_finite());
        let anchor_of = |source: usize| anchor(bounds(source));
        let origin: Vec<f64> = (0..columns).map(|j| anchor_of(j).0).collect();

        let mut by_kind = [Vec::new(), Vec::new(), Vec::new()];
        for source in 0..columns + model.num_rows() {
            let (lower, upper) = bounds(source);
            let kind = finite_bounds((lower, upper));
            if lower < upper && (kind > 0 || source < columns) {
                by_kind[2 - kind].push(source);
            }
        }
        // Loops over columns of equal length have no branches to mispredict.
        let length = |&source: &usize| if source < columns { model.column(source).len() } else { 1 };
        by_kind.iter_mut().for_each(|sources| sources.sort_by_cached_key(length));
        let (boxed, bounded) = (by_kind[0].len(), by_kind[0].len() + by_kind[1].len());
        let kept_rows: Vec<usize> = (0..model.num_rows()).filter(|&i| finite_bounds(bounds(columns + i)) > 0).collect();
        let mut place = vec![usize::MAX; model.num_rows()];
        kept_rows.iter().enumerate().for_each(|(k, &i)| place[i] = k);

        let scaling = Scaling::new(model);
        let count = by_kind.iter().map(Vec::len).sum::<usize>();
        let (mut variables, mut c, mut starts) = (Vec::with_capacity(count), Vec::with_capacity(count), vec![0]);
        let capacity = model.num_nonzeros() + kept_rows.len();
        let (mut indices, mut values) = (Vec::with_capacity(capacity), Vec::with_capacity(capacity));
        for &source in by_kind.iter().flatten() {
            let (anchor, direction) = anchor_of(source);
            let scale = if let Some(i) = source.checked_sub(columns) {
                indices.push(place[i]);
                values.push(-direction);
                c.push(0.0);
                direction / scaling.rows[i]
            } else {
                let scale = direction * scaling.columns[source];
                for (i, a) in model.column(source).filter(|&(i, _)| place[i] != usize::MAX) {
                    indices.push(place[i]);
                    values.push(scaling.rows[i] * a * scale);
                }
                c.push(sign * model.costs()[source] * scale);
                scale
            };
            starts.push(indices.len());
            variables.push(Variable { source, anchor, scale });
        }
        let activities = model.activities(&origin);
        let mut b: Vec<f64> =
            kept_rows.iter().map(|&i| scaling.rows[i] * (anchor_of(columns + i).0 - activities[i])).collect();
        let width =
            |variable: &Variable| (bounds(variable.source).1 - bounds(variable.source).0) / variable.scale.abs();
        let mut upper: Vec<f64> = variables[..boxed].iter().map(width).collect();

        let (primal_unit, dual_unit) = (scaling::typical(b.iter().chain(&upper)), scaling::typical(c.iter()));
        b.iter_mut().chain(&mut upper).for_each(|entry| *entry /= primal_unit);
        c.iter_mut().for_each(|cost| *cost /= dual_unit);
        variables.iter_mut().for_each(|variable| variable.scale *= primal_unit);
        Problem {
            a: CsMat::new_csc((kept_rows.len(), count), starts, indices, values),
            b,
            c,
            upper,
            bounded,
            variables,
            rows: kept_rows.iter().map(|&i| (i, sign * scaling.rows[i] * dual_unit)).collect(),
            model_rows: model.num_rows(),
            offset: model.objective(&origin),
            unit: sign * primal_unit * dual_unit,
            origin,
        }
    }

    /// The model's objective where `cᵀx` is `value`.
    pub(crate) fn objective(&self, value: f64) -> f64 {
        self.offset + self.unit * value
    }

    /// A gap relative to the objective where `cᵀx` is `value`, or to its unit where that is more.
    pub(crate) fn relative_gap(&self, gap: f64, value: f64) -> f64 {
        self.unit.abs() * gap / (self.unit.abs().min(1.0) + self.objective(value).abs())
    }

    /// The model's point for `x` and `y`.
    pub(crate) fn point(&self, x: &[f64], y: &[f64]) -> Point {
        Point { values: self.columns_from(self.origin.clone(), x), duals: self.duals(y) }
    }

    /// The change of the model's columns for a change of `x`.
    pub(crate) fn direction(&self, x: &[f64]) -> Vec<f64> {
        self.columns_from(vec![0.0; self.origin.len()], x)
    }

    /// The model's Farkas multipliers for a ray of `y`.
    pub(crate) fn multipliers(&self, y: &[f64]) -> Vec<f64> {
        self.duals(y).into_iter().map(|dual| dual * self.unit.signum()).collect()
    }

    /// The inverse of [`Problem::point`], for a point of the right lengths.
    pub(crate) fn scaled(&self, model: &Model, point: &Point) -> (Vec<f64>, Vec<f64>) {
        let items = [&point.values[..], &model.activities(&point.values)].concat();
        let x = self.variables.iter().map(|variable| (items[variable.source] - variable.anchor) / variable.scale);
        (x.collect(), self.rows.iter().map(|&(i, scale)| point.duals[i] / scale).collect())
    }

    fn columns_from(&self, mut values: Vec<f64>, x: &[f64]) -> Vec<f64> {
        for (variable, x) in self.variables.iter().zip(x) {
            if let Some(value) = values.get_mut(variable.source) {
                *value += variable.scale * x;
            }
        }
        values
    }

    fn duals(&self, y: &[f64]) -> Vec<f64> {
        let mut duals = vec![0.0; self.model_rows];
        self.rows.iter().zip(y).for_each(|(&(i, scale), y)| duals[i] = scale * y);
        duals
    }
}

/// The bound that a variable is measured from, and in which direction. The smaller bound costs fewer digits.
fn anchor((lower, upper): (f64, f64)) -> (f64, f64) {
    if upper.abs() < lower.abs() {
        (upper, -1.0)
    } else if lower.is_finite() {
        (lower, 1.0)
    } else {
        (0.0, 1.0)
    }
}
