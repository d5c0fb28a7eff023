//! Eliminates a large square block B from a matrix without factoring it, where few rows lie outside the block:
//!
//! ```text
//! A = [ B  C ]        Y = E·B⁻¹        G = F − Y·C
//!     [ E  F ]
//! ```
//!
//! G is the Schur complement, and is small and dense. Such a block is the discretised equation in the control of a
//! partial differential equation, or the balance equations of a Markov chain. Its factor can fill in heavily, and
//! B·Bᵀ has the square of its condition number. But its diagonal dominates, so a Krylov method on B itself converges in
//! a few dozen steps.

mod bicgstab;
mod matching;
mod parameters;
mod sweeps;

use sprs::CsMatView;

use crate::Stop;
use crate::lists::NONE;
use crate::passes::finite_norm;
use crate::random::Random;
use parameters::{FEWEST_BLOCK_ROWS, MULTIPLIER_ERROR, RIGHT_HAND_SIDES};
use sweeps::Sweeps;

/// A matrix A with its block B eliminated.
#[derive(Debug)]
pub struct SchurComplement {
    /// The row and the column of A for each diagonal entry of B.
    pub pivots: Vec<(usize, usize)>,
    /// The rows of A outside B.
    pub rows: Vec<usize>,
    /// The columns of A outside B.
    pub columns: Vec<usize>,
    /// The rows of Y, each with an entry for each pivot.
    pub multipliers: Vec<Vec<f64>>,
    /// The columns of G, one after another.
    entries: Vec<f64>,
    block: Sweeps,
    transposed: Sweeps,
}

impl SchurComplement {
    /// Finds a block among the entries of `matrix`, which is stored by columns, for which `may_pivot(row, column)`.
    /// Returns `None` if Y and G would take more than `bytes`, if the solves with B converge slowly, or on `stop`.
    pub fn new(
        matrix: CsMatView<'_, f64>,
        may_pivot: impl Fn(usize, usize) -> bool,
        bytes: u64,
        stop: Stop,
    ) -> Option<SchurComplement> {
        let pivots = matching::dominant_entries(matrix, may_pivot);
        let (mut of_row, mut of_column) = (vec![NONE; matrix.rows()], vec![NONE; matrix.cols()]);
        (0..).zip(&pivots).for_each(|(k, &(i, j))| (of_row[i], of_column[j]) = (k, k));
        let outside = |places: &[u32]| Vec::from_iter((0..places.len()).filter(|&index| places[index] == NONE));
        let (rows, columns) = (outside(&of_row), outside(&of_column));
        let needed = (rows.len() * size_of::<f64>()) as u64 * matrix.cols() as u64;
        if pivots.len() < FEWEST_BLOCK_ROWS || needed > bytes {
            return None;
        }

        let mut block = Vec::with_capacity(matrix.nnz());
        let mut e_rows = vec![Vec::new(); rows.len()];
        for (&value, (i, j)) in matrix.iter().filter(|(_, (_, j))| of_column[*j] != NONE) {
            match rows.binary_search(&i) {
                Ok(row) => e_rows[row].push((of_column[j] as usize, value)),
                Err(_) => block.push((of_row[i], of_column[j], value)),
            }
        }
        let (block, transposed) = lp_threads::join(
            true,
            || Sweeps::new(pivots.len(), block.iter().copied()),
            || Sweeps::new(pivots.len(), block.iter().map(|&(i, j, value)| (j, i, value))),
        );
        let multipliers = solve_all(&transposed, &e_rows, stop)?;

        let errors = Vec::from_iter(multipliers.iter().map(|y| MULTIPLIER_ERROR * finite_norm(y)));
        let mut entries = vec![0.0; rows.len() * columns.len()];
        for (g, &j) in entries.chunks_mut(rows.len().max(1)).zip(&columns) {
            let mut size = 0.0;
            for (i, value) in matrix.outer_view(j)?.iter() {
                match rows.binary_search(&i) {
                    Ok(row) => g[row] += value,
                    Err(_) => {
                        g.iter_mut().zip(&multipliers).for_each(|(g, y)| *g -= y[of_row[i] as usize] * value);
                        size += value.abs();
                    }
                }
            }
            // An entry that is within the error of the solves is dropped, so that it cannot become a pivot.
            g.iter_mut().zip(&errors).filter(|(g, error)| g.abs() <= *error * size).for_each(|(g, _)| *g = 0.0);
        }
        Some(SchurComplement { pivots, rows, columns, multipliers, entries, block, transposed })
    }

