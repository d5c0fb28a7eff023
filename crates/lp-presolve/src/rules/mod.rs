//! The reductions. Each file holds a rule, what it records, and its undo.

mod bulk_substitution;
pub(crate) mod dominated_column;
pub(crate) mod doubleton_equation;
pub(crate) mod dual_fixing;
pub(crate) mod fixed_column;
pub(crate) mod forcing_column;
pub(crate) mod forcing_row;
pub(crate) mod implied_equation;
pub(crate) mod implied_free;
pub(crate) mod implied_row;
pub(crate) mod parallel_columns;
pub(crate) mod parallel_rows;
pub(crate) mod redundant_row;
pub(crate) mod singleton_row;
pub(crate) mod slack_column;
pub(crate) mod substitution;

use std::fmt;

use crate::undo::{Answer, Journal};

/// A kind of reduction. It displays as a plural for a log, such as `singleton rows`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// A row without entries.
    EmptyRow,
    /// A row with one entry, which becomes a bound.
    SingletonRow,
    /// A row that the columns' bounds keep satisfied.
    RedundantRow,
    /// A row that holds only with each of its columns at a bound.
    ForcingRow,
    /// A row that the bounds implied by other rows keep satisfied.
    ImpliedRow,
    /// A multiple of another row.
    ParallelRow,
    /// An inequality that some optimum meets with equality.
    ImpliedEquation,
    /// An equation in two columns, one of which is substituted.
    DoubletonEquation,
    /// A column without entries.
    EmptyColumn,
    /// A column with equal bounds.
    FixedColumn,
    /// A column that neither its cost nor any row keeps from a bound.
    DualFixing,
    /// A column whose reduced cost has a known sign.
    DominatedColumn,
    /// A column without cost that can satisfy all its rows.
    ForcingColumn,
    /// A column without cost in one row, which widens that row's bounds.
    SlackColumn,
    /// A column in one row that implies its bounds.
    FreeSingleton,
    /// A column in several rows that imply its bounds.
    FreeColumn,
    /// A multiple of another column, cost included.
    ParallelColumn,
}

const RULES: [(Rule, &str); 17] = [
    (Rule::EmptyRow, "empty rows"),
    (Rule::SingletonRow, "singleton rows"),
    (Rule::RedundantRow, "redundant rows"),
    (Rule::ForcingRow, "forcing rows"),
    (Rule::ImpliedRow, "implied rows"),
    (Rule::ParallelRow, "parallel rows"),
    (Rule::ImpliedEquation, "implied equations"),
    (Rule::DoubletonEquation, "doubleton equations"),
    (Rule::EmptyColumn, "empty columns"),
    (Rule::FixedColumn, "fixed columns"),
    (Rule::DualFixing, "dual fixings"),
    (Rule::DominatedColumn, "dominated columns"),
    (Rule::ForcingColumn, "forcing columns"),
    (Rule::SlackColumn, "slack columns"),
    (Rule::FreeSingleton, "free singletons"),
    (Rule::FreeColumn, "free columns"),
    (Rule::ParallelColumn, "parallel columns"),
];

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(RULES[*self as usize].1)
    }
}

/// How often each rule applied.
#[derive(Clone, Debug, Default)]
pub(crate) struct Counts([usize; RULES.len()]);

impl Counts {
    #[inline]
    pub(crate) fn add(&mut self, rule: Rule) {
        self.0[rule as usize] += 1;
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Rule, usize)> + '_ {
        RULES.iter().map(|&(rule, _)| (rule, self.0[rule as usize])).filter(|&(_, count)| count > 0)
    }
}

/// What a rule leaves in the journal.
#[derive(Clone, Debug)]
pub(crate) enum Step {
    Fixed(fixed_column::Fixed),
    Tightened(singleton_row::Tightened),
    Forcing(forcing_row::Forcing),
    Released(forcing_column::Released),
    Satisfied(forcing_column::Satisfied),
    Slack(slack_column::Slack),
    SlackRow(slack_column::SlackRow),
    Substituted(substitution::Substituted),
    Equated(implied_equation::Equated),
    MergedRow(parallel_rows::MergedRow),
    MergedColumn(parallel_columns::MergedColumn),
}

// A large model has millions of them, which is why the larger kinds are packed.
const _: () = assert!(size_of::<Step>() <= 40);

impl Step {
    pub(crate) fn undo(&self, journal: &Journal, answer: &mut Answer) {
        match self {
            Step::Fixed(step) => step.undo(journal, answer),
            Step::Tightened(step) => step.undo(answer),
            Step::Forcing(step) => step.undo(journal, answer),
            Step::Released(step) => step.undo(answer),
            Step::Satisfied(step) => step.undo(journal, answer),
            Step::Slack(step) => step.undo(journal, answer),
            Step::SlackRow(step) => step.undo(journal, answer),
            Step::Substituted(step) => step.undo(journal, answer),
            Step::Equated(step) => step.undo(answer),
            Step::MergedRow(step) => step.undo(answer),
            Step::MergedColumn(step) => step.undo(journal, answer),
        }
    }
}
