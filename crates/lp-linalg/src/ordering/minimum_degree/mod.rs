//! Minimum degree, with Rothberg and Eisenstat's approximate mean fill as the score.
//!
//! A large sparse graph is eliminated as a quotient graph with Amestoy, Davis and Duff's approximate degrees. That
//! gets slow as the graph fills in, so the rest is eliminated as a bit matrix, whose degrees are exact.

mod bit_matrix;
mod pivots;
mod quotient;

use super::Cliques;
use crate::lists::{Lists, NONE};
use crate::symbolic::find_root;
use crate::{Error, Stop};
use pivots::{Pivots, Tally};

/// The largest bit matrix, of 72 MB.
const MOST_BIT_NODES: usize = 24_000;
/// Clearing a bit matrix of this many words takes no time worth avoiding.
const FREE_WORDS: f64 = 65_536.0;
/// A larger one pays once the lists have cost this many visits for each of its words.
const ENTRIES_PER_WORD: f64 = 10.0;

/// Why an elimination ended early.
enum Halt {
    OverBudget,
    Failed(Error),
}

/// The elimination order. None as soon as the factorization is known to cost more than `budget` cycles, or if
/// the graph is too dense to write down.
pub(super) fn order(cliques: &Cliques, budget: f64, stop: Stop) -> Result<Option<Vec<u32>>, Error> {
    let mut tally = Tally::new(budget, stop);
    match eliminate(cliques, 0.0, &mut tally) {
        Ok(order) => Ok(Some(order)),
        Err(Halt::OverBudget | Halt::Failed(Error::TooLarge)) => Ok(None),
        Err(Halt::Failed(error)) => Err(error),
    }
}

/// `spent` is the work that the quotient graph has cost so far.
fn eliminate(cliques: &Cliques, spent: f64, tally: &mut Tally) -> Result<Vec<u32>, Halt> {
    let mut pivots = Pivots::new(cliques);
    let edges: f64 = cliques.members.iter().map(|members| (members.len() as f64).powi(2)).sum();
    if bit_matrix_pays(cliques.nodes, spent + edges) {
        bit_matrix::eliminate(cliques, &mut pivots, tally)?;
        return Ok(pivots.order);
    }
    let spent = spent + quotient::eliminate(cliques, &mut pivots, tally)?;
    let mut order = pivots.order;
    if order.len() < cliques.nodes {
        let (rest, names) = remainder(cliques, &order);
        match eliminate(&rest, spent, tally) {
            // What is too dense to write down has little to gain from an order.
            Err(Halt::Failed(Error::TooLarge)) => order.extend(names),
            rest => order.extend(rest?.into_iter().map(|node| names[node as usize])),
        }
    }
    Ok(order)
}

/// Whether a bit matrix is cheap beside `work`, counted in list entries visited.
fn bit_matrix_pays(nodes: usize, work: f64) -> bool {
    nodes <= MOST_BIT_NODES && (nodes * nodes / 64) as f64 <= FREE_WORDS + work / ENTRIES_PER_WORD
}

/// The graph after `eliminated`, and the old name of each of its nodes. Cliques that share an eliminated node fuse.
fn remainder(cliques: &Cliques, eliminated: &[u32]) -> (Cliques, Vec<u32>) {
    let mut renamed = vec![0; cliques.nodes];
    eliminated.iter().for_each(|&node| renamed[node as usize] = NONE);
    let names: Vec<u32> = (0..cliques.nodes as u32).filter(|&node| renamed[node as usize] != NONE).collect();
    (0..).zip(&names).for_each(|(new, &old)| renamed[old as usize] = new);

    let count = cliques.members.len();
    let (mut fused, mut first_clique) = ((0..count as u32).collect::<Vec<_>>(), vec![NONE; cliques.nodes]);
    for (clique, node) in cliques.members.pairs().filter(|&(_, node)| renamed[node as usize] == NONE) {
        match first_clique[node as usize] {
            NONE => first_clique[node as usize] = clique,
            first => {
                let root = find_root(&mut fused, clique);
                fused[root] = find_root(&mut fused, first) as u32;
            }
        }
    }
    let roots: Vec<u32> = (0..count as u32).map(|clique| find_root(&mut fused, clique) as u32).collect();
    let (mut members, mut seen_in) = (Lists::with_capacity(0, 0), vec![NONE; names.len()]);
    for (root, parts) in (0..).zip(Lists::group(count, roots.iter().copied().zip(0u32..)).iter()) {
        let nodes = parts.iter().flat_map(|&part| cliques.members.get(part as usize)).map(|&old| renamed[old as usize]);
        members.push_clique(
            nodes.filter(|&node| node != NONE && std::mem::replace(&mut seen_in[node as usize], root) != root),
        );
    }
    (Cliques { nodes: names.len(), members }, names)
}
