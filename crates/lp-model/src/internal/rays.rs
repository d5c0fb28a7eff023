//! Rays summed in extended precision, for the model's numbers as they were typed.

use super::{Wide, decimal};
use crate::Model;

/// A sum below this share of its terms is what rounding the ray to doubles left of 0.
const ROUNDING: f64 = 16.0 * f64::EPSILON;
/// A ray is beyond doubt if no defect is above this share of its terms,
const PLAIN_DEFECT: f64 = 1e-13;
/// and the defects could not make up the gain even at this many times the values that the model's numbers suggest.
const PLAIN_REACH: f64 = 1e6;

/// What a ray gains, and what it leaves of the sums that must be 0 or have a sign.
#[derive(Default)]
pub struct Ray {
    gain: Wide,
    /// The magnitudes of the gain's terms, and what the data's last digits may add to them.
    terms: f64,
    allowance: f64,
    /// The largest defect beyond rounding: as it is, and as a share of its own terms.
    defect: f64,
    own_defect: f64,
    /// The largest share of its terms that rounding left in a sum, and what those with a bound would add to the gain.
    rounding: f64,
    rounded_gain: f64,
    /// The sum of all defects, each times a likely size of the value or dual that it multiplies.
    exposure: f64,
}

impl Ray {
    /// None if `ray` is unusable.
    pub fn farkas(model: &Model, ray: &[f64]) -> Option<Ray> {
        require_usable(model, ray, model.num_rows())?;
        let side = |multiplier: f64, lower: f64, upper: f64| if multiplier > 0.0 { lower } else { upper };
        let (mut proof, mut y, mut row_sizes) = (Ray::default(), vec![0.0; ray.len()], vec![0.0; ray.len()]);
        for (i, &multiplier) in ray.iter().enumerate() {
            let side = side(multiplier, model.row_lower()[i], model.row_upper()[i]);
            // A multiplier with no side to rest on counts as 0, so that its error shows in the columns.
            if side.is_finite() && multiplier != 0.0 {
                (y[i], row_sizes[i]) = (multiplier, side.abs());
                proof.add(side, multiplier.into());
            }
        }
        let mut defects = Vec::new();
        for j in 0..model.num_columns() {
            let entries = || model.column(j).filter(|&(i, _)| y[i] != 0.0);
            let sum = entries().fold(Sum::default(), |sum, (i, a)| sum.plus(a, -y[i]));
            let (multiplier, share) = (sum.value.value(), sum.share());
            let side = side(multiplier, model.column_lower()[j], model.column_upper()[j]);
            if share == 0.0 {
                continue;
            } else if !side.is_finite() {
                proof.note_defect(&sum);
                defects.push((j, multiplier.abs()));
            } else if share <= ROUNDING {
                proof.note_defect(&sum);
                proof.rounded_gain += multiplier * side;
            } else {
                proof.add(side, sum.value.normalized());
                proof.allowance += sum.allowance * side.abs();
                entries().for_each(|(i, a)| row_sizes[i] += (a * side).abs());
            }
        }
        let reach = |j: usize| model.column(j).map(|(i, a)| row_sizes[i] / a.abs()).fold(0.0, f64::max);
        proof.exposure = defects.into_iter().map(|(j, defect)| defect * reach(j)).sum();
        Some(proof)
    }

    /// None if `ray` is unusable, or runs into a column's bound.
    pub fn improving(model: &Model, ray: &[f64]) -> Option<Ray> {
        require_usable(model, ray, model.num_columns())?;
        let is_blocked = |change: f64, lower: f64, upper: f64| if change > 0.0 { upper } else { lower }.is_finite();
        let (mut proof, mut sums) = (Ray::default(), vec![(Sum::default(), 0.0f64); model.num_rows()]);
        for (j, &change) in ray.iter().enumerate().filter(|entry| *entry.1 != 0.0) {
            if is_blocked(change, model.column_lower()[j], model.column_upper()[j]) {
                return None;
            }
            proof.add(model.costs()[j], (-model.sense().sign() * change).into());
            for (i, a) in model.column(j) {
                sums[i] = (sums[i].0.plus(a, change), sums[i].1.max((model.costs()[j] / a).abs()));
            }
        }
        for (i, (sum, reach)) in sums.iter().enumerate().filter(|(_, (sum, _))| sum.share() > 0.0) {
            if is_blocked(sum.value.value(), model.row_lower()[i], model.row_upper()[i]) {
                proof.note_defect(sum);
                proof.exposure += sum.value.value().abs() * reach;
            }
        }
        Some(proof)
    }

    fn add(&mut self, datum: f64, multiplier: Wide) {
        self.gain = self.gain.plus_product(decimal::typed(datum), multiplier);
        self.terms += (datum * multiplier.high).abs();
        self.allowance += decimal::allowance(datum) * multiplier.high.abs();
    }

    fn note_defect(&mut self, sum: &Sum) {
        if sum.share() <= ROUNDING {
            self.rounding = self.rounding.max(sum.share());
        } else {
            self.defect = self.defect.max(sum.value.value().abs());
            self.own_defect = self.own_defect.max(sum.share());
        }
    }

    /// The gain, less what rounding and the data's last digits may have put into it.
    fn sure_gain(&self) -> f64 {
        self.gain.value() - self.allowance - (Wide::ROUNDING + 2.0 * self.rounding) * self.terms
    }

    /// The backward error of the proof, over the share of its terms that it gains.
    pub fn error(&self) -> f64 {
        let error = self.defect.max(self.own_defect * self.terms) / self.sure_gain();
        if self.sure_gain() > 0.0 && error.is_finite() { error } else { f64::INFINITY }
    }

    /// Whether the claim needs no vertex to confirm it.
    pub fn is_plain(&self) -> bool {
        let at_stake = PLAIN_REACH * self.exposure.max(self.own_defect * self.terms) - self.rounded_gain.min(0.0);
        self.error().is_finite() && self.own_defect <= PLAIN_DEFECT && at_stake < self.sure_gain()
    }
}

/// A sum of products with the model's entries.
#[derive(Clone, Copy, Default)]
struct Sum {
    value: Wide,
    size: f64,
    allowance: f64,
}

impl Sum {
    fn plus(self, entry: f64, factor: f64) -> Sum {
        Sum {
            value: self.value.plus_product(decimal::typed(entry), factor.into()),
            size: self.size + (entry * factor).abs(),
            allowance: self.allowance + decimal::allowance(entry) * factor.abs(),
        }
    }

    /// The share of the terms that is left; 1 if they overflow.
    fn share(&self) -> f64 {
        let left = self.value.value().abs();
        if left <= Wide::ROUNDING * self.size && left.is_finite() { 0.0 } else { (left / self.size).min(1.0) }
    }
}

/// A product that comes out as 0 would hide a defect.
fn require_usable(model: &Model, ray: &[f64], length: usize) -> Option<()> {
    let least = |entries: &[f64]| {
        entries.iter().filter(|&&entry| entry != 0.0).fold(1.0, |least, entry| entry.abs().min(least))
    };
    let is_finite = ray.len() == length && ray.iter().all(|entry| entry.is_finite());
    (is_finite && least(ray) * least(model.matrix().data()) >= f64::MIN_POSITIVE).then_some(())
}
