//! Which nodes to eliminate by their diagonal: the candidates, and a floor under each one's cost.

use crate::lists::{Lists, NONE};
use crate::ordering::Cliques;

/// Cycles for one product in the assembly of `A·Θ·Aᵀ`.
const ASSEMBLY_CYCLES: f64 = 2.5;
/// A column is a candidate for keeping if it is this many times longer than the mean, and longer than
/// `SHORTEST_DENSE`. Each ratio makes one plan.
const DENSE_RATIOS: [f64; 2] = [6.0, 40.0];
const SHORTEST_DENSE: usize = 30;
/// Keeping more columns is another candidate only if it brings the floor down to this share.
const DISTINCT_FLOOR: f64 = 0.7;

/// The pattern of `A` from both sides, with columns as nodes `0..n` and rows as nodes `n..n + m`.
pub(super) struct Pattern<'a> {
    pub columns: &'a Lists,
    pub rows: Lists,
    pub must_keep: Vec<bool>,
}

/// A choice of eliminated nodes, before any ordering.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Candidate {
    /// Rows that have a slack are eliminated, in place of columns. This is the cost of solving the dual.
    pub eliminates_rows: bool,
    /// Longer ones are kept.
    pub longest: usize,
    pub dimension: usize,
    /// How many nodes of the eliminated side are kept for their length.
    pub dense: usize,
    pub assembly_cycles: f64,
    /// No ordering makes an iteration cheaper than this.
    pub floor_cycles: f64,
}

/// The nodes by their part in the elimination.
#[derive(Debug)]
pub(super) struct Plan {
    pub eliminates_rows: bool,
    pub eliminated: Vec<u32>,
    pub kept: Vec<u32>,
    /// Columns with one entry, in an eliminated row. They are folded into that row's diagonal first.
    pub slacks: Vec<u32>,
}

impl Pattern<'_> {
    fn is_slack(&self, column: u32) -> bool {
        self.columns.range(column as usize).len() == 1 && !self.must_keep[column as usize]
    }

    /// For each node of one side, its entries among the nodes that are kept. None if it cannot be eliminated.
    fn lengths(&self, of_rows: bool) -> Vec<Option<usize>> {
        if of_rows {
            let length = |row: &[u32]| {
                let slacks = row.iter().filter(|&&column| self.is_slack(column)).count();
                (slacks > 0).then_some(row.len() - slacks)
            };
            self.rows.iter().map(length).collect()
        } else {
            self.columns.iter().zip(&self.must_keep).map(|(column, &keep)| (!keep).then_some(column.len())).collect()
        }
    }

    /// The one that keeps no dense node comes first.
    pub(super) fn candidates(&self, eliminates_rows: bool) -> Vec<Candidate> {
        let lengths: Vec<usize> = self.lengths(eliminates_rows).into_iter().flatten().collect();
        let nodes = self.columns.len() + self.rows.len();
        let slacks =
            if eliminates_rows { (0..self.columns.len() as u32).filter(|&j| self.is_slack(j)).count() } else { 0 };
        let long = || lengths.iter().filter(|&&length| length > 1);
        let mean = long().sum::<usize>() as f64 / long().count().max(1) as f64;
        let limits = DENSE_RATIOS.iter().rev().map(|ratio| ((ratio * mean) as usize).max(SHORTEST_DENSE));
        let candidate = |limit: usize| {
            let short = || lengths.iter().filter(|&&length| length <= limit);
            let longest = short().copied().max().unwrap_or(0);
            let products: f64 = short().map(|&length| (length * (length + 1) / 2) as f64).sum();
            let assembly_cycles = ASSEMBLY_CYCLES * products;
            Candidate {
                eliminates_rows,
                longest,
                dimension: nodes - slacks - short().count(),
                dense: lengths.len() - short().count(),
                assembly_cycles,
                floor_cycles: assembly_cycles + crate::symbolic::dense_cycles(longest),
            }
        };
        let mut candidates = vec![candidate(usize::MAX)];
        for sparser in limits.map(candidate) {
            if sparser.floor_cycles < DISTINCT_FLOOR * candidates[candidates.len() - 1].floor_cycles {
                candidates.push(sparser);
            }
        }
        candidates
    }

    /// Nothing but the slacks is eliminated, so the ordering is free to take rows and columns as they come.
    pub(super) fn augmented(&self) -> Candidate {
        let slacks =
            (0..self.columns.len()).filter(|&j| self.columns.range(j).len() <= 1 && !self.must_keep[j]).count();
        let dense = self.columns.len() - slacks;
        let assembly_cycles = ASSEMBLY_CYCLES * self.columns.items.len() as f64;
        Candidate {
            eliminates_rows: false,
            longest: 1,
            dimension: self.rows.len() + dense,
            dense,
            assembly_cycles,
            floor_cycles: assembly_cycles,
        }
    }

    pub(super) fn plan(&self, candidate: &Candidate) -> Plan {
        let (n, eliminates_rows) = (self.columns.len(), candidate.eliminates_rows);
        let mut is_eliminated = vec![false; n + self.rows.len()];
        let side = &mut is_eliminated[if eliminates_rows { n } else { 0 }..];
        for (node, length) in self.lengths(eliminates_rows).into_iter().enumerate() {
            side[node] = length.is_some_and(|length| length <= candidate.longest);
        }
        let mut plan = Plan { eliminates_rows, eliminated: Vec::new(), kept: Vec::new(), slacks: Vec::new() };
        for node in 0..is_eliminated.len() {
            let is_slack = eliminates_rows
                && node < n
                && self.is_slack(node as u32)
                && is_eliminated[n + self.columns.get(node)[0] as usize];
            let part = match (is_eliminated[node], is_slack) {
                (true, _) => &mut plan.eliminated,
                (_, true) => &mut plan.slacks,
                _ => &mut plan.kept,
            };
            part.push(node as u32);
        }
        plan
    }

    /// The pattern of the factored matrix, whose nodes are the places in `plan.kept`.
    pub(super) fn cliques(&self, plan: &Plan) -> Cliques {
        let n = self.columns.len();
        let mut place = vec![NONE; n + self.rows.len()];
        for (k, &node) in plan.kept.iter().enumerate() {
            place[node as usize] = k as u32;
        }
        let neighbours = |node: u32| {
            let (list, offset) = match (node as usize).checked_sub(n) {
                Some(row) => (self.rows.get(row), 0),
                None => (self.columns.get(node as usize), n),
            };
            let place = &place;
            list.iter().map(move |&other| place[offset + other as usize]).filter(|&k| k != NONE)
        };
        let mut members = Lists::with_capacity(plan.eliminated.len(), self.columns.items.len());
        plan.eliminated.iter().for_each(|&node| members.push_clique(neighbours(node)));
        for &column in plan.kept.iter().take_while(|&&node| (node as usize) < n) {
            neighbours(column).for_each(|row| members.push([place[column as usize], row]));
        }
        Cliques { nodes: plan.kept.len(), members }
    }
}
