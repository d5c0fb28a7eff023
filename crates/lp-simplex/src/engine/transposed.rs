//! The dual's face as a primal one, so that what moves values can move reduced costs too.
//!
//! Its variables are the reduced costs: those of the slacks as columns, and those of the columns as slacks. Its basis is
//! what is nonbasic here, so on a tall model it is the smaller of the two.

use super::tableau::Tableau;
use super::variable::State;
use super::{Result, Stop};

impl Tableau {
    /// The factored tableau of the reduced costs that are complementary to the present values. It has no objective.
    pub fn transposed(&self, stop: Stop) -> Result<Tableau> {
        let (rows, columns) = (self.problem.rows, self.problem.columns);
        let of_slacks: Vec<f64> = self.dual[columns..].iter().map(|dual| dual.value).collect();
        let of_columns = (0..columns).map(|j| self.problem.price(j, &of_slacks));
        let values: Vec<f64> = of_slacks.iter().copied().chain(of_columns).collect();
        let bounds = (columns..columns + rows).chain(0..columns).zip(&values).map(|(j, value)| {
            let zero = value - self.dual[j].value;
            match self.primal[j].nonbasic_state() {
                State::Lower => (zero, f64::INFINITY),
                State::Upper => (f64::NEG_INFINITY, zero),
                State::Fixed => (f64::NEG_INFINITY, f64::INFINITY),
                _ => (zero, zero),
            }
        });
        let mut transposed = Tableau::new(self.problem.transposed(bounds.unzip()), values.into_iter());
        let partner = |j: usize| (j + rows) % (rows + columns);
        (0..rows + columns).for_each(|j| transposed.primal[partner(j)].tolerance = self.dual[j].tolerance);
        transposed.set_basic((0..rows + columns).filter(|&j| self.states[j] != State::Basic).map(partner).collect());
        transposed.effort.most_work = self.effort.most_work.map(|most| most.saturating_sub(self.work()));
        transposed.monitor = self.monitor.transposed();
        transposed.lu.limit_memory(self.lu.memory_limit());
        transposed.refactor(stop)?;
        Ok(transposed)
    }

    /// Takes the basis and the reduced costs that a [transposed](Tableau::transposed) tableau has come to.
    pub fn follow_transposed(&mut self, transposed: &Tableau, stop: Stop) -> Result<()> {
        let (rows, variables) = (self.problem.rows, self.problem.variables());
        let mut basic = Vec::with_capacity(rows);
        for j in 0..variables {
            let partner = (j + rows) % variables;
            let own = transposed.primal[partner];
            let zero = [own.lower, own.upper].into_iter().find(|bound| bound.is_finite()).unwrap_or(0.0);
            self.dual[j].value = own.clamped() - zero;
            self.rest(j, self.primal[j].value);
            basic.extend((transposed.states[partner] != State::Basic).then_some(j));
        }
        self.set_basic(basic);
        self.own_work += transposed.work();
        self.monitor.pivots = transposed.monitor.pivots;
        self.refactor(stop)
    }
}
