//! Chooses which matrix to factor: the normal equations with or without their dense columns, their counterpart Aᵀ·Θ·A,
//! or the augmented system.
//!
//! The *score* of a candidate is the predicted cycles of a barrier iteration with it, times a penalty for lost
//! accuracy. Only an ordering tells the score, and an ordering is costly. So the likeliest candidate is ordered first,
//! and another one only if its expected saving exceeds the cost of ordering it.

use lp_threads::{is_parallel, join};

use super::options::SaddleOptions;
use super::parameters::{
    ACCURACY_PENALTY, AUGMENTED_GROWTH, AUGMENTED_ODDS, EXPECTED_SAVINGS, FIXED_CYCLES_PER_ENTRY,
    LIKELY_CYCLES_PER_NODE, ORDERING_CYCLES_PER_NODE, ORDERING_PER_ASSEMBLY, PENALTY,
};
use super::plan::{Candidate, Pattern, Plan};
use crate::cliques::Cliques;
use crate::ordering::{self, OrderingLimits};
use crate::passes::PARALLEL_WORK;
use crate::symbolic::Elimination;
use crate::{Error, Stop};

/// The limits on the cost of a factor, beyond which its ordering is abandoned.
#[derive(Debug)]
pub(super) struct Budget {
    /// The most cycles of a barrier iteration with a minimum-degree ordering.
    pub cycles: f64,
    /// An ordering that exceeds `cycles` but not this limit is completed, since most of its work is done by then. It is
    /// saved in `earlier_search` for a later search with more budget.
    pub completion_cycles: f64,
    /// The most cycles that minimum degree itself may take, on all candidates together.
    pub ordering_cycles: f64,
    pub earlier_search: EarlierSearch,
}

impl Budget {
    pub(super) fn of(cycles: f64) -> Budget {
        Budget {
            cycles,
            completion_cycles: cycles,
            ordering_cycles: f64::INFINITY,
            earlier_search: EarlierSearch::default(),
        }
    }

    /// After a search that was over budget, a lower bound on the cycles of a factor that is ordered by minimum degree.
    pub(super) fn least_cycles(&self) -> f64 {
        self.earlier_search.best.as_ref().map_or(self.completion_cycles, |best| best.elimination.cycles())
    }
}

/// What searches that were over budget have found out.
#[derive(Clone, Debug, Default)]
pub(super) struct EarlierSearch {
    best: Option<Trial>,
    /// The candidates that were tried, none of which has beaten `best`.
    tried: Vec<Candidate>,
}

impl EarlierSearch {
    /// The score of the best order by minimum degree, if one was completed.
    pub(super) fn cycles(&self) -> Option<f64> {
        self.best.as_ref().map(|best| best.score)
    }
}

/// A candidate with its ordering.
#[derive(Clone, Debug)]
pub(super) struct Trial {
    pub candidate: Candidate,
    pub plan: Plan,
    pub elimination: Elimination,
    pub cliques: Cliques,
    score: f64,
}

struct PlanSearch<'a> {
    pattern: &'a Pattern<'a>,
    options: &'a SaddleOptions,
    stop: Stop<'a>,
    normal_equations: Candidate,
    augmented: Candidate,
}

/// The size and score of the candidate that another one has to beat.
#[derive(Clone, Copy)]
struct Incumbent {
    dimension: usize,
    score: f64,
}

impl Trial {
    fn incumbent(&self) -> Incumbent {
        Incumbent { dimension: self.candidate.dimension, score: self.score }
    }
}

/// Orders the likeliest candidate, and each other one that is expected to repay its ordering. Returns `None` if
/// each is over the `budget` with a minimum-degree ordering.
pub(super) fn cheapest(
    pattern: &Pattern,
    options: &SaddleOptions,
    budget: &mut Budget,
    stop: Stop,
) -> Result<Option<Trial>, Error> {
    let is_large = pattern.sparse_entries() >= PARALLEL_WORK;
    let (mut candidates, (by_rows, augmented)) =
        join(is_large, || pattern.candidates(false), || (pattern.candidates(true), pattern.augmented()));
    candidates.extend(by_rows);
    let search = PlanSearch { pattern, options, stop, normal_equations: candidates[0], augmented };
    if options.favour_accuracy {
        // A candidate for eliminating rows that eliminates none is the augmented system, which is the least accurate.
        candidates.retain(|c| !c.eliminates_rows || c.longest > 0);
    }
    let likely = |c: &Candidate| search.score(c, c.feared_cycles() + LIKELY_CYCLES_PER_NODE * c.dimension as f64);
    candidates.sort_by(|a, b| likely(a).total_cmp(&likely(b)));
    let likeliest = candidates[0];
    let limit = Incumbent { dimension: likeliest.dimension, score: search.score(&likeliest, budget.cycles) };
    let to_beat =
        |best: &Option<Trial>| best.as_ref().map_or(search.score(&likeliest, budget.completion_cycles), |b| b.score);
    let EarlierSearch { mut best, mut tried } = std::mem::take(&mut budget.earlier_search);
    if best.is_none() {
        tried.clear();
    }
    // The augmented system's graph always fits, so it is what is left when no other does.
    candidates.push(search.augmented);
    candidates.retain(|c| !tried.contains(c));
    let mut candidates = candidates.into_iter();
    let is_worth_trying = |c: &Candidate| *c == likeliest || budget.cycles.is_infinite() || search.may_repay(c, limit);
    let mut work_left = budget.ordering_cycles;
    let first = loop {
        if let Some(first) = best.take_if(|best| best.score < limit.score) {
            break first;
        }
        let Some(candidate) = candidates.find(is_worth_trying) else {
            budget.earlier_search = EarlierSearch { best, tried };
            return Ok(None);
        };
        tried.push(candidate);
        best = search.order(candidate, to_beat(&best), &mut work_left)?.or(best);
    };

    let is_alternative = |c: &Candidate| c.linking_cycles < first.score && search.may_repay(c, first.incumbent());
    let alternatives: Vec<Candidate> = candidates.filter(is_alternative).collect();
    let improve = |trial: &Trial| ordering::improved(&trial.cliques, &trial.elimination, options.ordering, stop);
    // The first candidate seldom loses, so a spare thread tries nested dissection on it while the others are ordered.
    let (winner, early) = if is_parallel() && !alternatives.is_empty() {
        join(true, || search.challenge(&first, &alternatives, budget.ordering_cycles), || Some(improve(&first)))
    } else {
        (search.challenge(&first, &alternatives, budget.ordering_cycles), None)
    };
    let (mut best, early) = winner?.map_or((first, early), |winner| (winner, None));
    if let Some(improved) = early.unwrap_or_else(|| improve(&best))? {
        best.elimination = improved;
    }
    Ok(Some(best))
}

