use lp_model::Point;

/// Why a solve ended.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Ending {
    /// The point passed the check of an optimum.
    Optimal,
    /// The point is feasible, which is all that was asked for.
    Feasible,
    /// These row multipliers passed the check of a Farkas ray. They are empty if bounds cross.
    Infeasible(Vec<f64>),
    /// This direction passed the check of an improving ray: the model is unbounded if it is feasible.
    Improving(Vec<f64>),
    /// The method makes no more progress.
    Stalled,
    /// The iterations ran out.
    IterationLimit,
    /// The observer or the stop function ended the solve.
    Stopped,
}

/// The result of a solve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// Why it ended.
    pub ending: Ending,
    /// The best point that was seen, if any.
    pub point: Option<Point>,
    /// That point's error as an optimum, by [`Observer::error`](crate::Observer::error).
    pub error: f64,
    /// The least error that the method itself saw in its scaled problem. If only this one is small, the model has
    /// an optimum and accuracy was lost on the way back.
    pub estimate: f64,
    /// The steps that were taken.
    pub iterations: usize,
    /// The numeric factorizations, that of the starting point included.
    pub factorizations: usize,
}

impl Outcome {
    pub(crate) fn without_steps(ending: Ending) -> Outcome {
        Outcome { ending, point: None, error: f64::INFINITY, estimate: f64::INFINITY, iterations: 0, factorizations: 0 }
    }
}
