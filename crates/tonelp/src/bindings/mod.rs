//! What the program, the Python module and the C interface share. It is no part of the public interface.

pub mod edit;
mod named;
mod relay;

pub use named::{OptionError, parse_size, set_option};
pub use relay::{Listening, solve_observed_here};
