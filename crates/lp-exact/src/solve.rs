//! From a model to a verified answer. Doubles only suggest where to look.

use dashu_ratio::RBig;
use lp_model::check::{conflict, crossed_bounds};
use lp_model::{Basis, Model, Sense, Status, Vectors};
use lp_simplex::{Ending, Simplex};

use crate::check::check_unless;
use crate::limits::{Halting, Limits};
use crate::pivoting::Pivoting;
use crate::problem::{Problem, unit_ray};
use crate::{ExactSolution, Flaw};

/// The result of a solve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// An answer that has passed [`check`](crate::check()), or else only the status that tells why there is none.
    pub solution: ExactSolution,
    /// The pivots in doubles.
    pub pivots: usize,
    /// The pivots in fractions.
    pub exact_pivots: usize,
}

/// Solves `model`: with the simplex method in doubles, and from its last basis in fractions.
pub fn solve(model: &Model, limits: &Limits) -> Outcome {
    solve_from_simplex(model, Simplex::new(model), limits)
}

/// Solves `model` in fractions alone, from a basis that is optimal or nearly so: each pivot is slow. A basis that is
/// singular, or does not fit the model, is mended.
pub fn solve_from_basis(model: &Model, basis: &Basis, limits: &Limits) -> Outcome {
    verified(model, limits, |search| search.pivot(model, basis, None))
}

/// As [`solve`], from wherever `simplex` stands on this model.
#[doc(hidden)]
pub fn solve_from_simplex(model: &Model, mut simplex: Simplex, limits: &Limits) -> Outcome {
    verified(model, limits, |search| {
        let ending = search.approximate(&mut simplex)?;
        if matches!(ending, Ending::Unbounded { .. })
            && let Some(solution) = search.try_unbounded(model, &simplex)?
        {
            return Ok(solution);
        }
        search.pivot(model, &simplex.basis(), Some(&ending))
    })
}

fn verified(model: &Model, limits: &Limits, find: impl FnOnce(&mut Search) -> Halting<ExactSolution>) -> Outcome {
    let mut search = Search { limits, pivots: 0, exact_pivots: 0 };
    let found =
        if crossed_bounds(model).is_some() { Ok(ExactSolution::new(Status::Infeasible)) } else { find(&mut search) };
    let checked = found.and_then(|solution| {
        match check_unless(model, &solution, &|j| limits.poll_at(j).map_err(Flaw::NoClaim)) {
            Ok(()) => Ok(solution),
            Err(Flaw::NoClaim(status)) => Err(status),
            Err(_) => Err(Status::Inaccurate),
        }
    });
    let Search { pivots, exact_pivots, .. } = search;
    Outcome { solution: checked.unwrap_or_else(ExactSolution::new), pivots, exact_pivots }
}

struct Search<'a> {
    limits: &'a Limits<'a>,
    pivots: usize,
    exact_pivots: usize,
}

impl Search<'_> {
    fn approximate(&mut self, simplex: &mut Simplex) -> Halting<Ending> {
        let mut limits = lp_simplex::Limits::default();
        limits.pivots = self.limits.pivots.map(|most| most.saturating_sub(self.pivots + self.exact_pivots));
        let outcome = simplex.solve(&limits, self.limits.stop);
        self.pivots += outcome.pivots;
        match outcome.ending {
            Ending::Stopped => Err(Status::Interrupted),
            Ending::Limit => Err(Status::IterationLimit),
            ending => Ok(ending),
        }
    }

    fn pivot(&mut self, model: &Model, basis: &Basis, approximate: Option<&Ending>) -> Halting<ExactSolution> {
        let suspects = match approximate {
            Some(Ending::Infeasible { ray }) => conflict(model, ray).iter().map(|bound| bound.item).collect(),
            _ => Vec::new(),
        };
        let limits = Limits { pivots: self.limits.pivots.map(|most| most.saturating_sub(self.pivots)), ..*self.limits };
        Pivoting::new(&Problem::new(model), basis, &limits).run(suspects, &mut self.exact_pivots)
    }

    /// A ray and a feasible point are optima of two other models, which doubles can bring near too. None if there is no
    /// ray after all.
    fn try_unbounded(&mut self, model: &Model, simplex: &Simplex) -> Halting<Option<ExactSolution>> {
        let mut solve = |vectors: Vectors| {
            let mut other = Model::from_sprs(model.matrix().clone(), vectors).map_err(|_| Status::Inaccurate)?;
            other.set_sense(model.sense());
            let mut simplex = Simplex::with_basis(&other, &simplex.basis()).unwrap_or_else(|_| Simplex::new(&other));
            let ending = self.approximate(&mut simplex)?;
            self.pivot(&other, &simplex.basis(), Some(&ending))
        };
        let best = solve(directions(model))?;
        let improves =
            |gain: &RBig| if model.sense() == Sense::Maximize { *gain > RBig::ZERO } else { *gain < RBig::ZERO };
        if !best.objective.is_some_and(|objective| improves(&objective.0)) {
            return Ok(None);
        }
        let feasible = solve(without_costs(model))?;
        if feasible.status != Status::Optimal {
            return Ok(Some(feasible));
        }
        let improving_ray = Some(unit_ray(best.values.numerators));
        Ok(Some(ExactSolution { values: feasible.values, improving_ray, ..ExactSolution::new(Status::Unbounded) }))
    }
}

/// The directions that no bound stops, within the unit box.
fn directions(model: &Model) -> Vectors {
    let cone =
        |bounds: &[f64], open: f64| bounds.iter().map(|bound| if bound.is_finite() { 0.0 } else { open }).collect();
    Vectors {
        costs: model.costs().into(),
        column_lower: cone(model.column_lower(), -1.0),
        column_upper: cone(model.column_upper(), 1.0),
        row_lower: cone(model.row_lower(), f64::NEG_INFINITY),
        row_upper: cone(model.row_upper(), f64::INFINITY),
    }
}

fn without_costs(model: &Model) -> Vectors {
    Vectors {
        costs: vec![0.0; model.num_columns()],
        column_lower: model.column_lower().into(),
        column_upper: model.column_upper().into(),
        row_lower: model.row_lower().into(),
        row_upper: model.row_upper().into(),
    }
}
