//! Shared with the crates of this workspace, which pin its version. Not part of the stable interface.

pub mod decimal;
mod fineness;
pub mod lineage;
pub mod magnitudes;
pub mod names;
pub mod optimum;
pub(crate) mod parts;
pub mod rays;
mod wide;

pub use wide::Wide;
