//! The library, as its users call it.

mod differential;
mod generate;
mod input;
mod limits;
mod numerics;
mod reuse;
mod stored;
mod threads;
mod verify;
