//! Folding of models with a planted symmetry, and of models without one.

use lp_crossover::CrossoverError;
use lp_model::{Col, Model, Point, Sense, Vectors};
use lp_presolve::fold;
use rand::Rng;
use rand::seq::SliceRandom;

use crate::generate;
use crate::verify::{EXACT, Proof, assert_optimal, assert_ray, simplex};

/// Each row and column becomes several, and each entry a random permutation between them.
fn cover(base: &Model, copies: usize, seed: u64) -> Model {
    let rng = &mut generate::rng(seed);
    let repeat = |data: &[f64]| data.repeat(copies);
    let vectors = Vectors {
        costs: repeat(base.costs()),
        column_lower: repeat(base.column_lower()),
        column_upper: repeat(base.column_upper()),
        row_lower: repeat(base.row_lower()),
        row_upper: repeat(base.row_upper()),
    };
    let (m, n, mut entries) = (base.num_rows(), base.num_columns(), Vec::new());
    let mut order: Vec<usize> = (0..copies).collect();
    for j in 0..n {
        for (i, a) in base.column(j) {
            order.shuffle(rng);
            entries.extend(order.iter().enumerate().map(|(from, to)| (i + m * from, j + n * to, a)));
        }
    }
    let mut model = Model::from_triplets(&entries, vectors).unwrap();
    model.set_sense(base.sense());
    model.set_objective_constant(5.0).unwrap();
    model
}

#[test]
fn covers_fold_to_their_base_and_all_answers_come_back() {
    let mut seen = Vec::new();
    for seed in 0..2000 {
        let (base, label) = (generate::model(seed), format!("seed {seed}"));
        let model = cover(&base, generate::rng(seed).random_range(2..5), seed);
        let Some(folded) = fold(&model, &|| false) else {
            assert!((0..base.num_rows()).all(|i| base.matrix().indices().iter().filter(|&&row| row == i).count() < 2));
            continue;
        };
        let left = folded.model();
        assert!(left.num_rows() <= base.num_rows() && left.num_columns() <= base.num_columns(), "{label}");
        seen.push(match simplex(left) {
            Ok(vertex) => {
                let point = folded.restore_point(&vertex.point).unwrap();
                assert_optimal(&model, &point, EXACT, &label);
                let objective = model.sense().sign() * left.objective(&vertex.point.values);
                assert!((objective - model.objective(&point.values)).abs() <= EXACT * (1.0 + objective.abs()));
                Proof::Optimum
            }
            Err(CrossoverError::Infeasible { ray }) => {
                assert_ray(&model, Proof::Farkas, &folded.restore_farkas_ray(&ray).unwrap(), EXACT, &label)
            }
            Err(CrossoverError::Unbounded { ray, .. }) => {
                assert_ray(&model, Proof::Improving, &folded.restore_improving_ray(&ray).unwrap(), EXACT, &label)
            }
            Err(error) => panic!("{label}: {error}"),
        });
    }
    for proof in [Proof::Optimum, Proof::Farkas, Proof::Improving] {
        assert!(seen.iter().filter(|&&kind| kind == proof).count() > 50, "{proof:?}");
    }
}

/// Covers each edge of a path. Only the distance from an end tells two nodes apart.
fn path(nodes: usize, first_cost: f64) -> Model {
    let mut builder = Model::builder(Sense::Minimize);
    let x: Vec<Col> =
        (0..nodes).map(|j| builder.add_column("", if j == 0 { first_cost } else { 1.0 }, 0.0..)).collect();
    x.windows(2).for_each(|edge| _ = builder.add_row("", 1.0.., [(edge[0], 1.0), (edge[1], 1.0)]));
    builder.build().unwrap()
}

#[test]
fn a_long_path_folds_in_half_unless_one_bit_differs() {
    let folded = fold(&path(100_001, 1.0), &|| false).unwrap();
    assert_eq!((folded.model().num_rows(), folded.model().num_columns()), (50_000, 50_001));
    assert!(folded.restore_point(&Point::default()).is_err());
    assert!(fold(&path(100_001, 1.0_f64.next_up()), &|| false).is_none());
    assert!(fold(&path(101, 1.0), &|| true).is_none());
}

#[test]
fn equal_sums_are_enough() {
    let mut builder = Model::builder(Sense::Minimize);
    let x = [(); 3].map(|()| builder.add_column("", 1.0, 0.0..));
    for row in [[3.0, 0.0, 0.0], [0.0, 1.0, 2.0], [0.0, 2.0, 1.0]] {
        builder.add_row("", 1.0.., x.into_iter().zip(row));
    }
    assert_eq!(fold(&builder.build().unwrap(), &|| false).unwrap().model().matrix().data(), [3.0]);
}
