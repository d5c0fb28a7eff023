//! Classes of rows, or of columns, that split until the other side's classes cannot tell their members apart.
//!
//! When a class splits, its largest part keeps the name and only the others are announced to the other side. So an
//! item is announced at most a logarithmic number of times.

use std::ops::Range;

use super::residue;
use crate::matrix::Lines;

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
    /// The items of one colour make a class.
    pub(super) fn new(colours: &[u64]) -> Partition {
        let count = colours.len() as u32;
        let mut partition = Partition {
            order: (0..count).collect(),
            places: (0..count).collect(),
            class_of: vec![0; colours.len()],
            stretches: (count > 0).then_some(0..count).into_iter().collect(),
            news: Vec::new(),
            sums: vec![0; colours.len()],
        };
        partition.split(colours.iter().zip(0..).map(|(&colour, item)| (0, colour, item)).collect());
        partition.news = (0..count).collect();
        partition
    }

    pub(super) fn count(&self) -> usize {
        self.stretches.len()
    }

    pub(super) fn class_of(&self, item: usize) -> usize {
        self.class_of[item] as usize
    }

    pub(super) fn members(&self, class: usize) -> &[u32] {
        &self.order[self.stretches[class].start as usize..self.stretches[class].end as usize]
    }

    pub(super) fn has_news(&self) -> bool {
        !self.news.is_empty()
    }

    /// Splits the classes of `other` by their members' sums over this side's new classes. `lines` are this side's.
    pub(super) fn announce(&mut self, lines: &Lines, other: &mut Partition) {
        let mut touched = Vec::new();
        for item in self.news.drain(..) {
            let weight = residue::weight(u64::from(self.class_of[item as usize]));
            for entry in lines.get(item as usize) {
                let sum = &mut other.sums[entry.index()];
                if *sum == 0 {
                    touched.push(entry.index());
                }
                *sum = residue::add_product(*sum, residue::of(entry.value), weight);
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

    /// Renames the classes in the order of their first items, which keeps what locality the model has.
    pub(super) fn rename_in_order(&mut self) {
        let mut names = vec![None; self.count()];
        let mut stretches = Vec::with_capacity(self.count());
        for class in &mut self.class_of {
            *class = *names[*class as usize].get_or_insert_with(|| {
                stretches.push(self.stretches[*class as usize].clone());
                stretches.len() as u32 - 1
            });
        }
        self.stretches = stretches;
    }

    pub(super) fn into_classes(self) -> Vec<u32> {
        self.class_of
    }
}
