//! One iteration's direction: the predictor, Mehrotra's corrector, and Gondzio's correctors while they lengthen it.

use lp_linalg::SaddlePoint;

use super::newton::{Direction, Newton};
use super::residuals::Residuals;
use super::variables::{Lengths, Variables};
use crate::lanes::set;
use crate::problem::Problem;
use crate::referee::{Flow, Referee};
use crate::tune;

pub(super) struct Correctors {
    most: usize,
    best: Direction,
    trial: Direction,
}

impl Correctors {
    pub(super) fn new(problem: &Problem, solves_per_factorization: f64) -> Correctors {
        let most = (tune("K0", 1.0) + tune("K1", 1.0) * solves_per_factorization.max(1.0).log2()) as usize;
        Correctors { most, best: Direction::new(problem), trial: Direction::new(problem) }
    }

    pub(super) fn direction(
        &mut self,
        system: &mut SaddlePoint,
        newton: &mut Newton,
        point: &Variables,
        residuals: &Residuals,
        referee: &Referee,
    ) -> Flow<&Direction> {
        let Correctors { most, best, trial } = self;
        let (v, z) = (point.v(), &point.z[..]);
        set(&mut trial.target, [v, z], |[v, z]| -v * z);
        newton.solve(system, point, residuals, trial)?;

        let predicted = trial.longest();
        let ratio = (trial.mu_after(point, predicted) / residuals.mu).min(1.0);
        let centre = residuals.mu * ratio.powf(tune("SIGP", 3.0)).clamp(tune("SIGMIN", 1e-6), tune("SIGMAX", 0.9));
        let weight = (tune("SOW", 1e9) * predicted.primal.min(predicted.dual)).min(1.0);
        let second_order = [v, z, trial.change.v(), &trial.change.z];
        set(&mut best.target, second_order, |[v, z, dv, dz]| centre - v * z - weight * dv * dz);
        newton.solve(system, point, residuals, best)?;

        for _ in 0..*most {
            let now = best.longest();
            if now.primal.min(now.dual) >= tune("ENOUGH", 0.9) {
                break;
            }
            referee.poll()?;
            let further = |length: f64| (tune("GM", 1.5) * length + tune("GA", 0.1)).min(1.0);
            let Lengths { primal, dual } = Lengths { primal: further(now.primal), dual: further(now.dual) };
            let (low, high) = (tune("BL", 0.1) * centre, tune("BH", 10.0) * centre);
            set(&mut trial.target, [&best.target, v, z, best.change.v(), &best.change.z], |[t, v, z, dv, dz]| {
                let product = (v + primal * dv) * (z + dual * dz);
                t + (product.max(low).min(high) - product).max(-high)
            });
            newton.solve(system, point, residuals, trial)?;
            let next = trial.longest();
            let gain = (next.primal + next.dual) / (now.primal + now.dual);
            if gain > 1.0 {
                std::mem::swap(best, trial);
            }
            if gain < tune("GAIN", 1.02) {
                break;
            }
        }
        Ok(best)
    }
}
