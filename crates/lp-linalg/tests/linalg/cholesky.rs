use faer::linalg::solvers::Solve;
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use lp_linalg::{Analysis, Cholesky, Error, Ordering};
use rand::Rng;
use sprs::CsMat;

use crate::matrices::{assert_same_bits_on_any_threads, distance, gram, grid, random, rng, times, vector};

fn solve(matrix: &CsMat<f64>, ordering: Ordering, sides: &[f64]) -> (Vec<f64>, usize) {
    let analysis = Analysis::new(matrix.view(), ordering).unwrap();
    let mut cholesky = Cholesky::new(&analysis, matrix.view()).unwrap();
    let mut solutions = sides.to_vec();
    cholesky.solve(&mut solutions).unwrap();
    (solutions, cholesky.dropped_pivots())
}

fn assert_agrees_with_faer(matrix: &CsMat<f64>, seed: u64) {
    let n = matrix.rows();
    let sides = vector(&mut rng(seed), 3 * n);
    let starts = matrix.proper_indptr();
    let pattern = SymbolicSparseColMatRef::new_checked(n, n, &starts, None, matrix.indices());
    let oracle = SparseColMatRef::new(pattern, matrix.data()).sp_cholesky(faer::Side::Lower).unwrap();
    let mut expected = sides.clone();
    oracle.solve_in_place(faer::MatMut::from_column_major_slice_mut(&mut expected, n, 3));
    for ordering in [Ordering::MinimumDegree, Ordering::NestedDissection, Ordering::Metis] {
        let (solutions, dropped) = solve(matrix, ordering, &sides);
        assert_eq!(dropped, 0);
        assert!(distance(&solutions, &expected) < 1e-10, "seed {seed}, {ordering}");
    }
}

#[test]
fn agrees_with_faer_on_random_matrices() {
    for seed in 0..150 {
        let mut rng = rng(seed);
        let rows = rng.random_range(1..if seed % 10 == 0 { 1500 } else { 120 });
        let (columns, length) = (rng.random_range(1..2 * rows + 1), rng.random_range(1..6));
        assert_agrees_with_faer(&gram(&random(&mut rng, rows, columns, |_| length).to_csc(), 0.1), seed);
    }
}

#[test]
fn agrees_with_faer_on_structured_matrices() {
    for sides in [[1, 1, 1], [5000, 1, 1], [90, 90, 1], [18, 18, 18]] {
        assert_agrees_with_faer(&grid(sides, 0.1), 0);
    }
    let dense = gram(&random(&mut rng(1), 700, 4, |_| 3000).to_csc(), 1.0);
    assert_agrees_with_faer(&dense, 1);
    let arrow = gram(&random(&mut rng(2), 2000, 1500, |j| if j == 0 { 300 } else { 2 }).to_csc(), 1.0);
    assert_agrees_with_faer(&arrow, 2);
}

#[test]
fn solves_consistent_singular_systems() {
    let mut matrices = vec![(grid([30, 30, 1], 0.0), 1), (CsMat::zero((4, 4)), 4)];
    for seed in 0..30 {
        // Twenty rows stand twice.
        let a: CsMat<f64> = random(&mut rng(seed), 60, 400, |_| 3).to_csr();
        matrices.push((gram(&sprs::vstack(&[a.view(), a.slice_outer(0..20)]).to_csc(), 0.0), 20));
    }
    for (matrix, deficiency) in matrices {
        let side = times(&matrix, &vector(&mut rng(0), matrix.rows()));
        let (solution, dropped) = solve(&matrix, Ordering::Auto, &side);
        assert_eq!(dropped, deficiency);
        assert!(distance(&times(&matrix, &solution), &side) < 1e-10);
    }
}

#[test]
fn gives_the_same_bits_on_any_number_of_threads() {
    for matrix in [grid([24, 24, 24], 0.01), gram(&random(&mut rng(3), 2500, 5000, |_| 3).to_csc(), 0.1)] {
        let sides = vector(&mut rng(4), 2 * matrix.rows());
        assert_same_bits_on_any_threads(|| solve(&matrix, Ordering::NestedDissection, &sides).0);
    }
}

#[test]
fn counts_the_entries_and_operations_of_the_factor() {
    let size = Analysis::new(grid([100, 1, 1], 1.0).view(), Ordering::MinimumDegree).unwrap().size();
    assert_eq!((size.dimension, size.nonzeros, size.flops), (100, 199, 397.0));
}

#[test]
fn refuses_bad_input() {
    let matrix = grid([3, 3, 1], 1.0);
    assert_eq!(Analysis::new(CsMat::zero((2, 3)).view(), Ordering::Auto).unwrap_err(), Error::NotSquare);
    let mut cholesky = Cholesky::new(&Analysis::new(matrix.view(), Ordering::Auto).unwrap(), matrix.view()).unwrap();
    assert_eq!(cholesky.solve(&mut [0.0; 10]), Err(Error::Length { expected: 18, found: 10 }));
    assert_eq!(cholesky.refactor(grid([9, 1, 1], 1.0).view()), Err(Error::PatternChanged));
    assert_eq!(cholesky.refactor(matrix.map(|_| f64::NAN).view()), Err(Error::NotFinite));
    assert_eq!(cholesky.solve(&mut [0.0; 9]), Err(Error::NotFactored));
    assert_eq!(solve(&CsMat::zero((0, 0)), Ordering::Auto, &[]), (vec![], 0));
}
