//! Whether a point that was found in the interior is an optimum beyond doubt.
//!
//! An interior point satisfies its equations only nearly, and on an ill-conditioned model a small residual can hide a
//! large error. So each residual is held against what it could hide, in measures that do not depend on the user's
//! units. A point that fails here is not wrong: it needs a vertex to settle it.

use std::ops::Range;

use lp_threads::{filled, join, map, pieces, tabulate};

use super::fineness::{self, Census};
use super::{decimal, magnitudes, parts};
use crate::Model;

/// A row's violation may be this share of its terms, and a reduced cost that no bound supports this share of its own.
/// Barrier methods leave less in the second, and nearly dependent free columns show only there.
const PRIMAL_SHARE: f64 = 1e-10;
const DUAL_SHARE: f64 = 1e-12;
/// Either must also be far below the last digit of a number that was typed with many.
const OF_LAST_DIGIT: f64 = 1e-3;
/// Where all terms vanish in the optimum, it may be this share of the finest side or cost, or of an ordinary one.
const OF_FINEST: f64 = 1e-4;
const OF_ORDINARY: f64 = 1e-8;
/// However large the terms, it must be below this share of its side or cost plus an ordinary one: a model of small
/// whole numbers can be infeasible by 1, and a point far out would hide that.
const OF_DATUM: f64 = 1e-6;
/// Terms vanish if they are at most this many times that residual. Larger ones are granted less and less of it,
/// down to the inverse of this.
const VANISHING: f64 = 1e4;
/// Mending the violations may disturb another row by this many times what that row may be violated by itself.
const DISTURBANCE: f64 = 1e4;
/// Where the sides have many digits it is this many times, which stays below the last of them.
const FINE_DISTURBANCE: f64 = 0.1 / OF_LAST_DIGIT;
/// The gap is relative to the objective. Where that is near 0, this share of its terms stands in, or 1 if that is less.
const OF_TERMS: f64 = 1e-3;

/// What a model's own numbers say about the accuracy that it needs.
pub struct Standard {
    primal: Scale,
    dual: Scale,
    /// The row, column and share of each entry whose last digit asks for more than usual, by rising column.
    fine: Vec<(usize, usize, f64)>,
}

/// Of the sides and bounds, or of the costs.
struct Scale {
    /// The residual that is allowed where all terms vanish.
    floor: f64,
    ordinary: f64,
    /// The share of its terms that a residual may be.
    share: f64,
}

impl Scale {
    fn of<'a>(numbers: impl Iterator<Item = &'a f64>, usual_share: f64) -> Scale {
        let (mut finest, mut last, mut census, mut typed) = (f64::INFINITY, 0.0, Census::default(), Vec::new());
        let meant = numbers.map(|number| number.abs()).filter(|&size| size.is_normal() && !decimal::is_residue(size));
        let noted = meant.inspect(|&size| {
            if std::mem::replace(&mut last, size) != size {
                finest = finest.min(size);
                typed.extend(census.note(size));
            }
        });
        let ordinary = magnitudes::quantile(noted, 0.5).unwrap_or(1.0);
        let fineness = typed.into_iter().filter_map(|spelling| census.fineness(spelling));
        let share = fineness.fold(usual_share, |share, fineness| share.min(OF_LAST_DIGIT * fineness));
        Scale { floor: (OF_FINEST * finest).min(OF_ORDINARY * ordinary), ordinary, share }
    }

    /// The residual that is allowed in `sum`, whose side or cost is `datum`.
    fn allowed(&self, sum: &Sum, datum: f64) -> f64 {
        let can_vanish = datum == 0.0 || decimal::is_residue(datum);
        let floor = self.floor * sum.peak.min(1.0);
        let of_terms = (self.share * sum.size).min(OF_DATUM * (datum.abs() + self.ordinary * larger(sum.peak, 1.0)));
        of_terms
            + floor
                * if can_vanish {
                    larger(1.0 / VANISHING, (VANISHING * floor / sum.size).min(1.0))
                } else {
                    1.0 / VANISHING
                }
    }
}

/// Each sign of doubt over what is allowed of it, so that at most 1 is good.
#[derive(Clone, Copy, Debug, Default)]
pub struct Doubt {
    /// The rows' violations, and the reduced costs that no bound supports.
    pub primal: f64,
    pub dual: f64,
    /// The duality gap, and what mending a violation could cost or following such a reduced cost could gain.
    pub gap: f64,
    pub hidden: f64,
}

impl Doubt {
    /// That of two parts of a model together.
    fn with(self, other: Doubt) -> Doubt {
        Doubt {
            primal: larger(self.primal, other.primal),
            dual: larger(self.dual, other.dual),
            gap: self.gap + other.gap,
            hidden: larger(self.hidden, other.hidden),
        }
    }

