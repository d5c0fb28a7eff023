//! The library, as its users call it.

mod amplified;
mod differential;
#[cfg(feature = "exact")]
mod exact;
mod generate;
mod hard;
mod iis;
mod input;
mod limits;
mod numerics;
mod oracle;
mod outlook;
mod ranging;
mod reuse;
mod stored;
mod threads;
mod truth;
mod verify;
mod warm;
