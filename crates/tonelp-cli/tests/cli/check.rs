use std::fs::File;

use serde_json::{Value, json};

use crate::common::{Folder, Run};

/// Checks the solver's own answer to `model`, after `change`.
fn check_changed(model: &str, change: impl FnOnce(&mut Value)) -> Run {
    let folder = Folder::new();
    folder.run(&format!("solve {model} --crossover --solution s.json"));
    let mut solution = folder.json("s.json");
    change(&mut solution);
    folder.write("s.json", solution.to_string());
    folder.run(&format!("check {model} s.json"))
}

#[test]
fn our_own_answers_hold() {
    let folder = Folder::new();
    for (model, claim) in
        [("production", "optimal"), ("overbooked", "infeasible"), ("crossed", "infeasible"), ("ray", "unbounded")]
    {
        for file in ["s.json", "s.csv", "s.json.gz"] {
            folder.run(&format!("solve {model}.lp --solution {file}"));
            folder.run(&format!("check {model}.lp {file}")).exits(0).prints("Holds").prints(claim);
        }
    }
    Run::of(folder.command("check ray.lp -").stdin(File::open(folder.path("s.csv")).unwrap())).exits(0);
    check_changed("shop.lp", |_| {}).exits(0).prints("its basis");
}

#[test]
fn a_wrong_optimum_is_refused_and_its_worst_items_named() {
    let changed = |pointer: &str, value: Value| {
        check_changed("shop.lp", |solution| *solution.pointer_mut(pointer).unwrap() = value).exits(6)
    };
    changed("/columns/values/1", json!(9)).prints("row hours: value 13, bounds [-inf, 6]").prints("Does not hold");
    changed("/columns/values/0", json!(3)).prints("column x: value 3, bounds [0, 4], reduced cost 1");
    changed("/columns/values/0", Value::Null).prints("value of every column");
    changed("/rows/duals/0", json!(1)).prints("column y: value 2, bounds [0, inf], reduced cost 1");
    changed("/rows/duals", json!([])).prints("dual of every row");
    changed("/objective", json!(17)).prints("stated 17, but the values give 16");
    changed("/rows/activities/1", json!(5)).prints("row least: stated 5, but it is 8");
    changed("/columns/reduced_costs/0", Value::Null).prints("column x: stated NaN, but it is 1");
    changed("/columns/basis/0", json!("lower"));
    changed("/columns/basis/0", json!("basic"));
    changed("/status", json!("infeasible")).prints("no ray");
    changed("/status", json!("unbounded")).prints("no ray");
    changed("/status", json!("time_limit")).prints("no answer");
}

#[test]
fn a_singular_basis_is_refused() {
    let folder = Folder::new();
    folder.write("twice.lp", "Minimize\n x + y\nSubject To\n a: x + y >= 2\n b: 2 x + 2 y >= 4\nEnd\n");
    let solution = json!({"format": 1, "status": "optimal",
        "columns": {"names": ["x", "y"], "values": [1, 1], "basis": ["basic", "basic"]},
        "rows": {"names": ["a", "b"], "duals": [1, 0], "basis": ["lower", "lower"]}});
    folder.write("s.json", solution.to_string());
    assert!(!folder.run("check twice.lp s.json").exits(6).prints("dependent").stdout.contains("FAILS"));
}

#[test]
fn a_wrong_ray_is_refused() {
    check_changed("overbooked.lp", |solution| solution["rows"]["ray"][2] = json!(0)).exits(6).prints("Farkas ray");
    check_changed("ray.lp", |solution| solution["columns"]["ray"] = json!([1, 0, 0])).exits(6).prints("improving ray");
    check_changed("ray.lp", |solution| solution["columns"]["values"] = json!([5, 0, 0])).exits(6).prints("row lead");
}

#[test]
fn values_alone_are_checked_for_feasibility() {
    let folder = Folder::new();
    folder.run("solve shop.lp --solution s.sol").exits(0);
    folder.run("check shop.lp s.sol").exits(0).prints("optimality is not proven");
    let check = |text: &str, options: &str| {
        folder.write("s.sol", text);
        folder.run(&format!("check shop.lp s.sol {options}"))
    };
    check("y 1\nx 0\n", "").exits(0);
    check("=obj= 3\ny 1\nx 0\n", "").exits(6).prints("stated 3");
    check("x 4.001\ny 0\n", "").exits(6).prints("column x");
    check("x 4.001\ny 0\n", "--tolerance 1e-3").exits(0);
    check("x 1\nw 1\n", "").exits(1).logs("s.sol:2: ");
    folder.run("check shop.lp missing.sol").exits(1).logs("missing.sol");
}

#[test]
fn small_errors_beside_large_terms_prove_nothing() {
    let folder = Folder::new();
    let check = |rows: &str, solution: &Value| {
        folder.write("m.lp", format!("Minimize\n x - y\nSubject To\n{rows}\nEnd\n"));
        folder.write("s.json", solution.to_string());
        folder.run("check m.lp s.json")
    };
    let far = json!({"format": 1, "status": "optimal",
        "columns": {"names": ["x", "y"], "values": [30000002, 30000000]}, "rows": {"names": ["a", "b"], "duals": [1, 0]}});
    check("a: x - y >= 2\nb: x - y <= 1", &far).exits(6).prints("give no certificate").prints("it is infeasible");
    check("a: x - y >= 2\nb: x - y >= 3", &far).exits(6).prints("the optimum is 3");
    check("a: x - y >= 2\nb: x - y <= 5", &far).exits(0).prints("the point is optimal");

    let ray = json!({"format": 1, "status": "unbounded",
        "columns": {"names": ["x", "y"], "values": [0, 0], "ray": [1, 1.0000002]}, "rows": {"names": ["a"]}});
    check("a: x - y >= -4", &ray).exits(6).prints("improving ray");
}
