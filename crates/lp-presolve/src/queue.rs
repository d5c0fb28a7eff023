//! A first-in, first-out list of rows or columns to look at, each at most once.

use std::collections::VecDeque;

use lp_threads::{concat, map, select};

/// A thread sifts this many items at a time. A queue is crowded with two such pieces, and one in this many of all items.
const PIECE: usize = 4000;
const SPARSEST: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Out,
    In,
    Removed,
}

#[derive(Default)]
pub(crate) struct Queue {
    waiting: VecDeque<u32>,
    places: Vec<Place>,
}

impl Queue {
    pub(crate) fn empty(count: usize) -> Queue {
        Queue { waiting: VecDeque::new(), places: vec![Place::Out; count] }
    }

    pub(crate) fn full(count: usize) -> Queue {
        Queue { waiting: (0..count as u32).collect(), places: vec![Place::In; count] }
    }

    #[inline]
    pub(crate) fn push(&mut self, item: usize) {
        if self.places[item] == Place::Out {
            self.places[item] = Place::In;
            self.waiting.push_back(item as u32);
        }
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<usize> {
        loop {
            let item = self.waiting.pop_front()? as usize;
            if self.places[item] == Place::In {
                self.places[item] = Place::Out;
                return Some(item);
            }
        }
    }

    /// Whether it pays to go through all items, on all threads, rather than through those that wait.
    pub(crate) fn is_crowded(&self) -> bool {
        self.waiting.len() >= (2 * PIECE).max(self.places.len() / SPARSEST)
    }

    /// Keeps the items that `stay`, in rising order. Each piece of them has notes of its own, which are handed back.
    pub(crate) fn sift<N: Default + Send>(&mut self, stay: impl Fn(usize, &mut N) -> bool + Sync) -> Vec<N> {
        let pieces = map(self.places.chunks_mut(PIECE).enumerate(), |(piece, places)| {
            let (mut staying, mut notes) = (Vec::new(), N::default());
            for (item, place) in (piece * PIECE..).zip(places).filter(|(_, place)| **place == Place::In) {
                if stay(item, &mut notes) { staying.push(item as u32) } else { *place = Place::Out }
            }
            (staying, notes)
        });
        let (staying, notes) = pieces.into_iter().unzip();
        self.waiting = concat(staying).into();
        notes
    }

    /// The items that are not removed.
    pub(crate) fn left(&self) -> Vec<usize> {
        select(self.places.len(), |item| (!self.is_removed(item)).then_some(item))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    /// From now on the item is neither taken nor given.
    #[inline]
    pub(crate) fn remove(&mut self, item: usize) {
        self.places[item] = Place::Removed;
    }

    #[inline]
    pub(crate) fn has(&self, item: usize) -> bool {
        self.places[item] == Place::In
    }

    #[inline]
    pub(crate) fn is_removed(&self, item: usize) -> bool {
        self.places[item] == Place::Removed
    }
}
