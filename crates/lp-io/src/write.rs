//! Writing a model, and what all writers share.

use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use lp_model::Model;

use crate::codec::Codec;
use crate::input::CHUNK_BYTES;
use crate::spelling::{Spelling, shorten};
use crate::warning::Warnings;
use crate::{Warning, WriteError, lp, mps};

pub(crate) type Output<'a> = BufWriter<&'a mut dyn Write>;

/// A format in which a model can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModelFormat {
    /// Free MPS.
    Mps,
    /// CPLEX LP format.
    Lp,
}

impl ModelFormat {
    /// The format that a path's extension names, in any case and before any `.gz`, `.bz2`, `.xz` or `.zst`.
    ///
    /// # Errors
    /// If the extension is neither `.mps` nor `.lp`, or names a compression that this build lacks.
    pub fn from_path(path: impl AsRef<Path>) -> Result<ModelFormat, WriteError> {
        by_extension(path.as_ref(), &[(".mps", ModelFormat::Mps), (".lp", ModelFormat::Lp)])
    }
}

/// Writes a model so that [`read`](crate::read) gives back the same numbers, bit for bit, in the same order.
///
/// Names are changed only where the format forbids them or they repeat. The warnings tell of that, and of anything
/// that another solver is known to read differently. The output needs no buffering.
///
/// # Errors
/// If the output fails, or, before anything is written, if MPS is asked to hold a row whose bounds cross.
pub fn write_model(mut output: impl Write, model: &Model, format: ModelFormat) -> io::Result<Vec<Warning>> {
    let mut warnings = Warnings::default();
    buffered(&mut output, |output| match format {
        ModelFormat::Mps => mps::write(output, model, &mut warnings),
        ModelFormat::Lp => lp::write(output, model, &mut warnings),
    })?;
    Ok(warnings.finish())
}

pub(crate) fn buffered(
    output: &mut dyn Write,
    write: impl FnOnce(&mut Output<'_>) -> io::Result<()>,
) -> io::Result<()> {
    let mut output = BufWriter::with_capacity(CHUNK_BYTES, output);
    write(&mut output)?;
    output.flush()
}

pub(crate) fn by_extension<T: Copy>(path: &Path, formats: &[(&str, T)]) -> Result<T, WriteError> {
    let codec = Codec::of_path(path).map_err(|error| WriteError::new(path, &error))?;
    let name = if codec.is_some() { path.file_stem() } else { path.file_name() };
    let name = name.unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    formats.iter().find(|format| name.ends_with(format.0)).map(|format| format.1).ok_or_else(|| {
        let extensions: Vec<&str> = formats.iter().map(|format| format.0).collect();
        let message = format!("its extension must tell the format: {}", extensions.join(" or "));
        WriteError::new(path, &io::Error::new(ErrorKind::InvalidInput, message))
    })
}

/// The model's name as words on one line, with single blanks between them.
pub(crate) fn title(model: &Model) -> String {
    let mend = |word: &str| Spelling::Text.mend(word).unwrap_or_else(|| word.into());
    let mut title = model.name().split_whitespace().map(mend).collect::<Vec<_>>().join(" ");
    shorten(&mut title);
    title
}
