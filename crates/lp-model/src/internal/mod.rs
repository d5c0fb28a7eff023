//! Shared with the crates of this workspace, which pin its version. Not part of the stable interface.

pub mod decimal;
pub mod lineage;
pub mod magnitudes;
pub mod names;
pub(crate) mod parts;
mod wide;

pub use wide::Wide;
