//! The sparse Cholesky on its own: Poisson's equation −Δu = f on the unit square, with u = 0 on the edge.

use std::f64::consts::PI;

use lp_linalg::sprs::{CsMat, TriMat};
use lp_linalg::{Analysis, Cholesky, Ordering};

/// Inner grid points along each side.
const SIDE: usize = 200;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // The lower triangle of the five-point stencil.
    let (unknowns, h) = (SIDE * SIDE, 1.0 / (SIDE + 1) as f64);
    let mut stencil = TriMat::new((unknowns, unknowns));
    for k in 0..unknowns {
        stencil.add_triplet(k, k, 4.0);
        if k % SIDE > 0 {
            stencil.add_triplet(k, k - 1, -1.0);
        }
        if k >= SIDE {
            stencil.add_triplet(k, k - SIDE, -1.0);
        }
    }
    let matrix: CsMat<f64> = stencil.to_csc();

    let analysis = Analysis::new(matrix.view(), Ordering::Auto)?;
    let size = analysis.size();
    println!("{unknowns} unknowns; by {}, the factor has {} nonzeros", size.ordering, size.nonzeros);

    // The factorization uses the threads of the pool that it is called in.
    let pool = rayon::ThreadPoolBuilder::new().build()?;
    let mut cholesky = pool.install(|| Cholesky::new(&analysis, matrix.view()))?;
    assert_eq!(cholesky.dropped_pivots(), 0);

    // f = 2π²·u for u = sin(πx)·sin(πy).
    let wave = |index: usize| (PI * h * (index + 1) as f64).sin();
    let exact: Vec<f64> = (0..unknowns).map(|k| wave(k % SIDE) * wave(k / SIDE)).collect();
    let mut u: Vec<f64> = exact.iter().map(|u| 2.0 * PI * PI * h * h * u).collect();
    cholesky.solve(&mut u)?;

    let error = u.iter().zip(&exact).map(|(u, exact)| (u - exact).abs()).fold(0.0, f64::max);
    let of_stencil = PI * PI * h * h / 12.0;
    println!("the largest error is {error:.3e}; that of the stencil itself is {of_stencil:.3e}");
    assert!((error / of_stencil - 1.0).abs() < 0.01);
    Ok(())
}
