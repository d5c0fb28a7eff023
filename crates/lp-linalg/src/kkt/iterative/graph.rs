//! The preconditioner of a matrix that is a graph but for a few long vectors, such as precedence constraints with some
//! budgets. With S the [sampled factor](super::sampled) of the graph, and U the long vectors times √θ, it is
//! P = S + U·Uᵀ. The formula of Sherman, Morrison and Woodbury gives
//!
//! ```text
//! P⁻¹r = z − V·(I + UᵀV)⁻¹·Uᵀz        z = S⁻¹r        V = S⁻¹U
//! ```

use faer::linalg::solvers::{Llt, Solve};
use faer::{Mat, Side};

use super::sampled::SampledFactor;
use crate::kkt::parameters::{
    MOST_LONG_VECTORS, NON_EDGE_FRACTION, SAMPLED_SOLVE_CYCLES_PER_ENTRY, SAMPLING_CYCLES_PER_ENTRY, SHORTEST_DENSE,
};
use crate::kkt::reduced::Reduced;
use crate::passes::add_scaled;

#[derive(Debug)]
pub(super) struct GraphFactor {
    sampled: SampledFactor,
    /// The columns of U, as their nodes and values, and those of V.
    long: Vec<Vec<(u32, f64)>>,
    solved: Vec<Vec<f64>>,
    /// The factor of I + UᵀV.
    capacitance: Llt<f64>,
    pub setup_cycles: f64,
    pub solve_cycles: f64,
}

/// The vectors of `reduced` that have more than `length` entries.
fn longer_than(reduced: &Reduced, length: usize) -> impl Iterator<Item = usize> {
    let all = &reduced.by_eliminated;
    (0..all.len()).filter(move |&vector| all.indices().range(vector).len() > length)
}

fn dot(sparse: &[(u32, f64)], dense: &[f64]) -> f64 {
    sparse.iter().map(|&(node, value)| value * dense[node as usize]).sum()
}

impl GraphFactor {
    /// Whether nearly all vectors of `reduced` are edges or belong to U.
    pub(super) fn suits(reduced: &Reduced) -> bool {
        longer_than(reduced, SHORTEST_DENSE).count() <= MOST_LONG_VECTORS
            && longer_than(reduced, 2).count() as f64
                <= MOST_LONG_VECTORS as f64 + NON_EDGE_FRACTION * reduced.by_eliminated.len() as f64
    }

    /// `shift` is D. Returns `None` if rounding has left I + UᵀV indefinite.
    pub(super) fn new(reduced: &Reduced, shift: &[f64]) -> Option<GraphFactor> {
        let long = Vec::from_iter(longer_than(reduced, SHORTEST_DENSE));
        let sampled = SampledFactor::new(reduced, shift, &long);
        let weighted = |vector: usize| {
            let root = reduced.weights[vector].sqrt();
            Vec::from_iter(reduced.by_eliminated.get(vector).map(|(node, value)| (node, root * value)))
        };
        let long = Vec::from_iter(long.into_iter().map(weighted));
        let solved = lp_threads::map(long.iter(), |vector| {
            let [mut rhs, mut solution] = std::array::from_fn(|_| vec![0.0; shift.len()]);
            vector.iter().for_each(|&(node, value)| rhs[node as usize] = value);
            sampled.solve(&rhs, &mut solution);
            solution
        });
        let entry = |i: usize, j: usize| if i < j { 0.0 } else { f64::from(i == j) + dot(&long[i], &solved[j]) };
        let capacitance = Mat::from_fn(long.len(), long.len(), entry).llt(Side::Lower).ok()?;
        let sampled_solve = SAMPLED_SOLVE_CYCLES_PER_ENTRY * sampled.nonzeros() as f64;
        Some(GraphFactor {
            setup_cycles: SAMPLING_CYCLES_PER_ENTRY * sampled.nonzeros() as f64 + long.len() as f64 * sampled_solve,
            solve_cycles: sampled_solve + (long.len() * shift.len()) as f64,
            sampled,
            long,
            solved,
            capacitance,
        })
    }

    /// Reduces P to S, which is positive whatever rounding has done. Returns false if P was S already.
    pub(super) fn discard_long_vectors(&mut self) -> bool {
        self.solved.clear();
        !std::mem::take(&mut self.long).is_empty()
    }

    /// Sets `out` to P⁻¹·`residual`.
    pub(super) fn apply(&self, residual: &[f64], out: &mut [f64]) {
        self.sampled.solve(residual, out);
        if self.long.is_empty() {
            return;
        }
        let mut multiples = Mat::from_fn(self.long.len(), 1, |i, _| dot(&self.long[i], out));
        self.capacitance.solve_in_place(&mut multiples);
        self.solved.iter().enumerate().for_each(|(i, solved)| add_scaled(out, -multiples[(i, 0)], solved));
    }
}
