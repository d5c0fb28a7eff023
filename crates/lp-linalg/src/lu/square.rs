//! The square of L and U that the dense kernel filled. One array without indices serves all four of its solves.

use std::ops::Range;

/// Partial sums of an inner product, so that its additions need not wait for each other.
const LANES: usize = 8;

#[derive(Clone, Debug, Default)]
pub(super) struct Square {
    /// Its rows and columns, in pivot order.
    pub range: Range<usize>,
    /// By columns: L below the diagonal and U above it.
    values: Vec<f64>,
}

impl Square {
    pub(super) fn reset(&mut self, range: Range<usize>) {
        self.values.clear();
        self.values.resize(range.len() * range.len(), 0.0);
        self.range = range;
    }

    /// Keeps the entry if it lies in the square, and says so.
    #[inline]
    pub(super) fn absorb(&mut self, row: usize, column: usize, value: f64) -> bool {
        let is_inside = self.range.contains(&row) && self.range.contains(&column);
        if is_inside {
            self.values[(column - self.range.start) * self.range.len() + row - self.range.start] = value;
        }
        is_inside
    }

    /// Eliminates within the square's part of `sides`: with U if there is a `diagonal`, else with L, and transposed
    /// where the direction says so. Each side is left as its unknown times its diagonal, for the sweep to settle.
    pub(super) fn eliminate(&self, sides: &mut [f64], diagonal: Option<&[f64]>, is_rising: bool, noise: f64) {
        let (size, sides) = (self.range.len(), &mut sides[self.range.clone()]);
        let diagonal = diagonal.map(|diagonal| &diagonal[self.range.clone()]);
        let is_transposed = is_rising == diagonal.is_some();
        let mut unknowns = vec![0.0; if is_transposed { size } else { 0 }];
        let mut has_begun = false;
        for step in 0..size {
            let k = if is_rising { step } else { size - 1 - step };
            let part = if diagonal.is_some() { 0..k } else { k + 1..size };
            let column = &self.values[k * size..][part.clone()];
            if is_transposed && has_begun {
                sides[k] -= inner_product(column, &unknowns[part.clone()]);
            }
            if sides[k].abs() <= noise {
                continue;
            }
            has_begun = true;
            let unknown = diagonal.map_or(sides[k], |diagonal| sides[k] / diagonal[k]);
            if is_transposed {
                unknowns[k] = unknown;
            } else {
                sides[part].iter_mut().zip(column).for_each(|(side, entry)| *side -= unknown * entry);
            }
        }
    }
}

fn inner_product(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}
