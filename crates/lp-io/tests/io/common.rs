//! Samples and helpers.

use lp_io::{ModelFile, ModelFormat, ReadError, ReadErrorKind, ReadOptions};
use lp_model::{Basis, BasisState, Col, Model, Point, Row, Sense, Solution, Status};

pub(crate) const INF: f64 = f64::INFINITY;

pub(crate) const MPS: &str = "\
NAME bakery
OBJSENSE
    MAX
ROWS
 N gain
 L flour
 G oven
COLUMNS
 bread gain 2 flour 1.5
 bread oven 1
 crème gain 7 flour 0.25
RHS
 rhs flour 12 oven 1
BOUNDS
 UP bnd crème 4
ENDATA
";

pub(crate) const LP: &str = "\
\\Problem name: bakery
Maximize
 gain: 2 bread + 7 crème
Subject To
 flour: 1.5 bread + 0.25 crème <= 12
 oven: bread >= 1
Bounds
 crème <= 4
End
";

/// The model of [`MPS`] and [`LP`].
pub(crate) fn bakery() -> Model {
    let mut builder = Model::builder(Sense::Maximize);
    let bread = builder.add_column("bread", 2.0, 0.0..);
    let cream = builder.add_column("crème", 7.0, 0.0..=4.0);
    builder.add_row("flour", ..=12.0, [(bread, 1.5), (cream, 0.25)]);
    builder.add_row("oven", 1.0.., [(bread, 1.0)]);
    let mut model = builder.build().unwrap();
    model.set_name("bakery");
    model
}

pub(crate) fn bakery_optimum() -> Solution {
    use BasisState::*;
    let point = Point { values: vec![22.0 / 3.0, 4.0], duals: vec![4.0 / 3.0, 0.0] };
    let mut solution = Solution::at(&bakery(), Status::Optimal, point);
    solution.basis = Some(Basis { columns: vec![Basic, Upper], rows: vec![Upper, Basic] });
    solution
}

/// A file under `fixtures/`, whose README tells what wrote it.
pub(crate) fn fixture(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/io/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

pub(crate) fn relaxed() -> ReadOptions {
    ReadOptions::default().relax(true)
}

#[track_caller]
pub(crate) fn read(text: impl AsRef<[u8]>) -> ModelFile {
    let shown = || String::from_utf8_lossy(text.as_ref()).into_owned();
    lp_io::read(text.as_ref(), "test", &relaxed()).unwrap_or_else(|error| panic!("{error}\n{}", shown()))
}

#[track_caller]
pub(crate) fn refusal(text: impl AsRef<[u8]>) -> ReadError {
    lp_io::read(text.as_ref(), "test", &ReadOptions::default()).unwrap_err()
}

#[track_caller]
pub(crate) fn assert_refused(text: &str, kind: ReadErrorKind, line: u64, words: &str) {
    let error = refusal(text);
    assert!(error.kind == kind && error.line == Some(line) && error.message.contains(words), "{error:?}\n{text}");
}

/// Reads a file that must give a warning with these words.
#[track_caller]
pub(crate) fn warned(text: &str, words: &str) -> Model {
    let file = read(text);
    assert!(file.warnings.iter().any(|warning| warning.message.contains(words)), "{:?}", file.warnings);
    file.model
}

pub(crate) fn written(model: &Model, format: ModelFormat) -> String {
    let mut text = Vec::new();
    lp_io::write_model(&mut text, model, format).unwrap();
    String::from_utf8(text).unwrap()
}

pub(crate) fn column_bounds(model: &Model) -> Vec<(f64, f64)> {
    model.column_lower().iter().copied().zip(model.column_upper().iter().copied()).collect()
}

pub(crate) fn row_bounds(model: &Model) -> Vec<(f64, f64)> {
    model.row_lower().iter().copied().zip(model.row_upper().iter().copied()).collect()
}

pub(crate) fn column_names(model: &Model) -> Vec<String> {
    (0..model.num_columns()).map(|j| model.column_name(Col(j)).into()).collect()
}

pub(crate) fn row_names(model: &Model) -> Vec<String> {
    (0..model.num_rows()).map(|i| model.row_name(Row(i)).into()).collect()
}

/// Whether two models have the same numbers, bit for bit, in the same places.
pub(crate) fn same_bits(a: &Model, b: &Model) -> bool {
    let bits = |m: &Model| {
        [m.costs(), m.column_lower(), m.column_upper(), m.row_lower(), m.row_upper(), m.matrix().data()]
            .map(|numbers| numbers.iter().map(|number| number.to_bits()).collect::<Vec<_>>())
    };
    (a.sense(), a.objective_constant(), a.matrix(), bits(a)) == (b.sense(), b.objective_constant(), b.matrix(), bits(b))
}

/// A model with these names for both its columns and its rows.
pub(crate) fn named(names: &[&str]) -> Model {
    let mut builder = Model::builder(Sense::Minimize);
    for (index, &name) in names.iter().enumerate() {
        let column = builder.add_column(name, index as f64, 1.0..=2.0);
        builder.add_row(name, 1.0..=3.0, [(column, 1.0)]);
    }
    builder.build().unwrap()
}

#[rustfmt::skip]
pub(crate) const AWKWARD_NAMES: &[&str] = &[
    "a b", "a_b", "a_b", "a-b", "", "C5", "R5", "1st", ".5", "e1", "inflow", "nan", "end", "St", "free", "bin", "max",
    "obj", "constant", "RHS", "BND", "RNG", "NAME", "ENDATA", "'MARKER'", "$x", "*x", "#x", "x[1,2]", "x;", "x,", "é",
    "\u{1b}[2J", "a\nb", "\u{9b}", "a\u{a0}b", "=1+1", "'q", "q\"q", "{", "=obj=", " ", "MAR1", "007", "x\\y", "\u{feff}x",
];
