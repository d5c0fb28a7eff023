//! The order of work in a factorization: the groups side by side, then their updates to every panel above them, then
//! those panels level by level, each in tiles.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use faer::MatMut;
use faer::reborrow::{Reborrow, ReborrowMut};

use super::dense::{self, LostPivots, PivotRule, matrix_mut};
use super::update::{Scratch, Source, Target};
use super::vector::{Block, vectorized};
use super::{Entries, Factor};
use crate::parallel::{Pool, for_each, pieces};
use crate::symbolic::{Panel, Symbolic, Update};
use crate::{Error, Stop};

/// A tile of this many rows stays in a core's own cache while it collects its updates.
const TILE_ROWS: usize = 384;
/// Tasks of fewer multiply-adds in all are not worth waking a thread for.
const PARALLEL_WORK: usize = 1_000_000;
/// `stop` is polled after this many multiply-adds, a few milliseconds' worth.
const WORK_BETWEEN_POLLS: usize = 20_000_000;
/// A heavy assembly is shared out in stretches of this many columns.
const ASSEMBLY_COLUMNS: usize = 16;

impl Factor {
    pub(crate) fn factorize(
        &mut self,
        entries: &dyn Entries,
        rule: PivotRule,
        stop: Stop,
    ) -> Result<LostPivots, Error> {
        let symbolic = &*self.symbolic;
        let run = Run {
            symbolic,
            entries,
            rule,
            stop,
            slots: &self.slots,
            scratch: &self.update_scratch,
            stopped: AtomicBool::new(false),
            lost: Mutex::default(),
        };
        self.is_valid = false;
        let top = symbolic.top()..symbolic.panels.len();
        let (low, high) = self.values.split_at_mut(symbolic.storage(&top).start);
        let storage = pieces(low, symbolic.groups.iter().map(|group| symbolic.storage(group).len()));
        for_each(true, symbolic.groups.iter().zip(storage), |(group, values)| run.factor_group(group, values));
        for_each(true, run.with_storage(&top, high), |(index, values)| run.collect_from_groups(index, values, low));
        for level in &symbolic.levels {
            let (done, rest) = self.values.split_at_mut(symbolic.storage(level).start);
            let is_heavy = level.len() > 1 && level.clone().map(|index| run.work(index)).sum::<usize>() > PARALLEL_WORK;
            for_each(is_heavy, run.with_storage(level, rest), |(index, values)| {
                run.finish_in_tiles(index, values, done)
            });
        }
        if run.stopped.into_inner() {
            return Err(Error::Stopped);
        }
        let lost = run.lost.into_inner().unwrap_or_else(PoisonError::into_inner);
        self.is_valid = lost.deficit.is_finite();
        if self.is_valid { Ok(lost) } else { Err(Error::NotFinite) }
    }
}

struct Run<'a> {
    symbolic: &'a Symbolic,
    entries: &'a dyn Entries,
    rule: PivotRule,
    stop: Stop<'a>,
    slots: &'a Pool<Vec<u32>>,
    scratch: &'a Pool<Scratch>,
    stopped: AtomicBool,
    lost: Mutex<LostPivots>,
}

/// Finished panels: the factor's storage from `start` on.
#[derive(Clone, Copy)]
struct Done<'a> {
    values: &'a [f64],
    start: usize,
}

