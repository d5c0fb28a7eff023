//! Chooses the last digits of y so that round-off in a reduced cost does not multiply a huge bound.
//!
//! A reduced cost dⱼ = cⱼ − aⱼᵀy that is exactly 0 comes out near 10⁻¹⁶ in doubles, with either sign. The sign decides
//! which bound of xⱼ enters the dual objective. If that bound is 10¹², a check in doubles finds a duality gap of 10⁻⁴.
//! An ordinary bound has the same effect where y is huge, as it becomes along a chain of forcing rows.
//!
//! Such a column is *exposed*. If it is much nearer to one bound than to the other, `signs` gives dⱼ a margin with the
//! sign that selects the nearer bound. If it is far from both, neither sign is safe, and `zeros` makes dⱼ round to 0.
//! The basis and the values stay as they are.

mod signs;
mod zeros;

use crate::engine::numbers::largest;
use crate::engine::parameters::{
    ERROR_SHARE, HARMLESS_GAP, MARGIN_GROWTH, MARGIN_ROUNDS, MAX_DUAL_INFEASIBILITY, ONE_SIDED_RATIO,
    REDUCED_COST_ROUNDING, STAGNATION_RATIO,
};
use crate::engine::problem::ScaledProblem;
use crate::engine::tableau::Tableau;
use crate::engine::variable::State;
use crate::engine::{Halt, Result, Stop};
use signs::SignProblem;

/// Returns the duals `y` of the present vertex, perturbed if that reduces the duality gap that doubles show.
pub(crate) fn perturb_duals(tableau: &Tableau, y: Vec<f64>, objective: f64, stop: Stop) -> Result<Vec<f64>> {
    let problem = &tableau.problem;
    let objective_size = (1.0 + objective.abs()) * problem.cost_factor.abs();
    let harmless = HARMLESS_GAP * objective_size;
    let exposed = Exposed::find(tableau, &y, harmless);
    let columns = exposed.one_sided.iter().map(|entry| entry.0).chain(exposed.two_sided.iter().copied());
    if columns.map(|j| column_gap(tableau, j, reduced_cost(problem, j, &y))).sum::<f64>() <= harmless {
        return Ok(y);
    }

    let mut margins = vec![0.0; problem.variables()];
    let magnitudes = zeros::magnitudes(tableau, &exposed.two_sided, &y);
    for &(j, sign) in &exposed.one_sided {
        margins[j] = sign * REDUCED_COST_ROUNDING * (1.0 + term_size(problem, j, &magnitudes));
    }
    let mut signs = SignProblem::new(tableau, &margins);
    let mut least_gap = admissible_gap(tableau, &y, objective_size).unwrap_or(f64::INFINITY);
    let mut best = y.clone();
    for _ in 0..MARGIN_ROUNDS {
        match signs.solve(&mut margins, stop) {
            Ok(true) => {}
            Ok(false) => continue,
            Err(Halt::Stopped) => return Err(Halt::Stopped),
            Err(_) => break,
        }
        let mut perturbed = signs.duals(&y);
        let without_margin = exposed.one_sided.iter().map(|entry| entry.0).filter(|&j| margins[j] == 0.0);
        let zeros = Vec::from_iter(without_margin.filter(|&j| signs.is_basic(j)).chain(exposed.two_sided.clone()));
        zeros::substitute(tableau, &zeros, &mut perturbed);
        let gap = admissible_gap(tableau, &perturbed, objective_size).unwrap_or(f64::INFINITY);
        let has_stagnated = gap.is_finite() && gap > STAGNATION_RATIO * least_gap;
        if gap < least_gap {
            least_gap = gap;
            best.clone_from(&perturbed);
        }
        if least_gap <= harmless || has_stagnated || !widen_margins(problem, &mut margins, &perturbed) {
            break;
        }
    }
    Ok(best)
}

/// Widens each margin that was too small to keep the sign of its reduced cost for `y`. Returns whether there was one.
fn widen_margins(problem: &ScaledProblem, margins: &mut [f64], y: &[f64]) -> bool {
    let mut has_widened = false;
    for (j, margin) in margins.iter_mut().enumerate().filter(|entry| *entry.1 != 0.0) {
        let reduced = reduced_cost(problem, j, y);
        if reduced / *margin < 0.0 {
            *margin = MARGIN_GROWTH * (*margin - reduced);
            has_widened = true;
        }
    }
    has_widened
}

