//! Scale factors. They are powers of two, so scaling and unscaling are exact.

use lp_model::Model;

/// Passes of geometric scaling; more change little.
const GEOMETRIC_PASSES: usize = 2;
/// No factor goes beyond 2 to this power or its inverse, so that scaled data stays in range.
const MAX_EXPONENT: i32 = 60;
const EXPONENT_BIAS: i32 = f64::MAX_EXP - 1;
const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;

/// The binary logarithm of the magnitude, rounded down.
fn exponent(value: f64) -> i32 {
    (value.abs().to_bits() >> FRACTION_BITS) as i32 - EXPONENT_BIAS
}

fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent.clamp(-MAX_EXPONENT, MAX_EXPONENT) + EXPONENT_BIAS) as u64) << FRACTION_BITS)
}

/// A power of two near the geometric mean of the finite nonzero magnitudes, or 1 if there are none.
pub(crate) fn typical(values: impl Iterator<Item = f64>) -> f64 {
    let exponents = values.filter(|value| value.is_normal()).map(|value| i64::from(exponent(value)));
    let (sum, count) = exponents.fold((0, 0), |(sum, count), exponent| (sum + exponent, count + 1));
    power_of_two(sum.checked_div(count).unwrap_or(0) as i32)
}

/// The least and the greatest of some exponents.
#[derive(Clone, Copy)]
struct Spread(i32, i32);

impl Spread {
    const EMPTY: Spread = Spread(i32::MAX, i32::MIN);

    fn with(self, exponent: i32) -> Spread {
        Spread(self.0.min(exponent), self.1.max(exponent))
    }

    fn middle(self) -> i32 {
        if self.0 <= self.1 { (self.0 + self.1) / 2 } else { 0 }
    }

    fn top(self) -> i32 {
        if self.0 <= self.1 { self.1 } else { 0 }
    }
}

/// Factors for the columns and for the rows: geometric scaling, then each row's and column's largest entry near 1.
pub(crate) fn factors(model: &Model) -> (Vec<f64>, Vec<f64>) {
    let spread =
        |j: usize, rows: &[i32]| model.column(j).fold(Spread::EMPTY, |s, (i, a)| s.with(exponent(a) + rows[i]));
    let mut rows = vec![0; model.num_rows()];
    let is_level = model.matrix().data().iter().all(|&a| exponent(a) == 0);
    if is_level {
        return (vec![1.0; model.num_columns()], vec![1.0; model.num_rows()]);
    }
    let mut spreads = vec![Spread::EMPTY; model.num_rows()];
    for pass in 0..=GEOMETRIC_PASSES {
        for j in 0..model.num_columns() {
            let shift = if pass == 0 { 0 } else { spread(j, &rows).middle() };
            model.column(j).for_each(|(i, a)| spreads[i] = spreads[i].with(exponent(a) - shift));
        }
        for (row, spread) in rows.iter_mut().zip(&mut spreads) {
            let spread = std::mem::replace(spread, Spread::EMPTY);
            let shift = if pass < GEOMETRIC_PASSES { spread.middle() } else { spread.top() };
            *row = -shift.clamp(-MAX_EXPONENT, MAX_EXPONENT);
        }
    }
    let columns = (0..model.num_columns()).map(|j| power_of_two(-spread(j, &rows).top())).collect();
    (columns, rows.into_iter().map(power_of_two).collect())
}
