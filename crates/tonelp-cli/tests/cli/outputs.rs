//! No output costs the user a file, or a long solve.

#[cfg(unix)]
use crate::common::Run;
use crate::common::{Folder, SHOP};

#[test]
fn an_unusable_output_is_refused_before_the_model_is_read() {
    let folder = Folder::new();
    let before = folder.files();
    for output in ["--solution nowhere/s.json", "--solution s.txt", "--basis .", "--trace nowhere/steps"] {
        let run = folder.run(&format!("solve shop.lp {output}")).exits(1).logs("cannot write");
        assert_eq!((run.stderr.lines().count(), &run.stdout[..]), (1, ""));
    }
    folder.run("solve shop.lp --trace -").exits(2);
    assert_eq!(folder.files(), before);
}

#[test]
fn an_old_output_outlives_a_refused_model() {
    let folder = Folder::new();
    folder.write("s.json", "old");
    folder.run("solve integer.lp --solution s.json").exits(1);
    assert_eq!(folder.read("s.json"), "old");
}

#[test]
fn an_output_may_replace_neither_the_model_nor_another_output() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("sub")).unwrap();
    for line in ["solve shop.lp --trace ./shop.lp", "solve shop.lp --basis sub/../shop.lp", "convert shop.lp shop.lp"] {
        folder.run(line).exits(1).logs("it is also the model");
    }
    folder.run("solve shop.lp --solution s.json --trace sub/../s.json").exits(1).logs("it is also the solution");
    assert_eq!(folder.read("shop.lp"), SHOP);
}

#[cfg(unix)]
#[test]
fn links_and_streams_are_seen_through() {
    let folder = Folder::new();
    for (target, link) in [("shop.lp", "link.json"), ("new.json", "dangling")] {
        std::os::unix::fs::symlink(target, folder.path(link)).unwrap();
    }
    folder.run("solve shop.lp --solution link.json").exits(1).logs("it is also the model");
    folder.run("solve shop.lp --solution new.json --trace dangling").exits(1).logs("it is also the solution");
    folder.run("solve shop.lp --json --trace /dev/stdout").exits(1).logs("--json");
    folder.run("solve shop.lp --basis /dev/stdout").exits(0).prints("ENDATA\nStatus");
    folder.run("solve shop.lp --basis /dev/null --trace /dev/null").exits(0);
    if cfg!(target_os = "linux") {
        let model = std::fs::File::open(folder.path("shop.lp")).unwrap();
        Run::of(folder.command("convert - shop.lp").stdin(model)).exits(1).logs("it is also the model");
    }
    assert_eq!(folder.read("shop.lp"), SHOP);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_that_costs_no_other_output() {
    let folder = Folder::new();
    folder.run("solve production.lp --basis /dev/full --trace steps").exits(1).logs("/dev/full").prints("optimal");
    assert!(folder.read("steps").contains("start"));
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    Run::of(folder.command("solve shop.lp").stdout(full)).exits(1).logs("standard output");
}
