//! Plain MPS, line by line. Lines are cut at blanks, and by position where names have blanks in them.

use lp_model::Sense;

use super::fields::Fields;
use super::meaning::{Meaning, SetKind};
use super::record::{Context, Record};
use super::section::Section;
use crate::draft::Draft;
use crate::error::{Fault, Parsed, refuse};
use crate::input::Lines;
use crate::number;
use crate::text::{is_any, note, quote, sense_named};

struct Reader<'a> {
    context: Context<'a>,
    /// Whether the value of OBJSENSE or OBJNAME is still to come.
    awaiting_value: bool,
    sense: Option<Sense>,
    commented_sense: Option<(Sense, u64)>,
    has_rows: bool,
    has_columns: bool,
    has_spaced_names: bool,
    in_integers: bool,
    last_ranged_row: Option<usize>,
}

/// `commented_sense` is what the opening comments said, and on which line.
pub(crate) fn read(lines: &mut Lines<'_>, draft: &mut Draft, commented_sense: Option<(Sense, u64)>) -> Parsed<()> {
    let mut reader = Reader {
        context: Context { meaning: Meaning::new(draft), section: Section::Name, column: 0 },
        awaiting_value: false,
        sense: None,
        commented_sense,
        has_rows: false,
        has_columns: false,
        has_spaced_names: false,
        in_integers: false,
        last_ranged_row: None,
    };
    while reader.context.section != Section::End {
        if !lines.advance()? {
            refuse!("the file ends before ENDATA; it may have been cut short");
        }
        reader.draft().line = lines.number();
        reader.line(lines.current())?;
    }
    reader.settle_sense();
    read_trailer(lines, reader.draft())?;
    reader.context.meaning.finish()
}

/// Reads to the end, which verifies a compressed file. Some programs put the quadratic part after a first ENDATA.
pub(super) fn read_trailer(lines: &mut Lines<'_>, draft: &mut Draft) -> Parsed<()> {
    let mut warned = false;
    lines.each(|line, number| {
        let Some(&word) = Fields::free(line).as_slice().first().filter(|word| word[0] != b'*') else { return Ok(()) };
        if let Some(Section::Refused(what)) = Section::named(word) {
            return Err(Fault::not_linear(what));
        }
        if !std::mem::replace(&mut warned, true) {
            draft.warnings.add("trailers", number, || "the text after the end of the model is ignored".into());
        }
        Ok(())
    })
}

/// The sense in a comment such as `*SENSE:Maximize`, which is all that PuLP says of it.
pub(crate) fn commented_sense(line: &[u8]) -> Option<Sense> {
    let colon = line.iter().position(|&byte| byte == b':')?;
    is_any(line.get(1..colon)?.trim_ascii(), &["SENSE"]).then(|| sense_named(line[colon + 1..].trim_ascii()))?
}

/// The name in what follows NAME. Remarks come after a wide gap, and COIN-OR's programs add FREE.
pub(crate) fn model_name(rest: &[u8]) -> String {
    let rest = String::from_utf8_lossy(rest.trim_ascii()).replace('\t', "  ");
    let name = rest.split("  ").next().unwrap_or_default();
    name.strip_suffix(" FREE").unwrap_or(name).to_owned()
}

