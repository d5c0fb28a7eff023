use tonelp::io::{ReadOptions, read_path};
use tonelp::{Model, Status};

use crate::common::Desk;

const FAMILIES: [&str; 3] = ["multi-commodity", "multi-period", "grid-control"];

fn generate(family: &str, nonzeros: usize, seed: u64) -> Model {
    let desk = Desk::new();
    desk.expect(&format!("generate {family} --nonzeros {nonzeros} --seed {seed} -o m.mps"), 0, "nonzeros");
    read_path(desk.path("m.mps"), &ReadOptions::default()).unwrap().model
}

/// FNV-1a over the model's numbers, so that it does not depend on how a file spells them.
fn fingerprint(model: &Model) -> u64 {
    let vectors = [model.costs(), model.column_lower(), model.column_upper(), model.row_lower(), model.row_upper()];
    let entries = model.matrix().iter().flat_map(|(&value, (row, column))| [row as f64, column as f64, value]);
    let bytes = vectors.concat().into_iter().chain(entries).flat_map(|number| (number + 0.0).to_le_bytes());
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

/// Never change these numbers. A different model needs a new family.
#[test]
fn families_are_the_same_in_every_release() {
    let fingerprints = |seed| FAMILIES.map(|family| fingerprint(&generate(family, 20_000, seed)));
    let first = fingerprints(1);
    assert_eq!(first, [3959369640004267050, 9452011144322655820, 12632723142349226901]);
    assert!(fingerprints(2).iter().all(|other| !first.contains(other)));
}

#[test]
fn every_model_has_an_optimum() {
    for family in FAMILIES {
        for (nonzeros, seed) in [(1, 0), (1, 1), (300, 2), (2000, 3), (8000, u64::MAX)] {
            let solution = tonelp::solve(&generate(family, nonzeros, seed)).unwrap();
            assert_eq!(solution.status, Status::Optimal, "{family} {nonzeros} {seed}");
        }
    }
}

#[test]
fn sizes_follow_the_wish() {
    for family in FAMILIES {
        for nonzeros in [10_000, 200_000] {
            assert!(generate(family, nonzeros, 1).num_nonzeros().abs_diff(nonzeros) < nonzeros / 20, "{family}");
        }
    }
    Desk::new().expect("generate grid-control --nonzeros 0 -o m.mps", 2, "expected a count");
    Desk::new().expect("generate grid-control --nonzeros 9 -o m.txt", 1, ".mps or .lp");
}

#[test]
fn periods_have_a_fixed_size() {
    let [short, long] = [2_590, 25_900].map(|nonzeros| generate("multi-period", nonzeros, 1));
    assert_eq!((10 * short.num_rows(), 10 * short.num_columns()), (long.num_rows(), long.num_columns()));
    let reach = |j| long.column(j).last().unwrap().0 - long.column(j).next().unwrap().0;
    assert_eq!((0..long.num_columns()).map(reach).max(), Some(short.num_rows() / 10));
}
