//! Solves with the basis in extended precision, for the model's numbers as the decimals that they print as.
//!
//! Iterative refinement sums the residual r = b − Bx in double-double and sets x ← x + B⁻¹r with the ordinary
//! factorization, until the corrections vanish. Every claim of the simplex method rests on such solutions, and none on
//! the doubles that it pivots with.

pub(crate) mod basic_solution;
pub(crate) mod certificates;
pub(crate) mod cut_digits;
pub(crate) mod last_optimum;
pub(crate) mod noise;

use lp_model::internal::DoubleDouble;

use crate::engine::basis::FactoredBasis;
use crate::engine::numbers::largest;
use crate::engine::parameters::{
    AGREEMENT, CONVERGED_CORRECTION, LAST_CORRECTIONS, MAX_REFINEMENT_PASSES, STAGNATION_RATIO, USABLE_CORRECTION,
};
use crate::engine::precise::noise::{SolutionKind, add_dual_noise, add_primal_noise};
use crate::engine::refinement::{Multipliers, Refined};
use crate::engine::tableau::Tableau;
use crate::engine::variable::State;
use crate::engine::variables::Variables;
use crate::engine::{Result, Stop};

/// Whether two computations of one pivot give the same value.
pub(crate) fn agree(a: f64, b: f64) -> bool {
    (a - b).abs() <= AGREEMENT * b.abs()
}

/// Repeats `pass`, which returns the sizes of its correction and of the solution. Returns whether the corrections
/// became small beside the solution or a typical value `unit`.
pub(crate) fn refine_until_converged(unit: f64, mut pass: impl FnMut() -> Result<(f64, f64)>) -> Result<bool> {
    let mut last = f64::INFINITY;
    for count in 0..MAX_REFINEMENT_PASSES {
        let (correction, size) = pass()?;
        if correction <= CONVERGED_CORRECTION * size.min(unit) {
            return Ok(true);
        }
        // The first correction only replaces the guess, so the second is not compared with it.
        if !correction.is_finite() || (count > 1 && correction > STAGNATION_RATIO * last) {
            return Ok(correction <= USABLE_CORRECTION * size.max(unit) && size.is_finite());
        }
        last = correction;
    }
    Ok(false)
}

/// Completes `x`, whose basic entries are a guess, to a solution of `[A I]x = 0`. None if refinement does not converge.
pub(crate) fn refine_values(tableau: &mut Tableau, mut x: Vec<DoubleDouble>, unit: f64) -> Result<Option<Refined>> {
    let Tableau { problem, basis, variables, own_work, .. } = tableau;
    let FactoredBasis { lu, basic, .. } = basis;
    let Variables { states, .. } = variables;
    let mut fixed_part = vec![DoubleDouble::default(); problem.rows];
    let subtract = |sums: &mut [DoubleDouble], x: &[DoubleDouble], is_basic: bool| {
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                for j in 0..x.len() {
                    if x[j].high != 0.0 && (states[j] == State::Basic) == is_basic {
                        for (i, a) in problem.typed_column(j) {
                            sums[i] = sums[i].plus_product(a, -x[j]);
                        }
                    }
                }
            },
        );
    };
    subtract(&mut fixed_part, &x, false);
    let mut sums = Vec::new();
    let mut correction = vec![0.0; problem.rows];
    let has_converged = refine_until_converged(unit, || {
        sums.clone_from(&fixed_part);
        subtract(&mut sums, &x, true);
        correction.iter_mut().zip(&sums).for_each(|(entry, sum)| *entry = sum.value());
        lu.solve_dense(&mut correction)?;
        basic.iter().zip(&correction).for_each(|(&j, &change)| x[j] = x[j] + change.into());
        *own_work += problem.nonzeros();
        Ok((largest(correction.iter().copied()), largest(basic.iter().map(|&j| x[j].high))))
    })?;
    let mut noise = vec![0.0; x.len()];
    basic.iter().zip(correction).for_each(|(&j, change)| noise[j] = LAST_CORRECTIONS * change.abs());
    Ok(has_converged.then_some(Refined { numbers: x, noise }))
}