impl PlanSearch<'_> {
    /// The best of the `alternatives`, if it beats `first`. Each is compared with `first` alone, so they are ordered in
    /// parallel, and each may take this much `work`.
    fn challenge(&self, first: &Trial, alternatives: &[Candidate], work: f64) -> Result<Option<Trial>, Error> {
        let trials =
            lp_threads::map(alternatives.iter(), |alternative| self.order(*alternative, first.score, &mut { work }));
        let trials: Vec<Option<Trial>> = trials.into_iter().collect::<Result<_, _>>()?;
        Ok(trials.into_iter().flatten().min_by(|a, b| a.score.total_cmp(&b.score)))
    }

    /// Orders the candidate by minimum degree. Returns `None` if it does not score below `to_beat`, or if `work_left`
    /// runs out.
    fn order(&self, candidate: Candidate, to_beat: f64, work_left: &mut f64) -> Result<Option<Trial>, Error> {
        if *work_left <= 0.0 || self.score(&candidate, candidate.floor_cycles) >= to_beat {
            return Ok(None);
        }
        let plan = self.pattern.plan(&candidate);
        let cliques = self.pattern.cliques(&plan);
        let budget = (to_beat - self.score(&candidate, candidate.assembly_cycles)) / self.penalty(&candidate);
        let mut limits = OrderingLimits { factor_cycles: budget, ordering_cycles: *work_left };
        let found = ordering::by_minimum_degree_within(&cliques, candidate.border(), &mut limits, self.stop)?;
        *work_left = limits.ordering_cycles;
        let Some(elimination) = found else { return Ok(None) };
        let score = self.score(&candidate, candidate.assembly_cycles + elimination.cycles());
        Ok((score < to_beat).then_some(Trial { candidate, plan, elimination, cliques, score }))
    }

    /// Whether the expected saving of `alternative` over `best` exceeds the cost of ordering it.
    fn may_repay(&self, alternative: &Candidate, best: Incumbent) -> bool {
        let dimension = alternative.dimension as f64;
        let odds = if *alternative != self.augmented {
            (best.dimension as f64 / dimension.max(1.0)).min(1.0).powi(2)
        } else if !self.options.favour_accuracy
            && dimension <= AUGMENTED_GROWTH * self.normal_equations.dimension as f64
        {
            AUGMENTED_ODDS
        } else {
            return false;
        };
        let savings = EXPECTED_SAVINGS * odds * (best.score - self.score(alternative, alternative.floor_cycles));
        savings > ORDERING_CYCLES_PER_NODE * dimension + ORDERING_PER_ASSEMBLY * alternative.assembly_cycles
    }

    fn score(&self, candidate: &Candidate, cycles: f64) -> f64 {
        self.penalty(candidate) * (cycles + FIXED_CYCLES_PER_ENTRY * self.pattern.entries())
    }

    fn penalty(&self, candidate: &Candidate) -> f64 {
        match (*candidate == self.normal_equations, self.options.favour_accuracy) {
            (true, _) => 1.0,
            (false, false) => PENALTY,
            (false, true) => ACCURACY_PENALTY,
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{SeedableRng, seq::index::sample};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::kkt::columns::{Builder, Columns};
    use crate::kkt::dense::Rectangles;

    #[test]
    fn an_ordering_is_given_up_for_the_cost_of_its_factor_or_for_its_own() {
        let (mut rng, mut matrix) = (ChaCha8Rng::seed_from_u64(1), Builder::with_capacity(0));
        for _ in 0..12_000 {
            let mut rows = sample(&mut rng, 4000, 4).into_vec();
            rows.sort_unstable();
            matrix.push(rows.into_iter().map(|row| (row, 1.0)));
        }
        let (matrix, rectangles) = (matrix.finish(4000), Rectangles::default());
        let view = matrix.view();
        let columns = Columns::new(&view);
        let pattern = Pattern::new(&columns, &rectangles);
        let search = |(cycles, ordering_cycles): (f64, f64)| {
            let mut budget = Budget { ordering_cycles, ..Budget::of(cycles) };
            cheapest(&pattern, &SaddleOptions::default(), &mut budget, &|| false).unwrap().is_some()
        };
        assert_eq!([(2e7, 1e12), (1e12, 1e6), (1e12, 1e12)].map(search), [false, false, true]);
    }
}
