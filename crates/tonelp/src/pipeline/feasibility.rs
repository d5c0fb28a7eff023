//! The search for a feasible point, or for the proof that there is none.
//!
//! The costs play no part in that, and presolve removes far more of a model that has none.

use lp_barrier::Ray;
use lp_model::{ModelError, Vectors};
use lp_verify::{Candidate, Obstacle, Verdict};

use super::barrier::Purpose;
use super::{Pipeline, Search};
use crate::reduction::{Plan, Reduction};
use crate::{Model, Outlook, Point, Step};

/// These runs go on as far as they can until their proof holds, since a model may be infeasible by very little.
pub(super) const TOLERANCE: f64 = 1e-12;
/// Values are first offered as a feasible point at this relative residual.
const FIRST_RESIDUAL: f64 = 1e-8;
/// The duals of the elastic model are first offered as a Farkas ray at this gap, relative to the least violation.
const FIRST_GAP: f64 = 0.5;

impl<'a> Pipeline<'a, '_> {
    /// Gives the reduced model without costs and the search's last point, unless that shows only that the model is
    /// feasible.
    pub(super) fn seek_feasibility(&mut self, plan: Plan) -> Search<Option<(Reduction<'a>, Point)>> {
        let reduction = self.reduce(Plan { drops_costs: true, ..plan })?;
        if self.findings.improving_ray.is_some() {
            self.run_barrier(&reduction, reduction.model(), Purpose::FeasiblePoint)?;
        }
        let Ok(elastic) = elastic(reduction.model()) else { return Ok(None) };
        let purpose = Purpose::LeastViolation(Elastic { residual: FIRST_RESIDUAL, gap: FIRST_GAP });
        let (outcome, _) = self.run_barrier(&reduction, &elastic, purpose)?;
        let point = outcome.point.filter(|_| self.findings.feasible.is_none()).map(|mut point| {
            point.values.truncate(reduction.model().num_columns());
            point.duals.fill(0.0);
            point
        });
        Ok(point.map(|point| (reduction, point)))
    }

    /// Judges an iterate of the reduced model as a feasible point, once its residual is small.
    pub(super) fn judge_feasible_iterate(
        &mut self,
        reduction: &Reduction,
        point: Point,
        step: &Step,
        candidate: Candidate<()>,
    ) -> Verdict<()> {
        if step.primal_residual > FIRST_RESIDUAL && !candidate.is_last {
            return Verdict::Continue { accuracy: f64::INFINITY };
        }
        let Some(point) = reduction.restore_point(&point) else { return Verdict::Vertex(Obstacle::Primal) };
        self.judge_feasible(candidate.with(point.values))
    }
}

/// The accuracies at which the iterates of the elastic model are next offered to the verifier.
pub(super) struct Elastic {
    residual: f64,
    gap: f64,
}

impl Elastic {
    /// The duals are a Farkas ray if the least violation is positive, and the values are feasible if it is 0.
    pub(super) fn judge(
        &mut self,
        pipeline: &mut Pipeline,
        reduction: &Reduction,
        mut point: Point,
        step: &Step,
        mut candidate: Candidate<()>,
    ) -> Search<Verdict<()>> {
        let mut verdict = Verdict::Continue { accuracy: f64::INFINITY };
        candidate.estimate = (step.primal_objective - step.dual_objective).abs() / step.dual_objective;
        if step.dual_objective > 0.0 && (candidate.estimate <= self.gap || candidate.is_last) {
            if candidate.estimate <= FIRST_GAP {
                pipeline.findings.suspicion = Some(Outlook::Infeasible);
            }
            if let Some(ray) = reduction.restore_ray(Ray::Farkas(point.duals.clone())) {
                verdict = pipeline.judge_ray(ray, candidate.clone())?;
            }
            if let Verdict::Continue { accuracy } = &mut verdict {
                self.gap = std::mem::replace(accuracy, f64::INFINITY);
            }
        }
        point.values.truncate(reduction.model().num_columns());
        candidate.estimate = lp_model::check::feasibility(reduction.model(), &point.values);
        if candidate.estimate <= self.residual
            && let Some(point) = reduction.restore_point(&point)
        {
            verdict = pipeline.judge_feasible(candidate.with(point.values));
            if let Verdict::Continue { accuracy } = &mut verdict {
                self.residual = std::mem::replace(accuracy, f64::INFINITY);
            }
        }
        Ok(verdict)
    }
}

/// The model with a column that relaxes each finite side at the price 1. It always has an optimum.
fn elastic(model: &Model) -> Result<Model, ModelError> {
    let (mut starts, mut rows, mut values) = model.matrix().clone().into_raw_storage();
    let mut vectors = Vectors {
        costs: vec![0.0; model.num_columns()],
        column_lower: model.column_lower().to_vec(),
        column_upper: model.column_upper().to_vec(),
        row_lower: model.row_lower().to_vec(),
        row_upper: model.row_upper().to_vec(),
    };
    for i in 0..model.num_rows() {
        for (side, direction) in [(model.row_lower()[i], 1.0), (model.row_upper()[i], -1.0)] {
            if side.is_finite() {
                rows.push(i);
                values.push(direction);
                starts.push(rows.len());
                vectors.costs.push(1.0);
                vectors.column_lower.push(0.0);
                vectors.column_upper.push(f64::INFINITY);
            }
        }
    }
    Model::from_csc(starts, rows, values, vectors)
}
