use tonelp::io::{ReadOptions, read_path};
use tonelp::{LinearSolver, Method, Model, Settled, Solver, Status};

use crate::common::Desk;

const FAMILIES: [&str; 13] = [
    "multi-commodity",
    "multi-period",
    "grid-control",
    "random-network",
    "covering",
    "policy",
    "regression",
    "transport",
    "trend",
    "two-stage",
    "expansion",
    "barycenter",
    "heated-cube",
];

fn generate(family: &str, nonzeros: usize, seed: u64) -> Model {
    let desk = Desk::new();
    desk.expect(&format!("generate {family} --nonzeros {nonzeros} --seed {seed} -o m.mps"), 0, "nonzeros");
    read_path(desk.path("m.mps"), &ReadOptions::default()).unwrap().model
}

/// FNV-1a over the model's numbers, so that it does not depend on how a file spells them.
fn fingerprint(model: &Model) -> u64 {
    let vectors = [model.costs(), model.column_lower(), model.column_upper(), model.row_lower(), model.row_upper()];
    let entries = model.matrix().iter().flat_map(|(&value, (row, column))| [row as f64, column as f64, value]);
    let bytes = vectors.concat().into_iter().chain(entries).flat_map(|number| (number + 0.0).to_le_bytes());
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

/// Never change these numbers. A different model needs a new family.
#[test]
fn families_are_the_same_in_every_release() {
    let fingerprints = |seed| FAMILIES.map(|family| fingerprint(&generate(family, 20_000, seed)));
    let first = fingerprints(1);
    assert_eq!(
        first,
        [
            3959369640004267050,
            9452011144322655820,
            12632723142349226901,
            16968081451374024960,
            12219463828748875101,
            4070629950979509399,
            4896678749386738344,
            1623513501743856298,
            1884132934431702401,
            18329391471747872294,
            16346874409305177357,
            17735535716112668717,
            10558059027851640070
        ]
    );
    assert!(fingerprints(2).iter().all(|other| !first.contains(other)));
}

#[test]
fn every_model_has_an_optimum() {
    for family in FAMILIES {
        for (nonzeros, seed) in [(1, 0), (1, 1), (300, 2), (2000, 3), (8000, u64::MAX)] {
            let solution = tonelp::solve(&generate(family, nonzeros, seed)).unwrap();
            assert_eq!(solution.status, Status::Optimal, "{family} {nonzeros} {seed}");
        }
    }
}

#[test]
fn sizes_follow_the_wish() {
    for family in FAMILIES {
        for nonzeros in [10_000, 200_000] {
            assert!(generate(family, nonzeros, 1).num_nonzeros().abs_diff(nonzeros) < nonzeros / 20, "{family}");
        }
    }
    Desk::new().expect("generate grid-control --nonzeros 0 -o m.mps", 2, "expected a count");
    Desk::new().expect("generate grid-control --nonzeros 9 -o m.txt", 1, ".mps or .lp");
}

#[test]
fn periods_have_a_fixed_size() {
    let [short, long] = [2_590, 25_900].map(|nonzeros| generate("multi-period", nonzeros, 1));
    assert_eq!((10 * short.num_rows(), 10 * short.num_columns()), (long.num_rows(), long.num_columns()));
    let row_span = |j| long.column(j).last().unwrap().0 - long.column(j).next().unwrap().0;
    assert_eq!((0..long.num_columns()).map(row_span).max(), Some(short.num_rows() / 10));
}

#[test]
fn heavy_fill_is_solved_iteratively_by_both_methods_and_needs_no_vertex() {
    for family in ["random-network", "covering", "policy"] {
        let model = generate(family, 120_000, 1);
        let solve = |method: Method, linear_solver: LinearSolver| {
            let mut solver = Solver::default();
            (solver.options.method, solver.options.linear_solver) = (method, linear_solver);
            let report = solver.solve(&model).unwrap();
            assert_eq!(
                (report.solution.status, report.settled),
                (Status::Optimal, Some(Settled::Interior)),
                "{family}"
            );
            assert!(report.structure.unwrap().iterative, "{family}");
            report.solution.objective.unwrap()
        };
        let objectives = [solve(Method::Auto, LinearSolver::Auto), solve(Method::Tone, LinearSolver::Iterative)];
        assert!((objectives[0] / objectives[1] - 1.0).abs() < 1e-6, "{family}");
    }
}

#[test]
fn a_factor_that_exceeds_the_memory_limit_gives_way_unless_it_is_demanded() {
    let (model, mut solver) = (generate("random-network", 60_000, 1), Solver::default());
    solver.options.linear_solver = LinearSolver::Direct;
    let direct = solver.solve(&model).unwrap();
    solver.options.memory_limit = direct.memory_needed.map(|bytes| bytes - 1);
    assert_eq!(solver.solve(&model).unwrap().solution.status, Status::MemoryLimit);
    solver.options.linear_solver = LinearSolver::Auto;
    let limited = solver.solve(&model).unwrap();
    assert!(limited.structure.unwrap().iterative);
    assert!((limited.solution.objective.unwrap() / direct.solution.objective.unwrap() - 1.0).abs() < 1e-6);
}

#[test]
fn dense_data_stay_dense_and_split_columns_are_merged() {
    let structure = Solver::default().solve(&generate("regression", 100_000, 1)).unwrap().structure.unwrap();
    assert_eq!((structure.dense_blocks, structure.merged_columns, structure.factor.dimension), (1, 27, 27));
}

#[test]
fn a_long_trend_needs_no_vertex_in_either_method() {
    for (seed, method) in [(1, Method::Auto), (2, Method::Auto), (1, Method::Tone), (2, Method::Tone)] {
        let mut solver = Solver::default();
        solver.options.method = method;
        let report = solver.solve(&generate("trend", 200_000, seed)).unwrap();
        assert_eq!((report.solution.status, report.settled), (Status::Optimal, Some(Settled::Interior)), "{seed}");
    }
}

#[test]
fn a_large_face_gives_the_same_vertex_on_any_threads_with_few_pivots() {
    for family in ["two-stage", "expansion"] {
        let model = generate(family, 200_000, 1);
        let solve = |threads| {
            let mut solver = Solver::default();
            (solver.options.method, solver.options.crossover) = (Method::Mehrotra, true);
            solver.options.threads = Some(threads);
            solver.solve(&model).unwrap()
        };
        let (alone, interior) = (solve(1), tonelp::solve(&model).unwrap());
        assert!((alone.solution.objective.unwrap() / interior.objective.unwrap() - 1.0).abs() < 1e-6, "{family}");
        assert!(alone.solution.basis.is_some() && alone.pushes > 2000 && alone.pivots < 20, "{family}");
        assert_eq!(solve(3).solution, alone.solution, "{family}");
    }
}

#[test]
fn short_columns_that_link_blocks_become_the_border_of_a_sparse_factor() {
    let model = generate("barycenter", 250_000, 1);
    let report = Solver::default().solve(&model).unwrap();
    let structure = report.structure.unwrap();
    assert_eq!((report.solution.status, structure.iterative, structure.dense_count), (Status::Optimal, false, 60));
    assert!(structure.factor.nonzeros < 2 * model.num_nonzeros() as u64, "{}", structure.factor.nonzeros);
}
