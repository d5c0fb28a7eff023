//! The iterative KKT solver: preconditioned conjugate gradients on M = D + Σ θⱼ·aⱼ·aⱼᵀ, which is the normal equations
//! or their counterpart Aᵀ·Θ·A. It serves systems whose factor would fill in heavily.
//!
//! [`preconditioner`] chooses between two approximations of M. In the first, [`selection`] picks the few entries that
//! dominate M, [`partial`] factors them, and [`strength`] sets how many entries to pick. The second, in [`graph`] and
//! [`sampled`], serves where nearly all aⱼ have two entries.

mod conjugate_gradients;
mod graph;
mod partial;
mod preconditioner;
mod sampled;
mod selection;
mod strength;

use super::columns::Columns;
use super::dense::Rectangles;
use super::iterative_analysis::IterativeAnalysis;
use super::reduced::Reduced;
use super::solver::{Accuracy, KktSolver, Properties, Refinement, Regularization, Tolerance};
use crate::kkt::parameters::{CG_BREAKDOWN, CG_PATIENCE, CG_ROUNDING, LEAST_DIAGONAL, LIKELY_SOLVES, SPARE_STEPS};
use crate::passes::{add_scaled, copy, fill, finite_norm};
use crate::{Error, LostPivots, Stop};
use conjugate_gradients::ConjugateGradients;
use preconditioner::Preconditioner;

/// A function that is called before each step, and returns true to interrupt the solve.
pub(super) type Interrupt<'a> = &'a mut dyn FnMut(Work) -> Result<bool, Error>;

/// The cycles of the present barrier iteration.
#[derive(Clone, Copy, Debug)]
pub(super) struct Work {
    pub spent: f64,
    /// The cycles by the iteration's end, if its other solves take as many steps as those so far.
    pub predicted: f64,
}

/// How far an interrupted call got.
pub(super) struct Interrupted {
    /// The entries of the right-hand sides that are solved for, or the steps of refinement that were begun.
    pub done: usize,
}

#[derive(Debug)]
pub(super) struct Iterative {
    tolerance: Tolerance,
    /// The steps of all solves so far.
    steps: usize,
    /// The solves that were begun since the last factorization.
    solves: usize,
    /// The steps of the first of those.
    first_solve_steps: usize,
    reduced: Reduced,
    /// The eliminated rows that have no slack, and whose diagonal may therefore be 0.
    equations: Vec<u32>,
    /// The arguments of the last factorization.
    diagonal: Vec<f64>,
    regularization: Regularization,
    /// The regularised diagonal D of the kept nodes.
    shift: Vec<f64>,
    gradients: ConjugateGradients,
    preconditioner: Preconditioner,
    convergence: Convergence,
}

/// The history of rᵀP⁻¹r, which estimates the squared energy norm of the error, since the last restart.
#[derive(Debug, Default)]
struct Convergence {
    first_energy: f64,
    /// The value of rᵀP⁻¹r when it last halved.
    least_energy: f64,
    steps: usize,
    /// The step at which rᵀP⁻¹r last halved.
    last_gain: usize,
}

impl KktSolver for Iterative {
    fn factor(&mut self, diagonal: &[f64], regularization: Regularization, stop: Stop) -> Result<LostPivots, Error> {
        copy(&mut self.diagonal, diagonal);
        self.equations.iter().for_each(|&row| self.diagonal[row as usize] = diagonal[row as usize].max(LEAST_DIAGONAL));
        self.reduced.set_diagonal(&self.diagonal);
        self.equations.iter().for_each(|&row| self.diagonal[row as usize] = diagonal[row as usize]);
        // The relative regularisation keeps M positive definite where rows are dependent, as it does in a factor.
        let Regularization { absolute, relative, .. } = regularization;
        let Reduced { diagonal: own, by_kept, weights, .. } = &self.reduced;
        by_kept.multiply_squares(weights, &mut self.shift, |k, sum| own[k] + absolute + relative * sum);
        (self.regularization, self.solves) = (regularization, 0);
        self.preconditioner.renew(&self.reduced, &self.shift, stop)?;
        Ok(LostPivots::default())
    }

    fn solve(&mut self, rhs: &[f64], solutions: &mut [f64], stop: Stop) -> Result<(), Error> {
        self.solve_unless(rhs, solutions, stop, &mut |_| Ok(false))?.map_err(|_| Error::Stopped)
    }

