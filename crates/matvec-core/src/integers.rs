//! What `num-bigint` lacks or does slowly.

use dashu_int::{IBig, UBig, Word};
use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::{Entry, Error, half_gcd};

/// The greatest common divisor, by Lehmer's method or the half-gcd algorithm.
pub fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    if let (Some(a), Some(b)) = (a.magnitude().to_u64(), b.magnitude().to_u64()) {
        return Integer::gcd(&a, &b).into();
    }
    from_fast(&half_gcd::gcd(&to_fast(a), &to_fast(b)))
}

/// Converts an integer to the type of `dashu`, which allocates nothing up to two words and is
/// faster on long integers.
#[doc(hidden)]
pub fn to_fast(integer: &BigInt) -> IBig {
    if let Some(short) = integer.to_i128() {
        return short.into();
    }
    let magnitude = IBig::from(UBig::from_le_bytes(&integer.magnitude().to_bytes_le()));
    if integer.is_negative() { -magnitude } else { magnitude }
}

/// The inverse of [`to_fast`].
#[doc(hidden)]
pub fn from_fast(integer: &IBig) -> BigInt {
    let (sign, words) = integer.as_sign_words();
    let halves = |&word: &Word| (0..Word::BITS / 32).map(move |k| (word >> (32 * k)) as u32);
    let sign = if sign == dashu_int::Sign::Negative { Sign::Minus } else { Sign::Plus };
    BigInt::new(sign, words.iter().flat_map(halves).collect())
}

/// The least common multiple of two positive integers.
pub fn lcm(a: BigInt, b: &BigInt) -> BigInt {
    if a == *b || (&a % b).is_zero() { a } else { b / gcd(&a, b) * a }
}

/// The exact value of each entry.
pub fn rationals(values: impl IntoIterator<Item: Entry>) -> Result<Vec<BigRational>, Error> {
    values.into_iter().map(|value| Ok(value.into_scalar()?.to_rational())).collect()
}

/// The values times their least common denominator, and that denominator.
pub fn cleared(values: Vec<BigRational>) -> (Vec<BigInt>, BigInt) {
    let common = values.iter().fold(BigInt::ONE, |common, x| lcm(common, x.denom()));
    (values.into_iter().map(|x| &common / x.denom() * x.numer()).collect(), common)
}

/// `numerator` / `denominator` for a positive denominator.
pub fn lowest_terms(numerator: BigInt, denominator: BigInt) -> BigRational {
    let common = gcd(&numerator, &denominator);
    BigRational::new_raw(numerator / &common, denominator / &common)
}

/// (m, e) with m·2ᵉ within a relative 2⁻⁵² of `integer`, |m| ≤ 2⁶⁴, and e = 0 below 2⁶⁴.
pub fn split_float(integer: &BigInt) -> (f64, u64) {
    let exponent = integer.bits().saturating_sub(64);
    let mut words = integer.iter_u64_digits().rev().map(u128::from);
    let top = match (words.next(), words.next()) {
        (Some(high), Some(low)) => {
            ((high << 64 | low) >> (64 - (high as u64).leading_zeros())) as u64
        }
        (only, _) => only.unwrap_or(0) as u64,
    };
    (if integer.is_negative() { -(top as f64) } else { top as f64 }, exponent)
}

/// An upper bound on log₂|integer| that is tight to 10⁻⁴; −∞ for zero.
pub fn log2_magnitude(integer: &BigInt) -> f64 {
    let (mantissa, exponent) = split_float(integer);
    // The margin covers the rounding of the sum, for integers of up to 2³⁸ bits.
    mantissa.abs().log2() + exponent as f64 + 1e-4
}
