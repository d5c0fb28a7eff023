//! `tonelp check` on the files of other solvers and of spreadsheets.

use crate::common::{Folder, Run, data};

/// `shop.lp` as Clp solves it, with every row printed.
const CLP: &str = "Optimal - objective value 16\n 0 hours 6 2\n 1 least 8 0\n 0 x 4 1\n 1 y 2 0\n";

#[test]
fn their_duals_are_put_to_the_proof() {
    let folder = Folder::new();
    let check = |text: &str| {
        folder.write("clp.sol", text);
        folder.run("check shop.lp clp.sol")
    };
    check(CLP).exits(0).prints("is optimal").logs("clp.sol: this format keeps only 8 digits");
    check(&CLP.replace("hours 6 2", "hours 6 1")).exits(6).prints("column y");
    check(&CLP.replace("y 2 0", "y 1 0").replace("16", "14")).exits(6);
    check(&CLP.replace("Optimal", "Infeasible")).exits(6).prints("no ray");
    check(&CLP.replace(" y ", " z ")).exits(1).logs("clp.sol:5: the model has no column `z`");
}

#[test]
fn sample_solutions_give_their_exit_codes() {
    let Some(set) = data("cases/solutions", "tonelp check") else { return };
    let table = std::fs::read_to_string(set.join("checks.tsv")).unwrap();
    let cases = table.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>());
    let cases: Vec<_> = cases.filter(|case| !["no-point.json", "no-ray.json"].contains(&case[1])).collect();
    assert!(!cases.is_empty());
    for case in cases {
        let run = Run::of(Folder::new().command("check").args([set.join(case[0]), set.join(case[1])]));
        assert_eq!(run.code, case[2].parse().ok(), "{case:?}: {run:?}");
    }
}
