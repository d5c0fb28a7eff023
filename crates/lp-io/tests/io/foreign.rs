//! The solution files of other solvers.

use std::sync::LazyLock;

use lp_io::SolutionFile;
use lp_model::{Model, Solution, Status};

use crate::common::*;

pub(crate) static MILL: LazyLock<Model> = LazyLock::new(|| read(sample("mill.lp")).model);
const VALUES: [f64; 4] = [4.0, 5.0, 0.0, -3.0];
const DUALS: [f64; 3] = [59.0 / 12.0, 0.0, 1.0 / 6.0];

#[rustfmt::skip]
pub(crate) const WITH_DUALS: &[&str] = &[
    "highs-raw.sol", "highs-pretty.sol", "highs-glpk-raw.sol", "highs-glpk-report.sol", "clp-all.sol", "cbc-all.sol",
    "glpk-raw.sol", "glpk-report.sol", "glpk-interior-raw.sol", "glpk-interior-report.sol", "cplex.sol",
    "gurobi-detail.json", "xpress.slx",
];
pub(crate) const WITHOUT_DUALS: &[&str] =
    &["highs-sparse.sol", "scip.sol", "clp.sol", "cbc.csv", "gurobi.sol", "gurobi.json"];

pub(crate) fn sample(name: &str) -> String {
    fixture(&format!("solvers/{name}"))
}

/// What the file claims with its warnings, or its refusal.
fn parse(text: &str, model: &Model) -> Result<(SolutionFile, String), String> {
    let (file, warnings) =
        lp_io::read_solution_with_warnings(text.as_bytes(), "test", model).map_err(|error| error.to_string())?;
    Ok((file, warnings.iter().map(|warning| warning.message.clone()).collect()))
}

/// Within the six digits of the coarsest format.
fn is_near(found: &[f64], expected: &[f64]) -> bool {
    found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-5)
}

#[track_caller]
fn assert_optimum(text: &str, model: &Model) {
    let Ok((SolutionFile::Solution(solution), _)) = parse(text, model) else {
        panic!("{:?}\n{text}", parse(text, model))
    };
    assert_eq!(solution.status, Status::Optimal);
    assert!(is_near(&solution.values, &VALUES) && is_near(&solution.duals, &DUALS), "{solution:?}\n{text}");
    assert!(text.starts_with("NAME") || is_near(solution.objective.as_slice(), &[84.5]), "{text}");
}

#[track_caller]
fn assert_values(text: &str, expected: &[f64]) {
    let file = parse(text, &MILL);
    assert!(matches!(&file, Ok((SolutionFile::Values { values, .. }, _)) if values == expected), "{file:?}\n{text}");
}

#[test]
fn files_with_duals_claim_the_optimum() {
    for name in WITH_DUALS {
        assert_optimum(&sample(name), &MILL);
        assert_optimum(&sample(name).replace('\n', "\r\n"), &MILL);
    }
}

#[test]
fn files_without_duals_give_the_values() {
    WITHOUT_DUALS.iter().for_each(|name| assert_values(&sample(name), &VALUES));
    assert_values("=obj= 84.5\nflour 4\nstock -3\nwholemeal_by_the_sack 5\n", &VALUES);
    assert_values("=obj= 0\n", &[0.0; 4]);
    assert_values(&format!("solution status: optimal solution found\n{}", sample("scip.sol")), &VALUES);
    assert_values(&sample("clp.sol").replace("      2 bran", "**    2 bran"), &VALUES);
}

#[test]
fn an_integer_or_unfinished_solution_claims_only_its_point() {
    for name in ["highs-raw", "highs-pretty", "cplex", "glpk-raw", "glpk-report"] {
        assert_values(&sample(&format!("integer-{name}.sol")), &[0.0, 6.0, 0.0, -2.0]);
    }
    assert_values(&sample("highs-raw.sol").replace("Optimal", "Time limit reached"), &VALUES);
    assert_values(&sample("cbc-all.sol").replace("Optimal", "Stopped on time"), &VALUES);
}

#[test]
fn infeasibility_is_claimed_without_proof() {
    let files = ["highs", "clp", "glpk"].map(|name| sample(&format!("infeasible-{name}.sol")));
    for text in files.iter().map(String::as_str).chain(["=infeas=\n"]) {
        assert_eq!(
            parse(text, &named(&["x", "y"])).unwrap().0,
            SolutionFile::Solution(Solution::new(Status::Infeasible))
        );
    }
}

#[test]
fn rows_that_the_model_leaves_unnamed_go_by_order() {
    let text = sample("mill.lp");
    let unnamed = read(text.replace("stones:", "").replace("standing_weekly_orders:", "").replace("grain:", "")).model;
    WITH_DUALS.iter().for_each(|name| assert_optimum(&sample(name), &unnamed));
    assert!(parse(&sample("cplex.sol"), &unnamed).unwrap().1.contains("in order"));
}

#[test]
fn names_may_be_respelled_and_items_added() {
    let mut spaced = MILL.clone();
    let columns = ["flour", "wholemeal by the sack", "bran", "stock"].map(String::from);
    spaced.set_names(columns.into(), row_names(&MILL)).unwrap();
    assert_optimum(&sample("highs-raw.sol"), &spaced);
    assert_optimum(&sample("clp-all.sol").replace("_by_the_", "bythe"), &spaced);
    assert_optimum(&sample("xpress.slx").replace("_by_the_", "@20by@20the@20").replace("bran", "@_bran"), &spaced);
    assert_values(&(sample("gurobi.sol") + "MPS_Rgstones 3\n"), &VALUES);
    let objective_second = "i 2 b 84.5 0\ni 3 b 9 0\ni 4 s";
    assert_optimum(&sample("glpk-raw.sol").replace("i 2 b 9 0\ni 3 s", objective_second), &MILL);
}

#[test]
fn what_is_assumed_is_told() {
    for (text, words) in
        [("flour 4".into(), "1 of the model's 4 columns"), (sample("glpk-report.sol"), "only 6 digits")]
    {
        assert!(parse(&text, &MILL).unwrap().1.contains(words), "{text}");
    }
    assert_eq!(parse("=obj= 36\nflour 4", &MILL).unwrap().1, "");
}

#[test]
fn a_file_of_another_model_or_cut_short_is_refused() {
    for name in WITH_DUALS.iter().chain(WITHOUT_DUALS) {
        assert!(parse(&sample(name), &bakery()).is_err(), "{name}");
    }
    for name in ["highs-pretty.sol", "glpk-raw.sol", "cplex.sol", "xpress.slx", "gurobi.sol", "gurobi.json"] {
        let text = sample(name);
        assert!(parse(&text[..text.len() * 3 / 4], &MILL).is_err(), "{name}");
    }
    for (name, words) in [("highs-raw.sol", "test:10: "), ("cplex.sol", "test:35: "), ("glpk-report.sol", "test:20: ")]
    {
        let error = parse(&sample(name).replace("bran", "brun"), &MILL).unwrap_err();
        assert!(error.starts_with(words) && error.contains("no column `brun`"), "{error}");
    }
    assert!(parse("no solution available\n", &MILL).unwrap_err().contains("no point"));
}
