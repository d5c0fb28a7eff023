//! The least change that removes the residuals r of the core constraints.
//!
//! Let W hold the weights of the variables and S those of the constraints' slacks. N scales each row of (M·W, S) to the
//! norm 1, and B = N·M·W. The change is Δv = W·u, where u solves the KKT system
//!
//! ```text
//! [ −I    Bᵀ   ] [ u ]   [  0  ]
//! [  B  (N·S)² ] [ λ ] = [ N·r ]
//! ```
//!
//! A *tall* core has far more constraints than variables, as the dual of a wide model has. There N·S is appended to B
//! as column singletons, which lets the KKT solver eliminate the rows and factor the smaller matrix.

use std::mem;

use lp_linalg::sprs::CsMat;
use lp_linalg::{Accuracy, Regularization, SaddleAnalysis, SaddleOptions, SaddlePoint, Stop, Tolerance};

use super::Budget;
use super::iterate::ProjectedPoint;
use super::singletons::ConstraintSplit;
use crate::parameters::{
    ANALYSIS_PASSES, FEWEST_TALL_ROWS, FLOPS_PER_WORK, REGULARIZATION, REUSED_FRACTION, SOLVE_ACCURACY, TALL_RATIO,
};

/// The rows and columns of B, with the ordering for them. A later core that is a large part of this one uses it again,
/// with zeros for the rest.
pub(super) struct Pattern {
    /// The constraint of each row, and the variable of each column.
    rows: Vec<u32>,
    columns: Vec<u32>,
    /// The row of each constraint, or [`Pattern::ABSENT`], and whether each variable has a column.
    places: Vec<u32>,
    has_column: Vec<bool>,
    pub analysis: Option<SaddleAnalysis>,
}

impl Pattern {
    const ABSENT: u32 = u32::MAX;

    fn is_tall(&self) -> bool {
        self.rows.len() > (TALL_RATIO * self.columns.len()).max(FEWEST_TALL_ROWS)
    }

    /// The `earlier` pattern if it serves for the core of `partition`, and otherwise that core's own.
    pub(super) fn of(iterate: &ProjectedPoint, partition: &ConstraintSplit, earlier: Option<Pattern>) -> Pattern {
        let system = iterate.system;
        let mut has_column = vec![false; system.variables.len()];
        let entries = partition.core.iter().flat_map(|&i| system.constraints.get(i as usize));
        entries.for_each(|entry| has_column[entry.index()] = partition.weights[entry.index()] > 0.0);
        let columns = Vec::from_iter((0..has_column.len() as u32).filter(|&j| has_column[j as usize]));
        let serves = |earlier: &Pattern| {
            partition.core.len() as f64 >= REUSED_FRACTION * earlier.rows.len() as f64
                && partition.core.iter().all(|&i| earlier.places[i as usize] != Pattern::ABSENT)
                && columns.iter().all(|&j| earlier.has_column[j as usize])
        };
        earlier.filter(serves).unwrap_or_else(|| {
            let mut places = vec![Pattern::ABSENT; system.constraints.len()];
            partition.core.iter().enumerate().for_each(|(place, &i)| places[i as usize] = place as u32);
            Pattern { rows: partition.core.clone(), columns, places, has_column, analysis: None }
        })
    }
}

pub(super) struct LeastSquares<'a> {
    pattern: &'a Pattern,
    kkt: SaddlePoint,
    /// The diagonals of N and of W.
    row_scales: Vec<f64>,
    weights: Vec<f64>,
    /// The columns and the nonzeros of B.
    unknowns: usize,
    nonzeros: usize,
}

