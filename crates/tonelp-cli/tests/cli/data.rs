//! Public models and sample files, found through `TONELP_DATA`, each against its folder's `expected.tsv`.

use std::path::Path;

use crate::common::{Folder, Run, data, is_close};

/// Infeasible by less than the tolerance, so that any answer that passes `check`, or none, is right.
const INFEASIBLE_BY_A_HAIR: &str = "cplex2.mps.bz2";

fn assert_answers(set: &str, options: &str) {
    let Some(set) = data(set, &format!("tonelp solve {options}")) else { return };
    let folder = Folder::new();
    let table = std::fs::read_to_string(set.join("expected.tsv")).unwrap();
    let cases: Vec<Vec<&str>> = table.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    let fault = |case: &Vec<&str>| Some(format!("{}: {}", case[0], fault(&folder, &set, case, options)?));
    let faults: Vec<String> = cases.iter().filter_map(fault).collect();
    assert!(!cases.is_empty() && faults.is_empty(), "{}", faults.join("\n"));
}

fn fault(folder: &Folder, set: &Path, case: &[&str], options: &str) -> Option<String> {
    let (model, status, objective) = (set.join(case[0]), case[1], case[2].parse::<f64>().ok());
    let relax = if status == "refused" { "" } else { "--relax" };
    let line = format!("solve --json --quiet --threads 1 --time-limit 120 --solution s.json {relax} {options}");
    let run = Run::of(folder.command(&line).arg(&model));
    let is_right = match (status, run.code) {
        ("refused", Some(1)) if run.stderr.contains(case[0]) => return None,
        (_, Some(5)) if case[0] == INFEASIBLE_BY_A_HAIR => return None,
        (_, Some(0)) if case[0] == INFEASIBLE_BY_A_HAIR => true,
        ("optimal", Some(0)) => {
            objective.is_none_or(|objective| is_close(&run.json()["objective"], objective))
                && (run.json()["basis"] == true || !options.contains("--crossover"))
        }
        ("infeasible", Some(3)) | ("unbounded", Some(4)) => run.json()["status"] == status,
        _ => false,
    };
    if !is_right {
        return Some(format!("expected {status} {objective:?}, but got {}{}", run.stdout, run.stderr));
    }
    let check = if options.contains("--exact") { "check --relax --exact" } else { "check --relax" };
    let check = Run::of(folder.command(check).arg(&model).arg("s.json"));
    (check.code != Some(0)).then(|| check.stdout + &check.stderr)
}

#[test]
fn sample_files() {
    assert_answers("cases/files", "");
}

#[test]
fn awkward_names() {
    assert_answers("cases/names", "");
}

#[test]
fn numerical_cases() {
    for options in ["", "--no-presolve", "--crossover", "--method tone", "--method tone --no-presolve"] {
        assert_answers("cases/numerics", options);
    }
}

#[test]
fn netlib() {
    assert_answers("models/netlib", "");
}

#[test]
fn netlib_with_crossover() {
    assert_answers("models/netlib", "--crossover");
}

#[test]
fn infeasible_models() {
    assert_answers("models/infeasible", "");
}

#[test]
fn netlib_and_infeasible_models_in_fractions() {
    assert_answers("models/netlib", "--exact");
    assert_answers("models/infeasible", "--exact");
}
