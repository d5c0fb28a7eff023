//! The limits of a solve, and its result.

use lp_model::Item;

use crate::Vertex;

/// When a solve is to give up. Start from the default, which is never, and set fields.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Limits {
    /// The most pivots.
    pub pivots: Option<usize>,
    /// The most [`Outcome::work`].
    pub work: Option<usize>,
    /// About the most bytes that the factor of a basis may take.
    pub factor_memory: Option<u64>,
    /// End as soon as it is proven that no point has this objective or a better one.
    pub cutoff: Option<f64>,
    /// The tolerance of the check that the caller will make of an optimum, which is 10⁻⁸ by default. A larger one
    /// leaves more room to keep round-off in the reduced costs away from huge bounds.
    #[doc(hidden)]
    pub tolerance: Option<f64>,
}

/// How a solve ended. The first five come with a proof that was verified in extended precision.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Ending {
    /// With an optimal basis.
    Optimal(Vertex),
    /// The model is infeasible.
    Infeasible {
        /// A Farkas multiplier for each row, positive on its lower bound and negative on its upper.
        ray: Vec<f64>,
    },
    /// The model is infeasible because a lower bound is above its upper.
    CrossedBounds(Item),
    /// The model is unbounded.
    Unbounded {
        /// A feasible value for each column.
        values: Vec<f64>,
        /// A direction for the columns that stays feasible and improves the objective.
        ray: Vec<f64>,
    },
    /// No point is as good as [`Limits::cutoff`].
    Cutoff {
        /// The rows' duals, whose bound on the objective proves it.
        duals: Vec<f64>,
    },
    /// The pivots or the work ran out. Another solve goes on from the basis that was reached.
    Limit,
    /// The caller's `stop` returned true. Another solve goes on from the basis that was reached.
    Stopped,
    /// The model is too ill-conditioned for any answer to be verified.
    Inaccurate,
    /// A factor would outgrow [`Limits::factor_memory`]. A solve with more goes on from the basis that was reached.
    OutOfMemory,
}

/// The result of a solve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// How the solve ended.
    pub ending: Ending,
    /// The simplex iterations.
    pub pivots: usize,
    /// The superbasic variables that were pushed to a bound or into the basis, to reach a vertex.
    pub pushes: usize,
    /// The multiply-adds, roughly. Unlike time, this is the same in every run.
    pub work: usize,
}
