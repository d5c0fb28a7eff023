//! The warm start: the simplex method from the last basis, for as long as that is likely to beat a cold start.

use super::parameters::{WARM_START_FACTOR, WARM_START_PASSES};
use super::{Flow, Pipeline};
use crate::{Event, Method, Structure};

impl Pipeline<'_, '_> {
    pub(super) fn try_warm_start(&mut self) -> Flow {
        let is_cold_faster = std::mem::take(&mut self.cache.has_heavy_basis) && !self.options.method.is_simplex();
        let kept = self.cache.simplex.take().filter(|_| self.options.wants_basis() && !is_cold_faster);
        if let Some(mut simplex) = kept
            && simplex.update(self.model)
        {
            self.watch.tell(Event::Simplex { warm: true });
            self.report.method = Method::Simplex;
            self.report.structure = self.cache.structure.clone().map(|mut structure: Structure| {
                structure.reused = true;
                structure.time = Default::default();
                structure
            });
            if self.options.memory_limit.is_some() || self.cache.is_limited_by_user {
                self.note_factor_memory(self.model);
            }
            simplex.set_strategy(self.options.method.strategy());
            self.solve_original(simplex, self.warm_budget())?;
            self.report.method = self.options.method.first();
        }
        self.cache.cold_work = 0.0;
        Ok(())
    }

    /// The work limit of a warm start. There is no limit if the cold start would be the simplex method too.
    fn warm_budget(&self) -> Option<usize> {
        let budget = WARM_START_PASSES * super::pass_work(self.model) + WARM_START_FACTOR * self.cache.cold_work;
        (!self.options.method.is_simplex()).then_some(budget as usize)
    }
}
