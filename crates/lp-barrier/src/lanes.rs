//! Sums and maxima over vectors, several lanes at a time so that they compile to vector instructions.

use lp_linalg::internal::{for_each, vectorized};

pub(crate) const LANES: usize = 8;
/// A pass over a vector at least this long is cut into pieces for the threads. The cut does not depend on their
/// number, so neither do the sums.
const PARALLEL_LENGTH: usize = 40_000;
const PIECES: usize = 4;

fn piece_length(length: usize) -> usize {
    if length < PARALLEL_LENGTH { length.max(1) } else { length.div_ceil(PIECES) }
}

/// Folds `term` of each position of the equally long `inputs` with `combine`, starting from 0.
fn fold<const N: usize>(
    inputs: [&[f64]; N],
    term: impl Fn([f64; N]) -> f64 + Sync,
    combine: impl Fn(f64, f64) -> f64 + Sync,
) -> f64 {
    let (length, piece) = (inputs[0].len(), piece_length(inputs[0].len()));
    if piece >= length {
        return fold_piece(inputs, &term, &combine);
    }
    let mut totals = [0.0; PIECES];
    for_each(true, totals.iter_mut().zip((0..length).step_by(piece)), |(total, start)| {
        *total = fold_piece(inputs.map(|input| &input[start..length.min(start + piece)]), &term, &combine);
    });
    totals.into_iter().fold(0.0, combine)
}

fn fold_piece<const N: usize>(
    inputs: [&[f64]; N],
    term: &impl Fn([f64; N]) -> f64,
    combine: &impl Fn(f64, f64) -> f64,
) -> f64 {
    vectorized(
        #[inline(always)]
        || {
            let (length, whole) = (inputs[0].len(), inputs[0].len() / LANES);
            let mut chunks: [&[[f64; LANES]]; N] = [&[]; N];
            for k in 0..N {
                chunks[k] = &inputs[k].as_chunks().0[..whole];
            }
            let (mut lanes, mut entries) = ([0.0; LANES], [0.0; N]);
            for i in 0..whole {
                for lane in 0..LANES {
                    for k in 0..N {
                        entries[k] = chunks[k][i][lane];
                    }
                    lanes[lane] = combine(lanes[lane], term(entries));
                }
            }
            let mut total = std::hint::black_box(lanes).into_iter().fold(0.0, combine);
            for i in whole * LANES..length {
                for k in 0..N {
                    entries[k] = inputs[k][i];
                }
                total = combine(total, term(entries));
            }
            total
        },
    )
}

#[inline(always)]
pub(crate) fn sum<const N: usize>(inputs: [&[f64]; N], term: impl Fn([f64; N]) -> f64 + Sync) -> f64 {
    fold(inputs, term, |a, b| a + b)
}

/// The largest of 0 and the terms. NaN is passed over.
#[inline(always)]
pub(crate) fn largest<const N: usize>(inputs: [&[f64]; N], term: impl Fn([f64; N]) -> f64 + Sync) -> f64 {
    fold(inputs, term, |a, b| if b > a { b } else { a })
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum([a, b], |[a, b]| a * b)
}

pub(crate) fn max_norm(vector: &[f64]) -> f64 {
    largest([vector], |[entry]| entry.abs())
}

/// Replaces each entry of `out` by `rule` of it and the `inputs` at its position.
pub(crate) fn update<const N: usize>(out: &mut [f64], inputs: [&[f64]; N], rule: impl Fn(f64, [f64; N]) -> f64 + Sync) {
    let piece = piece_length(out.len());
    for_each(piece < out.len(), out.chunks_mut(piece).enumerate(), |(k, out)| {
        update_piece(out, inputs.map(|input| &input[k * piece..]), &rule);
    });
}

fn update_piece<const N: usize>(out: &mut [f64], inputs: [&[f64]; N], rule: &impl Fn(f64, [f64; N]) -> f64) {
    vectorized(
        #[inline(always)]
        || {
            let (mut inputs, mut entries) = (inputs, [0.0; N]);
            for k in 0..N {
                inputs[k] = &inputs[k][..out.len()];
            }
            for i in 0..out.len() {
                for k in 0..N {
                    entries[k] = inputs[k][i];
                }
                out[i] = rule(out[i], entries);
            }
        },
    );
}

/// Sets each entry of `out` to `rule` of the `inputs` at its position.
#[inline(always)]
pub(crate) fn set<const N: usize>(out: &mut [f64], inputs: [&[f64]; N], rule: impl Fn([f64; N]) -> f64 + Sync) {
    update(out, inputs, |_, entries| rule(entries));
}

pub(crate) fn add_scaled(sum: &mut [f64], scale: f64, vector: &[f64]) {
    update(sum, [vector], |sum, [entry]| sum + scale * entry);
}

/// Several sums in one pass over the equally long `inputs`.
#[inline(always)]
pub(crate) fn sums<const N: usize, const M: usize>(
    inputs: [&[f64]; N],
    terms: impl Fn([f64; N]) -> [f64; M],
) -> [f64; M] {
    vectorized(
        #[inline(always)]
        || {
            let (length, whole) = (inputs[0].len(), inputs[0].len() / LANES);
            let chunks = inputs.map(|input| &input.as_chunks::<LANES>().0[..whole]);
            let (mut lanes, mut entries) = ([[0.0; LANES]; M], [0.0; N]);
            for i in 0..whole {
                for lane in 0..LANES {
                    for k in 0..N {
                        entries[k] = chunks[k][i][lane];
                    }
                    let terms = terms(entries);
                    for k in 0..M {
                        lanes[k][lane] += terms[k];
                    }
                }
            }
            let mut totals = std::hint::black_box(lanes).map(|lanes| lanes.into_iter().sum());
            for i in whole * LANES..length {
                let terms = terms(inputs.map(|input| input[i]));
                (0..M).for_each(|k| totals[k] += terms[k]);
            }
            totals
        },
    )
}

/// `Σ ln(aⱼbⱼ)` for positive products. Exponents are added and mantissas multiplied, so it takes few logarithms.
pub(crate) fn log_sum(a: &[f64], b: &[f64]) -> f64 {
    /// This many mantissas, each below 2, cannot overflow.
    const BLOCK: usize = 1000;
    const MANTISSA: u64 = (1 << 52) - 1;
    let block = |(a, b): (&[f64], &[f64])| {
        vectorized(
            #[inline(always)]
            || {
                let ((a, last_a), (b, last_b)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
                let (mut exponents, mut mantissas) = ([0; LANES], [1.0; LANES]);
                let mut take = |lane: usize, product: f64| {
                    exponents[lane] += (product.to_bits() >> 52) as i64 - 1023;
                    mantissas[lane] *= f64::from_bits(product.to_bits() & MANTISSA | 1f64.to_bits());
                };
                a.iter().zip(b).for_each(|(a, b)| (0..LANES).for_each(|lane| take(lane, a[lane] * b[lane])));
                last_a.iter().zip(last_b).for_each(|(a, b)| take(0, a * b));
                exponents.iter().sum::<i64>() as f64 * std::f64::consts::LN_2 + mantissas.iter().product::<f64>().ln()
            },
        )
    };
    a.chunks(BLOCK).zip(b.chunks(BLOCK)).map(block).sum()
}
