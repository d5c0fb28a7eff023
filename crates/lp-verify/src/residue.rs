//! Removes the round-off that refinement leaves in entries of a basic solution that are exactly 0.
//!
//! The simplex method sets such an entry to 0 if it is within its own estimate of the error. Where that estimate misses
//! a few entries, a constraint can be left with nothing but round-off, and is then violated by all of its terms.

use crate::parameters::{RESIDUE, ROUNDING};
use crate::system::Inequalities;

/// Sets the negligible entries of `vector` to 0 in each violated constraint, and in those that this violates in turn.
pub(crate) fn clear_residue(system: &Inequalities, vector: &mut [f64]) {
    let negligible = RESIDUE * vector.iter().fold(0.0, |largest, entry| entry.abs().max(largest));
    let mut pending = Vec::from_iter(0..system.constraints.len());
    while let Some(i) = pending.pop() {
        let (entries, [lower, upper]) = (system.constraints.get(i), system.constraint_bounds[i]);
        let terms = entries.iter().map(|entry| entry.value * vector[entry.index()]);
        let (activity, size) = terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
        if (lower - activity).max(activity - upper) <= ROUNDING * size * entries.len() as f64 {
            continue;
        }
        for j in entries.iter().map(|entry| entry.index()) {
            let [lower, upper] = system.variable_bounds[j];
            if vector[j] != 0.0 && vector[j].abs() <= negligible && (lower..=upper).contains(&0.0) {
                vector[j] = 0.0;
                pending.extend(system.variables.get(j).iter().map(|entry| entry.index()));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use lp_model::{Col, Model, Sense};

    use super::*;
    use crate::matrix::Matrix;
    use crate::system::Bounds;

    #[test]
    fn round_off_goes_along_a_chain_and_tiny_values_that_fit_their_rows_stay() {
        let mut builder = Model::builder(Sense::Minimize);
        (0..6).for_each(|_| _ = builder.add_column("", 0.0, 0.0..));
        for j in [0, 1, 3] {
            builder.add_row("", 0.0..=0.0, [(Col(j), 1.0), (Col(j + 1), -0.5)]);
        }
        let model = builder.build().unwrap();
        let mut values = [0.0, 2e-25, 4e-25, 1e-30, 2e-30, 7.0];
        clear_residue(&Inequalities::primal(&Matrix::new(&model), Bounds::of(&model)), &mut values);
        assert_eq!(values, [0.0, 0.0, 0.0, 1e-30, 2e-30, 7.0]);
    }
}
