//! From bytes to lines of UTF-8.

mod lines;

pub(crate) use lines::Lines;
