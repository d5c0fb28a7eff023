//! The CPLEX LP format.

mod bounds;
mod expression;
mod keyword;
mod read;
mod rows;
mod tokens;
mod write;

pub(crate) use keyword::is_reserved;
pub(crate) use read::{commented_name, read};
pub(crate) use write::write;
