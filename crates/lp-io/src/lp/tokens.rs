//! The words, numbers and signs of LP format, with a few tokens of lookahead.

use crate::error::{Fault, Parsed};
use crate::input::Lines;
use crate::number;
use crate::text::{is_any, note, quote};

/// The most that the grammar looks at: a sign, a number and what follows them.
const LOOKAHEAD: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Relation {
    Less,
    Greater,
    Equal,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Kind {
    Word,
    Number(f64),
    /// 1 or −1.
    Sign(f64),
    Relation(Relation),
    Colon,
    Times,
    /// A bracket or `^`.
    Quadratic,
    Arrow,
    /// Starts like a number but is none.
    Malformed,
    #[default]
    EndOfFile,
}

#[derive(Default)]
pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) text: Vec<u8>,
    pub(super) line: u64,
    pub(super) starts_line: bool,
    /// What our own writer said in a comment just above.
    pub(super) note: Vec<u8>,
}

impl Token {
    pub(super) fn is(&self, words: &[&str]) -> bool {
        self.kind == Kind::Word && is_any(&self.text, words)
    }

    /// The token as a bound, which unlike a coefficient may be infinite.
    pub(super) fn bound(&self) -> Option<f64> {
        match self.kind {
            Kind::Number(value) => Some(value),
            _ => self.is(&["inf", "infinity", "∞"]).then_some(f64::INFINITY),
        }
    }

    /// The refusal of this token where `expected` should be.
    pub(super) fn unexpected(&self, expected: &str) -> Fault {
        let fault = match self.kind {
            Kind::Quadratic => Fault::not_linear("quadratic terms"),
            Kind::Arrow => Fault::not_linear("indicator constraints"),
            Kind::Malformed => number::not_a_number(&self.text),
            Kind::EndOfFile => Fault::invalid("the file ends before End; it may have been cut short"),
            _ => Fault::invalid(format!("expected {expected}, not {}", quote(&self.text))),
        };
        fault.at(self.line)
    }
}

pub(super) struct Tokens<'a, 'b> {
    lines: &'a mut Lines<'b>,
    /// How much of the current line is used, if one has been started.
    at: Option<usize>,
    /// A ring, whose tokens keep their buffers.
    ahead: [Token; LOOKAHEAD],
    first: usize,
    /// The first line with text after a `\* *\` comment.
    pub(super) text_after_comment: Option<u64>,
    /// The objective's constant as a comment gives it, with its line.
    pub(super) commented_constant: Option<(f64, u64)>,
}

impl<'a, 'b> Tokens<'a, 'b> {
    pub(super) fn new(lines: &'a mut Lines<'b>) -> Parsed<Tokens<'a, 'b>> {
        let mut tokens = Tokens {
            lines,
            at: None,
            ahead: Default::default(),
            first: 0,
            text_after_comment: None,
            commented_constant: None,
        };
        tokens.skip(LOOKAHEAD)?;
        Ok(tokens)
    }

    #[inline]
    pub(super) fn peek(&self, distance: usize) -> &Token {
        &self.ahead[(self.first + distance) % LOOKAHEAD]
    }

    #[inline]
    pub(super) fn kind(&self) -> Kind {
        self.peek(0).kind
    }

    pub(super) fn skip(&mut self, count: usize) -> Parsed<()> {
        (0..count).try_for_each(|_| self.scan())
    }

    /// Replaces the first token with the next of the file.
    fn scan(&mut self) -> Parsed<()> {
        let token = &mut self.ahead[self.first];
        self.first = (self.first + 1) % LOOKAHEAD;
        token.starts_line = false;
        token.note.clear();
        token.text.clear();
        loop {
            let line = self.lines.current();
            let rest = line[self.at.unwrap_or(line.len())..].trim_ascii_start();
            token.line = self.lines.number();
            match rest {
                [] => {}
                [b'\\', comment @ ..] => {
                    token.note.extend(note(comment).unwrap_or_default());
                    let constant = commented_constant(comment).map(|constant| (constant, token.line));
                    self.commented_constant = self.commented_constant.or(constant);
                    let close = memchr::memmem::find(comment, b"*\\").filter(|_| comment.starts_with(b"*"));
                    if close.is_some_and(|close| !matches!(comment[close + 2..].trim_ascii(), [] | [b'\\', ..])) {
                        self.text_after_comment.get_or_insert(token.line);
                    }
                }
                _ => {
                    let length;
                    (token.kind, length) = cut(rest);
                    token.text.extend_from_slice(&rest[..length]);
                    self.at = Some(line.len() - rest.len() + length);
                    return Ok(());
                }
            }
            (self.at, token.starts_line) = (Some(0), true);
            if !self.lines.advance()? {
                token.kind = Kind::EndOfFile;
                return Ok(());
            }
        }
    }
}

