//! Which words of an LP file are names, although the format would cut them up.
//!
//! `2x-y` is arithmetic, and `New-York` and `10mm` are what Gurobi, SCIP and PuLP write for columns of those names.
//! No word can tell by itself, so the whole file is surveyed before it is parsed.

use std::collections::{HashMap, HashSet};

use foldhash::fast::RandomState;

use super::author::Author;
use super::cut::{Kind, first_word, pieces, words};
use super::sightings::{self, Class, Place, Sighting};
use crate::limits;
use crate::text::quote;
use crate::warning::Warnings;

#[derive(Default)]
pub(super) struct WholeNames<'t> {
    names: HashSet<&'t [u8], RandomState>,
    most_words: usize,
}

impl<'t> WholeNames<'t> {
    /// Surveys `text`, which starts on `first_line`, and warns of each choice that could be wrong.
    pub(super) fn of(
        text: &'t [u8],
        first_line: u64,
        author: Option<Author>,
        warnings: &mut Warnings,
    ) -> WholeNames<'t> {
        let mut survey = Survey { author, ..Survey::default() };
        sightings::each(text, first_line, author, |sighting| survey.note(&sighting));
        if survey.candidates.is_empty() {
            return WholeNames::default();
        }
        sightings::each(text, first_line, author, |sighting| survey.note_parts(&sighting));
        survey.conclude(warnings)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    pub(super) fn contains(&self, name: &[u8]) -> bool {
        self.names.contains(name)
    }

    /// The length of the longest such name that `text` starts with.
    pub(super) fn length_at(&self, text: &[u8]) -> Option<usize> {
        let (mut rest, mut longest) = (text, None);
        for _ in 0..self.most_words {
            rest = rest.trim_ascii_start();
            rest = &rest[first_word(rest).len()..];
            let length = text.len() - rest.len();
            longest = Some(length).filter(|&length| self.contains(&text[..length])).or(longest);
            if rest.starts_with(b"\n") {
                break;
            }
        }
        longest
    }
}

/// How the standard cut sees a word.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// `10mm`: a coefficient and a column.
    Product,
    /// `New-York`: a column, less others.
    Hyphenated,
    /// `2x-y`, `x+y`: any other sum.
    Sum,
    /// `A->B`, `t:1`: no part of a sum.
    Arc,
    /// `x<=4`.
    Statement,
    /// `inf`, `north plant`, `m^2`.
    Other,
}

impl Shape {
    fn of(sighting: &Sighting<'_>) -> Shape {
        if sighting.class != Class::Glued {
            return Shape::Other;
        }
        let kinds: Vec<Kind> = pieces(sighting.word).map(|piece| piece.0).collect();
        let has = |wanted: &[Kind]| kinds.iter().any(|kind| wanted.contains(kind));
        match kinds[..] {
            _ if kinds.iter().any(|kind| matches!(kind, Kind::Relation(_))) => Shape::Statement,
            _ if has(&[Kind::Arrow, Kind::Colon]) => Shape::Arc,
            [Kind::Number(_), Kind::Word] => Shape::Product,
            _ if has(&[Kind::Quadratic]) || !has(&[Kind::Sign(1.0), Kind::Sign(-1.0)]) => Shape::Other,
            [Kind::Word, .., Kind::Word | Kind::Number(_)] if !has(&[Kind::Sign(1.0), Kind::Times]) => {
                Shape::Hyphenated
            }
            _ => Shape::Sum,
        }
    }
}

/// A word that may be one name.
struct Candidate<'t> {
    word: &'t [u8],
    line: u64,
    shape: Shape,
    /// Whether it stands somewhere as no arithmetic can, as in `2 10mm` or `+ A->B`.
    is_certain: bool,
    is_listed: bool,
    /// Whether another word of its line ends in the same column, as in `10mm + 20mm`.
    has_twin: bool,
}

/// A column that the standard cut finds inside a candidate.
struct Part<'t> {
    /// The last candidate that has it, and on which line.
    word: &'t [u8],
    line: u64,
    stands_alone: bool,
    /// Whether it is also inside a word that does not hold that candidate.
    is_shared: bool,
}

enum Reading {
    Name,
    Arithmetic,
    DoubtfulArithmetic,
}

#[derive(Default)]
struct Survey<'t> {
    author: Option<Author>,
    candidates: Vec<Candidate<'t>>,
    positions: HashMap<&'t [u8], usize, RandomState>,
    parts: HashMap<&'t [u8], Part<'t>, RandomState>,
    spaces_signs: bool,
    /// Whether some word is surely arithmetic, so that others may well be.
    glues_terms: bool,
}

fn columns_in(word: &[u8]) -> impl Iterator<Item = &[u8]> {
    words(word).flat_map(pieces).filter(|piece| piece.0 == Kind::Word).map(|piece| piece.1)
}

impl<'t> Survey<'t> {
    #[inline]
    fn note(&mut self, sighting: &Sighting<'t>) {
        self.spaces_signs |= sighting.follows_spaced_sign;
        if sighting.class != Class::Name && sighting.word.len() <= limits::NAME_BYTES {
            self.note_candidate(sighting);
        }
    }

