//! Names numbered in order of arrival.

use std::hash::{BuildHasher, Hasher};
use std::hint::black_box;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::error::{Fault, Parsed};
use crate::text::quote;
use crate::{ReadErrorKind, limits};

/// How many names [`Names::warm`] takes at once: enough to overlap their waits, and few enough to stay in the cache.
pub(crate) const BATCH: usize = 256;

/// All names lie in one buffer, so adding one allocates nothing. The hash's seed never shows in a result.
#[derive(Default)]
pub(crate) struct Names {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// Each index with its name's hash, so that growing the table need not visit the names.
    table: HashTable<(u32, u32)>,
    hasher: RandomState,
}

/// Spreads a stored hash over the 64 bits that the table looks at.
fn widen(hash: u32) -> u64 {
    (u64::from(hash) << 32) | u64::from(hash)
}

impl Names {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> &[u8] {
        &self.bytes[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    #[inline]
    fn hash(&self, name: &[u8]) -> u32 {
        let mut hasher = self.hasher.build_hasher();
        hasher.write(name);
        hasher.finish() as u32
    }

    #[inline]
    pub(crate) fn find(&self, name: &[u8]) -> Option<usize> {
        let found = self.table.find(widen(self.hash(name)), |entry| self.get(entry.0 as usize) == name);
        found.map(|entry| entry.0 as usize)
    }

    /// Brings into the cache what finding `names` will read, and calls `also` with their likely indices.
    ///
    /// One search waits for memory several times in turn, which dominates reading once the table outgrows the cache.
    /// Here each step is a short loop over all the names, so the processor waits for many of them at once.
    pub(crate) fn warm<'n>(&self, names: impl Iterator<Item = &'n [u8]>, mut also: impl FnMut(usize)) {
        let hashes: Vec<u32> = names.map(|name| self.hash(name)).collect();
        let entries = hashes.iter().filter_map(|&hash| self.table.find(widen(hash), |entry| entry.1 == hash));
        let indices: Vec<usize> = entries.map(|entry| entry.0 as usize).collect();
        let found: Vec<&[u8]> = indices.iter().map(|&index| self.get(index)).collect();
        black_box(found.iter().fold(0, |sum, name| sum ^ name[0] ^ name[name.len() - 1]));
        indices.into_iter().for_each(&mut also);
    }

    /// Like [`Names::find`], but first tries `near` and the next, since files mostly keep to one order.
    #[inline]
    pub(crate) fn find_near(&self, name: &[u8], near: usize) -> Option<usize> {
        (near..self.len().min(near + 2)).find(|&index| self.get(index) == name).or_else(|| self.find(name))
    }

    /// Adds a name that is not there yet. An empty one takes an index but cannot be found.
    pub(crate) fn push(&mut self, name: &[u8]) -> Parsed<usize> {
        let index = self.len();
        if name.len() > limits::NAME_BYTES {
            let message = format!("the name {} is longer than {} bytes", quote(name), limits::NAME_BYTES);
            return Err(Fault::new(ReadErrorKind::Limit, message));
        }
        if index >= limits::ITEMS {
            return Err(Fault::new(ReadErrorKind::Limit, format!("more than {} rows or columns", limits::ITEMS)));
        }
        self.bytes.extend_from_slice(name);
        self.ends.push(self.bytes.len());
        if !name.is_empty() {
            let hash = self.hash(name);
            self.table.insert_unique(widen(hash), (index as u32, hash), |entry| widen(entry.1));
        }
        Ok(index)
    }

    /// Takes back the last name.
    pub(crate) fn pop(&mut self) {
        let Some(last) = self.len().checked_sub(1) else { return };
        let hash = widen(self.hash(self.get(last)));
        if let Ok(entry) = self.table.find_entry(hash, |entry| entry.0 as usize == last) {
            entry.remove();
        }
        self.ends.pop();
        self.bytes.truncate(self.ends.last().copied().unwrap_or(0));
    }

    pub(crate) fn string(&self, index: usize) -> String {
        let name = self.get(index);
        str::from_utf8(name).map_or_else(|_| String::from_utf8_lossy(name).into_owned(), str::to_owned)
    }
}
