//! Reading the model that a command names.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use tonelp::io::{ModelFile, ReadOptions};

use crate::exit::Failure;
use crate::{console, text};

pub(crate) const STANDARD_INPUT: &str = "standard input";
/// A read shows its progress once it has taken this long, and as often after that.
const PROGRESS_MILLISECONDS: u128 = 250;
/// Returns to the start of the line and clears it.
const ERASE_LINE: &str = "\r\x1b[K";

pub(crate) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// Reads a model and shows its warnings. Unless `quiet`, a slow read shows its progress on a terminal.
pub(crate) fn read(path: &Path, relax: bool, quiet: bool) -> Result<ModelFile, Failure> {
    let mut options = ReadOptions::default().relax(relax);
    let shown = Arc::new(AtomicU64::new(0));
    if !quiet && io::stderr().is_terminal() {
        options = options.progress(progress(path, shown.clone()));
    }
    let (file, name) = if is_standard_input(path) {
        (tonelp::io::read(io::stdin().lock(), STANDARD_INPUT, &options), STANDARD_INPUT.into())
    } else {
        (tonelp::io::read_path(path, &options), path.to_string_lossy())
    };
    if shown.load(Relaxed) > 0 {
        console::log(ERASE_LINE);
    }
    let file = file?;
    for warning in &file.warnings {
        let line = warning.line.map(|line| format!(":{line}")).unwrap_or_default();
        console::warning(format!("{name}{line}: {}", warning.message));
    }
    Ok(file)
}

/// `shown` is the last period in which progress was shown.
fn progress(path: &Path, shown: Arc<AtomicU64>) -> impl Fn(u64) + use<> {
    let size = path.metadata().map(|file| file.len()).ok().filter(|&size| size > 0 && !is_standard_input(path));
    let began = Instant::now();
    move |bytes| {
        let period = (began.elapsed().as_millis() / PROGRESS_MILLISECONDS) as u64;
        if shown.swap(period, Relaxed) < period {
            let share = size.map(|size| format!(" ({}%)", 100 * bytes / size)).unwrap_or_default();
            console::log(&format!("{ERASE_LINE}Reading {}{share} ", text::bytes(bytes)));
        }
    }
}
