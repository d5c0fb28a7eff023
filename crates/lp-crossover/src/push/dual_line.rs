//! Dual pushes all at once, as the primal line does them. On a tall model far more rows have a dual than a vertex has
//! room for, and most of them lose it without an exchange, and so here without a solve.
//!
//! The tableau holds the reduced costs at the end of the line, and those on it are the end plus `t` times the offsets.

use lp_simplex::engine::push::LEAST_PIVOT;
use lp_simplex::engine::ranking::Ranking;
use lp_simplex::engine::tableau::Tableau;
use lp_simplex::engine::variable::{Dual, State};
use lp_simplex::engine::{Result, Stop};

use super::{CONTRARY, PIVOT_SHARE, largest};

struct DualLine<'t> {
    tableau: &'t mut Tableau,
    offsets: Vec<f64>,
    /// For each variable, the `t` at which its reduced cost takes the wrong sign.
    crossings: Ranking,
}

/// Pushes every basic variable's reduced cost. If it is halted, the tableau is left at the point that it reached.
pub(super) fn follow(tableau: &mut Tableau, stop: Stop) -> Result<()> {
    let mut change: Vec<f64> = tableau.basic.iter().map(|&j| tableau.dual[j].value).collect();
    tableau.lu.solve_transposed_dense(&mut change)?;
    let offset = |j: usize| match tableau.states[j] {
        State::Basic => tableau.dual[j].value,
        _ => tableau.problem.price(j, &change),
    };
    let offsets: Vec<f64> = (0..tableau.states.len()).map(offset).collect();
    tableau.dual.iter_mut().zip(&offsets).for_each(|(dual, offset)| dual.value -= offset);

    let mut line = DualLine { crossings: Ranking::new(offsets.len()), offsets, tableau };
    (0..line.offsets.len()).for_each(|j| line.rank(j));
    let (mut t, mut ending) = (1.0, Ok(()));
    while let (Some(entering), Ok(())) = (line.crossings.best(), &ending) {
        t = line.crossings.score(entering).min(t);
        ending = line.tableau.check_limits(stop).and_then(|()| line.turn(entering, stop));
    }
    line.stop_at(if ending.is_ok() { 0.0 } else { t });
    ending
}

impl DualLine<'_> {
    #[inline(always)]
    fn rank(&mut self, j: usize) {
        let end = self.tableau.dual[j];
        let beyond = (end.value - end.clamped(self.tableau.states[j])).abs() - end.tolerance;
        self.crossings.set(j, beyond / self.offsets[j].abs());
    }

    fn stop_at(&mut self, t: f64) {
        for ((dual, offset), &state) in self.tableau.dual.iter_mut().zip(&self.offsets).zip(&self.tableau.states) {
            dual.value += t * offset;
            dual.value = dual.clamped(state);
        }
    }

    /// Of the basic variables that are being pushed and have a good pivot, the one that drives `entering` most.
    fn choose(&mut self, entering: usize) -> Option<(usize, f64)> {
        let Tableau { column, basic, primal, dual, .. } = &mut *self.tableau;
        column.retain(|entry| self.offsets[basic[entry.0]] != 0.0);
        let least = (PIVOT_SHARE * largest(column)).max(LEAST_PIVOT);
        let merit = |&(position, pivot): &(usize, f64)| {
            let j = basic[position];
            let end = Dual { value: -dual[entering].value / pivot, tolerance: 0.0 };
            let is_contrary = end.excess(primal[j].nonbasic_state()) != 0.0;
            (pivot * self.offsets[j]).abs() * if is_contrary { CONTRARY } else { 1.0 }
        };
        column.iter().filter(|entry| entry.1.abs() >= least).max_by(|a, b| merit(a).total_cmp(&merit(b))).copied()
    }

    fn turn(&mut self, entering: usize, stop: Stop) -> Result<()> {
        self.tableau.load_column(entering)?;
        let Some((position, pivot)) = self.choose(entering) else {
            self.crossings.set(entering, 0.0);
            return Ok(());
        };
        self.tableau.load_row(position)?;
        if !self.tableau.prepare_exchange(position, entering, pivot, stop)? {
            return Ok(());
        }
        let leaving = self.tableau.basic[position];
        let (step, turn) = (self.tableau.dual[entering].value / pivot, self.offsets[entering] / pivot);
        self.tableau.row.push((leaving, 1.0));
        for &(j, entry) in &self.tableau.row {
            self.tableau.dual[j].value -= step * entry;
            self.offsets[j] -= turn * entry;
        }
        self.offsets[entering] = 0.0;
        self.tableau.exchange(position, entering, self.tableau.primal[leaving].value, stop)?;
        (0..self.tableau.row.len()).for_each(|k| self.rank(self.tableau.row[k].0));
        self.crossings.set(entering, 0.0);
        Ok(())
    }
}
