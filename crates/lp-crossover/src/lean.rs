//! Duals that keep rounding away from far bounds.
//!
//! A reduced cost that is 0 in truth comes out near 10⁻¹⁶ with either sign. If that sign rests on a bound of 10¹², the
//! duality gap is 10⁻⁴. Moving the duals by a few units in the last place can give it the sign of the nearer bound.

use crate::error::Result;
use crate::tableau::Tableau;
use crate::variable::{Dual, State};
use crate::vertex::REFINED;

/// The share of its terms, plus a typical cost, that a reduced cost needs for rounding not to decide its sign.
const MARGIN: f64 = 4.0 * f64::EPSILON;
/// A correction aims at this many margins, so that the corrections of its neighbours do not undo it.
const OVERSHOOT: f64 = 16.0;
/// Sweeps of corrections. Where they have not ended by then, the signs mostly cannot all be right.
const MAX_SWEEPS: usize = 200;

impl Tableau<'_> {
    /// The duals, moved so that each reduced cost whose rounding would matter rests on its nearer bound.
    pub(crate) fn leaned_duals(&mut self) -> Result<Vec<f64>> {
        let problem = self.problem;
        // Rounding is in every column at once.
        let allowance = self.gap_allowance() / problem.columns as f64;
        let exposure = |j: usize| {
            let (primal, margin) = (&self.primal[j], MARGIN * (1.0 + problem.dual_size(j, &self.y)));
            let (above, below) = (primal.upper - primal.value, primal.value - primal.lower);
            let far = above.max(below);
            (far.is_finite() && OVERSHOOT * margin * far > allowance).then_some((j, margin.copysign(above - below)))
        };
        let exposed: Vec<(usize, f64)> = (0..problem.columns).filter_map(exposure).collect();

        // The factor sets the basic ones exactly.
        exposed.iter().for_each(|&(j, margin)| self.costs[j] -= OVERSHOOT * margin);
        self.solve_dual(REFINED)?;
        let mut y = self.y.clone();
        for (i, dual) in y.iter_mut().enumerate() {
            // The check takes a dual of the wrong sign as 0.
            *dual = -Dual { value: -*dual, tolerance: 0.0 }.clamped(self.states[problem.columns + i]);
        }
        self.costs.copy_from_slice(&problem.costs);
        self.solve_dual(REFINED)?;

        for _ in 0..MAX_SWEEPS {
            self.poll()?;
            if exposed.iter().filter(|&&(j, margin)| self.project(j, margin, &mut y)).count() == 0 {
                break;
            }
        }
        Ok(y)
    }

    /// A step of the relaxation method: if column `j` lacks its signed `margin`, moves `y` to give it that and more.
    fn project(&self, j: usize, margin: f64, y: &mut [f64]) -> bool {
        let problem = self.problem;
        let reduced = problem.costs[j] - problem.price(j, y);
        if reduced / margin >= 1.0 {
            return false;
        }
        // Reflection ends sooner than projection.
        let shortfall = OVERSHOOT * margin - 2.0 * reduced;
        // A dual may not move if its row is basic, nor to a sign that its row's bound does not support.
        let can_move = |i: usize, a: f64, y: f64| match self.states[problem.columns + i] {
            State::Fixed => true,
            State::Lower => y - shortfall / a <= 0.0,
            State::Upper => y - shortfall / a >= 0.0,
            State::Basic | State::Between => false,
        };
        let norm: f64 = problem.column(j).iter().filter(|&&(i, a)| can_move(i, a, y[i])).map(|(_, a)| a * a).sum();
        for &(i, a) in problem.column(j) {
            if can_move(i, a, y[i]) {
                y[i] -= shortfall * a / norm;
            }
        }
        norm > 0.0
    }
}
