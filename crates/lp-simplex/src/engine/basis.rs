//! The basis matrix B, whose columns are m of those of [A I], with its LU factorization.
//!
//! FTRAN is a solve with B, and BTRAN is a solve with Bᵀ. A *position* is the index of a column of B.

use lp_lu::{Lu, LuError, Repair};

use crate::engine::problem::ScaledProblem;
use crate::engine::{Result, Stop};

#[derive(Clone, Debug, Default)]
pub(crate) struct FactoredBasis {
    /// The variable at each position.
    pub basic: Vec<usize>,
    pub lu: Lu,
    /// For each position p, an estimate of the dual steepest-edge weight ‖eₚᵀB⁻¹‖².
    pub weights: Vec<f64>,
    /// Whether `lu` factors the present basis.
    pub is_factored: bool,
    /// Whether the dual method has to begin with phase 1, as it has from a crash basis or an unfinished phase 1.
    pub is_cold: bool,
    /// Whether the basis holds a pivot that only extended precision could tell from 0. The factorization must then keep
    /// columns that look dependent.
    pub is_ill_conditioned: bool,
}

impl FactoredBasis {
    /// Factors B afresh. The caller must put a slack into `basic` for each dependent column that is returned.
    pub(crate) fn factor(&mut self, problem: &ScaledProblem, stop: Stop) -> Result<Vec<Repair>> {
        let column = |position: usize| problem.column(self.basic[position]).iter().copied();
        self.is_factored = false;
        let repairs = match self.is_ill_conditioned {
            true => self.lu.factor_ill_conditioned(problem.rows, column, stop)?,
            false => self.lu.factor(problem.rows, column, stop)?,
        };
        self.is_factored = true;
        Ok(repairs)
    }

    /// Factors as many independent variables of `tiers` as there are, earlier tiers first, with slacks for the other
    /// positions. Returns the variable at each position, which the caller must put into `basic`.
    pub(crate) fn choose(&mut self, problem: &ScaledProblem, tiers: &[&[usize]], stop: Stop) -> Result<Vec<usize>> {
        self.is_factored = false;
        let chosen = self.lu.choose(problem.rows, tiers, |j| problem.column(j).iter().copied(), stop)?;
        self.weights = vec![1.0; problem.rows];
        self.is_factored = true;
        Ok(chosen.iter().enumerate().map(|(i, j)| j.unwrap_or(problem.columns + i)).collect())
    }

    /// Updates the factorization for an exchange, which the tableau must then complete. Returns false if the update
    /// finds a value for the pivot that differs from `pivot`.
    pub(crate) fn update_factor(
        &mut self,
        problem: &ScaledProblem,
        position: usize,
        entering: usize,
        pivot: f64,
    ) -> Result<bool> {
        match self.lu.replace(position, problem.column(entering), pivot) {
            Err(LuError::Unstable) => Ok(false),
            other => Ok(other.map(|()| true)?),
        }
    }

    /// Whether B has to be factored afresh after an exchange. A count of 0 updates means that the update was refused
    /// or never asked for.
    pub(crate) fn needs_refactor(&self) -> bool {
        self.lu.is_worn() || self.lu.updates() == 0
    }

    /// Makes basic the slacks of the rows that `problem` has after its first `rows`, and extends the factorization.
    /// `places` is the result of [`ScaledProblem::append_rows`].
    pub(crate) fn append_rows(&mut self, problem: &ScaledProblem, rows: usize, places: &[(usize, usize)]) {
        if self.is_factored {
            let mut basic_entries = vec![Vec::new(); problem.rows - rows];
            for (position, &j) in self.basic.iter().enumerate() {
                let added = &places[places.partition_point(|added| added.0 < j)..];
                for &(_, p) in added.iter().take_while(|added| added.0 == j) {
                    let (i, a) = problem.entry(p);
                    basic_entries[i - rows].push((position, a));
                }
            }
            self.is_factored = basic_entries.iter().all(|row| self.lu.append_row(row).is_ok()) && !self.lu.is_worn();
        }
        self.basic.extend(problem.columns + rows..problem.variables());
        self.weights.extend((rows..problem.rows).map(|_| 1.0));
    }
}
