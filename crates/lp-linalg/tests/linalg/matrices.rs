//! Seeded random and structured test matrices.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sprs::{CsMat, TriMat};

pub(crate) fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub(crate) fn vector(rng: &mut ChaCha8Rng, length: usize) -> Vec<f64> {
    (0..length).map(|_| rng.random_range(-1.0..1.0)).collect()
}

/// Column `j` has about `length(j)` entries.
pub(crate) fn random(
    rng: &mut ChaCha8Rng,
    rows: usize,
    columns: usize,
    length: impl Fn(usize) -> usize,
) -> TriMat<f64> {
    let mut matrix = TriMat::new((rows, columns));
    for j in 0..columns {
        for _ in 0..length(j) {
            matrix.add_triplet(rng.random_range(0..rows), j, rng.random_range(-1.0..1.0));
        }
    }
    matrix
}

/// `A·Aᵀ + shift·I`.
pub(crate) fn gram(a: &CsMat<f64>, shift: f64) -> CsMat<f64> {
    let product: CsMat<f64> = a * &a.transpose_view();
    (&product.to_csc() + &CsMat::<f64>::eye_csc(a.rows()).map(|one| one * shift)).to_csc()
}

/// The Laplacian of a box of grid points plus `shift·I`. It is singular for a shift of 0.
pub(crate) fn grid(sides: [usize; 3], shift: f64) -> CsMat<f64> {
    let n = sides.iter().product();
    let mut matrix = TriMat::new((n, n));
    for point in 0..n {
        matrix.add_triplet(point, point, shift);
        let mut stride = 1;
        for side in sides {
            if point / stride % side + 1 < side {
                let next = point + stride;
                for (i, j, value) in [(point, point, 1.0), (next, next, 1.0), (point, next, -1.0), (next, point, -1.0)]
                {
                    matrix.add_triplet(i, j, value);
                }
            }
            stride *= side;
        }
    }
    matrix.to_csc()
}

pub(crate) fn times(matrix: &CsMat<f64>, x: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; matrix.rows()];
    matrix.iter().for_each(|(value, (i, j))| product[i] += value * x[j]);
    product
}

pub(crate) fn distance(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    assert!(a.iter().chain(b).all(|entry| entry.is_finite()));
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

/// Asserts that `task` gives the same bits outside any pool and on 1, 2 and 4 threads.
pub(crate) fn assert_same_bits_on_any_threads(task: impl Fn() -> Vec<f64> + Sync) {
    let bits = || task().into_iter().map(f64::to_bits).collect::<Vec<_>>();
    let alone = bits();
    for threads in [1, 2, 4] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        assert!(pool.install(bits) == alone, "{threads} threads");
    }
}
