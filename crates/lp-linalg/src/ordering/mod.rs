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

pub(crate) fn by_minimum_degree(cliques: &Cliques, stop: Stop) -> Result<Elimination, Error> {
    Ok(Elimination::new(cliques, minimum_degree::order(cliques, stop)?, Ordering::MinimumDegree))
}

/// The elimination that `wish` asks for, given the one by minimum degree.
#[cfg(feature = "metis")]
pub(crate) fn reconsider(cliques: &Cliques, greedy: Elimination, wish: Ordering) -> Elimination {
    /// A barrier method factors about this often, and dissection saves about a third of the work where it wins.
    const FACTORIZATIONS_SAVED: f64 = 8.0;
    let budget = match wish {
        Ordering::Auto => FACTORIZATIONS_SAVED * greedy.cycles(),
        Ordering::MinimumDegree => return greedy,
        Ordering::NestedDissection => f64::INFINITY,
    };
    let Some(order) = metis::order(cliques, budget) else { return greedy };
    let dissected = Elimination::new(cliques, order, Ordering::NestedDissection);
    if wish == Ordering::NestedDissection || dissected.cycles() < greedy.cycles() { dissected } else { greedy }
}

#[cfg(not(feature = "metis"))]
pub(crate) fn reconsider(_: &Cliques, greedy: Elimination, _: Ordering) -> Elimination {
    greedy
}
