//! Ends a minimum degree ordering early: when the caller asks, or when the predicted cost of the factorization or of
//! the ordering itself exceeds a limit.

use crate::ordering::OrderingLimits;
use crate::symbolic::column_cycles;
use crate::{Error, Stop};

/// `stop` is polled after about this many list entries or words, a few milliseconds' worth.
const WORK_BETWEEN_POLLS: usize = 2_000_000;

/// Why an elimination ended early.
pub(super) enum Halt {
    OverBudget,
    Failed(Error),
}

/// The predicted cycles of the columns ordered so far, and their limit.
pub(super) struct Budget<'a> {
    pub cycles: f64,
    /// The limits, from which the work of the ordering is subtracted as it goes.
    pub limits: OrderingLimits,
    pub stop: Stop<'a>,
    unpolled: usize,
}

impl<'a> Budget<'a> {
    pub(super) fn new(limits: OrderingLimits, stop: Stop<'a>) -> Budget<'a> {
        Budget { cycles: 0.0, limits, stop, unpolled: 0 }
    }

    /// Counts `cycles` of the ordering's own work. It is given up if what is left does not cover the work `to_come`.
    pub(super) fn spend(&mut self, cycles: f64, to_come: f64) -> Result<(), Halt> {
        self.limits.ordering_cycles -= cycles;
        if self.limits.ordering_cycles < to_come {
            self.limits.ordering_cycles = 0.0;
            return Err(Halt::OverBudget);
        }
        Ok(())
    }

    /// Adds the cost of a supernode of `width` columns with `below` rows under its diagonal block. `work` is the number
    /// of list entries or words that its elimination visited.
    pub(super) fn add(&mut self, width: u32, below: u32, work: usize) -> Result<(), Halt> {
        self.cycles += (1..=width).map(|k| column_cycles(below + k)).sum::<f64>();
        self.unpolled += work;
        if self.unpolled > WORK_BETWEEN_POLLS {
            self.unpolled = 0;
            if (self.stop)() {
                return Err(Halt::Failed(Error::Stopped));
            }
        }
        // The rows below form a clique, whose own columns are still to be eliminated.
        let clique_cycles = f64::from(below) * column_cycles(below / 2);
        if self.limits.factor_cycles < self.cycles + clique_cycles { Err(Halt::OverBudget) } else { Ok(()) }
    }
}
