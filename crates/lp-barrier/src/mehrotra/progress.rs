//! Noticing that the iterates run off along a ray, or go nowhere.

use super::residuals::Residuals;
use super::variables::Variables;
use crate::Ending;
use crate::referee::{Flow, Referee};

/// An iterate is tried as a ray once its defect is below this share of its gain.
const RAY_DEFECT: f64 = 1e-6;
/// Below these sizes in the scaled problem, the fall of a residual and of the gap is no progress.
const LEAST_RESIDUAL: f64 = 1e-12;
const LEAST_GAP: f64 = 1e-20;
/// Progress is a fall of a residual or of the gap to this share of its least so far. A method has stalled after
/// this many iterations without any.
const PROGRESS: f64 = 0.8;
const PATIENCE: usize = 12;

#[derive(Debug)]
pub(super) struct Progress {
    least: [f64; 3],
    idle: usize,
}

impl Default for Progress {
    fn default() -> Progress {
        Progress { least: [f64::INFINITY; 3], idle: 0 }
    }
}

impl Progress {
    pub(super) fn watch(&mut self, residuals: &Residuals, point: &Variables, referee: &Referee) -> Flow {
        if !residuals.estimate.is_finite() {
            return Err(Ending::Stalled);
        }
        if residuals.farkas_defect(referee.problem) < RAY_DEFECT {
            referee.try_farkas_ray(point.y())?;
        }
        if residuals.ray_defect(referee.problem) < RAY_DEFECT {
            referee.try_improving_ray(point.x())?;
        }
        self.idle += 1;
        let gap = residuals.gap.max((residuals.primal_value - residuals.dual_value).abs());
        let measures = [residuals.primal.max(LEAST_RESIDUAL), residuals.dual.max(LEAST_RESIDUAL), gap.max(LEAST_GAP)];
        for (least, now) in self.least.iter_mut().zip(measures) {
            if now < PROGRESS * *least {
                (*least, self.idle) = (now, 0);
            }
        }
        if self.idle > PATIENCE { Err(Ending::Stalled) } else { Ok(()) }
    }
}