/// The duals and reduced costs for `costs`, from a guess `y`. None if refinement does not converge.
pub(crate) fn refine_multipliers(
    tableau: &mut Tableau,
    costs: &[DoubleDouble],
    mut y: Vec<DoubleDouble>,
) -> Result<Option<Multipliers>> {
    let Tableau { problem, basis, variables, own_work, .. } = tableau;
    let FactoredBasis { lu, basic, .. } = basis;
    let Variables { states, .. } = variables;
    let mut correction = vec![0.0; problem.rows];
    let has_converged = refine_until_converged(1.0, || {
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                for (residual, &j) in correction.iter_mut().zip(&*basic) {
                    *residual = problem.reduced_cost(j, costs[j], &y).value();
                }
            },
        );
        lu.solve_transposed_dense(&mut correction)?;
        y.iter_mut().zip(&correction).for_each(|(y, &change)| *y = *y + change.into());
        *own_work += problem.nonzeros();
        Ok((largest(correction.iter().copied()), largest(y.iter().map(|y| y.high))))
    })?;
    let mut reduced = Refined { numbers: vec![DoubleDouble::default(); costs.len()], noise: vec![0.0; costs.len()] };
    pulp::Arch::new().dispatch(
        #[inline(always)]
        || {
            for j in 0..costs.len() {
                reduced.set_reduced_cost(j, states[j], problem, costs[j], &y, &correction);
            }
        },
    );
    Ok(has_converged.then_some(Multipliers { y, reduced }))
}

/// As [`Tableau::load_row`], with every entry that is not noise. Returns the multipliers for the cost ±1, signed as
/// `sign`, on the basic variable at `position`. None if refinement does not converge.
pub(crate) fn load_row_precisely(tableau: &mut Tableau, position: usize, sign: f64) -> Result<Option<Multipliers>> {
    let mut costs = vec![DoubleDouble::default(); tableau.variables.states.len()];
    costs[tableau.basis.basic[position]] = sign.signum().into();
    tableau.vectors.row.clear();
    let Some(mut multipliers) =
        refine_multipliers(tableau, &costs, vec![DoubleDouble::default(); tableau.basis.basic.len()])?
    else {
        return Ok(None);
    };
    add_dual_noise(tableau, &mut multipliers, SolutionKind::Ray)?;
    let entries = (0..costs.len()).map(|j| (j, -sign.signum() * multipliers.reduced.significant(j)));
    tableau.vectors.row.extend(entries.filter(|&(j, entry)| entry != 0.0 && tableau.variables.states[j].can_enter()));
    tableau.vectors.inverse_row.clear();
    let entries = multipliers.y.iter().map(|y| sign.signum() * y.high).enumerate();
    tableau.vectors.inverse_row.extend(entries.filter(|entry| entry.1 != 0.0));
    Ok(Some(multipliers))
}

/// For each variable, fixed ones included, the rate at which the basic variable at `position` changes with it.
pub(crate) fn row_multipliers(tableau: &mut Tableau, position: usize) -> Option<Vec<f64>> {
    let multipliers = load_row_precisely(tableau, position, 1.0).ok()??;
    Some((0..tableau.variables.states.len()).map(|j| multipliers.reduced.significant(j)).collect())
}

/// As [`Tableau::load_column`], with every entry that is not noise. Returns the edge along which variable `j` moves by
/// `direction`. None if refinement does not converge.
pub(crate) fn load_column_precisely(tableau: &mut Tableau, j: usize, direction: f64) -> Result<Option<Refined>> {
    let mut x = vec![DoubleDouble::default(); tableau.variables.states.len()];
    x[j] = direction.into();
    tableau.vectors.column.clear();
    let Some(mut edge) = refine_values(tableau, x, 1.0)? else { return Ok(None) };
    add_primal_noise(tableau, &mut edge, SolutionKind::Ray, SolutionKind::Ray.rounding())?;
    let entries = tableau.basis.basic.iter().map(|&k| -direction * edge.significant(k)).enumerate();
    tableau.vectors.column.extend(entries.filter(|entry| entry.1 != 0.0));
    Ok(Some(edge))
}

/// Recovers from a refinement that did not converge, by a fresh factorization or else by a better conditioned basis.
pub(crate) fn renew_failed_factor(tableau: &mut Tableau, stop: Stop) -> Result<()> {
    if tableau.basis.lu.updates() == 0 && !std::mem::take(&mut tableau.basis.is_ill_conditioned) {
        // The factorization is fresh and found no dependent column, so only a new choice of columns can help.
        tableau.effort.repairs += 1;
        return tableau.choose_basis(&[&tableau.basis.basic.clone()], stop);
    }
    tableau.refactor(stop)
}

/// The multipliers for the problem's own costs, and those costs as typed.
pub(crate) fn own_multipliers(tableau: &mut Tableau) -> Result<Option<(Multipliers, Vec<DoubleDouble>)>> {
    let costs: Vec<DoubleDouble> = (0..tableau.variables.states.len()).map(|j| tableau.problem.typed_cost(j)).collect();
    let multipliers = refine_multipliers(tableau, &costs, tableau.variables.y.iter().map(|&y| y.into()).collect())?;
    Ok(multipliers.map(|multipliers| (multipliers, costs)))
}
