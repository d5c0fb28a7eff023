//! The sections of LP format, and its objective.

use super::keyword::{Keyword, one_word};
use super::tokens::{Kind, Tokens};
use crate::draft::Draft;
use crate::error::{Fault, Parsed};
use crate::input::Lines;
use crate::names::Names;
use crate::text::{quote, sense_named};

pub(super) struct Reader<'a, 'b> {
    pub(super) tokens: Tokens<'a, 'b>,
    pub(super) draft: &'a mut Draft,
    /// The columns and coefficients of the sum being read.
    pub(super) terms: Vec<(usize, f64)>,
    /// Those of the last row that was added.
    pub(super) previous_terms: Vec<(usize, f64)>,
    pub(super) row_names: Names,
    pub(super) binaries: Vec<usize>,
}

pub(crate) fn read(lines: &mut Lines<'_>, draft: &mut Draft) -> Parsed<()> {
    let mut reader = Reader {
        tokens: Tokens::new(lines)?,
        draft,
        terms: Vec::new(),
        previous_terms: Vec::new(),
        row_names: Names::default(),
        binaries: Vec::new(),
    };
    let constant_column = reader.objective()?;
    reader.sections()?;
    reader.settle_bounds();
    reader.draft.fold_constant(&constant_column);
    if let Some((constant, line)) = reader.tokens.commented_constant.filter(|_| reader.draft.constant == 0.0) {
        reader.draft.constant = constant;
        reader.draft.warnings.add("constants", line, || {
            format!("the objective has the constant {constant:?}, as this comment says; other solvers leave it out")
        });
    }
    if let Some(line) = reader.tokens.text_after_comment {
        reader.draft.warnings.add("comments", line, || "a comment runs to the end of its line, past `*\\`".into());
    }
    Ok(())
}

/// The model's name in an opening comment, as CPLEX and GLPK write it.
pub(crate) fn commented_name(line: &[u8]) -> Option<String> {
    let comment = str::from_utf8(line).ok()?.strip_prefix('\\')?;
    let comment = comment.strip_prefix('*').and_then(|inner| inner.strip_suffix("*\\")).unwrap_or(comment).trim();
    ["Problem name:", "Problem:"].iter().find_map(|label| comment.strip_prefix(label)).map(|name| name.trim().into())
}

impl Reader<'_, '_> {
    /// Returns the name of the column that our writer put in place of a constant, or an empty name.
    fn objective(&mut self) -> Parsed<Vec<u8>> {
        let first = self.tokens.peek(0);
        self.draft.sense = sense_named(&first.text).ok_or_else(|| first.unexpected("Minimize or Maximize"))?;
        if self.tokens.peek(1).is(&["multi"]) && self.tokens.peek(2).text == b"-" && !self.tokens.peek(1).starts_line {
            return Err(Fault::not_linear("multiple objectives").at(first.line));
        }
        self.tokens.skip(if self.tokens.peek(1).kind == Kind::Colon { 2 } else { 1 })?;
        let constant_column = self.tokens.peek(0).note.strip_prefix(b"constant ").unwrap_or_default().to_vec();
        self.label()?;
        self.draft.constant = self.expression()?.unwrap_or(0.0);
        for (j, cost) in std::mem::take(&mut self.terms) {
            self.draft.add_cost(j, cost).map_err(|fault| fault.at(self.draft.line))?;
        }
        Ok(constant_column)
    }

    fn sections(&mut self) -> Parsed<()> {
        let mut section = None;
        loop {
            if let Some((keyword, length)) = self.opening(section) {
                self.tokens.skip(length)?;
                section = Some(keyword);
                if keyword != Keyword::End {
                    continue;
                }
            }
            let next = self.tokens.peek(0);
            match section {
                Some(Keyword::End) if next.kind == Kind::EndOfFile => return Ok(()),
                // The End may have been meant as a column, and then the rest is part of the model.
                Some(Keyword::End) => return Err(next.unexpected("only comments after End")),
                _ if next.kind == Kind::EndOfFile => return Err(next.unexpected("End")),
                None => return Err(next.unexpected("+, - or Subject To")),
                Some(Keyword::Refused(what)) => return Err(Fault::not_linear(what).at(next.line)),
                Some(rows @ (Keyword::Rows | Keyword::UserCuts)) => self.row(rows == Keyword::UserCuts)?,
                Some(Keyword::Bounds) => self.column_bounds()?,
                Some(list) => self.column_type(list)?,
            }
        }
    }

    /// The keyword that comes next while in `section`, with its number of tokens.
    fn opening(&mut self, section: Option<Keyword>) -> Option<(Keyword, usize)> {
        let (token, after) = (self.tokens.peek(0), self.tokens.peek(1));
        let has_labels = matches!(section, Some(Keyword::Rows | Keyword::UserCuts));
        if after.kind == Kind::Colon && !has_labels {
            return one_word(&token.text).map(|keyword| (keyword, 2));
        }
        let (keyword, length) = self.tokens.keyword()?;
        let in_list = matches!(section, Some(Keyword::Integers | Keyword::Binaries | Keyword::SemiContinuous));
        if in_list && length == 1 && after.kind != Kind::EndOfFile && self.draft.columns.find(&token.text).is_some() {
            self.draft.warnings.add("columns named like sections", token.line, || {
                format!("{} is read as the column of that name, not as a section", quote(&token.text))
            });
            return None;
        }
        Some((keyword, length))
    }
}
