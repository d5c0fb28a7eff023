//! Solves modulo the prime, with the matrix or its transpose.

use super::eliminate::Elimination;
use super::field::Field;
use super::rows::Rows;

/// The rows of the matrix with its lower triangle, or the columns with its upper.
struct Side {
    /// The row or column of each pivot.
    lines: Vec<usize>,
    /// `(earlier pivot, later pivot, minus the entry)`.
    triangle: Vec<(u32, u32, u64)>,
}

impl Side {
    fn new(lines: Vec<usize>, mut triangle: Vec<(u32, u32, u64)>) -> Side {
        let mut pivots = vec![0; lines.len()];
        lines.iter().zip(0..).for_each(|(&line, pivot)| pivots[line] = pivot);
        triangle.iter_mut().for_each(|entry| entry.1 = pivots[entry.1 as usize]);
        Side { lines, triangle }
    }

    fn entries(&self) -> impl Iterator<Item = (usize, usize, u64)> + Clone {
        self.triangle.iter().map(|&(earlier, later, value)| (earlier as usize, later as usize, value))
    }
}

pub(super) struct Factor {
    field: Field,
    rows: Side,
    columns: Side,
    inverses: Vec<u64>,
}

/// One of the two, laid out so that each unknown is one inner product with one reduction.
pub(super) struct Inverse<'a> {
    pub field: Field,
    equations: &'a [usize],
    unknowns: &'a [usize],
    forward: Rows<u64>,
    inverses: &'a [u64],
    backward: Rows<u64>,
}

impl Factor {
    pub(super) fn new(field: Field, Elimination { pivots, lower, upper, .. }: Elimination) -> Factor {
        let rows = Side::new(pivots.iter().map(|pivot| pivot.row).collect(), lower);
        let columns = Side::new(pivots.iter().map(|pivot| pivot.column).collect(), upper);
        Factor { field, rows, columns, inverses: pivots.iter().map(|pivot| pivot.inverse).collect() }
    }

    pub(super) fn inverse(&self) -> Inverse<'_> {
        self.between(&self.rows, &self.columns)
    }

    pub(super) fn transposed_inverse(&self) -> Inverse<'_> {
        self.between(&self.columns, &self.rows)
    }

    fn between<'a>(&'a self, equations: &'a Side, unknowns: &'a Side) -> Inverse<'a> {
        let size = self.inverses.len();
        Inverse {
            field: self.field,
            equations: &equations.lines,
            unknowns: &unknowns.lines,
            forward: Rows::new(size, equations.entries().map(|(earlier, later, value)| (later, earlier, value))),
            inverses: &self.inverses,
            backward: Rows::new(size, unknowns.entries()),
        }
    }
}

impl Inverse<'_> {
    /// The residues of the solution for the right side `b`.
    pub(super) fn apply(&self, b: &[i128]) -> Vec<u64> {
        let (field, product) = (self.field, |a: u64, b: u64| u128::from(a) * u128::from(b));
        let (mut work, mut x) = (vec![0; b.len()], vec![0; b.len()]);
        for k in 0..b.len() {
            let own = product(field.radix, field.shrink(b[self.equations[k]]));
            work[k] = field.reduce(self.forward.row(k).fold(own, |sum, (t, a)| sum + product(a, work[t])));
        }
        for k in (0..b.len()).rev() {
            let own = product(self.inverses[k], work[k]);
            work[k] = field.reduce(self.backward.row(k).fold(own, |sum, (t, a)| sum + product(a, work[t])));
            x[self.unknowns[k]] = work[k];
        }
        x
    }
}