    fn note_candidate(&mut self, sighting: &Sighting<'t>) {
        let (&Sighting { word, class, place, line, .. }, shape) = (sighting, Shape::of(sighting));
        let is_certain = match (place, shape) {
            (Place::Term | Place::AfterCoefficient, Shape::Arc) => true,
            (Place::AfterCoefficient, Shape::Statement) => false,
            (Place::AfterCoefficient, _) => class != Class::Glued || word[0].is_ascii_digit(),
            _ => false,
        };
        let could_be_name = match self.author {
            _ if place == Place::Crowded => false,
            Some(author) => author.keeps(word),
            None if shape == Shape::Sum => is_certain || place == Place::Listed || !word.contains(&b'+'),
            None => shape != Shape::Statement,
        };
        if !could_be_name {
            self.glues_terms |= match shape {
                Shape::Product | Shape::Hyphenated | Shape::Sum => true,
                Shape::Statement => columns_in(word).nth(1).is_some(),
                Shape::Arc | Shape::Other => false,
            };
            return;
        }
        let index = *self.positions.entry(word).or_insert_with(|| {
            self.candidates.push(Candidate { word, line, shape, is_certain, is_listed: false, has_twin: false });
            self.candidates.len() - 1
        });
        let candidate = &mut self.candidates[index];
        candidate.is_certain |= is_certain;
        candidate.is_listed |= place == Place::Listed && shape != Shape::Statement;
        for column in columns_in(word) {
            let earlier = self.parts.insert(column, Part { word, line, stands_alone: false, is_shared: false });
            candidate.has_twin |= earlier.is_some_and(|earlier| earlier.line == line && earlier.word != word);
        }
    }

    fn note_parts(&mut self, &Sighting { word, class, .. }: &Sighting<'t>) {
        if class == Class::Name {
            self.parts.entry(word).and_modify(|part| part.stands_alone = true);
        } else if word.len() <= limits::NAME_BYTES {
            for column in columns_in(word) {
                let differs = |part: &Part<'_>| memchr::memmem::find(word, part.word).is_none();
                self.parts.entry(column).and_modify(|part| part.is_shared = part.is_shared || differs(part));
            }
        }
    }

    fn parts_of(&self, candidate: &Candidate<'t>) -> impl Iterator<Item = &Part<'t>> {
        columns_in(candidate.word).filter_map(|column| self.parts.get(column))
    }

    /// Whether the word is made of columns that the file also has on their own.
    fn falls_apart(&self, candidate: &Candidate<'t>) -> bool {
        self.parts_of(candidate).next().is_some() && self.parts_of(candidate).all(|part| part.stands_alone)
    }

    /// `has_odd_names` tells whether some candidate is certain or listed, and no legal name.
    fn reading(&self, candidate: &Candidate<'t>, has_odd_names: bool) -> Reading {
        let Candidate { shape, is_certain, is_listed, has_twin, .. } = *candidate;
        let has_part = |test: fn(&Part<'_>) -> bool| self.parts_of(candidate).any(test);
        let looks_like_name = shape == Shape::Hyphenated && self.spaces_signs;
        match (self.author, self.falls_apart(candidate)) {
            _ if is_certain => Reading::Name,
            (Some(_), true) if !is_listed && shape == Shape::Statement => Reading::Arithmetic,
            (Some(_), true) if !is_listed => Reading::DoubtfulArithmetic,
            (Some(_), _) => Reading::Name,
            (None, true) => Reading::Arithmetic,
            _ if is_listed && !(self.glues_terms && shape == Shape::Product) => Reading::Name,
            _ if self.glues_terms => match looks_like_name && !has_part(|part| part.stands_alone || part.is_shared) {
                true => Reading::DoubtfulArithmetic,
                false => Reading::Arithmetic,
            },
            _ if has_odd_names && matches!(shape, Shape::Product | Shape::Hyphenated | Shape::Sum) => Reading::Name,
            _ if looks_like_name && !has_part(|part| part.stands_alone) => Reading::Name,
            _ if looks_like_name || (shape == Shape::Product && has_twin) => Reading::DoubtfulArithmetic,
            _ => Reading::Arithmetic,
        }
    }

    fn conclude(mut self, warnings: &mut Warnings) -> WholeNames<'t> {
        let is_arithmetic = |candidate: &Candidate<'t>| !candidate.is_certain && self.falls_apart(candidate);
        let is_proven = |candidate: &Candidate<'t>| {
            (candidate.is_certain || candidate.is_listed) && candidate.shape != Shape::Other
        };
        let has_odd_names = self.candidates.iter().any(is_proven);
        self.glues_terms |= self.candidates.iter().any(is_arithmetic);
        // PuLP's signature is only a manner, which a person may share.
        if self.author == Some(Author::Pulp) && self.glues_terms && !has_odd_names {
            self.author = None;
        }
        let mut whole = WholeNames::default();
        for candidate in &self.candidates {
            let Candidate { word, line, .. } = *candidate;
            match self.reading(candidate, has_odd_names) {
                Reading::Name => {
                    whole.names.insert(word);
                    whole.most_words = whole.most_words.max(words(word).count());
                    warnings.add("names that LP format forbids", line, || {
                        let source = self.author.map_or("the rest of the file suggests".into(), |author| {
                            format!("{} writes it", author.name())
                        });
                        format!("{} is read as one name, as {source}; other solvers may not read it so", quote(word))
                    });
                }
                Reading::DoubtfulArithmetic => warnings.add("words that may be names", line, || {
                    format!("{} is read as arithmetic; if it is one name, rename it or use MPS format", quote(word))
                }),
                Reading::Arithmetic => {}
            }
        }
        whole
    }
}