impl<'a> LeastSquares<'a> {
    /// Factors the system. None if there is no memory for that, or the caller said to stop.
    pub(super) fn new(
        iterate: &mut ProjectedPoint,
        partition: &ConstraintSplit,
        pattern: &'a mut Pattern,
        budget: Budget,
    ) -> Option<LeastSquares<'a>> {
        let system = iterate.system;
        let weight = |j: usize| partition.weights[j] * system.variables.scales[j];
        let mut row_scales = vec![0.0; pattern.rows.len()];
        let mut diagonal = vec![1.0; pattern.columns.len() + pattern.rows.len()];
        for i in partition.core.iter().map(|&i| i as usize) {
            let entries = system.constraints.get(i);
            let slack = iterate.slack_weight(i);
            let squares: f64 = entries.iter().map(|entry| (entry.value * weight(entry.index())).powi(2)).sum();
            if squares.is_normal() {
                let place = pattern.places[i] as usize;
                let scale = 1.0 / (squares + slack * slack).sqrt();
                row_scales[place] = scale;
                diagonal[pattern.columns.len() + place] = (scale * slack).powi(2);
            }
        }
        let weights = Vec::from_iter(pattern.columns.iter().map(|&j| weight(j as usize)));
        let mut starts = vec![0];
        let mut indices = Vec::new();
        let mut values = Vec::new();
        for (&j, weight) in pattern.columns.iter().zip(&weights) {
            for entry in system.variables.get(j as usize) {
                let place = pattern.places[entry.index()];
                if place != Pattern::ABSENT {
                    indices.push(place as usize);
                    values.push(row_scales[place as usize] * entry.value * weight);
                }
            }
            starts.push(indices.len());
        }
        if pattern.is_tall() {
            for (place, squared_slack) in diagonal[weights.len()..].iter_mut().enumerate() {
                indices.push(place);
                values.push((mem::replace(squared_slack, 1.0) + REGULARIZATION).sqrt());
                starts.push(indices.len());
            }
            diagonal.resize(diagonal.len() + row_scales.len(), 0.0);
        }
        let unknowns = starts.len() - 1;
        let matrix = CsMat::new_csc((row_scales.len(), unknowns), starts, indices, values);
        if pattern.analysis.is_none() {
            pattern.analysis = analyse(&matrix, budget);
            iterate.work += ANALYSIS_PASSES * matrix.nnz() as f64;
        }
        let mut kkt = SaddlePoint::new_until(pattern.analysis.as_ref()?, matrix.view(), budget.stop).ok()?;
        let mut regularization = Regularization::default();
        regularization.absolute = REGULARIZATION;
        kkt.factor(&diagonal, regularization, budget.stop).ok()?;
        Some(LeastSquares { pattern, kkt, row_scales, weights, unknowns, nonzeros: matrix.nnz() })
    }

    /// Moves the core's variables. `largest` is η, and a satisfied constraint is corrected by no more than that.
    pub(super) fn correct(&mut self, iterate: &mut ProjectedPoint, largest: f64, stop: Stop) -> Option<()> {
        let mut rhs = vec![0.0; self.unknowns];
        let rows = self.pattern.rows.iter().zip(&self.row_scales);
        rhs.extend(rows.map(|(&i, scale)| scale * iterate.wanted_change(i as usize, largest)));
        let unit = rhs.iter().fold(0.0, |unit, entry| entry.abs().max(unit));
        if !unit.is_normal() {
            return Some(());
        }
        rhs.iter_mut().for_each(|entry| *entry /= unit);
        let mut solution = vec![0.0; rhs.len()];
        let accuracy = Accuracy::new(SOLVE_ACCURACY, SOLVE_ACCURACY);
        self.kkt.set_tolerance(Tolerance::new(accuracy, f64::INFINITY));
        self.kkt.solve_until(&rhs, &mut solution, stop).ok()?;
        let solves = 1 + self.kkt.refine_until(&rhs, &mut solution, accuracy, stop).ok()?.steps;
        iterate.work += solves as f64 * (2.0 * self.nonzeros as f64 + self.kkt.analysis().size().nonzeros as f64);
        for ((&j, weight), u) in self.pattern.columns.iter().zip(&self.weights).zip(solution) {
            iterate.shift(j as usize, weight * unit * u);
        }
        Some(())
    }

    pub(super) fn is_iterative(&self) -> bool {
        self.kkt.properties().is_iterative
    }

    /// Counts the work of the factor and returns its analysis, which is a new one if conjugate gradients gave way to a
    /// factor.
    pub(super) fn finish(self, iterate: &mut ProjectedPoint) -> SaddleAnalysis {
        let gradients = 2.0 * self.nonzeros as f64 * self.kkt.gradient_steps() as f64;
        iterate.work += gradients + self.kkt.analysis().size().flops / FLOPS_PER_WORK;
        self.kkt.analysis()
    }
}

fn analyse(
    matrix: &CsMat<f64>,
    Budget { solver, backend, memory_allowance, stop, .. }: Budget,
) -> Option<SaddleAnalysis> {
    let mut options = SaddleOptions::default();
    options.solver = solver;
    options.backend = backend.cloned();
    let analysis = SaddleAnalysis::new(matrix.view(), &options, stop).ok()?;
    let memory = memory_allowance(analysis.most_bytes());
    analysis.limited_to(memory, matrix.view()).ok().filter(|analysis| analysis.size().bytes <= memory)
}
