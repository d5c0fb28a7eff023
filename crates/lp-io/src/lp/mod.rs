//! The CPLEX LP format.

mod author;
mod bounds;
mod cut;
mod expression;
mod keyword;
mod label;
mod read;
mod rows;
mod sightings;
mod tokens;
mod whole_names;
mod write;

pub(crate) use author::Author;
pub(crate) use keyword::is_reserved;
pub(crate) use read::{commented_name, read};
pub(crate) use write::write;