    pub fn worst(&self) -> f64 {
        let all = [self.primal, self.dual, self.gap, self.hidden];
        all.into_iter().fold(0.0, |worst, doubt| if doubt.is_nan() { f64::INFINITY } else { doubt.max(worst) })
    }
}

/// A row's activity or a column's reduced cost.
#[derive(Clone, Copy, Default)]
struct Sum {
    value: f64,
    /// The magnitudes of its terms, and of its largest entry.
    size: f64,
    peak: f64,
}

impl Sum {
    #[inline]
    fn add(&mut self, entry: f64, factor: f64) {
        self.value += entry * factor;
        self.size += (entry * factor).abs();
        self.peak = larger(self.peak, entry.abs());
    }

    /// How far row `i` with this activity is beyond its nearer side, and its violation with rounding included.
    #[inline]
    fn standing(&self, model: &Model, i: usize) -> (f64, f64) {
        let beyond = larger(model.row_lower()[i] - self.value, self.value - model.row_upper()[i]);
        (beyond, larger(0.0, beyond + f64::EPSILON * self.size))
    }
}

/// What some columns show.
#[derive(Default)]
struct Priced {
    gap: f64,
    /// The magnitudes of their terms in the objective.
    terms: f64,
    dual: f64,
    /// The reduced costs that no bound supports, by column.
    unsupported: Vec<(usize, f64)>,
}

