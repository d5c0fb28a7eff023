//! Fractions from their lowest digits in base p: rational reconstruction.
//!
//! Only one weighted sum of the unknowns is reconstructed. Its denominator is nearly that of all, and then each
//! numerator is one product. The result is a guess, which the caller verifies.

use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::field::DIGIT_BITS;
use crate::Fractions;
use crate::limits::{Halting, Limits};

/// A fraction that needs this many bits less than the modulus has is taken to be no accident.
const MARGIN: usize = 48;
/// The bits beyond the sum's numerator that are kept of the others: the margin, and room for a missed factor.
const SPARE_BITS: usize = 2 * MARGIN;
/// The leading bits on which Lehmer's steps run. Their cofactors fit one word, and none of their quotients is a margin.
const LEADING_BITS: usize = 124;
const LARGEST_COFACTOR: i128 = 1 << 62;
const LARGEST_QUOTIENT: i128 = 1 << (MARGIN - 2);

/// A vector modulo a power of p.
pub(super) struct Expansion {
    p: u64,
    /// By place, and then by unknown.
    digits: Vec<Vec<u64>>,
    weights: Vec<u16>,
    /// The digits of the weighted sum, and what it carries into the next.
    sum: Vec<u64>,
    carry: u128,
    /// `p², p⁴, p⁸, …`
    squares: Vec<UBig>,
    /// The guesses so far. All were wrong, so the next keeps more bits.
    guesses: usize,
}

impl Expansion {
    pub(super) fn new(p: u64, size: usize) -> Expansion {
        // Any numbers do that have no pattern in common with a model.
        let next = |state: &u64| Some(state.wrapping_mul(p).wrapping_add(1));
        let weights = std::iter::successors(Some(p), next).map(|state| ((state >> 48) as u16).max(1)).take(size);
        let squares = vec![UBig::from(p).sqr()];
        Expansion { p, digits: Vec::new(), weights: weights.collect(), sum: Vec::new(), carry: 0, squares, guesses: 0 }
    }

    pub(super) fn digits(&self) -> &[Vec<u64>] {
        &self.digits
    }

    pub(super) fn push(&mut self, digits: Vec<u64>) {
        let terms = digits.iter().zip(&self.weights).map(|(&digit, &weight)| u128::from(digit) * u128::from(weight));
        let sum = self.carry + terms.sum::<u128>();
        self.sum.push((sum % u128::from(self.p)) as u64);
        self.carry = sum / u128::from(self.p);
        self.digits.push(digits);
        if self.digits.len() > 1 << self.squares.len() {
            self.squares.push(self.squares[self.squares.len() - 1].sqr());
        }
    }

    /// The number with these digits, by halves.
    fn number(&self, digits: &[u64]) -> UBig {
        match *digits {
            [] => UBig::ZERO,
            [low] => low.into(),
            [low, high] => (u128::from(low) + u128::from(high) * u128::from(self.p)).into(),
            _ => {
                let level = (digits.len() - 1).ilog2() as usize;
                let (low, high) = digits.split_at(1 << level);
                self.number(high) * &self.squares[level - 1] + self.number(low)
            }
        }
    }

    /// None if the digits are too few.
    pub(super) fn recover(&mut self, limits: &Limits) -> Halting<Option<Fractions>> {
        let power = |places: usize| UBig::from(self.p).pow(places);
        let Some((top, mut denominator)) = reconstruct(self.number(&self.sum), power(self.sum.len()), limits)? else {
            return Ok(None);
        };
        self.guesses += 1;
        let places =
            (top.unsigned_abs().bit_len() + SPARE_BITS * self.guesses).div_ceil(DIGIT_BITS).min(self.sum.len());
        let modulus = power(places);
        let (divisor, most_bits) = (ConstDivisor::new(modulus.clone()), modulus.bit_len() - MARGIN);
        let (mut numerators, mut digits) = (Vec::<IBig>::with_capacity(self.weights.len()), Vec::new());
        for j in 0..self.weights.len() {
            limits.poll_at(j)?;
            digits.clear();
            digits.extend(self.digits[..places].iter().map(|place| place[j]));
            let residue = (self.number(&digits) * &denominator) % &divisor;
            let numerator = if residue.bit_len() <= most_bits {
                residue.into()
            } else if let Some(size) = Some(&modulus - &residue).filter(|size| size.bit_len() <= most_bits) {
                -IBig::from(size)
            } else {
                // A factor of the denominator cancelled in the sum.
                let Some((numerator, factor)) = reconstruct(residue, modulus.clone(), limits)? else { return Ok(None) };
                numerators.iter_mut().for_each(|earlier| *earlier *= &factor);
                denominator *= factor;
                numerator
            };
            numerators.push(numerator);
        }
        Ok(Some(Fractions { numerators, denominator }))
    }
}

/// A short fraction that is `residue` modulo `modulus`. Euclid's algorithm shows it by a huge quotient (Monagan).
fn reconstruct(residue: UBig, modulus: UBig, limits: &Limits) -> Halting<Option<(IBig, UBig)>> {
    let (mut remainders, mut cofactors) = ([IBig::from(modulus), IBig::from(residue)], [IBig::ZERO, IBig::ONE]);
    for step in 1.. {
        let [larger, smaller] = &remainders;
        if larger.bit_len() >= smaller.bit_len() + MARGIN {
            let ([_, numerator], [_, denominator]) = (remainders, cofactors);
            return Ok(Some((numerator * denominator.sign(), denominator.unsigned_abs())));
        } else if smaller.is_zero() {
            break;
        }
        limits.poll_at(step)?;
        if let Some(steps) = lehmer_steps(larger, smaller) {
            let apply = |[u, v]: &[IBig; 2]| steps.map(|[a, b]| a * u + b * v);
            (remainders, cofactors) = (apply(&remainders), apply(&cofactors));
        } else {
            let (quotient, rest) = larger.div_rem(smaller);
            remainders = [smaller.clone(), rest];
            cofactors = [cofactors[1].clone(), &cofactors[0] - quotient * &cofactors[1]];
        }
    }
    Ok(None)
}

/// The matrix of as many of Euclid's steps as the leading bits decide, if they decide any.
fn lehmer_steps(larger: &IBig, smaller: &IBig) -> Option<[[i64; 2]; 2]> {
    let shift = larger.bit_len().saturating_sub(LEADING_BITS);
    let (mut u, mut v) = (i128::try_from(larger >> shift).ok()?, i128::try_from(smaller >> shift).ok()?);
    let [mut a, mut b, mut c, mut d] = [1, 0, 0, 1];
    while v + c > 0 && v + d > 0 {
        let quotient = (u + a) / (v + c);
        if quotient != (u + b) / (v + d) || quotient >= LARGEST_QUOTIENT || (b - quotient * d).abs() >= LARGEST_COFACTOR
        {
            break;
        }
        ([a, b, c, d], u, v) = ([c, d, a - quotient * c, b - quotient * d], v, u - quotient * v);
    }
    (b != 0).then_some([[a as i64, b as i64], [c as i64, d as i64]])
}
