//! The Newton system of one solve.

use std::ops::{Deref, DerefMut};

use lp_linalg::SaddlePoint;

use crate::Stop;
use crate::referee::Flow;

/// A [`SaddlePoint`] whose solves heed the caller's wish to stop.
pub(crate) struct System<'a> {
    saddle: SaddlePoint,
    stop: Stop<'a>,
}

impl<'a> System<'a> {
    pub(crate) fn new(saddle: SaddlePoint, stop: Stop<'a>) -> System<'a> {
        System { saddle, stop }
    }

    pub(crate) fn solve(&mut self, sides: &[f64], solutions: &mut [f64]) -> Flow {
        if (self.stop)() {
            return Err(crate::Ending::Stopped);
        }
        Ok(self.saddle.solve(sides, solutions)?)
    }
}

impl Deref for System<'_> {
    type Target = SaddlePoint;

    fn deref(&self) -> &SaddlePoint {
        &self.saddle
    }
}

impl DerefMut for System<'_> {
    fn deref_mut(&mut self) -> &mut SaddlePoint {
        &mut self.saddle
    }
}
