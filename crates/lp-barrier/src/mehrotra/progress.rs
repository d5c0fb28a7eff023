//! Noticing that the iterates run off along a ray, or go nowhere.

use super::residuals::Residuals;
use super::variables::Variables;
use crate::referee::{Flow, Referee};
use crate::{Ending, tune};

/// An iterate is tried as a ray once its defect is below this share of its gain.
const RAY_DEFECT: f64 = 1e-6;
/// A residual at this share of its terms is rounding, and cannot be asked to fall.
const ROUNDING: f64 = 1e-12;
/// Progress is a fall of the residuals or of the estimated error to this share of their least so far.
const PROGRESS: f64 = 0.8;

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
        let measures = [residuals.primal.max(ROUNDING), residuals.dual.max(ROUNDING), gap.max(1e-20)];
        for (least, now) in self.least.iter_mut().zip(measures) {
            if now < PROGRESS * *least {
                (*least, self.idle) = (now, 0);
            }
        }
        if self.idle > tune("IDLE", 12.0) as usize { Err(Ending::Stalled) } else { Ok(()) }
    }
}
