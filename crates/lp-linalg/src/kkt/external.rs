//! Factors the reduced matrix M with a [`Backend`].
//!
//! The back end gets S·M·S with each diagonal entry times 1 + δ. The diagonal matrix S holds powers of two that bring
//! those entries near ±1, so a back end's absolute thresholds become relative ones.
//!
//! Our own factorization drops a row whose pivot is lost to rounding. A back end cannot be asked to do that, so δ grows
//! until all its pivots have their signs, and stays at least that large for the later matrices.

use std::fmt;
use std::sync::{Arc, Mutex};

use lp_threads::{Pool, for_each, lock, pieces};

use super::factorizer::Factorizer;
use super::parameters::{BACKEND_SHIFT_GROWTH, LARGEST_BACKEND_SHIFT, LEAST_BACKEND_SHIFT};
use super::solver::Regularization;
use super::triangle::{StripScratch, Triangle};
use crate::backend::{Backend, BackendError, Factorization, Pattern};
use crate::numeric::Entries;
use crate::passes::{fill, finite_norm, update, zeros};
use crate::symbolic::Symbolic;
use crate::{Error, LostPivots, Stop};

pub(super) struct External {
    symbolic: Arc<Symbolic>,
    triangle: Arc<Triangle>,
    /// The mutex is never contended. It spares a back end's factorization the need to be `Sync`.
    factorization: Mutex<Box<dyn Factorization>>,
    values: Vec<f64>,
    /// The diagonal of S.
    scales: Vec<f64>,
    /// The least δ from now on.
    least_shift: f64,
    repeats: usize,
    scratch: Pool<StripScratch>,
}

impl External {
    /// Lets `backend` analyse the pattern. Its factor may take `memory` bytes.
    pub(super) fn new(
        backend: &dyn Backend,
        symbolic: Arc<Symbolic>,
        triangle: Arc<Triangle>,
        memory: u64,
        stop: Stop,
    ) -> Result<External, Error> {
        let Triangle { columns, signs } = &*triangle;
        let factorization = backend.analyse(Pattern { starts: &columns.starts, rows: &columns.items, signs }, stop)?;
        if factorization.bytes() > memory {
            return Err(BackendError::OutOfMemory(factorization.bytes()).into());
        }
        Ok(External {
            factorization: Mutex::new(factorization),
            values: zeros(columns.items.len()),
            scales: zeros(signs.len()),
            symbolic,
            triangle,
            least_shift: LEAST_BACKEND_SHIFT,
            repeats: 0,
            scratch: Pool::default(),
        })
    }

    /// Replaces M by S·M·S.
    fn equilibrate(&mut self) {
        let columns = &self.triangle.columns;
        let values = &self.values[..];
        fill(&mut self.scales, |column, _| {
            let diagonal = values[columns.starts[column] as usize].abs();
            if diagonal.is_normal() { (-diagonal.log2() / 2.0).round().exp2() } else { 1.0 }
        });
        let scales = &self.scales[..];
        let parts = columns.shares();
        let lengths = parts.iter().map(|part| (columns.starts[part.end] - columns.starts[part.start]) as usize);
        for_each(parts.len() > 1, parts.iter().zip(pieces(&mut self.values, lengths)), |(part, values)| {
            let mut values = values.iter_mut();
            for column in part.clone() {
                for (&row, value) in columns.get(column).iter().zip(&mut values) {
                    *value *= scales[row as usize] * scales[column];
                }
            }
        });
    }

    fn scale(&self, vectors: &mut [f64]) {
        for vector in vectors.chunks_mut(self.scales.len()) {
            update(vector, [&self.scales], |entry, [scale]| entry * scale);
        }
    }
}

impl Factorizer for External {
    fn factor(
        &mut self,
        entries: &dyn Entries,
        Regularization { relative: shift, .. }: Regularization,
        stop: Stop,
    ) -> Result<LostPivots, Error> {
        self.triangle.assemble(&self.symbolic, entries, &self.scratch, &mut self.values);
        self.equilibrate();
        if !finite_norm(&self.values).is_finite() {
            return Err(Error::NotFinite);
        }
        let places = &self.triangle.columns.starts[..self.scales.len()];
        let diagonal: Vec<f64> = places.iter().map(|&place| self.values[place as usize]).collect();
        loop {
            Error::poll(stop)?;
            let shift = shift.max(self.least_shift);
            places
                .iter()
                .zip(&diagonal)
                .for_each(|(&place, entry)| self.values[place as usize] = entry * (1.0 + shift));
            match lock(&self.factorization).factor(&self.values, stop) {
                Err(BackendError::Singular) if shift < LARGEST_BACKEND_SHIFT => {
                    self.least_shift = BACKEND_SHIFT_GROWTH * shift;
                    self.repeats += 1;
                }
                result => return Ok(result.map(|()| LostPivots::default())?),
            }
        }
    }

    fn solve_in_place(&mut self, vectors: &mut [f64], stop: Stop) -> Result<(), Error> {
        if !vectors.is_empty() {
            self.scale(vectors);
            lock(&self.factorization).solve(vectors, stop)?;
            self.scale(vectors);
        }
        Ok(())
    }

    fn repeats(&self) -> usize {
        self.repeats
    }
}

impl fmt::Debug for External {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("External").field("least_shift", &self.least_shift).finish_non_exhaustive()
    }
}
