//! The first tableau, from a point.

use lp_model::Point;
use lp_model::internal::magnitudes::{exponent, power_of_two};

use crate::condition::improve_condition;
use lp_simplex::engine::problem::Problem;
use lp_simplex::engine::tableau::Tableau;
use lp_simplex::engine::variable::State;
use lp_simplex::engine::{Result, Stop};

/// How far a push may overstep a limit, as a share of an ordinary bound or cost.
const PUSH_TOLERANCE: f64 = 5e-10;
/// Rounds of weighing values against reduced costs; the balance settles at once unless the first guess is far off.
const BALANCE_ROUNDS: usize = 2;
/// A clearance or reduced cost below this share of the typical one is rounding.
const NEGLIGIBLE: f64 = 1e-12;
/// Clearances below this share of the typical one may belong to variables that are at a bound in truth.
const DOUBTFUL: f64 = 1e-4;

/// A complementary point near `point`, and a basis that holds as many of its interior variables as it can.
///
/// The point then misses its equations slightly. The pushes ignore that, and the simplex makes up for it.
pub(crate) fn at_point(problem: Problem, point: &Point, factor_memory: Option<u64>, stop: Stop) -> Result<Tableau> {
    let columns = point.values.iter().zip(&problem.scales).map(|(x, scale)| x / scale);
    let values: Vec<f64> = columns.clone().chain(problem.residual(columns.enumerate())).collect();
    let mut tableau = Tableau::new(problem, values.into_iter());
    tableau.set_tolerances(PUSH_TOLERANCE);
    tableau.lu.limit_memory(factor_memory);
    let problem = &tableau.problem;
    for (i, dual) in point.duals.iter().enumerate() {
        tableau.y[i] = dual * problem.scales[problem.columns + i] * problem.cost_factor;
    }
    for (j, dual) in tableau.dual.iter_mut().enumerate() {
        dual.value = problem.costs[j] - problem.price(j, &tableau.y);
    }
    let clearance = partition(&mut tableau);
    crash(&mut tableau, clearance, stop)?;
    improve_condition(&mut tableau, stop)?;
    Ok(tableau)
}

/// Whether variable `j` is nearer to the bound that its reduced cost rests on than `balance` times that cost.
fn is_held(tableau: &Tableau, j: usize, balance: f64) -> bool {
    let (primal, reduced) = (&tableau.primal[j], tableau.dual[j].value);
    (primal.bound_towards(-reduced) - primal.value).abs() < balance * reduced.abs()
}

/// Moves each variable to a bound or its reduced cost to 0. Returns the typical clearance of the interior ones.
fn partition(tableau: &mut Tableau) -> f64 {
    let (mut clearance, mut reduced) = (tableau.problem.unit, 1.0);
    let movable = || (0..tableau.states.len()).filter(|&j| tableau.states[j] != State::Fixed);
    for _ in 0..BALANCE_ROUNDS {
        let balance = clearance / reduced;
        clearance =
            typical(movable().filter(|&j| !is_held(tableau, j, balance)).map(|j| tableau.primal[j].clearance()));
        reduced = typical(movable().filter(|&j| is_held(tableau, j, balance)).map(|j| tableau.dual[j].value));
    }
    for j in 0..tableau.states.len() {
        let primal = tableau.primal[j];
        if tableau.dual[j].value.abs() > NEGLIGIBLE * reduced.min(1.0) && is_held(tableau, j, clearance / reduced) {
            tableau.rest(j, primal.bound_towards(-tableau.dual[j].value));
            continue;
        }
        tableau.dual[j].value = 0.0;
        if primal.clearance() < NEGLIGIBLE * clearance.min(tableau.problem.unit) {
            tableau.rest(j, primal.resting_value());
        }
    }
    clearance
}

/// Chooses the basis among the variables without a reduced cost, those far from their bounds first.
fn crash(tableau: &mut Tableau, typical_clearance: f64, stop: Stop) -> Result<()> {
    let rows = tableau.problem.rows;
    let is_candidate = |&j: &usize| tableau.dual[j].value == 0.0 && tableau.states[j] != State::Fixed;
    let clearance = |j: usize| tableau.primal[j].clearance();
    let (mut sure, mut doubtful): (Vec<usize>, Vec<usize>) =
        (0..tableau.states.len()).filter(is_candidate).partition(|&j| clearance(j) > DOUBTFUL * typical_clearance);
    for list in [&mut sure, &mut doubtful].into_iter().filter(|list| list.len() > rows) {
        list.sort_by(|&a, &b| clearance(b).total_cmp(&clearance(a)));
    }
    let tiers: Vec<&[usize]> = sure.chunks(rows.max(1)).chain(doubtful.chunks(rows.max(1))).collect();
    tableau.choose_basis(&tiers, stop)
}

/// A power of two near the geometric mean of the finite nonzero magnitudes, or 1 if there are none.
fn typical(values: impl Iterator<Item = f64>) -> f64 {
    let exponents = values.filter(|value| value.is_normal()).map(|value| i64::from(exponent(value)));
    let (sum, count) = exponents.fold((0, 0), |(sum, count), exponent| (sum + exponent, count + 1));
    power_of_two(sum.checked_div(count).unwrap_or(0) as i32)
}
