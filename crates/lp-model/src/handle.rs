//! Typed positions of columns and rows.

use std::fmt;

/// A column of a model, by its position from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Col(pub usize);

/// A row of a model, by its position from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Row(pub usize);

/// A column or a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    /// A column.
    Column(Col),
    /// A row.
    Row(Row),
}

impl fmt::Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Item::Column(Col(j)) => write!(f, "column {j}"),
            Item::Row(Row(i)) => write!(f, "row {i}"),
        }
    }
}
