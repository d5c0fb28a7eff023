//! Ranges and fractions in solution files.

use lp_io::{Annex, ReadError, SolutionFile, SolutionFormat};
use lp_model::{ExactText, Ranging};

use crate::common::*;

const FORMATS: [(SolutionFormat, &str); 2] = [(SolutionFormat::Json, "json"), (SolutionFormat::Csv, "csv")];

fn annex() -> Annex {
    let (mut annex, mut ranging, mut exact) = (Annex::default(), Ranging::default(), ExactText::default());
    let pair = |start: f64| vec![[start, INF, 0.1, INF].into(), [-INF, start + 0.5, -INF, 1e-300].into()];
    [ranging.costs, ranging.column_lower, ranging.column_upper, ranging.row_lower, ranging.row_upper] =
        [1.0, 2.0, 3.0, 4.0, 5.0].map(pair);
    let texts = |texts: [&str; 2]| texts.map(String::from).to_vec();
    (exact.objective, exact.values, exact.duals) = (Some("128/3".into()), texts(["22/3", "4"]), texts(["4/3", "0"]));
    (exact.farkas_ray, exact.improving_ray) = (Some(texts(["-1", "1/2"])), Some(texts(["1", "-1/7"])));
    (annex.ranging, annex.exact) = (Some(ranging), Some(exact));
    annex
}

fn text(annex: &Annex, format: SolutionFormat) -> String {
    let mut text = Vec::new();
    lp_io::write_solution_with_annex(&mut text, &bakery(), &bakery_optimum(), annex, format).unwrap();
    String::from_utf8(text).unwrap()
}

fn parse(text: &str) -> Result<Annex, ReadError> {
    let (file, annex, _) = lp_io::read_solution_with_annex(text.as_bytes(), "test", &bakery())?;
    assert_eq!(file, SolutionFile::Solution(bakery_optimum()));
    Ok(annex)
}

#[test]
fn each_part_reads_back() {
    let [mut ranges, mut fractions] = [annex(), annex()];
    (ranges.exact, fractions.ranging) = (None, None);
    for annex in [annex(), ranges, fractions, Annex::default()] {
        FORMATS.iter().for_each(|format| assert_eq!(parse(&text(&annex, format.0)).unwrap(), annex));
    }
}

#[test]
fn stored_files_open() {
    for (_, extension) in FORMATS {
        assert_eq!(parse(&fixture(&format!("format-1/annex.{extension}"))).unwrap(), annex());
    }
}

#[test]
fn a_table_may_be_sorted_and_saved_by_a_spreadsheet() {
    let table = text(&annex(), SolutionFormat::Csv).replace(',', ";").replace('.', ",").replace(['"', '\''], "");
    let mut lines: Vec<String> = table.lines().map(|line| line.replace("1e30", "1,00E+30")).collect();
    lines[1..].reverse();
    assert_eq!(parse(&lines.join("\r\n")).unwrap(), annex());
}

#[test]
fn a_damaged_annex_is_refused() {
    let [json, csv] = FORMATS.map(|format| text(&annex(), format.0));
    for (text, words) in [
        (json.replace("cost_to", "other"), "no `cost_to` for the columns"),
        (json.replace("-Infinity", "low"), "`cost_from` must be a list of numbers"),
        (json.replace("\"22/3\"", "7.3"), "`exact_values` must be a list of strings"),
        (json.replace("\"22/3\", ", ""), "2 column names, but a list of 1"),
        (csv.replace("\"'22/3\"", ""), "test:5: the `exact_values` cell is empty"),
    ] {
        let error = parse(&text).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    let mut short = annex();
    short.ranging.as_mut().unwrap().row_upper.pop();
    assert!(lp_io::write_solution_with_annex(Vec::new(), &bakery(), &bakery_optimum(), &short, FORMATS[0].0).is_err());
}
