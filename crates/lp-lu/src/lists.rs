//! Many growable lists in one allocation.

/// Stands for no index.
pub(crate) const NONE: u32 = u32::MAX;

/// A matrix entry. It is packed because solves are bound by memory traffic.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(4))]
pub(crate) struct Entry {
    pub index: u32,
    pub value: f64,
}

impl Entry {
    #[inline]
    pub(crate) fn new(index: usize, value: f64) -> Entry {
        Entry { index: index as u32, value }
    }

    #[inline]
    pub(crate) fn at(self) -> usize {
        self.index as usize
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: usize,
    len: u32,
    capacity: u32,
}

/// A list that outgrows its capacity moves to the end of the storage and doubles, so the gaps are a bounded fraction.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lists<T> {
    spans: Vec<Span>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    pub(crate) fn clear(&mut self) {
        self.spans.clear();
        self.items.clear();
    }

    /// Starts again with `count` lists that hold the `(list, item)` pairs in their order.
    pub(crate) fn refill(&mut self, count: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) {
        self.spans.clear();
        self.spans.resize(count, Span::default());
        pairs.clone().for_each(|(list, _)| self.spans[list].capacity += 1);
        let mut total = 0;
        for span in &mut self.spans {
            span.start = total;
            total += span.capacity as usize;
        }
        self.items.resize(total, T::default());
        pairs.for_each(|(list, item)| {
            let span = &mut self.spans[list];
            self.items[span.start + span.len as usize] = item;
            span.len += 1;
        });
    }

    /// Appends a list.
    #[inline]
    pub(crate) fn add(&mut self, items: impl IntoIterator<Item = T>) {
        let start = self.items.len();
        self.items.extend(items);
        let len = (self.items.len() - start) as u32;
        self.spans.push(Span { start, len, capacity: len });
    }

    pub(crate) fn count(&self) -> usize {
        self.spans.len()
    }

    /// The length of the storage, gaps included.
    pub(crate) fn size(&self) -> usize {
        self.items.len()
    }

    #[inline]
    pub(crate) fn get(&self, list: usize) -> &[T] {
        let span = self.spans[list];
        &self.items[span.start..span.start + span.len as usize]
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, list: usize) -> &mut [T] {
        let span = self.spans[list];
        &mut self.items[span.start..span.start + span.len as usize]
    }

    /// Every item with the number of its list.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (usize, T)> + Clone {
        (0..self.count()).flat_map(|list| self.get(list).iter().map(move |&item| (list, item)))
    }

    #[inline]
    pub(crate) fn push(&mut self, list: usize, item: T) {
        if self.spans[list].len == self.spans[list].capacity {
            self.grow(list);
        }
        let span = &mut self.spans[list];
        self.items[span.start + span.len as usize] = item;
        span.len += 1;
    }

    fn grow(&mut self, list: usize) {
        let span = &mut self.spans[list];
        let start = self.items.len();
        self.items.extend_from_within(span.start..span.start + span.len as usize);
        span.start = start;
        span.capacity = span.len.saturating_mul(2).saturating_add(4);
        self.items.resize(start + span.capacity as usize, T::default());
    }

    /// Empties the lists that `is_kept` refuses, and closes all gaps. A list keeps room to grow by a quarter at most.
    pub(crate) fn compact(&mut self, is_kept: impl Fn(usize) -> bool) {
        let mut kept = Vec::new();
        for (list, span) in self.spans.iter_mut().enumerate() {
            if is_kept(list) { kept.push(span) } else { *span = Span::default() }
        }
        kept.sort_unstable_by_key(|span| span.start);
        let mut end = 0;
        for span in kept {
            self.items.copy_within(span.start..span.start + span.len as usize, end);
            span.start = end;
            span.capacity = span.capacity.min(span.len.saturating_add(span.len / 4));
            end += span.capacity as usize;
        }
        self.items.truncate(end);
    }

    /// Removes the first item that `matches`, and puts the last in its place.
    #[inline]
    pub(crate) fn take(&mut self, list: usize, matches: impl Fn(T) -> bool) -> Option<T> {
        let items = self.get_mut(list);
        let place = items.iter().position(|&item| matches(item))?;
        let item = items[place];
        items[place] = items[items.len() - 1];
        self.spans[list].len -= 1;
        Some(item)
    }

    #[inline]
    pub(crate) fn retain(&mut self, list: usize, mut keep: impl FnMut(T) -> bool) {
        let items = self.get_mut(list);
        let mut kept = 0;
        for place in 0..items.len() {
            let item = items[place];
            items[kept] = item;
            kept += usize::from(keep(item));
        }
        self.spans[list].len = kept as u32;
    }
}

/// The largest magnitude among `entries`.
#[inline]
pub(crate) fn largest<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> f64 {
    entries.into_iter().fold(0.0, |most, entry| if entry.value.abs() > most { entry.value.abs() } else { most })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn compaction_keeps_the_items_and_frees_the_rest() {
        let mut lists = Lists::default();
        lists.refill(10, std::iter::empty());
        (0..1000).for_each(|item| lists.push(item % 10, item));
        lists.compact(|list| list % 5 == 0);
        assert!(lists.size() <= 250 && lists.get(1).is_empty(), "{}", lists.size());
        (1000..2000).step_by(5).for_each(|item| lists.push(item % 10, item));
        assert!([0, 5].iter().all(|&list| lists.get(list).iter().copied().eq((list..2000).step_by(10))));
    }
}
