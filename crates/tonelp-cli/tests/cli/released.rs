//! What scripts written for release 0.1.0 rely on. The fixtures are its output, and are never edited.

use serde_json::Value;

use crate::common::Folder;

/// Whether `new` has every field of `old` with the same type. Null stands for any.
fn keeps_fields(old: &Value, new: &Value) -> bool {
    match old.as_object() {
        Some(fields) => fields.iter().all(|(key, old)| new.get(key).is_some_and(|new| keeps_fields(old, new))),
        None => old.is_null() || new.is_null() || std::mem::discriminant(old) == std::mem::discriminant(new),
    }
}

#[test]
fn results_and_traces_keep_the_fields_of_format_1() {
    let folder = Folder::new();
    let result = folder.run("solve production.lp --json --quiet --method tone --crossover --trace t.jsonl").exits(0);
    let trace = folder.read("t.jsonl");
    let (old_result, old_trace) =
        (include_str!("fixtures/result-format-1.json"), include_str!("fixtures/trace-format-1.jsonl"));
    assert!(trace.lines().count() >= old_trace.lines().count());
    for (old, new) in old_trace.lines().zip(trace.lines()).chain([(old_result, &*result.stdout)]) {
        let [old, new]: [Value; 2] = [old, new].map(|text| serde_json::from_str(text).unwrap());
        assert!(keeps_fields(&old, &new) && new["format"] == 1, "{old}\n{new}");
    }
}

#[test]
fn every_released_flag_is_still_known() {
    let folder = Folder::new();
    for line in include_str!("fixtures/flags-0.1.0.txt").lines() {
        let (command, flags) = line.split_once(' ').unwrap();
        let is_known = |flag: &str| !folder.run(&format!("{command} {flag}")).stderr.contains("unexpected argument");
        assert!(flags.split(' ').all(is_known) && !is_known("--no-such-flag"), "{line}");
    }
}
