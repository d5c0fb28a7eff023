//! Sparse LU factorization of a simplex basis B, with updates when a column of B is replaced.
//!
//! ```text
//! P·B·Q = L·U,   with permutations P and Q, L unit lower triangular and U upper triangular
//! ```
//!
//! | task | method of [`Lu`] |
//! |---|---|
//! | factor B, and replace dependent columns by unit columns | [`factor`](Lu::factor) |
//! | select a well-conditioned basis from candidate columns | [`choose`](Lu::choose) |
//! | solve Bx = b (FTRAN) | [`solve`](Lu::solve), [`solve_dense`](Lu::solve_dense) |
//! | solve Bᵀy = c (BTRAN) | [`solve_transposed`](Lu::solve_transposed) and its dense form |
//! | replace a column | [`replace`](Lu::replace) |
//! | add a row with its slack | [`append_row`](Lu::append_row) |
//! | learn when to factor again | [`is_worn`](Lu::is_worn) |
//!
//! # Method
//!
//! The factorization first pivots on column and row singletons, which cause no fill. It factors the remaining nucleus
//! by Markowitz's rule with threshold pivoting, and switches to dense elimination once the active submatrix has filled
//! in. Solves exploit the sparsity of the right-hand side, so their time follows the nonzeros that they meet. A column
//! is replaced by a Forrest–Tomlin update.
//!
//! H. M. Markowitz, "The elimination form of the inverse and its application to linear programming" (1957).
//!
//! U. H. Suhl and L. M. Suhl, "Computing sparse LU factorizations for large-scale linear programming bases" (1990).
//!
//! J. J. H. Forrest and J. A. Tomlin, "Updated triangular factors of the basis to maintain sparsity in the product form
//! simplex method" (1972).
//!
//! # Example
//!
//! A sparse vector is a list of `(index, value)` in any order. A column's index in B is its *position*, so x and c are
//! indexed by position, and b and y by row. The tolerances suit a matrix whose rows are scaled alike.
//!
//! ```
//! use lp_lu::Lu;
//!
//! let columns = [vec![(0, 2.0), (1, 1.0)], vec![(1, 4.0)]];
//! let mut lu = Lu::default();
//! let repairs = lu.factor(2, |position| columns[position].iter().copied(), &|| false)?;
//! assert!(repairs.is_empty());
//!
//! let entering = [(0, 2.0), (1, 9.0)];
//! let mut x = entering.to_vec();
//! lu.solve(&mut x)?;
//! x.sort_by_key(|entry| entry.0);
//! assert_eq!(x, [(0, 1.0), (1, 2.0)]);
//!
//! lu.replace(1, &entering, x[1].1)?;
//! let mut b = [4.0, 10.0];
//! lu.solve_dense(&mut b)?;
//! assert_eq!(b, [1.0, 1.0]);
//! # Ok::<(), lp_lu::LuError>(())
//! ```

#![forbid(unsafe_code)]

mod buckets;
mod dense;
mod dense_block;
mod eliminate;
mod error;
mod factors;
mod lists;
mod markowitz;
mod parameters;
mod queue;
mod record;
mod scalar;
mod singletons;
mod sweep;
#[cfg(test)]
mod tests;
mod triangle;

pub use error::LuError;

use crate::parameters::{DROP_TOLERANCE, SELECTION_TOLERANCE, SINGULARITY_TOLERANCE};
use eliminate::Eliminator;
use factors::Factors;

/// A dependent column that [`Lu::factor`] replaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// The position of the column.
    pub position: usize,
    /// The row in which the unit column that took its place has its 1.
    pub row: usize,
}

/// The factors of a square matrix `B`, with the workspace for its solves. The default has no rows.
///
/// The tolerances suit a matrix whose rows are scaled alike.
#[derive(Clone, Debug, Default)]
pub struct Lu {
    factors: Factors,
    eliminator: Eliminator,
}

impl Lu {
    /// Factors the matrix of order `dimension` whose column at each position is `column(position)`. If the matrix is
    /// singular, unit columns replace the dependent ones, and the factor is that of the repaired matrix.
    ///
    /// # Errors
    /// If `stop` returns true, or an entry is out of range, repeated or not finite.
    pub fn factor<C: ExactSizeIterator<Item = (usize, f64)>>(
        &mut self,
        dimension: usize,
        column: impl Fn(usize) -> C,
        stop: &dyn Fn() -> bool,
    ) -> Result<Vec<Repair>, LuError> {
        self.factor_with_tolerance(SINGULARITY_TOLERANCE, dimension, column, stop)
    }

