//! Rounding to so many significant decimal digits.
//!
//! The rule is to nearest, ties to even. An approximation is rounded only if everything within its
//! error rounds the same way, so the digits do not depend on how a value was found.

use std::f64::consts::{LOG2_10, LOG10_2};
use std::fmt;

use matvec_core::engine::log2_magnitude;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::expansion::Expansion;
use super::{Float, Number, Repr};

/// How many bits below the last digit are computed.
const FRACTION_BITS: u64 = 96;

/// The precision of the arithmetic. Powers with exponents below 2⁴⁸ lose fewer than 56 bits.
pub(super) fn working_bits(digits: u64) -> u64 {
    (digits as f64 * LOG2_10) as u64 + FRACTION_BITS + 64
}

/// The integer nearest to a fraction that is not negative.
pub(super) fn round(numerator: &BigInt, denominator: &BigInt) -> BigInt {
    let (floor, remainder) = numerator.div_rem(denominator);
    let is_up = (remainder * 2u8 + u8::from(floor.is_odd())) > *denominator;
    floor + u8::from(is_up)
}

/// A significand of a given number of digits, whose first digit stands for 10^`exponent`.
#[derive(Clone, Debug)]
pub(super) struct Decimal {
    pub(super) significand: BigInt,
    pub(super) exponent: i64,
}

impl Decimal {
    /// A numerator and a positive denominator.
    pub(super) fn to_parts(&self) -> (BigInt, BigInt) {
        let scale = self.exponent + 1 - digit_count(&self.significand);
        let power = power_of_ten(scale.unsigned_abs());
        match scale {
            0.. => (&self.significand * power, BigInt::ONE),
            _ => (self.significand.clone(), power),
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

/// The decimal digits of an integer that is not zero.
pub(super) fn digit_count(integer: &BigInt) -> i64 {
    let magnitude = integer.magnitude();
    magnitude
        .to_u64()
        .map_or_else(|| magnitude.to_string().len() as i64, |word| i64::from(word.ilog10()) + 1)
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
    /// move a value from above a power of ten to where it rounds below it.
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
        let leading = Float::leading(&numerator, self.bits());
        self.within(&leading, f64::INFINITY).unwrap_or_else(|| {
            let exponent = self.scale(&leading).1;
            let k = self.digits as i64 - 1 - exponent;
            let [above, below] = [k, -k].map(|k| power_of_ten(k.max(0) as u64));
            let significand = round(&(numerator.abs() * above), &(self.denominator * below));
            self.decimal(significand, exponent, &leading)
        })
    }

    /// The fraction with a numerator whose relative error is at most 2^−`known_bits`, if every
    /// such value rounds the same way. `known_bits` covers the digits and the least guard.
    pub(crate) fn within(&mut self, numerator: &Float, known_bits: f64) -> Option<Number> {
        if numerator.mantissa.is_zero() {
            return Some(Number::ZERO);
        }
        let (fixed, exponent) = self.scale(numerator);
        // The arithmetic has erred by less than one unit, and each shift by one more.
        let error = (&fixed >> (known_bits as u64).min(self.bits())) + 4;
        let raised = fixed + (1u128 << (FRACTION_BITS - 1));
        let [low, high]: [BigInt; 2] =
            [&raised - &error, raised + error].map(|end: BigInt| end >> FRACTION_BITS);
        (low == high).then(|| self.decimal(low, exponent, numerator))
    }

    /// The significand of a nonzero fraction with [`FRACTION_BITS`] below its point, and its exponent.
    fn scale(&mut self, numerator: &Float) -> (BigInt, i64) {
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
        loop {
            let scaled = numerator.times(constants.scale(digits as i64 - 1 - exponent, bits), bits);
            let magnitude = scaled.mantissa.abs();
            let fixed = match scaled.exponent + FRACTION_BITS as i64 {
                shift @ 0.. => magnitude << shift,
                shift => magnitude >> -shift,
            };
            if &fixed >> FRACTION_BITS < constants.limit {
                return (fixed, exponent);
            }
            exponent += 1;
        }
    }

    /// A rounded magnitude, which may have reached a power of ten, with the sign of `numerator`.
    fn decimal(&self, mut significand: BigInt, mut exponent: i64, numerator: &Float) -> Number {
        if self.constants.as_ref().is_some_and(|constants| significand == constants.limit) {
            (significand, exponent) = (significand / 10, exponent + 1);
        }
        if numerator.mantissa.is_negative() {
            significand = -significand;
        }
        Number(Repr::Decimal(Decimal { significand, exponent }))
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
