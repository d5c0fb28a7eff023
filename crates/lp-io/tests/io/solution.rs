//! Solution files.

use lp_io::SolutionFormat::{self, Csv, Json, Sol};
use lp_io::{ReadError, ReadErrorKind, SolutionFile};
use lp_model::{Model, Point, Solution, Status};

use crate::common::*;

/// Released files look like this, so it must always open. Never edit it.
const FORMAT_1: &str = include_str!("fixtures/solution-format-1.json");

pub(crate) fn text_of(model: &Model, solution: &Solution, format: SolutionFormat) -> String {
    let mut text = Vec::new();
    lp_io::write_solution(&mut text, model, solution, format).unwrap();
    String::from_utf8(text).unwrap()
}

fn parse(text: &str, model: &Model) -> Result<SolutionFile, ReadError> {
    lp_io::read_solution(text.as_bytes(), "test", model)
}

#[track_caller]
fn values_in(text: &str, model: &Model) -> (Vec<f64>, Option<f64>) {
    match parse(text, model).unwrap() {
        SolutionFile::Values { values, objective, .. } => (values, objective),
        other => panic!("{other:?}"),
    }
}

#[test]
fn format_1_opens_and_is_what_we_write() {
    assert_eq!(parse(FORMAT_1, &bakery()), Ok(SolutionFile::Solution(bakery_optimum())));
    let json = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    assert_eq!(json(&text_of(&bakery(), &bakery_optimum(), Json)), json(&FORMAT_1.replace(", \"ray\": []", "")));
}

#[test]
fn every_kind_of_answer_reads_back_under_any_names() {
    let model = named(AWKWARD_NAMES);
    let numbers: Vec<f64> = (0..model.num_rows()).map(|i| (-7.3f64).powi(i as i32 - 20)).collect();
    let point = Point { values: numbers.clone(), duals: numbers.clone() };
    let (mut infeasible, mut unbounded) =
        (Solution::new(Status::Infeasible), Solution::at(&model, Status::Unbounded, point.clone()));
    (infeasible.farkas_ray, unbounded.improving_ray) = (Some(numbers.clone()), Some(numbers.clone()));
    let optimal = Solution::at(&model, Status::Optimal, point);
    assert_eq!(values_in(&text_of(&model, &optimal, Sol), &model), (numbers, optimal.objective));
    for solution in [optimal, infeasible, unbounded, Solution::new(Status::TimeLimit)] {
        for format in [Json, Csv] {
            assert_eq!(
                parse(&text_of(&model, &solution, format), &model),
                Ok(SolutionFile::Solution(solution.clone()))
            );
        }
        for format in [Json, Csv, Sol] {
            assert!(!text_of(&model, &solution, format).contains(|c: char| c.is_control() && c != '\n'));
        }
    }
}

#[test]
fn names_stay_text_in_a_spreadsheet() {
    let model = named(&["=1+1", "-x", "@x", "007", "1e5", "MAR1", "true", "market", "x1"]);
    let text = text_of(&model, &Solution::new(Status::TimeLimit), Csv);
    let names: Vec<_> =
        text.lines().filter(|line| line.starts_with("row")).filter_map(|line| line.split('"').nth(1)).collect();
    assert_eq!(names, ["'=1+1", "'-x", "'@x", "'007", "'1e5", "'MAR1", "'true", "market", "x1"]);
}

#[test]
fn a_csv_saved_by_a_spreadsheet_reads_back() {
    let text = text_of(&bakery(), &bakery_optimum(), Csv);
    let mut sorted: Vec<&str> = text.lines().collect();
    sorted[1..].reverse();
    for saved in [
        text.replace(',', ";").replace('.', ",").replace('"', ""),
        text.replace(',', "\t") + "\t\t\n",
        sorted.join("\r\n"),
    ] {
        assert_eq!(parse(&saved, &bakery()), Ok(SolutionFile::Solution(bakery_optimum())));
    }
}

#[test]
fn sol_files_are_matched_by_name() {
    assert_eq!(values_in("# note\n=obj= 30\n\ncrème\t4\nbread   1\n", &bakery()), (vec![1.0, 4.0], Some(30.0)));
    assert_eq!(values_in("a b 2\n#c 3", &named(&["#c", "a b"])), (vec![3.0, 2.0], None));
}

#[test]
fn files_that_do_not_fit_are_refused() {
    let csv = text_of(&bakery(), &bakery_optimum(), Csv);
    for (text, words) in [
        ("bread 1\ncake 2".into(), "test:2: the model has no column `cake`"),
        ("bread 1\nbread 2".into(), "test:2: column `bread` is given twice"),
        ("# Objective value = 2\nbread 1".into(), "column `crème` is missing"),
        ("# Status = infeasible".into(), "column `bread` is missing"),
        ("bread nan".into(), "not a number"),
        ("\n".into(), "empty"),
        (FORMAT_1.replace("oven", "stove"), "no row `stove`"),
        (FORMAT_1.replace("[12.0, ", "["), "2 row names, but a list of 1"),
        (FORMAT_1.replace("optimal", "great"), "status `great`"),
        (FORMAT_1.replace("\"format\": 1,", ""), "missing field `format`"),
        (FORMAT_1.replace("}}", ""), "not a solution"),
        (csv.replace("oven", "stove"), "test:8: the model has no row `stove`"),
        (csv.replace("12,", "12,5,"), "test:7"),
        (csv.replace("format,,1,,,\n", ""), "format or status"),
    ] {
        let error = parse(&text, &bakery()).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    for newer in ["{\"format\": 2, \"status\": {}}".into(), csv.replace("format,,1", "format,,2")] {
        assert_eq!(parse(&newer, &bakery()).unwrap_err().kind, ReadErrorKind::Unsupported);
    }
    assert!(lp_io::write_solution(Vec::new(), &named(&["x"]), &bakery_optimum(), Json).is_err());
}
