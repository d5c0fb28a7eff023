//! The lines that open a section.

use crate::error::{Fault, Parsed};
use crate::text::is_any;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Section {
    Name,
    Sense,
    ObjectiveName,
    Rows,
    UserCuts,
    Columns,
    Rhs,
    Ranges,
    Bounds,
    End,
}

const SECTIONS: [(&[&str], Section); 10] = [
    (&["NAME"], Section::Name),
    (&["OBJSENSE", "OBJSENS"], Section::Sense),
    (&["OBJNAME"], Section::ObjectiveName),
    (&["ROWS", "LAZYCONS"], Section::Rows),
    (&["USERCUTS"], Section::UserCuts),
    (&["COLUMNS"], Section::Columns),
    (&["RHS"], Section::Rhs),
    (&["RANGES"], Section::Ranges),
    (&["BOUNDS"], Section::Bounds),
    (&["ENDATA"], Section::End),
];

const REFUSED: [(&[&str], &str); 8] = [
    (&["QUADOBJ", "QMATRIX", "QSECTION", "QUADS", "HESSIAN"], "quadratic terms"),
    (&["QCMATRIX"], "quadratic constraints"),
    (&["CSECTION", "CONES"], "cones"),
    (&["SOS", "SETS"], "special ordered sets (SOS)"),
    (&["INDICATORS"], "indicator constraints"),
    (&["GENCONS"], "general constraints"),
    (&["PWLOBJ", "PWL"], "piecewise-linear terms"),
    (&["SCENARIOS"], "scenarios"),
];

impl Section {
    /// The section that `word` opens, or the refusal of one that is not linear.
    pub(crate) fn named(word: &[u8]) -> Option<Parsed<Section>> {
        let known = SECTIONS.iter().find(|section| is_any(word, section.0)).map(|section| Ok(section.1));
        known.or_else(|| {
            let what = REFUSED.iter().find(|section| is_any(word, section.0))?.1;
            Some(Err(Fault::not_linear(&format!("section {}: {what}", String::from_utf8_lossy(word)))))
        })
    }
}
