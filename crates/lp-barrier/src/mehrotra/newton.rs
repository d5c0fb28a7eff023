//! The Newton system for a wanted change `t` of the products `v∘z`:
//!
//! ```text
//! A·Δx = r_b     Δx + Δw = r_u     Aᵀ·Δy + Δz_lower − Δz_upper = r_c     z∘Δv + v∘Δz = t
//! ```

use super::residuals::Residuals;
use crate::Divergence;
use crate::lanes::{Totals, add_scaled, clear, combine, pass, set, zeros};
use crate::primal_dual::{Position, PrimalDual};
use crate::problem::Problem;
use crate::referee::{Flow, Referee};
use crate::system::System;
use crate::variables::Variables;

#[derive(Debug)]
pub(super) struct Newton {
    solver: PrimalDual,
    boxed: usize,
    bounded: usize,
    diagonal: Vec<f64>,
    side: Vec<f64>,
    /// `r_u = u − x − w`.
    boxes: Vec<f64>,
}

impl Newton {
    pub(super) fn new(problem: &Problem, cautious: bool) -> Newton {
        Newton {
            solver: PrimalDual::new(cautious),
            boxed: problem.upper.len(),
            bounded: problem.bounded,
            boxes: Vec::new(),
            diagonal: Vec::new(),
            side: Vec::new(),
        }
    }

    /// Frees what [`Newton::linearize`] has left.
    pub(super) fn release(&mut self) {
        (self.boxes, self.diagonal, self.side) = Default::default();
    }

    /// Measures the residuals, and in the same pass sets the bounded variables' diagonal and the right-hand side that
    /// removes the residuals and all of the products: `t = −v∘z`.
    pub(super) fn linearize(&mut self, problem: &Problem, system: &mut System, point: &Variables) -> Flow<Residuals> {
        /// A column's share in `cᵀx`, the gap and `rᵀx`, and the sizes of its residual, `x` and `Aᵀy`.
        #[inline(always)]
        fn totals(c: f64, priced: f64, x: f64, z: f64, gap: f64) -> Totals<3, 3> {
            let residual = c - priced - z;
            ([c * x, gap, residual * x], [residual.abs(), x.abs(), priced.abs()])
        }
        let (Problem { b, c, upper, .. }, boxed, bounded) = (problem, self.boxed, self.bounded);
        let (x, (z_upper, z_lower)) = (point.x(), point.z_by_side());
        if self.side.is_empty() {
            (self.boxes, self.diagonal, self.side) = (zeros(boxed), zeros(point.xy().len()), zeros(point.xy().len()));
        }
        let proximal = self.solver.proximal();
        system.multiply(point.xy(), &mut self.side)?;
        let (side, rows) = self.side.split_at_mut(c.len());

        let outputs = [&mut self.boxes[..], side, &mut self.diagonal];
        let inputs = [upper, c, x, z_lower, point.w(), z_upper];
        let ([s0, s1, s2, box_value], [m0, m1, m2, box_residual]) =
            pass(outputs, inputs, |[_, priced, _], [u, c, x, z, w, z_upper]| {
                let ([s0, s1, s2], [m0, m1, m2]) = totals(c, priced, x, z - z_upper, x * z + w * z_upper);
                let (residual, weight) = (u - x - w, z_upper / w);
                let new = [residual, c - priced - weight * residual, z / x + weight + proximal];
                (new, [s0, s1, s2, u * z_upper], [m0, m1, m2, residual.abs() / (1.0 + u)])
            });
        let outputs = [&mut side[boxed..bounded], &mut self.diagonal[boxed..]];
        let one_sided = pass(outputs, [&c[boxed..], &x[boxed..], &z_lower[boxed..]], |[priced, _], [c, x, z]| {
            let (terms, sizes) = totals(c, priced, x, z, x * z);
            ([c - priced, z / x + proximal], terms, sizes)
        });
        let free = pass([&mut side[bounded..]], [&c[bounded..], &x[bounded..]], |[priced], [c, x]| {
            let (terms, sizes) = totals(c, priced, x, 0.0, 0.0);
            ([c - priced], terms, sizes)
        });
        let ([primal_value, gap, of_columns], [dual, largest_x, largest_priced]) =
            combine(combine(([s0, s1, s2], [m0, m1, m2]), one_sided), free);
        let ([row_value, of_rows], [primal]) = pass([rows], [b, point.y()], |[activity], [b, y]| {
            ([b - activity], [b * y, (b - activity) * y], [(b - activity).abs()])
        });

        let (primal, primal_size, dual_size) = (primal.max(box_residual), 1.0 + largest_x, 1.0 + largest_priced);
        let relative_gap = problem.relative_gap(gap + (of_columns + of_rows).abs(), primal_value);
        let worst = relative_gap.max(primal / primal_size).max(dual / dual_size);
        Ok(Residuals {
            primal,
            dual,
            primal_size,
            dual_size,
            primal_value,
            dual_value: row_value - box_value,
            gap,
            mu: gap / point.z.len().max(1) as f64,
            relative_gap,
            estimate: if relative_gap.is_nan() { f64::INFINITY } else { worst },
            divergence: Divergence::of(gap, of_columns, of_rows),
        })
    }

    pub(super) fn factor(
        &mut self,
        system: &mut System,
        point: &Variables,
        residuals: &Residuals,
        referee: &mut Referee,
    ) -> Flow {
        let (Residuals { mu, estimate, .. }, (free, y)) = (*residuals, point.unbounded());
        let (primal, dual) = ([residuals.primal, residuals.primal_size], [residuals.dual, residuals.dual_size]);
        self.solver.factor(system, referee, &mut self.diagonal, Position { free, y, mu, estimate, primal, dual })
    }

    /// Sets `Δv` and `Δy` for the right-hand side that [`Newton::linearize`] has left.
    pub(super) fn predict(&mut self, system: &mut System, change: &mut Variables) -> Flow {
        let (dw, dxy) = change.w_and_xy_mut();
        self.solver.solve(system, &self.side, dxy)?;
        set(dw, [&self.boxes, dxy], |[r, dx]| r - dx);
        clear(&mut self.side[self.bounded..]);
        Ok(())
    }

    /// Where a corrector puts `−t/x` for the lower bounds.
    pub(super) fn lower_side(&mut self) -> &mut [f64] {
        &mut self.side[..self.bounded]
    }

    /// Sets `Δv` and `Δy` for `t` alone, which leaves the residuals as they are. `change.z` holds `t/v`.
    pub(super) fn correct(&mut self, system: &mut System, change: &mut Variables) -> Flow {
        add_scaled(&mut self.side[..self.boxed], 1.0, &change.z);
        let (dw, dxy) = change.w_and_xy_mut();
        self.solver.solve(system, &self.side, dxy)?;
        set(dw, [dxy], |[dx]| -dx);
        Ok(())
    }
}
