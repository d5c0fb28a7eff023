//! The words that open a section of LP format. None is reserved in reading: a column may be called `bin` or `end`.

use super::tokens::{Kind, Tokens};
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

const TWO_WORDS: [(&str, &str, Keyword); 7] = [
    ("subject", "to", Keyword::Rows),
    ("such", "that", Keyword::Rows),
    ("lazy", "constraints", Keyword::Rows),
    ("user", "cuts", Keyword::UserCuts),
    ("general", "constraints", Keyword::Refused("general constraints")),
    ("general", "constraint", Keyword::Refused("general constraints")),
    ("semi", "continuous", Keyword::SemiContinuous),
];

const ONE_WORD: [(&[&str], Keyword); 10] = [
    (&["st", "s.t.", "st.", "s.t", "subjectto"], Keyword::Rows),
    (&["bounds", "bound"], Keyword::Bounds),
    (&["general", "generals", "gen", "integer", "integers", "int"], Keyword::Integers),
    (&["binary", "binaries", "bin"], Keyword::Binaries),
    (&["semi-continuous", "semi", "semis"], Keyword::SemiContinuous),
    (&["end"], Keyword::End),
    (&["sos", "sos1", "sos2"], Keyword::Refused("special ordered sets (SOS)")),
    (&["pwl", "pwlobj"], Keyword::Refused("piecewise-linear terms")),
    (&["gencons", "genconstrs"], Keyword::Refused("general constraints")),
    (&["scenario"], Keyword::Refused("scenarios")),
];

pub(super) fn one_word(word: &[u8]) -> Option<Keyword> {
    ONE_WORD.iter().find(|keyword| is_any(word, keyword.0)).map(|keyword| keyword.1)
}

/// Whether some reader would take a name for a keyword.
pub(crate) fn is_reserved(word: &[u8]) -> bool {
    one_word(word).is_some() || sense_named(word).is_some() || is_any(word, &["free", "subject", "such"])
}

impl Tokens<'_, '_> {
    /// The keyword that comes next with its number of tokens, unless what follows shows the word to be a name.
    pub(super) fn keyword(&self) -> Option<(Keyword, usize)> {
        let (first, second) = (self.peek(0), self.peek(1));
        if first.kind != Kind::Word {
            return None;
        }
        let pair = TWO_WORDS.iter().find(|pair| !second.starts_line && first.is(&[pair.0]) && second.is(&[pair.1]));
        if let Some(pair) = pair {
            return Some((pair.2, if self.peek(2).kind == Kind::Colon { 3 } else { 2 }));
        }
        let keyword = one_word(&first.text)?;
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
