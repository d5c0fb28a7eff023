//! The answer does not depend on how a model is written down.

use tonelp::{Method, Model, Sense, Solver, Status};

use crate::generate::{Case, grid};
use crate::verify::{assert_claims_nothing_false, assert_solves, is_close, options, proof_error, variants};

#[test]
fn order_does_not_matter() {
    assert_solves(0..600, &variants(Method::Auto), |seed| Case::known(seed, 12).permuted());
}

#[test]
fn units_do_not_matter() {
    assert_solves(0..600, &variants(Method::Auto), |seed| Case::known(seed, 8).rescaled(5).permuted());
}

#[test]
fn units_do_not_matter_to_tone() {
    assert_solves(0..300, &variants(Method::Tone), |seed| Case::known(seed, 8).rescaled(5).permuted());
}

#[test]
fn coefficients_may_span_twelve_orders_of_magnitude() {
    assert_solves(0..600, &variants(Method::Auto), |seed| Case::optimal(seed, 8).rescaled(10));
}

fn assert_ignores_bounds_of(huge: f64) {
    assert_solves(0..300, &variants(Method::Auto), |seed| Case::optimal(seed, 8).capped(huge));
    assert_solves(0..100, &variants(Method::Auto), |seed| Case::infeasible(seed, 8).capped(huge));
}

#[test]
fn large_bounds_change_nothing() {
    assert_ignores_bounds_of(1e6);
    assert_ignores_bounds_of(1e9);
}

#[test]
fn huge_bounds_cause_no_false_claim() {
    for huge in [1e12, 1e15, 1e18] {
        assert_claims_nothing_false(0..300, &variants(Method::Auto), |seed| Case::optimal(seed, 8).capped(huge));
        assert_claims_nothing_false(0..100, &variants(Method::Auto), |seed| Case::infeasible(seed, 8).capped(huge));
    }
}

#[test]
#[ignore = "a few end as inaccurate: the rounding of a reduced cost, times such a bound, spoils the proof"]
fn huge_bounds_change_nothing() {
    assert_ignores_bounds_of(1e12);
    assert_ignores_bounds_of(1e18);
}

#[test]
fn huge_bounds_count_where_they_stop_a_ray() {
    let mut builder = Model::builder(Sense::Maximize);
    let [x, y] = [2.0, -1.0].map(|cost| builder.add_column("", cost, 0.0..=1e12));
    builder.add_row("", ..=0.0, [(x, 1.0), (y, -1.0)]);
    builder.add_row("", ..=1e15, [(x, 1.0), (y, 3.0)]);
    let model = builder.build().unwrap();
    for options in variants(Method::Auto) {
        let solution = Solver::new(options).solve(&model).unwrap().solution;
        assert!(solution.status == Status::Optimal && is_close(solution.objective.unwrap(), 1e12), "{solution:?}");
    }
}

#[test]
fn the_tolerance_is_met_and_a_loose_one_saves_steps() {
    let model = grid(1, 12);
    let iterations = [1e-2, 1e-10].map(|tolerance| {
        let report = Solver::new(options(|options| options.tolerance = tolerance)).solve(&model).unwrap();
        assert_eq!(report.solution.status, Status::Optimal);
        assert!(proof_error(&model, &report.solution) <= tolerance);
        report.iterations
    });
    assert!(iterations[0] < iterations[1], "{iterations:?}");
}
