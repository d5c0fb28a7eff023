//! The MPS basis format. It lists what differs from the basis of all rows, with each column at its lower bound.
//!
//! `XU` and `XL` make a column basic, and put a row's activity at its upper or lower bound. `UL` and `LL` put a
//! column at its upper or lower bound.

use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;

use lp_model::{Basis, BasisState, Model};

use super::matcher::Matcher;
use crate::ReadError;
use crate::error::{Parsed, refuse};
use crate::input::{with_file, with_lines};
use crate::mps::{Fields, Section};
use crate::spelling::Spelling;
use crate::text::quote;
use crate::write::{buffered, title};

/// Writes a basis of `model` in the MPS basis format, which Clp, CPLEX and Gurobi start from.
///
/// # Errors
/// If the output fails, or, before anything is written, if the basis is not of the model's size or does not have as
/// many basic states as the model has rows.
pub fn write_basis(mut output: impl Write, model: &Model, basis: &Basis) -> io::Result<()> {
    let basic = basis.columns.iter().chain(&basis.rows).filter(|&&state| state == BasisState::Basic).count();
    if (basis.columns.len(), basis.rows.len(), basic) != (model.num_columns(), model.num_rows(), model.num_rows()) {
        return Err(io::Error::new(ErrorKind::InvalidInput, "the basis does not fit the model"));
    }
    let (columns, rows) = (Spelling::Basis.columns(model).names, Spelling::Basis.rows(model).names);
    let mut nonbasic_rows = rows.iter().zip(&basis.rows).filter(|row| *row.1 != BasisState::Basic);
    buffered(&mut output, |output| {
        writeln!(output, "{}", format!("NAME          {}", title(model)).trim_end())?;
        for (column, &state) in columns.iter().zip(&basis.columns) {
            if state == BasisState::Upper {
                // Clp skips a record that has no second name.
                writeln!(output, " UL {column:8}  _dummy_")?;
            } else if state == BasisState::Basic
                && let Some((row, &side)) = nonbasic_rows.next()
            {
                writeln!(output, " {} {column:8}  {row}", if side == BasisState::Upper { "XU" } else { "XL" })?;
            }
        }
        writeln!(output, "ENDATA")
    })
}

/// Reads a basis of `model` from a file, as [`read_basis`] does.
///
/// # Errors
/// As [`read_basis`], and if the file cannot be opened.
pub fn read_basis_path(path: impl AsRef<Path>, model: &Model) -> Result<Basis, ReadError> {
    with_file(path.as_ref(), |file, name| read_basis(file, name, model))
}

/// Reads the MPS basis format. What is put at a bound that it lacks goes to its other bound, or to 0 if it is free.
///
/// # Errors
/// If the stream is unreadable, malformed or cut short, or a name is unknown or repeated.
pub fn read_basis(input: impl Read, name: &str, model: &Model) -> Result<Basis, ReadError> {
    with_lines(input, name, |lines| {
        let mut reader = Reader {
            columns: Matcher::columns(model, Spelling::Basis),
            rows: Matcher::rows(model, Spelling::Basis),
            basis: Basis {
                columns: vec![BasisState::Lower; model.num_columns()],
                rows: vec![BasisState::Basic; model.num_rows()],
            },
            ended: false,
        };
        lines.each(|line, _| reader.line(line))?;
        if !reader.ended {
            refuse!("the file ends before ENDATA; it may have been cut short");
        }
        settle(&mut reader.basis.columns, model.column_lower(), model.column_upper());
        settle(&mut reader.basis.rows, model.row_lower(), model.row_upper());
        Ok(reader.basis)
    })
}

struct Reader<'a> {
    columns: Matcher<'a>,
    rows: Matcher<'a>,
    basis: Basis,
    ended: bool,
}

impl Reader<'_> {
    fn line(&mut self, line: &[u8]) -> Parsed<()> {
        let text = |field| String::from_utf8_lossy(field);
        let is_spaced = |fixed: &Fields<'_>| {
            let mut names = fixed.as_slice().iter().zip([None, Some(&self.columns), Some(&self.rows)]);
            names.any(|(name, known)| {
                name.contains(&b' ') && known.is_some_and(|known| known.knows(&String::from_utf8_lossy(name)))
            })
        };
        let fields = Fields::fixed(line).filter(is_spaced).unwrap_or_else(|| Fields::free(line));
        let Some((code, names)) = fields.as_slice().split_first().filter(|_| line[0] != b'*') else { return Ok(()) };
        let side = if code.eq_ignore_ascii_case(b"XU") || code.eq_ignore_ascii_case(b"UL") {
            BasisState::Upper
        } else {
            BasisState::Lower
        };
        match (&code.to_ascii_uppercase()[..], names, Section::named(code)) {
            _ if self.ended => refuse!("expected nothing after ENDATA"),
            (_, _, Some(Section::Name)) => {}
            (_, _, Some(Section::End)) => self.ended = true,
            (b"XU" | b"XL", [column, row, ..], _) => {
                self.basis.columns[self.columns.take(&text(column))?] = BasisState::Basic;
                self.basis.rows[self.rows.take(&text(row))?] = side;
            }
            // Clp gives BS to a column that is neither basic nor at a bound.
            (b"UL" | b"LL" | b"BS", [column, ..], _) => self.basis.columns[self.columns.take(&text(column))?] = side,
            _ => refuse!("expected XU or XL with a column and a row, or UL or LL with a column, not {}", quote(line)),
        }
        Ok(())
    }
}

fn settle(states: &mut [BasisState], lower: &[f64], upper: &[f64]) {
    for ((state, lower), upper) in states.iter_mut().zip(lower).zip(upper) {
        *state = match (*state, lower.is_finite(), upper.is_finite()) {
            (BasisState::Basic, ..) | (_, true, true) => *state,
            (_, true, false) => BasisState::Lower,
            (_, false, true) => BasisState::Upper,
            (_, false, false) => BasisState::Zero,
        };
    }
}