    /// As [`Lu::factor`], but a column is dependent only if it cancels completely. The caller should refine its solves.
    #[doc(hidden)]
    pub fn factor_ill_conditioned<C: ExactSizeIterator<Item = (usize, f64)>>(
        &mut self,
        dimension: usize,
        column: impl Fn(usize) -> C,
        stop: &dyn Fn() -> bool,
    ) -> Result<Vec<Repair>, LuError> {
        self.factor_with_tolerance(0.0, dimension, column, stop)
    }

    fn factor_with_tolerance<C: ExactSizeIterator<Item = (usize, f64)>>(
        &mut self,
        rank_tolerance: f64,
        dimension: usize,
        column: impl Fn(usize) -> C,
        stop: &dyn Fn() -> bool,
    ) -> Result<Vec<Repair>, LuError> {
        self.factors.release_if_large();
        self.eliminator.run(dimension, &[dimension], column, rank_tolerance, stop)?;
        let record = &mut self.eliminator.record;
        let mut repairs = Vec::new();
        if record.active_rows() > 0 {
            let mut is_dependent = vec![true; dimension];
            record.pivots.iter().for_each(|pivot| is_dependent[pivot.column as usize] = false);
            let positions = (0..dimension).filter(|&position| is_dependent[position]);
            let rows = (0..dimension).filter(|&row| record.is_active(row));
            repairs.extend(positions.zip(rows).map(|(position, row)| Repair { position, row }));
        }
        self.factors.assemble(record, repairs.iter().map(|repair| repair.position as u32), |pivot| pivot.column);
        Ok(repairs)
    }

    /// Chooses independent columns of `dimension` rows from any number of candidates, and factors them.
    ///
    /// Each of `tiers` lists arguments for `column`, and earlier tiers are preferred. A candidate is chosen only if it
    /// is well clear of the span of those chosen from its own and earlier tiers. The result gives the candidate at each
    /// position, or `None` where position `i` holds the unit column of row `i`.
    ///
    /// # Errors
    /// As [`Lu::factor`]; tiers that are not needed are not read.
    pub fn choose<C: ExactSizeIterator<Item = (usize, f64)>>(
        &mut self,
        dimension: usize,
        tiers: &[&[usize]],
        column: impl Fn(usize) -> C,
        stop: &dyn Fn() -> bool,
    ) -> Result<Vec<Option<usize>>, LuError> {
        let candidates = tiers.concat();
        let ends: Vec<usize> = tiers
            .iter()
            .scan(0, |end, tier| {
                *end += tier.len();
                Some(*end)
            })
            .collect();
        self.factors.release_if_large();
        self.eliminator.run(dimension, &ends, |id| column(candidates[id]), SELECTION_TOLERANCE, stop)?;
        let record = &mut self.eliminator.record;
        let mut chosen = vec![None; dimension];
        record.pivots.iter().for_each(|pivot| chosen[pivot.row as usize] = Some(candidates[pivot.column as usize]));
        let unit_positions = (0..dimension as u32).filter(|&row| chosen[row as usize].is_none());
        self.factors.assemble(record, unit_positions, |pivot| pivot.row);
        Ok(chosen)
    }

    /// Solves `Bx = b` in place: `vector` goes in indexed by row, with repeated entries summed, and comes out indexed
    /// by position. Entries up to 10⁻¹⁴·min(1, ‖b‖∞) are dropped.
    ///
    /// # Errors
    /// If an index is out of range.
    pub fn solve(&mut self, vector: &mut Vec<(usize, f64)>) -> Result<(), LuError> {
        self.check(vector)?;
        self.factors.solve(vector, DROP_TOLERANCE);
        Ok(())
    }

    /// As [`Lu::solve`] for `column` and `other` in one pass. `both` gets the positions at which either is nonzero.
    #[doc(hidden)]
    pub fn solve_pair(
        &mut self,
        column: &[(usize, f64)],
        other: &[(usize, f64)],
        both: &mut Vec<(usize, [f64; 2])>,
    ) -> Result<(), LuError> {
        self.check(column).and(self.check(other))?;
        self.factors.solve_pair(column, other, DROP_TOLERANCE, both);
        Ok(())
    }

    /// Solves `Bᵀy = c` as [`Lu::solve`] does, from positions to rows.
    ///
    /// # Errors
    /// If an index is out of range.
    pub fn solve_transposed(&mut self, vector: &mut Vec<(usize, f64)>) -> Result<(), LuError> {
        self.check(vector)?;
        self.factors.solve_transposed(vector, DROP_TOLERANCE);
        Ok(())
    }