    /// The column of G that belongs to `self.columns[index]`.
    pub fn column(&self, index: usize) -> &[f64] {
        &self.entries[index * self.rows.len()..][..self.rows.len()]
    }

    /// Returns B⁻¹·`rhs`, unless the solve converges slowly or `stop` returns true.
    pub fn solve(&self, rhs: &[f64], stop: Stop) -> Option<Vec<f64>> {
        Some(bicgstab::solve::<1>(&self.block, rhs.as_chunks().0.to_vec(), stop)?.into_flattened())
    }

    /// Whether B·x = r can be solved for a random r. If B is singular, that has no solution with probability 1.
    pub fn is_nonsingular(&self, stop: Stop) -> bool {
        let mut random = Random(1);
        self.solve(&Vec::from_iter(self.pivots.iter().map(|_| 1.0 + random.fraction())), stop).is_some()
    }

    /// Works like [`SchurComplement::solve`] with Bᵀ.
    pub fn solve_transposed(&self, rhs: &[f64], stop: Stop) -> Option<Vec<f64>> {
        Some(bicgstab::solve::<1>(&self.transposed, rhs.as_chunks().0.to_vec(), stop)?.into_flattened())
    }
}

/// Solves for each of the sparse right-hand sides `all`. The first few go alone, so that little is lost on a block
/// that does not converge.
fn solve_all(block: &Sweeps, all: &[Vec<(usize, f64)>], stop: Stop) -> Option<Vec<Vec<f64>>> {
    let solve = |group: &[Vec<(usize, f64)>]| {
        let mut rhs = vec![[0.0; RIGHT_HAND_SIDES]; block.len()];
        for (lane, entries) in group.iter().enumerate() {
            entries.iter().for_each(|&(k, value)| rhs[k][lane] = value);
        }
        let solutions = bicgstab::solve(block, rhs, stop)?;
        Some(Vec::from_iter((0..group.len()).map(|lane| Vec::from_iter(solutions.iter().map(|entry| entry[lane])))))
    };
    let mut groups = all.chunks(RIGHT_HAND_SIDES);
    let mut solutions = groups.next().map_or(Some(Vec::new()), solve)?;
    for group in lp_threads::map(groups, solve) {
        solutions.extend(group?);
    }
    Some(solutions)
}

#[cfg(test)]
mod tests {
    use sprs::TriMat;

    use super::*;

    /// Convection and diffusion on a grid of `side`² nodes with this `diagonal`, and a last column that feeds node 7.
    fn grid(side: usize, diagonal: f64) -> sprs::CsMat<f64> {
        let nodes = side * side;
        let mut matrix = TriMat::new((nodes, nodes + 1));
        for node in 0..nodes {
            matrix.add_triplet(node, node, diagonal);
            for (step, has_neighbour) in [(1, node % side > 0), (side, node >= side)] {
                if has_neighbour {
                    matrix.add_triplet(node, node - step, -1.3);
                    matrix.add_triplet(node - step, node, -0.7);
                }
            }
        }
        matrix.add_triplet(7, nodes, 1.0);
        matrix.to_csc()
    }

    #[test]
    fn the_multipliers_cancel_the_block_and_leave_the_complement() {
        let matrix = grid(40, 4.0);
        let is_free = |j: usize| j % 300 != 150 && j < 1600;
        let schur = SchurComplement::new(matrix.view(), |_, j| is_free(j), u64::MAX, &|| false).unwrap();
        assert_eq!(schur.rows, [150, 450, 750, 1050, 1350]);
        assert_eq!(schur.columns, [150, 450, 750, 1050, 1350, 1600]);
        for (row, y) in schur.multipliers.iter().enumerate() {
            let mut weights = vec![0.0; matrix.rows()];
            weights[schur.rows[row]] = 1.0;
            schur.pivots.iter().zip(y).for_each(|(&(i, _), y)| weights[i] = -y);
            for (j, column) in matrix.outer_iterator().enumerate() {
                let wanted = schur.columns.binary_search(&j).map_or(0.0, |index| schur.column(index)[row]);
                assert!((column.dot_dense(&weights) - wanted).abs() < 1e-11, "row {row}, column {j}");
            }
        }
    }

    #[test]
    fn a_block_is_refused_if_it_converges_slowly_or_leaves_too_much() {
        let find = |diagonal: f64, bytes: u64| {
            SchurComplement::new(grid(40, diagonal).view(), |_, j| j != 5 && j < 1600, bytes, &|| false).is_some()
        };
        assert_eq!([find(4.0, 1 << 20), find(4.0, 1000), find(1.9, 1 << 20)], [true, false, false]);
    }
}
