//! What each task of a factorization does.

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
pub(super) struct Scratch {
    /// For each row of the factor that the present panel has, its row within the panel.
    slot: Vec<u32>,
    update: update::Scratch,
    diagonal: Vec<f64>,
    unpolled: usize,
    lost: LostPivots,
}

impl Factor {
    pub(crate) fn factorize(
        &mut self,
        entries: &dyn Entries,
        rule: PivotRule,
        stop: Stop,
    ) -> Result<LostPivots, Error> {
        self.is_valid = false;
        Error::poll(stop)?;
        let (symbolic, storage) = (&*self.symbolic, Storage::new(&mut self.values));
        let run = Run { symbolic, storage, entries, rule, stop, stopped: AtomicBool::new(false) };
        let (Factoring { tasks, graph }, lost) = (&symbolic.factoring, Mutex::new(LostPivots::default()));
        graph.run(&|index| {
            if !(matches!(tasks[index], Task::Milestone) || run.stopped.load(Relaxed)) {
                self.factor_scratch.with(|scratch| {
                    scratch.slot.resize(symbolic.order.len(), 0);
                    // SAFETY: the task runs in its turn in the graph that was made for it.
                    unsafe { run.perform(tasks[index].clone(), scratch) };
                    if scratch.lost.count > 0 {
                        lock(&lost).add(std::mem::take(&mut scratch.lost));
                    }
                });
            }
        });
        if run.stopped.into_inner() {
            return Err(Error::Stopped);
        }
        let lost = *lock(&lost);
        self.is_valid = lost.deficit.is_finite();
        if self.is_valid { Ok(lost) } else { Err(Error::NotFinite) }
    }
}

struct Run<'a> {
    symbolic: &'a Symbolic,
    storage: Storage<'a>,
    entries: &'a dyn Entries,
    rule: PivotRule,
    stop: Stop<'a>,
    stopped: AtomicBool,
}

/// What a task does to whole columns.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    All,
    Gather,
    Finish,
}

impl Run<'_> {
    /// # Safety
    /// No other thread touches what the task writes, or writes what it reads.
    unsafe fn perform(&self, task: Task, scratch: &mut Scratch) {
        let panel = |index: usize| &self.symbolic.panels[index];
        // SAFETY: each arm stays within what its task stands for.
        unsafe {
            match task {
                Task::Group(panels) => self.work_on_columns(Part::All, panels, None, scratch),
                Task::Gather(panels) => self.work_on_columns(Part::Gather, panels, None, scratch),
                Task::GatherColumns { panel, columns } => {
                    self.work_on_columns(Part::Gather, panel..panel + 1, Some(columns), scratch);
                }
                Task::Finish(panels) => self.work_on_columns(Part::Finish, panels, None, scratch),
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

    /// # Safety
    /// As [`Run::perform`], for `some` or else all columns of the `panels`, and for the sources of their updates.
    unsafe fn work_on_columns(
        &self,
        part: Part,
        panels: Range<usize>,
        some: Option<Range<usize>>,
        scratch: &mut Scratch,
    ) {
        let Scratch { slot, update: scratch, unpolled, lost, .. } = scratch;
        with_simd!(|simd| {
            for index in panels.clone() {
                let panel = &self.symbolic.panels[index];
                let (height, width) = panel.shape();
                let columns = some.clone().unwrap_or(0..width);
                let (offset, first) = (columns.start, panel.first as usize + columns.start);
                // SAFETY: these columns are the task's own, and no panel is a source of its own updates.
                let (block, references) = unsafe {
                    (self.storage.columns(panel, columns.clone()), self.storage.references(panel, columns.clone()))
                };
                self.set_slots(panel, 0..height, slot);
                if part != Part::Finish {
                    for columns in Panel::strips(first..first + columns.len()) {
                        let values = &mut block[(columns.start - first) * height..(columns.end - first) * height];
                        values.fill(0.0);
                        self.entries.add_to(&mut Strip { columns, height, slot, values });
                    }
                    for (k, reference) in references.iter_mut().enumerate() {
                        *reference = block[k * height + offset + k].abs();
                    }
                }
                let updates = match part {
                    Part::All => self.symbolic.updates.get(index),
                    Part::Gather => self.symbolic.split_updates(index).0,
                    Part::Finish => self.symbolic.split_updates(index).1,
                };
                if !updates.is_empty() {
                    let tile = matrix_mut(block, height, columns.len(), height);
                    let mut target = Target { tile, offset: 0, first_column: offset, slot };
                    for update in updates {
                        // SAFETY: the sources are finished.
                        let source = unsafe { self.source(panel, update) };
                        let own =
                            if some.is_some() { source.within(first..first + columns.len()) } else { Some(source) };
                        let Some(source) = own else { continue };
                        if source.factor > 0.0 {
                            source.add_to_references(simd, &target, references);
                        }
                        source.apply(simd, 0..source.rows.len(), &mut target, scratch);
                        if self.should_stop(unpolled, source.rows.len() * source.count * source.width) {
                            return;
                        }
                    }
                }
                if part != Part::Gather {
                    dense::factor_panel(simd, matrix_mut(block, height, width, height), references, self.rule, lost);
                }
            }
        });
    }

    /// # Safety
    /// As [`Run::perform`], for these `rows` and the sources of the `updates`. Row 0 brings the references with it.
    unsafe fn collect_in_tile(&self, panel: &Panel, rows: Range<usize>, updates: &[Update], scratch: &mut Scratch) {
        let Scratch { slot, update: scratch, unpolled, .. } = scratch;
        let (all, width) = (self.symbolic.rows(panel), panel.width as usize);
        let (first, last, offset) = (all[rows.start], all[rows.end - 1], rows.start);
        self.set_slots(panel, 0..width, slot);
        self.set_slots(panel, rows.clone(), slot);
        // SAFETY: the tile is the task's own.
        let mut target = Target { tile: unsafe { self.storage.tile(panel, rows) }, offset, first_column: 0, slot };
        with_simd!(|simd| {
            for update in updates {
                // SAFETY: the sources are finished.
                let source = unsafe { self.source(panel, update) };
                if offset == 0 && source.factor > 0.0 {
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

    /// It is factored in a copy, since the tiles under it lie between its columns and may be in other hands.
    ///
    /// # Safety
    /// As [`Run::perform`], for the diagonal block and the references.
    unsafe fn factor_diagonal(&self, panel: &Panel, Scratch { diagonal, lost, .. }: &mut Scratch) {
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
        let (panel, first) = (&self.symbolic.panels[update.source as usize], update.first as usize);
        Source {
            // SAFETY: by the caller's word.
            block: unsafe { self.storage.finished(panel) }.from(first, 0),
            width: panel.width as usize,
            rows: &self.symbolic.rows(panel)[first..],
            count: update.count as usize,
            factor: if panel.negative == target.negative { -1.0 } else { 1.0 },
        }
    }

    #[inline(always)]
    fn set_slots(&self, panel: &Panel, rows: Range<usize>, slot: &mut [u32]) {
        for (local, &row) in (rows.start as u32..).zip(&self.symbolic.rows(panel)[rows]) {
            slot[row as usize] = local;
        }
    }

    /// Counts `work`, and polls when there has been enough.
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
