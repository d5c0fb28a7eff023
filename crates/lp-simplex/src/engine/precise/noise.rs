//! Estimates of the *noise* of a refined solution: the part of each number that is due to rounding.
//!
//! There are two sources: the double-double arithmetic, and data that was computed in doubles instead of typed as a
//! short decimal. Each gives a bound eᵢ on the error of equation i. The estimate is |B⁻¹(σ∘e)| for random signed
//! factors σ, or the same with Bᵀ for the duals, summed over a few draws.

use lp_model::internal::{DoubleDouble, decimal};

use crate::engine::Result;
use crate::engine::numbers::{largest, pseudo_random};
use crate::engine::parameters::{MAX_RAY_NOISE, MAX_VERTEX_NOISE, NOISE_MARGIN, NOISE_PROBES};
use crate::engine::refinement::{Multipliers, Refined};
use crate::engine::tableau::Tableau;
use crate::engine::variable::State;

/// What is being refined.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum SolutionKind {
    Vertex,
    /// A row or an edge of the tableau, which does not depend on the model's bounds or costs.
    Ray,
}

impl SolutionKind {
    /// The largest relative error that may be blamed on rounding in the data.
    pub(crate) fn max_data_noise(self) -> f64 {
        if self == SolutionKind::Vertex { MAX_VERTEX_NOISE } else { MAX_RAY_NOISE }
    }

    /// The error of the data from rounding in computed numbers.
    pub(crate) fn rounding(self) -> DataError {
        DataError { measure: decimal::rounding, most: self.max_data_noise() }
    }
}

/// How uncertain the data is.
#[derive(Clone, Copy)]
pub(crate) struct DataError {
    /// The error of one of the model's numbers.
    pub measure: fn(f64) -> f64,
    /// The largest relative error of a solution that may be blamed on the data.
    pub most: f64,
}

/// Bounds on an equation's error from the arithmetic, and from the data.
type Errors = [f64; 2];

/// The vector σ∘e for the errors of one source, `kind`, in the draw numbered `probe`.
fn random_perturbation(errors: &[Errors], kind: usize, probe: usize) -> Vec<f64> {
    let weight = |i: usize| 2.0 * pseudo_random(NOISE_PROBES * i + probe) - 1.0;
    (0..errors.len()).map(|i| NOISE_MARGIN * errors[i][kind] * (weight(i) + 1f64.copysign(weight(i)))).collect()
}

/// The pairs of a source and a draw, for the sources that give any error.
fn kinds(errors: &[Errors]) -> impl Iterator<Item = (usize, usize)> {
    let present = (0..2).filter(|&kind| errors.iter().any(|error| error[kind] > 0.0));
    present.flat_map(|kind| (0..NOISE_PROBES).map(move |probe| (kind, probe)))
}

/// The error of the scaled entry `a` in row `i` and column `j`, where `measure` gives the error of an unscaled number.
pub(crate) fn entry_error(tableau: &Tableau, (i, a): (usize, f64), j: usize, measure: impl Fn(f64) -> f64) -> f64 {
    let factor = tableau.problem.scales[j] / tableau.problem.scales[tableau.problem.columns + i];
    measure(a / factor) * factor
}

/// As [`entry_error`], for a `bound` of variable `j`.
pub(crate) fn bound_error(tableau: &Tableau, j: usize, bound: f64, measure: impl Fn(f64) -> f64) -> f64 {
    if bound.is_finite() { measure(bound * tableau.problem.scales[j]) / tableau.problem.scales[j] } else { 0.0 }
}

/// As [`entry_error`], for the cost of variable `j`.
pub(crate) fn cost_error(tableau: &Tableau, j: usize, measure: impl Fn(f64) -> f64) -> f64 {
    let factor = (tableau.problem.scales[j] * tableau.problem.cost_factor).abs();
    measure(tableau.problem.costs[j] / factor) * factor
}

/// Adds the estimate to the noise of the basic values in `x`.
pub(crate) fn add_primal_noise(
    tableau: &mut Tableau,
    x: &mut Refined,
    solution_kind: SolutionKind,
    data: DataError,
) -> Result<()> {
    let mut errors = vec![[0.0; 2]; tableau.problem.rows];
    for (j, value) in x.numbers.iter().map(|x| x.high).enumerate().filter(|entry| entry.1 != 0.0) {
        let is_bound = solution_kind == SolutionKind::Vertex && tableau.variables.states[j] != State::Basic;
        let own = if is_bound { bound_error(tableau, j, value, data.measure) } else { 0.0 };
        for &(i, a) in tableau.problem.column(j) {
            errors[i][0] += DoubleDouble::ROUNDING * (a * value).abs();
            errors[i][1] += entry_error(tableau, (i, a), j, data.measure) * value.abs() + a.abs() * own;
        }
    }
    let ordinary = match solution_kind {
        SolutionKind::Vertex => tableau.problem.unit,
        SolutionKind::Ray => largest(x.numbers.iter().map(|x| x.high)),
    };
    for (kind, probe) in kinds(&errors) {
        let mut effects = random_perturbation(&errors, kind, probe);
        tableau.basis.lu.solve_dense(&mut effects)?;
        let most = [f64::INFINITY, data.most * ordinary][kind];
        tableau.basis.basic.iter().zip(effects).for_each(|(&j, effect)| x.noise[j] += effect.abs().min(most));
    }
    Ok(())
}

/// Adds the estimate to the noise of the nonbasic reduced costs.
pub(crate) fn add_dual_noise(
    tableau: &mut Tableau,
    Multipliers { y, reduced }: &mut Multipliers,
    solution_kind: SolutionKind,
) -> Result<()> {
    let own_error = |j: usize| {
        let cost = if solution_kind == SolutionKind::Vertex { cost_error(tableau, j, decimal::rounding) } else { 0.0 };
        let priced = tableau.problem.column(j).iter().filter(|entry| y[entry.0].high != 0.0);
        priced.fold([0.0, cost], |[arithmetic, data], &(i, a)| {
            let rounding = entry_error(tableau, (i, a), j, decimal::rounding);
            [arithmetic + DoubleDouble::ROUNDING * (a * y[i].high).abs(), data + rounding * y[i].high.abs()]
        })
    };
    let ordinary = if solution_kind == SolutionKind::Vertex { 1.0 } else { largest(y.iter().map(|y| y.high)) };
    let most = [f64::INFINITY, solution_kind.max_data_noise() * ordinary];
    let nonbasic: Vec<usize> =
        (0..tableau.variables.states.len()).filter(|&j| tableau.variables.states[j] != State::Basic).collect();
    for &j in &nonbasic {
        let own = own_error(j);
        reduced.noise[j] += NOISE_MARGIN * (own[0] + own[1].min(most[1]));
    }
    let errors: Vec<Errors> = tableau.basis.basic.iter().map(|&j| own_error(j)).collect();
    for (kind, probe) in kinds(&errors) {
        let mut effects = random_perturbation(&errors, kind, probe);
        tableau.basis.lu.solve_transposed_dense(&mut effects)?;
        nonbasic.iter().for_each(|&j| reduced.noise[j] += tableau.problem.price(j, &effects).abs().min(most[kind]));
    }
    Ok(())
}
