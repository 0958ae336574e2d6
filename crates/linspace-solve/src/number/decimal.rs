//! Rounding to so many significant decimal digits.
//!
//! The rule is to nearest, ties to even, where anything within about 2⁻³³ of a unit from a tie
//! counts as one. So an approximation of an exact tie, which real inputs often give, rounds as
//! the tie does, and the digits do not depend on how the value was approximated.

use std::f64::consts::{LOG2_10, LOG10_2};
use std::fmt;

use matvec_core::engine::{log2_magnitude, lowest_terms};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::expansion::Expansion;
use super::{Float, Number, Repr};

/// How many bits below the last digit the rule looks at.
pub(super) const FRACTION_BITS: u64 = 96;

/// Half the width of a tie, in units of 2⁻⁹⁶: the golden ratio's digits, so that no natural input
/// lies on the edge.
const TIE: u128 = 0x9E37_79B9_7F4A_7C15;

/// The precision of the arithmetic. Powers with exponents below 2⁴⁸ lose fewer than 56 bits.
pub(super) fn working_bits(digits: u64) -> u64 {
    (digits as f64 * LOG2_10) as u64 + FRACTION_BITS + 64
}

/// Rounds a magnitude with [`FRACTION_BITS`] bits below the point to an integer.
pub(super) fn round(fixed: BigInt) -> BigInt {
    let mut words = fixed.iter_u64_digits().map(u128::from);
    let low = words.next().unwrap_or(0) | words.next().unwrap_or(0) << 64;
    let (fraction, half) = (low % (1 << FRACTION_BITS), 1 << (FRACTION_BITS - 1));
    let threshold = if fixed.bit(FRACTION_BITS) { half - TIE } else { half + TIE };
    (fixed >> FRACTION_BITS) + u8::from(fraction > threshold)
}

/// A significand of a given number of digits, whose first digit stands for 10^`exponent`.
#[derive(Clone, Debug)]
pub(super) struct Decimal {
    pub(super) significand: BigInt,
    pub(super) exponent: i64,
}

impl Decimal {
    pub(super) fn to_rational(&self) -> BigRational {
        let digits = self.significand.magnitude().to_string().len() as i64;
        let scale = self.exponent + 1 - digits;
        let power = power_of_ten(scale.unsigned_abs());
        match scale {
            0.. => BigRational::from_integer(&self.significand * power),
            _ => lowest_terms(self.significand.clone(), power),
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.significand.to_string();
        let (first, rest) = text.split_at(1 + usize::from(self.significand.is_negative()));
        let point = if rest.is_empty() { "" } else { "." };
        write!(f, "{first}{point}{rest}e{:+}", self.exponent)
    }
}

pub(super) fn power_of_ten(exponent: u64) -> BigInt {
    num_traits::Pow::pow(BigInt::from(10), exponent)
}

/// Rounds fractions that share a denominator.
pub(crate) struct Rounder<'a> {
    digits: u64,
    denominator: &'a BigInt,
    /// Computed when first needed, as a long expansion never needs it.
    constants: Option<Constants>,
}

struct Constants {
    reciprocal: Float,
    /// 10^digits.
    limit: BigInt,
    /// Some k lately used, with 10ᵏ over the denominator: one in each residue class.
    scales: Vec<Option<(i64, Float)>>,
}

impl<'a> Rounder<'a> {
    /// With so many bits beyond the digits, an error is under 2⁻⁶ of the last digit. Then it cannot
    /// move a value that rounds above a power of ten to where it rounds below it.
    pub(crate) const LEAST_GUARD_BITS: f64 = 6.0;

    pub(crate) fn new(digits: u64, denominator: &'a BigInt) -> Self {
        Self { digits, denominator, constants: None }
    }

    /// The precision that a numerator needs.
    pub(crate) fn bits(&self) -> u64 {
        working_bits(self.digits)
    }

    /// The fraction with a numerator that is known exactly.
    pub(crate) fn exact(&mut self, numerator: BigInt) -> Number {
        if !numerator.is_zero() && Expansion::suits(&numerator, self.denominator, self.digits) {
            let expansion = Expansion::new(numerator, self.denominator.clone(), self.digits);
            return Number(Repr::Expansion(Box::new(expansion)));
        }
        self.approximate(&Float::new(numerator, 0, self.bits()))
    }

    /// The fraction with a numerator that is known to [`Self::bits`] bits.
    pub(crate) fn approximate(&mut self, numerator: &Float) -> Number {
        self.nearest(numerator).0
    }

    /// The fraction with a numerator whose relative error is at most 2^−`known_bits`, if every
    /// such value rounds the same way. `known_bits` covers the digits and the least guard.
    pub(crate) fn within(&mut self, numerator: &Float, known_bits: f64) -> Option<Number> {
        let (number, fixed) = self.nearest(numerator);
        if known_bits >= self.bits() as f64 {
            return Some(number);
        }
        // The arithmetic has erred by less than one unit, and each shift by one more.
        let error = (&fixed >> known_bits as u64) + 4;
        (round(&fixed - &error) == round(fixed + error)).then_some(number)
    }

    /// The result, and the magnitude that was rounded to its significand.
    fn nearest(&mut self, numerator: &Float) -> (Number, BigInt) {
        if numerator.mantissa.is_zero() {
            return (Number::ZERO, BigInt::ZERO);
        }
        let (digits, bits) = (self.digits, self.bits());
        let constants = self.constants.get_or_insert_with(|| {
            let reciprocal = Float::leading(self.denominator, bits).reciprocal(bits);
            let scales = vec![None; if bits <= 512 { 32 } else { 1 }];
            Constants { scales, reciprocal, limit: power_of_ten(digits) }
        });
        let log2 = log2_magnitude(&numerator.mantissa) + numerator.exponent as f64
            - log2_magnitude(self.denominator);
        // Never too high, so the significand is never short of digits.
        let mut exponent = (log2 * LOG10_2 - 1e-3).floor() as i64;
        let (mut significand, fixed) = loop {
            let scaled = numerator.times(constants.scale(digits as i64 - 1 - exponent, bits), bits);
            let magnitude = scaled.mantissa.abs();
            let fixed = match scaled.exponent + FRACTION_BITS as i64 {
                shift @ 0.. => magnitude << shift,
                shift => magnitude >> -shift,
            };
            let rounded = round(fixed.clone());
            if rounded <= constants.limit {
                break (rounded, fixed);
            }
            exponent += 1;
        };
        if significand == constants.limit {
            (significand, exponent) = (significand / 10, exponent + 1);
        }
        if numerator.mantissa.is_negative() {
            significand = -significand;
        }
        (Number(Repr::Decimal(Decimal { significand, exponent })), fixed)
    }
}

impl Constants {
    /// 10ᵏ over the denominator.
    fn scale(&mut self, k: i64, bits: u64) -> &Float {
        let class = k.rem_euclid(self.scales.len() as i64) as usize;
        self.scales[class].take_if(|scale| scale.0 != k);
        let compute = || {
            let power = Float::new(10.into(), 0, bits).power(k.unsigned_abs(), bits);
            let power = if k < 0 { power.reciprocal(bits) } else { power };
            (k, power.times(&self.reciprocal, bits))
        };
        &self.scales[class].get_or_insert_with(compute).1
    }
}
