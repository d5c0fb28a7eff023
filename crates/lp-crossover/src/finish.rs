//! From any basis to a checked answer, by rounds of the dual and the primal simplex on freshly computed values.

use lp_model::check;

use crate::error::{CrossoverError, Result};
use crate::push::push_primals;
use crate::simplex::{Patience, run_dual, run_primal};
use crate::tableau::Tableau;
use crate::tolerances::{ACCEPTABLE, STRICTEST, TARGET};
use crate::vertex::{REFINED, Vertex};

/// Rounds after which the two methods are taken to be passing rounding errors back and forth, so that each further
/// vertex is put to the check whatever the tolerances say.
const ORDINARY_ROUNDS: usize = 6;
/// Rounds spent on the target once an acceptable vertex is in hand; by then it is rounding that is in the way.
const EXTRA_ROUNDS: usize = 5;
/// Rounds in all.
const MAX_ROUNDS: usize = 40;

/// What to fall back on if no vertex meets the target.
#[derive(Default)]
struct Fallback {
    vertex: Option<(Vertex, f64)>,
    farkas_ray: Option<Vec<f64>>,
}

pub(crate) fn finish(mut tableau: Tableau, patience: Patience) -> Result<Vertex> {
    let mut fallback = Fallback::default();
    match (rounds(&mut tableau, patience, &mut fallback), fallback) {
        (Err(CrossoverError::Numerical | CrossoverError::Infeasible { .. }), Fallback { vertex: Some(best), .. }) => {
            Ok(Vertex { pushes: tableau.pushes, pivots: tableau.pivots, ..best.0 })
        }
        (Err(CrossoverError::Numerical), Fallback { farkas_ray: Some(ray), .. }) => {
            Err(CrossoverError::Infeasible { ray })
        }
        (result, _) => result,
    }
}

fn rounds(tableau: &mut Tableau, patience: Patience, fallback: &mut Fallback) -> Result<Vertex> {
    let (mut level, mut is_primal_settled, mut is_dual_settled) = (0, false, false);
    let mut end = MAX_ROUNDS;
    for round in 0..MAX_ROUNDS {
        tableau.poll()?;
        tableau.remove_shifts();
        if tableau.lu.updates() > 0 {
            tableau.refactor()?;
        }
        tableau.solve_primal(REFINED)?;
        tableau.solve_dual(REFINED)?;
        // A start that is optimal by the rough tolerances is spared the exact ones.
        let is_optimal = round == 0 && tableau.is_primal_feasible() && tableau.is_dual_feasible();
        if !is_optimal {
            tableau.set_tolerances(level);
        }
        let needs_dual = !(is_optimal || is_primal_settled || tableau.is_primal_feasible());
        let needs_primal = !(is_optimal || is_dual_settled || tableau.is_dual_feasible());
        let is_vertex = tableau.superbasics().next().is_none();

        if is_vertex && (round >= ORDINARY_ROUNDS || fallback.vertex.is_some() || !(needs_dual || needs_primal)) {
            // Leaning comes after the strict tolerances, so that a true gain is taken and not hidden.
            let (vertex, error) = tableau.vertex(level > 0)?;
            if error <= TARGET {
                return Ok(vertex);
            }
            if error <= fallback.vertex.as_ref().map_or(ACCEPTABLE, |best| best.1) {
                fallback.vertex = Some((vertex, error));
                end = end.min(round + EXTRA_ROUNDS);
            }
        }
        if round == end {
            break;
        }

        // A method that finds nothing to pivot on has settled its side until something else moves.
        let moves = tableau.pivots + tableau.pushes;
        if needs_dual {
            fallback.farkas_ray = run_dual(tableau, patience)?.or(fallback.farkas_ray.take());
            is_primal_settled = true;
        } else if needs_primal {
            let values = tableau.values();
            match run_primal(tableau, patience)? {
                Some(ray) if check::feasibility(tableau.problem.model, &values) <= TARGET => {
                    return Err(CrossoverError::Unbounded { values, ray });
                }
                Some(_) => (level, is_primal_settled) = ((level + 1).min(STRICTEST), false),
                None => is_dual_settled = true,
            }
        } else if !is_vertex {
            push_primals(tableau)?;
        } else if level < STRICTEST {
            (level, is_primal_settled, is_dual_settled) = (level + 1, false, false);
        } else {
            break;
        }
        if tableau.pivots + tableau.pushes > moves {
            (is_primal_settled, is_dual_settled) = (false, false);
        }
    }
    Err(CrossoverError::Numerical)
}
