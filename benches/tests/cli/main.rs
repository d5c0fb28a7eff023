//! lp-bench through its command line.

mod common;
mod compare;
#[cfg(unix)]
mod external;
mod generate;
mod replay;
mod report;
mod resolve;
mod run;
