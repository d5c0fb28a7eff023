//! Loops over a few dense columns, written so that the compiler vectorises them inside [`vectorized`].

pub(super) use crate::simd::vectorized;

/// Calls `$task::<N>` on groups of up to four of `$width` columns, with the index of each group's first.
macro_rules! in_fours {
    ($width:expr, $task:ident($($argument:expr),*)) => {{
        let (width, mut first) = ($width, 0);
        while first + 4 <= width {
            $task::<4>(first, $($argument),*);
            first += 4;
        }
        match width - first {
            3 => $task::<3>(first, $($argument),*),
            2 => $task::<2>(first, $($argument),*),
            1 => $task::<1>(first, $($argument),*),
            _ => {}
        }
    }};
}
pub(super) use in_fours;

/// A column-major block from its first entry on.
#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    pub values: &'a [f64],
    pub stride: usize,
}

impl<'a> Block<'a> {
    #[inline(always)]
    pub(super) fn from(self, row: usize, column: usize) -> Block<'a> {
        Block { values: &self.values[column * self.stride + row..], stride: self.stride }
    }

    #[inline(always)]
    pub(super) fn columns<const N: usize>(self, first: usize, length: usize) -> [&'a [f64]; N] {
        let mut columns = [&self.values[..0]; N];
        for k in 0..N {
            columns[k] = &self.values[(first + k) * self.stride..][..length];
        }
        columns
    }

    pub(super) fn matrix(self, rows: usize, columns: usize) -> faer::MatRef<'a, f64> {
        faer::MatRef::from_column_major_slice_with_stride(self.values, rows, columns, self.stride)
    }
}

/// Row `i` of the columns, times the factors.
#[inline(always)]
pub(super) fn combination<const N: usize>(columns: &[&[f64]; N], i: usize, factors: &[f64; N]) -> f64 {
    let mut sum = columns[0][i] * factors[0];
    for k in 1..N {
        sum += columns[k][i] * factors[k];
    }
    sum
}

/// `out −= columns · factors`.
#[inline(always)]
pub(super) fn subtract_columns<const N: usize>(out: &mut [f64], columns: [&[f64]; N], factors: [f64; N]) {
    let mut trimmed = columns;
    for k in 0..N {
        trimmed[k] = &columns[k][..out.len()];
    }
    for i in 0..out.len() {
        out[i] -= combination(&trimmed, i, &factors);
    }
}

/// `out −= block · x`.
#[inline(always)]
pub(super) fn subtract_product(out: &mut [f64], block: Block, x: &[f64]) {
    #[inline(always)]
    fn some<const N: usize>(first: usize, out: &mut [f64], block: Block, x: &[f64]) {
        let mut factors = [0.0; N];
        factors.copy_from_slice(&x[first..first + N]);
        subtract_columns(out, block.columns::<N>(first, out.len()), factors);
    }
    in_fours!(x.len(), some(out, block, x));
}

/// `out −= blockᵀ · x`.
#[inline(always)]
pub(super) fn subtract_transposed_product(out: &mut [f64], block: Block, x: &[f64]) {
    const LANES: usize = 8;
    const FRESH: [f64; 2 * LANES] = [0., 0., 0., 0., 0., 0., 0., 0., 1., 1., 1., 1., 1., 1., 1., 1.];
    #[inline(always)]
    fn some<const N: usize>(first: usize, out: &mut [f64], block: Block, x: &[f64]) {
        let columns = block.columns::<N>(first, x.len());
        let (chunks, tail) = x.as_chunks::<LANES>();
        let mut chunked = [chunks; N];
        for k in 0..N {
            chunked[k] = &columns[k].as_chunks::<LANES>().0[..chunks.len()];
        }
        let mut sums = [[0.0; LANES]; N];
        for i in 0..chunks.len() {
            for k in 0..N {
                for lane in 0..LANES {
                    sums[k][lane] += chunked[k][i][lane] * chunks[i][lane];
                }
            }
        }
        // The last lanes overlap the ones before them, and count only where they do not.
        if let Some(last) = x.last_chunk::<LANES>().filter(|_| !tail.is_empty()) {
            let fresh = &FRESH[tail.len()..][..LANES];
            for k in 0..N {
                let column = &columns[k][x.len() - LANES..];
                for lane in 0..LANES {
                    sums[k][lane] += column[lane] * (last[lane] * fresh[lane]);
                }
            }
        } else {
            for i in 0..tail.len() {
                (0..N).for_each(|k| out[first + k] -= columns[k][i] * tail[i]);
            }
        }
        // Keeps the compiler from vectorising across the columns instead of along them.
        let sums = std::hint::black_box(sums);
        for k in 0..N {
            let half = |lane: usize| sums[k][lane] + sums[k][lane + 4];
            out[first + k] -= (half(0) + half(2)) + (half(1) + half(3));
        }
    }
    in_fours!(out.len(), some(out, block, x));
}
