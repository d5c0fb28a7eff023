//! What both of Tone's methods carry from step to step, and how they report it.

use super::pair::Pair;
use super::residuals::Residuals;
use crate::lanes::dot;
use crate::referee::{Flow, Iterate, Referee};
use crate::system::System;
use crate::{Ending, Step, StepKind};

/// A gap this far below the estimated error is not what keeps the solve from its end.
const NEGLIGIBLE_GAP: f64 = 1e-6;

pub(super) struct State<'s, 'r> {
    pub system: &'s mut System<'r>,
    pub referee: &'s mut Referee<'r>,
    pub pair: Pair,
    pub residuals: Residuals,
    pub rho: f64,
    pub attempt: usize,
}

impl<'s, 'r> State<'s, 'r> {
    /// `theta` is used unless the options have one.
    pub(super) fn new(
        system: &'s mut System<'r>,
        referee: &'s mut Referee<'r>,
        pair: Pair,
        theta: f64,
    ) -> State<'s, 'r> {
        let (n, parameters) = (pair.layout.n.max(1) as f64, referee.options.tone);
        State {
            // (3.1), and §4.3.
            rho: parameters.theta.unwrap_or(theta) * (n + parameters.nu * n.sqrt()),
            residuals: Residuals::new(referee.problem),
            attempt: 1,
            system,
            referee,
            pair,
        }
    }

    /// (3.4), (3.11) and (3.16).
    pub(super) fn mu(&self) -> f64 {
        self.pair.gap() / self.rho
    }

    /// Ends the solve if a smaller gap would not help it. The pair must have been reviewed.
    pub(super) fn require_work(&self) -> Flow {
        let (gap, value) = (self.pair.gap(), dot(&self.referee.problem.c, self.pair.variables()));
        let relative_gap = self.referee.problem.relative_gap(gap, value).max(gap / (1.0 + value.abs()));
        let has_work = gap.is_normal()
            && relative_gap > NEGLIGIBLE_GAP * self.residuals.estimate.min(self.referee.options.tolerance);
        if has_work { Ok(()) } else { Err(Ending::Stalled) }
    }

    /// Measures the residuals and reports a step, which ends the solve if the pair is good enough: (3.17).
    /// Gives the potential.
    pub(super) fn review(&mut self, kind: StepKind, p_norm: Option<f64>) -> Flow<f64> {
        self.residuals.measure(self.referee.problem, self.system, &self.pair)?;
        self.tell(kind, p_norm, self.residuals.estimate)
    }

    /// Reports a step with the residuals as they were last measured.
    pub(super) fn report(&mut self, kind: StepKind, p_norm: Option<f64>) -> Flow<f64> {
        self.tell(kind, p_norm, f64::INFINITY)
    }

    fn tell(&mut self, kind: StepKind, p_norm: Option<f64>, estimate: f64) -> Flow<f64> {
        let State { pair, residuals, .. } = self;
        let (problem, gap) = (self.referee.problem, pair.gap());
        let potential = pair.potential(self.rho, gap);
        let step = Step {
            kind,
            iteration: 0,
            factorizations: 0,
            attempt: self.attempt,
            primal_objective: problem.objective(dot(&problem.c, pair.variables())),
            dual_objective: problem.objective(pair.dual_value(problem)),
            primal_residual: residuals.primal_norm / residuals.primal_size,
            dual_residual: residuals.dual_norm / residuals.dual_size,
            mu: gap / self.rho,
            gap,
            p_norm,
            potential: Some(potential),
        };
        self.referee.review(
            step,
            Iterate {
                x: pair.variables(),
                y: pair.y(),
                estimate,
                gap: residuals.relative_gap,
                divergence: residuals.divergence,
            },
            self.system,
        )?;
        Ok(potential)
    }
}
