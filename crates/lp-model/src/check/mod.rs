//! The check of an answer against a model, in the model's own units.
//!
//! Each function gives a relative error, to be compared with a tolerance. An array of the wrong length, or one that
//! holds NaN, has an infinite error.
//!
//! These are backward errors: an answer that passes is exact for a model whose numbers differ by that share. Where a
//! model is ill-conditioned that does not make the answer true, so the solver asks for more before it makes a claim.

mod ray_sums;
mod rays;
mod terms;

pub use rays::{Conflict, conflict, crossed_bounds, farkas_ray, improving_ray};

use crate::internal::parts;
use crate::{Basis, BasisState, Item, Model};
use terms::{Term, all, largest, multipliers, values};

/// What rounding a value to a double, and summing a few such, leaves in a term.
const TERM_ROUNDING: f64 = 4.0 * f64::EPSILON;

/// How far a point is from a proven optimum.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Errors {
    /// The worst violation of a bound or row, over 1 plus the size of that row's own terms.
    pub primal: f64,
    /// The worst reduced cost that no bound supports, over 1 plus the size of that column's own terms.
    pub dual: f64,
    /// The duality gap, over 1 plus the objective's size: the objective less the bound that the duals prove, or the
    /// sum of its terms by magnitude if that is more, so that a violated row cannot cancel a true gap elsewhere.
    /// What the rounding of the terms explains does not count.
    pub gap: f64,
}

impl Errors {
    /// The largest of the three.
    pub fn worst(&self) -> f64 {
        self.primal.max(self.dual).max(self.gap)
    }
}

/// One column's or row's share in the errors of a point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// The column or row.
    pub item: Item,
    /// Its value or activity.
    pub value: f64,
    /// Its reduced cost or dual.
    pub multiplier: f64,
    /// Its own errors; `gap` is its part of the sum.
    pub errors: Errors,
}

const UNUSABLE: Errors = Errors { primal: f64::INFINITY, dual: f64::INFINITY, gap: f64::INFINITY };

/// The worst relative violation of a bound or row at `x`.
pub fn feasibility(model: &Model, x: &[f64]) -> f64 {
    values(model, x).map_or(f64::INFINITY, |values| largest(all(model, values).map(|value| value.violation())))
}

/// The worst violation beyond rounding, relative to the violated bound alone. Where values are large, a point can
/// pass [`feasibility`] in a model that has no feasible point at all, and this shows it.
pub fn strict_feasibility(model: &Model, x: &[f64]) -> f64 {
    /// What solving and summing may leave in a row, as a share of its terms.
    const ROUNDING: f64 = 1e-13;
    let violation = |term: Term| {
        let nearest = term.value.max(term.lower).min(term.upper);
        ((term.value - nearest).abs() - ROUNDING * term.size) / (1.0 + nearest.abs())
    };
    values(model, x).map_or(f64::INFINITY, |values| largest(all(model, values).map(violation)))
}

/// The errors of the claim that the values `x` are optimal and the duals `y` prove it.
pub fn optimum(model: &Model, x: &[f64], y: &[f64]) -> Errors {
    let (Some(value), Some(multiplier)) = terms(model, x, y) else { return UNUSABLE };
    let (sign, objective) = (model.sense().sign(), model.objective(x));
    let scale = 1.0 / (1.0 + objective.abs());
    let share = |k: usize| Share::of(&value(k), &multiplier(k), scale);
    let parts =
        lp_threads::map(parts::of_items(model).into_iter(), |items| items.map(share).fold(Share::NONE, Share::plus));
    let Share { errors: total, bound, noise: rounding } = parts.into_iter().fold(Share::NONE, Share::plus);
    let plain_gap =
        ((objective - model.objective_constant() - sign * bound).abs() - rounding) / (1.0 + objective.abs());
    Errors { gap: largest([total.gap, plain_gap]), ..total }
}

