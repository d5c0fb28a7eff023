//! Solves with the block by the method of H. A. van der Vorst, "Bi-CGSTAB: a fast and smoothly converging variant of
//! Bi-CG for the solution of nonsymmetric linear systems", 1992. With M the preconditioned matrix, a step is
//!
//! ```text
//! α = r̂ᵀr / r̂ᵀMp      s = r − α·Mp      ω = sᵀMs / ‖Ms‖²      x ← x + α·p + ω·s      r ← s − ω·Ms
//! ```
//!
//! Each of the K lanes of the vectors is a system of its own.

use std::array::from_fn;

use super::parameters::{ACCURACY, STEPS_PER_DIGIT};
use super::sweeps::Sweeps;
use crate::Stop;
use crate::simd::indexed;

/// Returns `None` if some lane converges slowly, or `stop` returned true.
pub(super) fn solve<const K: usize>(block: &Sweeps, mut rhs: Vec<[f64; K]>, stop: Stop) -> Option<Vec<[f64; K]>> {
    block.prepare(&mut rhs);
    let mut solution = indexed(
        #[inline(always)]
        || iterate(block, rhs, stop),
    )?;
    block.recover(&mut solution);
    Some(solution)
}

#[inline(always)]
fn iterate<const K: usize>(block: &Sweeps, mut r: Vec<[f64; K]>, stop: Stop) -> Option<Vec<[f64; K]>> {
    let [mut x, mut m_p, mut m_s, mut scratch] = from_fn(|_| vec![[0.0; K]; r.len()]);
    // The shadow residual r̂ is dense, since a sparse one soon becomes orthogonal to r.
    let shadow = Vec::from_iter((0..r.len()).map(|i| [1.0 + (i as f64 * std::f64::consts::E).fract(); K]));
    let mut p = r.clone();
    let first_squares = dot(&r, &r);
    let mut rho = dot(&shadow, &r);
    let mut is_active = first_squares.map(|squares| squares != 0.0);
    let (mut milestone, mut idle_steps) = (1.0, 0);
    while is_active.contains(&true) {
        if idle_steps >= STEPS_PER_DIGIT || stop() {
            return None;
        }
        let ratio = |a: [f64; K], b: [f64; K]| -> [f64; K] {
            from_fn(|lane| if is_active[lane] && b[lane] != 0.0 { a[lane] / b[lane] } else { 0.0 })
        };
        block.multiply(&p, &mut scratch, &mut m_p);
        let alpha = ratio(rho, dot(&shadow, &m_p));
        for (r, m_p) in r.iter_mut().zip(&m_p) {
            *r = from_fn(|lane| r[lane] - alpha[lane] * m_p[lane]);
        }
        block.multiply(&r, &mut scratch, &mut m_s);
        let omega = ratio(dot(&m_s, &r), dot(&m_s, &m_s));
        for (((x, r), p), m_s) in x.iter_mut().zip(&mut r).zip(&p).zip(&m_s) {
            *x = from_fn(|lane| x[lane] + alpha[lane] * p[lane] + omega[lane] * r[lane]);
            *r = from_fn(|lane| r[lane] - omega[lane] * m_s[lane]);
        }
        let last_rho = std::mem::replace(&mut rho, dot(&shadow, &r));
        let (growth, scale) = (ratio(rho, last_rho), ratio(alpha, omega));
        for ((p, r), m_p) in p.iter_mut().zip(&r).zip(&m_p) {
            *p = from_fn(|lane| r[lane] + growth[lane] * scale[lane] * (p[lane] - omega[lane] * m_p[lane]));
        }

        let residuals = ratio(dot(&r, &r), first_squares).map(f64::sqrt);
        if !residuals.iter().all(|residual| residual.is_finite()) {
            return None;
        }
        is_active = residuals.map(|residual| residual > ACCURACY);
        let worst = residuals.into_iter().fold(0.0, f64::max);
        (milestone, idle_steps) = if worst < milestone / 10.0 { (worst, 0) } else { (milestone, idle_steps + 1) };
    }
    Some(x)
}

#[inline(always)]
fn dot<const K: usize>(a: &[[f64; K]], b: &[[f64; K]]) -> [f64; K] {
    let mut sum = [0.0; K];
    for (a, b) in a.iter().zip(b) {
        sum = from_fn(|lane| sum[lane] + a[lane] * b[lane]);
    }
    sum
}
