use std::time::Duration;

use crate::check::Errors;
use crate::{Method, Solution, Status, Structure};

/// An answer, and what it took.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The answer with its proof; at a limit, the best point if there is any.
    pub solution: Solution,
    /// The errors of the solution's point as an optimum of the model, where it has an objective.
    pub errors: Option<Errors>,
    /// Where the answer was verified; none if there is no claim.
    pub settled: Option<Settled>,
    /// The method that ran last, which is never `Auto`.
    pub method: Method,
    /// The barrier steps of all runs.
    pub iterations: usize,
    /// The Cholesky factorizations of all runs.
    pub factorizations: usize,
    /// The variables that crossover pushed to a bound.
    pub pushes: usize,
    /// The simplex pivots, after those pushes or on their own.
    pub pivots: usize,
    /// The linear algebra of the last barrier run.
    pub structure: Option<Structure>,
    /// The bytes that the last barrier run was predicted to need, the model included.
    pub memory_needed: Option<u64>,
    /// Where the wall time went.
    pub times: Times,
}

/// Where an answer was verified.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Settled {
    /// The point or ray of the barrier, or of presolve, was beyond doubt as it was.
    Interior,
    /// At a basis, in extended precision.
    Vertex,
}

impl Settled {
    /// The word for this in results: `interior` or `vertex`.
    pub fn as_str(self) -> &'static str {
        match self {
            Settled::Interior => "interior",
            Settled::Vertex => "vertex",
        }
    }
}

/// The wall time of a solve's phases.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Times {
    /// Presolve and folding.
    pub presolve: Duration,
    /// Scaling, ordering and symbolic analysis.
    pub analysis: Duration,
    /// The barrier's steps, with the postsolve and check of its late iterates.
    pub barrier: Duration,
    /// Crossover and the simplex method.
    pub crossover: Duration,
    /// From the model in memory to the checked answer.
    pub total: Duration,
}

impl Report {
    pub(crate) fn new(method: Method) -> Report {
        Report {
            solution: Solution::new(Status::Inaccurate),
            errors: None,
            settled: None,
            method,
            iterations: 0,
            factorizations: 0,
            pushes: 0,
            pivots: 0,
            structure: None,
            memory_needed: None,
            times: Times::default(),
        }
    }
}
