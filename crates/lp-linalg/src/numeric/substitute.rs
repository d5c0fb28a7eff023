//! Forward and backward substitution with one panel.

use super::vector::{Block, combination, subtract_product, subtract_transposed_product, vectorized};
use crate::symbolic::Panel;

/// A small panel is solved in strips of up to this many columns, whose unknowns stay in registers.
const STRIP: usize = 8;
/// Vector loops repay their start, and the copy of the rows' unknowns, from this many entries on.
const VECTOR_ENTRIES: usize = 600;

/// Calls `$kernel::<N>` for a `$width` of 1 to [`STRIP`].
macro_rules! by_width {
    ($width:expr, $kernel:ident($($argument:expr),*)) => {
        match $width {
            1 => $kernel::<1>($($argument),*),
            2 => $kernel::<2>($($argument),*),
            3 => $kernel::<3>($($argument),*),
            4 => $kernel::<4>($($argument),*),
            5 => $kernel::<5>($($argument),*),
            6 => $kernel::<6>($($argument),*),
            7 => $kernel::<7>($($argument),*),
            _ => $kernel::<STRIP>($($argument),*),
        }
    };
}

/// `x ← L⁻¹·x`. The panel's `rows` are given as places in `x`.
#[inline(always)]
pub(super) fn forward(panel: &Panel, block: Block, rows: &[u32], x: &mut [f64], scratch: &mut Vec<f64>) {
    let (width, first) = (panel.width as usize, rows[0] as usize);
    if width <= STRIP {
        by_width!(width, forward_strip(block, first, &rows[width..], x));
    } else {
        forward_wide(width, block, rows, x, scratch);
    }
}

/// `x ← L⁻ᵀ·S·x`, likewise.
#[inline(always)]
pub(super) fn backward(panel: &Panel, block: Block, rows: &[u32], x: &mut [f64], scratch: &mut Vec<f64>) {
    let (width, first) = (panel.width as usize, rows[0] as usize);
    apply_sign(panel, &mut x[first..]);
    if width <= STRIP {
        by_width!(width, backward_strip(block, first, &rows[width..], x));
    } else {
        backward_wide(width, block, rows, x, scratch);
    }
}

fn forward_wide(width: usize, block: Block, rows: &[u32], x: &mut [f64], scratch: &mut Vec<f64>) {
    let first = rows[0] as usize;
    if width * rows.len() < VECTOR_ENTRIES {
        for start in (0..width).step_by(STRIP) {
            let end = width.min(start + STRIP);
            by_width!(end - start, forward_strip(block.from(start, start), first + start, &rows[end..], x));
        }
        return;
    }
    let (own, rows) = (&mut x[first..first + width], &rows[width..]);
    forward_triangle(block, own);
    scratch.clear();
    scratch.resize(rows.len(), 0.0);
    subtract(scratch, block.from(width, 0), own);
    rows.iter().zip(&*scratch).for_each(|(&row, sum)| x[row as usize] += sum);
}

fn backward_wide(width: usize, block: Block, rows: &[u32], x: &mut [f64], scratch: &mut Vec<f64>) {
    let first = rows[0] as usize;
    if width * rows.len() < VECTOR_ENTRIES {
        for start in (0..width.div_ceil(STRIP)).rev().map(|index| index * STRIP) {
            let end = width.min(start + STRIP);
            by_width!(end - start, backward_strip(block.from(start, start), first + start, &rows[end..], x));
        }
        return;
    }
    scratch.clear();
    scratch.extend(rows[width..].iter().map(|&row| x[row as usize]));
    let own = &mut x[first..first + width];
    subtract_transposed(own, block.from(width, 0), scratch);
    backward_triangle(block, own);
}

/// `out −= block·x`.
pub(super) fn subtract(out: &mut [f64], block: Block, x: &[f64]) {
    if !out.is_empty() {
        vectorized(
            #[inline(always)]
            || subtract_product(out, block, x),
        );
    }
}

/// `out −= blockᵀ·x`.
pub(super) fn subtract_transposed(out: &mut [f64], block: Block, x: &[f64]) {
    if !x.is_empty() {
        vectorized(
            #[inline(always)]
            || subtract_transposed_product(out, block, x),
        );
    }
}

/// `x` begins with the panel's unknowns.
#[inline(always)]
pub(super) fn apply_sign(panel: &Panel, x: &mut [f64]) {
    if panel.negative {
        x[..panel.width as usize].iter_mut().for_each(|unknown| *unknown = -*unknown);
    }
}

#[inline(always)]
fn forward_strip<const N: usize>(block: Block, first: usize, rows: &[u32], x: &mut [f64]) {
    let columns = block.columns::<N>(0, N + rows.len());
    let (unknowns, mut own) = (&mut x[first..first + N], [0.0; N]);
    for j in 0..N {
        let mut rest = unknowns[j];
        for k in 0..j {
            rest -= columns[k][j] * own[k];
        }
        own[j] = rest * columns[j][j];
        unknowns[j] = own[j];
    }
    for i in 0..rows.len() {
        x[rows[i] as usize] -= combination(&columns, N + i, &own);
    }
}

#[inline(always)]
fn backward_strip<const N: usize>(block: Block, first: usize, rows: &[u32], x: &mut [f64]) {
    let columns = block.columns::<N>(0, N + rows.len());
    let mut own = [0.0; N];
    own.copy_from_slice(&x[first..first + N]);
    // The nearest rows were solved last, so they come last here too.
    for i in (0..rows.len()).rev() {
        let known = x[rows[i] as usize];
        for k in 0..N {
            own[k] -= columns[k][N + i] * known;
        }
    }
    for j in (0..N).rev() {
        own[j] *= columns[j][j];
        for k in 0..j {
            own[k] -= columns[k][j] * own[j];
        }
    }
    x[first..first + N].copy_from_slice(&own);
}

pub(super) fn forward_triangle(block: Block, own: &mut [f64]) {
    for start in (0..own.len()).step_by(STRIP) {
        let (width, triangle) = (STRIP.min(own.len() - start), block.from(start, start));
        let (part, rest) = own[start..].split_at_mut(width);
        by_width!(width, forward_strip(triangle, 0, &[], part));
        subtract(rest, triangle.from(width, 0), part);
    }
}

pub(super) fn backward_triangle(block: Block, own: &mut [f64]) {
    for start in (0..own.len().div_ceil(STRIP)).rev().map(|index| index * STRIP) {
        let (width, triangle) = (STRIP.min(own.len() - start), block.from(start, start));
        let (part, rest) = own[start..].split_at_mut(width);
        subtract_transposed(part, triangle.from(width, 0), rest);
        by_width!(width, backward_strip(triangle, 0, &[], part));
    }
}
