//! Classes of rows, or of columns, that split until the other side's classes cannot tell their members apart.
//!
//! When a class splits, its largest part keeps the name and only the others are announced to the other side. So an
//! item is announced at most a logarithmic number of times.

use std::ops::Range;

use super::classes::{Classes, Members};
use super::residue;

pub(super) struct Partition {
    /// The items, class by class.
    order: Vec<u32>,
    places: Vec<u32>,
    class_of: Vec<u32>,
    /// Each class's stretch of `order`.
    stretches: Vec<Range<u32>>,
    /// Items whose class the other side has not yet heard of.
    news: Vec<u32>,
    /// For each item, a hash of its sums over the classes just announced.
    sums: Vec<u64>,
}

impl Partition {
    /// With no news.
    pub(super) fn new(classes: Classes) -> Partition {
        let (Members { items: order, starts }, mut places) = (classes.members(), vec![0; classes.of.len()]);
        (0..).zip(&order).for_each(|(place, &item)| places[item as usize] = place);
        let stretches = starts.windows(2).map(|ends| ends[0]..ends[1]).collect();
        Partition { sums: vec![0; order.len()], order, places, class_of: classes.of, stretches, news: Vec::new() }
    }

    /// Makes news of each class but the largest within each of the `earlier` ones, which the other side knows.
    pub(super) fn split_from(mut self, earlier: &Classes) -> Partition {
        // For each earlier class: the size and the name of its largest part.
        let mut largest = vec![(0, 0); earlier.count];
        for (stretch, class) in self.stretches.iter().zip(0..) {
            let part = &mut largest[earlier.of[self.order[stretch.start as usize] as usize] as usize];
            *part = (stretch.len(), class).max(*part);
        }
        let is_news = |&item: &u32| largest[earlier.of[item as usize] as usize].1 != self.class_of[item as usize];
        self.news = (0..self.order.len() as u32).filter(is_news).collect();
        self
    }

    pub(super) fn count(&self) -> usize {
        self.stretches.len()
    }

    pub(super) fn has_news(&self) -> bool {
        !self.news.is_empty()
    }

    /// Splits the classes of `other` by their members' sums over this side's new classes.
    pub(super) fn announce<E>(&mut self, entries: impl Fn(usize) -> E, other: &mut Partition)
    where
        E: Iterator<Item = (usize, f64)>,
    {
        let mut touched = Vec::new();
        for item in self.news.drain(..) {
            let weight = residue::weight(u64::from(self.class_of[item as usize]));
            for (index, value) in entries(item as usize) {
                let sum = &mut other.sums[index];
                if *sum == 0 {
                    touched.push(index);
                }
                *sum = residue::add_product(*sum, residue::of(value), weight);
            }
        }
        let mut keyed = Vec::with_capacity(touched.len());
        for item in touched {
            let (class, sum) = (other.class_of[item], std::mem::take(&mut other.sums[item]));
            if sum != 0 && other.stretches[class as usize].len() > 1 {
                keyed.push((class, sum, item as u32));
            }
        }
        other.split(keyed);
    }

    /// Takes `(class, key, item)`. Within a class, the items of each key make a part, and so do those not listed.
    fn split(&mut self, mut keyed: Vec<(u32, u64, u32)>) {
        keyed.sort_unstable_by_key(|&(class, key, _)| (class, key));
        let mut parts = Vec::new();
        for listed in keyed.chunk_by(|a, b| a.0 == b.0) {
            let class = listed[0].0 as usize;
            let Range { start, mut end } = self.stretches[class];
            for same_key in listed.chunk_by(|a, b| a.1 == b.1) {
                parts.push(end - same_key.len() as u32..end);
                for &(_, _, item) in same_key {
                    end -= 1;
                    self.move_to(item, end);
                }
            }
            parts.push(start..end);
            let largest = (0..parts.len()).max_by_key(|&part| parts[part].len()).unwrap_or(0);
            self.stretches[class] = parts.swap_remove(largest);
            for part in parts.drain(..).filter(|part| !part.is_empty()) {
                for &item in &self.order[part.start as usize..part.end as usize] {
                    self.class_of[item as usize] = self.stretches.len() as u32;
                    self.news.push(item);
                }
                self.stretches.push(part);
            }
        }
    }

    fn move_to(&mut self, item: u32, place: u32) {
        let (from, displaced) = (self.places[item as usize], self.order[place as usize]);
        self.order.swap(from as usize, place as usize);
        self.places.swap(item as usize, displaced as usize);
    }

    pub(super) fn into_classes(self) -> Classes {
        Classes::renamed(self.class_of, self.stretches.len())
    }
}