    fn refine(
        &mut self,
        rhs: &[f64],
        solution: &mut [f64],
        accuracy: Accuracy,
        stop: Stop,
    ) -> Result<Refinement, Error> {
        self.refine_unless(rhs, solution, accuracy, stop, &mut |_| Ok(false))?.map_err(|_| Error::Stopped)
    }

    fn multiply(&mut self, vector: &[f64], products: &mut [f64]) {
        self.reduced.multiply(vector, &mut self.gradients.solution, products);
    }

    fn set_tolerance(&mut self, tolerance: Tolerance) {
        self.tolerance = tolerance;
    }

    fn properties(&self) -> Properties {
        Properties {
            is_iterative: true,
            eliminates_rows: self.reduced.eliminates_rows,
            needs_dual_regularization: !self.equations.is_empty(),
            gradient_steps: self.steps,
            solves_per_factorization: self.solves as f64 * self.preconditioner.setup_over_steps(),
            ..Properties::default()
        }
    }
}

impl Iterative {
    pub(super) fn new(analysis: &IterativeAnalysis, matrix: &Columns, memory_limit: u64) -> Iterative {
        let (reduced, _) =
            Reduced::new(matrix, &Rectangles::default(), analysis.eliminates_rows, analysis.kept.clone());
        let preconditioner_bytes = memory_limit.saturating_sub(analysis.size.bytes) + analysis.reserve;
        Iterative {
            tolerance: Tolerance::new(Accuracy::new(0.0, 0.0), 0.0),
            steps: 0,
            solves: 0,
            first_solve_steps: 0,
            equations: analysis.equations.clone(),
            diagonal: vec![0.0; reduced.nodes],
            regularization: Regularization::default(),
            shift: vec![0.0; reduced.kept.len()],
            gradients: ConjugateGradients::new(&reduced),
            preconditioner: Preconditioner::new(&reduced, preconditioner_bytes, analysis.exceeded.as_ref()),
            convergence: Convergence::default(),
            reduced,
        }
    }

    pub(super) fn work(&self) -> Work {
        let (spent, steps) = self.preconditioner.cycles();
        let solves_left = LIKELY_SOLVES.saturating_sub(self.solves) as f64;
        let predicted = spent + solves_left * steps / self.solves.max(1) as f64;
        Work { spent, predicted: if self.preconditioner.is_outmatched() { f64::INFINITY } else { predicted } }
    }

    /// Frees the preconditioner, and returns the arguments of the last factorization.
    pub(super) fn suspend(&mut self) -> (&[f64], Regularization) {
        self.preconditioner.release();
        (&self.diagonal, self.regularization)
    }

    /// Prepares to compete with a complete factor that takes these `cycles` in each iteration, and these `bytes`.
    pub(super) fn resume(&mut self, cycles: f64, bytes: u64) {
        self.preconditioner.compete_with(cycles, bytes);
    }

    /// Works like [`KktSolver::solve`], unless it is interrupted.
    pub(super) fn solve_unless(
        &mut self,
        rhs: &[f64],
        solutions: &mut [f64],
        stop: Stop,
        interrupt: Interrupt,
    ) -> Result<Result<(), Interrupted>, Error> {
        let nodes = self.reduced.nodes.max(1);
        for (k, (rhs, solution)) in rhs.chunks(nodes).zip(solutions.chunks_mut(nodes)).enumerate() {
            self.solves += 1;
            if !self.converge(rhs, solution, self.tolerance, stop, interrupt)? {
                return Ok(Err(Interrupted { done: k * nodes }));
            }
            if self.solves == 1 {
                self.first_solve_steps = self.convergence.steps;
            }
        }
        Ok(Ok(()))
    }

