//! Turns what the methods find into a claim. The verifier has the last word, and it sees only the user's own model.

use lp_barrier::Ray;
use lp_model::check::{self, Errors};
use lp_simplex::{Ending, Vertex};
use lp_verify::{Candidate, Verdict, rule};

use super::{End, Pipeline, Search};
use crate::{Model, Outlook, Point, Settled, Solution, Status};

/// What is known of a model that has no claim yet.
#[derive(Default)]
pub(super) struct Findings {
    /// The point that a limit reports, with its errors.
    pub best: Option<(Point, Errors)>,
    /// An optimum that only lacks the basis that was asked for.
    pub optimum: Option<Claim>,
    /// Whether the best point is the barrier's answer, left unverified because a vertex is to take its place.
    pub awaits_vertex: bool,
    /// The two halves of a proof that the model is unbounded.
    pub improving_ray: Option<Vec<f64>>,
    pub feasible: Option<Vec<f64>>,
    /// What the diverging iterates of the last run suggest.
    pub suspicion: Option<Outlook>,
}

pub(super) struct Claim {
    pub solution: Solution,
    pub errors: Option<Errors>,
    pub settled: Settled,
}

impl Claim {
    fn optimum(model: &Model, point: Point, objective: f64, errors: Errors, settled: Settled) -> Claim {
        let mut solution = Solution::at(model, Status::Optimal, point);
        solution.objective = Some(objective);
        Claim { solution, errors: Some(errors), settled }
    }

    /// Crossed bounds need no `ray`.
    pub(super) fn infeasibility(ray: Option<Vec<f64>>, settled: Settled) -> Claim {
        let mut solution = Solution::new(Status::Infeasible);
        solution.farkas_ray = ray;
        Claim { solution, errors: None, settled }
    }

    pub(super) fn end<T>(self) -> Search<T> {
        Err(End::Claim(Box::new(self)))
    }
}

impl Pipeline<'_, '_> {
    /// Judges a point as an optimum, and keeps it in the findings if it is accepted.
    pub(super) fn judge_optimum(&mut self, mut candidate: Candidate<Point>) -> Verdict<()> {
        let model = self.model;
        move_into_bounds(model, &mut candidate.value);
        if !self.options.verify {
            let (point, tolerance) = (&candidate.value, self.options.tolerance);
            let errors = check::optimum(model, &point.values, &point.duals);
            if errors.worst() > tolerance {
                return Verdict::Continue { accuracy: candidate.estimate * (tolerance / errors.worst()).max(0.1) };
            }
            let objective = model.objective(&point.values);
            self.findings.optimum =
                Some(Claim::optimum(model, candidate.value, objective, errors, Settled::Unverified));
            return Verdict::Accept(());
        }
        self.verify(|verifier, stop| verifier.optimum(&candidate, stop)).map(|optimum| {
            let claim = Claim::optimum(model, optimum.point, optimum.objective, optimum.errors, Settled::Interior);
            self.findings.optimum = Some(claim);
        })
    }

    /// Judges values as the feasible point of an unbounded model, and keeps them if they are accepted.
    pub(super) fn judge_feasible(&mut self, candidate: Candidate<Vec<f64>>) -> Verdict<()> {
        let verdict = self.verify(|verifier, stop| verifier.feasible_point(&candidate, stop));
        verdict.map(|values| {
            self.findings.feasible = Some(values);
            self.findings.suspicion.take_if(|outlook| *outlook == Outlook::Infeasible);
        })
    }

    /// Judges a ray. A Farkas ray that is accepted ends the search, and an improving one is kept.
    pub(super) fn judge_ray(&mut self, ray: Ray, candidate: Candidate<()>) -> Search<Verdict<()>> {
        match ray {
            Ray::Farkas(ray) => {
                let verdict = self.verify(|verifier, stop| verifier.farkas_ray(&candidate.with(ray), stop));
                let mut proof = None;
                let verdict = verdict.map(|ray| proof = Some(ray));
                if proof.is_some() { Claim::infeasibility(proof, Settled::Interior).end() } else { Ok(verdict) }
            }
            Ray::Improving(ray) => {
                let verdict = self.verify(|verifier, stop| verifier.improving_ray(&candidate.with(ray), stop));
                Ok(verdict.map(|ray| self.findings.improving_ray = Some(ray)))
            }
        }
    }