    /// As [`Lu::solve`], but no small entry is dropped.
    ///
    /// # Errors
    /// If an index is out of range.
    pub fn solve_without_dropping(&mut self, vector: &mut Vec<(usize, f64)>) -> Result<(), LuError> {
        self.check(vector)?;
        self.factors.solve(vector, 0.0);
        Ok(())
    }

    /// As [`Lu::solve_transposed`], but no small entry is dropped.
    ///
    /// # Errors
    /// If an index is out of range.
    pub fn solve_transposed_without_dropping(&mut self, vector: &mut Vec<(usize, f64)>) -> Result<(), LuError> {
        self.check(vector)?;
        self.factors.solve_transposed(vector, 0.0);
        Ok(())
    }

    /// Solves `Bx = b` in place, and drops nothing.
    ///
    /// # Errors
    /// If the length is not the dimension.
    pub fn solve_dense(&mut self, vector: &mut [f64]) -> Result<(), LuError> {
        self.through_sparse(vector, Factors::solve)
    }

    /// Solves `Bᵀy = c` in place, and drops nothing.
    ///
    /// # Errors
    /// If the length is not the dimension.
    pub fn solve_transposed_dense(&mut self, vector: &mut [f64]) -> Result<(), LuError> {
        self.through_sparse(vector, Factors::solve_transposed)
    }

    fn through_sparse(
        &mut self,
        vector: &mut [f64],
        solve: fn(&mut Factors, &mut Vec<(usize, f64)>, f64),
    ) -> Result<(), LuError> {
        if vector.len() != self.factors.dimension() {
            return Err(LuError::Length(vector.len()));
        }
        let mut entries = Vec::with_capacity(vector.len());
        entries.extend(vector.iter_mut().map(std::mem::take).enumerate().filter(|entry| entry.1 != 0.0));
        solve(&mut self.factors, &mut entries, 0.0);
        entries.into_iter().for_each(|(index, value)| vector[index] = value);
        Ok(())
    }

    /// Puts `column` at `position` by a Forrest–Tomlin update.
    ///
    /// `pivot` is entry `position` of `B⁻¹·column`, from either kind of solve; the update computes it another way
    /// and compares. It reuses the work of the last [`Lu::solve`] if that was of `column`, and of the last
    /// [`Lu::solve_transposed`] if that was of `[(position, 1.0)]`.
    ///
    /// # Errors
    /// If an index is out of range, or [`LuError::Unstable`] if the pivot is 0 or its two values disagree.
    pub fn replace(&mut self, position: usize, column: &[(usize, f64)], pivot: f64) -> Result<(), LuError> {
        self.check(column)?;
        self.check(&[(position, pivot)])?;
        self.factors.replace(position, column, pivot, DROP_TOLERANCE)
    }

    /// Adds a last row, whose entries `row` gives by position, and a last column with a 1 in that row alone.
    ///
    /// # Errors
    /// If a position is out of range.
    pub fn append_row(&mut self, row: &[(usize, f64)]) -> Result<(), LuError> {
        self.check(row)?;
        self.factors.append_row(row, DROP_TOLERANCE)
    }

    /// The memory of one entry of the factor, with its copies in the workspace.
    #[doc(hidden)]
    pub const BYTES_PER_ENTRY: u64 = 64;

    /// Later factorizations fail with [`LuError::OutOfMemory`] before they take more than about `bytes`.
    #[doc(hidden)]
    pub fn limit_memory(&mut self, bytes: Option<u64>) {
        self.eliminator.record.most_entries = bytes.and_then(|bytes| (bytes / Lu::BYTES_PER_ENTRY).try_into().ok());
    }

    #[doc(hidden)]
    pub fn memory_limit(&self) -> Option<u64> {
        self.eliminator.record.most_entries.map(|entries| entries as u64 * Lu::BYTES_PER_ENTRY)
    }

    /// The number of columns replaced since the last factorization.
    pub fn updates(&self) -> usize {
        self.factors.updates()
    }

    /// Whether a new factorization is due: the updates have added as much work to the solves as a factorization costs,
    /// or hold too many entries, or are so many that their errors add up. The test counts operations, not time.
    pub fn is_worn(&self) -> bool {
        self.factors.is_worn()
    }

    /// The multiply-adds of all factorizations and solves so far, roughly.
    #[doc(hidden)]
    pub fn work(&self) -> usize {
        self.factors.work()
    }

    fn check(&self, vector: &[(usize, f64)]) -> Result<(), LuError> {
        let outside = vector.iter().find(|entry| entry.0 >= self.factors.dimension());
        outside.map_or(Ok(()), |entry| Err(LuError::OutOfRange(entry.0)))
    }
}
