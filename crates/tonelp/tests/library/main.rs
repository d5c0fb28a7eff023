//! The library, as its users call it.

mod differential;
mod generate;
mod hard;
mod input;
mod limits;
mod numerics;
mod oracle;
mod reuse;
mod stored;
mod threads;
mod truth;
mod verify;
mod warm;
