//! Crossover from an interior optimum of a linear program to an optimal basis.
