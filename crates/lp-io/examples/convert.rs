//! Reads a model and prints its size, warnings and reading time. With a second path, also writes it there.
//!
//! `cargo run --release -p lp-io --example convert -- IN [OUT]`

use std::error::Error;
use std::process::ExitCode;
use std::time::Instant;

use lp_io::{ModelFormat, OutputFile, ReadOptions};

fn convert() -> Result<(), Box<dyn Error>> {
    let mut paths = std::env::args_os().skip(1);
    let start = Instant::now();
    let file = lp_io::read_path(paths.next().ok_or("usage: convert IN [OUT]")?, &ReadOptions::default().relax(true))?;
    let (model, seconds) = (&file.model, start.elapsed().as_secs_f64());
    let (rows, columns, nonzeros) = (model.num_rows(), model.num_columns(), model.num_nonzeros());
    eprintln!("{rows} rows, {columns} columns and {nonzeros} nonzeros read in {seconds:.3} s");
    file.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    if let Some(path) = paths.next() {
        let format = ModelFormat::from_path(&path)?;
        let warnings = OutputFile::create(&path)?.write(|output| lp_io::write_model(output, model, format))?;
        warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    }
    Ok(())
}

fn main() -> ExitCode {
    convert().inspect_err(|error| eprintln!("error: {error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
