//! What the direct KKT solver needs from an LDLᵀ factorization, be it our own or that of a back end.

use std::fmt::Debug;

use super::solver::Regularization;
use crate::numeric::{Entries, Factor, PivotRule};
use crate::{Error, LostPivots, Stop};

pub(super) trait Factorizer: Debug + Send + Sync {
    /// Whether the factorization heeds [`Regularization::single_precision`].
    const HAS_SINGLE_PRECISION: bool = false;

    /// Factors the matrix that `entries` assembles, with the relative part of the `regularization`.
    fn factor(
        &mut self,
        entries: &dyn Entries,
        regularization: Regularization,
        stop: Stop,
    ) -> Result<LostPivots, Error>;

    /// Solves in place for each of the right-hand sides that lie one after another in `vectors`.
    fn solve_in_place(&mut self, vectors: &mut [f64], stop: Stop) -> Result<(), Error>;

    /// The factorizations so far that [`Factorizer::factor`] has repeated by itself.
    fn repeats(&self) -> usize {
        0
    }
}

impl Factorizer for Factor {
    const HAS_SINGLE_PRECISION: bool = true;

    fn factor(
        &mut self,
        entries: &dyn Entries,
        regularization: Regularization,
        stop: Stop,
    ) -> Result<LostPivots, Error> {
        let Regularization { relative: shift, single_precision, .. } = regularization;
        self.factorize(entries, PivotRule { shift, threshold: shift / 2.0, single_precision }, stop)
    }

    fn solve_in_place(&mut self, vectors: &mut [f64], _: Stop) -> Result<(), Error> {
        self.solve(vectors);
        Ok(())
    }
}
