//! Reading a model.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use lp_model::Model;

use crate::draft::Draft;
use crate::error::Fault;
use crate::input::Lines;
use crate::{ReadError, Warning, mps};

/// How to read a model.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    pub(crate) relax: bool,
}

impl ReadOptions {
    /// Reads integer and semi-continuous columns as continuous ones. Otherwise they are refused.
    #[must_use]
    pub fn relax(mut self, relax: bool) -> ReadOptions {
        self.relax = relax;
        self
    }
}

/// A model, with what the reader has to say about its file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ModelFile {
    /// The linear program.
    pub model: Model,
    /// The choices made where the file could mean two things: a few of each kind, then a count of the rest.
    pub warnings: Vec<Warning>,
    /// How many integer and semi-continuous columns were relaxed.
    pub relaxed_columns: usize,
}

/// Reads the model in a file.
///
/// # Errors
/// If the file cannot be read, or is not a linear program.
pub fn read_path(path: impl AsRef<Path>, options: &ReadOptions) -> Result<ModelFile, ReadError> {
    let name = path.as_ref().to_string_lossy();
    read(File::open(&path).map_err(|error| Fault::from(error).in_file(&name))?, &name, options)
}

/// Reads a model from a stream, which errors call `name`.
///
/// # Errors
/// If the stream cannot be read, or is not a linear program.
pub fn read(input: impl Read, name: &str, options: &ReadOptions) -> Result<ModelFile, ReadError> {
    let mut lines = Lines::new(Box::new(input));
    let mut draft = Draft::new(options);
    mps::read(&mut lines, &mut draft).map_err(|fault| fault.at(lines.number()).in_file(name))?;
    draft.finish().map_err(|fault| fault.in_file(name))
}
