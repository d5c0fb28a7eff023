//! The crate on its own, as a cut generator or a search would use it.

use std::cell::Cell;

use lp_model::{BasisState, Col, Item, Model, Row, Sense, check};
use lp_simplex::{Ending, Error, Limits, Simplex, Vertex};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Feasible and bounded, with rows and columns in different units.
fn packing(seed: u64, rows: usize) -> Model {
    let (mut rng, mut builder) = (ChaCha8Rng::seed_from_u64(seed), Model::builder(Sense::Maximize));
    let mut unit = || 10f64.powi(rng.random_range(-2..=2));
    let (row_units, column_units): (Vec<f64>, Vec<f64>) =
        ((0..rows).map(|_| unit()).collect(), (0..2 * rows).map(|_| unit()).collect());
    row_units.iter().for_each(|unit| _ = builder.add_row("", ..=unit * rng.random_range(1.0..9.0), []));
    for unit in column_units {
        let column = builder.add_column("", unit * rng.random_range(1.0..2.0), 0.0..=3.0 / unit);
        for i in [(); 4].map(|()| rng.random_range(0..rows)) {
            builder.add_entry(Row(i), column, unit * row_units[i] * rng.random_range(-0.5..2.0));
        }
    }
    builder.build().unwrap()
}

fn optimum(simplex: &mut Simplex) -> Vertex {
    match simplex.solve(&Limits::default(), &|| false).ending {
        Ending::Optimal(vertex) => vertex,
        other => panic!("{other:?}"),
    }
}

fn assert_close(a: f64, b: f64, size: f64) {
    assert!((a - b).abs() <= 1e-9 * size, "{a} is not {b}");
}

#[test]
fn rows_of_the_tableau_hold_at_any_point() {
    for seed in 0..20 {
        let (model, mut rng) = (packing(seed, 25), ChaCha8Rng::seed_from_u64(seed));
        let mut simplex = Simplex::new(&model);
        let basis = optimum(&mut simplex).basis;
        let x: Vec<f64> = (0..model.num_columns()).map(|_| rng.random_range(-1.0..1.0)).collect();
        let activities = model.activities(&x);
        let value = |item: Item| match item {
            Item::Column(Col(j)) => x[j],
            Item::Row(Row(i)) => activities[i],
        };
        for basic in simplex.basic_items().unwrap() {
            let terms: Vec<f64> =
                simplex.tableau_row(basic).unwrap().iter().map(|&(item, a)| a * value(item)).collect();
            assert_close(terms.iter().sum(), value(basic), terms.iter().map(|term| term.abs()).sum());
        }
        let nonbasic = Item::Column(Col(basis.columns.iter().position(|&state| state != BasisState::Basic).unwrap()));
        assert_eq!(simplex.tableau_row(nonbasic), Err(Error::NotBasic(nonbasic)));
    }
}

#[test]
fn solves_with_the_basis_undo_its_products() {
    let model = packing(1, 30);
    let mut simplex = Simplex::new(&model);
    optimum(&mut simplex);
    let given: Vec<f64> = (1..=30).map(f64::from).collect();
    let (mut product, mut transposed) = (vec![0.0; 30], vec![0.0; 30]);
    for (p, item) in simplex.basic_items().unwrap().into_iter().enumerate() {
        let column = match item {
            Item::Column(Col(j)) => model.column(j).collect(),
            Item::Row(Row(i)) => vec![(i, -1.0)],
        };
        for (i, a) in column {
            product[i] += a * given[p];
            transposed[p] += a * given[i];
        }
    }
    simplex.solve_with_basis(&mut product).unwrap();
    simplex.solve_with_transposed_basis(&mut transposed).unwrap();
    product.iter().chain(&transposed).zip(given.iter().cycle()).for_each(|(&a, &b)| assert_close(a, b, 1e3));
    assert!(simplex.solve_with_basis(&mut [0.0; 29]).is_err());
}

