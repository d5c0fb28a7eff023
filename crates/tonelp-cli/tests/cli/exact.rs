//! `solve --exact` and `check --exact`.

use crate::common::{Folder, Run, data};

/// In doubles, 0.1 + 0.7 is less than 0.8.
const RANGED: &str = "NAME\nROWS\n N cost\n G r\nCOLUMNS\n x cost 1 r 3\n y r 1\nRHS\n b r 0.1\nRANGES\n b r 0.7\n\
                      BOUNDS\n LO b x 0.1\n FX b y 0.5\nENDATA\n";
const THIRD: &str = "Maximize\n x\nSubject To\n hours: 0.3 x <= 0.1\nEnd\n";

#[test]
fn every_kind_of_answer_is_verified_from_its_file() {
    let folder = Folder::new();
    folder.write("ranged.mps", RANGED);
    for (model, code) in
        [("production.lp", 0), ("ranged.mps", 0), ("overbooked.lp", 3), ("crossed.lp", 3), ("ray.lp", 4)]
    {
        for file in ["s.json", "s.csv"] {
            let result = folder.run(&format!("solve {model} --exact --json --solution {file}")).exits(code).json();
            assert!(result["settled"] == "exact" && result["exact_objective"].is_string() == (code == 0));
            folder.run(&format!("check {model} {file} --exact")).exits(0).prints("Holds exactly");
            folder.run(&format!("check {model} {file}")).exits(0);
        }
    }
}

#[test]
fn a_changed_file_does_not_hold() {
    let folder = Folder::new();
    folder.write("third.lp", THIRD);
    folder.run("solve third.lp --exact --solution s.json").exits(0).prints("Exactly     1/3\n");
    let check = |old: &str, new: &str| {
        folder.write("changed.json", folder.read("s.json").replace(old, new));
        folder.run("check third.lp changed.json --exact")
    };
    check("1/3", "33333333333333333333334/100000000000000000000000").exits(6).prints("row hours is outside its bounds");
    check("10/3", "3").exits(6).prints("the multiplier of column x");
    check("0.3333333333333333", "0.34").exits(6).prints("not those fractions rounded");
    check("exact_", "other_").exits(6).prints("no fractions");
    check("10/3", "10/0").exits(1).logs("`10/0` is not a fraction");
}

#[test]
fn a_limit_leaves_no_fractions() {
    let folder = Folder::new();
    for limit in ["--time-limit 0", "--iteration-limit 1", "--iteration-limit 1 --method simplex", "--memory-limit 1K"]
    {
        let result =
            folder.run(&format!("solve production.lp --exact --json --solution s.json {limit}")).exits(5).json();
        assert!(result["exact_objective"].is_null() && !folder.read("s.json").contains("exact"));
    }
}

#[test]
fn algorithm_a_reaches_the_exact_optimum_of_afiro() {
    let Some(netlib) = data("models/netlib", "tonelp solve --exact") else { return };
    let folder = Folder::new();
    let run = Run::of(folder.command("solve --method tone-strict --exact --json").arg(netlib.join("afiro.mps.bz2")));
    assert_eq!(run.exits(0).json()["exact_objective"], "-406659/875");
}
