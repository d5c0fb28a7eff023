//! The library, as its users call it.

mod amplified;
mod backend;
mod differential;
#[cfg(feature = "exact")]
mod exact;
#[cfg(feature = "io")]
mod files;
mod generate;
mod hard;
mod iis;
mod input;
mod lexicographic;
mod limits;
mod numerics;
mod oracle;
mod outlook;
mod postsolve;
mod ranging;
mod relaxation;
mod reuse;
mod scale;
mod stored;
mod structure;
mod threads;
mod truth;
mod verify;
mod warm;
