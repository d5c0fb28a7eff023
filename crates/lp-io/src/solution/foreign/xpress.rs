//! Xpress's `.slx` files. They have no status, so one with duals is taken to claim an optimum.

use lp_model::Status;

use crate::error::{Parsed, refuse};
use crate::solution::listing::{Entry, Listing};
use crate::solution::text::{each_line, finite, split_first, split_last};

/// A `.sol` file may start with the value of a column called `NAME`.
pub(super) fn starts(line: &str) -> bool {
    matches!(split_first(line), ("NAME", title) if finite(title).is_err())
}

pub(super) fn read(text: &str) -> Parsed<Listing<'_>> {
    let (mut listing, mut has_ended) = (Listing { status: Some(Status::Optimal), ..Listing::default() }, false);
    each_line(text, |line| {
        let (code, rest) = split_first(line.text);
        let (list, (name, number)) = match (code, split_last(rest)) {
            ("C", Some(pair)) => (&mut listing.values, pair),
            ("D", Some(pair)) => (&mut listing.duals, pair),
            // Slacks and reduced costs follow from the rest.
            ("NAME" | "S" | "R", _) => return Ok(()),
            ("ENDATA", _) => {
                has_ended = true;
                return Ok(());
            }
            _ => refuse!("expected C, D, S or R, a name and a number, as in an Xpress solution; is this a model?"),
        };
        list.get_or_insert_default().push(Entry::new(name, finite(number)?, line.number));
        Ok(())
    })?;
    if !has_ended {
        refuse!("the file ends before ENDATA; it may have been cut short");
    }
    Ok(listing)
}
