//! The verifier on models whose answers are known by hand.

use lp_model::{Col, Model, Point, Sense};
use lp_verify::{Candidate, Obstacle, Optimum, Verdict, Verifier, rule, with_forced_columns_fixed};

const NEVER: lp_verify::Stop = &|| false;

fn judge(model: &Model, values: &[f64], duals: &[f64]) -> Verdict<Optimum> {
    let point = Point { values: values.to_vec(), duals: duals.to_vec() };
    Verifier::new(model, 1e-6).optimum(&Candidate::last(point), NEVER)
}

/// min a + 3b + 9c with a + b + c = 4 and b + 2c = 3, whose optimum is (1, 3, 0) with the duals (1, 2).
fn plain(unit: f64) -> Model {
    let mut builder = Model::builder(Sense::Minimize);
    let [a, b, c] = [1.0, 3.0, 9.0].map(|cost| builder.add_column("", cost, 0.0..));
    builder.add_row("", 4.0 * unit..=4.0 * unit, [(a, 1.0), (b, 1.0), (c, 1.0)]);
    builder.add_row("", 3.0 * unit..=3.0 * unit, [(b, 1.0), (c, 2.0)]);
    builder.build().unwrap()
}

#[test]
fn a_point_near_the_optimum_is_projected_until_it_meets_the_rule() {
    for unit in [1.0, 2f64.powi(-30), 2f64.powi(30)] {
        let (model, near) = (plain(unit), [1.0 + 1e-9, 3.0 - 3e-9, 1e-12].map(|value| value * unit));
        assert!(!rule::is_feasible(&model, &near) && !rule::is_dual_feasible(&model, &[1.0 + 1e-9, 2.0]));
        let Verdict::Accept(optimum) = judge(&model, &near, &[1.0 + 1e-9, 2.0]) else { panic!("unit {unit}") };
        assert!(
            rule::is_feasible(&model, &optimum.point.values) && rule::is_dual_feasible(&model, &optimum.point.duals)
        );
        assert!((optimum.objective / unit - 10.0).abs() < 1e-8);
    }
}

#[test]
fn tiny_units_hide_no_gap() {
    // The point is feasible, with the objective 16 units for an optimum of 10.
    let unit = 2f64.powi(-60);
    let verdict = judge(&plain(unit), &[2.5 * unit, 0.0, 1.5 * unit], &[1.0, 2.0]);
    assert!(!matches!(&verdict, Verdict::Accept(optimum) if optimum.objective > 10.1 * unit), "{verdict:?}");
}

#[test]
fn the_verdict_tells_the_method_what_to_do() {
    let (model, far) = (plain(1.0), Point { values: vec![1.1, 3.0, 0.0], duals: vec![1.0, 2.0] });
    let mut verifier = Verifier::new(&model, 1e-6);
    let Verdict::Continue { accuracy } = verifier.optimum(&Candidate::new(far.clone(), 0.1, 0.0), NEVER) else {
        panic!()
    };
    assert!(0.0 < accuracy && accuracy < 0.1);
    assert_eq!(verifier.optimum(&Candidate::last(far), NEVER), Verdict::Vertex(Obstacle::Tolerance));
    assert_eq!(judge(&model, &[1.0], &[f64::NAN]), Verdict::Vertex(Obstacle::Tolerance));
}

#[test]
fn a_residual_that_the_model_amplifies_is_refused() {
    // The rows say x ≥ 1 + 10⁻¹² and x ≤ 1, so there is no point at all.
    let mut builder = Model::builder(Sense::Minimize);
    let x = builder.add_column("", 1.0, 0.0..);
    builder.add_row("", 1.000000000001.., [(x, 1.0)]);
    builder.add_row("", ..=1.0, [(x, 1.0)]);
    let model = builder.build().unwrap();
    assert_eq!(judge(&model, &[1.0], &[1.0, 0.0]), Verdict::Vertex(Obstacle::Primal));
    let ray = Verifier::new(&model, 1e-6).farkas_ray(&Candidate::last(vec![1.0, -1.0 + 1e-9]), NEVER);
    assert!(matches!(&ray, Verdict::Accept(ray) if ray[0] == -ray[1]), "{ray:?}");
}

