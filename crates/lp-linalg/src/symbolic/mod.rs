//! Everything about a factor that follows from the pattern alone.

mod cost;
mod elimination;
mod panels;
mod schedule;
mod supernodes;

use std::ops::Range;

pub(crate) use cost::{column_cycles, dense_cycles};
pub(crate) use elimination::Elimination;

use crate::lists::{Lists, inverse};
use crate::{Error, Ordering};

/// What a factorization costs, known before any number is computed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FactorSize {
    /// The order of the factored matrix.
    pub dimension: usize,
    /// The ordering that was kept.
    pub ordering: Ordering,
    /// The entries of the factor, without the zeros that pad its supernodes.
    pub nonzeros: u64,
    /// The floating-point operations of one factorization, likewise.
    pub flops: f64,
    /// The memory that the numeric phase allocates.
    pub bytes: u64,
}

/// Adjacent columns of the factor with one sign and the same rows, stored as a dense column-major block that is
/// followed by one reference magnitude for each pivot.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Panel {
    pub first: u32,
    pub width: u32,
    /// The number of rows, those of the diagonal block included.
    pub height: u32,
    pub negative: bool,
    pub rows_start: usize,
    pub values_start: usize,
}

impl Panel {
    #[inline(always)]
    pub(crate) fn columns(&self) -> Range<usize> {
        self.first as usize..(self.first + self.width) as usize
    }

    #[inline(always)]
    pub(crate) fn shape(&self) -> (usize, usize) {
        (self.height as usize, self.width as usize)
    }

    #[inline(always)]
    pub(crate) fn stored(&self) -> usize {
        (self.height as usize + 1) * self.width as usize
    }
}

/// The rows `first..first + count` of panel `source` are columns of the panel that it updates.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Update {
    pub source: u32,
    pub first: u32,
    pub count: u32,
}

/// Panels are numbered group by group and then level by level, so that each task owns one stretch of storage.
#[derive(Debug)]
pub(crate) struct Symbolic {
    pub size: FactorSize,
    /// The predicted time of a factorization, without its assembly.
    pub factor_cycles: f64,
    pub has_mixed_signs: bool,
    /// The node that each column of the factor stands for, and the inverse.
    pub order: Vec<u32>,
    pub position: Vec<u32>,
    pub panels: Vec<Panel>,
    rows: Vec<u32>,
    /// For each panel, the updates that it receives, by rising source.
    pub updates: Lists<Update>,
    /// Panels of whole subtrees. No group depends on another.
    pub groups: Vec<Range<usize>>,
    /// The panels above the groups. Those of one level depend only on groups and earlier levels.
    pub levels: Vec<Range<usize>>,
}

impl Symbolic {
    /// `negative` tells, by node, which pivots are negative.
    pub(crate) fn new(elimination: &Elimination, negative: &dyn Fn(u32) -> bool) -> Result<Symbolic, Error> {
        let supernodes = supernodes::Supernodes::new(elimination);
        let schedule = schedule::Schedule::new(&supernodes);
        let layout = panels::Layout::new(elimination, &supernodes, &schedule, negative);
        let updates = layout.updates()?;
        let stored: usize = layout.panels.iter().map(Panel::stored).sum();
        Ok(Symbolic {
            size: FactorSize { bytes: (stored * size_of::<f64>()) as u64, ..elimination.size() },
            factor_cycles: (0..supernodes.len())
                .map(|s| cost::factoring(supernodes.width(s), supernodes.below[s]))
                .sum(),
            has_mixed_signs: layout.panels.iter().any(|panel| panel.negative),
            position: inverse(&layout.order),
            order: layout.order,
            panels: layout.panels,
            rows: layout.rows,
            updates,
            groups: layout.groups,
            levels: layout.levels,
        })
    }

    #[inline(always)]
    pub(crate) fn rows(&self, panel: &Panel) -> &[u32] {
        &self.rows[panel.rows_start..][..panel.height as usize]
    }

    /// The first panel above the groups.
    pub(crate) fn top(&self) -> usize {
        self.groups.last().map_or(0, |group| group.end)
    }

    /// Where `panels` lie in the factor's storage.
    pub(crate) fn storage(&self, panels: &Range<usize>) -> Range<usize> {
        let end_of = |count: usize| self.panels[..count].last().map_or(0, |last| last.values_start + last.stored());
        end_of(panels.start)..end_of(panels.end)
    }

    /// The columns of `panels`.
    pub(crate) fn columns(&self, panels: &Range<usize>) -> Range<usize> {
        let end_of = |count: usize| self.panels[..count].last().map_or(0, |last| last.columns().end);
        end_of(panels.start)..end_of(panels.end)
    }
}
