//! Solutions as a table for spreadsheets.

use std::io::{self, Write};

use lp_model::{Model, Solution};

use super::matcher::Matcher;
use super::{FORMAT, Part, ReadPart, assemble, require_format, state_named, state_word};
use crate::error::{Fault, Parsed, refuse};
use crate::number::{self, Exact};
use crate::spelling::Spelling;
use crate::text::{is_any, quote};
use crate::write::Output;

const HEADER: [&str; 6] = ["kind", "name", "value", "dual", "basis", "ray"];
const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
/// The shortest abbreviation of a month that a spreadsheet knows.
const MONTH_LETTERS: usize = 3;

/// Whether a spreadsheet might take a name for a formula, a number, a date or a truth value.
fn needs_apostrophe(name: &str) -> bool {
    let (word, rest) = name.split_at(name.find(|c: char| !c.is_alphabetic() && c != '_').unwrap_or(name.len()));
    let is_month = |month: &&str| month.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    word.is_empty()
        || name.ends_with(' ')
        || is_any(name.as_bytes(), &["true", "false"])
        || (word.len() >= MONTH_LETTERS && !rest.is_empty() && MONTHS.iter().any(is_month))
}

pub(super) fn write(output: &mut Output<'_>, model: &Model, solution: &Solution) -> io::Result<()> {
    let names = [Spelling::Text.columns(model).names, Spelling::Text.rows(model).names];
    if !names.iter().flatten().all(|name| name.is_ascii()) {
        // Without a byte-order mark, Excel reads a legacy code page.
        output.write_all("\u{feff}".as_bytes())?;
    }
    let text = |value: Option<&f64>| value.map(|&value| Exact(value).to_string()).unwrap_or_default();
    writeln!(output, "{}\nformat,,{FORMAT},,,\nstatus,,{},,,", HEADER.join(","), solution.status)?;
    writeln!(output, "objective,,{},,,", text(solution.objective.as_ref()))?;
    for ((kind, part), names) in ["column", "row"].iter().zip(Part::both(solution)).zip(names) {
        for (index, name) in names.iter().enumerate() {
            // Every name is quoted, since spreadsheets also split at semicolons and blanks if so set.
            let (apostrophe, name) = (if needs_apostrophe(name) { "'" } else { "" }, name.replace('"', "\"\""));
            let [primal, dual, ray] =
                [part.primal, part.dual, part.ray.unwrap_or_default()].map(|list| text(list.get(index)));
            let state = part.basis.and_then(|basis| basis.get(index)).map_or("", |&state| state_word(state));
            writeln!(output, "{kind},\"{apostrophe}{name}\",{primal},{dual},{state},{ray}")?;
        }
    }
    Ok(())
}

/// What separates the fields, if this line is our header. A spreadsheet may have saved it with another than a comma.
pub(super) fn delimiter(line: &[u8]) -> Option<u8> {
    let line: Vec<u8> =
        line.iter().copied().filter(|byte| !b"\" ".contains(byte)).take(HEADER.concat().len()).collect();
    let rest = line.strip_prefix(HEADER[0].as_bytes())?;
    rest.first().copied().filter(|delimiter| b",;\t".contains(delimiter) && rest[1..].starts_with(HEADER[1].as_bytes()))
}

struct Table<'a> {
    decimal_comma: bool,
    has_format: bool,
    status: Option<String>,
    objective: Option<f64>,
    parts: [(Matcher<'a>, ReadPart); 2],
}

impl Table<'_> {
    fn number(&self, text: &str) -> Parsed<Option<f64>> {
        match text {
            "" => Ok(None),
            "NaN" => Ok(Some(f64::NAN)),
            _ if self.decimal_comma => number::parse(text.replace(',', ".").as_bytes()).map(Some),
            _ => number::parse(text.as_bytes()).map(Some),
        }
    }

    fn record(&mut self, [kind, name, value, dual, state, ray]: [&str; 6]) -> Parsed<()> {
        match kind {
            "" if [name, value, dual, state, ray].concat().is_empty() => {}
            "format" => self.has_format = require_format(value).map(|()| true)?,
            "status" => self.status = Some(value.into()),
            "objective" => self.objective = self.number(value)?,
            "column" | "row" => {
                let (value, dual, ray) = (self.number(value)?, self.number(dual)?, self.number(ray)?);
                let (matcher, part) = &mut self.parts[usize::from(kind == "row")];
                matcher.take(name.strip_prefix('\'').unwrap_or(name))?;
                part.primal.extend(value);
                part.dual.extend(dual);
                part.ray.extend(ray);
                part.basis.extend((!state.is_empty()).then(|| state_named(state)).transpose()?);
            }
            _ => refuse!("{} is not a kind of line: format, status, objective, column or row", quote(kind)),
        }
        Ok(())
    }
}

pub(super) fn read(text: &[u8], delimiter: u8, model: &Model) -> Parsed<Solution> {
    let malformed = |error: csv::Error| Fault::invalid(error.to_string());
    let mut reader = csv::ReaderBuilder::new().delimiter(delimiter).flexible(true).from_reader(text);
    let has_header = reader.headers().map_err(malformed)?.iter().map(str::trim).take(HEADER.len()).eq(HEADER);
    let matchers = [Matcher::columns(model, Spelling::Text), Matcher::rows(model, Spelling::Text)];
    let parts = matchers.map(|matcher| (matcher, ReadPart::default()));
    let mut table = Table { decimal_comma: delimiter != b',', has_format: false, status: None, objective: None, parts };
    let mut record = csv::StringRecord::new();
    while reader.read_record(&mut record).map_err(malformed)? {
        let line = record.position().map_or(0, csv::Position::line);
        let cell = |index| record.get(index).unwrap_or_default();
        let cells = std::array::from_fn(|index| if HEADER[index] == "name" { cell(index) } else { cell(index).trim() });
        // The version goes first, since another version may have another header.
        if cells[0] != "format" && !(has_header && record.iter().skip(HEADER.len()).all(str::is_empty)) {
            return Err(Fault::invalid(format!("expected the fields {}", HEADER.join(","))).at(line));
        }
        table.record(cells).map_err(|fault| fault.at(line))?;
    }
    let (true, Some(status)) = (table.has_format, table.status) else {
        refuse!("the format or status line is missing")
    };
    let [columns, rows] = table.parts.map(|(matcher, part)| part.in_model_order(&matcher));
    assemble(&status, table.objective, columns?, rows?, model)
}
