//! Public models and sample files, found through `TONELP_DATA`.
#![cfg(all(feature = "gzip", feature = "bzip2", feature = "xz"))]

use std::io::Write;
use std::path::{Path, PathBuf};

use lp_io::ModelFormat;
use lp_model::Model;

use crate::common::*;

/// The expected sizes are HiGHS's, which drops entries up to this size. We keep them.
const DROPPED_BY_HIGHS: f64 = 1e-9;

fn folder(name: &str) -> Option<PathBuf> {
    let root = std::env::var_os("TONELP_DATA");
    if root.is_none() {
        let notice = format!("skipped: lp-io on {name} (TONELP_DATA is not set)\n");
        std::io::stderr().write_all(notice.as_bytes()).unwrap();
    }
    Some(Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(root?).join(name))
}

/// Each file of a set with the fields of its line in `expected.tsv`.
fn listed(set: &str) -> Vec<(PathBuf, Vec<String>)> {
    let Some(folder) = folder(set) else { return Vec::new() };
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let fields = table.lines().skip(1).map(|line| line.split('\t').map(String::from).collect::<Vec<_>>());
    let files: Vec<_> = fields.map(|fields| (folder.join(&fields[0]), fields)).collect();
    assert!(!files.is_empty());
    files
}

fn assert_round_trips(model: &Model, path: &Path) {
    for format in [ModelFormat::Mps, ModelFormat::Lp] {
        assert!(same_bits(&read(written(model, format)).model, model), "{path:?} as {format:?}");
    }
}

fn assert_sizes(sets: &[&str]) {
    for (path, fields) in sets.iter().flat_map(|set| listed(&format!("models/{set}"))) {
        let model = lp_io::read_path(&path, &relaxed()).unwrap().model;
        let nonzeros = model.matrix().data().iter().filter(|value| value.abs() > DROPPED_BY_HIGHS).count();
        assert_eq!(
            [model.num_rows(), model.num_columns(), nonzeros].map(|size| size.to_string()),
            fields[4..7],
            "{path:?}"
        );
        assert_round_trips(&model, &path);
    }
}

/// The optimum of a tiny model, from every point where as many bounds hold as there are columns.
fn best_vertex(model: &Model) -> Option<f64> {
    let n = model.num_columns();
    let unit = |j: usize| (0..n).map(|k| f64::from(j == k)).collect::<Vec<_>>();
    let row = |i: usize| (0..n).map(|j| model.matrix().get(i, j).copied().unwrap_or(0.0)).collect();
    let normals: Vec<Vec<f64>> = (0..n).map(unit).chain((0..model.num_rows()).map(row)).collect();
    let bounds = [column_bounds(model), row_bounds(model)].concat();
    let sides =
        normals.iter().zip(&bounds).flat_map(|(normal, b)| [b.0, b.1].map(|side| [normal, &[side][..]].concat()));
    let planes: Vec<Vec<f64>> = sides.filter(|plane| plane[n].is_finite()).collect();
    let chosen = |set: u32| (0..planes.len()).filter(|k| set >> k & 1 == 1).map(|k| planes[k].clone()).collect();
    let feasible = |x: &Vec<f64>| {
        x.iter().chain(&model.activities(x)).zip(&bounds).all(|(value, b)| b.0 - 1e-9 <= *value && *value <= b.1 + 1e-9)
    };
    let vertices =
        (0..1u32 << planes.len()).filter(|set| set.count_ones() as usize == n).filter_map(|set| meet(chosen(set)));
    let sign = model.sense().sign();
    vertices.filter(feasible).map(|x| sign * model.objective(&x)).min_by(f64::total_cmp).map(|best| sign * best)
}

/// The one point on all planes, each a normal followed by its side.
fn meet(mut planes: Vec<Vec<f64>>) -> Option<Vec<f64>> {
    let n = planes.len();
    for k in 0..n {
        let pivot = (k..n).find(|&i| planes[i][k].abs() > 1e-9)?;
        planes.swap(k, pivot);
        let pivot = planes[k].clone();
        for i in (0..n).filter(|&i| i != k) {
            let factor = planes[i][k] / pivot[k];
            planes[i].iter_mut().zip(&pivot).for_each(|(entry, above)| *entry -= factor * above);
        }
    }
    Some((0..n).map(|k| planes[k][n] / planes[k][k]).collect())
}

#[test]
fn sample_files_have_their_optimum_or_are_refused() {
    for (path, fields) in listed("cases/files") {
        let result = lp_io::read_path(&path, &relaxed());
        assert_eq!(result.is_err(), fields[1] == "refused", "{path:?}: {result:?}");
        if let Some(file) = result.ok().filter(|_| fields[0] != "maros") {
            let error = best_vertex(&file.model).unwrap() - fields[2].parse::<f64>().unwrap();
            assert!(error.abs() < 1e-9, "{path:?}");
            assert_round_trips(&file.model, &path);
        }
    }
    for (path, _) in listed("cases/numerics") {
        assert_round_trips(&lp_io::read_path(&path, &relaxed()).unwrap().model, &path);
    }
}

#[test]
fn packed_files_equal_their_expanded_twins() {
    let Some(root) = folder(".") else { return };
    for twins in [
        ["cases/files/maros", "models/netlib/maros.mps.bz2"],
        ["models/huge/nug08-3rd.packed", "models/huge/nug08-3rd.mps.bz2"],
    ] {
        let [packed, plain] = twins.map(|path| lp_io::read_path(root.join(path), &relaxed()).unwrap().model);
        assert!(same_bits(&packed, &plain) && packed == plain, "{twins:?}");
    }
}

#[test]
fn small_sets_have_their_sizes_and_round_trip() {
    assert_sizes(&["netlib", "infeasible"]);
}

#[test]
#[ignore = "slow"]
fn medium_sets_have_their_sizes_and_round_trip() {
    assert_sizes(&["kennington", "meszaros"]);
}

#[test]
#[ignore = "slow"]
fn large_sets_have_their_sizes_and_round_trip() {
    assert_sizes(&["large"]);
}

#[test]
#[ignore = "slow"]
fn huge_sets_have_their_sizes_and_round_trip() {
    assert_sizes(&["huge"]);
}
