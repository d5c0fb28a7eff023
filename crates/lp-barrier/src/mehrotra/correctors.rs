//! One iteration's direction: the predictor, Mehrotra's corrector, and Gondzio's correctors while they lengthen it.
//!
//! The constants were chosen by the factorizations and solves that they cost on Netlib and on Mészáros's models.

use super::direction::{Blend, Direction};
use super::newton::Newton;
use super::residuals::Residuals;
use super::variables::Variables;
use crate::lanes::larger;
use crate::referee::{Flow, Referee};
use crate::system::System;

/// The limits of Mehrotra's σ. Where he would centre more than this, Gondzio's correctors do it better.
const CENTRING: (f64, f64) = (1e-6, 0.2);
/// A centrality corrector aims at a step of this factor times the present one, plus this length,
const AMBITION: (f64, f64) = (2.0, 0.2);
/// and draws the products there into these multiples of their target.
const CENTRAL_BAND: (f64, f64) = (0.1, 10.0);
/// After a short step the products cannot be at the final target: this share of the way back to μ counts.
const TARGET_LAG: f64 = 0.5;
/// Correcting ends when it lengthens the steps by less than this factor.
const WORTHWHILE_GAIN: f64 = 1.05;
/// Steps need no correcting from this length on: for a cheap factorization, and for a costly one.
const LONG_ENOUGH: (f64, f64) = (0.7, 0.9);
/// With its vector passes, a corrector costs this many solves.
const CORRECTOR_COST: f64 = 1.5;

/// One centrality corrector is allowed, and one more for each doubling of a factorization's cost over its own.
pub(super) fn find(
    direction: &mut Direction,
    system: &mut System,
    newton: &mut Newton,
    point: &Variables,
    residuals: &Residuals,
    referee: &Referee,
) -> Flow {
    let most = 1 + (system.solves_per_factorization() / CORRECTOR_COST).max(1.0).log2() as usize;
    let long_enough = if most > 2 { LONG_ENOUGH.1 } else { LONG_ENOUGH.0 };
    let fall = direction.predict(system, newton, point, residuals.gap)?;
    let target = residuals.mu * fall.powi(3).max(CENTRING.0).min(CENTRING.1);
    direction.correct(system, newton, point, Blend::Always, move |[_, _, dv, dz]| target - dv * dz)?;

    for _ in 0..most {
        let now = direction.longest();
        if now.primal.min(now.dual) >= long_enough {
            break;
        }
        referee.poll()?;
        let [primal, dual] = [now.primal, now.dual].map(|length| (AMBITION.0 * length + AMBITION.1).min(1.0));
        let centre = target + TARGET_LAG * (1.0 - primal.min(dual)) * (residuals.mu - target);
        let (low, high) = (CENTRAL_BAND.0 * centre, CENTRAL_BAND.1 * centre);
        direction.correct(system, newton, point, Blend::IfLonger, move |[v, z, dv, dz]| {
            let product = (v + primal * dv) * (z + dual * dz);
            larger(0.0, low - product) + larger(-high, -larger(0.0, product - high))
        })?;
        let next = direction.longest();
        if next.primal + next.dual < WORTHWHILE_GAIN * (now.primal + now.dual) {
            break;
        }
    }
    Ok(())
}
