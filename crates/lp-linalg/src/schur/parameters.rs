//! The tuning parameters of the elimination of a square block. The values are empirical.

/// A smaller block is cheap to factor, however much it fills in.
pub(super) const FEWEST_BLOCK_ROWS: usize = 1000;
/// This many right-hand sides share each sweep, and fill one vector register.
pub(super) const RIGHT_HAND_SIDES: usize = 4;
/// A pivot of the incomplete factorization is at least this fraction of its diagonal entry. On a Laplacian the pivots
/// tend to one half, where the sweeps become unstable.
pub(super) const LEAST_PIVOT: f64 = 0.54;
/// A solve ends when its residual is this fraction of the right-hand side, which is about what rounding allows.
pub(super) const ACCURACY: f64 = 1e-14;
/// A solve is given up when this many steps have not divided its residual by ten.
pub(super) const STEPS_PER_DIGIT: usize = 25;
/// The error of a multiplier after those solves, as a fraction of the largest one in its row.
pub(super) const MULTIPLIER_ERROR: f64 = 1e-13;
