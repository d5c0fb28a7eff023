use crate::{Method, Model, Step, Structure};

/// What an observer is told during a solve.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// Presolve has reduced the model to this.
    Presolved(Shape),
    /// Rows and columns that are alike by symmetry were merged, which left this.
    Folded(Shape),
    /// A barrier run begins. There are more after the first if it stalls or finds a ray.
    #[non_exhaustive]
    Run {
        /// Its method, which is never `Auto`.
        method: Method,
        /// What it is to find.
        goal: Goal,
        /// Always false: a run that stalls goes on to a vertex, and is not repeated.
        cautious: bool,
    },
    /// The factor's size is known.
    Analysed(&'a Structure),
    /// The barrier has taken a step. Its counters run on over all runs.
    Step(&'a Step),
    /// Crossover begins.
    Crossover,
    /// The simplex method begins.
    #[non_exhaustive]
    Simplex {
        /// Whether it starts from an earlier basis or the caller's.
        warm: bool,
    },
    /// The answer is being worked out in rational numbers.
    Exact,
    /// The ranges of the optimum are being computed.
    Ranging,
    /// The search for an irreducible infeasible subsystem begins.
    Iis,
    /// Nothing new, a few times a second during long work, so that the observer can stop it.
    Heartbeat,
}

/// What a barrier run is to find.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// The model's optimum.
    Optimum,
    /// A feasible point, or the proof that there is none.
    Feasibility,
    /// A direction in which the objective improves without end.
    Ray,
}

/// The size of a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shape {
    /// Its rows.
    pub rows: usize,
    /// Its columns.
    pub columns: usize,
    /// Its matrix entries.
    pub nonzeros: usize,
}

impl Shape {
    /// The size of `model`.
    pub fn of(model: &Model) -> Shape {
        Shape { rows: model.num_rows(), columns: model.num_columns(), nonzeros: model.num_nonzeros() }
    }
}
