//! The symbolic factorization: everything about `P·M·Pᵀ = L·D·Lᵀ` that follows from the pattern of M and the order P.
//!
//! 1. `elimination` computes the elimination tree and the column counts of L.
//! 2. `supernodes` merges columns with the same or nearly the same rows into supernodes.
//! 3. `schedule` collects subtrees into independent *groups*.
//! 4. `panels` and `rows` cut the supernodes into *panels*, the dense blocks in which L is stored.
//! 5. `factoring` and `sweeps` build the task graphs of a factorization and of a solve.

mod cost;
mod elimination;
mod factoring;
mod panels;
pub(crate) mod parameters;
mod rows;
mod schedule;
mod size;
mod supernodes;
mod sweeps;

use std::ops::Range;

pub(crate) use cost::{MULTIPLY_ADD, column_cycles, dense_cycles};
pub(crate) use elimination::Elimination;
pub(crate) use factoring::{Factoring, Task};
pub(crate) use panels::{Panel, Update};
pub use size::FactorSize;
pub(crate) use sweeps::{Link, Stage, Sweeps};

use lp_threads::join;

use crate::Error;
use crate::lists::{Lists, inverse};
use parameters::{PARALLEL_PANELS, RUN_ENTRIES};

/// The structure of a factor. Panels are numbered group by group and then run by run, so each group and each run has
/// contiguous storage.
///
/// The numeric phase shares that storage among threads as `factoring` allows, so no field may change after
/// [`Symbolic::new`].
#[derive(Debug)]
pub(crate) struct Symbolic {
    pub size: FactorSize,
    /// The predicted time of a factorization, without its assembly.
    pub factor_cycles: f64,
    /// Whether some pivot is negative, as in a quasi-definite matrix.
    pub has_mixed_signs: bool,
    /// The row and column of M that each column of L stands for.
    pub order: Vec<u32>,
    /// The inverse permutation of `order`.
    pub position: Vec<u32>,
    pub panels: Vec<Panel>,
    rows: Vec<u32>,
    /// For each panel, the updates that it receives, by rising source.
    pub updates: Lists<Update>,
    /// The panels of each group of whole subtrees. No group depends on another.
    groups: Vec<Range<usize>>,
    /// The panels above the groups, in postorder. In a *run*, each panel is the parent of the one before it.
    runs: Vec<Range<usize>>,
    pub factoring: Factoring,
    /// The tasks of a solve, or `None` if a solve runs on one thread.
    pub sweeps: Option<Sweeps>,
}

impl Symbolic {
    /// Analyses one elimination order. `negative` tells whether a node's pivot is negative, and `assembly_cycles` is
    /// the predicted cost of forming the matrix.
    pub(crate) fn new(
        elimination: &Elimination,
        negative: &dyn Fn(u32) -> bool,
        assembly_cycles: f64,
    ) -> Result<Symbolic, Error> {
        let column_cycles = assembly_cycles / elimination.order.len().max(1) as f64;
        let supernodes = supernodes::Supernodes::new(elimination);
        let schedule = schedule::Schedule::new(&supernodes, column_cycles);
        let layout = panels::Layout::new(elimination, &supernodes, &schedule, negative);
        let updates = layout.updates()?;
        let stored: usize = layout.panels.iter().map(Panel::stored).sum();
        let mut symbolic = Symbolic {
            size: FactorSize { bytes: (stored * size_of::<f64>()) as u64, ..elimination.size() },
            factor_cycles: (0..supernodes.len())
                .map(|s| cost::factoring(supernodes.width(s), supernodes.below[s]))
                .sum(),
            has_mixed_signs: layout.panels.iter().any(|panel| panel.negative),
            position: inverse(&layout.order),
            order: layout.order,
            panels: layout.panels,
            rows: layout.rows,
            updates,
            groups: layout.groups,
            runs: Vec::new(),
            factoring: Factoring::default(),
            sweeps: None,
        };
        symbolic.runs = symbolic.find_runs();
        (symbolic.factoring, symbolic.sweeps) = join(
            symbolic.panels.len() >= PARALLEL_PANELS,
            || Factoring::new(&symbolic, column_cycles),
            || Sweeps::new(&symbolic),
        );
        Ok(symbolic)
    }

    /// Joins chains of small panels into runs. The panels of a chain must wait for each other anyway, so they can share
    /// a task.
    fn find_runs(&self) -> Vec<Range<usize>> {
        let mut runs = Vec::<Range<usize>>::new();
        let mut is_open = false;
        for (index, panel) in self.panels.iter().enumerate().skip(self.top()) {
            let is_small = panel.stored() < RUN_ENTRIES / 2 && !factoring::is_heavy(self, index);
            let is_parent = self.updates.get(index).last().is_some_and(|update| update.source as usize + 1 == index);
            match runs.last_mut() {
                Some(run) if is_open && is_small && is_parent && self.storage(run).len() < RUN_ENTRIES => run.end += 1,
                _ => runs.push(index..index + 1),
            }
            is_open = is_small;
        }
        runs
    }

    /// Returns a panel's updates from the groups, and its updates from the runs.
    pub(crate) fn split_updates(&self, panel: usize) -> (&[Update], &[Update]) {
        let updates = self.updates.get(panel);
        let top = self.top();
        updates.split_at(updates.partition_point(|update| (update.source as usize) < top))
    }

    #[inline(always)]
    pub(crate) fn rows(&self, panel: &Panel) -> &[u32] {
        &self.rows[panel.rows_start..][..panel.height as usize]
    }

    /// The first panel above the groups.
    fn top(&self) -> usize {
        self.groups.last().map_or(0, |group| group.end)
    }

    /// Where `panels` lie in the factor's storage.
    pub(crate) fn storage(&self, panels: &Range<usize>) -> Range<usize> {
        let end_of = |count: usize| self.panels[..count].last().map_or(0, |last| last.values_start + last.stored());
        end_of(panels.start)..end_of(panels.end)
    }

    /// The columns of `panels`.
    pub(crate) fn columns(&self, panels: &Range<usize>) -> Range<usize> {
        let end_of = |count: usize| self.panels[..count].last().map_or(0, |last| last.columns().end);
        end_of(panels.start)..end_of(panels.end)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cliques::Cliques;
    use crate::ordering::by_minimum_degree;

    /// The factor of a cube of grid points.
    pub(super) fn mesh(side: u32, assembly_cycles: f64) -> Symbolic {
        let mut members = Lists::default();
        for (point, stride) in (0..side.pow(3)).flat_map(|point| [1, side, side * side].map(|stride| (point, stride))) {
            if point / stride % side + 1 < side {
                members.push([point, point + stride]);
            }
        }
        let cliques = Cliques { nodes: side.pow(3) as usize, members };
        let elimination = by_minimum_degree(&cliques, f64::INFINITY, &|| false).unwrap().unwrap();
        Symbolic::new(&elimination, &|_| false, assembly_cycles).unwrap()
    }
}
