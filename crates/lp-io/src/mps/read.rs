//! Plain MPS, fixed and free. Each line is first understood, with no effect, and then applied.

use lp_model::Sense;

use super::fields::Fields;
use super::meaning::{BoundType, Meaning, RowType, SetKind};
use super::section::Section;
use crate::draft::Draft;
use crate::error::{Fault, Parsed, refuse};
use crate::input::Lines;
use crate::number;
use crate::text::{is_any, quote};

/// One or two declared rows, each with a number.
type Pairs = [Option<(usize, f64)>; 2];

enum Record<'a> {
    Row(RowType, &'a [u8]),
    Marker { integer: bool },
    Entries(&'a [u8], Pairs),
    Sides(SetKind, &'a [u8], Pairs),
    Bound(BoundType, &'a [u8], usize, Option<f64>),
}

struct Reader<'a> {
    meaning: Meaning<'a>,
    section: Section,
    /// The line of an OBJSENSE or OBJNAME whose value is still to come.
    awaiting_value: bool,
    has_sense: bool,
    has_rows: bool,
    in_integers: bool,
    /// The column of the last entry or bound.
    column: usize,
}

pub(crate) fn read(lines: &mut Lines<'_>, draft: &mut Draft) -> Parsed<()> {
    let mut reader = Reader {
        meaning: Meaning::new(draft),
        section: Section::Name,
        awaiting_value: false,
        has_sense: false,
        has_rows: false,
        in_integers: false,
        column: 0,
    };
    while reader.section != Section::End {
        let Some((number, line)) = lines.next()? else { refuse!("the file ends before ENDATA") };
        reader.meaning.draft.line = number;
        reader.line(line)?;
    }
    reader.meaning.finish()
}

fn sense_named(word: &[u8]) -> Option<Sense> {
    if is_any(word, &["MAX", "MAXIMIZE", "MAXIMISE", "MAXIMUM"]) {
        return Some(Sense::Maximize);
    }
    is_any(word, &["MIN", "MINIMIZE", "MINIMISE", "MINIMUM"]).then_some(Sense::Minimize)
}

impl Reader<'_> {
    fn line(&mut self, line: &[u8]) -> Parsed<()> {
        if line.starts_with(b"*") {
            return Ok(());
        }
        let fields = Fields::free(line);
        let fields = fields.as_slice();
        let Some(&first) = fields.first() else { return Ok(()) };
        if self.awaiting_value {
            return self.value(line.trim_ascii());
        }
        let record = match self.understand(fields).or_else(|fault| self.understand_otherwise(line, fields).ok_or(fault))
        {
            Ok(record) => record,
            Err(fault) => return self.open(Section::named(first).ok_or(fault)??, &line.trim_ascii()[first.len()..]),
        };
        self.apply(record)
    }

    fn understand_otherwise<'l>(&self, line: &'l [u8], _fields: &[&'l [u8]]) -> Option<Record<'l>> {
        self.understand(Fields::fixed(line)?.as_slice()).ok()
    }

    fn open(&mut self, section: Section, rest: &[u8]) -> Parsed<()> {
        let rest = rest.trim_ascii();
        self.section = section;
        self.has_rows |= section == Section::Rows;
        match section {
            Section::Name => self.meaning.draft.name = String::from_utf8_lossy(rest).into_owned(),
            Section::Sense | Section::ObjectiveName if rest.is_empty() => self.awaiting_value = true,
            Section::Sense | Section::ObjectiveName => self.value(rest)?,
            _ if !rest.is_empty() => refuse!("unexpected {}", quote(rest)),
            _ if !self.has_rows => refuse!("there is no ROWS section before this line"),
            _ => {}
        }
        Ok(())
    }

    /// Takes the value of OBJSENSE or OBJNAME.
    fn value(&mut self, value: &[u8]) -> Parsed<()> {
        self.awaiting_value = false;
        if self.section == Section::ObjectiveName {
            if self.has_rows {
                refuse!("OBJNAME must come before ROWS");
            }
            self.meaning.objective_name = Some(value.to_vec());
            return Ok(());
        }
        let Some(sense) = sense_named(value) else { refuse!("OBJSENSE must be MAX or MIN, not {}", quote(value)) };
        if self.has_sense && sense != self.meaning.draft.sense {
            refuse!("OBJSENSE is given as both MAX and MIN");
        }
        (self.meaning.draft.sense, self.has_sense) = (sense, true);
        Ok(())
    }

    #[inline]
    fn understand<'l>(&self, fields: &[&'l [u8]]) -> Parsed<Record<'l>> {
        let set_kind = if self.section == Section::Rhs { SetKind::Rhs } else { SetKind::Ranges };
        Ok(match (self.section, fields) {
            (Section::Columns, [_, b"'MARKER'", kind]) => marker(kind)?,
            (Section::Columns, [column, pairs @ ..]) => {
                Record::Entries(column, self.pairs(pairs, number::parse_finite)?)
            }
            (Section::Rhs | Section::Ranges, [_, _] | [_, _, _, _]) => {
                Record::Sides(set_kind, b"", self.pairs(fields, number::parse)?)
            }
            (Section::Rhs | Section::Ranges, [set, pairs @ ..]) => {
                Record::Sides(set_kind, set, self.pairs(pairs, number::parse)?)
            }
            (Section::Bounds, [code, rest @ ..]) => self.bound(BoundType::named(code)?, rest)?,
            (Section::Rows | Section::UserCuts, [code, name]) => Record::Row(RowType::named(code)?, name),
            (Section::Rows | Section::UserCuts, _) => refuse!("expected a row type and a name"),
            _ => refuse!("expected a section such as ROWS"),
        })
    }

    #[inline]
    fn pairs(&self, fields: &[&[u8]], parse: impl Fn(&[u8]) -> Parsed<f64>) -> Parsed<Pairs> {
        let pair = |name: &[u8], value: &[u8]| match self.meaning.rows.find(name) {
            Some(row) => Ok(Some((row, parse(value)?))),
            None => refuse!("row {} is not declared in ROWS", quote(name)),
        };
        match fields {
            [row, value] => Ok([pair(row, value)?, None]),
            [row, value, second_row, second_value] => Ok([pair(row, value)?, pair(second_row, second_value)?]),
            _ => refuse!("expected a name, then one or two pairs of a row and a number"),
        }
    }

    fn bound<'l>(&self, kind: BoundType, fields: &[&'l [u8]]) -> Parsed<Record<'l>> {
        let find = |name| self.meaning.draft.columns.find_near(name, self.column);
        let (set, name, value): (&[u8], _, _) = match *fields {
            [set, name, value] => (set, name, Some(value)),
            [name, value] if kind.needs_value() && (find(name).is_some() || find(value).is_none()) => {
                (b"", name, Some(value))
            }
            [_, _] | [_] if kind.needs_value() => refuse!("the bound has no value"),
            [name, value] if find(value).is_none() && find(name).is_some() => (b"", name, Some(value)),
            [set, name] => (set, name, None),
            [name] => (b"", name, None),
            _ => refuse!("expected a bound type, a set name, a column and a number"),
        };
        let Some(j) = find(name) else { refuse!("column {} is not declared in COLUMNS", quote(name)) };
        Ok(Record::Bound(kind, set, j, value.map(number::parse).transpose()?))
    }

    #[inline]
    fn apply(&mut self, record: Record<'_>) -> Parsed<()> {
        match record {
            Record::Row(_, name) if self.section == Section::UserCuts => self.meaning.add_user_cut(name)?,
            Record::Row(kind, name) => self.meaning.add_row(kind, name)?,
            Record::Marker { integer } => self.in_integers = integer,
            Record::Entries(name, pairs) => {
                let draft = &mut *self.meaning.draft;
                let known = draft.columns.len();
                if known == 0 || draft.columns.get(self.column) != name {
                    self.column = draft.column(name)?;
                    if self.column < known {
                        draft.warn("split columns", |_| {
                            format!(
                                "column {} appeared earlier; its entries are joined, and repeats added",
                                quote(name)
                            )
                        });
                    }
                }
                if self.in_integers {
                    draft.mark_integer(self.column)?;
                }
                for (row, value) in pairs.into_iter().flatten() {
                    self.meaning.add_entry(row, self.column, value)?;
                }
            }
            Record::Sides(kind, set, pairs) => {
                if self.meaning.counts(kind, set) {
                    pairs.into_iter().flatten().try_for_each(|(row, value)| self.meaning.set_side(kind, row, value))?;
                }
            }
            Record::Bound(kind, set, j, value) => {
                self.column = j;
                if self.meaning.counts(SetKind::Bounds, set) {
                    self.meaning.set_bound(kind, j, value)?;
                }
            }
        }
        Ok(())
    }
}

fn marker(kind: &[u8]) -> Parsed<Record<'static>> {
    if is_any(kind, &["'SOSORG'", "'SOSEND'"]) {
        return Err(Fault::not_linear("special ordered sets (SOS)"));
    }
    if !is_any(kind, &["'INTORG'", "'INTEND'"]) {
        refuse!("the marker {} is neither 'INTORG' nor 'INTEND'", quote(kind));
    }
    Ok(Record::Marker { integer: is_any(kind, &["'INTORG'"]) })
}
