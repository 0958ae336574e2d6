//! Rounding to so many significant decimal digits.
//!
//! The rule is to nearest, ties to even. An approximation is rounded only if everything within its
//! error rounds the same way, so the digits do not depend on how a value was found.

use std::f64::consts::{LOG2_10, LOG10_2};
use std::fmt;

use dashu_int::IBig;
use dashu_int::ops::Abs as _;
use matvec_core::engine::{from_fast, log2_magnitude, to_fast};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};
use verified_float::real::{self, Real};

use super::expansion::Expansion;
use super::{Number, Repr};

/// How many bits below the last digit are computed.
const FRACTION_BITS: u64 = 96;

/// The precision of the arithmetic. A few roundings lose far fewer bits than are spare.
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
    /// Returns the nearest double. A significand and a power of ten that are both exact doubles
    /// give it in one rounded division (Clinger, "How to Read Floating Point Numbers Accurately").
    pub(super) fn to_f64(&self) -> Option<f64> {
        let short = self.significand.to_i64().filter(|word| word.unsigned_abs() < 1 << 53);
        match short.map(|word| (word, digit_count(&self.significand) - 1 - self.exponent)) {
            Some((word, places @ 0..=22)) => Some(word as f64 / 10u128.pow(places as u32) as f64),
            _ => self.to_string().parse().ok(),
        }
    }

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
        // Eigenvectors have millions of short entries, so those are spelt without the heap.
        if let Some(word) = self.significand.to_i64() {
            let (sign, word) = (if word < 0 { "-" } else { "" }, word.unsigned_abs());
            let (mut buffer, length) =
                ([b'.'; 20], word.checked_ilog10().unwrap_or(0) as usize + 1);
            let mut rest = word;
            for place in (2..=length).rev().chain([0]) {
                (buffer[place], rest) = (b'0' + (rest % 10) as u8, rest / 10);
            }
            let digits = str::from_utf8(&buffer[..length + usize::from(length > 1)])
                .map_err(|_| fmt::Error)?;
            return write!(f, "{sign}{digits}e{:+}", self.exponent);
        }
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
    denominator: Real,
    log2_denominator: f64,
    /// 10^digits.
    limit: IBig,
    /// Some k lately used, with 10ᵏ over the denominator: one in each residue class.
    scales: Vec<Option<(i64, Real)>>,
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
        let leading = real::leading(&numerator, self.bits() as usize);
        self.within(&leading, f64::INFINITY).unwrap_or_else(|| {
            let exponent = self.scale(&leading).1;
            let k = self.digits as i64 - 1 - exponent;
            let [above, below] = [k, -k].map(|k| power_of_ten(k.max(0) as u64));
            let significand = round(&(numerator.abs() * above), &(self.denominator * below));
            self.decimal(to_fast(&significand), exponent, &leading)
        })
    }

    /// The fraction with a numerator whose relative error is at most 2^−`known_bits`, if every
    /// such value rounds the same way. `known_bits` covers the digits and the least guard.
    pub(crate) fn within(&mut self, numerator: &Real, known_bits: f64) -> Option<Number> {
        if real::is_zero(numerator) {
            return Some(Number::ZERO);
        }
        let (fixed, exponent) = self.scale(numerator);
        // The arithmetic has erred by less than one unit, and each shift by one more.
        let error = (&fixed >> (known_bits as u64).min(self.bits()) as usize) + 4;
        let raised = fixed + (1u128 << (FRACTION_BITS - 1));
        let [low, high]: [IBig; 2] =
            [&raised - &error, raised + error].map(|end: IBig| end >> FRACTION_BITS as usize);
        (low == high).then(|| self.decimal(low, exponent, numerator))
    }

    /// The significand of a nonzero fraction with [`FRACTION_BITS`] below its point, and its
    /// exponent.
    fn scale(&mut self, numerator: &Real) -> (IBig, i64) {
        let digits = self.digits;
        let bits = self.bits() as usize;
        let constants = self.constants.get_or_insert_with(|| Constants {
            denominator: real::leading(self.denominator, bits),
            log2_denominator: log2_magnitude(self.denominator),
            limit: IBig::from(10).pow(digits as usize),
            scales: vec![None; if bits <= 512 { 32 } else { 1 }],
        });
        let log2 = real::log2(numerator) - constants.log2_denominator;
        // Never too high, so the significand is never short of digits.
        let mut exponent = (log2 * LOG10_2 - 1e-3).floor() as i64;
        loop {
            let scale = constants.scale(digits as i64 - 1 - exponent, bits).repr();
            let magnitude = (numerator.repr().significand() * scale.significand()).abs();
            let fixed =
                match numerator.repr().exponent() + scale.exponent() + FRACTION_BITS as isize {
                    shift @ 0.. => magnitude << shift as usize,
                    shift => magnitude >> shift.unsigned_abs(),
                };
            if &fixed >> (FRACTION_BITS as usize) < constants.limit {
                return (fixed, exponent);
            }
            exponent += 1;
        }
    }

    /// A rounded magnitude, which may have reached a power of ten, with the sign of `numerator`.
    fn decimal(&self, mut significand: IBig, mut exponent: i64, numerator: &Real) -> Number {
        if self.constants.as_ref().is_some_and(|constants| significand == constants.limit) {
            (significand, exponent) = (significand / 10, exponent + 1);
        }
        if *numerator < Real::ZERO {
            significand = -significand;
        }
        Number(Repr::Decimal(Decimal { significand: from_fast(&significand), exponent }))
    }
}

impl Constants {
    /// 10ᵏ over the denominator.
    fn scale(&mut self, k: i64, bits: usize) -> &Real {
        let class = k.rem_euclid(self.scales.len() as i64) as usize;
        self.scales[class].take_if(|scale| scale.0 != k);
        let compute =
            || (k, real::from_integer(10.into(), bits).powi(k.into()) / &self.denominator);
        &self.scales[class].get_or_insert_with(compute).1
    }
}
