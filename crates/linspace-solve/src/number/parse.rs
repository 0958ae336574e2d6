//! A number from its text.

use std::str::FromStr;

use dashu_int::UBig;
use matvec_core::engine::from_fast;
use matvec_core::{Accuracy, BigInt, BigRational, Error};
use num_traits::Zero;

use super::Number;

/// Exponents up to this leave room in an `i64` for the length of any significand.
const MAX_EXPONENT: u64 = 1_000_000_000_000_000_000;

/// Parses an integer or a fraction `p/q` as an exact number. A decimal such as `-0.250` or `7e+99`
/// keeps its significant digits, and its exponent, at most 10¹⁸ in magnitude, is not multiplied
/// out until [`Number::to_rational`] is called.
///
/// ```
/// use linspace_solve::Number;
/// let x: Number = "-0.250".parse()?;
/// assert_eq!(x.to_string(), "-2.50e-1");
/// assert_eq!(x, "-1/4".parse()?);
/// # Ok::<(), linspace_solve::Error>(())
/// ```
impl FromStr for Number {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let number = if text.contains(['.', 'e', 'E']) { decimal(text) } else { fraction(text) };
        number.ok_or_else(|| {
            Error::Invalid(format!(
                "{text:?} is not an integer, a fraction, or a decimal with exponent within ±10^18"
            ))
        })
    }
}

fn fraction(text: &str) -> Option<Number> {
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    let denominator = natural(denominator).filter(|denominator| !denominator.is_zero())?;
    Number::new(&BigRational::new_raw(integer(numerator)?, denominator), Accuracy::Exact).ok()
}

fn decimal(text: &str) -> Option<Number> {
    let (significand, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent = exponent.parse().ok().filter(|e: &i64| e.unsigned_abs() <= MAX_EXPONENT)?;
    let (whole, decimals) = significand.split_once('.').unwrap_or((significand, ""));
    if decimals.starts_with(['+', '-']) {
        return None;
    }
    Some(Number::decimal(integer(&[whole, decimals].concat())?, exponent - decimals.len() as i64))
}

fn integer(text: &str) -> Option<BigInt> {
    match text.strip_prefix('-') {
        Some(digits) => natural(digits).map(|magnitude| -magnitude),
        None => natural(text.strip_prefix('+').unwrap_or(text)),
    }
}

fn natural(digits: &str) -> Option<BigInt> {
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    Some(from_fast(&UBig::from_str_radix(digits, 10).ok()?.into()))
}
