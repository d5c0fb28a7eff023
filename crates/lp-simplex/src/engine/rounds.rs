//! The outer loop, which goes from any basis to a verified answer.
//!
//! A *round* runs the dual or the primal method in doubles, removes its shifts, and computes the basic solution in
//! extended precision. If that solution is primal and dual feasible, the solve ends. Otherwise the origin moves to it,
//! and the next round removes the violations with finer tolerances. This is the scheme of Gleixner, Steffy and Wolter,
//! "Iterative refinement for linear programming", 2016, with double-double in place of rational arithmetic.

use crate::engine::dual::start::run_dual;
use crate::engine::parameters::{
    FIRST_TOLERANCE, MAX_ROUNDS, ROUGH_VIOLATION, ROUND_PIVOTS, ROUNDS_IN_DOUBLES, TIGHTENING, TOLERANCE_PER_VIOLATION,
};
use crate::engine::precise::basic_solution::{BasicSolution, adopt, basic_solution, shift_origin};
use crate::engine::precise::cut_digits::is_review_due;
use crate::engine::precise::renew_failed_factor;
use crate::engine::primal::{make_primal_feasible, run_primal};
use crate::engine::push::push_primal;
use crate::engine::refinement::{CutDigits, Round};
use crate::engine::tableau::Tableau;
use crate::engine::vertex::to_vertex;
use crate::engine::{Finish, Halt, Result, Stop, poll};
use crate::{Ending, Strategy};

/// Solves from the present basis. An improving ray is followed by a search for a feasible point.
pub(crate) fn solve_in_rounds(tableau: &mut Tableau, finish: Finish, stop: Stop) -> Ending {
    let ending = match run_rounds(tableau, finish, stop) {
        Ok(solution) => {
            let vertex = to_vertex(tableau, &solution, finish, stop);
            tableau.refinement.last_optimum = Some(solution.into_last_optimum());
            vertex.map(Ending::Optimal)
        }
        Err(Halt::Improving(ray)) => {
            feasible_vertex(tableau, stop).map(|vertex| Ending::Unbounded { values: vertex.point.values, ray })
        }
        Err(halt) => Err(halt),
    };
    if !matches!(ending, Ok(Ending::Optimal(_)) | Err(Halt::Limit)) {
        tableau.restore();
    }
    ending.unwrap_or_else(|halt| match halt {
        Halt::Stopped => Ending::Stopped,
        Halt::Limit => Ending::Limit,
        Halt::OutOfMemory => Ending::OutOfMemory,
        Halt::Infeasible(ray) => Ending::Infeasible { ray },
        Halt::Cutoff(duals) => Ending::Cutoff { duals },
        Halt::Numerical | Halt::Improving(_) => Ending::Inaccurate,
    })
}

/// Finds a feasible point by a solve with the costs c = 0.
fn feasible_vertex(tableau: &mut Tableau, stop: Stop) -> Result<crate::Vertex> {
    let costs = std::mem::replace(&mut tableau.problem.costs, vec![0.0; tableau.variables.states.len()]);
    tableau.effort.cutoff = None;
    tableau.restore();
    let vertex = run_rounds(tableau, Finish::Point, stop)
        .and_then(|solution| to_vertex(tableau, &solution, Finish::Point, stop));
    tableau.problem.costs = costs;
    vertex
}

/// Runs the primal or the dual method, unless the basis is optimal to the present tolerances.
fn run_method(tableau: &mut Tableau, strategy: Strategy, stop: Stop) -> Result<()> {
    match strategy {
        Strategy::Primal => {
            tableau.basis.is_cold = false;
            make_primal_feasible(tableau, stop)?;
        }
        // Only a cold start runs the dual phase 1.
        Strategy::Dual => tableau.basis.is_cold |= !tableau.variables.is_dual_feasible(),
        Strategy::Auto => {}
    }
    if !tableau.is_primal_feasible() || tableau.basis.is_cold {
        run_dual(tableau, stop)
    } else if !tableau.variables.is_dual_feasible() {
        run_primal(tableau, stop)
    } else {
        Ok(())
    }
}

fn run_rounds(tableau: &mut Tableau, finish: Finish, stop: Stop) -> Result<BasicSolution> {
    // A solve that ran into a limit resumes its round with the same shifts, since removing them would lose progress.
    let is_given_basis =
        tableau.refinement.round.is_none() && tableau.refinement.last_optimum.is_none() && !tableau.basis.is_cold;
    let Round { number: first, mut tolerance } = match tableau.refinement.round {
        Some(round) => round,
        None => {
            // After an optimal solve the working bounds and costs are the problem's own, and `follow` keeps them so.
            if tableau.refinement.last_optimum.is_none() {
                tableau.restore();
            }
            tableau.ensure_factor(stop)?;
            tableau.refinement.tolerated_primal = Vec::new();
            tableau.refinement.tolerated_dual = Vec::new();
            tableau.variables.set_tolerances(&tableau.problem, FIRST_TOLERANCE);
            Round { number: 0, tolerance: FIRST_TOLERANCE }
        }
    };
    tableau.recompute()?;
    if is_given_basis && !tableau.is_primal_feasible() && is_review_due(tableau) {
        basic_solution(tableau)?;
    }
    for round in first..MAX_ROUNDS {
        tableau.refinement.round = Some(Round { number: round, tolerance });
        poll(stop)?;
        tableau.effort.round_ends_at =
            tableau.effort.pivots + ROUND_PIVOTS[round.min(1)] * tableau.variables.states.len();
        tableau.effort.refines_every_pivot = round >= ROUNDS_IN_DOUBLES;
        // The first round knows no noise, so it would spend its pivots on violations that uncertain digits explain.
        if round > 0 || tableau.refinement.cut_digits != CutDigits::Uncertain {
            run_method(tableau, if round == 0 { tableau.effort.strategy } else { Strategy::Auto }, stop)?;
        }
        tableau.restore();
        match basic_solution(tableau)? {
            Some(solution) if solution.violation > if finish == Finish::Rough { ROUGH_VIOLATION } else { 0.0 } => {
                tolerance = (TIGHTENING * tolerance).min(TOLERANCE_PER_VIOLATION * solution.violation);
                shift_origin(tableau, &solution, tolerance);
                continue;
            }
            Some(solution) => {
                adopt(tableau, &solution);
                let superbasics: Vec<usize> =
                    tableau.variables.superbasics().filter(|_| finish != Finish::Point).collect();
                if superbasics.is_empty() {
                    return Ok(solution);
                }
                tableau.variables.set_tolerances(&tableau.problem, tolerance);
                tableau.effort.pushes += superbasics.len();
                superbasics.into_iter().try_for_each(|j| push_primal(tableau, j, &mut Vec::new(), stop))?;
            }
            None => renew_failed_factor(tableau, stop)?,
        }
        tolerance = FIRST_TOLERANCE;
        tableau.variables.set_tolerances(&tableau.problem, tolerance);
        tableau.recompute()?;
    }
    Err(Halt::Numerical)
}
