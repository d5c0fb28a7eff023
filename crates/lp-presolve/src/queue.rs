//! A first-in, first-out list of rows or columns to look at, each at most once.

use std::collections::VecDeque;

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Out,
    In,
    Removed,
}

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

    /// Some that were removed may still count.
    pub(crate) fn len(&self) -> usize {
        self.waiting.len()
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
