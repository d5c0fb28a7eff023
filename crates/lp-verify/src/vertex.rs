//! Verification of the basic solutions and rays of the simplex method.
//!
//! A basic solution that was refined in extended precision has no gap, and nearly always meets the rule as it is. The
//! exception is a model that has a solution only within the last digits of its numbers, since a basis leaves the whole
//! discrepancy in one place. A projection then spreads the discrepancy over the constraints whose numbers are
//! uncertain.

use lp_linalg::Stop;
use lp_model::{Basis, BasisState, Point};

use crate::parameters::LARGEST_REPAIR;
use crate::residue::clear_residue;
use crate::system::{Bounds, Inequalities, Interval, LastDigits};
use crate::verifier::rounded;
use crate::{Candidate, Optimum, Verifier, rule};

impl Verifier<'_> {
    /// The basic solution `point`, moved if the rule needs that. None if it cannot be made to meet the rule.
    pub fn vertex(&self, point: &Point, stop: Stop) -> Option<Point> {
        let model = self.model;
        let sign = self.model.sense().sign();
        let system = || Inequalities::dual(self.matrix(), Bounds::of(model), |j| sign * model.costs()[j]);
        let duals = self.repaired(point.duals.clone(), sign, |y| rule::is_dual_feasible(model, y), system, stop)?;
        Some(Point { values: self.vertex_values(point.values.clone(), stop)?, duals })
    }

    /// The basic solution of `basis`, from a `candidate` that approximates it in doubles. None unless it is optimal.
    /// The projections keep each nonbasic item at its bound, and give each basic one the multiplier 0.
    pub fn basic_solution(&mut self, candidate: &Candidate<Point>, basis: &Basis, stop: Stop) -> Option<Optimum> {
        const FREE: Interval = [f64::NEG_INFINITY, f64::INFINITY];
        let mut primal = Bounds::of(self.model);
        let mut dual = primal.clone();
        let bounds =
            primal.columns.iter_mut().chain(&mut primal.rows).zip(dual.columns.iter_mut().chain(&mut dual.rows));
        for ((of_primal, of_dual), state) in bounds.zip(basis.columns.iter().chain(&basis.rows)) {
            let [lower, upper] = *of_primal;
            (*of_primal, *of_dual) = match state {
                BasisState::Basic => ([lower, upper], FREE),
                _ if lower == upper => continue,
                BasisState::Lower => ([lower, lower], [lower, f64::INFINITY]),
                BasisState::Upper => ([upper, upper], [f64::NEG_INFINITY, upper]),
                _ => ([0.0, 0.0], FREE),
            };
        }
        let Point { values, duals } = &candidate.value;
        let duals = Vec::from_iter(duals.iter().map(|dual| self.model.sense().sign() * dual));
        self.project_pair((primal, dual), (values, &duals), candidate.work, stop).ok()
    }

    /// As [`Verifier::vertex`], for the values of a feasible basis.
    pub fn vertex_values(&self, values: Vec<f64>, stop: Stop) -> Option<Vec<f64>> {
        let system = || Inequalities::primal(self.matrix(), Bounds::of(self.model));
        self.repaired(values, 1.0, |x| rule::is_feasible(self.model, x), system, stop)
    }

    /// As [`Verifier::vertex`], for a row of the basis inverse whose dual objective is known to be positive.
    pub fn vertex_farkas_ray(&self, ray: Vec<f64>, stop: Stop) -> Option<Vec<f64>> {
        let system = || Inequalities::dual(self.matrix(), Bounds::of(self.model), |_| 0.0);
        self.repaired(ray, 1.0, |y| rule::is_dual_direction(self.model, y), system, stop)
    }

    /// As [`Verifier::vertex`], for an edge that is known to improve the objective.
    pub fn vertex_improving_ray(&self, ray: Vec<f64>, stop: Stop) -> Option<Vec<f64>> {
        let system = || Inequalities::primal(self.matrix(), Bounds::of(self.model).recession());
        self.repaired(ray, 1.0, |x| rule::is_recession_direction(self.model, x), system, stop)
    }

    /// Returns the first that `holds` of `vector`, `vector` without its round-off, and a near projection of it. `sign`
    /// turns `vector` into the variables of the `system`.
    fn repaired<'s>(
        &self,
        vector: Vec<f64>,
        sign: f64,
        holds: impl Fn(&[f64]) -> bool,
        system: impl FnOnce() -> Inequalities<'s>,
        stop: Stop,
    ) -> Option<Vec<f64>> {
        if holds(&vector) {
            return Some(vector);
        }
        let start: Vec<f64> = vector.iter().map(|entry| sign * entry).collect();
        let system = Inequalities { last_digits: LastDigits::AsAtVertex, ..system() };
        let mut cleared = start.clone();
        clear_residue(&system, &mut cleared);
        cleared.iter_mut().for_each(|entry| *entry = sign * *entry + 0.0);
        if holds(&cleared) {
            return Some(cleared);
        }
        let moved = rounded(&self.project_within(&system, &start, f64::INFINITY, stop).point?, sign);
        let largest = vector.iter().fold(0.0, |largest, entry| entry.abs().max(largest));
        let is_near = moved.iter().zip(&vector).all(|(new, old)| (new - old).abs() <= LARGEST_REPAIR * largest);
        (is_near && holds(&moved)).then_some(moved)
    }
}