    /// Ends the search if the findings hold a whole answer.
    pub(super) fn conclude(&mut self, settled: Settled) -> Search {
        let Findings { optimum, improving_ray, feasible, .. } = &mut self.findings;
        if let Some(claim) = optimum.take_if(|_| !self.options.wants_basis()) {
            return claim.end();
        }
        let Some(values) = feasible.take_if(|_| improving_ray.is_some()) else { return Ok(()) };
        let point = Point { values, duals: vec![0.0; self.model.num_rows()] };
        let mut solution = Solution::at(self.model, Status::Unbounded, point);
        solution.improving_ray = improving_ray.take();
        Claim { solution, errors: None, settled }.end()
    }

    /// Ends the search if the simplex method's answer on the user's model meets the rule. The simplex method has
    /// already settled its gap or gain in extended precision.
    pub(super) fn judge_simplex(&mut self, ending: Ending) -> Search {
        let model = self.model;
        match ending {
            Ending::Optimal(vertex) => self.judge_vertex(vertex),
            Ending::CrossedBounds(_) => Claim::infeasibility(None, Settled::Vertex).end(),
            Ending::Infeasible { ray } => {
                self.findings.suspicion = Some(Outlook::Infeasible);
                let ray = self.verify(|verifier, stop| verifier.vertex_farkas_ray(ray, stop));
                if ray.is_some() { Claim::infeasibility(ray, Settled::Vertex).end() } else { Ok(()) }
            }
            Ending::Unbounded { values, ray } => {
                self.findings.suspicion = Some(Outlook::Unbounded);
                self.findings.feasible = self.verify(|verifier, stop| verifier.vertex_values(values, stop));
                self.findings.improving_ray = self.verify(|verifier, stop| verifier.vertex_improving_ray(ray, stop));
                self.conclude(Settled::Vertex)
            }
            Ending::Cutoff { duals } if rule::is_dual_feasible(model, &duals) => {
                let mut solution = Solution::new(Status::Cutoff);
                (solution.reduced_costs, solution.duals) = (model.reduced_costs(&duals), duals);
                Claim { solution, errors: None, settled: Settled::Vertex }.end()
            }
            _ => Ok(()),
        }
    }

    fn judge_vertex(&mut self, Vertex { mut point, basis, objective, .. }: Vertex) -> Search {
        move_into_bounds(self.model, &mut point);
        let verified = if self.options.verify {
            self.verify(|verifier, stop| verifier.vertex(&point, stop))
        } else {
            Some(point.clone())
        };
        let checked = verified.map(|point| (check::optimum(self.model, &point.values, &point.duals), point));
        let Some((errors, point)) = checked.filter(|(errors, _)| errors.worst() <= self.options.tolerance) else {
            self.keep_if_best(point);
            return Ok(());
        };
        let mut claim = Claim::optimum(self.model, point, objective, errors, Settled::Vertex);
        claim.solution.basis = self.options.wants_basis().then_some(basis);
        claim.end()
    }

    /// Keeps `point` for the report at a limit, unless an earlier one has smaller errors.
    pub(super) fn keep_if_best(&mut self, mut point: Point) {
        move_into_bounds(self.model, &mut point);
        let errors = check::optimum(self.model, &point.values, &point.duals);
        if errors.worst() < self.findings.best.as_ref().map_or(f64::INFINITY, |best| best.1.worst()) {
            self.findings.best = Some((point, errors));
        }
    }
}

/// Clips the values to their bounds, and sets each dual to 0 that has no bound to rest on.
fn move_into_bounds(model: &Model, Point { values, duals }: &mut Point) {
    for ((value, &lower), &upper) in values.iter_mut().zip(model.column_lower()).zip(model.column_upper()) {
        *value = if *value < lower {
            lower
        } else if *value > upper {
            upper
        } else {
            *value
        };
    }
    for (i, dual) in duals.iter_mut().enumerate() {
        let side = if model.sense().sign() * *dual > 0.0 { model.row_lower()[i] } else { model.row_upper()[i] };
        *dual = if side.is_finite() { *dual } else { 0.0 };
    }
}