    /// Works like [`KktSolver::refine`], unless it is interrupted. Each step solves for the residual of the whole KKT
    /// system, for as long as that halves the residual.
    pub(super) fn refine_unless(
        &mut self,
        rhs: &[f64],
        solution: &mut [f64],
        accuracy: Accuracy,
        stop: Stop,
        interrupt: Interrupt,
    ) -> Result<Result<Refinement, Interrupted>, Error> {
        let mut residual = vec![0.0; rhs.len()];
        let mut correction = vec![0.0; rhs.len()];
        let mut steps = 0;
        let mut before = f64::INFINITY;
        loop {
            let size = self.residual(rhs, solution, accuracy, &mut residual);
            if !(size > 1.0 && size < before / 2.0) {
                let began_in_columns = steps > 0 && self.reduced.eliminates_rows;
                return Ok(Ok(Refinement { steps, residual: size, began_in_columns }));
            }
            steps += 1;
            before = size;
            if !self.converge(
                &residual,
                &mut correction,
                Tolerance { accuracy, energy: f64::INFINITY, ..self.tolerance },
                stop,
                interrupt,
            )? {
                return Ok(Err(Interrupted { done: steps }));
            }
            add_scaled(solution, 1.0, &correction);
        }
    }

    /// Solves for one right-hand side until the `tolerance` is met or the steps stall. Returns false if interrupted.
    fn converge(
        &mut self,
        rhs: &[f64],
        solution: &mut [f64],
        tolerance: Tolerance,
        stop: Stop,
        interrupt: Interrupt,
    ) -> Result<bool, Error> {
        self.reduced.condense(rhs, solution, &mut self.gradients.residual);
        self.gradients.solution.fill(0.0);
        self.restart();
        loop {
            // With only a diagonal left the steps are slow, which leads to a new preconditioner or to the factor.
            if self.has_broken_down() && self.preconditioner.fall_back() {
                self.restart();
            }
            if self.is_finished(tolerance) {
                break;
            }
            Error::poll(stop)?;
            if !tolerance.is_optional && interrupt(self.work())? {
                return Ok(false);
            }
            if !tolerance.is_optional && self.preconditioner.improve(&self.reduced, &self.shift, stop)? {
                self.restart();
            } else if !self.step() {
                break;
            }
        }
        self.reduced.expand(&self.gradients.solution, solution);
        Ok(true)
    }

    fn restart(&mut self) {
        self.gradients.restart(&mut self.preconditioner);
        let energy = self.gradients.energy;
        self.convergence = Convergence { first_energy: energy, least_energy: energy, ..Convergence::default() };
    }

    /// Whether rᵀP⁻¹r < 0 has shown that the preconditioner P is not positive definite.
    fn has_broken_down(&self) -> bool {
        let energy = self.gradients.energy;
        energy.is_nan() || energy < -CG_BREAKDOWN * self.convergence.first_energy.abs()
    }

    fn is_finished(&self, Tolerance { accuracy, energy, is_optional }: Tolerance) -> bool {
        let Convergence { first_energy, steps, last_gain, .. } = self.convergence;
        let residual = if self.reduced.eliminates_rows { accuracy.columns } else { accuracy.rows };
        let is_at_rounding = self.gradients.energy <= CG_ROUNDING * first_energy;
        let has_stalled = steps - last_gain > CG_PATIENCE.max(last_gain);
        is_at_rounding
            || has_stalled
            || (is_optional && steps > self.first_solve_steps + SPARE_STEPS)
            || (self.gradients.energy <= energy && self.gradients.largest_residual() <= residual)
    }

    /// Takes one step. Returns false if rounding has left no direction of descent.
    fn step(&mut self) -> bool {
        let has_moved = self.gradients.step(&self.reduced, &self.shift, &mut self.preconditioner);
        self.steps += 1;
        self.convergence.steps += 1;
        if self.gradients.energy < self.convergence.least_energy / 2.0 {
            self.convergence.least_energy = self.gradients.energy;
            self.convergence.last_gain = self.convergence.steps;
        }
        has_moved
    }

    /// Sets `residual` to `rhs` − K·`solution`, and returns its largest entry in units of `accuracy`.
    fn residual(&mut self, rhs: &[f64], solution: &[f64], accuracy: Accuracy, residual: &mut [f64]) -> f64 {
        self.multiply(solution, residual);
        let (columns, diagonal) = (self.reduced.columns, &self.diagonal[..]);
        let sign = |node: usize| if node < columns { -1.0 } else { 1.0 };
        fill(residual, |node, product| rhs[node] - product - sign(node) * diagonal[node] * solution[node]);
        finite_norm(&[
            finite_norm(&residual[..columns]) / accuracy.columns,
            finite_norm(&residual[columns..]) / accuracy.rows,
        ])
    }
}
