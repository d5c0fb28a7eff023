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
    /// Approximate minimum degree.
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

/// The elimination that `wish` asks for, given the one by minimum degree.
#[cfg(feature = "metis")]
pub(crate) fn reconsider(cliques: &Cliques, greedy: Elimination, wish: Ordering, stop: Stop) -> Elimination {
    /// A barrier method factors about this often, and dissection saves about a third of the work where it wins.
    const FACTORIZATIONS_SAVED: f64 = 8.0;
    let budget = match wish {
        Ordering::Auto => FACTORIZATIONS_SAVED * greedy.cycles(),
        Ordering::MinimumDegree => return greedy,
        Ordering::NestedDissection => f64::INFINITY,
    };
    let t0 = std::time::Instant::now();
    let Some(order) = metis::order(cliques, budget, stop) else { return greedy };
    let dissected = Elimination::new(cliques, order, Ordering::NestedDissection);
    if crate::tune("A", 0.0) > 0.0 {
        eprintln!(
            "   metis {:.2e} -> {:.2e} cycles, took {:.2e}",
            greedy.cycles(),
            dissected.cycles(),
            t0.elapsed().as_secs_f64() * 3e9
        );
    }
    if wish == Ordering::NestedDissection || dissected.cycles() < greedy.cycles() { dissected } else { greedy }
}

#[cfg(not(feature = "metis"))]
pub(crate) fn reconsider(_: &Cliques, greedy: Elimination, _: Ordering, _: Stop) -> Elimination {
    greedy
}
