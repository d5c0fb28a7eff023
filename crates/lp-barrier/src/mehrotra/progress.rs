//! Noticing that the iterates crawl, or go nowhere.

use super::residuals::Residuals;
use crate::Ending;
use crate::referee::Flow;
use crate::variables::Lengths;

/// Below these sizes in the scaled problem, the fall of a residual and of the gap is no progress.
const LEAST_RESIDUAL: f64 = 1e-12;
const LEAST_GAP: f64 = 1e-20;
/// Progress is a fall of a residual or of the gap to this share of its least so far. A method has stalled after
/// this many iterations without any.
const PROGRESS: f64 = 0.8;
const PATIENCE: usize = 12;
/// A crawl is this many steps in a row shorter than this, while the residuals lag.
const CRAWL_STEPS: usize = 3;
const CRAWL_LENGTH: f64 = 0.2;
/// The next crawl counts from this share of the residuals down.
const CRAWL_FALL: f64 = 0.25;

#[derive(Debug)]
pub(super) struct Progress {
    least: [f64; 3],
    idle: usize,
    short_steps: usize,
    /// The larger residual at the last crawl.
    crawled_at: f64,
}

impl Default for Progress {
    fn default() -> Progress {
        Progress { least: [f64::INFINITY; 3], idle: 0, short_steps: 0, crawled_at: f64::INFINITY }
    }
}

impl Progress {
    /// Whether the gap has closed too early for the residuals to follow. It is true again only once they have
    /// fallen, which they do not in an infeasible model.
    pub(super) fn is_crawling(&mut self, residuals: &Residuals, lengths: Lengths) -> bool {
        let is_short = lengths.primal.min(lengths.dual) < CRAWL_LENGTH && residuals.is_lagging();
        self.short_steps = if is_short { self.short_steps + 1 } else { 0 };
        let residual = residuals.primal.max(residuals.dual);
        let is_crawling = self.short_steps >= CRAWL_STEPS && residual < CRAWL_FALL * self.crawled_at;
        if is_crawling {
            *self = Progress { crawled_at: residual, ..Progress::default() };
        }
        is_crawling
    }

    pub(super) fn watch(&mut self, residuals: &Residuals) -> Flow {
        if !residuals.estimate.is_finite() {
            return Err(Ending::Stalled);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crawl_counts_again_only_once_the_residuals_have_fallen() {
        let mut progress = Progress::default();
        let mut crawls = |primal: f64| {
            let lagging = Residuals { primal, gap: 1.0, ..Residuals::default() };
            (0..10).filter(|_| progress.is_crawling(&lagging, Lengths { primal: 0.1, dual: 1.0 })).count()
        };
        assert_eq!([1.0, 0.5, 0.1, 0.1].map(&mut crawls), [1, 0, 1, 0]);
    }
}
