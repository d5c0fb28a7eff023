//! Triangular solves. Several right-hand sides share each pass over the factor.

use std::ops::Range;
use std::sync::{Mutex, PoisonError, RwLock, RwLockReadGuard};

use lp_threads::{Pool, lock, pieces};

use super::Factor;
use super::block::Block;
use super::substitute::{self, apply_sign, backward_dense, forward_dense, subtract, subtract_transposed};
use crate::simd::{LINE, prefetch, with_simd};
use crate::symbolic::{Link, Panel, Stage, Sweeps, Symbolic};

/// In a factor of more entries than this, a sweep fetches this many ahead.
const CACHED: usize = 100_000;
const AHEAD: usize = 768;

#[derive(Debug, Default)]
pub(super) struct Scratch {
    gathered: Pool<Vec<f64>>,
    /// Each stage's vectors, one for each right-hand side. The graph orders their uses, so no lock is waited for.
    vectors: Vec<RwLock<Vec<f64>>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Forward,
    Backward,
}

impl Factor {
    /// Solves in place for the right-hand sides that lie one after another in `x`, in the factor's order.
    pub(crate) fn solve(&mut self, x: &mut [f64]) {
        let (symbolic, n) = (&*self.symbolic, self.symbolic.order.len());
        if x.is_empty() {
            return;
        }
        let Scratch { gathered, vectors } = &mut self.solve_scratch;
        let values = Values { symbolic, values: &self.values, gathered };
        let Some(sweeps) = &symbolic.sweeps else {
            values.sweep(Direction::Forward, 0..symbolic.panels.len(), None, x, n);
            return values.sweep(Direction::Backward, 0..symbolic.panels.len(), None, x, n);
        };
        let count = sweeps.stages.len();
        vectors.resize_with(count, RwLock::default);
        let owned = |(stage, own): (&Stage, &Range<usize>)| if let Stage::Tile { .. } = stage { 0 } else { own.len() };
        let lengths = sweeps.stages.iter().zip(&sweeps.columns).map(owned);
        let unknowns: Vec<_> = x.chunks_mut(n).flat_map(|x| pieces(x, lengths.clone())).map(Mutex::new).collect();
        let staged = Staged { values, sweeps, vectors, unknowns: &unknowns };
        sweeps.graph.run(&|task| {
            if task < count { staged.forward(task) } else { staged.backward(2 * count - 1 - task) }
        });
    }
}

struct Values<'a> {
    symbolic: &'a Symbolic,
    values: &'a [f64],
    gathered: &'a Pool<Vec<f64>>,
}

impl Values<'_> {
    #[inline(always)]
    fn block(&self, panel: &Panel) -> Block<'_> {
        Block { values: &self.values[panel.values_start..], stride: panel.height as usize }
    }

    /// Small panels are read criss-cross, which hides from the processor that they lie in a row. So each asks for as
    /// much as it has, at this `offset` from itself.
    #[inline(always)]
    fn fetch(&self, panel: &Panel, offset: usize) {
        if self.values.len() <= CACHED {
            return;
        }
        let first = panel.values_start.wrapping_add(offset);
        (0..panel.stored().min(AHEAD)).step_by(LINE).for_each(|k| prefetch(self.values, first.wrapping_add(k)));
    }

    /// Each of the `vectors` has this `length`. The panels' rows are at `places` in it, one panel's after another's, or
    /// else where they are in the factor.
    fn sweep(&self, way: Direction, panels: Range<usize>, places: Option<&[u32]>, vectors: &mut [f64], length: usize) {
        let (panels, count) = (&self.symbolic.panels[panels], vectors.len() / length);
        let rows = |panel: &Panel, start: usize| {
            places.map_or_else(|| self.symbolic.rows(panel), |places| &places[start..][..panel.height as usize])
        };
        self.gathered.with(|scratch| {
            with_simd!(|simd| {
                if way == Direction::Forward {
                    let mut start = 0;
                    for panel in panels {
                        let (block, rows) = (self.block(panel), rows(panel, start));
                        start += rows.len();
                        self.fetch(panel, AHEAD);
                        for side in 0..count {
                            substitute::forward(simd, panel, block, rows, &mut vectors[side * length..], scratch);
                        }
                    }
                } else {
                    let mut start = places.map_or(usize::MAX, <[u32]>::len);
                    for panel in panels.iter().rev() {
                        start -= panel.height as usize;
                        self.fetch(panel, AHEAD.wrapping_neg());
                        let (block, rows) = (self.block(panel), rows(panel, start));
                        for side in 0..count {
                            substitute::backward(simd, panel, block, rows, &mut vectors[side * length..], scratch);
                        }
                    }
                }
            })
        });
    }
}

