//! Mends a crashed basis whose pivots are all good but whose inverse is huge, as along a chain that keeps growing.

use lp_simplex::engine::stall::scatter;
use lp_simplex::engine::tableau::{Tableau, poll};
use lp_simplex::engine::variable::State;
use lp_simplex::engine::{Result, Stop};

/// A larger entry of the inverse magnifies the point's errors until the pushes go astray.
const LARGEST_INVERSE: f64 = 1e6;
/// Optimal bases of hard models exceed that too, so mending starts only at an entry this large.
const ALARM: f64 = 1e8;
/// Each pass divides the worst entries by a large factor, so a few do.
const MAX_PASSES: usize = 30;
/// One exchange often mends many rows, so a pass ends once this many more rows were sound than were not.
const SPARE_MISSES: usize = 3;

/// Pivots slacks in on huge entries of the inverse. Each multiplies the determinant by that entry.
pub(crate) fn improve_condition(tableau: &mut Tableau, stop: Stop) -> Result<()> {
    for _ in 0..MAX_PASSES {
        // A large row of the inverse shows in the solution for almost any right-hand side.
        let mut probe: Vec<f64> = (0..tableau.basic.len()).map(|i| 2.0 * scatter(i) - 1.0).collect();
        tableau.lu.solve_dense(&mut probe)?;
        let mut suspects: Vec<usize> = (0..probe.len()).filter(|&p| probe[p].abs() > LARGEST_INVERSE).collect();
        suspects.sort_by(|&a, &b| probe[b].abs().total_cmp(&probe[a].abs()));
        if suspects.first().is_none_or(|&worst| probe[worst].abs() < ALARM) {
            break;
        }
        let (mut hits, mut misses) = (0, 0);
        for position in suspects {
            *(if mend_row(tableau, position, stop)? { &mut hits } else { &mut misses }) += 1;
            if misses > hits + SPARE_MISSES {
                break;
            }
        }
        if hits == 0 {
            break;
        }
        tableau.refactor(stop)?;
    }
    Ok(())
}

fn mend_row(tableau: &mut Tableau, position: usize, stop: Stop) -> Result<bool> {
    poll(stop)?;
    tableau.load_inverse_row(position)?;
    let largest = tableau.inverse_row.iter().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
    let Some(&(row, pivot)) = largest.filter(|entry| entry.1.abs() > LARGEST_INVERSE) else { return Ok(false) };
    let slack = tableau.problem.columns + row;
    if tableau.states[slack] == State::Basic {
        return Ok(false);
    }
    if tableau.prepare_exchange(position, slack, pivot, stop)? {
        // The slack keeps its reduced cost, for a dual push to take away.
        let dual = tableau.dual[slack];
        tableau.exchange(position, slack, tableau.primal[tableau.basic[position]].value, stop)?;
        tableau.dual[slack] = dual;
    }
    Ok(true)
}
