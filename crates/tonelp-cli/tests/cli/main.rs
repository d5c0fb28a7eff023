//! The program, run as a user runs it.

mod check;
mod commands;
mod common;
mod data;
#[cfg(target_os = "linux")]
mod memory;
mod other_solvers;
mod outputs;
#[cfg(unix)]
mod process;
mod released;
mod solve;
