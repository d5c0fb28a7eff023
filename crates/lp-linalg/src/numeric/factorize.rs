//! Runs the task graph of a numeric factorization. For each panel J the tasks together compute
//!
//! 1. the assembly `L[:, J] ← M[:, J]·S[J]`, where S holds the signs of the pivots;
//! 2. the update `L[:, J] −= S[J]·S[K]·L[:, K]·L[J, K]ᵀ` from each earlier panel K that has rows in J;
//! 3. the dense factorization of the panel.

#![allow(unsafe_code)]

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use lp_threads::lock;

use super::block::matrix_mut;
use super::dense::{self, LostPivots, PivotRule};
use super::storage::Storage;
use super::update::{self, Source, Target};
use super::{Entries, Factor, Strip};
use crate::simd::with_simd;
use crate::symbolic::{Factoring, Panel, Symbolic, Task, Update};
use crate::{Error, Stop};

/// `stop` is polled after this many multiply-adds, a few milliseconds' worth.
const WORK_BETWEEN_POLLS: usize = 20_000_000;

#[derive(Debug, Default)]
pub(super) struct TaskScratch {
    /// Maps a row of L that the current panel has to its row within the panel.
    slot: Vec<u32>,
    update: update::UpdateScratch,
    diagonal: Vec<f64>,
    unpolled: usize,
    lost: LostPivots,
}

impl Factor {
    /// Factors the matrix that `entries` assembles, and returns the pivots that were lost under `rule`.
    pub(crate) fn factorize(
        &mut self,
        entries: &dyn Entries,
        rule: PivotRule,
        stop: Stop,
    ) -> Result<LostPivots, Error> {
        self.is_valid = false;
        Error::poll(stop)?;
        let symbolic = &*self.symbolic;
        let storage = Storage::new(&mut self.values);
        let factorization = Factorization { symbolic, storage, entries, rule, stop, stopped: AtomicBool::new(false) };
        let Factoring { tasks, graph } = &symbolic.factoring;
        let lost = Mutex::new(LostPivots::default());
        graph.run(&|index| {
            if !(matches!(tasks[index], Task::Milestone) || factorization.stopped.load(Relaxed)) {
                self.factor_scratch.with(|scratch| {
                    scratch.slot.resize(symbolic.order.len(), 0);
                    scratch.update.single_precision = rule.single_precision;
                    // SAFETY: the graph orders this task with every task whose accesses conflict with its own.
                    unsafe { factorization.perform(tasks[index].clone(), scratch) };
                    if scratch.lost.count > 0 {
                        lock(&lost).add(std::mem::take(&mut scratch.lost));
                    }
                });
            }
        });
        if factorization.stopped.into_inner() {
            return Err(Error::Stopped);
        }
        let lost = *lock(&lost);
        self.is_valid = lost.deficit.is_finite();
        if self.is_valid { Ok(lost) } else { Err(Error::NotFinite) }
    }
}

struct Factorization<'a> {
    symbolic: &'a Symbolic,
    storage: Storage<'a>,
    entries: &'a dyn Entries,
    rule: PivotRule,
    stop: Stop<'a>,
    stopped: AtomicBool,
}

/// Which work a task does on whole columns. `Gather` assembles them and applies the updates from the groups, `Finish`
/// applies the other updates and factors, and `All` does both.
#[derive(Clone, Copy, PartialEq)]
enum Phase {
    All,
    Gather,
    Finish,
}

