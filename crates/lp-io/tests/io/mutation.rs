//! Damaged files give a model or a clean refusal, never a panic or a hang.

use std::time::{Duration, Instant};

use lp_io::{ModelFormat, ReadError, SolutionFormat};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::common::*;
use crate::{basis, foreign, input, mps, packed, solution};

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "\n", "\r", " ", "         ", "\t", "\0", "\x1b", "\u{9b}", "\u{feff}", "é", "≤", "−", "*", "$", "\\", ":", "[", "]", "-", "+",
    ",", "\"", "<=", ">=", "=", "0", "1e308", "1e30", "-inf", "nan", "99999999999999999999", " free", "\nend\n", "\nst\n",
    "\nbounds\n", "\nbin\n", "\nsemi\n", "\nROWS\n", "\nCOLUMNS\n", "\nRANGES\n r flour 2\n", "\nOBJNAME\n", "\nENDATA\n",
    "\n m 'MARKER' 'INTORG'\n", "\n SC bnd bread -1\n", "\n\\ tonelp 1: upper side\n", "\n* tonelp 1: sides 1 2\n", "null",
];

fn mutate(rng: &mut ChaCha8Rng, sample: &[u8]) -> Vec<u8> {
    let mut bytes = sample.to_vec();
    for _ in 0..rng.random_range(1..4) {
        let start = rng.random_range(0..=bytes.len());
        let end = bytes.len().min(start + rng.random_range(0..3usize).pow(4));
        let source = rng.random_range(0..=sample.len());
        let replacement = match rng.random_range(0..4) {
            0 => vec![],
            1 => vec![rng.random()],
            2 => sample[source..sample.len().min(source + 30)].to_vec(),
            _ => PIECES.choose(rng).unwrap().as_bytes().to_vec(),
        };
        bytes.splice(start..end, replacement);
    }
    bytes
}

fn assert_clean(text: &str) {
    assert!(!text.is_empty() && !text.contains(char::is_control), "{text:?}");
}

/// Whatever is read can be written and read again.
fn try_model(bytes: &[u8]) -> Result<(), ReadError> {
    let file = lp_io::read(bytes, "test", &relaxed())?;
    file.warnings.iter().for_each(|warning| assert_clean(&warning.message));
    let text = written(&file.model, ModelFormat::Lp);
    assert!(same_bits(&read(&text).model, &file.model), "{text}");
    let mut text = Vec::new();
    if lp_io::write_model(&mut text, &file.model, ModelFormat::Mps).is_ok() {
        assert!(same_bits(&read(&text).model, &file.model), "{}", String::from_utf8_lossy(&text));
    }
    Ok(())
}

/// Damages the body before its checksums are made, so that the damage reaches the decoder.
fn try_packed_body(bytes: &[u8]) -> Result<(), ReadError> {
    let body: Vec<String> = String::from_utf8_lossy(bytes).lines().map(Into::into).collect();
    try_model(packed::pack(packed::HEADER, &body).as_bytes())
}

type Parser = fn(&[u8]) -> Result<(), ReadError>;

/// A parser with its name and its undamaged samples.
type Target = (&'static str, Parser, Vec<Vec<u8>>);

fn parsers() -> Vec<Target> {
    let (model, optimum) = (bakery(), bakery_optimum());
    let mut ranged = named(&["x", "y"]);
    ranged.set_objective_constant(2.0).unwrap();
    let solutions = [SolutionFormat::Json, SolutionFormat::Sol, SolutionFormat::Csv];
    let body: Vec<String> = packed::body().into_iter().filter(|line| !line.starts_with(':')).collect();
    let mut containers = vec![packed::pack(packed::HEADER, &body).into_bytes()];
    containers.extend(input::codecs(true).into_iter().map(|codec| input::compressed(MPS.as_bytes(), codec)));
    vec![
        ("MPS", try_model, vec![MPS.into(), mps::FIXED.into(), written(&ranged, ModelFormat::Mps).into()]),
        ("LP", try_model, vec![LP.into(), written(&ranged, ModelFormat::Lp).into()]),
        (
            "names",
            try_model,
            ["gurobi.lp", "scip-blanks.lp", "pulp.lp", "scip-blanks.mps"]
                .map(|name| fixture(&format!("names/{name}")).into())
                .into(),
        ),
        ("packed", try_packed_body, vec![body.join("\n").into()]),
        ("checksums and codecs", try_model, containers),
        (
            "solutions",
            |bytes| lp_io::read_solution(bytes, "test", &bakery()).map(drop),
            solutions.map(|format| solution::text_of(&model, &optimum, format).into()).into(),
        ),
        (
            "other solvers' solutions",
            |bytes| lp_io::read_solution(bytes, "test", &foreign::MILL).map(drop),
            foreign::WITH_DUALS.iter().chain(foreign::WITHOUT_DUALS).map(|name| foreign::sample(name).into()).collect(),
        ),
        (
            "basis",
            |bytes| lp_io::read_basis(bytes, "test", &bakery()).map(drop),
            vec![basis::text_of(&model, &optimum.basis.unwrap()).into()],
        ),
    ]
}

/// Runs each parser while `go_on` accepts the number of inputs and the time so far.
fn fuzz(parsers: &[Target], seed: u64, go_on: impl Fn(u64, Duration) -> bool) {
    for (name, parse, samples) in parsers {
        let (mut rng, start) = (ChaCha8Rng::seed_from_u64(seed), Instant::now());
        let (mut inputs, mut refused) = (0, 0);
        while go_on(inputs, start.elapsed()) {
            let sample = samples.choose(&mut rng).unwrap();
            let bytes = mutate(&mut rng, sample);
            let outcome = std::panic::catch_unwind(|| parse(&bytes));
            if let Err(error) = outcome.unwrap_or_else(|_| panic!("{name} input: {}", bytes.escape_ascii())) {
                assert_clean(&error.to_string());
                refused += 1;
            }
            inputs += 1;
        }
        println!("{name}: {inputs} inputs, {refused} refused");
        assert!(0 < refused && refused < inputs);
    }
}

#[test]
fn seeded_mutations() {
    fuzz(&parsers(), 1, |inputs, _| inputs < 4000);
}

const LONG_RUN: Duration = Duration::from_secs(20);

#[test]
#[ignore = "takes a minute"]
fn long_fuzzing_of_model_formats() {
    fuzz(&parsers()[..4], 2, |_, elapsed| elapsed < LONG_RUN);
}

#[test]
#[ignore = "takes a minute"]
fn long_fuzzing_of_the_rest() {
    fuzz(&parsers()[4..], 2, |_, elapsed| elapsed < LONG_RUN);
}
