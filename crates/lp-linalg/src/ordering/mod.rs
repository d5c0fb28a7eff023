//! Fill-reducing orderings, chosen by the work that they predict.

mod graph;
#[cfg(feature = "metis")]
mod metis;
mod minimum_degree;

use crate::lists::Lists;
use crate::symbolic::Elimination;
use crate::{Error, Stop};

/// How to order a matrix for its factorization.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ordering {
    /// Minimum degree, and nested dissection too where the predicted work repays trying it. The cheaper is kept.
    #[default]
    Auto,
    /// Minimum degree, scored by approximate fill.
    MinimumDegree,
    /// METIS's nested dissection. Without the `metis` feature, minimum degree stands in.
    NestedDissection,
}

impl std::fmt::Display for Ordering {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Ordering::Auto => "automatic",
            Ordering::MinimumDegree => "minimum degree",
            Ordering::NestedDissection => "nested dissection",
        })
    }
}

/// The pattern of a symmetric matrix as a union of dense blocks. A column of `A` is one such clique of `A·Aᵀ`, and
/// a single entry is a clique of two.
#[derive(Debug)]
pub(crate) struct Cliques {
    pub nodes: usize,
    pub members: Lists,
}

/// None as soon as the factorization is known to cost more than `budget` cycles.
pub(crate) fn by_minimum_degree(cliques: &Cliques, budget: f64, stop: Stop) -> Result<Option<Elimination>, Error> {
    let order = minimum_degree::order(cliques, budget, stop)?;
    Ok(order.map(|order| Elimination::new(cliques, order, Ordering::MinimumDegree)))
}

/// The elimination by nested dissection, where `wish` prefers it to the `greedy` one by minimum degree.
#[cfg(feature = "metis")]
pub(crate) fn dissection(
    cliques: &Cliques,
    greedy: &Elimination,
    wish: Ordering,
    stop: Stop,
) -> Result<Option<Elimination>, Error> {
    /// A barrier method factors about 25 times, and dissection saves a quarter of that work on average.
    const FACTORIZATIONS_SAVED: f64 = 7.0;
    let budget = match wish {
        Ordering::Auto => FACTORIZATIONS_SAVED * greedy.cycles(),
        Ordering::MinimumDegree => return Ok(None),
        Ordering::NestedDissection => f64::INFINITY,
    };
    let dissected =
        metis::order(cliques, budget, stop)?.map(|order| Elimination::new(cliques, order, Ordering::NestedDissection));
    Ok(dissected.filter(|dissected| wish == Ordering::NestedDissection || dissected.cycles() < greedy.cycles()))
}

#[cfg(not(feature = "metis"))]
pub(crate) fn dissection(_: &Cliques, _: &Elimination, _: Ordering, _: Stop) -> Result<Option<Elimination>, Error> {
    Ok(None)
}
