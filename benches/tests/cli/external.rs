//! Crashes, hangs and interruptions, acted by a shell script.

use crate::common::{Desk, TINY};

/// Does what the model's name says.
const SOLVER: &str = r#"
[ "$1" = --version ] && { echo 1.0; exit; }
act=$(sed -n 's/^NAME *\([a-z]*\).*/\1/p' "$1")
echo "$act" >> calls
case $act in
  crash) echo "out of luck" >&2; exit 7 ;;
  die) kill -KILL $$ ;;
  hang) exec sleep 60 ;;
  babble) echo done; exit ;;
  stop) [ -e calm ] || kill -TERM $$ ;;
esac
echo '{"status": "optimal", "objective": 8, "seconds": {"solve": 0.5}, "values": [4], "duals": [2]}'
"#;

fn desk_with(acts: &[&str]) -> Desk {
    let desk = Desk::new();
    desk.write("solver.sh", SOLVER);
    acts.iter().for_each(|act| desk.write(&format!("models/{act}.mps"), TINY.replace("tiny", act)));
    desk
}

#[test]
fn records_crashes_and_goes_on() {
    let desk = desk_with(&["babble", "crash", "die", "work"]);
    desk.expect("run models --repeats 2 -o out.json --external sh -- sh solver.sh", 0, "1 of 4 models solved");
    assert_eq!(desk.column("out.json", "status"), ["crashed", "crashed", "crashed", "optimal"]);
    for (message, words) in desk.column("out.json", "message").iter().zip(["no reply", "7: out of luck", "SIGKILL"]) {
        assert!(message.as_str().unwrap().contains(words), "{message}");
    }
    assert_eq!(desk.read("calls"), "babble\ncrash\ndie\nwork\nwork\n");
    // The point that it claims is feasible, but costs 8 where its dual proves 6.
    let gap = desk.column("out.json", "errors")[3]["gap"].as_f64().unwrap();
    assert!((gap - 2.0 / 9.0).abs() < 1e-12);
}

#[test]
fn kills_a_solver_that_ignores_the_limit() {
    let desk = desk_with(&["hang"]);
    desk.expect("run models --time-limit 0.1 --grace 0.1 -o out.json --external sh -- sh solver.sh", 0, "killed");
    assert_eq!(desk.column("out.json", "status"), ["time_limit"]);
}

#[test]
fn resumes_after_an_interruption() {
    let desk = desk_with(&["first", "stop", "third"]);
    let line = "run models -o out.json --external sh -- sh solver.sh";
    desk.expect(line, 1, "interrupted");
    assert_eq!(desk.column("out.json", "name"), ["first"]);
    desk.write("calm", "");
    desk.expect(line, 0, "3 of 3 models solved");
    assert_eq!(desk.read("calls"), "first\nstop\nstop\nthird\n");
}

#[test]
fn refuses_a_command_that_does_not_run() {
    let desk = desk_with(&["work"]);
    desk.expect("run models -o out.json --external x -- ./absent", 1, "cannot start ./absent");
    desk.expect("run models -o out.json --external x -- sh absent.sh", 1, "--version` failed");
}

#[test]
fn fractions_must_be_the_same() {
    let desk = Desk::with_models(&["tiny"]);
    desk.expect("run models -o own.json -- --exact", 0, "1 of 1 models solved");
    assert_eq!(desk.column("own.json", "exact_objective"), ["6"]);
    desk.expect("compare own.json own.json", 0, "No regression");
    desk.write("other.json", desk.read("own.json").replace(r#":"6""#, r#":"6000000000001/1000000000000""#));
    desk.expect("compare own.json other.json", 3, "tiny: the exact objectives differ");
}
