//! Solving again with the same solver.

use tonelp::{Col, Method, Model, Row, Solver, Status};

use crate::generate::{Case, grid};
use crate::verify::{TOLERANCE, is_close, options, proof_error};

/// Tells whether the analysis was used again. The answer must be that of a new solver.
fn solve_again(solver: &mut Solver, model: &Model) -> bool {
    let (again, fresh) = (solver.solve(model).unwrap(), Solver::new(solver.options.clone()).solve(model).unwrap());
    assert_eq!(again.solution.status, Status::Optimal);
    assert!(proof_error(model, &again.solution) <= TOLERANCE);
    assert_eq!(again.solution, fresh.solution);
    again.structure.unwrap().reused
}

#[test]
fn the_analysis_is_kept_until_the_pattern_changes() {
    for method in [Method::Auto, Method::Tone] {
        let mut solver = Solver::new(options(|options| (options.method, options.presolve) = (method, false)));
        let mut model = grid(1, 12);
        assert!(!solve_again(&mut solver, &model));
        model.set_cost(Col(3), -2.0).unwrap();
        assert!(solve_again(&mut solver, &model));
        model.set_column_bounds(Col(5), 0.25..=1.0).unwrap();
        assert!(solve_again(&mut solver, &model));
        model.set_row_bounds(Row(0), 0.5..=0.5).unwrap();
        model.set_row_bounds(Row(1), 1.5..=1.5).unwrap();
        assert!(solve_again(&mut solver, &model));
        model.add_column("shortcut", 1.0, 0.0.., [(Row(0), 1.0), (Row(143), -1.0)]).unwrap();
        assert!(!solve_again(&mut solver, &model));
        model.add_row("toll", ..=1.0, [(Col(0), 1.0), (Col(9), 1.0)]).unwrap();
        assert!(!solve_again(&mut solver, &model));
        assert!(solve_again(&mut solver, &model));
    }
}

#[test]
fn the_analysis_is_kept_through_presolve() {
    let (mut solver, mut model) = (Solver::default(), grid(2, 12));
    assert!(!solve_again(&mut solver, &model));
    model.set_cost(Col(200), 4.5).unwrap();
    assert!(solve_again(&mut solver, &model));
}

#[test]
fn earlier_models_leave_no_trace() {
    let mut solver = Solver::new(options(|options| options.presolve = false));
    for seed in 0..600 {
        let model = Case::known(seed, 3).model();
        let fresh = Solver::new(solver.options.clone()).solve(&model).unwrap().solution;
        assert_eq!(solver.solve(&model).unwrap().solution, fresh, "seed {seed}");
    }
}

#[test]
fn a_dual_predicts_the_next_objective() {
    let mut model = grid(3, 6);
    let quota = model.add_row("quota", 0.6.., [(Col(1), 1.0), (Col(21), 1.0)]).unwrap();
    let before = tonelp::solve(&model).unwrap();
    model.set_row_bounds(quota, 0.61..).unwrap();
    let after = tonelp::solve(&model).unwrap();
    assert!(before.dual(quota) > 0.1);
    assert!(is_close(after.objective.unwrap(), before.objective.unwrap() + 0.01 * before.dual(quota)));
}
