//! The program, run as a user runs it.

mod check;
mod commands;
mod common;
mod data;
mod outputs;
#[cfg(unix)]
mod process;
mod solve;
