//! Each check accepts a right claim and refuses wrong ones.

use lp_model::BasisState::{Basic, Lower, Upper, Zero};
use lp_model::{Basis, Col, Item, Model, Row, Sense, check};

use crate::shop;

const WRONG: f64 = 0.01;
const X: [f64; 2] = [4.0, 2.0];
const Y: [f64; 2] = [2.0, 0.0];

#[test]
fn an_optimum_needs_all_three_conditions() {
    let model = shop();
    let failing = |x: [f64; 2], y: [f64; 2]| {
        let errors = check::optimum(&model, &x, &y);
        [errors.primal, errors.dual, errors.gap].map(|error| error > WRONG)
    };
    assert_eq!(check::optimum(&model, &X, &Y).worst(), 0.0);
    assert_eq!(failing([3.0, 2.0], Y), [false, false, true]);
    assert_eq!(failing(X, [3.0, 0.0]), [false, false, true]);
    assert!(failing([5.0, 1.0], Y)[0] && failing([4.0, 3.0], Y)[0] && failing([0.0, 0.0], Y)[0]);
    assert!(failing(X, [1.0, 0.0])[1] && failing(X, [-2.0, 0.0])[1]);
}

#[test]
fn a_violated_row_cannot_pay_for_a_gap() {
    // The objective is the optimum's, 16.
    assert!(check::optimum(&shop(), &[2.0, 5.0], &Y).gap > WRONG);
}

#[test]
fn a_large_row_does_not_hide_a_small_one() {
    let mut model = shop();
    model.add_row("large", ..=1e13, [(Col(0), 1e12)]).unwrap();
    assert!(check::feasibility(&model, &[4.0, 3.0]) > WRONG);
}

#[test]
fn violations_come_worst_first() {
    let worst = check::violations(&shop(), &[4.5, 9.0], &Y, 1e-6);
    assert_eq!(worst.iter().map(|found| found.item).collect::<Vec<_>>(), [Item::Row(Row(0)), Item::Column(Col(0))]);
    assert_eq!((worst[0].value, worst[0].multiplier), (13.5, 2.0));
    assert!(check::violations(&shop(), &X, &Y, 0.0).is_empty());
}

#[test]
fn unusable_arrays_prove_nothing() {
    let model = shop();
    for bad in [&[][..], &[4.0], &[4.0, 2.0, 0.0], &[4.0, f64::NAN], &[f64::INFINITY, 2.0]] {
        let errors = [
            check::feasibility(&model, bad),
            check::optimum(&model, bad, &Y).worst(),
            check::optimum(&model, &X, bad).worst(),
            check::farkas_ray(&model, bad),
            check::improving_ray(&model, bad),
        ];
        assert_eq!(errors, [f64::INFINITY; 5], "{bad:?}");
    }
    assert!(check::optimum(&model, &[f64::MAX; 2], &[f64::MAX, 0.0]).worst() > WRONG);
}

#[test]
fn a_farkas_ray_must_combine_to_a_contradiction() {
    let mut model = shop();
    assert!(check::farkas_ray(&model, &[-2.0, 1.0]) > WRONG);
    model.set_row_bounds(Row(1), 13.0..).unwrap();
    for sense in [Sense::Minimize, Sense::Maximize] {
        model.set_sense(sense);
        assert_eq!(check::farkas_ray(&model, &[-2.0, 1.0]), 0.0);
        for wrong in [[0.0, 0.0], [2.0, -1.0], [0.0, 1.0], [-1.0, 1.0], [-3.0, 1.0]] {
            assert!(check::farkas_ray(&model, &wrong) > WRONG, "{wrong:?}");
        }
    }
    let conflict: Vec<_> = check::conflict(&model, &[-2.0, 1.0]).iter().map(|side| (side.item, side.bound)).collect();
    assert_eq!(conflict, [(Item::Row(Row(0)), 6.0), (Item::Column(Col(0)), 0.0), (Item::Row(Row(1)), 13.0)]);
}

#[test]
fn a_far_solution_is_neither_infeasible_nor_unbounded() {
    let mut builder = Model::builder(Sense::Maximize);
    let x = builder.add_column("x", 1.0, 0.0..);
    builder.add_row("", 1.0..=2.0, [(x, 1e-12)]);
    let model = builder.build().unwrap();
    assert!(check::farkas_ray(&model, &[1.0]) > WRONG);
    assert!(check::improving_ray(&model, &[1.0]) > WRONG);
}

#[test]
fn an_improving_ray_must_improve_and_meet_no_bound() {
    let mut model = shop();
    assert!(check::improving_ray(&model, &[0.0, 1.0]) > WRONG);
    model.set_row_bounds(Row(0), ..).unwrap();
    assert_eq!(check::improving_ray(&model, &[0.0, 1.0]), 0.0);
    for wrong in [[0.0, 0.0], [1.0, 1.0], [0.0, -1.0], [-0.1, 1.0]] {
        assert!(check::improving_ray(&model, &wrong) > WRONG, "{wrong:?}");
    }
    model.set_sense(Sense::Minimize);
    assert!(check::improving_ray(&model, &[0.0, 1.0]) > WRONG);
}

#[test]
fn a_basis_must_fit_the_point() {
    let error = |columns: &[_], rows: &[_]| {
        check::basis(&shop(), &X, &Y, &Basis { columns: columns.into(), rows: rows.into() })
    };
    assert_eq!(error(&[Upper, Basic], &[Upper, Basic]), 0.0);
    assert!(error(&[Lower, Basic], &[Upper, Basic]) > WRONG);
    assert!(error(&[Zero, Basic], &[Upper, Basic]) > WRONG);
    assert!(error(&[Upper, Basic], &[Lower, Basic]) > WRONG);
    assert!(error(&[Basic, Basic], &[Upper, Lower]) > WRONG);
    assert!(error(&[Basic, Basic], &[Upper, Basic]) > WRONG);
    assert!(error(&[Basic], &[Basic]) > WRONG);
}

#[test]
fn crossed_bounds_are_found() {
    let mut model = shop();
    assert_eq!(check::crossed_bounds(&model), None);
    model.set_row_bounds(Row(1), 2.0..=1.0).unwrap();
    assert_eq!(check::crossed_bounds(&model), Some(Item::Row(Row(1))));
}
