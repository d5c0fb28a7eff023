//! Columns that are multiples of each other merge if their costs are too. Otherwise the cheaper may dominate.
//!
//! A free variable that was written as `x⁺ − x⁻` becomes one free column again.

use lp_threads::{concat, map};

use super::{Rule, Step, fixed_column};
use crate::numbers::{Interval, ROUNDING, SMALLEST_RATIO, Side, Sides, Sum};
use crate::parallel::{Multiple, multiples};
use crate::problem::{Flow, Halt, Problem};
use crate::split::split;
use crate::undo::{Answer, Journal, SavedInterval};
use crate::view::{Activities, View};

/// A thread looks at this many groups at a time.
const PIECE_GROUPS: usize = 4000;

/// The kept column came to stand for `x[kept] + ratio · x[gone] − offset`.
#[derive(Clone, Debug)]
pub(crate) struct MergedColumn {
    kept: u32,
    gone: u32,
    ratio: f64,
    kept_bounds: SavedInterval,
    gone_bounds: SavedInterval,
}

/// A column of a parallel group, in the units of the group's first.
#[derive(Clone, Copy)]
struct Member {
    column: usize,
    ratio: f64,
    cost: f64,
}

impl Member {
    /// Whether it can move towards `direction` without end.
    fn is_open(&self, view: View, direction: Side) -> bool {
        view.bounds[self.column][direction.times(self.ratio)].is_infinite()
    }

    fn costs_the_same(&self, other: &Member) -> bool {
        Sum::new(self.cost).plus(-other.cost).flushed(ROUNDING) == 0.0
    }
}

pub(crate) fn apply(problem: &mut Problem) -> Flow {
    let (found, work) = multiples(&problem.matrix.columns, problem.matrix.rows.count());
    problem.spend(work)?;
    // A group's reductions leave the other groups as they are, so all threads can pick those that have any.
    let (view, groups) = (problem.view(), Vec::from_iter(found.chunk_by(|a, b| a.base == b.base)));
    let reducible = concat(map(groups.chunks(PIECE_GROUPS), |groups| {
        let mut members = Vec::new();
        let is_reducible = |group: &&[Multiple]| {
            sort_by_cost(view, group, &mut members);
            members.windows(2).any(|pair| {
                let [cheaper, dearer] = [pair[0], pair[1]];
                cheaper.costs_the_same(&dearer)
                    || cheaper.is_open(view, Side::Upper)
                    || dearer.is_open(view, Side::Lower)
            })
        };
        groups.iter().copied().filter(is_reducible).collect()
    }));
    let mut members = Vec::new();
    for group in reducible {
        sort_by_cost(problem.view(), group, &mut members);
        fix_dominated(problem, &mut members, Side::Upper)?;
        members.reverse();
        fix_dominated(problem, &mut members, Side::Lower)?;
        for equals in members.chunk_by(Member::costs_the_same) {
            equals[1..]
                .iter()
                .for_each(|gone| merge(problem, equals[0].column, gone.column, gone.ratio / equals[0].ratio));
        }
    }
    Ok(())
}

/// Sets `members` to the columns of the `group` that are not fixed.
fn sort_by_cost(view: View, group: &[Multiple], members: &mut Vec<Member>) {
    let all = std::iter::once((group[0].base, 1.0)).chain(group.iter().map(|member| (member.line, member.ratio)));
    members.clear();
    members.extend(all.map(|(column, ratio)| Member { column, ratio, cost: view.costs[column].value / ratio }));
    members.retain(|member| !view.bounds[member.column].is_point());
    members.sort_by(|a, b| a.cost.total_cmp(&b.cost));
}

/// `members` are in the order in which one would rather move them towards `direction`. The first that can move
/// without end does the work of all that come after it, and these go to their other bound.
fn fix_dominated(problem: &mut Problem, members: &mut Vec<Member>, direction: Side) -> Flow {
    let is_open = |member: &Member| member.is_open(problem.view(), direction);
    let Some(first) = members.iter().position(is_open) else { return Ok(()) };
    let best = members[first];
    while let Some(worse) = members.pop_if(|last| !last.costs_the_same(&best) && last.column != best.column) {
        let side = direction.opposite().times(worse.ratio);
        if problem.bounds[worse.column][side].is_infinite() {
            let step = direction.outward();
            return Err(Halt::Improving(vec![(best.column, step / best.ratio), (worse.column, -step / worse.ratio)]));
        }
        problem.counts.add(Rule::DominatedColumn);
        fixed_column::fix(problem, worse.column, Some(side));
    }
    Ok(())
}

fn merge(problem: &mut Problem, kept: usize, gone: usize, ratio: f64) {
    if !(SMALLEST_RATIO..=1.0 / SMALLEST_RATIO).contains(&ratio.abs()) {
        return;
    }
    problem.counts.add(Rule::ParallelColumn);
    let [kept_bounds, gone_bounds] = [kept, gone].map(|j| problem.journal.save_interval(problem.bounds[j]));
    let step = MergedColumn { kept: kept as u32, gone: gone as u32, ratio, kept_bounds, gone_bounds };
    let (bounds, offset) = merged(problem.bounds[kept], problem.bounds[gone].times(ratio));
    problem.remove_column(gone);
    problem.shift_column(kept, offset);
    problem.set_bounds(kept, bounds);
    problem.journal.push(Step::MergedColumn(step));
}

/// The bounds of a sum of two terms, and its offset. A free column is nonbasic at 0, which must therefore stand for
/// both its terms at rest.
fn merged(first: Interval, second: Interval) -> (Interval, f64) {
    let bounds = Sides(Side::BOTH.map(|side| first[side] + second[side]));
    (bounds, if bounds.is_free() { first.rest().0 + second.rest().0 } else { 0.0 })
}

impl MergedColumn {
    pub(super) fn undo(&self, journal: &Journal, answer: &mut Answer) {
        let (j, k) = (self.kept as usize, self.gone as usize);
        let [kept_bounds, gone_bounds] = [self.kept_bounds, self.gone_bounds].map(|saved| journal.interval(saved));
        let total = answer.x[j] + answer.datum(merged(kept_bounds, gone_bounds.times(self.ratio)).1);
        let (gone_bounds, state) = (answer.interval(gone_bounds), answer.basis.as_ref().map(|b| b.columns[j]));
        let [kept, term] = split(total, state, answer.interval(kept_bounds), gone_bounds.times(self.ratio));
        let gone = term.over(self.ratio, gone_bounds);
        (answer.x[j], answer.x[k], answer.z[k]) = (kept.value, gone.value, self.ratio * answer.z[j]);
        answer.set_column(j, kept.state);
        answer.set_column(k, gone.state);
    }
}
