//! `solve --ranging`.

use std::fmt::Write;
use std::process::Command;

use serde_json::{Value, json};

use crate::common::{Folder, Run};

#[test]
fn ranges_go_into_the_solution() {
    let folder = Folder::new();
    assert_eq!(folder.run("solve shop.lp --ranging --json --solution s.json").exits(0).json()["ranging"], true);
    let Value::Object(solution) = folder.json("s.json") else { panic!() };
    let (columns, rows) = (&solution["columns"], &solution["rows"]);
    assert_eq!([&columns["cost_from"], &columns["cost_to"]], [&json!([2.0, 0.0]), &json!(["Infinity", 3.0])]);
    assert_eq!([&rows["upper_from"], &rows["upper_objective_from"]], [&json!([4.0, 8.0]), &json!([12.0, 16.0])]);
    folder.run("check shop.lp s.json").exits(0);

    folder.run("solve shop.lp --ranging --exact --solution s.csv").exits(0);
    assert!(
        folder.read("s.csv").contains("\ncolumn,\"x\",4,1,upper,,2,1e30,12,1e30,-1e30,4,16,16,0,6,12,18,\"'4\",\n")
    );
    folder.run("solve shop.lp --start-basis s.csv").exits(0);
    folder.run("solve shop.lp --ranging --quiet").exits(0).logs("add --solution");
}

/// Dense, with numbers that leave no ties, so that there is one optimal basis.
fn generic_model(seed: u64) -> String {
    let mut state = seed;
    let mut number = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        1.0 + (state >> 50) as f64 / 2048.0
    };
    let (sense, sign) = if seed.is_multiple_of(2) { ("Maximize", '+') } else { ("Minimize", '-') };
    let mut sum = |sign: char| (0..9).map(|j| format!(" {sign} {} x{j}", number())).collect::<String>();
    let mut text = format!("{sense}\n z:{}\nSubject To\n e:{} = 100\n g:{} >= 95\n", sum(sign), sum('+'), sum('+'));
    (0..5).for_each(|i| writeln!(text, " l{i}:{} <= {}", sum('+'), 100 + i).unwrap());
    text + "Bounds\n x0 <= 2\n x1 <= 3\n -1 <= x2 <= 1\nEnd\n"
}

fn number(word: &str) -> f64 {
    if word == "." { 0.0 } else { word.parse().unwrap() }
}

/// GLPK's report has two lines for each item, one for each end. It lets an active bound pass the other bound.
#[test]
fn glpk_finds_the_same_ranges() {
    if Command::new("glpsol").arg("--version").output().is_err() {
        let notice = b"skipped: the comparison of ranges with GLPK's (glpsol is not installed)\n";
        return std::io::Write::write_all(&mut std::io::stderr(), notice).unwrap();
    }
    let (folder, mut compared) = (Folder::new(), 0);
    for seed in 0..20 {
        folder.write("m.lp", generic_model(seed));
        if folder.run("solve m.lp --ranging --solution s.json").code == Some(3) {
            continue;
        }
        let mut glpsol = Command::new("glpsol");
        Run::of(
            glpsol
                .args(["--lp", "m.lp", "--ranges", "r.txt", "--log", "log"])
                .current_dir(folder.path(""))
                .stdout(std::process::Stdio::null()),
        )
        .exits(0);
        let (solution, report) = (folder.json("s.json"), folder.read("r.txt"));
        let lines: Vec<Vec<&str>> = report.lines().map(|line| line.split_whitespace().collect()).collect();
        for pair in lines.windows(2).filter(|pair| pair[0].len() >= 9 && pair[0][0].parse::<usize>().is_ok()) {
            let (is_column, state) = (pair[0][1].starts_with('x'), pair[0][2]);
            let (part, index) =
                (&solution[if is_column { "columns" } else { "rows" }], number(pair[0][0]) as usize - 1);
            let mut compare = |field: String, theirs: f64| {
                let own = &part[&field][index];
                let own = own.as_f64().unwrap_or_else(|| number(own.as_str().unwrap()));
                assert!(
                    own == theirs || (own - theirs).abs() <= 2e-5 * own.abs().max(1.0),
                    "{seed} {field} {own} {pair:?}"
                );
                compared += 1;
            };
            for (end, cells) in [("from", &pair[0][5..9]), ("to", &pair[1][1..5])] {
                let [bound, activity, cost, objective] = [0, 1, 2, 3].map(|cell| number(cells[cell]));
                if is_column {
                    compare(format!("cost_{end}"), cost);
                }
                let side = if state == "NU" { "upper" } else { "lower" };
                let passes_other = matches!((state, end), ("NU", "from") if activity < bound)
                    || matches!((state, end), ("NL", "to") if activity > bound);
                match state {
                    "BS" if is_column => compare(format!("cost_objective_{end}"), objective),
                    "BS" => {}
                    _ if passes_other => compare(format!("{side}_{end}"), bound),
                    _ => {
                        compare(format!("{side}_{end}"), activity);
                        compare(format!("{side}_objective_{end}"), objective);
                    }
                }
            }
        }
    }
    assert!(compared > 800, "{compared}");
}
