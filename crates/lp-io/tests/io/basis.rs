//! Basis files.

use lp_model::BasisState::{Basic, Lower, Upper, Zero};
use lp_model::{Basis, Col, Model};

use crate::common::*;

pub(crate) fn text_of(model: &Model, basis: &Basis) -> String {
    let mut text = Vec::new();
    lp_io::write_basis(&mut text, model, basis).unwrap();
    String::from_utf8(text).unwrap()
}

#[test]
fn a_row_at_its_upper_bound_is_xu() {
    let text = text_of(&bakery(), &bakery_optimum().basis.unwrap());
    assert_eq!(text, "NAME          bakery\n XU bread     flour\n UL crème     _dummy_\nENDATA\n");
}

#[test]
fn blanks_in_names_are_left_out_as_clp_needs() {
    let model = named(&["a b", "c  d"]);
    let basis = Basis { columns: vec![Upper, Basic], rows: vec![Lower, Basic] };
    let text = text_of(&model, &basis);
    assert_eq!(text, "NAME\n UL ab        _dummy_\n XL cd        ab\nENDATA\n");
    for text in [&*text, " UL a b\n XL c  d      a b\nENDATA"] {
        assert_eq!(lp_io::read_basis(text.as_bytes(), "test", &model).as_ref(), Ok(&basis));
    }
}

#[test]
fn every_state_reads_back_under_any_names() {
    let mut model = named(AWKWARD_NAMES);
    let states = |pattern: [_; 4]| pattern.into_iter().cycle().take(AWKWARD_NAMES.len()).collect();
    let mut basis = Basis { columns: states([Basic, Upper, Basic, Lower]), rows: states([Lower, Basic, Upper, Basic]) };
    model.set_column_bounds(Col(3), ..).unwrap();
    model.set_column_bounds(Col(1), ..=1.0).unwrap();
    basis.columns[3] = Zero;
    assert_eq!(lp_io::read_basis(text_of(&model, &basis).as_bytes(), "test", &model), Ok(basis));
}

#[test]
fn files_of_other_programs_are_read_or_refused() {
    let parse = |text: &str| lp_io::read_basis(text.as_bytes(), "test", &named(&["a b", "c"]));
    let basis = Basis { columns: vec![Basic, Upper], rows: vec![Basic, Lower] };
    assert_eq!(parse("* note\nNAME x VALUES\n XL a b       c         1.5\n ul c\nENDATA"), Ok(basis));
    for (text, words) in [
        (" XU c d\nENDATA", "test:1: the model has no row `d`"),
        (" XU c c\n LL c\nENDATA", "test:2: column `c` is given twice"),
        (" XU c\nENDATA", "test:1: expected XU"),
        (" XU c c\n", "cut short"),
    ] {
        assert!(parse(text).unwrap_err().to_string().contains(words), "{text}");
    }
    let too_many = Basis { columns: vec![Basic; 2], rows: vec![Basic; 2] };
    assert!(lp_io::write_basis(Vec::new(), &bakery(), &too_many).is_err());
}
