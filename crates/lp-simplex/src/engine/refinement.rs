//! What iterative refinement carries from one round to the next, and from one solve to the next.
//!
//! A [`Refined`] vector is in double-double precision. Its *noise* is an estimate of each entry's absolute error.

use lp_model::internal::DoubleDouble;

use crate::engine::numbers::largest;
use crate::engine::parameters::LAST_CORRECTIONS;
use crate::engine::problem::ScaledProblem;
use crate::engine::variable::State;

#[derive(Clone, Debug, Default)]
pub(crate) struct Refinement {
    /// The round that the working bounds and costs belong to. None while they are the problem's own.
    pub round: Option<Round>,
    /// Variables with a violation of their bounds that no pivot can remove and that the data's last digits explain,
    /// each with the violation that is accepted.
    pub tolerated_primal: Vec<(usize, f64)>,
    /// The corresponding list for reduced costs of the wrong sign.
    pub tolerated_dual: Vec<(usize, f64)>,
    /// The last verified optimum. Points are computed as changes from it until the next one is refined.
    pub last_optimum: Option<LastOptimum>,
    pub cut_digits: CutDigits,
}

/// How the noise of a vertex treats numbers that look cut off for a file. `precise::cut_digits` decides that.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum CutDigits {
    /// They are exact, whatever that costs.
    #[default]
    Exact,
    /// They are exact for as long as that is cheap.
    Undecided,
    /// They are uncertain in their last digit.
    Uncertain,
}

/// One run of a simplex method between two refinements. The first has the number 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Round {
    pub number: usize,
    pub tolerance: f64,
}

/// A number for each variable: its value, or its reduced cost.
#[derive(Clone, Debug)]
pub(crate) struct Refined {
    pub numbers: Vec<DoubleDouble>,
    /// The estimated error of each number. A smaller distance from 0 or from a bound means nothing.
    pub noise: Vec<f64>,
}

impl Refined {
    /// Number `j` as a double, or 0 if it is within its noise.
    pub(crate) fn significant(&self, j: usize) -> f64 {
        if self.numbers[j].high.abs() > self.noise[j] { self.numbers[j].high } else { 0.0 }
    }

    /// Sets number `j` to dⱼ = cost − aⱼᵀy, with the noise that follows from the last `correction` of y.
    #[inline(always)]
    pub(crate) fn set_reduced_cost(
        &mut self,
        j: usize,
        state: State,
        problem: &ScaledProblem,
        cost: DoubleDouble,
        y: &[DoubleDouble],
        correction: &[f64],
    ) {
        if state == State::Basic {
            self.numbers[j] = DoubleDouble::default();
            self.noise[j] = 0.0;
        } else {
            self.numbers[j] = problem.reduced_cost(j, cost, y).normalized();
            let changes = problem.column(j).iter().map(|&(i, a)| (a * correction[i]).abs());
            self.noise[j] = LAST_CORRECTIONS * changes.sum::<f64>();
        }
    }

    /// Raises the noise of entry `j` if the other computation of the same tableau entry found it to be noise. `self` is
    /// the pivot row and `crossing` the pivot column, or the reverse, and `k` is the entry's index in `crossing`.
    pub(crate) fn merge_noise(&mut self, j: usize, crossing: Option<&Refined>, k: usize) {
        if let Some(crossing) = crossing.filter(|crossing| crossing.significant(k) == 0.0) {
            self.noise[j] = self.noise[j].max(crossing.noise[k]);
        }
    }
}

/// The duals, and the reduced costs that follow from them.
#[derive(Clone, Debug)]
pub(crate) struct Multipliers {
    pub y: Vec<DoubleDouble>,
    pub reduced: Refined,
}

/// A refined basic solution x⁰, y⁰, d⁰ for the costs c⁰. Its noise comes from the last corrections alone.
#[derive(Clone, Debug)]
pub(crate) struct LastOptimum {
    pub values: Refined,
    pub multipliers: Multipliers,
    pub costs: Vec<DoubleDouble>,
    /// The variables that were basic.
    pub basic: Vec<usize>,
}

impl LastOptimum {
    /// The largest magnitudes among the values of the first `columns` variables, and among the duals.
    pub(crate) fn largest(&self, columns: usize) -> (f64, f64) {
        let size = |numbers: &[DoubleDouble]| largest(numbers.iter().map(|number| number.high));
        (size(&self.values.numbers[..columns]), size(&self.multipliers.y))
    }

    /// Multiplies the objective by `factor`, which is plus or minus a power of two.
    pub(crate) fn scale_costs(&mut self, factor: f64) {
        let Multipliers { y, reduced } = &mut self.multipliers;
        y.iter_mut()
            .chain(&mut reduced.numbers)
            .chain(&mut self.costs)
            .for_each(|number| *number = number.scaled(factor));
        reduced.noise.iter_mut().for_each(|noise| *noise *= factor.abs());
    }

    /// Extends the solution by the columns that `problem` has after its first `columns`, and by its new rows. A new
    /// column gets the value 0 and a new row the dual 0, so that [A I]x⁰ = 0 and d⁰ = c⁰ − [A I]ᵀy⁰ still hold.
    pub(crate) fn extend_to(&mut self, problem: &ScaledProblem, columns: usize) {
        let Multipliers { y, reduced } = &mut self.multipliers;
        let values = &mut self.values;
        let rows = y.len();
        let added = problem.columns - columns;
        for numbers in [&mut values.numbers, &mut reduced.numbers, &mut self.costs] {
            numbers.splice(columns..columns, vec![DoubleDouble::default(); added]);
            numbers.resize(problem.variables(), DoubleDouble::default());
        }
        for noise in [&mut values.noise, &mut reduced.noise] {
            noise.splice(columns..columns, vec![0.0; added]);
            noise.resize(problem.variables(), 0.0);
        }
        y.resize(problem.rows, DoubleDouble::default());
        self.basic.iter_mut().filter(|j| **j >= columns).for_each(|j| *j += added);
        for j in columns..problem.columns {
            reduced.numbers[j] = problem.reduced_cost(j, DoubleDouble::default(), y).normalized();
        }
        let x = &mut values.numbers;
        for j in (0..columns).filter(|&j| problem.column(j).last().is_some_and(|entry| entry.0 >= rows)) {
            for (i, a) in problem.typed_column(j).filter(|entry| entry.0 >= rows) {
                x[problem.columns + i] = x[problem.columns + i].plus_product(a, -x[j]).normalized();
            }
        }
        self.basic.extend(problem.columns + rows..problem.variables());
    }
}
