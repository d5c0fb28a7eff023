use lp_model::Point;

/// Why a solve ended.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Ending {
    /// The observer accepted a point.
    Optimal,
    /// The observer accepted these row multipliers as a Farkas ray. They are empty if bounds cross.
    Infeasible(Vec<f64>),
    /// The observer accepted this direction as an improving ray: the model is unbounded if it is feasible.
    Improving(Vec<f64>),
    /// The method makes no more progress, or the observer gave it up.
    Stalled,
    /// The iterations ran out.
    IterationLimit,
    /// The observer or the stop function ended the solve.
    Stopped,
}

/// Which half of the iterates runs off along a ray.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Divergence {
    /// The values grow, as they do in an unbounded model.
    Primal,
    /// The duals grow, as they do in an infeasible model.
    Dual,
}

/// The result of a solve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// Why it ended.
    pub ending: Ending,
    /// The point with the least estimate, if there was any.
    pub point: Option<Point>,
    /// That point's error in the scaled problem: the largest of its relative residuals and its relative gap.
    pub estimate: f64,
    /// The half of the iterates whose last direction looked like a ray, if any.
    pub divergence: Option<Divergence>,
    /// The steps that were taken.
    pub iterations: usize,
    /// The numeric factorizations, that of the starting point included.
    pub factorizations: usize,
}

impl Outcome {
    pub(crate) fn without_steps(ending: Ending) -> Outcome {
        Outcome { ending, point: None, estimate: f64::INFINITY, divergence: None, iterations: 0, factorizations: 0 }
    }
}
