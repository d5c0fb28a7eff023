//! Fill-reducing orderings, chosen by the work that they predict.

mod dissection;
mod graph;
mod minimum_degree;
#[cfg(test)]
mod tests;

pub(crate) use crate::cliques::Cliques;
use crate::symbolic::Elimination;
use crate::{Error, Ordering, Stop};
use dissection::Dissection;

/// 2⁶⁴ over the golden ratio, which spreads any bits over a product's high ones.
const SCRAMBLE: u64 = 0x9e37_79b9_7f4a_7c15;

/// None as soon as the factorization is known to cost more than `budget` cycles.
pub(crate) fn by_minimum_degree(cliques: &Cliques, budget: f64, stop: Stop) -> Result<Option<Elimination>, Error> {
    let ordered = minimum_degree::order(cliques, cliques.nodes, budget, stop)?;
    Ok(ordered.map(|ordered| Elimination::new(cliques, ordered.order, Ordering::MinimumDegree)))
}

/// What `wish` prefers to the `greedy` elimination by minimum degree: a dissection, or the same with its chains cut.
pub(crate) fn improved(
    cliques: &Cliques,
    greedy: &Elimination,
    wish: Ordering,
    stop: Stop,
) -> Result<Option<Elimination>, Error> {
    /// Cutting a band doubles its width at most. More work than this shows that the tree was no plain band.
    const MOST_GROWTH: f64 = 2.0;
    let with_cuts = || {
        let order = (wish == Ordering::Auto).then(|| greedy.order_with_cuts())??;
        let cut = Elimination::new(cliques, order, Ordering::MinimumDegree);
        (cut.cycles() <= MOST_GROWTH * greedy.cycles()).then_some(cut)
    };
    Ok(dissection(cliques, greedy, wish, stop)?.or_else(with_cuts))
}

/// The elimination by nested dissection, where `wish` prefers it to the `greedy` one.
fn dissection(
    cliques: &Cliques,
    greedy: &Elimination,
    wish: Ordering,
    stop: Stop,
) -> Result<Option<Elimination>, Error> {
    let is_forced = matches!(wish, Ordering::NestedDissection | Ordering::Metis);
    if !(is_forced || wish == Ordering::Auto && dissection::may_repay(cliques, greedy.cycles())) {
        return Ok(None);
    }
    let dissection = Dissection { is_forced, with_metis: cfg!(feature = "metis") && wish == Ordering::Metis, stop };
    let order = dissection.order(cliques, &greedy.cycles_by_node())?;
    let dissected = order.map(|order| Elimination::new(cliques, order, Ordering::NestedDissection));
    Ok(dissected.filter(|dissected| is_forced || dissected.cycles() < greedy.cycles()))
}
