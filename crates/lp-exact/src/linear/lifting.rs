//! The digits of a solution in base p, lowest first, as in long division.
//!
//! The matrix and the right side are cut into digits too, `B = B₀ + pB₁ + …`, so that two words hold every carry.

use dashu_int::IBig;
use dashu_int::ops::DivRem;

use super::Entry;
use super::factor::Inverse;
use super::recover::Expansion;
use super::rows::Rows;
use crate::Fractions;
use crate::limits::{Halting, Limits};

/// The digits at the first attempt to recover the fractions. Each later one has a third more.
const FIRST_DIGITS: usize = 3;
/// For each digit of each unknown: itself, and its share of the few vectors of numerators that a pivot needs.
const BYTES_PER_DIGIT: usize = 32;

pub(super) fn solve(entries: &[Entry], inverse: &Inverse, b: &[IBig], limits: &Limits) -> Halting<Fractions> {
    let (field, size) = (inverse.field, b.len());
    let (mut lowest, mut higher) = (Vec::with_capacity(entries.len()), Vec::new());
    for &(i, j, a) in entries {
        for_each_digit(a, field.p, |place, digit| match place {
            0 => lowest.push((i, j, digit)),
            _ => higher.push((i, j, place, digit)),
        });
    }
    let lowest = Rows::new(size, lowest.iter().copied());
    let mut sides: Vec<Vec<(usize, i64)>> = Vec::new();
    for (i, side) in b.iter().enumerate() {
        for_each_digit(side, field.p, |place, digit| {
            sides.resize_with(sides.len().max(place + 1), Vec::new);
            sides[place].push((i, digit));
        });
    }

    let (mut x, mut carries) = (Expansion::new(field.p, size), vec![0i128; size]);
    let mut wanted = FIRST_DIGITS;
    loop {
        limits.require_memory(BYTES_PER_DIGIT * size * wanted)?;
        for place in x.digits().len()..wanted {
            limits.poll()?;
            sides.get(place).into_iter().flatten().for_each(|&(i, digit)| carries[i] += i128::from(digit));
            for &(i, j, own_place, digit) in higher.iter().filter(|entry| entry.2 <= place) {
                carries[i] -= product(digit, x.digits()[place - own_place][j]);
            }
            let digits = inverse.apply(&carries);
            for (i, carry) in carries.iter_mut().enumerate() {
                *carry = field.divide(lowest.row(i).fold(*carry, |sum, (j, a)| sum - product(a, digits[j])));
            }
            x.push(digits);
        }
        if let Some(x) = x.recover(limits)?
            && is_solution(entries, &x, b, limits)?
        {
            return Ok(x);
        }
        wanted += wanted.div_ceil(3);
    }
}

#[inline]
fn product(digit: i64, residue: u64) -> i128 {
    i128::from(digit) * i128::from(residue as i64)
}

/// Gives the place and the value of each digit, with the number's own sign.
fn for_each_digit(number: &IBig, p: u64, mut take: impl FnMut(usize, i64)) {
    let (mut rest, mut place) = (number.clone(), 0);
    while !rest.is_zero() {
        if let Some(last) = i64::try_from(&rest).ok().filter(|last| last.unsigned_abs() < p) {
            return take(place, last);
        }
        let digit;
        (rest, digit) = rest.div_rem(p as i64);
        take(place, digit);
        place += 1;
    }
}

fn is_solution(entries: &[Entry], x: &Fractions, b: &[IBig], limits: &Limits) -> Halting<bool> {
    let mut residuals: Vec<IBig> = b.iter().map(|side| side * &x.denominator).collect();
    for (step, &(i, j, a)) in entries.iter().enumerate() {
        limits.poll_at(step)?;
        residuals[i] -= a * &x.numerators[j];
    }
    Ok(residuals.iter().all(IBig::is_zero))
}
