//! The basic solution x*, y*, d* in extended precision, its violations, and the shift of the origin to it.
//!
//! The shifted problem is min d*ᵀΔx over [A I]Δx = 0 and l − x* ≤ Δx ≤ u − x*. It has the same optimal bases, and in it
//! doubles can resolve violations far below the rounding error of x*. See Gleixner, Steffy and Wolter, "Iterative
//! refinement for linear programming", 2016.

use lp_model::internal::DoubleDouble;

use crate::engine::Result;
use crate::engine::numbers::largest;
use crate::engine::parameters::{NEGLIGIBLE_VIOLATION, SAFE_DIFFERENCE};
use crate::engine::precise::cut_digits::{CUT_ERROR, review};
use crate::engine::precise::last_optimum::refine_from;
use crate::engine::precise::noise::{DataError, SolutionKind, add_dual_noise, add_primal_noise, bound_error};
use crate::engine::precise::{own_multipliers, refine_values};
use crate::engine::refinement::{CutDigits, LastOptimum, Multipliers, Refined};
use crate::engine::tableau::Tableau;
use crate::engine::variable::{Dual, Primal, State};

pub(crate) struct BasicSolution {
    pub values: Refined,
    pub multipliers: Multipliers,
    /// The scaled objective, without its constant.
    pub objective: DoubleDouble,
    /// The largest violation that is not noise. A primal one is relative to the primal unit.
    pub violation: f64,
    costs: Vec<DoubleDouble>,
    basic: Vec<usize>,
    /// The noise of the values and of the reduced costs from the last corrections, without the estimates that hold for
    /// this basis alone.
    correction_noise: [Vec<f64>; 2],
}

impl BasicSolution {
    pub(crate) fn into_last_optimum(self) -> LastOptimum {
        let BasicSolution { mut values, mut multipliers, costs, basic, correction_noise, .. } = self;
        [values.noise, multipliers.reduced.noise] = correction_noise;
        LastOptimum { values, multipliers, costs, basic }
    }
}

/// The solution of the basis. The working bounds must be the problem's own. None if refinement does not converge.
pub(crate) fn basic_solution(tableau: &mut Tableau) -> Result<Option<BasicSolution>> {
    let Some(LastOptimum { mut values, mut multipliers, costs, basic }) = refine_basic_solution(tableau)? else {
        return Ok(None);
    };
    let unit = tableau.problem.unit;
    let correction_noise = [values.noise.clone(), multipliers.reduced.noise.clone()];
    tableau.basis.basic.iter().for_each(|&j| values.noise[j] += NEGLIGIBLE_VIOLATION * unit);
    multipliers.reduced.noise.iter_mut().for_each(|noise| *noise += NEGLIGIBLE_VIOLATION);
    tableau
        .refinement
        .tolerated_primal
        .iter()
        .for_each(|&(j, infeasibility)| values.noise[j] = values.noise[j].max(infeasibility));
    let reduced = &mut multipliers.reduced;
    tableau
        .refinement
        .tolerated_dual
        .iter()
        .for_each(|&(j, infeasibility)| reduced.noise[j] = reduced.noise[j].max(infeasibility));

    let (mut primal, mut dual) = (primal_violation(tableau, &values), dual_violation(tableau, &multipliers.reduced));
    // An estimate of the noise takes several solves. So the primal or the dual estimate is made only if that solution
    // is violated, or if the other one makes a further round likely.
    let was_primal_violated = primal > 0.0;
    let data =
        if tableau.refinement.cut_digits == CutDigits::Uncertain { CUT_ERROR } else { SolutionKind::Vertex.rounding() };
    if was_primal_violated {
        add_vertex_noise(tableau, &mut values, data)?;
        review(tableau, &mut values)?;
        primal = primal_violation(tableau, &values);
    }
    if primal.max(dual) > 0.0 {
        add_dual_noise(tableau, &mut multipliers, SolutionKind::Vertex)?;
        dual = dual_violation(tableau, &multipliers.reduced);
    }
    if dual > 0.0 && !was_primal_violated {
        add_vertex_noise(tableau, &mut values, data)?;
    }
    let terms = costs.iter().zip(&values.numbers).filter(|term| term.0.high != 0.0 && term.1.high != 0.0);
    let objective = terms.fold(DoubleDouble::default(), |sum, (&cost, &x)| sum.plus_product(cost, x)).normalized();
    Ok(Some(BasicSolution {
        values,
        multipliers,
        objective,
        violation: primal.max(dual),
        costs,
        basic,
        correction_noise,
    }))
}

/// Adds the noise that the arithmetic and the `data` leave in the basic `values` and in their nearer bounds.
pub(super) fn add_vertex_noise(tableau: &mut Tableau, values: &mut Refined, data: DataError) -> Result<()> {
    add_primal_noise(tableau, values, SolutionKind::Vertex, data)?;
    for &j in &tableau.basis.basic {
        let bound = Primal { value: values.numbers[j].high, ..tableau.variables.primal[j] }.vertex_value();
        values.noise[j] += bound_error(tableau, j, bound, data.measure);
    }
    Ok(())
}

