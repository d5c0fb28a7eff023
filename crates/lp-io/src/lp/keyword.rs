//! The words that open a section of LP format. None is reserved in reading: a column may be called `bin` or `end`.

use super::cut::{Kind, cut, first_word};
use super::tokens::Tokens;
use crate::error::SOS;
use crate::text::{is_any, sense_named};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Keyword {
    Rows,
    UserCuts,
    Bounds,
    Integers,
    Binaries,
    SemiContinuous,
    End,
    /// Opens the named things, which are not linear. An empty such section does no harm.
    Refused(&'static str),
}

const TWO_WORDS: [(&str, &str, Keyword); 9] = [
    ("subject", "to", Keyword::Rows),
    ("such", "that", Keyword::Rows),
    ("lazy", "constraints", Keyword::Rows),
    ("user", "cuts", Keyword::UserCuts),
    ("general", "constraints", Keyword::Refused("general constraints")),
    ("general", "constraint", Keyword::Refused("general constraints")),
    ("semi", "continuous", Keyword::SemiContinuous),
    ("semi", "integers", Keyword::SemiContinuous),
    ("partial", "integers", Keyword::Integers),
];

const ONE_WORD: [(&[&str], Keyword); 10] = [
    (&["st", "s.t.", "st.", "s.t", "subjectto"], Keyword::Rows),
    (&["bounds", "bound"], Keyword::Bounds),
    (&["general", "generals", "gen", "integer", "integers", "int"], Keyword::Integers),
    (&["binary", "binaries", "bin"], Keyword::Binaries),
    (&["semi-continuous", "semi", "semis"], Keyword::SemiContinuous),
    (&["end"], Keyword::End),
    (&["sos", "sos1", "sos2"], Keyword::Refused(SOS)),
    (&["pwl", "pwlobj"], Keyword::Refused("piecewise-linear terms")),
    (&["gencons", "genconstrs"], Keyword::Refused("general constraints")),
    (&["scenario"], Keyword::Refused("scenarios")),
];

pub(super) fn one_word(word: &[u8]) -> Option<Keyword> {
    ONE_WORD.iter().find(|keyword| is_any(word, keyword.0)).map(|keyword| keyword.1)
}

/// Whether a word is, or begins, the keyword that opens the rows.
pub(super) fn opens_rows(word: &[u8]) -> bool {
    one_word(word) == Some(Keyword::Rows) || is_any(word, &["subject", "such"])
}

/// The section that a trimmed line opens, and the rest of the line. It serves where there are no tokens yet.
#[inline]
pub(super) fn opened_by(line: &[u8]) -> Option<(Keyword, &[u8])> {
    line.first().filter(|byte| byte.is_ascii_alphabetic())?;
    let first = first_word(line);
    let rest = line[first.len()..].trim_ascii_start();
    let second = first_word(rest);
    if let Some(pair) = TWO_WORDS.iter().find(|pair| is_any(first, &[pair.0]) && is_any(second, &[pair.1])) {
        return Some((pair.2, rest[second.len()..].trim_ascii_start()));
    }
    let is_keyword = || rest.is_empty() || matches!(cut(rest).0, Kind::Word | Kind::Number(_));
    one_word(first).filter(|_| is_keyword()).map(|keyword| (keyword, rest))
}

/// Whether some reader would take a name for a keyword.
pub(crate) fn is_reserved(word: &[u8]) -> bool {
    one_word(word).is_some() || sense_named(word).is_some() || is_any(word, &["free", "subject", "such"])
}

impl Tokens<'_> {
    /// The keyword that comes next with its number of tokens, unless what follows shows the word to be a name.
    pub(super) fn keyword(&self) -> Option<(Keyword, usize)> {
        let (first, second) = (self.peek(0), self.peek(1));
        if first.kind != Kind::Word {
            return None;
        }
        let pair = TWO_WORDS.iter().find(|pair| !second.starts_line && first.is(&[pair.0]) && second.is(&[pair.1]));
        if let Some(pair) = pair {
            // Gurobi follows `Lazy Constraints` with a level, which says only when to add them.
            let (third, ends_line) = (self.peek(2), self.peek(3).starts_line);
            let is_level = pair.0 == "lazy" && matches!(third.kind, Kind::Number(_)) && !third.starts_line && ends_line;
            return Some((pair.2, if is_level || third.kind == Kind::Colon { 3 } else { 2 }));
        }
        let keyword = one_word(first.text)?;
        let is_name = match second.kind {
            Kind::Colon | Kind::Relation(_) | Kind::Times => true,
            _ if second.starts_line => false,
            Kind::Sign(_) => match keyword {
                Keyword::Rows => false,
                // `bounds -1 <= x` opens the section, and `bounds - x <= 1` is a row.
                Keyword::Bounds => self.peek(2).bound().is_none(),
                _ => true,
            },
            _ => second.is(&["free"]),
        };
        (!is_name).then_some((keyword, 1))
    }
}