/// The columns and rows with an error above `threshold`, worst first. Empty if an array does not fit the model.
pub fn violations(model: &Model, x: &[f64], y: &[f64], threshold: f64) -> Vec<Violation> {
    let (Some(value), Some(multiplier)) = terms(model, x, y) else { return Vec::new() };
    let (sign, scale) = (model.sense().sign(), 1.0 / (1.0 + model.objective(x).abs()));
    let violation = |k: usize| {
        let (value, multiplier) = (value(k), multiplier(k));
        let errors = Share::of(&value, &multiplier, scale).errors;
        Violation { item: value.item, value: value.value, multiplier: sign * multiplier.value, errors }
    };
    let mut found: Vec<_> = all(model, violation).filter(|violation| violation.errors.worst() > threshold).collect();
    found.sort_by(|a, b| b.errors.worst().total_cmp(&a.errors.worst()));
    found
}

/// The values and the multipliers, as those of a minimisation.
fn terms<'a>(
    model: &'a Model,
    x: &'a [f64],
    y: &[f64],
) -> (Option<impl Fn(usize) -> Term + use<'a>>, Option<impl Fn(usize) -> Term + use<'a>>) {
    let sign = model.sense().sign();
    (values(model, x), multipliers(model, sign, sign, y))
}

/// The errors of some items, their part of the bound that the duals prove, and the rounding in their part of the gap.
struct Share {
    errors: Errors,
    bound: f64,
    noise: f64,
}

impl Share {
    const NONE: Share = Share { errors: Errors { primal: 0.0, dual: 0.0, gap: 0.0 }, bound: 0.0, noise: 0.0 };

    /// The gap is multiplied by `scale`.
    #[inline]
    fn of(value: &Term, multiplier: &Term, scale: f64) -> Share {
        let side = multiplier.side();
        let distance = value.value - side.unwrap_or(0.0);
        let unsupported = if side.is_some() { 0.0 } else { multiplier.value.abs() };
        let reach = if side.is_some() { distance.abs() + value.value.abs() } else { distance.abs() };
        let noise = TERM_ROUNDING * (value.size * multiplier.value.abs() + multiplier.size * reach);
        let errors = Errors {
            primal: largest([value.violation()]),
            dual: largest([unsupported / (1.0 + multiplier.size)]),
            gap: largest([((multiplier.value * distance).abs() - noise) * scale]),
        };
        Share { errors, bound: multiplier.value * side.unwrap_or(0.0), noise }
    }

    #[inline]
    fn plus(self, other: Share) -> Share {
        let (a, b) = (self.errors, other.errors);
        let errors = Errors { primal: a.primal.max(b.primal), dual: a.dual.max(b.dual), gap: a.gap + b.gap };
        Share { errors, bound: self.bound + other.bound, noise: self.noise + other.noise }
    }
}

/// How far `x` and `y` are from the basic solution of `basis`: nonbasic items off their bound, or basic ones with
/// a reduced cost. Infinite if the count of basic items is wrong. Whether the basis is nonsingular is not tested.
pub fn basis(model: &Model, x: &[f64], y: &[f64], basis: &Basis) -> f64 {
    let states = || basis.columns.iter().chain(&basis.rows);
    let fits = (basis.columns.len(), basis.rows.len()) == (model.num_columns(), model.num_rows())
        && states().filter(|&&state| state == BasisState::Basic).count() == model.num_rows();
    let (true, (Some(values), Some(multipliers))) = (fits, terms(model, x, y)) else {
        return f64::INFINITY;
    };
    largest(all(model, |k| (values(k), multipliers(k))).zip(states()).map(|((value, multiplier), state)| {
        let off = |rest: f64| (value.value - rest).abs() / (1.0 + value.size);
        match (state, value.item) {
            (BasisState::Basic, Item::Row(row)) => y[row.0].abs(),
            (BasisState::Basic, Item::Column(_)) => multiplier.value.abs() / (1.0 + multiplier.size),
            (BasisState::Lower, _) => off(value.lower),
            (BasisState::Upper, _) => off(value.upper),
            (BasisState::Zero, _) => off(0.0),
        }
    }))
}