impl Factorization<'_> {
    /// # Safety
    /// No other thread accesses what the task writes, or writes what the task reads.
    unsafe fn perform(&self, task: Task, scratch: &mut TaskScratch) {
        let panel = |index: usize| &self.symbolic.panels[index];
        // SAFETY: each arm accesses only the entries that belong to its task.
        unsafe {
            match task {
                Task::Group(panels) => self.work_on_columns(Phase::All, panels, None, scratch),
                Task::Gather(panels) => self.work_on_columns(Phase::Gather, panels, None, scratch),
                Task::GatherColumns { panel, columns } => {
                    self.work_on_columns(Phase::Gather, panel..panel + 1, Some(columns), scratch);
                }
                Task::Finish(panels) => self.work_on_columns(Phase::Finish, panels, None, scratch),
                Task::Collect { panel: index, rows, updates } => {
                    self.collect_in_tile(panel(index), rows, &self.symbolic.split_updates(index).1[updates], scratch);
                }
                Task::Diagonal { panel: index } => self.factor_diagonal(panel(index), scratch),
                Task::Below { panel: index, rows } => {
                    dense::solve_below(self.storage.diagonal(panel(index)), self.storage.tile(panel(index), rows));
                }
                Task::Milestone => {}
            }
        }
    }

    /// Performs one `phase` on all columns of `panels`, or on `only_columns` of a single panel.
    ///
    /// # Safety
    /// No other thread accesses those columns, or writes to the sources of their updates.
    unsafe fn work_on_columns(
        &self,
        phase: Phase,
        panels: Range<usize>,
        only_columns: Option<Range<usize>>,
        scratch: &mut TaskScratch,
    ) {
        let TaskScratch { slot, update: scratch, unpolled, lost, .. } = scratch;
        with_simd!(|simd| {
            for index in panels.clone() {
                let panel = &self.symbolic.panels[index];
                let (height, width) = panel.shape();
                let columns = only_columns.clone().unwrap_or(0..width);
                let (offset, first) = (columns.start, panel.first as usize + columns.start);
                // SAFETY: these columns are the task's own, and no panel is a source of its own updates.
                let (block, references) = unsafe {
                    (self.storage.columns(panel, columns.clone()), self.storage.references(panel, columns.clone()))
                };
                self.set_slots(panel, 0..height, slot);
                if phase != Phase::Finish {
                    for columns in Panel::strips(first..first + columns.len()) {
                        let values = &mut block[(columns.start - first) * height..(columns.end - first) * height];
                        values.fill(0.0);
                        self.entries.add_to(&mut Strip { columns, height, slot, values });
                    }
                    for (k, reference) in references.iter_mut().enumerate() {
                        *reference = block[k * height + offset + k].abs();
                    }
                }
                let updates = match phase {
                    Phase::All => self.symbolic.updates.get(index),
                    Phase::Gather => self.symbolic.split_updates(index).0,
                    Phase::Finish => self.symbolic.split_updates(index).1,
                };
                if !updates.is_empty() {
                    let tile = matrix_mut(block, height, columns.len(), height);
                    let mut target = Target { tile, offset: 0, first_column: offset, slot };
                    for update in updates {
                        // SAFETY: the sources are finished.
                        let source = unsafe { self.source(panel, update) };
                        let restricted = if only_columns.is_some() {
                            source.within(first..first + columns.len())
                        } else {
                            Some(source)
                        };
                        let Some(source) = restricted else { continue };
                        if source.sign > 0.0 {
                            source.add_to_references(simd, &target, references);
                        }
                        source.apply(simd, 0..source.rows.len(), &mut target, scratch);
                        if self.should_stop(unpolled, source.rows.len() * source.count * source.width) {
                            return;
                        }
                    }
                }
                if phase != Phase::Gather {
                    dense::factor_panel(simd, matrix_mut(block, height, width, height), references, self.rule, lost);
                }
            }
        });
    }

    /// Applies `updates` to some `rows` of a panel.
    ///
    /// # Safety
    /// No other thread accesses those rows, or writes to the sources of the updates. If the rows begin at 0, no other
    /// thread accesses the panel's reference magnitudes.
    unsafe fn collect_in_tile(&self, panel: &Panel, rows: Range<usize>, updates: &[Update], scratch: &mut TaskScratch) {
        let TaskScratch { slot, update: scratch, unpolled, .. } = scratch;
        let all = self.symbolic.rows(panel);
        let width = panel.width as usize;
        let first = all[rows.start];
        let last = all[rows.end - 1];
        let offset = rows.start;
        self.set_slots(panel, 0..width, slot);
        self.set_slots(panel, rows.clone(), slot);
        // SAFETY: the tile is the task's own.
        let mut target = Target { tile: unsafe { self.storage.tile(panel, rows) }, offset, first_column: 0, slot };
        with_simd!(|simd| {
            for update in updates {
                // SAFETY: the sources are finished.
                let source = unsafe { self.source(panel, update) };
                if offset == 0 && source.sign > 0.0 {
                    // SAFETY: the references go with the diagonal block.
                    source.add_to_references(simd, &target, unsafe { self.storage.references(panel, 0..width) });
                }
                let range =
                    source.rows.partition_point(|&row| row < first)..source.rows.partition_point(|&row| row <= last);
                source.apply(simd, range.clone(), &mut target, scratch);
                if self.should_stop(unpolled, range.len() * source.count * source.width) {
                    return;
                }
            }
        });
    }

    /// Factors a panel's diagonal block. The work is done in a copy, because the tiles under the block lie between its
    /// columns in memory, and other threads may be writing to them.
    ///
    /// # Safety
    /// No other thread accesses the diagonal block or the reference magnitudes.
    unsafe fn factor_diagonal(&self, panel: &Panel, TaskScratch { diagonal, lost, .. }: &mut TaskScratch) {
        let width = panel.width as usize;
        // SAFETY: both are the task's own.
        let (mut block, references) =
            unsafe { (self.storage.tile(panel, 0..width), self.storage.references(panel, 0..width)) };
        // A stride that is a power of two would map all columns to the same few sets of the cache.
        let stride = width | 8;
        diagonal.resize(stride * width, 0.0);
        matrix_mut(diagonal, width, width, stride).copy_from(&block);
        dense::factor_by_halves(matrix_mut(diagonal, width, width, stride), references, self.rule, lost);
        block.copy_from(matrix_mut(diagonal, width, width, stride));
    }

    /// # Safety
    /// Nothing writes to the update's source while the result lives.
    #[inline(always)]
    unsafe fn source(&self, target: &Panel, update: &Update) -> Source<'_> {
        let panel = &self.symbolic.panels[update.source as usize];
        let first = update.first as usize;
        Source {
            // SAFETY: the caller rules out writes to the source.
            block: unsafe { self.storage.finished(panel) }.from(first, 0),
            width: panel.width as usize,
            rows: &self.symbolic.rows(panel)[first..],
            count: update.count as usize,
            sign: if panel.negative == target.negative { -1.0 } else { 1.0 },
        }
    }

    #[inline(always)]
    fn set_slots(&self, panel: &Panel, rows: Range<usize>, slot: &mut [u32]) {
        for (local, &row) in (rows.start as u32..).zip(&self.symbolic.rows(panel)[rows]) {
            slot[row as usize] = local;
        }
    }

    /// Counts `work` multiply-adds, and polls `stop` once enough have accumulated.
    #[inline(always)]
    fn should_stop(&self, unpolled: &mut usize, work: usize) -> bool {
        *unpolled += work;
        if *unpolled < WORK_BETWEEN_POLLS {
            return false;
        }
        *unpolled = 0;
        self.stopped.fetch_or((self.stop)(), Relaxed);
        self.stopped.load(Relaxed)
    }
}
