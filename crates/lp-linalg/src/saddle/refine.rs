//! Refinement against the system without regularisation, by conjugate residuals preconditioned with the factor.
//!
//! Regularisation matters in only a few directions, each of which a Krylov method undoes in about one step where plain
//! refinement would crawl. The equations of eliminated nodes hold by construction, so only the kept ones count.

use super::SaddlePoint;
use crate::Error;
use crate::error::require_length;

/// Each step keeps two vectors, and more steps than this seldom help.
const MOST_STEPS: usize = 12;
/// Refinement ends after `PATIENCE` steps in a row that each leave more than this share of the residual.
const SLOW_STEP: f64 = 0.8;
const PATIENCE: usize = 2;

/// The largest residual that is good enough in the equations of the columns, and of the rows. Both are positive.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Accuracy {
    /// For `Aᵀv − Dx·u = f`.
    pub columns: f64,
    /// For `Au + Dy·v = g`.
    pub rows: f64,
}

impl Accuracy {
    /// The accuracy for the equations of the columns, and of the rows.
    pub fn new(columns: f64, rows: f64) -> Accuracy {
        Accuracy { columns, rows }
    }
}

/// What a refinement did.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Refinement {
    /// The extra solves.
    pub steps: usize,
    /// The largest remaining residual over the one that was asked for: at most 1 on success.
    pub residual: f64,
}

#[derive(Debug, Default)]
pub(super) struct Krylov {
    /// The residual is measured in units of the accuracy asked for.
    units: Vec<f64>,
    residual: Vec<f64>,
    /// Corrections to the whole solution, and their orthonormal effects on the residual.
    directions: Vec<(Vec<f64>, Vec<f64>)>,
}

impl SaddlePoint {
    /// Improves a `solution` from [`SaddlePoint::solve`] until its residual meets `accuracy` or stops falling.
    ///
    /// # Errors
    /// If a length does not fit, or there is no factor.
    pub fn refine(&mut self, side: &[f64], solution: &mut [f64], accuracy: Accuracy) -> Result<Refinement, Error> {
        self.factor.require_valid()?;
        let SaddlePoint { reduced, factor, kept, krylov: Krylov { units, residual, directions } } = self;
        require_length(reduced.nodes, side.len())?;
        require_length(reduced.nodes, solution.len())?;
        let count = reduced.kept.len();
        let unit = |&node: &u32| if (node as usize) < reduced.columns { accuracy.columns } else { accuracy.rows };
        units.clear();
        units.extend(reduced.kept.iter().map(unit));
        kept.resize(count, 0.0);
        residual.resize(count, 0.0);
        reduced.apply_kept(solution, residual);
        for k in 0..count {
            residual[k] = (side[reduced.kept[k] as usize] - residual[k]) / units[k];
        }

        let (mut steps, mut slow_steps) = (0, 0);
        while largest(residual) > 1.0 && steps < MOST_STEPS && slow_steps < PATIENCE {
            if directions.len() == steps {
                directions.push((vec![0.0; reduced.nodes], vec![0.0; count]));
            }
            let (earlier, later) = directions.split_at_mut(steps);
            let (direction, effect) = &mut later[0];
            (0..count).for_each(|k| effect[k] = residual[k] * units[k]);
            reduced.condense_kept(effect, kept);
            factor.solve(kept);
            reduced.expand(None, kept, direction);
            reduced.apply_kept(direction, effect);
            effect.iter_mut().zip(&*units).for_each(|(entry, unit)| *entry /= unit);
            steps += 1;

            let length_before = dot(effect, effect).sqrt();
            for (old_direction, old_effect) in earlier.iter() {
                let overlap = dot(effect, old_effect);
                add_scaled(effect, -overlap, old_effect);
                add_scaled(direction, -overlap, old_direction);
            }
            let length = dot(effect, effect).sqrt();
            if !(length.is_finite() && length > f64::EPSILON.sqrt() * length_before) {
                break;
            }
            effect.iter_mut().chain(direction.iter_mut()).for_each(|entry| *entry /= length);
            let (before, step) = (dot(residual, residual), dot(residual, effect));
            add_scaled(residual, -step, effect);
            add_scaled(solution, step, direction);
            slow_steps = if dot(residual, residual) > SLOW_STEP * SLOW_STEP * before { slow_steps + 1 } else { 0 };
        }
        Ok(Refinement { steps, residual: largest(residual) })
    }
}

fn largest(vector: &[f64]) -> f64 {
    vector.iter().fold(0.0, |most, entry| if entry.abs() > most || entry.is_nan() { entry.abs() } else { most })
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn add_scaled(sum: &mut [f64], scale: f64, vector: &[f64]) {
    sum.iter_mut().zip(vector).for_each(|(sum, entry)| *sum += scale * entry);
}
