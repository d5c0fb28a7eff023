//! The `name:` of a row or of the objective. Before a colon, even an illegal name can mean nothing else.

use super::cut::{Kind, before_comment, first_word, pieces, words};
use super::keyword::opens_rows;
use super::read::Reader;
use crate::limits;
use crate::text::quote;

/// The longest name with its colon and a blank.
pub(super) const LABEL_BYTES: usize = limits::NAME_BYTES + 2;

/// Where the colon of a line's label is, as in `min-demand: `, `cap:1: `, `north plant: ` and `min-demand:x`.
pub(super) fn label_end(line: &[u8]) -> Option<usize> {
    let line = &line[..line.len().min(LABEL_BYTES)];
    let ends_word = |&colon: &usize| line.get(colon + 1).is_none_or(u8::is_ascii_whitespace);
    let is_part = |word: &[u8]| {
        !(opens_rows(word) || matches!(word, b"+" | b"-") || word.iter().any(|byte| b"<=>".contains(byte)))
    };
    let is_name = |&colon: &usize| {
        let name = line[..colon].trim_ascii_end();
        !name.is_empty() && (first_word(name) == name || words(name).all(is_part))
    };
    memchr::memchr(b':', line)?;
    memchr::memchr_iter(b':', line).find(ends_word).filter(is_name).or_else(|| {
        let mut length = 0;
        for (kind, piece) in pieces(first_word(line)) {
            match kind {
                Kind::Colon if length > 0 => return Some(length),
                Kind::Relation(_) => break,
                _ => length += piece.len(),
            }
        }
        None
    })
}

impl<'t> Reader<'_, 't> {
    /// Takes a label. Without one, the name is empty.
    pub(super) fn label(&mut self) -> &'t [u8] {
        let first = *self.tokens.peek(0);
        let Some(length) = self.label_ahead() else { return b"" };
        while self.tokens.peek(0).offset <= first.offset + length {
            self.tokens.skip(1);
        }
        let name = before_comment(&self.tokens.text[first.offset..][..length]).trim_ascii_end();
        if first_word(name) != name {
            self.draft.warnings.add("row names with blanks", first.line, || {
                format!("{} is read as one name, with its blanks", quote(name))
            });
        }
        name
    }

    /// How far it is to the colon of the label that comes next, if one does.
    pub(super) fn label_ahead(&self) -> Option<usize> {
        let first = self.tokens.peek(0);
        let in_line = label_end(self.tokens.line_ahead()).filter(|&colon| colon >= first.text.len());
        in_line.or_else(|| self.at_label().then(|| self.tokens.peek(1).offset - first.offset))
    }

    /// Whether a label of one token comes next.
    pub(super) fn at_label(&self) -> bool {
        matches!(self.tokens.kind(), Kind::Word | Kind::Number(_)) && self.tokens.peek(1).kind == Kind::Colon
    }
}
