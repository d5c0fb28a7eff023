//! The solution in the model's units, as it is reported.

use lp_model::internal::decimal;
use lp_model::{Basis, Point};

use crate::engine::dual_rounding::perturb_duals;
use crate::engine::precise::basic_solution::{BasicSolution, clean_values};
use crate::engine::precise::certificates::clean_duals;
use crate::engine::start::model_basis;
use crate::engine::tableau::Tableau;
use crate::engine::{Finish, Halt, Result, Stop};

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

/// The basic solution in doubles. Without a factorization, the basic variables get their cold-start values and y = 0.
pub(crate) fn present_point(tableau: &mut Tableau) -> Point {
    tableau.restore();
    if !(tableau.basis.is_factored && tableau.recompute().is_ok()) {
        tableau.basis.basic.iter().for_each(|&j| tableau.variables.primal[j].value = tableau.problem.start_value(j));
        tableau.variables.y.fill(0.0);
    }
    let values = tableau.problem.unscale_values(tableau.variables.primal.iter().map(|primal| primal.value));
    Point {
        values,
        duals: tableau.problem.unscale_duals(tableau.variables.y.iter().copied(), tableau.problem.cost_factor),
    }
}

/// Rounds a verified `solution` to doubles and unscales it.
pub(crate) fn to_vertex(tableau: &Tableau, solution: &BasicSolution, finish: Finish, stop: Stop) -> Result<Vertex> {
    let factor = tableau.problem.cost_factor;
    let objective = (solution.objective.scaled(1.0 / factor) + decimal::typed(tableau.problem.constant)).value() + 0.0;
    let values = tableau.problem.unscale_values(clean_values(tableau, &solution.values));
    let y = clean_duals(tableau, &solution.multipliers).collect();
    // The duals of a rough solve are not reported.
    let y = if finish == Finish::Rough { y } else { perturb_duals(tableau, y, objective, stop)? };
    let point = Point { values, duals: tableau.problem.unscale_duals(y.into_iter(), factor) };
    let is_finite = point.values.iter().chain(&point.duals).chain([&objective]).all(|number| number.is_finite());
    if is_finite { Ok(Vertex { point, basis: model_basis(tableau), objective }) } else { Err(Halt::Numerical) }
}
