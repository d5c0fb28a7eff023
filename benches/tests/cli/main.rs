//! lp-bench through its command line.

mod common;
mod compare;
#[cfg(unix)]
mod external;
mod generate;
mod report;
mod run;