impl Run<'_> {
    fn factor_group(&self, group: &Range<usize>, values: &mut [f64]) {
        let start = self.symbolic.storage(group).start;
        let (mut lost, mut unpolled) = (LostPivots::default(), 0);
        self.with_scratch(|slot, scratch| {
            vectorized(
                #[inline(always)]
                || {
                    for index in group.clone() {
                        let panel = &self.symbolic.panels[index];
                        let (height, width) = panel.shape();
                        let (done, rest) = values.split_at_mut(panel.values_start - start);
                        let own = &mut rest[..panel.stored()];
                        self.assemble(panel, own, slot, false);
                        let done = Done { values: done, start };
                        if !self.collect(
                            panel,
                            self.symbolic.updates.get(index),
                            own,
                            done,
                            slot,
                            scratch,
                            &mut unpolled,
                        ) {
                            return;
                        }
                        let (block, references) = own.split_at_mut(height * width);
                        dense::factor_panel(block, height, references, self.rule, &mut lost);
                    }
                },
            );
        });
        self.record(lost);
    }

    fn collect_from_groups(&self, index: usize, own: &mut [f64], groups: &[f64]) {
        if self.should_stop() {
            return;
        }
        let panel = &self.symbolic.panels[index];
        let done = Done { values: groups, start: 0 };
        self.with_scratch(|slot, scratch| {
            self.assemble(panel, own, slot, self.entries.is_heavy());
            vectorized(
                #[inline(always)]
                || self.collect(panel, self.split_updates(index).0, own, done, slot, scratch, &mut 0),
            );
        });
    }

    fn finish_in_tiles(&self, index: usize, own: &mut [f64], done: &[f64]) {
        if self.should_stop() {
            return;
        }
        let panel = &self.symbolic.panels[index];
        let (updates, done) = (self.split_updates(index).1, Done { values: done, start: 0 });
        let (height, width) = panel.shape();
        let is_heavy = self.work(index) > PARALLEL_WORK;
        let mut lost = LostPivots::default();
        self.with_scratch(|slot, scratch| {
            self.set_slots(panel, slot);
            if !is_heavy {
                self.collect(panel, updates, own, done, slot, scratch, &mut 0);
                let (block, references) = own.split_at_mut(height * width);
                return dense::factor_by_halves(block, height, height, references, self.rule, &mut lost);
            }
            let (block, references) = own.split_at_mut(height * width);
            for source in updates.iter().map(|update| self.source(panel, update, done)).filter(|s| s.factor > 0.0) {
                source.add_to_references(slot, references);
            }
            let (diagonal, below) = matrix_mut(block, height, width, height).split_at_row_mut(width);
            for_each(true, std::iter::once((0, diagonal)).chain(tiles(below, width)), |(offset, tile)| {
                self.collect_in_tile(panel, updates, done, Target { tile, offset, slot });
            });
            dense::factor_by_halves(block, height, width, references, self.rule, &mut lost);
            let (diagonal, below) = matrix_mut(block, height, width, height).split_at_row_mut(width);
            for_each(true, tiles(below, width), |(_, mut tile)| dense::solve_below(diagonal.rb(), tile.rb_mut()));
        });
        self.record(lost);
    }

    /// Sets a panel to the matrix's own entries, and `slot` to the panel's rows.
    #[inline(always)]
    fn assemble(&self, panel: &Panel, own: &mut [f64], slot: &mut [u32], in_parallel: bool) {
        self.set_slots(panel, slot);
        let (height, width) = panel.shape();
        let (block, references) = own.split_at_mut(height * width);
        let add_columns = |first: usize, columns: &mut [f64]| {
            columns.fill(0.0);
            for (k, column) in columns.chunks_mut(height).enumerate() {
                self.entries.add_column(panel.first as usize + first + k, slot, column);
            }
        };
        if in_parallel {
            let stretches = block.chunks_mut(ASSEMBLY_COLUMNS * height).enumerate();
            for_each(true, stretches, |(index, columns)| add_columns(index * ASSEMBLY_COLUMNS, columns));
        } else {
            add_columns(0, block);
        }
        for (j, reference) in references.iter_mut().enumerate() {
            *reference = block[j * height + j].abs();
        }
    }

    #[inline(always)]
    fn set_slots(&self, panel: &Panel, slot: &mut [u32]) {
        for (local, &row) in self.symbolic.rows(panel).iter().enumerate() {
            slot[row as usize] = local as u32;
        }
    }

    /// Applies `updates` to the whole panel. False if the caller asked to stop.
    #[inline(always)]
    fn collect(
        &self,
        panel: &Panel,
        updates: &[Update],
        own: &mut [f64],
        done: Done,
        slot: &[u32],
        scratch: &mut Scratch,
        unpolled: &mut usize,
    ) -> bool {
        if updates.is_empty() {
            return true;
        }
        let (height, width) = panel.shape();
        let (block, references) = own.split_at_mut(height * width);
        let mut target = Target { tile: matrix_mut(block, height, width, height), offset: 0, slot };
        for update in updates {
            let source = self.source(panel, update, done);
            if source.factor > 0.0 {
                source.add_to_references(slot, references);
            }
            source.apply(0..source.rows.len(), &mut target, scratch);
            *unpolled += source.rows.len() * source.count * source.width;
            if *unpolled > WORK_BETWEEN_POLLS {
                *unpolled = 0;
                if self.should_stop() {
                    return false;
                }
            }
        }
        true
    }

    fn collect_in_tile(&self, panel: &Panel, updates: &[Update], done: Done, mut target: Target) {
        if self.should_stop() {
            return;
        }
        let rows = &self.symbolic.rows(panel)[target.offset..][..target.tile.nrows()];
        let (first, last) = (rows[0], rows[rows.len() - 1]);
        self.scratch.with(|scratch| {
            for source in updates.iter().map(|update| self.source(panel, update, done)) {
                let range =
                    source.rows.partition_point(|&row| row < first)..source.rows.partition_point(|&row| row <= last);
                source.apply(range, &mut target, scratch);
            }
        });
    }

    #[inline(always)]
    fn source<'s>(&'s self, target: &Panel, update: &Update, done: Done<'s>) -> Source<'s> {
        let panel = &self.symbolic.panels[update.source as usize];
        let (first, (height, width)) = (update.first as usize, panel.shape());
        Source {
            block: Block { values: &done.values[panel.values_start - done.start + first..], stride: height },
            width,
            rows: &self.symbolic.rows(panel)[first..],
            count: update.count as usize,
            factor: if panel.negative == target.negative { -1.0 } else { 1.0 },
        }
    }

    /// A panel's updates from the groups, and from the levels.
    fn split_updates(&self, index: usize) -> (&[Update], &[Update]) {
        let (updates, top) = (self.symbolic.updates.get(index), self.symbolic.top());
        updates.split_at(updates.partition_point(|update| (update.source as usize) < top))
    }

    /// The multiply-adds that finish a panel above the groups.
    fn work(&self, index: usize) -> usize {
        let of_update = |update: &Update| {
            let (height, width) = self.symbolic.panels[update.source as usize].shape();
            (height - update.first as usize) * update.count as usize * width
        };
        let (height, width) = self.symbolic.panels[index].shape();
        self.split_updates(index).1.iter().map(of_update).sum::<usize>() + height * width * width / 2
    }

    /// Each of `panels` with its part of `values`, which starts at the first.
    fn with_storage<'v>(
        &self,
        panels: &Range<usize>,
        values: &'v mut [f64],
    ) -> impl Iterator<Item = (usize, &'v mut [f64])> {
        panels.clone().zip(pieces(values, self.symbolic.panels[panels.clone()].iter().map(Panel::stored)))
    }

    fn with_scratch(&self, task: impl FnOnce(&mut [u32], &mut Scratch)) {
        self.slots.with(|slot| {
            slot.resize(self.symbolic.order.len(), 0);
            self.scratch.with(|scratch| task(slot, scratch));
        });
    }

    fn should_stop(&self) -> bool {
        if !self.stopped.load(Relaxed) && (self.stop)() {
            self.stopped.store(true, Relaxed);
        }
        self.stopped.load(Relaxed)
    }

    fn record(&self, lost: LostPivots) {
        self.lost.lock().unwrap_or_else(PoisonError::into_inner).add(lost);
    }
}

/// The rows under a diagonal block of `width` rows, in an even number of tiles, each with its offset in the panel.
fn tiles(below: MatMut<'_, f64>, width: usize) -> impl Iterator<Item = (usize, MatMut<'_, f64>)> + Send {
    let rows = below.nrows();
    let height =
        rows.div_ceil(rows.div_ceil(TILE_ROWS).next_multiple_of(2).max(2)).max(1).next_multiple_of(dense::KERNEL_ROWS);
    let mut rest = Some(below);
    (0..rows).step_by(height).filter_map(move |start| {
        let (tile, after) = rest.take()?.split_at_row_mut(height.min(rows - start));
        rest = Some(after);
        Some((width + start, tile))
    })
}
