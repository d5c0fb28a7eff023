//! Fill-reducing orderings: a permutation P for which `P·M·Pᵀ = L·D·Lᵀ` is cheap to compute.
//!
//! Minimum degree always runs first. Nested dissection is tried where it is likely to repay its own time, and the order
//! with the lower predicted cost is kept. The *nodes* of the graph are the rows and columns of M.

mod bordered;
mod chains;
mod dissection;
mod graph;
mod minimum_degree;
mod parameters;
#[cfg(test)]
mod tests;

use crate::cliques::Cliques;
use crate::symbolic::Elimination;
use crate::{Error, Ordering, Stop};
use dissection::Dissection;
use parameters::MAX_CUT_COST_RATIO;

/// The multiplier of Fibonacci hashing, 2⁶⁴ divided by the golden ratio.
pub(crate) const SCRAMBLE: u64 = 0x9e37_79b9_7f4a_7c15;

/// The most cycles that one factorization may take, and that finding its order may take.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OrderingLimits {
    pub factor_cycles: f64,
    pub ordering_cycles: f64,
}

/// Orders by minimum degree. Returns `None` as soon as the factorization is known to cost more than `budget` cycles, or
/// if the graph is too dense to store.
pub(crate) fn by_minimum_degree(cliques: &Cliques, budget: f64, stop: Stop) -> Result<Option<Elimination>, Error> {
    by_minimum_degree_within(
        cliques,
        0,
        &mut OrderingLimits { factor_cycles: budget, ordering_cycles: f64::INFINITY },
        stop,
    )
}

/// Works like [`by_minimum_degree`] within both `limits`, and subtracts its own work from them. The last `border`
/// nodes stay last.
pub(crate) fn by_minimum_degree_within(
    cliques: &Cliques,
    border: usize,
    limits: &mut OrderingLimits,
    stop: Stop,
) -> Result<Option<Elimination>, Error> {
    let order = match border {
        0 => minimum_degree::order_within(cliques, cliques.nodes, limits, stop)?.map(|ordered| ordered.order),
        _ => bordered::order(cliques, cliques.nodes - border, limits, stop)?,
    };
    Ok(order.map(|order| Elimination::new(cliques, order, Ordering::MinimumDegree)))
}

/// Returns the order that `requested` prefers to `baseline`, the order by minimum degree: a nested dissection, or
/// `baseline` with its chains cut. Returns `None` if `baseline` is to be kept.
pub(crate) fn improved(
    cliques: &Cliques,
    baseline: &Elimination,
    requested: Ordering,
    stop: Stop,
) -> Result<Option<Elimination>, Error> {
    let with_cuts = || {
        let order = (requested == Ordering::Auto).then(|| baseline.order_with_cuts())??;
        let cut = Elimination::new(cliques, order, Ordering::MinimumDegree);
        (cut.cycles() <= MAX_CUT_COST_RATIO * baseline.cycles()).then_some(cut)
    };
    Ok(dissection(cliques, baseline, requested, stop)?.or_else(with_cuts))
}

/// Returns the order by nested dissection, if it is `requested` outright or is predicted to beat `baseline`.
fn dissection(
    cliques: &Cliques,
    baseline: &Elimination,
    requested: Ordering,
    stop: Stop,
) -> Result<Option<Elimination>, Error> {
    let is_forced = matches!(requested, Ordering::NestedDissection | Ordering::Metis);
    if !(is_forced || requested == Ordering::Auto && dissection::may_repay(cliques, baseline.cycles())) {
        return Ok(None);
    }
    let dissection =
        Dissection { is_forced, with_metis: cfg!(feature = "metis") && requested == Ordering::Metis, stop };
    let order = dissection.order(cliques, &baseline.cycles_by_node())?;
    let dissected = order.map(|order| Elimination::new(cliques, order, Ordering::NestedDissection));
    Ok(dissected.filter(|dissected| is_forced || dissected.cycles() < baseline.cycles()))
}
