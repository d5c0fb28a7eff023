//! Turns the points and rays that the methods find into a claim: optimal, infeasible, unbounded or cut off. Each claim
//! is verified on the user's own model.

use lp_barrier::Ray;
use lp_model::check::{self, Errors};
use lp_simplex::{Ending, Vertex};
use lp_verify::{Candidate, Verdict, rule};

use super::{Flow, Pipeline, Termination};
use crate::{Model, Outlook, Point, Settled, Solution, Status};

/// What is known of a model that has no claim yet.
#[derive(Default)]
pub(super) struct Findings {
    /// The point with the smallest errors, which is reported if a limit ends the solve.
    pub best: Option<(Point, Errors)>,
    /// An accepted optimum of the barrier. It is the answer unless a basis is wanted and found.
    pub optimum: Option<Claim>,
    /// Whether the best point is the barrier's answer, left unverified because a vertex is to take its place.
    pub awaits_vertex: bool,
    /// A verified improving ray. With `feasible` it proves that the model is unbounded.
    pub improving_ray: Option<Vec<f64>>,
    /// The values of a verified feasible point.
    pub feasible: Option<Vec<f64>>,
    /// What the diverging iterates of the last run, or an unverified ray, suggest.
    pub outlook: Option<Outlook>,
}

/// An answer with its certificate.
pub(super) struct Claim {
    pub solution: Solution,
    pub errors: Option<Errors>,
    pub settled: Settled,
}

impl Claim {
    pub(super) fn optimum(model: &Model, point: Point, objective: f64, errors: Errors, settled: Settled) -> Claim {
        let mut solution = Solution::at(model, Status::Optimal, point);
        solution.objective = Some(objective);
        Claim { solution, errors: Some(errors), settled }
    }

    /// The claim that the model is infeasible. Crossed bounds need no `ray`.
    pub(super) fn infeasibility(ray: Option<Vec<f64>>, settled: Settled) -> Claim {
        let mut solution = Solution::new(Status::Infeasible);
        solution.farkas_ray = ray;
        Claim { solution, errors: None, settled }
    }

    /// Ends the solve with this claim.
    pub(super) fn end<T>(self) -> Flow<T> {
        Err(Termination::Claim(Box::new(self)))
    }
}

impl Pipeline<'_, '_> {
    /// Verifies a point as an optimum, and keeps it in the findings if it is accepted.
    pub(super) fn verify_optimum(&mut self, mut candidate: Candidate<Point>) -> Verdict<()> {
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

    /// Verifies values as the feasible point of an unbounded model, and keeps them if they are accepted.
    pub(super) fn verify_feasible(&mut self, candidate: Candidate<Vec<f64>>) -> Verdict<()> {
        let verdict = self.verify(|verifier, stop| verifier.feasible_point(&candidate, stop));
        verdict.map(|values| {
            self.findings.feasible = Some(values);
            self.findings.outlook.take_if(|outlook| *outlook == Outlook::Infeasible);
        })
    }

    /// Verifies a ray. An accepted Farkas ray ends the solve, and an accepted improving ray is kept in the findings.
    pub(super) fn verify_ray(&mut self, ray: Ray, candidate: Candidate<()>) -> Flow<Verdict<()>> {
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

    /// Ends the solve if the findings hold an optimum that needs no basis, or both an improving ray and a feasible
    /// point.
    pub(super) fn conclude(&mut self, settled: Settled) -> Flow {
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

    /// Ends the solve if the verifier accepts the simplex method's answer on the user's model. The simplex method has
    /// already checked the duality gap, or the ray's objective, in extended precision.
    pub(super) fn verify_simplex(&mut self, ending: Ending) -> Flow {
        let model = self.model;
        match ending {
            Ending::Optimal(vertex) => self.verify_vertex(vertex),
            Ending::CrossedBounds(_) => Claim::infeasibility(None, Settled::Vertex).end(),
            Ending::Infeasible { ray } => {
                self.findings.outlook = Some(Outlook::Infeasible);
                let ray = self.verify(|verifier, stop| verifier.vertex_farkas_ray(ray, stop));
                if ray.is_some() { Claim::infeasibility(ray, Settled::Vertex).end() } else { Ok(()) }
            }
            Ending::Unbounded { values, ray } => {
                self.findings.outlook = Some(Outlook::Unbounded);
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

    fn verify_vertex(&mut self, Vertex { mut point, basis, objective, .. }: Vertex) -> Flow {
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

/// Clips the values to their bounds, and sets yᵢ = 0 where the sign of yᵢ selects an infinite bound of row i.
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
        let bound = if model.sense().sign() * *dual > 0.0 { model.row_lower()[i] } else { model.row_upper()[i] };
        *dual = if bound.is_finite() { *dual } else { 0.0 };
    }
}
