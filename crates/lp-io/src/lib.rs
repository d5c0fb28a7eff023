//! Readers and writers for MPS, LP and solution files.

#![forbid(unsafe_code)]

mod draft;
mod error;
mod input;
mod limits;
mod mps;
mod names;
mod number;
mod read;
mod text;
mod warning;

pub use error::{ReadError, ReadErrorKind};
pub use read::{ModelFile, ReadOptions, read, read_path};
pub use text::escape_controls;
pub use warning::Warning;