impl Reader<'_> {
    fn draft(&mut self) -> &mut Draft {
        self.context.meaning.draft
    }

    #[inline]
    fn line(&mut self, line: &[u8]) -> Parsed<()> {
        if line.starts_with(b"*") {
            self.comment(line);
            return Ok(());
        }
        let fields = Fields::free(line);
        let fields = fields.as_slice();
        if fields.is_empty() {
            return Ok(());
        }
        match self.context.understand(fields) {
            Ok(record) if !self.has_spaced_names && !Fields::may_have_spaced_name(line) => self.apply(record),
            free => self.unusual_line(line, fields, free),
        }
    }

    /// A line that is no plain record. `free` is how it reads when cut at blanks, into `fields`.
    #[cold]
    fn unusual_line<'l>(&mut self, line: &'l [u8], fields: &[&'l [u8]], free: Parsed<Record<'l>>) -> Parsed<()> {
        if free.is_err() {
            if fields[0].iter().all(|&byte| byte == b'*') {
                return Ok(());
            }
            if std::mem::take(&mut self.awaiting_value) {
                return self.value(line.trim_ascii());
            }
            if let Some(section) = self.opened_section(line, fields) {
                return self.open(section, line.trim_ascii()[fields[0].len()..].trim_ascii());
            }
        }
        let uncommented = Fields::before_comment(line);
        let mut fixed_fault = None;
        for fixed in [Some(line), uncommented].into_iter().flatten().filter_map(Fields::fixed) {
            let spaced = fixed.has_spaced_name();
            match self.understand_fixed(line, &fixed) {
                _ if free.is_ok() && !spaced => break,
                Ok(_) if free.is_ok() && !self.has_spaced_names => {
                    refuse!("the line reads differently as fixed and as free MPS; rename or realign its first name");
                }
                Ok(record) => {
                    if spaced && !std::mem::replace(&mut self.has_spaced_names, true) {
                        self.draft().warn("fixed format", |_| "read as fixed format, with blanks inside names".into());
                    }
                    return self.apply(record);
                }
                Err(fault) => fixed_fault = Some(fault).filter(|_| self.has_spaced_names),
            }
        }
        let record = free.or_else(|fault| match uncommented {
            Some(line) => self.context.understand(Fields::free(line).as_slice()),
            None if fields.len() == 1 && !line[0].is_ascii_whitespace() => {
                refuse!("{} is not a section of MPS", quote(fields[0]))
            }
            None => Err(fixed_fault.unwrap_or(fault)),
        });
        self.apply(record?)
    }

    /// In fixed format, a blank column name repeats the one above.
    fn understand_fixed<'l>(&self, line: &[u8], fields: &Fields<'l>) -> Parsed<Record<'l>> {
        let continues = self.context.section == Section::Columns && self.context.meaning.draft.columns.len() > 0;
        if continues
            && Fields::lacks_first_name(line)
            && let Ok(pairs) = self.context.pairs(fields.as_slice(), number::parse_finite)
        {
            return Ok(Record::Entries(b"", pairs));
        }
        self.context.understand(fields.as_slice())
    }

    /// Rows and columns may be named like sections, so a keyword counts only alone, or where no record could stand.
    fn opened_section(&self, line: &[u8], fields: &[&[u8]]) -> Option<Section> {
        let section = Section::named(fields[0])?;
        let at_margin = !line[0].is_ascii_whitespace() || !self.has_rows;
        let fits = match section {
            Section::Refused(_) => true,
            Section::Name => !self.has_rows,
            _ => fields.len() == 2 && section != self.context.section,
        };
        (fields.len() == 1 || at_margin && (fits || !self.has_rows)).then_some(section)
    }

    fn open(&mut self, section: Section, rest: &[u8]) -> Parsed<()> {
        self.context.section = section;
        self.has_rows |= section == Section::Rows;
        self.has_columns |= section == Section::Columns;
        match section {
            Section::Name if self.has_rows => refuse!("a second model begins before the ENDATA of the first"),
            Section::Name => self.draft().name = model_name(rest),
            Section::Sense | Section::ObjectiveName if rest.is_empty() => self.awaiting_value = true,
            Section::Sense | Section::ObjectiveName => self.value(rest)?,
            _ if !self.has_rows => refuse!("there is no ROWS section before this line"),
            Section::End if !self.has_columns => refuse!("there is no COLUMNS section"),
            _ if rest.is_empty() || section.takes_argument() => {}
            _ => self.draft().warn("text after sections", |_| format!("{} after the keyword is ignored", quote(rest))),
        }
        Ok(())
    }

    /// Takes the value of OBJSENSE or OBJNAME.
    fn value(&mut self, value: &[u8]) -> Parsed<()> {
        if self.context.section == Section::ObjectiveName {
            if self.has_rows {
                refuse!("OBJNAME must come before ROWS");
            }
            self.context.meaning.objective_name = Some(value.to_vec());
            return Ok(());
        }
        let Some(sense) = sense_named(value) else { refuse!("OBJSENSE must be MAX or MIN, not {}", quote(value)) };
        if self.sense.replace(sense).is_some_and(|earlier| earlier != sense) {
            refuse!("OBJSENSE is given as both MAX and MIN");
        }
        Ok(())
    }

    fn comment(&mut self, line: &[u8]) {
        if let Some(sense) = commented_sense(line) {
            self.commented_sense = Some((sense, self.draft().line));
        } else if let Some((row, note)) = self.last_ranged_row.zip(note(&line[1..]))
            && let [b"sides", lower, upper] = Fields::free(note).as_slice()
            && let (Ok(lower), Ok(upper)) = (number::parse(lower), number::parse(upper))
        {
            self.context.meaning.refine_sides(row, lower, upper);
        }
    }

    fn settle_sense(&mut self) {
        let (declared, commented) = (self.sense, self.commented_sense);
        let draft = self.draft();
        draft.sense = declared.or(commented.map(|commented| commented.0)).unwrap_or_default();
        let (message, line) = match (declared, commented) {
            (None, Some((Sense::Maximize, line))) => ("maximising, as this comment says; other solvers minimise", line),
            (Some(sense), Some((other, line))) if sense != other => ("OBJSENSE overrules this comment", line),
            _ => return,
        };
        draft.warnings.add("senses", line, || message.into());
    }

    #[inline]
    fn apply(&mut self, record: Record<'_>) -> Parsed<()> {
        let Context { meaning, section, column } = &mut self.context;
        match record {
            Record::Row(_, name) if *section == Section::UserCuts => meaning.add_user_cut(name)?,
            Record::Row(kind, name) => meaning.add_row(kind, name)?,
            Record::Marker { integer } => self.in_integers = integer,
            Record::Entries(name, pairs) => {
                let columns = &meaning.draft.columns;
                if columns.len() == 0 || !(name.is_empty() || columns.get(*column) == name) {
                    *column = meaning.open_column(name)?;
                }
                if self.in_integers {
                    meaning.draft.mark_integer(*column)?;
                }
                for (row, value) in pairs.into_iter().flatten() {
                    meaning.add_entry(row, *column, value)?;
                }
            }
            Record::Sides(kind, set, pairs) if meaning.counts(kind, set) => {
                for (row, value) in pairs.into_iter().flatten() {
                    meaning.set_side(kind, row, value)?;
                    self.last_ranged_row = (kind == SetKind::Ranges).then_some(row);
                }
            }
            Record::Bound(kind, set, j, value) if meaning.counts(SetKind::Bounds, set) => {
                *column = j;
                meaning.set_bound(kind, j, value)?;
            }
            Record::Sides(..) | Record::Bound(..) => {}
        }
        Ok(())
    }
}