#[test]
fn a_solve_that_was_cut_short_goes_on() {
    let model = packing(2, 60);
    let whole = optimum(&mut Simplex::new(&model));
    assert!(check::optimum(&model, &whole.point.values, &whole.point.duals).worst() <= 1e-12);
    let (mut by_pivots, mut by_work) = (Limits::default(), Limits::default());
    (by_pivots.pivots, by_work.work) = (Some(7), Some(20_000));
    for (limits, most_polls, short) in [
        (by_pivots, usize::MAX, Ending::Limit),
        (by_work, usize::MAX, Ending::Limit),
        (Limits::default(), 30, Ending::Stopped),
    ] {
        let mut simplex = Simplex::new(&model);
        let mut endings = (0..200).map(|_| {
            let polls = Cell::new(0);
            let outcome = simplex.solve(&limits, &|| polls.replace(polls.get() + 1) >= most_polls);
            assert!(limits.pivots.is_none_or(|most| outcome.pivots <= most));
            outcome.ending
        });
        assert_eq!(endings.next().as_ref(), Some(&short));
        let Some(Ending::Optimal(vertex)) = endings.find(|ending| *ending != short) else { panic!("{limits:?}") };
        assert_close(vertex.objective, whole.objective, 1.0);
    }
}

#[test]
fn rays_pass_the_check() {
    let mut model = packing(3, 30);
    let mut simplex = Simplex::new(&model);
    let best = optimum(&mut simplex).objective;
    let costs: Vec<_> = model.costs().iter().enumerate().map(|(j, &cost)| (Col(j), cost)).collect();
    let demand = model.add_row("", best + 0.01.., costs).unwrap();
    assert!(simplex.update(&model));
    let Ending::Infeasible { ray } = simplex.solve(&Limits::default(), &|| false).ending else { panic!() };
    assert!(check::farkas_ray(&model, &ray) <= 1e-9);

    model.add_column("", 1.0, 0.0.., [(demand, 1.0), (Row(0), -1.0)]).unwrap();
    assert!(simplex.update(&model));
    let Ending::Unbounded { values, ray } = simplex.solve(&Limits::default(), &|| false).ending else { panic!() };
    assert!(check::feasibility(&model, &values).max(check::improving_ray(&model, &ray)) <= 1e-9);
}

/// A network of reactions, each of which makes one product from an earlier one and from priced raw materials. Every
/// bound other than 0 is ±10⁹, and most reactions carry no flow.
fn reactions(seed: u64) -> Model {
    const RAW: usize = 3;
    let (mut rng, mut builder) = (ChaCha8Rng::seed_from_u64(seed), Model::builder(Sense::Minimize));
    for i in 0..300 {
        let demand = if i % 50 == 49 { 0.01 } else { 0.0 };
        let row = builder.add_row("", demand..=demand, []);
        let mut entries = vec![(row, 1.0)];
        if i >= RAW {
            entries.extend((0..RAW).map(|raw| (Row(raw), -f64::from(rng.random_range(1..90)))));
            entries.extend((i > RAW).then(|| (Row(rng.random_range(RAW..i)), -1.0)));
        }
        let cost = if i < RAW { rng.random_range(10.0..50.0) } else { 0.0 };
        // A reaction is reversible, or irreversible, or reversible by a column of its own, or has a twin.
        let (lower, factors): (f64, &[f64]) =
            [(-1e9, &[1.0][..]), (0.0, &[1.0]), (0.0, &[1.0, -1.0]), (0.0, &[1.0, 3.0])][rng.random_range(0..4)];
        for factor in factors {
            let column = builder.add_column("", factor * cost, lower..=1e9);
            entries.iter().for_each(|&(row, entry)| builder.add_entry(row, column, factor * entry));
        }
    }
    builder.build().unwrap()
}

#[test]
fn reduced_costs_in_doubles_leave_little_gap_at_huge_bounds() {
    for seed in 0..20 {
        let model = reactions(seed);
        let Vertex { point, basis, objective, .. } = optimum(&mut Simplex::new(&model));
        let gap_of = |(j, reduced): (usize, f64)| {
            reduced * (point.values[j] - if reduced > 0.0 { model.column_lower()[j] } else { model.column_upper()[j] })
        };
        let gap: f64 = model.reduced_costs(&point.duals).into_iter().enumerate().map(gap_of).sum();
        // The nearest doubles to the exact duals leave a relative gap of about 10⁻⁴.
        assert!(gap <= 1e-5 * objective, "seed {seed}: {gap:e} of {objective:e}");
        assert!(check::optimum(&model, &point.values, &point.duals).worst() <= 1e-8);
        assert!(check::basis(&model, &point.values, &point.duals, &basis) <= 1e-8);
    }
}