#[inline]
fn larger(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

impl Standard {
    pub fn of(model: &Model) -> Standard {
        let bounds = [model.column_lower(), model.column_upper(), model.row_lower(), model.row_upper()];
        let shares = fineness::of_entries(model).into_iter().map(|(i, j, fineness)| (i, j, OF_LAST_DIGIT * fineness));
        Standard {
            fine: shares.filter(|entry| entry.2 < PRIMAL_SHARE).collect(),
            primal: Scale::of(bounds.into_iter().flatten(), PRIMAL_SHARE),
            dual: Scale::of(model.costs().iter(), DUAL_SHARE),
        }
    }

    /// For values `x` within their bounds, and duals `y` that have a side to rest on.
    pub fn doubt(&self, model: &Model, x: &[f64], y: &[f64], tolerance: f64) -> Doubt {
        let of_values = || {
            let rows = activities(model, x);
            (disturbances(model, &rows), rows)
        };
        let of_duals = || {
            let (mut charges, parts) = (filled(0.0, x.len()), parts::of_columns(model));
            let own = Vec::from_iter(pieces(&mut charges, parts.iter().map(Range::len)).zip(&parts));
            let priced = map(own.into_iter(), |(charges, columns)| self.price(model, [x, y], columns.clone(), charges));
            (prices(model, &charges), priced)
        };
        let ((disturbances, rows), (prices, priced)) = join(parts::is_large(model), of_values, of_duals);

        // The share of its terms that the last digits of a row's entries allow.
        let mut shares = vec![self.primal.share; if self.fine.is_empty() { 0 } else { rows.len() }];
        for &(i, j, share) in &self.fine {
            if rows[i].standing(model, i).1 > 0.0 && model.column_lower()[j] < model.column_upper()[j] {
                shares[i] = shares[i].min(share);
            }
        }
        let (sign, leeway) =
            (model.sense().sign(), if self.primal.share < PRIMAL_SHARE { FINE_DISTURBANCE } else { DISTURBANCE });
        let of_rows = map(parts::of_rows(model).into_iter(), |own| {
            let mut doubt = Doubt::default();
            for i in own {
                let (sum, lower, upper) = (&rows[i], model.row_lower()[i], model.row_upper()[i]);
                if y[i] != 0.0 {
                    doubt.gap += (y[i] * (sum.value - if sign * y[i] > 0.0 { lower } else { upper })).abs();
                }
                let (beyond, violation) = sum.standing(model, i);
                let disturbance = disturbances[i] - larger(0.0, -beyond);
                if violation > 0.0 || disturbance > 0.0 {
                    let allowed =
                        self.primal.allowed(sum, if lower - sum.value > sum.value - upper { lower } else { upper });
                    let own = allowed * shares.get(i).map_or(1.0, |share| share / self.primal.share);
                    doubt.primal = larger(doubt.primal, larger(violation / own, disturbance / (leeway * allowed)));
                    doubt.hidden = larger(doubt.hidden, larger(violation, disturbance) * prices[i]);
                }
            }
            doubt
        });
        let of_columns = map(priced.iter(), |Priced { gap, dual, unsupported, .. }| {
            let hidden = unsupported.iter().map(|&(j, reduced)| reduced * reach(model, &rows, j)).fold(0.0, larger);
            Doubt { primal: 0.0, dual: *dual, gap: *gap, hidden }
        });
        let doubt = of_columns.into_iter().chain(of_rows).fold(Doubt::default(), Doubt::with);

        let (objective, terms) = (model.objective(x).abs(), priced.iter().map(|part| part.terms).sum::<f64>());
        let unit = if objective >= 1.0 { 0.0 } else { (OF_TERMS * terms.max(ordinary_term(model, &rows))).min(1.0) };
        let allowed = tolerance * (unit + objective);
        Doubt { gap: (doubt.gap + f64::EPSILON * terms) / allowed, hidden: doubt.hidden / allowed, ..doubt }
    }

    /// Looks at the reduced costs of the `columns`, and sets what each of them `charges` for a unit of itself.
    fn price(&self, model: &Model, [x, y]: [&[f64]; 2], columns: Range<usize>, charges: &mut [f64]) -> Priced {
        let (sign, mut priced) = (model.sense().sign(), Priced::default());
        for (j, charge) in columns.zip(charges) {
            let (value, cost) = (x[j], model.costs()[j]);
            let mut sum = Sum { value: cost, size: cost.abs(), peak: 0.0 };
            model.column(j).for_each(|(i, a)| sum.add(a, -y[i]));
            let side = if sign * sum.value > 0.0 { model.column_lower()[j] } else { model.column_upper()[j] };
            priced.gap += (sum.value * (value - if side.is_finite() { side } else { 0.0 })).abs();
            priced.terms += (cost * value).abs();
            if !side.is_finite() && sum.value.abs() > f64::EPSILON * sum.size {
                let own = self.fine[self.fine.partition_point(|entry| entry.1 < j)..].iter();
                let share =
                    own.take_while(|entry| entry.1 == j).fold(self.dual.share, |share, entry| share.min(entry.2));
                let allowed = self.dual.allowed(&sum, cost) * (share / self.dual.share);
                priced.dual = priced.dual.max(sum.value.abs() / allowed);
                priced.unsupported.push((j, sum.value.abs()));
            }
            // One that is exactly at its bound was put there by presolve, whose duals can grow without limit along a chain.
            *charge = if value == side { 0.0 } else { sum.size };
        }
        priced
    }
}

fn activities(model: &Model, x: &[f64]) -> Vec<Sum> {
    let mut rows = filled(Sum::default(), model.num_rows());
    for (j, &value) in x.iter().enumerate() {
        model.column(j).for_each(|(i, a)| rows[i].add(a, value));
    }
    rows
}

/// The value at which column `j` would weigh in each of its rows as much as the others do.
fn reach(model: &Model, rows: &[Sum], j: usize) -> f64 {
    model.column(j).map(|(i, a)| rows[i].size / a.abs()).fold(0.0, larger)
}

/// The unit of an objective that is near 0: what a column would cost at its reach.
fn ordinary_term(model: &Model, rows: &[Sum]) -> f64 {
    let term = |(j, cost): (usize, &f64)| cost * reach(model, rows, j);
    let costly = model.costs().iter().enumerate().filter(|entry| *entry.1 != 0.0);
    if costly.clone().next().is_none() {
        1.0
    } else {
        magnitudes::quantile(costly.map(term), 0.5).unwrap_or(f64::MIN_POSITIVE)
    }
}

fn movable(model: &Model) -> impl Iterator<Item = usize> {
    (0..model.num_columns()).filter(|&j| model.column_lower()[j] < model.column_upper()[j])
}

/// Mending a row moves a column, which disturbs its other rows, which other columns must mend at their own price. That
/// is how a violation of 10⁻¹⁰ in a switch becomes one of 10 in a big-M row.
fn disturbances(model: &Model, rows: &[Sum]) -> Vec<f64> {
    // The violation over the square of the largest entry: a column mends it by moving this much times its entry.
    let pulls = tabulate(rows.len(), |i| rows[i].standing(model, i).1 / (rows[i].peak * rows[i].peak));
    let mut disturbances = filled(0.0, rows.len());
    for column in movable(model).map(|j| model.column(j)) {
        let shift = column.clone().fold(0.0, |shift, (i, a)| larger(shift, pulls[i] * a.abs()));
        column.for_each(|(i, a)| disturbances[i] = larger(disturbances[i], shift * a.abs()));
    }
    disturbances
}

/// The most that one of its columns would charge for a unit of each row.
fn prices(model: &Model, charges: &[f64]) -> Vec<f64> {
    let mut prices = filled(0.0, model.num_rows());
    for j in movable(model) {
        model.column(j).for_each(|(i, a)| prices[i] = larger(prices[i], charges[j] / a.abs()));
    }
    prices
}
