//! Fiduccia and Mattheyses's search: cells change sides, the best gain first, and the best state on the way is kept.

use std::collections::BinaryHeap;

use super::hypergraph::Hypergraph;
use crate::ordering::dissection::balance::{Balance, MOST_PASSES, Place, SLOW_PASS, patience};
use crate::{Error, Stop};

/// A side for each cell, and what follows from that.
pub(super) struct Cut<'a> {
    graph: &'a Hypergraph,
    pub side: Vec<Place>,
    /// For each node and side: how many of its cells are there, and the exclusive or of their names.
    counts: Vec<[(u32, u32); 2]>,
    balance: Balance,
    cells: Vec<Cell>,
    /// Cells of each side by their gain and then the latest first. Outdated entries are skipped when they come up.
    queues: [BinaryHeap<(i32, u32, u32)>; 2],
    clock: u32,
    moved: Vec<u32>,
    changed: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct Cell {
    /// The weight that its move would take out of the separator, and put into it.
    frees: u32,
    cuts: u32,
    /// The time of its valid entry in a queue.
    queued_at: u32,
    is_locked: bool,
    is_changed: bool,
}

impl<'a> Cut<'a> {
    pub(super) fn new(graph: &'a Hypergraph, side: Vec<Place>) -> Cut<'a> {
        let (mut balance, mut cells) = (Balance::default(), vec![Cell::default(); graph.cells()]);
        side.iter().zip(&graph.inner).for_each(|(&side, inner)| balance.0[side as usize] += inner);
        let count = |(own, &weight): (&[u32], &u32)| {
            let (mut right, mut all) = ((0, 0), 0);
            for &cell in own {
                let side = u32::from(side[cell as usize]);
                (right, all) = ((right.0 + side, right.1 ^ (side * cell)), all ^ cell);
            }
            let counts = [(own.len() as u32 - right.0, all ^ right.1), right];
            if counts[0].0 == 0 || counts[1].0 == 0 {
                balance.0[usize::from(counts[0].0 == 0)] += weight;
                own.iter().for_each(|&cell| cells[cell as usize].cuts += weight);
            } else {
                balance.0[2] += weight;
                counts.iter().filter(|count| count.0 == 1).for_each(|count| cells[count.1 as usize].frees += weight);
            }
            counts
        };
        let counts = graph.cells_of.iter().zip(&graph.weight).map(count).collect();
        let (moved, changed) = (Vec::new(), Vec::new());
        Cut { graph, side, counts, balance, cells, queues: Default::default(), clock: 0, moved, changed }
    }

    /// Grows one side from the cell `seed`, and stops where the cut was best.
    pub(super) fn grown(graph: &'a Hypergraph, seed: u32) -> Cut<'a> {
        let mut cut = Cut::new(graph, vec![0; graph.cells()]);
        cut.enqueue(seed);
        cut.search(usize::MAX, |cut| cut.best_of(0).filter(|_| cut.balance.0[1] < 2 * cut.balance.0[0] + 1));
        cut
    }

    pub(super) fn cost(&self) -> f64 {
        self.balance.cost()
    }

    pub(super) fn improved(mut self, stop: Stop) -> Result<Cut<'a>, Error> {
        for _ in 0..MOST_PASSES {
            Error::poll(stop)?;
            let before = self.cost();
            for (node, counts) in self.counts.iter().enumerate() {
                if counts[0].0 > 0 && counts[1].0 > 0 {
                    for &cell in self.graph.cells_of.get(node) {
                        if !std::mem::replace(&mut self.cells[cell as usize].is_changed, true) {
                            self.changed.push(cell);
                        }
                    }
                }
            }
            let patience = patience(self.graph.cells(), self.changed.len());
            self.enqueue_changed();
            self.search(patience, |cut| match [cut.best_of(0), cut.best_of(1)] {
                [Some(a), Some(b)] => Some(if cut.after(a).cost() <= cut.after(b).cost() { a } else { b }),
                [a, b] => a.or(b),
            });
            if self.cost() > SLOW_PASS * before {
                break;
            }
        }
        Ok(self)
    }

    /// Moves the `next` cells until `patience` of them in a row bring nothing, and takes those back.
    fn search(&mut self, patience: usize, next: impl Fn(&mut Cut) -> Option<u32>) {
        let (mut least, mut kept) = (self.cost(), 0);
        while self.moved.len() - kept <= patience
            && let Some(cell) = next(self)
        {
            self.cells[cell as usize].is_locked = true;
            self.moved.push(cell);
            self.flip::<true>(cell);
            self.enqueue_changed();
            if self.cost() < least {
                (least, kept) = (self.cost(), self.moved.len());
            }
        }
        while let Some(cell) = self.moved.pop() {
            self.cells[cell as usize].is_locked = false;
            if self.moved.len() >= kept {
                self.flip::<false>(cell);
            }
        }
        self.queues.iter_mut().for_each(BinaryHeap::clear);
        self.clock = 0;
    }

    fn best_of(&mut self, side: usize) -> Option<u32> {
        while let Some(&(_, time, cell)) = self.queues[side].peek() {
            let Cell { queued_at, is_locked, .. } = self.cells[cell as usize];
            if queued_at == time && !is_locked {
                return Some(cell);
            }
            self.queues[side].pop();
        }
        None
    }

    fn after(&self, cell: u32) -> Balance {
        let (Cell { frees, cuts, .. }, inner) = (self.cells[cell as usize], self.graph.inner[cell as usize]);
        let (from, Balance(mut sums)) = (self.side[cell as usize] as usize, self.balance);
        sums[from] -= inner + cuts;
        sums[1 - from] += inner + frees;
        sums[2] = sums[2] + cuts - frees;
        Balance(sums)
    }

    /// Moves a cell to the other side. With `NOTES`, the cells whose gain changes are listed.
    fn flip<const NOTES: bool>(&mut self, cell: u32) {
        self.balance = self.after(cell);
        let (from, own) = (self.side[cell as usize] as usize, self.cells[cell as usize]);
        self.side[cell as usize] ^= 1;
        let Cut { graph, cells, changed, counts, .. } = self;
        let mut change = |other: u32, frees: u32, cuts: u32| {
            let entry = &mut cells[other as usize];
            (entry.frees, entry.cuts) = (entry.frees.wrapping_add(frees), entry.cuts.wrapping_add(cuts));
            if NOTES && !entry.is_locked && !std::mem::replace(&mut entry.is_changed, true) {
                changed.push(other);
            }
        };
        for node in graph.nodes_of.get(cell as usize).iter().map(|&node| node as usize) {
            let (weight, counts) = (graph.weight[node], &mut counts[node]);
            let (there, here) = (counts[1 - from], (counts[from].0 - 1, counts[from].1 ^ cell));
            (counts[from], counts[1 - from]) = (here, (there.0 + 1, there.1 ^ cell));
            match there.0 {
                0 => graph.cells_of.get(node).iter().for_each(|&other| change(other, 0, weight.wrapping_neg())),
                1 => change(there.1, weight.wrapping_neg(), 0),
                _ => {}
            }
            match here.0 {
                0 => graph.cells_of.get(node).iter().for_each(|&other| change(other, 0, weight)),
                1 => change(here.1, weight, 0),
                _ => {}
            }
        }
        // Moving it back would undo exactly this.
        (cells[cell as usize].frees, cells[cell as usize].cuts) = (own.cuts, own.frees);
    }

    fn enqueue_changed(&mut self) {
        while let Some(cell) = self.changed.pop() {
            self.enqueue(cell);
        }
    }

    fn enqueue(&mut self, cell: u32) {
        self.clock += 1;
        let entry = &mut self.cells[cell as usize];
        (entry.queued_at, entry.is_changed) = (self.clock, false);
        self.queues[self.side[cell as usize] as usize].push((entry.frees as i32 - entry.cuts as i32, self.clock, cell));
    }
}
