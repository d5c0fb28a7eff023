//! A verified basic solution in the model's terms.

use lp_model::internal::decimal;
use lp_model::{Basis, Point};

use super::precise::BasicSolution;
use super::tableau::Tableau;
use super::{Halt, Result, Stop};

/// An optimal basic solution.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Vertex {
    /// Nonbasic columns are exactly at their bounds, and the duals of basic rows are exactly 0.
    pub point: Point,
    /// A nonsingular basis. A nonbasic item with equal bounds is at the one that its multiplier's sign fits.
    pub basis: Basis,
    /// The objective before the values were rounded, which matters where its terms cancel.
    pub objective: f64,
}

impl Tableau {
    /// The basic solution in doubles, or the nonbasic values alone if there is no factor.
    pub fn point(&mut self) -> Point {
        self.restore();
        if !(self.is_factored && self.recompute().is_ok()) {
            self.basic.iter().for_each(|&j| self.primal[j].value = self.problem.home(j));
            self.y.fill(0.0);
        }
        let values = self.problem.unscale_values(self.primal.iter().map(|primal| primal.value));
        Point { values, duals: self.problem.unscale_duals(self.y.iter().copied(), self.problem.cost_factor) }
    }

    pub(super) fn vertex(&mut self, solution: &BasicSolution, stop: Stop) -> Result<Vertex> {
        let factor = self.problem.cost_factor;
        let objective = (solution.objective.scaled(1.0 / factor) + decimal::typed(self.problem.constant)).value() + 0.0;
        let values = self.problem.unscale_values(self.clean_values(&solution.values));
        let y = self.leaned(self.clean_duals(&solution.multipliers).collect(), objective, stop)?;
        let point = Point { values, duals: self.problem.unscale_duals(y.into_iter(), factor) };
        let is_finite = point.values.iter().chain(&point.duals).chain([&objective]).all(|number| number.is_finite());
        if is_finite { Ok(Vertex { point, basis: self.basis(), objective }) } else { Err(Halt::Numerical) }
    }
}
