use std::sync::Arc;

use faer::linalg::solvers::{PartialPivLu, Solve};
use lp_linalg::backend::{Backend, BackendError, Factorization, Pattern};
use lp_linalg::{
    Accuracy, Error, LinearSolver, Regularization, SaddleAnalysis, SaddleOptions, SaddlePoint, Stop, Tolerance,
};
use rand::Rng;
use sprs::{CsMat, TriMat};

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
    solve_with(&SaddleAnalysis::new(a.view(), options, &|| false).unwrap(), a, seed)
}

/// Gives the analysis that is in use at the end.
fn solve_with(analysis: &SaddleAnalysis, a: &CsMat<f64>, seed: u64) -> (SaddleAnalysis, Vec<f64>) {
    let (mut rng, nodes) = (rng(seed), a.rows() + a.cols());
    let mut diagonal: Vec<f64> = (0..a.cols()).map(|_| 10f64.powf(rng.random_range(-3.0..3.0))).collect();
    diagonal.resize(nodes, 0.0);
    let mut system = SaddlePoint::new(analysis, a.view()).unwrap();
    system.factor(&diagonal, Regularization::default(), &|| false).unwrap();

    let known = vector(&mut rng, nodes);
    let mut solution = vec![0.0; nodes];
    system.multiply(&known, &mut solution).unwrap();
    assert!(distance(&solution, &products(a, &known)) < 1e-12);

    let rhs = apply(a, &diagonal, &known);
    system.solve(&rhs, &mut solution).unwrap();
    let refinement = system.refine(&rhs, &mut solution, Accuracy::new(1e-9, 1e-9)).unwrap();
    assert!(refinement.residual <= 1.0, "seed {seed}: {refinement:?}");
    assert!(distance(&apply(a, &diagonal, &solution), &rhs) < 1e-8, "seed {seed}");
    (system.analysis(), solution)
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

fn options(change: impl Fn(&mut SaddleOptions)) -> SaddleOptions {
    let mut options = SaddleOptions::default();
    change(&mut options);
    options
}

/// Blocks of the given shapes down the diagonal, a tenth empty, with `stray` entries anywhere and slacks on most rows.
fn with_blocks(seed: u64, shapes: &[(usize, usize)], stray: usize) -> CsMat<f64> {
    let (mut rng, (rows, columns)) = (rng(seed), shapes.iter().fold((0, 0), |sum, own| (sum.0 + own.0, sum.1 + own.1)));
    let (mut matrix, mut corner) = (TriMat::new((rows, columns)), (0, 0));
    for &(height, width) in shapes {
        for (i, j) in (0..height).flat_map(|i| (0..width).map(move |j| (i, j))) {
            if rng.random_range(0..10) > 0 {
                matrix.add_triplet(corner.0 + i, corner.1 + j, rng.random_range(-0.3..0.3));
            }
        }
        corner = (corner.0 + height, corner.1 + width);
    }
    for _ in 0..stray {
        matrix.add_triplet(rng.random_range(0..rows), rng.random_range(0..columns), rng.random_range(-1.0..1.0));
    }
    with_slacks(matrix.to_csc(), rows - 3)
}

#[test]
fn dense_blocks_stay_dense_on_either_side_and_beside_sparse_entries() {
    let (wide, tall) = ((60, 400), (900, 20));
    for seed in 0..6 {
        let stray = 100 * (seed as usize % 3);
        for (shapes, eliminates_rows) in [(&[wide][..], false), (&[tall], true), (&[wide, (70, 300)], false)] {
            let (analysis, _) = solve(&with_blocks(seed, shapes, stray), &SaddleOptions::default(), seed);
            assert_eq!((analysis.dense_blocks(), analysis.eliminates_rows()), (shapes.len(), eliminates_rows));
        }
        assert_eq!(
            solve(&with_blocks(seed, &[wide, tall], stray), &SaddleOptions::default(), seed).0.dense_blocks(),
            2
        );
    }
    let large = with_blocks(7, &[(300, 2000)], 500);
    assert_same_bits_on_any_threads(|| solve(&large, &SaddleOptions::default(), 7).1);
}

#[test]
fn a_column_and_its_negative_or_copy_are_one_while_they_remain_so() {
    let (half, merging) =
        (random(&mut rng(8), 50, 120, |_| 25).to_csc(), options(|options| options.merge_opposites = true));
    for sign in [-1.0, 1.0] {
        let mut a = with_slacks(sprs::hstack(&[half.view(), half.map(|value| sign * value).view()]), 50);
        let (analysis, merged) = solve(&a, &merging, 8);
        assert_eq!(analysis.merged_columns(), 120);
        assert!(distance(&merged, &solve(&a, &SaddleOptions::default(), 8).1) < 1e-6);
        a.data_mut()[0] *= 2.0;
        assert_eq!(SaddlePoint::new(&analysis, a.view()).err(), Some(Error::PatternChanged));
    }
}

#[test]
fn conjugate_gradients_solve_wide_and_tall_systems() {
    let iterative = options(|options| options.solver = LinearSolver::Iterative);
    for seed in 0..10 {
        let wide = with_slacks(random(&mut rng(seed), 300, 1500, |_| 4).to_csc(), 100);
        let tall = with_slacks(random(&mut rng(seed), 1500, 200, |_| 30).to_csc(), 1500);
        for (a, eliminates_rows) in [(wide, false), (tall, true)] {
            let (analysis, _) = solve(&a, &iterative, seed);
            assert_eq!((analysis.is_iterative(), analysis.eliminates_rows()), (true, eliminates_rows));
        }
    }
    let large = random(&mut rng(1), 3000, 30_000, |_| 4).to_csc();
    assert_same_bits_on_any_threads(|| solve(&large, &iterative, 1).1);
}

#[test]
fn an_iterative_solve_can_be_stopped() {
    let (a, ones) = (random(&mut rng(2), 300, 1500, |_| 4).to_csc(), vec![1.0; 1800]);
    let iterative = options(|options| options.solver = LinearSolver::Iterative);
    let mut system =
        SaddlePoint::new(&SaddleAnalysis::new(a.view(), &iterative, &|| false).unwrap(), a.view()).unwrap();
    system.factor(&ones, Regularization::default(), &|| false).unwrap();
    assert_eq!(system.solve_until(&ones, &mut ones.clone(), &|| true), Err(Error::Stopped));
}

#[test]
fn the_automatic_choice_follows_the_fill_and_the_memory() {
    let automatic = options(|options| options.solver = LinearSolver::Auto);
    let analyse = |a: &CsMat<f64>| SaddleAnalysis::new(a.view(), &automatic, &|| false).unwrap();
    assert!(analyse(&random(&mut rng(3), 6000, 30_000, |_| 3).to_csc()).is_iterative());

    let a = random(&mut rng(3), 500, 1200, |_| 4).to_csc();
    let (analysis, bytes) = (analyse(&a), analyse(&a).size().bytes);
    assert!(!analysis.limited_to(bytes, a.view()).unwrap().is_iterative());
    let limited = analysis.limited_to(bytes - 1, a.view()).unwrap();
    assert!(limited.is_iterative() && limited.size().bytes < bytes);
    assert!(solve_with(&limited, &a, 3).0.is_iterative());
    assert!(analysis.limited_to(1000, a.view()).unwrap().size().bytes > 1000);
}

#[test]
fn the_factor_takes_over_once_the_steps_have_cost_more() {
    let automatic = options(|options| options.solver = LinearSolver::Auto);
    let a = random(&mut rng(4), 2400, 7000, |_| 4).to_csc();
    let (analysis, ones) = (SaddleAnalysis::new(a.view(), &automatic, &|| false).unwrap(), vec![1.0; 9400]);
    let mut system = SaddlePoint::new(&analysis, a.view()).unwrap();
    system.factor(&ones, Regularization::default(), &|| false).unwrap();
    assert!(system.analysis().is_iterative());
    let all_rhs = vector(&mut rng(4), 9400 * 200);
    let mut solutions = all_rhs.clone();
    system.solve(&all_rhs, &mut solutions).unwrap();
    assert!(
        !system.analysis().is_iterative()
            && system.gradient_steps() > 0
            && !system.properties().late_analysis.is_zero()
    );
    for (rhs, solution) in all_rhs.chunks(9400).zip(solutions.chunks(9400)) {
        assert!(distance(&apply(&a, &ones, solution), rhs) < 1e-9);
    }
}

#[test]
fn conjugate_gradients_come_back_once_few_columns_count() {
    let automatic = options(|options| options.solver = LinearSolver::Auto);
    let a = with_slacks(random(&mut rng(4), 2400, 7000, |_| 4).to_csc(), 2400);
    let nodes = a.rows() + a.cols();
    let mut system =
        SaddlePoint::new(&SaddleAnalysis::new(a.view(), &automatic, &|| false).unwrap(), a.view()).unwrap();
    let mut is_iterative_after = |diagonal: &[f64], solves: usize| {
        system.factor(diagonal, Regularization::default(), &|| false).unwrap();
        let all_rhs = vector(&mut rng(4), nodes * solves);
        let mut solutions = all_rhs.clone();
        system.solve(&all_rhs, &mut solutions).unwrap();
        assert!(distance(&apply(&a, diagonal, &solutions[..nodes]), &all_rhs[..nodes]) < 1e-8);
        system.properties().is_iterative
    };
    assert!(!is_iterative_after(&vec![1.0; nodes], 200));
    let sparse = Vec::from_iter((0..nodes).map(|node| if (300..7000).contains(&node) { 1e6 } else { 1.0 }));
    let choices = Vec::from_iter((0..16).map(|_| is_iterative_after(&sparse, 3)));
    assert!(!choices[0] && choices[12..] == [true; 4], "{choices:?}");
}

#[test]
fn a_graph_with_gains_and_a_few_dense_columns_needs_few_steps_whatever_its_weights() {
    let (side, mut rng) = (16, rng(5));
    let nodes = side * side * side;
    let mut a = TriMat::new((nodes, 3 * nodes + 4));
    for (column, (node, step)) in
        (0..nodes).flat_map(|node| [1, side, side * side].map(|step| (node, step))).enumerate()
    {
        // The gains come from a scaling of the nodes, so the graph is as ill-conditioned as a Laplacian.
        for (end, sign) in [(node, 1.0), ((node + step) % nodes, -1.0)] {
            a.add_triplet(end, column, sign * (1 + end % 3) as f64);
        }
    }
    (0..nodes).for_each(|node| a.add_triplet(node, 3 * nodes + node % 4, rng.random_range(1.0..2.0)));
    let a: CsMat<f64> = a.to_csc();
    let iterative = options(|options| options.solver = LinearSolver::Iterative);
    let run = || {
        let mut system =
            SaddlePoint::new(&SaddleAnalysis::new(a.view(), &iterative, &|| false).unwrap(), a.view()).unwrap();
        system.set_tolerance(Tolerance::new(Accuracy::new(1e-7, 1e-7), f64::INFINITY));
        let (mut rng, mut solution, mut steps) = (crate::matrices::rng(6), vec![0.0; a.rows() + a.cols()], 0);
        for decades in [0.1, 0.1, 4.0] {
            let mut diagonal = Vec::from_iter((0..a.cols()).map(|_| 10f64.powf(rng.random_range(-decades..decades))));
            diagonal.resize(solution.len(), 0.0);
            let rhs = apply(&a, &diagonal, &vector(&mut rng, solution.len()));
            system.factor(&diagonal, Regularization::default(), &|| false).unwrap();
            for _ in 0..3 {
                steps = system.gradient_steps();
                system.solve(&rhs, &mut solution).unwrap();
            }
            assert!(distance(&apply(&a, &diagonal, &solution), &rhs) < 1e-5);
        }
        // The graph's factor is never exact, unlike a partial factor that has taken every edge.
        assert!((10..60).contains(&(system.gradient_steps() - steps)), "{}", system.gradient_steps() - steps);
        solution
    };
    assert_same_bits_on_any_threads(run);
}

#[test]
fn refinement_makes_up_for_a_factor_in_single_precision() {
    let a = random(&mut rng(7), 1500, 6000, |_| 6).to_csc();
    let analysis = SaddleAnalysis::new(a.view(), &SaddleOptions::default(), &|| false).unwrap();
    let diagonal = Vec::from_iter((0..7500).map(|node| f64::from(node < 6000)));
    let rhs = apply(&a, &diagonal, &vector(&mut rng(7), 7500));
    let run = || {
        let (mut system, mut solution) = (SaddlePoint::new(&analysis, a.view()).unwrap(), rhs.clone());
        let mut regularization = Regularization::default();
        regularization.single_precision = true;
        assert_eq!(system.factor(&diagonal, regularization, &|| false).unwrap().count, 0);
        system.solve(&rhs, &mut solution).unwrap();
        let error = distance(&apply(&a, &diagonal, &solution), &rhs);
        assert!((1e-10..1e-4).contains(&error), "{error}");
        assert!(system.refine(&rhs, &mut solution, Accuracy::new(1e-12, 1e-12)).unwrap().steps <= 3);
        assert!(distance(&apply(&a, &diagonal, &solution), &rhs) < 1e-11);
        solution
    };
    assert_same_bits_on_any_threads(run);
}

/// So large a system keeps only a few of its steps, and must begin anew to finish.
#[test]
fn a_large_system_is_refined_beyond_the_steps_that_it_keeps() {
    let n = 70_000;
    let a = CsMat::<f64>::eye_csc(n);
    // Otherwise every row would be eliminated with its slack, and nothing factored.
    let mut options = SaddleOptions::default();
    options.favour_accuracy = true;
    let analysis = SaddleAnalysis::new(a.view(), &options, &|| false).unwrap();
    let mut system = SaddlePoint::new(&analysis, a.view()).unwrap();
    // Each weight is a few times the regularisation, and the right `u` is 1 everywhere.
    let diagonal: Vec<f64> = (0..2 * n).map(|k| if k < n { 1e12 / (1 + k % 20) as f64 } else { 0.0 }).collect();
    let (rhs, mut solution) = ([vec![0.0; n], vec![1.0; n]].concat(), vec![0.0; 2 * n]);
    system.factor(&diagonal, Regularization::default(), &|| false).unwrap();
    system.solve(&rhs, &mut solution).unwrap();
    let refinement = system.refine(&rhs, &mut solution, Accuracy::new(1e-7, 1e-7)).unwrap();
    assert!(refinement.steps > 4, "{refinement:?}");
    assert!(solution[..n].iter().all(|u| (u - 1.0).abs() <= 1e-7), "{refinement:?}");
}

/// A back end on faer's dense LU.
struct DenseBackend;

struct DenseLu {
    entries: Vec<(usize, usize)>,
    signs: Vec<i8>,
    lu: Option<PartialPivLu<f64>>,
}

impl Backend for DenseBackend {
    fn name(&self) -> String {
        "dense LU".into()
    }

    fn analyse(&self, pattern: Pattern<'_>, _: Stop) -> Result<Box<dyn Factorization>, BackendError> {
        let rows = |j: usize| &pattern.rows[pattern.starts[j] as usize..pattern.starts[j + 1] as usize];
        let entries = (0..pattern.order()).flat_map(|j| rows(j).iter().map(move |&i| (i as usize, j))).collect();
        Ok(Box::new(DenseLu { entries, signs: pattern.signs.to_vec(), lu: None }))
    }
}

impl Factorization for DenseLu {
    fn bytes(&self) -> u64 {
        0
    }

    fn factor(&mut self, values: &[f64], _: Stop) -> Result<(), BackendError> {
        let mut matrix = faer::Mat::zeros(self.signs.len(), self.signs.len());
        for (&(i, j), &value) in self.entries.iter().zip(values) {
            assert!(i > j || value * f64::from(self.signs[j]) > 0.49);
            (matrix[(i, j)], matrix[(j, i)]) = (value, value);
        }
        self.lu = Some(matrix.partial_piv_lu());
        Ok(())
    }

    fn solve(&mut self, vectors: &mut [f64], _: Stop) -> Result<(), BackendError> {
        let (order, lu) = (self.signs.len(), self.lu.as_ref().unwrap());
        lu.solve_in_place(faer::MatMut::from_column_major_slice_mut(vectors, order, vectors.len() / order));
        Ok(())
    }
}

#[test]
fn a_back_end_gets_the_whole_matrix_of_each_reduction() {
    let (wide, tall) = ((60, 400), (900, 20));
    let matrices = [
        with_slacks(random(&mut rng(1), 300, 900, |_| 6).to_csc(), 300),
        with_slacks(random(&mut rng(2), 500, 200, |j| if j < 5 { 450 } else { 2 }).to_csc(), 495),
        with_slacks(random(&mut rng(3), 2000, 100, |_| 80).to_csc(), 1990),
        with_blocks(4, &[wide, (70, 300)], 200),
        with_blocks(5, &[tall], 100),
        with_blocks(6, &[wide, tall], 200),
    ];
    let external = options(|options| options.backend = Some(Arc::new(DenseBackend)));
    for a in matrices {
        // Refinement would hide a wrong entry, so the first solves are compared.
        let [own, other] = [&SaddleOptions::default(), &external].map(|options| {
            let analysis = SaddleAnalysis::new(a.view(), options, &|| false).unwrap();
            assert_eq!(analysis.backend().is_some(), options.backend.is_some());
            let mut system = SaddlePoint::new(&analysis, a.view()).unwrap();
            let nodes = a.rows() + a.cols();
            let diagonal = Vec::from_iter((0..nodes).map(|k| 0.5 + (k % 7) as f64));
            system.factor(&diagonal, Regularization::default(), &|| false).unwrap();
            let mut solutions = vec![0.0; 2 * nodes];
            system.solve(&vector(&mut rng(7), 2 * nodes), &mut solutions).unwrap();
            solutions
        });
        assert!(distance(&own, &other) < 1e-10);
        assert_same_bits_on_any_threads(|| solve(&a, &external, 8).1);
    }
}