#[test]
fn a_ray_whose_gain_is_its_defect_is_refused() {
    for (rate, is_unbounded) in [(0.999999999999, false), (1.000000000001, true)] {
        // Going round the cycle leaves `rate − 1` of each unit, which may be taken out.
        let mut builder = Model::builder(Sense::Maximize);
        let [out, back, profit] = [0.0, 0.0, 1.0].map(|cost| builder.add_column("", cost, 0.0..));
        builder.add_row("", 0.0.., [(out, 1.0), (back, -1.0)]);
        builder.add_row("", -1.0.., [(back, rate), (out, -1.0), (profit, -1.0)]);
        let model = builder.build().unwrap();
        let verdict = Verifier::new(&model, 1e-6).improving_ray(&Candidate::last(vec![1.0, 1.0, 1.5e-12]), NEVER);
        assert_eq!(matches!(verdict, Verdict::Accept(_)), is_unbounded, "{verdict:?}");
    }
}

#[test]
fn an_objective_of_zero_is_verified_on_the_optimal_face() {
    let mut builder = Model::builder(Sense::Minimize);
    let [x, shortfall] = [0.0, 1.0].map(|cost| builder.add_column("", cost, 0.0..));
    builder.add_row("", 1.0..=1.0, [(x, 1.0), (shortfall, 1.0)]);
    let Verdict::Accept(optimum) = judge(&builder.build().unwrap(), &[1.0 - 1e-9, 1e-9], &[-1e-9]) else { panic!() };
    assert_eq!((optimum.objective, optimum.point), (0.0, Point { values: vec![1.0, 0.0], duals: vec![0.0] }));
}

#[test]
fn cut_digits_are_used_only_where_a_vertex_is_dear() {
    // Three thirds were cut to nine digits, and their sum is to be the whole.
    let mut builder = Model::builder(Sense::Minimize);
    let whole = builder.add_column("", 1.0, 1.0..=1.0);
    let parts = [(); 3].map(|()| builder.add_column("", 0.0, 0.0..));
    parts.iter().for_each(|&part| _ = builder.add_row("", 0.0..=0.0, [(part, 1.0), (whole, -0.333333333)]));
    builder.add_row("", 1.0..=1.0, parts.map(|part| (part, 1.0)));
    let (model, values) = (builder.build().unwrap(), vec![1.0, 0.333333333, 0.333333333, 0.333333333]);
    let judge =
        |work: f64| Verifier::new(&model, 1e-6).feasible_point(&Candidate::new(values.clone(), 1e-9, work), NEVER);
    assert!(!matches!(judge(0.0), Verdict::Accept(_)));
    assert!(matches!(judge(1e12), Verdict::Accept(values) if rule::is_feasible(&model, &values)));
    assert!(Verifier::new(&model, 1e-6).vertex_values(values.clone(), NEVER).is_some());
}

#[test]
fn only_rows_that_force_exactly_fix_their_columns() {
    let model = |side: f64| {
        let mut builder = Model::builder(Sense::Minimize);
        let [a, b, gate] = [(); 3].map(|()| builder.add_column("", 1.0, 0.0..=1.0));
        builder.add_row("", ..=1.0, [(a, 1.0), (b, 1.0), (gate, -1.0)]);
        builder.add_row("", side.., [(a, 0.1), (b, 0.2)]);
        builder.build().unwrap()
    };
    let fixed = with_forced_columns_fixed(&model(0.3)).unwrap();
    assert!((0..3).map(Col).all(|Col(j)| fixed.column_lower()[j] == 1.0));
    assert!(with_forced_columns_fixed(&model(0.299999999999999)).is_none());
}

#[test]
fn the_duals_of_a_wide_degenerate_model_are_projected_with_the_rows_eliminated() {
    // All routes of this transport cost the same, so each of the 57,600 dual constraints is tight.
    let side = 240;
    let mut builder = Model::builder(Sense::Minimize);
    let rows = Vec::from_iter((0..2 * side).map(|_| builder.add_row("", 240.0..=240.0, [])));
    for route in 0..side * side {
        let flow = builder.add_column("", 3.0, 0.0..);
        [route / side, side + route % side].into_iter().for_each(|i| builder.add_entry(rows[i], flow, 1.0));
    }
    let model = builder.build().unwrap();
    let duals = Vec::from_iter((0..2 * side).map(|i| 1.5 + 1e-12 * (i as f64).sin()));
    assert!(!rule::is_dual_feasible(&model, &duals));
    let Verdict::Accept(optimum) = judge(&model, &vec![1.0; side * side], &duals) else { panic!("refused") };
    assert!(rule::is_dual_feasible(&model, &optimum.point.duals) && optimum.objective == 172_800.0);
}
