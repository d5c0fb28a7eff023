//! Exact solves, and the check of their answers.

mod claims;
mod solves;
