//! Files that release 0.1.0 wrote. They must always open, so they are never edited.

use lp_io::SolutionFile;
use lp_model::{Basis, BasisState, Model, Solution, Status};

use crate::common::*;

fn stored(name: &str) -> String {
    fixture(&format!("format-1/{name}"))
}

fn solution(name: &str, model: &Model) -> Solution {
    match lp_io::read_solution(stored(name).as_bytes(), name, model).unwrap() {
        SolutionFile::Solution(solution) => solution,
        other => panic!("{other:?}"),
    }
}

#[test]
fn models_open_with_their_detours_undone() {
    for name in ["model.lp", "model.mps"] {
        let model = read(stored(name)).model;
        assert_eq!((model.objective_constant(), model.costs()), (5.0, &[3.0, 2.0][..]));
        assert_eq!([row_bounds(&model), column_bounds(&model)], [[(0.1, 6.3), (1.0, INF)], [(0.0, 4.0), (0.0, INF)]]);
    }
    assert_eq!(read(stored("no-rows.lp")).model.num_rows(), 0);
    assert_eq!(row_bounds(&read(stored("last-bit.mps")).model), [(-0.7, 0.9)]);
}

#[test]
fn an_optimum_opens_in_every_format() {
    use BasisState::*;
    let model = read(stored("model.lp")).model;
    let mut expected = Solution::new(Status::Optimal);
    (expected.objective, expected.values, expected.reduced_costs) = (Some(21.6), vec![4.0, 2.3], vec![1.0, 0.0]);
    (expected.activities, expected.duals) = (vec![6.3, 8.6], vec![2.0, 0.0]);
    expected.basis = Some(Basis { columns: vec![Upper, Basic], rows: vec![Upper, Basic] });
    assert_eq!([&solution("optimal.json", &model), &solution("optimal.csv", &model)], [&expected; 2]);
    assert_eq!(lp_io::read_basis(stored("optimal.bas").as_bytes(), "test", &model).ok(), expected.basis);
    let values = lp_io::read_solution(stored("optimal.sol").as_bytes(), "test", &model).unwrap();
    assert!(matches!(values, SolutionFile::Values { values, objective: Some(21.6), .. } if values == expected.values));
}

#[test]
fn rays_open_in_every_format() {
    let model = read("min x + y st a: x >= 1 b: y >= 1 end").model;
    for extension in ["json", "csv"] {
        let [infeasible, unbounded] =
            ["infeasible", "unbounded"].map(|name| solution(&format!("{name}.{extension}"), &model));
        assert_eq!(
            (infeasible.status, infeasible.farkas_ray),
            (Status::Infeasible, Some(vec![1.0, -0.9999999999947079]))
        );
        assert_eq!((unbounded.status, unbounded.values), (Status::Unbounded, vec![4.0, 0.0]));
        assert_eq!(unbounded.improving_ray, Some(vec![2.0, 1.0]));
    }
}
