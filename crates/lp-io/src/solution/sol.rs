//! Solutions as lines of a name and a value.

use std::io::{self, Write};

use lp_model::{Model, Solution};

use super::SolutionFile;
use super::matcher::Matcher;
use crate::error::{Parsed, refuse};
use crate::input::Lines;
use crate::number::{self, Exact};
use crate::spelling::Spelling;
use crate::write::Output;

/// Gurobi's comment.
const OBJECTIVE_COMMENT: &str = "# Objective value =";
/// What MIPLIB's files have in place of a column's name.
const OBJECTIVE_NAME: &str = "=obj=";

pub(super) fn write(output: &mut Output<'_>, model: &Model, solution: &Solution) -> io::Result<()> {
    if let Some(objective) = solution.objective {
        writeln!(output, "{OBJECTIVE_COMMENT} {}", Exact(objective))?;
    }
    writeln!(output, "# Status = {}", solution.status)?;
    let names = Spelling::Word.columns(model).names;
    names.iter().zip(&solution.values).try_for_each(|(name, &value)| writeln!(output, "{name} {}", Exact(value)))
}

pub(super) fn read(lines: &mut Lines<'_>, model: &Model) -> Parsed<SolutionFile> {
    let mut matcher = Matcher::columns(model, Spelling::Word);
    let (mut values, mut objective) = (Vec::new(), None);
    lines.each(|line, _| {
        let line = String::from_utf8_lossy(line.trim_ascii());
        let pair = line.rsplit_once([' ', '\t']).map(|(name, value)| (name.trim_end(), value.as_bytes()));
        match pair {
            Some((OBJECTIVE_COMMENT | OBJECTIVE_NAME, value)) => objective = Some(number::parse(value)?),
            _ if line.is_empty() => {}
            _ if line.starts_with('#') && !pair.is_some_and(|(name, _)| name != "#" && matcher.knows(name)) => {}
            Some((name, value)) => {
                matcher.take(name)?;
                values.push(number::parse_finite(value)?);
            }
            None => refuse!("expected a column's name and its value"),
        }
        Ok(())
    })?;
    matcher.require_all()?;
    Ok(SolutionFile::Values { values: matcher.arrange(values)?, objective })
}
