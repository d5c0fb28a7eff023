//! The `tonelp` program.

mod allocator;

use std::process::ExitCode;

fn main() -> ExitCode {
    allocator::set_up();
    ExitCode::from(tonelp_cli::main(std::env::args_os()))
}
