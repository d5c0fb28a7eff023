//! Crossover and the simplex, held to `lp_model::check`.

mod generate;
mod random;
mod verify;