struct Staged<'a, 'x> {
    values: Values<'a>,
    sweeps: &'a Sweeps,
    vectors: &'a [RwLock<Vec<f64>>],
    /// The caller's vectors, by right-hand side and then by stage.
    unknowns: &'a [Mutex<&'x mut [f64]>],
}

impl Staged<'_, '_> {
    /// How many unknowns a stage's vector begins with, and its whole length.
    fn shape(&self, stage: usize) -> (usize, usize) {
        let own = self.sweeps.columns[stage].len();
        (own, own + self.sweeps.outside.range(stage).len())
    }

    fn read(&self, stage: usize) -> RwLockReadGuard<'_, Vec<f64>> {
        self.vectors[stage].read().unwrap_or_else(PoisonError::into_inner)
    }

    /// The rows of a `link` outside `stage`, and where they begin in its vector.
    fn linked(&self, stage: usize, link: &Link) -> (&[u32], usize) {
        let rows = &self.sweeps.outside.get(stage)[link.first as usize..][..link.count as usize];
        (rows, self.shape(stage).0 + link.first as usize)
    }

    fn forward(&self, index: usize) {
        let (Staged { values, sweeps, .. }, (own, length)) = (self, self.shape(index));
        let mut vectors = self.vectors[index].write().unwrap_or_else(PoisonError::into_inner);
        vectors.clear();
        for given in self.unknowns[index..].iter().step_by(sweeps.stages.len()) {
            let end = vectors.len() + length;
            vectors.extend_from_slice(&lock(given));
            vectors.resize(end, 0.0);
        }
        let first = sweeps.columns[index].start;
        for link in sweeps.senders.get(index) {
            let sender = link.stage as usize;
            let (rows, start) = self.linked(sender, link);
            for (x, sent) in vectors.chunks_mut(length).zip(self.read(sender).chunks(self.shape(sender).1)) {
                rows.iter().zip(&sent[start..]).for_each(|(&row, part)| x[row as usize - first] += part);
            }
        }
        match sweeps.stages[index].clone() {
            Stage::Panels { panels, rows } => {
                values.sweep(Direction::Forward, panels, Some(&sweeps.places[rows]), &mut vectors, length);
            }
            Stage::Head { panel, .. } => {
                let block = values.block(&values.symbolic.panels[panel]);
                for x in vectors.chunks_mut(length) {
                    with_simd!(|simd| forward_dense(simd, own, block, x));
                }
            }
            Stage::Tile { panel, head, rows } => {
                let block = values.block(&values.symbolic.panels[panel]).from(rows.start, 0);
                for (x, known) in vectors.chunks_mut(length).zip(self.read(head).chunks(own)) {
                    with_simd!(|simd| subtract(simd, &mut x[own..], block, known));
                }
            }
        }
    }

    fn backward(&self, index: usize) {
        let (Staged { values, sweeps, .. }, (own, length)) = (self, self.shape(index));
        let mut vectors = self.vectors[index].write().unwrap_or_else(PoisonError::into_inner);
        for link in sweeps.owners.get(index) {
            let (owner, (rows, start)) = (link.stage as usize, self.linked(index, link));
            let first = sweeps.columns[owner].start;
            for (x, known) in vectors.chunks_mut(length).zip(self.read(owner).chunks(self.shape(owner).1)) {
                x[start..].iter_mut().zip(rows).for_each(|(entry, &row)| *entry = known[row as usize - first]);
            }
        }
        match sweeps.stages[index].clone() {
            Stage::Panels { panels, rows } => {
                values.sweep(Direction::Backward, panels, Some(&sweeps.places[rows]), &mut vectors, length);
            }
            Stage::Head { panel, tiles } => {
                let panel = &values.symbolic.panels[panel];
                for (side, x) in vectors.chunks_mut(length).enumerate() {
                    apply_sign(panel, x);
                    for tile in index + 1..=index + tiles {
                        let sums = &self.read(tile)[side * self.shape(tile).1..];
                        x.iter_mut().zip(sums).for_each(|(entry, sum)| *entry += sum);
                    }
                    with_simd!(|simd| backward_dense(simd, own, values.block(panel), x));
                }
            }
            Stage::Tile { panel, rows, .. } => {
                let block = values.block(&values.symbolic.panels[panel]).from(rows.start, 0);
                for (sums, known) in vectors.chunks_mut(length).map(|x| x.split_at_mut(own)) {
                    with_simd!(|simd| subtract_transposed(simd, sums, block, known));
                }
                return;
            }
        }
        for (unknowns, x) in self.unknowns[index..].iter().step_by(sweeps.stages.len()).zip(vectors.chunks(length)) {
            lock(unknowns).copy_from_slice(&x[..own]);
        }
    }
}