/// The columns for which rounding in dⱼ, times the distance to the farther bound, matters.
#[derive(Default)]
struct Exposed {
    /// Those near one bound, each with the sign ±1 of a reduced cost that selects that bound.
    one_sided: Vec<(usize, f64)>,
    /// Those far from both bounds.
    two_sided: Vec<usize>,
}

impl Exposed {
    /// `harmless` is the gap that all columns together may cause.
    fn find(tableau: &Tableau, y: &[f64], harmless: f64) -> Exposed {
        let problem = &tableau.problem;
        // Every column may have a huge bound, so each is allowed an equal part.
        let allowance = harmless / problem.columns as f64;
        let largest_term = problem.largest_entry * largest(y.iter().copied());
        let mut exposed = Exposed::default();
        for (j, primal) in tableau.variables.primal[..problem.columns].iter().enumerate() {
            let (above, below) = (primal.upper - primal.value, primal.value - primal.lower);
            let (near, far) = (above.min(below), above.max(below));
            if !(far.is_finite() && (problem.is_huge(far) || near <= 0.0)) {
                continue;
            }
            let allowed = if problem.is_huge(far) { allowance } else { harmless };
            let matters = |size: f64| REDUCED_COST_ROUNDING * size * far > allowed;
            // A bound on the size of the terms rules out most columns without a look at their entries.
            let largest_size = problem.costs[j].abs() + largest_term * problem.column(j).len() as f64;
            if !(matters(1.0 + largest_size) && matters(1.0 + term_size(problem, j, y))) {
                continue;
            }
            if ONE_SIDED_RATIO * near > far {
                exposed.two_sided.push(j);
            } else {
                exposed.one_sided.push((j, (above - below).signum()));
            }
        }
        exposed
    }
}

/// dⱼ in doubles. The terms are summed in the order of `Model::reduced_costs`, and scaling is exact, so the reported
/// reduced cost has the same digits.
fn reduced_cost(problem: &ScaledProblem, j: usize, y: &[f64]) -> f64 {
    problem.costs[j] - problem.price(j, y)
}

/// |cⱼ| + Σᵢ|aᵢⱼyᵢ|.
fn term_size(problem: &ScaledProblem, j: usize, y: &[f64]) -> f64 {
    problem.costs[j].abs() + problem.column(j).iter().map(|&(i, a)| (a * y[i]).abs()).sum::<f64>()
}

/// The distance of xⱼ from the bound that the sign of its `reduced` cost selects, times that reduced cost. An infinite
/// bound counts as 0.
fn column_gap(tableau: &Tableau, j: usize, reduced: f64) -> f64 {
    let primal = tableau.variables.primal[j];
    let bound = primal.bound_towards(-reduced);
    (reduced * (primal.value - if bound.is_finite() { bound } else { 0.0 })).abs()
}

/// The columns' part of the duality gap, with each reduced cost taken at face value. None if `y` has an error beyond
/// rounding that would matter to a check. A gap is relative to `objective_size`.
fn admissible_gap(tableau: &Tableau, y: &[f64], objective_size: f64) -> Option<f64> {
    let problem = &tableau.problem;
    let allowed = ERROR_SHARE * tableau.effort.tolerance;
    let (mut gap, mut genuine) = (0.0, 0.0);
    for j in 0..problem.columns {
        let (reduced, size) = (reduced_cost(problem, j, y), term_size(problem, j, y));
        let largest = if tableau.variables.primal[j].bound_towards(-reduced).is_infinite() {
            MAX_DUAL_INFEASIBILITY * (1.0 + size)
        } else if tableau.variables.states[j] == State::Basic {
            // A check measures this error against 1 + the size of the terms, in the model's units.
            allowed * ((problem.scales[j] * problem.cost_factor).abs() + size)
        } else {
            f64::INFINITY
        };
        if reduced.abs() > largest {
            return None;
        }
        gap += column_gap(tableau, j, reduced);
        genuine += column_gap(tableau, j, (reduced.abs() - REDUCED_COST_ROUNDING * size).max(0.0).copysign(reduced));
    }
    (genuine <= allowed * objective_size).then_some(gap)
}

/// Whether a dual of this sign is complementary to the state of row `i`.
fn allows_dual(tableau: &Tableau, i: usize, dual: f64) -> bool {
    match tableau.variables.states[tableau.problem.columns + i] {
        State::Fixed => true,
        State::Lower => dual <= 0.0,
        State::Upper => dual >= 0.0,
        State::Basic | State::Between => false,
    }
}
