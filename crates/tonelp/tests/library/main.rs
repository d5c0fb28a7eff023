//! The library, as its users call it.

mod differential;
mod generate;
mod input;
mod limits;
mod numerics;
mod reuse;
mod threads;
mod verify;
