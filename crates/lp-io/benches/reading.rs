//! How the time to read a model grows with its size.
//!
//! `cargo bench -p lp-io --bench reading` writes models of a million and of ten million nonzeros, about 1 GB in all,
//! to a temporary folder. With `-- FOLDER` they are kept there and used again.

use std::error::Error;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use lp_io::{ModelFormat, ReadOptions};
use lp_model::{Model, Vectors};
use rand::seq::index::sample;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const NONZEROS: [usize; 2] = [1_000_000, 10_000_000];
const ENTRIES_PER_COLUMN: usize = 10;
const COLUMNS_PER_ROW: usize = 4;
/// The rows among which a banded column's entries fall.
const BAND: usize = 50;
const RUNS: usize = 3;

type Outcome<T> = Result<T, Box<dyn Error>>;

fn model(nonzeros: usize, is_banded: bool) -> Outcome<Model> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let columns = nonzeros / ENTRIES_PER_COLUMN;
    let rows = columns / COLUMNS_PER_ROW;
    let mut indices = Vec::new();
    for j in 0..columns {
        let (first, count) = if is_banded { (j / COLUMNS_PER_ROW, BAND) } else { (0, rows) };
        indices.extend(sample(&mut rng, count, ENTRIES_PER_COLUMN).iter().map(|offset| (first + offset) % rows));
    }
    let values = (0..nonzeros).map(|_| f64::from(rng.random_range(1..1000)) / 100.0).collect();
    let vectors = Vectors {
        costs: vec![-1.0; columns],
        column_lower: vec![0.0; columns],
        column_upper: vec![f64::INFINITY; columns],
        row_lower: vec![f64::NEG_INFINITY; rows],
        row_upper: vec![100.0; rows],
    };
    Ok(Model::from_csc((0..=columns).map(|j| j * ENTRIES_PER_COLUMN).collect(), indices, values, vectors)?)
}

/// Each read has a process of its own, so that a small one does not gain from memory that another left mapped.
fn seconds_to_read(path: &Path) -> Outcome<f64> {
    let output = Command::new(std::env::current_exe()?).arg("--read").arg(path).output()?;
    Ok(str::from_utf8(&output.stdout)?.trim().parse()?)
}

fn main() -> Outcome<()> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if let [_, path] = &arguments[..] {
        let start = Instant::now();
        let _file = lp_io::read_path(path, &ReadOptions::default())?;
        println!("{}", start.elapsed().as_secs_f64());
        return Ok(());
    }
    let temporary = tempfile::tempdir()?;
    let folder = arguments.first().map_or(temporary.path().into(), PathBuf::from);
    for name in ["banded.mps", "scattered.mps", "scattered.lp"] {
        let paths = NONZEROS.map(|nonzeros| folder.join(format!("{nonzeros}-{name}")));
        for (path, nonzeros) in paths.iter().zip(NONZEROS).filter(|file| !file.0.exists()) {
            let model = model(nonzeros, name.starts_with("banded"))?;
            lp_io::write_model(File::create(path)?, &model, ModelFormat::from_path(path)?)?;
        }
        let mut times = [Vec::new(), Vec::new()];
        for size in [0, 1].repeat(RUNS) {
            times[size].push(seconds_to_read(&paths[size])?);
        }
        let [small, large] = times.map(|mut times| *times.select_nth_unstable_by(RUNS / 2, f64::total_cmp).1);
        println!("{name:<14} {small:.3} s  {large:.3} s  {:.1} times as long", large / small);
    }
    Ok(())
}
