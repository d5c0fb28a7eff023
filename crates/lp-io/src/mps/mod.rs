//! The MPS format.

mod fields;
mod meaning;
mod read;
mod section;

pub(crate) use read::read;
