//! Decides whether numbers that look cut off for a file, such as 0.228014551, count as uncertain in their last digit.
//!
//! Cutting the digits of a degenerate model splits its optimal vertex into a cluster of vertices about 10⁻⁹ apart, and
//! may leave it infeasible by as much. Thousands of basic values then violate their bounds by what the last digits
//! explain, and the dual method needs about a pivot for each. Where that would be expensive, those violations count as
//! noise. The caller then has to move the values into their bounds, as the verifier's projection does.

use lp_model::internal::decimal;

use crate::engine::Result;
use crate::engine::parameters::{CHEAP_CLEAN_UP, MAX_CUT_NOISE};
use crate::engine::precise::basic_solution::{add_vertex_noise, primal_violations};
use crate::engine::precise::noise::DataError;
use crate::engine::refinement::{CutDigits, Refined};
use crate::engine::tableau::Tableau;

/// The error of the data while cut digits are uncertain.
pub(crate) const CUT_ERROR: DataError = DataError { measure: decimal::allowance, most: MAX_CUT_NOISE };

/// Whether one pivot for each of these `violations` is expensive, if a pivot costs a pass over the problem.
fn is_expensive(tableau: &Tableau, violations: usize) -> bool {
    violations.saturating_mul(tableau.problem.nonzeros()) > CHEAP_CLEAN_UP
}

/// Whether the working values show so many violations that [`review`] may find the cut digits uncertain.
pub(crate) fn is_review_due(tableau: &Tableau) -> bool {
    let is_violated = |&&j: &&usize| tableau.variables.primal[j].bound_distance() < 0.0;
    tableau.refinement.cut_digits == CutDigits::Undecided
        && is_expensive(tableau, tableau.basis.basic.iter().filter(is_violated).count())
}

/// Makes the cut digits uncertain, and widens the noise of the basic `values`, if that saves expensive pivots.
pub(crate) fn review(tableau: &mut Tableau, values: &mut Refined) -> Result<()> {
    if tableau.refinement.cut_digits != CutDigits::Undecided {
        return Ok(());
    }
    let violations = primal_violations(tableau, values).count();
    if is_expensive(tableau, violations) {
        let mut widened = values.clone();
        add_vertex_noise(tableau, &mut widened, CUT_ERROR)?;
        if is_expensive(tableau, violations - primal_violations(tableau, &widened).count()) {
            tableau.refinement.cut_digits = CutDigits::Uncertain;
            *values = widened;
        }
    }
    Ok(())
}
