//! Netlib's packed format, on a file encoded here.

use lp_io::ReadErrorKind::{Invalid, Limit};

use crate::common::*;

fn alphabet() -> Vec<char> {
    ('!'..='~').filter(|c| !matches!(c, ':' | '\\')).collect()
}

fn digits(values: &[usize]) -> String {
    values.iter().map(|&value| alphabet()[value]).collect()
}

/// A header, and the body's lines with their checksums.
pub(crate) fn pack(header: &str, body: &[String]) -> String {
    let alphabet = alphabet();
    let digit = |c| alphabet.iter().position(|&known| known == c).unwrap_or(92);
    let sum = |line: &String| line.chars().fold(0, |x, c| x / 2 + digit(c) + x % 2 * 16384) % 92;
    let group =
        |lines: &[String]| format!("{}\n {}\n", lines.join("\n"), digits(&lines.iter().map(sum).collect::<Vec<_>>()));
    format!("{header}{}", body.chunks(71).map(group).collect::<String>())
}

pub(crate) const HEADER: &str = "From netlib\n\nNAME          TINY\n 3 2 3 5 1 1 1 1\n 1 2 1\n";

/// Every kind of number and every part, with enough extension lines to need two groups.
pub(crate) fn body() -> Vec<String> {
    let (index, small) = (|i: usize| 23 + i, |value: usize| 46 + 17 + value);
    let named = |name: &str| format!("{}{name}", digits(&[index(0)]));
    let mut lines = vec![digits(&[46, 49, 15]), "NCOST".into(), "LROW 1".into(), "EROW2".into()];
    lines.extend(vec![":extension".to_owned(); 70]);
    lines.extend([
        named("X A"),
        // 1.5 from the table, -3, and the continued integer 2 * 46 + 8.
        digits(&[index(1), index(1), index(2), small(3) + 23, index(3), 46 + 11 + 2, 46 + 8]) + &named("Y"),
        // A continued index, and a mantissa in two parts: 2 * 92^4, and then 17 without its 1.
        digits(&[0, 46 + 2, 46 + 5, 41, 2, 0, 0, 0, 0, 17, index(3), small(1)]),
        named(""),
        digits(&[index(2), small(5)]),
        named("RANGE"),
        digits(&[index(3), small(2) + 23]),
        named("BOUND"),
        digits(&[index(1), index(1), small(4), index(4), index(2)]),
    ]);
    lines
}

#[test]
fn every_part_is_read() {
    let model = read(pack(HEADER, &body())).model;
    assert_eq!((model.name(), model.costs()), ("TINY", &[1.5, 0.0][..]));
    assert_eq!([column_names(&model), row_names(&model)], [["X A", "Y"], ["ROW 1", "ROW2"]]);
    assert_eq!(model.matrix().data(), [-3.0, 100.0, 1.432785927, 1.0]);
    assert_eq!([column_bounds(&model), row_bounds(&model)], [[(0.0, 4.0), (-INF, INF)], [(-INF, 5.0), (-2.0, 0.0)]]);
    assert_eq!(read(pack(HEADER, &body()).replace('\n', "\r\n")).model, model);
}

#[test]
fn damage_is_refused() {
    let text = pack(HEADER, &body());
    assert_refused(&text.replace("LROW 1", "GROW 1"), Invalid, 8, "checksum is wrong");
    assert_refused(&text.replace("BOUND", "BOUNT"), Invalid, 88, "checksum is wrong");
    assert_refused(&text.replace("EROW2\n", ""), Invalid, 76, "lost or added");
    assert_refused(&text[..text.trim_end().rfind('\n').unwrap()], Invalid, 89, "cut short");
    assert_refused(&text.replace(" 1 2 1\n", " 1 1 1\n"), Invalid, 89, "more data");
}

#[test]
fn counts_alone_allocate_nothing() {
    assert_refused("NAME\n2000000000 2000000000 1 2000000000 0 0 0 0\n0 0 2000000000\n", Invalid, 3, "cut short");
    assert_refused("NAME\n99000000000 1 1 1 0 0 0 0\n0 0 0\n", Limit, 2, "more than");
}
