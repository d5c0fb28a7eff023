//! Crossover and the simplex, held to `lp_model::check`.

mod edges;
mod generate;
mod random;
mod structured;
mod verify;
