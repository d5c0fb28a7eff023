//! The block with its rows scaled to a unit diagonal, B = L + I + U, and its preconditioner (D + L)·D⁻¹·(D + U).
//!
//! The diagonal D is that of a modified incomplete factorization, which gives the preconditioner the row sums of B
//! (I. Gustafsson, "A class of first order factorization methods", 1978). With it, a product with the preconditioned
//! matrix costs only the two triangular sweeps (S. C. Eisenstat, "Efficient implementation of a class of preconditioned
//! conjugate gradient methods", 1981):
//!
//! ```text
//! D·(D + L)⁻¹·B·(D + U)⁻¹·v  =  D·(t + (D + L)⁻¹·(v + (I − 2D)·t))        t = (D + U)⁻¹·v
//! ```
//!
//! Each entry of a vector has K *lanes*, one for each right-hand side.

use std::array::from_fn;

use super::parameters::LEAST_PIVOT;
use crate::lists::Lists;

#[derive(Debug)]
pub(super) struct Sweeps {
    /// The diagonal of the block, by which its rows were divided.
    scales: Vec<f64>,
    /// The rows of L and of U.
    lower: Lists<(u32, f64)>,
    upper: Lists<(u32, f64)>,
    /// The diagonal D.
    pivots: Vec<f64>,
}

impl Sweeps {
    /// `entries` gives the row, column and value of each entry of the block.
    pub(super) fn new(order: usize, entries: impl Iterator<Item = (u32, u32, f64)> + Clone) -> Sweeps {
        let mut scales = vec![1.0; order];
        entries.clone().filter(|(i, j, _)| i == j).for_each(|(i, _, value)| scales[i as usize] = value);
        let scaled = entries.map(|(i, j, value)| (i, (j, value / scales[i as usize])));
        let lower = Lists::group(order, scaled.clone().filter(|&(i, (j, _))| j < i));
        let upper = Lists::group(order, scaled.filter(|&(i, (j, _))| j > i));
        let mut pivots = vec![1.0; order];
        // Entry i of this vector is that of D⁻¹·U·1.
        let mut row_sums = vec![0.0; order];
        for i in 0..order {
            let fill: f64 = lower.get(i).iter().map(|&(k, value)| value * row_sums[k as usize]).sum();
            pivots[i] = (1.0 - fill).clamp(LEAST_PIVOT, 1.0);
            row_sums[i] = upper.get(i).iter().map(|entry| entry.1).sum::<f64>() / pivots[i];
        }
        Sweeps { scales, lower, upper, pivots }
    }

    pub(super) fn len(&self) -> usize {
        self.pivots.len()
    }

    /// Turns a right-hand side of the block into that of the preconditioned system.
    pub(super) fn prepare<const K: usize>(&self, rhs: &mut [[f64; K]]) {
        for i in 0..self.len() {
            rhs[i] = self.substitute(&self.lower, i, rhs[i].map(|entry| entry / self.scales[i]), rhs);
        }
        rhs.iter_mut().zip(&self.pivots).for_each(|(entry, pivot)| *entry = entry.map(|lane| lane * pivot));
    }

    /// Turns a solution of the preconditioned system into that of the block.
    pub(super) fn recover<const K: usize>(&self, solution: &mut [[f64; K]]) {
        for i in (0..self.len()).rev() {
            solution[i] = self.substitute(&self.upper, i, solution[i], solution);
        }
    }

    /// Sets `product` to the preconditioned matrix times `vector`.
    #[inline(always)]
    pub(super) fn multiply<const K: usize>(
        &self,
        vector: &[[f64; K]],
        scratch: &mut [[f64; K]],
        product: &mut [[f64; K]],
    ) {
        for i in (0..self.len()).rev() {
            product[i] = self.substitute(&self.upper, i, vector[i], product);
        }
        for i in 0..self.len() {
            let (t, pivot) = (product[i], self.pivots[i]);
            let rhs = from_fn(|lane| vector[i][lane] + (1.0 - 2.0 * pivot) * t[lane]);
            scratch[i] = self.substitute(&self.lower, i, rhs, scratch);
            product[i] = from_fn(|lane| pivot * (t[lane] + scratch[i][lane]));
        }
    }

    /// Solves row `i` of D + `triangle` for its own unknown, where the others are `known`.
    #[inline(always)]
    fn substitute<const K: usize>(
        &self,
        triangle: &Lists<(u32, f64)>,
        i: usize,
        mut rhs: [f64; K],
        known: &[[f64; K]],
    ) -> [f64; K] {
        for &(j, value) in triangle.get(i) {
            let other = known[j as usize];
            rhs = from_fn(|lane| rhs[lane] - value * other[lane]);
        }
        let reciprocal = 1.0 / self.pivots[i];
        from_fn(|lane| rhs[lane] * reciprocal)
    }
}
