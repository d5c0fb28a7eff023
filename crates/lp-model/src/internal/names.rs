//! Names in one buffer, since a string for each takes more memory than the numbers of a sparse model.

use crate::Model;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct NameList {
    text: String,
    ends: Vec<usize>,
}

impl NameList {
    pub fn count(&self) -> usize {
        self.ends.len()
    }

    pub fn push(&mut self, name: &str) {
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }

    /// Empty beyond the list.
    pub(crate) fn get(&self, index: usize) -> &str {
        let start = || index.checked_sub(1).map_or(0, |before| self.ends[before]);
        self.ends.get(index).map_or("", |&end| &self.text[start()..end])
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.count()).map(|index| self.get(index))
    }

    /// Names item `index`, which comes after all that have a name.
    pub(crate) fn push_at(&mut self, index: usize, name: &str) {
        self.ends.truncate(index);
        self.text.truncate(self.ends.last().copied().unwrap_or(0));
        self.ends.resize(index, self.text.len());
        self.push(name);
    }

    /// The list may stop short of `is_kept`.
    pub(crate) fn retain(&mut self, is_kept: &[bool]) {
        *self = self.iter().zip(is_kept).filter_map(|(name, &is_kept)| is_kept.then_some(name)).collect();
    }
}

impl<S: AsRef<str>> FromIterator<S> for NameList {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> NameList {
        let names = names.into_iter();
        let mut list = NameList { text: String::new(), ends: Vec::with_capacity(names.size_hint().0) };
        names.for_each(|name| list.push(name.as_ref()));
        list
    }
}

/// As [`Model::set_names`], for lists of the right lengths.
pub fn set_names(model: &mut Model, columns: NameList, rows: NameList) {
    (model.column_names, model.row_names) = (columns, rows);
}
