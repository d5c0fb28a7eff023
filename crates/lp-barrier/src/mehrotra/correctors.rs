//! One iteration's direction: the predictor, Mehrotra's corrector, and Gondzio's correctors while they lengthen it.

use lp_linalg::SaddlePoint;

use super::direction::Direction;
use super::newton::Newton;
use super::residuals::Residuals;
use super::variables::{Lengths, Variables};
use crate::lanes::set;
use crate::problem::Problem;
use crate::referee::{Flow, Referee};
use crate::tune;

pub(super) struct Correctors {
    most: usize,
    direction: Direction,
    correction: Variables,
}

impl Correctors {
    pub(super) fn new(problem: &Problem, solves_per_factorization: f64) -> Correctors {
        let most = (tune("K0", 1.0) + tune("K1", 1.0) * solves_per_factorization.max(1.0).log2()) as usize;
        Correctors { most, direction: Direction::new(problem), correction: Variables::zero(problem) }
    }

    pub(super) fn direction(
        &mut self,
        system: &mut SaddlePoint,
        newton: &mut Newton,
        point: &Variables,
        residuals: &Residuals,
        referee: &Referee,
    ) -> Flow<&Direction> {
        let Correctors { most, direction, correction } = self;
        newton.predict(system, point, residuals, &mut direction.change)?;
        direction.measure(newton);

        let predicted = direction.longest();
        let ratio = (direction.mu_after(point, predicted) / residuals.mu).min(1.0);
        let centre = residuals.mu * ratio.powf(tune("SIGP", 3.0)).clamp(tune("SIGMIN", 1e-6), tune("SIGMAX", 0.2));
        let weight = (tune("SOW", 1e9) * predicted.primal.min(predicted.dual)).min(1.0);
        let second_order = [direction.change.v(), &direction.change.z, &newton.inverse_v];
        set(&mut correction.z, second_order, |[dv, dz, inverse]| (centre - weight * dv * dz) * inverse);
        newton.correct(system, point, correction)?;
        direction.blend(
            correction,
            newton,
            (predicted.primal * predicted.dual).max(tune("WLEAST", 0.1)),
            tune("WMARGIN", 1.02),
            false,
        );

        for _ in 0..*most {
            let now = direction.longest();
            if now.primal.min(now.dual) >= tune("ENOUGH", 0.8) {
                break;
            }
            referee.poll()?;
            let further = |length: f64| (tune("GM", 1.5) * length + tune("GA", 0.2)).min(1.0);
            let Lengths { primal, dual } = Lengths { primal: further(now.primal), dual: further(now.dual) };
            let aim = centre + tune("GMU", 0.0) * (1.0 - primal.min(dual)) * (residuals.mu - centre);
            let (low, high) = (tune("BL", 0.1) * aim, tune("BH", 10.0) * aim);
            let pairs = [point.v(), &point.z, direction.change.v(), &direction.change.z, &newton.inverse_v];
            set(&mut correction.z, pairs, |[v, z, dv, dz, inverse]| {
                let product = (v + primal * dv) * (z + dual * dz);
                (product.max(low).min(high) - product).max(-high) * inverse
            });
            newton.correct(system, point, correction)?;
            direction.blend(correction, newton, tune("GLEAST", 0.1), tune("GMARGIN", 1.0), true);
            let next = direction.longest();
            if next.primal + next.dual < tune("GAIN", 1.02) * (now.primal + now.dual) {
                break;
            }
        }
        Ok(direction)
    }
}
