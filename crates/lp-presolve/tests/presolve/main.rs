//! Presolve, solve, postsolve, and check on the original.

mod cases;
mod crowds;
mod folding;
mod generate;
mod limits;
mod properties;
mod verify;
