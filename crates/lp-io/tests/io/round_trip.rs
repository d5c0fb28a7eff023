//! What is written reads back the same.

use std::collections::HashSet;

use lp_io::ModelFormat;
use lp_model::{Model, Row, Sense};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::common::*;

const FORMATS: [ModelFormat; 2] = [ModelFormat::Mps, ModelFormat::Lp];

fn number(rng: &mut ChaCha8Rng) -> f64 {
    match rng.random_range(0..5) {
        0 => *[0.0, -0.0, 1.0, -1.0, 5e-324, 1e15, 0.1].choose(rng).unwrap(),
        1 => rng.random_range(-9999..9999) as f64 / 100.0,
        2 => rng.random_range(-1.0..1.0),
        _ => rng.random_range(-1.0..1.0) * 10f64.powi(rng.random_range(-25..19)),
    }
}

fn bounds(rng: &mut ChaCha8Rng, may_cross: bool) -> std::ops::RangeInclusive<f64> {
    let (a, b) = (number(rng), number(rng));
    match rng.random_range(0..8) {
        0 => -INF..=INF,
        1 => -INF..=a,
        2 => a..=INF,
        3 => a..=a,
        _ if may_cross || a.total_cmp(&b).is_le() => a..=b,
        _ => b..=a,
    }
}

fn random_model(rng: &mut ChaCha8Rng, rows_may_cross: bool) -> Model {
    let mut builder = Model::builder(*[Sense::Minimize, Sense::Maximize].choose(rng).unwrap());
    let name = |rng: &mut ChaCha8Rng| *AWKWARD_NAMES.choose(rng).unwrap();
    let columns: Vec<_> =
        (0..rng.random_range(0..9)).map(|_| builder.add_column(name(rng), number(rng), bounds(rng, true))).collect();
    for _ in 0..rng.random_range(0..7) {
        let entries: Vec<_> =
            columns.iter().map(|&j| (j, if rng.random_bool(0.4) { number(rng) } else { 0.0 })).collect();
        builder.add_row(name(rng), bounds(rng, rows_may_cross), entries);
    }
    let mut model = builder.build().unwrap();
    model.set_name(name(rng));
    model.set_objective_constant(if rng.random() { number(rng) } else { 0.0 }).unwrap();
    model
}

#[test]
fn random_models_keep_their_bits() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for format in FORMATS.into_iter().cycle().take(4000) {
        let model = random_model(&mut rng, format == ModelFormat::Lp);
        let text = written(&model, format);
        assert!(same_bits(&read(&text).model, &model), "{model:?}\n{text}");
    }
}

#[test]
fn decimals_are_rounded_as_the_standard_library_does() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let decimal = |_| {
        format!("{:.*}", rng.random_range(0..18), rng.random_range(-1.0..1.0) * 10f64.powi(rng.random_range(0..15)))
    };
    let texts: Vec<String> = (0..20_000).map(decimal).collect();
    let columns: String = texts.iter().enumerate().map(|(j, text)| format!(" x{j} c {text}\n")).collect();
    let expected: Vec<f64> = texts.iter().map(|text| text.parse().unwrap()).collect();
    assert_eq!(read(format!("ROWS\n N c\nCOLUMNS\n{columns}ENDATA")).model.costs(), expected);
}

#[test]
fn legal_names_are_kept_and_others_mended() {
    assert_eq!(read(written(&bakery(), ModelFormat::Mps)).model, bakery());
    let long = "é".repeat(300);
    let model = named(&[AWKWARD_NAMES, &[&long, &long]].concat());
    for format in FORMATS {
        let text = written(&model, format);
        assert!(text.lines().all(|line| lp_io::escape_controls(line) == line));
        let back = read(&text).model;
        for names in [column_names(&back), row_names(&back)] {
            assert_eq!(names[..3], ["a_b_2", "a_b", "a_b_3"]);
            assert_eq!(names.iter().filter(|name| name.len() <= 255).collect::<HashSet<_>>().len(), model.num_rows());
        }
        let warnings = lp_io::write_model(std::io::sink(), &model, format).unwrap();
        assert!(warnings[0].message.contains("`a b` to `a_b_2`"), "{warnings:?}");
    }
}

#[test]
fn mps_refuses_a_crossed_row_before_writing() {
    let (mut model, mut text) = (bakery(), Vec::new());
    model.set_row_bounds(Row(1), 2.0..=1.0).unwrap();
    let error = lp_io::write_model(&mut text, &model, ModelFormat::Mps).unwrap_err();
    assert!(error.to_string().contains("row `oven`") && text.is_empty());
}

#[test]
fn an_edit_overrules_the_writers_notes() {
    let mut model = bakery();
    model.set_objective_constant(5.0).unwrap();
    model.set_row_bounds(Row(1), -1.0..=1.0 + f64::EPSILON).unwrap();
    let (mps, lp) = (written(&model, ModelFormat::Mps), written(&model, ModelFormat::Lp));
    assert!(mps.contains("* tonelp 1: sides") && same_bits(&read(&mps).model, &model));
    assert_eq!(row_bounds(&read(mps.replace("oven      -1\n", "oven      -2\n")).model)[1], (-2.0, 0.0));
    assert_eq!(read(lp.replace("oven_upper: + bread", "oven_upper: + 2 bread")).model.num_rows(), 3);
    assert_eq!(read(lp.replace("constant = 1", "constant = 2")).model.num_columns(), 3);
    assert_eq!(read(lp.replace("oven: + bread", "oven: + constant")).model.num_columns(), 3);
}

#[test]
fn formats_follow_the_extension() {
    assert_eq!(ModelFormat::from_path("a.lp/B.MPS"), Ok(ModelFormat::Mps));
    for extension in crate::input::codecs(true) {
        assert_eq!(ModelFormat::from_path(format!("x.lp.{extension}")), Ok(ModelFormat::Lp));
    }
    assert!(ModelFormat::from_path("x.txt").unwrap_err().to_string().ends_with(".mps or .lp"));
    assert!(ModelFormat::from_path("x.mps.zip").unwrap_err().message.contains(".gz"));
}
