//! Chooses and renews the preconditioner P. It is a [partial factor](super::partial), whose
//! [strength](super::strength) follows the work that is counted here. A graph changes to its
//! [sampled factor](super::graph) once a partial one has needed many steps.

use super::graph::GraphFactor;
use super::partial::{Limits, PartialFactor};
use super::selection::Selection;
use super::strength::{Renewal, Strength};
use crate::kkt::choice::Budget;
use crate::kkt::iterative_analysis::step_cycles;
use crate::kkt::parameters::{GRAPH_BYTES_PER_ENTRY, NEARLY_ALL_LINKS, NEARLY_COMPLETE, UNDISSECTED_FRACTION};
use crate::kkt::reduced::Reduced;
use crate::{Error, Stop};

#[derive(Debug)]
pub(super) struct Preconditioner {
    /// Whether the matrix is a graph whose sampled factor has never failed.
    is_graph: bool,
    /// P is the sampled factor if there is one, and otherwise the partial factor.
    graph: Option<GraphFactor>,
    partial: PartialFactor,
    strength: Strength,
    /// The bytes that P may take.
    bytes: u64,
    /// A lower bound on the cycles of a complete factor.
    complete_cycles: f64,
    /// The part of `bytes` that the complete factor has taken.
    complete_bytes: u64,
}

impl Preconditioner {
    /// `exceeded` is the budget that the complete factor has gone over, if that factor may take over.
    pub(super) fn new(reduced: &Reduced, bytes: u64, exceeded: Option<&Budget>) -> Preconditioner {
        let ordered_cycles = exceeded.and_then(|budget| budget.earlier_search.cycles());
        let entries = reduced.by_eliminated.values.len();
        Preconditioner {
            is_graph: GraphFactor::suits(reduced) && GRAPH_BYTES_PER_ENTRY * entries as u64 <= bytes,
            graph: None,
            partial: PartialFactor::default(),
            strength: Strength::new(
                step_cycles(entries, reduced.kept.len()),
                ordered_cycles.map_or(f64::INFINITY, |cycles| UNDISSECTED_FRACTION * cycles),
            ),
            bytes,
            complete_cycles: exceeded.map_or(0.0, Budget::least_cycles),
            complete_bytes: 0,
        }
    }

    /// All cycles since [`Preconditioner::renew`] was called, and those of the steps with the present P.
    pub(super) fn cycles(&self) -> (f64, f64) {
        (self.strength.iteration_cycles, self.strength.steps)
    }

    /// Whether no P that could compete with the complete factor is within the budget.
    pub(super) fn is_outmatched(&self) -> bool {
        self.strength.is_outmatched()
    }

    /// The cycles of the present P's setup, over those of the steps with it. It is 0 before the first step.
    pub(super) fn setup_over_steps(&self) -> f64 {
        if self.strength.steps > 0.0 { self.strength.setup / self.strength.steps } else { 0.0 }
    }

    /// Frees P. The next one is set up from nothing.
    pub(super) fn release(&mut self) {
        (self.graph, self.partial) = Default::default();
        self.strength.forget_selection();
    }

    /// Keeps P well below the `cycles` of the complete factor, and leaves room for the `bytes` of that factor.
    pub(super) fn compete_with(&mut self, cycles: f64, bytes: u64) {
        (self.complete_cycles, self.complete_bytes) = (cycles, bytes);
        self.is_graph = false;
        self.strength.compete_with(cycles);
    }

    /// Sets P up for new weights and a new `shift` D.
    pub(super) fn renew(&mut self, reduced: &Reduced, shift: &[f64], stop: Stop) -> Result<(), Error> {
        let renewal = self.strength.begin_iteration();
        if self.graph.take().is_some() && self.build_graph(reduced, shift) {
            return Ok(());
        }
        if renewal == Renewal::SameSelection {
            self.strength.refactored(self.partial.factor_cycles);
            return self.partial.refactor(reduced, shift, stop);
        }
        self.partial = PartialFactor::default();
        while !self.build_partial(reduced, shift, stop)? {}
        Ok(())
    }

    /// Replaces P by a better one if the steps with it have become too many, and returns whether it did.
    pub(super) fn improve(&mut self, reduced: &Reduced, shift: &[f64], stop: Stop) -> Result<bool, Error> {
        if self.graph.is_some() || !self.strength.is_overdue() {
            return Ok(false);
        }
        if self.is_graph && !self.strength.is_out_of_date() && self.build_graph(reduced, shift) {
            self.partial = PartialFactor::default();
            return Ok(true);
        }
        Ok(self.strength.strengthen() && self.build_partial(reduced, shift, stop)?)
    }

    /// Cuts back a P that has proved not to be positive definite. Returns false if there was nothing to cut.
    pub(super) fn fall_back(&mut self) -> bool {
        self.strength.forget_selection();
        self.graph.as_mut().map_or_else(|| self.partial.discard_factor(), GraphFactor::discard_long_vectors)
    }

    /// Sets `out` to P⁻¹·`residual`, and counts the work of a step of conjugate gradients.
    pub(super) fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        match &mut self.graph {
            Some(graph) => graph.apply(residual, out),
            None => self.partial.apply(residual, out),
        }
        self.strength.step(self.graph.as_ref().map_or(self.partial.solve_cycles, |graph| graph.solve_cycles));
    }

    fn build_graph(&mut self, reduced: &Reduced, shift: &[f64]) -> bool {
        self.graph = GraphFactor::new(reduced, shift);
        self.graph.iter().for_each(|graph| self.strength.refactored(graph.setup_cycles));
        self.is_graph = self.graph.is_some();
        self.is_graph
    }

    /// Replaces the partial factor by one of the present strength. If that one is over budget, lowers the strength
    /// instead and returns false.
    fn build_partial(&mut self, reduced: &Reduced, shift: &[f64], stop: Stop) -> Result<bool, Error> {
        let selection =
            Selection::new(reduced, shift, self.strength.drop_ratio(), self.strength.examined_per_unknown());
        let fraction = selection.entries.len() as f64 / reduced.by_eliminated.values.len() as f64;
        let limits = Limits {
            cycles: self.strength.budget(),
            bytes: self.bytes.saturating_sub(self.partial.bytes + self.complete_bytes),
        };
        // A few linking rows can cause most of the fill, so a selection that may have dropped those is always ordered.
        let nearly_all = if self.strength.examines_all() { NEARLY_ALL_LINKS } else { NEARLY_COMPLETE };
        let built = if fraction > nearly_all && fraction.powi(3) * self.complete_cycles > limits.cycles {
            Err(selection.cycles)
        } else {
            PartialFactor::new(reduced, selection, limits, stop)?
        };
        match built {
            Ok(partial) => {
                self.strength.built(partial.analysis_cycles, partial.factor_cycles);
                self.partial = partial;
                Ok(true)
            }
            Err(cycles) => {
                self.strength.refuse(cycles);
                Ok(false)
            }
        }
    }
}
