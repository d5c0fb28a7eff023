//! The *partial factor*, a preconditioner P = E + Σ θⱼ·sⱼ·sⱼᵀ. The vector sⱼ holds the selected entries of column aⱼ,
//! and the diagonal matrix E holds D and the squares θⱼ·aᵢⱼ² of all dropped entries.
//!
//! The selection and its symbolic analysis can serve several barrier iterations, each with its own numeric factor.

use super::selection::Selection;
use crate::kkt::SaddleOptions;
use crate::kkt::choice::Budget;
use crate::kkt::columns::{Builder, Columns};
use crate::kkt::direct::Direct;
use crate::kkt::factor_analysis::FactorAnalysis;
use crate::kkt::parameters::{
    ANALYSIS_CYCLES, CG_CYCLES_PER_ENTRY, PRECONDITIONER_CYCLES_PER_UNKNOWN, PRECONDITIONER_ORDERING,
    PRECONDITIONER_SHIFTS, SOLVE_CYCLES_PER_FACTOR_ENTRY,
};
use crate::kkt::reduced::Reduced;
use crate::kkt::solver::{KktSolver, Regularization};
use crate::lists::NONE;
use crate::passes::{finite_norm, update};
use crate::{Error, Ordering, Stop};

/// The most that the factor of a preconditioner may cost.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub cycles: f64,
    pub bytes: u64,
}

#[derive(Debug, Default)]
pub(super) struct PartialFactor {
    selection: Selection,
    /// The diagonal of E⁻¹.
    inverse: Vec<f64>,
    /// The unknowns that the selected entries are in, and the factor of P on them.
    unknowns: Vec<u32>,
    direct: Option<Direct>,
    /// The predicted cycles of the selection with its analysis, of a numeric factorization, and of a solve.
    pub analysis_cycles: f64,
    pub factor_cycles: f64,
    pub solve_cycles: f64,
    pub bytes: u64,
}

impl PartialFactor {
    /// Analyses and factors P. If the factor would exceed the `limits`, the inner error holds the cycles that it took
    /// to find that out.
    pub(super) fn new(
        reduced: &Reduced,
        selection: Selection,
        limits: Limits,
        stop: Stop,
    ) -> Result<Result<PartialFactor, f64>, Error> {
        let mut partial = PartialFactor { analysis_cycles: selection.cycles, selection, ..PartialFactor::default() };
        if !partial.selection.vectors.is_empty() && !partial.analyse(reduced, limits, stop)? {
            return Ok(Err(partial.analysis_cycles));
        }
        partial.factor_cycles += CG_CYCLES_PER_ENTRY * reduced.by_eliminated.values.len() as f64;
        partial.factor(reduced, stop)?;
        Ok(Ok(partial))
    }

    /// Factors P for the present weights and `shift` D, with the entries that were selected for earlier weights.
    pub(super) fn refactor(&mut self, reduced: &Reduced, shift: &[f64], stop: Stop) -> Result<(), Error> {
        self.selection.weigh_again(reduced, shift);
        self.factor(reduced, stop)
    }

    /// Orders and allocates the factor. Returns false if it would exceed the `limits`.
    fn analyse(&mut self, reduced: &Reduced, limits: Limits, stop: Stop) -> Result<bool, Error> {
        let (all, selection) = (&reduced.by_eliminated, &self.selection);
        let mut place = vec![NONE; selection.dropped.len()];
        selection.entries.iter().for_each(|&entry| place[all.indices().items[entry as usize] as usize] = 0);
        self.unknowns = (0..place.len() as u32).filter(|&k| place[k as usize] != NONE).collect();
        (0..).zip(&self.unknowns).for_each(|(new, &k)| place[k as usize] = new);
        let mut matrix = Builder::with_capacity(selection.entries.len());
        let entry = |&at: &u32| (place[all.indices().items[at as usize] as usize] as usize, all.values[at as usize]);
        selection.iter().for_each(|(_, entries)| matrix.push(entries.iter().map(entry)));
        let matrix = matrix.finish(self.unknowns.len());
        let view = matrix.view();
        let columns = Columns::new(&view);

        let ordering = Ordering::MinimumDegree;
        let options = SaddleOptions { ordering, favour_accuracy: true, ..SaddleOptions::default() };
        let mut budget =
            Budget { ordering_cycles: PRECONDITIONER_ORDERING * limits.cycles, ..Budget::of(limits.cycles) };
        // Every vector has two entries or more, so no row has a slack and none is eliminated.
        let analysis = FactorAnalysis::new(&columns, &options, &mut budget, stop)?;
        let [per_unknown, per_entry, per_factor_entry] = ANALYSIS_CYCLES;
        self.analysis_cycles += per_unknown * self.unknowns.len() as f64 + per_entry * matrix.nnz() as f64;
        let Some(analysis) = analysis.filter(|analysis| analysis.size.bytes <= limits.bytes) else { return Ok(false) };
        self.direct = match Direct::new(&analysis, &columns) {
            Err(Error::OutOfMemory(_)) => return Ok(false),
            direct => Some(direct?),
        };
        self.analysis_cycles += per_factor_entry * analysis.size.nonzeros as f64;
        self.factor_cycles = analysis.factor_cycles;
        self.solve_cycles = PRECONDITIONER_CYCLES_PER_UNKNOWN * self.unknowns.len() as f64
            + SOLVE_CYCLES_PER_FACTOR_ENTRY * analysis.size.nonzeros as f64;
        self.bytes = analysis.size.bytes;
        Ok(true)
    }

    fn factor(&mut self, reduced: &Reduced, stop: Stop) -> Result<(), Error> {
        let dropped = &self.selection.dropped;
        if !finite_norm(dropped).is_finite() {
            return Err(Error::NotFinite);
        }
        self.inverse = dropped.iter().map(|&entry| if entry.is_normal() { 1.0 / entry } else { 0.0 }).collect();
        let Some(direct) = &mut self.direct else { return Ok(()) };
        let of_vectors = self.selection.iter().map(|(vector, _)| 1.0 / reduced.weights[vector]);
        let diagonal: Vec<f64> = of_vectors.chain(self.unknowns.iter().map(|&k| dropped[k as usize])).collect();
        for relative in PRECONDITIONER_SHIFTS {
            if direct
                .factor(&diagonal, Regularization { absolute: 0.0, relative, single_precision: false }, stop)?
                .count
                == 0
            {
                break;
            }
        }
        Ok(())
    }

    /// Reduces P to E, which is positive whatever rounding has done. Returns false if P was diagonal already.
    pub(super) fn discard_factor(&mut self) -> bool {
        (self.analysis_cycles, self.solve_cycles, self.bytes) = (0.0, 0.0, 0);
        self.direct.take().is_some()
    }

    /// Sets `out` to P⁻¹·`residual`.
    pub(super) fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        update(out, [residual, &self.inverse], |_, [residual, inverse]| residual * inverse);
        let PartialFactor { unknowns, direct: Some(direct), .. } = self else { return };
        direct.solve_rows(|row| residual[unknowns[row] as usize], |row, entry| out[unknowns[row] as usize] = entry);
    }
}
