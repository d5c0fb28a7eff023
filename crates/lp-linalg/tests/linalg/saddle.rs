use lp_linalg::{Accuracy, Error, Regularization, SaddleAnalysis, SaddleOptions, SaddlePoint};
use rand::Rng;
use sprs::CsMat;

use crate::matrices::{assert_same_bits_on_any_threads, distance, random, rng, times, vector};

fn products(a: &CsMat<f64>, x: &[f64]) -> Vec<f64> {
    let (u, v) = x.split_at(a.cols());
    [times(&a.transpose_view().to_owned(), v), times(a, u)].concat()
}

fn apply(a: &CsMat<f64>, diagonal: &[f64], x: &[f64]) -> Vec<f64> {
    let sign = |node: usize| if node < a.cols() { -1.0 } else { 1.0 };
    products(a, x).iter().enumerate().map(|(node, product)| product + sign(node) * diagonal[node] * x[node]).collect()
}

/// Solves a consistent system with weights over six decades, and asserts that the whole residual is small.
fn solve(a: &CsMat<f64>, options: &SaddleOptions, seed: u64) -> (SaddleAnalysis, Vec<f64>) {
    let (mut rng, nodes) = (rng(seed), a.rows() + a.cols());
    let mut diagonal: Vec<f64> = (0..a.cols()).map(|_| 10f64.powf(rng.random_range(-3.0..3.0))).collect();
    diagonal.resize(nodes, 0.0);
    options.keep_columns.iter().for_each(|&column| diagonal[column] = 0.0);
    let analysis = SaddleAnalysis::new(a.view(), options, &|| false).unwrap();
    let mut system = SaddlePoint::new(&analysis, a.view()).unwrap();
    system.factor(&diagonal, Regularization::default(), &|| false).unwrap();

    let known = vector(&mut rng, nodes);
    let mut solution = vec![0.0; nodes];
    system.multiply(&known, &mut solution).unwrap();
    assert!(distance(&solution, &products(a, &known)) < 1e-12);

    let side = apply(a, &diagonal, &known);
    system.solve(&side, &mut solution).unwrap();
    let refinement = system.refine(&side, &mut solution, Accuracy::new(1e-9, 1e-9)).unwrap();
    assert!(refinement.residual <= 1.0, "seed {seed}: {refinement:?}");
    assert!(distance(&apply(a, &diagonal, &solution), &side) < 1e-8, "seed {seed}");
    (analysis, solution)
}

/// `[A I]` for the first `slacks` rows.
fn with_slacks(a: CsMat<f64>, slacks: usize) -> CsMat<f64> {
    sprs::hstack(&[a.view(), CsMat::eye_csc(a.rows()).slice_outer(0..slacks)])
}

#[test]
fn solves_with_dependent_and_empty_rows() {
    for seed in 0..100 {
        let a: CsMat<f64> = random(&mut rng(seed), 40, 30 + seed as usize, |_| 3).to_csr();
        let (analysis, _) =
            solve(&sprs::vstack(&[a.view(), a.slice_outer(0..10)]).to_csc(), &SaddleOptions::default(), seed);
        assert_eq!(analysis.size().dimension, 50);
    }
}

#[test]
fn keeps_dense_columns_out_of_the_product() {
    for seed in 0..10 {
        let a = with_slacks(random(&mut rng(seed), 1000, 400, |j| if j < 5 { 900 } else { 2 }).to_csc(), 990);
        let (analysis, _) = solve(&a, &SaddleOptions::default(), seed);
        assert!(analysis.size().nonzeros < 15_000, "{:?}", analysis.size());
    }
}

#[test]
fn eliminates_rows_where_they_far_outnumber_the_columns() {
    for seed in 0..10 {
        let a = with_slacks(random(&mut rng(seed), 2000, 100, |_| 80).to_csc(), 1990);
        let (analysis, _) = solve(&a, &SaddleOptions::default(), seed);
        assert!(analysis.eliminates_rows());
        assert_eq!(analysis.size().dimension, 110);
    }
}

#[test]
fn solves_with_free_columns() {
    let mut options = SaddleOptions::default();
    options.keep_columns = (0..15).collect();
    for seed in 0..50 {
        solve(&with_slacks(random(&mut rng(seed), 60, 100, |_| 4).to_csc(), 60), &options, seed);
    }
}

#[test]
fn gives_the_same_bits_on_any_number_of_threads() {
    let a = random(&mut rng(5), 1500, 30_000, |j| if j < 3 { 1200 } else { 5 }).to_csc();
    assert_same_bits_on_any_threads(|| solve(&a, &SaddleOptions::default(), 5).1);
}

#[test]
fn stops_inside_a_factorization() {
    let a: CsMat<f64> = random(&mut rng(6), 1500, 6000, |_| 4).to_csc();
    let analysis = SaddleAnalysis::new(a.view(), &SaddleOptions::default(), &|| false).unwrap();
    let mut system = SaddlePoint::new(&analysis, a.view()).unwrap();
    let ones = vec![1.0; 7500];
    assert_eq!(system.factor(&ones, Regularization::default(), &|| true), Err(Error::Stopped));
    assert_eq!(system.solve(&ones, &mut ones.clone()), Err(Error::NotFactored));
}
