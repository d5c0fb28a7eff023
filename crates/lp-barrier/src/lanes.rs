//! Sums and maxima over vectors, several lanes at a time so that they compile to vector instructions.

use lp_linalg::vectorized;

const LANES: usize = 8;

/// Folds `term` of each position of the equally long `inputs` with `combine`, starting from 0.
#[inline(always)]
fn fold<const N: usize>(inputs: [&[f64]; N], term: impl Fn([f64; N]) -> f64, combine: impl Fn(f64, f64) -> f64) -> f64 {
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
            let mut total = std::hint::black_box(lanes).into_iter().fold(0.0, &combine);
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
pub(crate) fn sum<const N: usize>(inputs: [&[f64]; N], term: impl Fn([f64; N]) -> f64) -> f64 {
    fold(inputs, term, |a, b| a + b)
}

/// The largest of 0 and the terms. NaN is passed over.
#[inline(always)]
pub(crate) fn largest<const N: usize>(inputs: [&[f64]; N], term: impl Fn([f64; N]) -> f64) -> f64 {
    fold(inputs, term, |a, b| if b > a { b } else { a })
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum([a, b], |[a, b]| a * b)
}

pub(crate) fn max_norm(vector: &[f64]) -> f64 {
    largest([vector], |[entry]| entry.abs())
}

/// Replaces each entry of `out` by `rule` of it and the `inputs` at its position.
#[inline(always)]
pub(crate) fn update<const N: usize>(out: &mut [f64], inputs: [&[f64]; N], rule: impl Fn(f64, [f64; N]) -> f64) {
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
pub(crate) fn set<const N: usize>(out: &mut [f64], inputs: [&[f64]; N], rule: impl Fn([f64; N]) -> f64) {
    update(out, inputs, |_, entries| rule(entries));
}

pub(crate) fn add_scaled(sum: &mut [f64], scale: f64, vector: &[f64]) {
    update(sum, [vector], |sum, [entry]| sum + scale * entry);
}