/// Refines the last optimum if there is one, and otherwise the working values.
fn refine_basic_solution(tableau: &mut Tableau) -> Result<Option<LastOptimum>> {
    if let Some(mut last) = tableau.refinement.last_optimum.take()
        && refine_from(tableau, &mut last)?
    {
        return Ok(Some(last));
    }
    let guess = |(j, primal): (usize, &Primal)| match tableau.variables.states[j] {
        State::Basic => DoubleDouble::from(if primal.value.is_finite() { primal.value } else { 0.0 }),
        _ => tableau.problem.typed_bound(j, primal.value),
    };
    let guess = tableau.variables.primal.iter().enumerate().map(guess).collect();
    let refined = refine_values(tableau, guess, tableau.problem.unit)?.zip(own_multipliers(tableau)?);
    let basic = tableau.basis.basic.clone();
    Ok(refined.map(|(values, (multipliers, costs))| LastOptimum { values, multipliers, costs, basic }))
}

/// The difference bound − x for variable `j`, with the bound as typed where the two nearly cancel.
#[inline]
fn distance_to_bound(tableau: &Tableau, j: usize, bound: f64, x: DoubleDouble) -> f64 {
    let in_doubles = bound - x.high;
    if in_doubles.abs() >= SAFE_DIFFERENCE * bound.abs() {
        in_doubles
    } else {
        (tableau.problem.typed_bound(j, bound) - x).high
    }
}

/// The violations of the bounds by the basic values in `x` that are more than noise.
pub(super) fn primal_violations(tableau: &Tableau, x: &Refined) -> impl Iterator<Item = f64> {
    let violation = |&j: &usize| {
        let [below, above] = [tableau.problem.lower[j], tableau.problem.upper[j]]
            .map(|b| distance_to_bound(tableau, j, b, x.numbers[j]));
        (below > x.noise[j] || -above > x.noise[j]).then(|| below.max(-above))
    };
    tableau.basis.basic.iter().filter_map(violation)
}

fn primal_violation(tableau: &Tableau, x: &Refined) -> f64 {
    primal_violations(tableau, x).fold(0.0, f64::max) / tableau.problem.unit
}

fn dual_violation(tableau: &Tableau, reduced: &Refined) -> f64 {
    let dual = |j: usize| Dual { value: reduced.numbers[j].high, tolerance: reduced.noise[j] };
    largest((0..tableau.variables.states.len()).map(|j| dual(j).infeasibility(tableau.variables.states[j])))
}

/// Moves the origin to `solution` and makes its reduced costs the working costs. Each relative tolerance becomes
/// `fraction`, or the noise if that is larger.
pub(crate) fn shift_origin(tableau: &mut Tableau, solution: &BasicSolution, fraction: f64) {
    let x = &solution.values;
    let reduced = &solution.multipliers.reduced;
    for j in 0..tableau.variables.states.len() {
        let [lower, upper] = [tableau.problem.lower[j], tableau.problem.upper[j]]
            .map(|b| distance_to_bound(tableau, j, b, x.numbers[j]));
        tableau.variables.primal[j] =
            Primal { value: 0.0, lower, upper, tolerance: x.noise[j].max(fraction * tableau.problem.unit) };
        tableau.variables.costs[j] = reduced.numbers[j].high;
        tableau.variables.dual[j] =
            Dual { value: tableau.variables.costs[j], tolerance: reduced.noise[j].max(fraction) };
    }
    tableau.variables.y.fill(0.0);
    tableau.variables.origin.extend(x.numbers.iter().map(|x| x.high));
}

/// Rounds `solution` into the working values, reduced costs and duals.
pub(crate) fn adopt(tableau: &mut Tableau, solution: &BasicSolution) {
    tableau.basis.basic.iter().for_each(|&j| tableau.variables.primal[j].value = solution.values.numbers[j].high);
    tableau
        .variables
        .dual
        .iter_mut()
        .zip(&solution.multipliers.reduced.numbers)
        .for_each(|(dual, d)| dual.value = d.high);
    tableau.variables.y.iter_mut().zip(&solution.multipliers.y).for_each(|(y, precise)| *y = precise.high);
}

/// Each column's value, moved to a bound or to 0 if the difference is only noise.
pub(crate) fn clean_values<'a>(tableau: &'a Tableau, x: &'a Refined) -> impl Iterator<Item = f64> + 'a {
    (0..tableau.problem.columns).map(|j| {
        let primal = Primal { value: x.numbers[j].high, ..tableau.variables.primal[j] };
        let is_near = |bound: &f64| {
            (primal.value - bound).abs() <= x.noise[j].min(NEGLIGIBLE_VIOLATION.sqrt() * tableau.problem.unit)
        };
        [primal.lower, primal.upper, 0.0].into_iter().find(is_near).unwrap_or(primal.value)
    })
}