/// GLPK writes the objective's constant only as `\* constant term = 7 *\`.
fn commented_constant(comment: &[u8]) -> Option<f64> {
    let value = comment.trim_ascii_end().strip_prefix(b"* constant term =")?.strip_suffix(b"*\\")?;
    number::parse_finite(value.trim_ascii()).ok()
}

/// The kind and length of the token at the start of `text`.
#[inline]
fn cut(text: &[u8]) -> (Kind, usize) {
    match text {
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => cut_number(text),
        [b'-', b'>', ..] => (Kind::Arrow, 2),
        [b'<', b'-', b'>', ..] => (Kind::Arrow, 3),
        [b'+', ..] => (Kind::Sign(1.0), 1),
        [b'-', ..] => (Kind::Sign(-1.0), 1),
        [b'<', b'=', ..] | [b'=', b'<', ..] => (Kind::Relation(Relation::Less), 2),
        [b'>', b'=', ..] | [b'=', b'>', ..] => (Kind::Relation(Relation::Greater), 2),
        [b'=', b'=', ..] => (Kind::Relation(Relation::Equal), 2),
        [b'<', ..] => (Kind::Relation(Relation::Less), 1),
        [b'>', ..] => (Kind::Relation(Relation::Greater), 1),
        [b'=', ..] => (Kind::Relation(Relation::Equal), 1),
        [b':', ..] => (Kind::Colon, 1),
        [b'*', ..] => (Kind::Times, 1),
        [b'[' | b']' | b'^', ..] => (Kind::Quadratic, 1),
        _ => typeset_sign(text).unwrap_or_else(|| (Kind::Word, word_length(text))),
    }
}

/// The signs that a word processor or a paper has for the ASCII ones.
#[inline]
fn typeset_sign(text: &[u8]) -> Option<(Kind, usize)> {
    const SIGNS: [(&str, Kind); 6] = [
        ("≤", Kind::Relation(Relation::Less)),
        ("≥", Kind::Relation(Relation::Greater)),
        ("−", Kind::Sign(-1.0)),
        ("–", Kind::Sign(-1.0)),
        ("×", Kind::Times),
        ("·", Kind::Times),
    ];
    if text[0].is_ascii() {
        return None;
    }
    SIGNS.iter().find(|sign| text.starts_with(sign.0.as_bytes())).map(|sign| (sign.1, sign.0.len()))
}

fn cut_number(text: &[u8]) -> (Kind, usize) {
    let run = |from: usize, also: &[u8]| {
        from + text[from..].iter().take_while(|byte| byte.is_ascii_digit() || also.contains(byte)).count()
    };
    // A comma is taken in, so that `3,5` is refused whole and never read as 3.
    let mantissa = run(0, b".,");
    let length = match text[mantissa..] {
        [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => run(mantissa + 2, b".,"),
        _ => mantissa,
    };
    // A bad number is refused only when its turn comes, so that the first fault in the file is the one reported.
    (number::parse(&text[..length]).map_or(Kind::Malformed, Kind::Number), length)
}

/// A name may hold subscripts in brackets, such as `x[a-b,-1]`, and signs inside them are part of it.
fn word_length(text: &[u8]) -> usize {
    const SEMI_CONTINUOUS: &[u8] = b"semi-continuous";
    if text.get(..SEMI_CONTINUOUS.len()).is_some_and(|start| start.eq_ignore_ascii_case(SEMI_CONTINUOUS)) {
        return SEMI_CONTINUOUS.len();
    }
    let (mut depth, mut opened) = (0, 0);
    let mut length = 0;
    while let Some(&byte) = text.get(length).filter(|byte| !byte.is_ascii_whitespace()) {
        match byte {
            b'[' => (depth, opened) = (depth + 1, if depth == 0 { length } else { opened }),
            b']' if depth > 0 => depth -= 1,
            _ if depth > 0 => {}
            b'+' | b'-' | b'*' | b'^' | b'<' | b'>' | b'=' | b':' | b'\\' | b']' => break,
            0x80.. if matches!(typeset_sign(&text[length..]), Some((Kind::Relation(_), _))) => break,
            _ => {}
        }
        length += 1;
    }
    if depth > 0 { opened } else { length }
}
