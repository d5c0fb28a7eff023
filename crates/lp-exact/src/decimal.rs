//! The rational number that a double stands for: the shortest decimal that reads back as it.

use dashu_int::{IBig, UBig};

/// No two decimals with fewer digits than this number read back as the same double.
const DISTINCT: f64 = 1e15;
/// Powers of ten that are exact as doubles.
const POWERS: [f64; 13] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12];

/// `digits·10^exponent`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decimal {
    digits: i64,
    exponent: i32,
}

impl Decimal {
    /// `value` must be finite.
    pub(crate) fn of(value: f64) -> Decimal {
        Decimal::with_few_places(value).unwrap_or_else(|| Decimal::as_printed(value))
    }

    /// A quotient of two exact doubles is rounded just as reading the decimal would round it.
    fn with_few_places(value: f64) -> Option<Decimal> {
        POWERS.iter().zip(0..).find_map(|(power, places)| {
            let digits = (value * power + 0.5f64.copysign(value)) as i64;
            ((digits as f64).abs() < DISTINCT && digits as f64 / power == value)
                .then_some(Decimal { digits, exponent: -places })
        })
    }

    fn as_printed(value: f64) -> Decimal {
        let text = format!("{value:e}");
        let (mantissa, exponent) = text.split_once('e').expect("a finite number has an exponent");
        let (whole, places) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let size = whole.chars().chain(places.chars()).filter_map(|c| c.to_digit(10));
        let digits = value.signum() as i64 * size.fold(0, |size, digit| 10 * size + i64::from(digit));
        Decimal { digits, exponent: exponent.parse::<i32>().expect("an exponent is whole") - places.len() as i32 }
    }

    /// The digits after the point.
    pub(crate) fn places(self) -> u32 {
        self.exponent.min(0).unsigned_abs()
    }

    /// The number times `10^places`, for at least its own places.
    pub(crate) fn shifted(self, places: u32) -> IBig {
        self.digits * IBig::from(power_of_ten(places.checked_add_signed(self.exponent).expect("enough places")))
    }
}

pub(crate) fn power_of_ten(exponent: u32) -> UBig {
    10u128.checked_pow(exponent).map_or_else(|| UBig::from(10u8).pow(exponent as usize), UBig::from)
}

/// The most places that any of the finite `numbers` has.
pub(crate) fn most_places<'a>(numbers: impl IntoIterator<Item = &'a f64>) -> u32 {
    let finite = numbers.into_iter().filter(|number| number.is_finite());
    finite.map(|&number| Decimal::of(number).places()).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn a_double_is_the_decimal_that_was_typed() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for _ in 0..50_000 {
            let limit = 10i64.pow(rng.random_range(1..=15));
            let typed = Decimal { digits: rng.random_range(1 - limit..limit), exponent: rng.random_range(-25..10) };
            let value = format!("{}e{}", typed.digits, typed.exponent).parse().unwrap();
            assert_eq!(Decimal::of(value).shifted(25), typed.shifted(25), "{value}");
        }
        assert_eq!(Decimal::of(0.1 + 0.2).shifted(17), IBig::from(30_000_000_000_000_004i64));
        assert_eq!([5e-324, f64::MAX, -0.0].map(|value| Decimal::of(value).places()), [324, 0, 0]);
    }
}
