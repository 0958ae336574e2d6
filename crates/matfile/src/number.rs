//! Parses the numbers of every format: counts, and values as the exact rationals they spell.
//!
//! A decimal whose significant digits fit in an `i64` is read without allocation.

use matvec_core::Scalar;
use num_bigint::{BigInt, BigUint};

use crate::error::{Cause, Excerpt};
use crate::limits::{MAX_DIGITS, MAX_EXPONENT};

/// This many decimal digits always fit in a `u64`.
const WORD_DIGITS: usize = 19;

/// Above this many digits, halving a number beats the quadratic conversion of `num-bigint`.
const SPLIT_DIGITS: usize = 4000;

/// The minus sign of typeset text, U+2212.
const TYPESET_MINUS: &[u8] = "\u{2212}".as_bytes();

/// A size or an index. One too large for a `u64` becomes `u64::MAX`, which is over every limit.
#[inline(always)]
pub(crate) fn count(field: &[u8]) -> Option<u64> {
    match leading_digits(field, 0) {
        (digits, value, []) if (1..=WORD_DIGITS).contains(&digits.len()) => Some(value),
        _ => unusual_count(field),
    }
}

/// A count with a sign or many digits, or one that was stored as a float, like `1.200e+01`.
#[cold]
fn unusual_count(field: &[u8]) -> Option<u64> {
    let decimal = Decimal::parse(field).ok().filter(|decimal| !decimal.negative)?;
    let (mut digits, scale) = decimal.significant_digits();
    if digits.clone().next().is_none() {
        return Some(0);
    }
    let power = 10u64.checked_pow(u32::try_from(scale).ok()?);
    let significand = digits.try_fold(0u64, append_digit);
    Some(significand.zip(power).map_or(u64::MAX, |(value, power)| value.saturating_mul(power)))
}

/// An integer, a decimal with an optional E or D exponent, or a fraction `p/q` of integers.
#[inline(always)]
pub(crate) fn value(field: &[u8]) -> Result<Scalar, Cause> {
    match Decimal::parse(field) {
        Ok(decimal) => Ok(decimal.to_scalar()),
        Err(flaw) => fraction(field).unwrap_or(Err(flaw)).map_err(|flaw| flaw.explain(field)),
    }
}

/// The power of ten of the last digit, if `field` is a decimal.
pub(crate) fn scale(field: &[u8]) -> Option<i32> {
    Decimal::parse(field).ok().map(|decimal| decimal.scale())
}

/// Whether `field` is a value or a failed attempt at one, rather than a word.
pub(crate) fn looks_numeric(field: &[u8]) -> bool {
    let (_, magnitude) = split_sign(field);
    matches!(magnitude, [b'0'..=b'9' | b'.', ..]) || is_not_finite(field)
}

/// `None` if the field is not two integers around a slash.
fn fraction(field: &[u8]) -> Option<Result<Scalar, Flaw>> {
    let slash = field.iter().position(|&byte| byte == b'/')?;
    let [numerator, denominator] = [&field[..slash], &field[slash + 1..]].map(split_sign);
    let is_integer = |digits: &[u8]| !digits.is_empty() && digits.iter().all(u8::is_ascii_digit);
    if !is_integer(numerator.1) || !is_integer(denominator.1) {
        return None;
    }
    if numerator.1.len().max(denominator.1.len()) > MAX_DIGITS {
        return Some(Err(Flaw::Digits));
    }
    let integer = |(negative, digits): (bool, &[u8])| big_integer(negative, digits.iter().copied());
    Some(Scalar::ratio(integer(numerator), integer(denominator)).ok_or(Flaw::ZeroDenominator))
}

/// The number ±`whole`.`fractional` × 10^`exponent`, within the limits.
struct Decimal<'a> {
    negative: bool,
    whole: &'a [u8],
    fractional: &'a [u8],
    /// All the digits as one integer, modulo 2⁶⁴.
    wrapped: u64,
    exponent: i32,
}

impl<'a> Decimal<'a> {
    #[inline(always)]
    fn parse(field: &'a [u8]) -> Result<Self, Flaw> {
        let (negative, rest) = split_sign(field);
        let (whole, wrapped, rest) = leading_digits(rest, 0);
        let (fractional, wrapped, rest) = match rest {
            [b'.', rest @ ..] => leading_digits(rest, wrapped),
            _ => (&rest[..0], wrapped, rest),
        };
        let exponent = match rest {
            _ if whole.is_empty() && fractional.is_empty() => return Err(Flaw::Syntax),
            [] => 0,
            [b'e' | b'E' | b'd' | b'D', rest @ ..] => exponent(rest)?,
            _ => return Err(Flaw::Syntax),
        };
        if whole.len() + fractional.len() > MAX_DIGITS {
            return Err(Flaw::Digits);
        }
        Ok(Self { negative, whole, fractional, wrapped, exponent })
    }

    /// The power of ten of the last digit.
    fn scale(&self) -> i32 {
        self.exponent - self.fractional.len() as i32
    }

    /// The digits without trailing zeros, and the power of ten of the last.
    fn significant_digits(&self) -> (impl Iterator<Item = u8> + Clone, i32) {
        let digits = self.whole.iter().chain(self.fractional).copied();
        let zeros = digits.clone().rev().take_while(|&digit| digit == b'0').count();
        (digits.take(self.whole.len() + self.fractional.len() - zeros), self.scale() + zeros as i32)
    }

    #[inline]
    fn to_scalar(&self) -> Scalar {
        let fits = self.whole.len() + self.fractional.len() <= WORD_DIGITS;
        match i64::try_from(self.wrapped) {
            Ok(magnitude) if fits => self.small_scalar(magnitude, self.scale()),
            _ => self.long_scalar(),
        }
    }

    #[inline]
    fn small_scalar(&self, magnitude: i64, scale: i32) -> Scalar {
        Scalar::decimal(if self.negative { -magnitude } else { magnitude }, scale)
    }

    fn long_scalar(&self) -> Scalar {
        let (digits, scale) = self.significant_digits();
        let word = digits.clone().try_fold(0u64, append_digit);
        if let Some(magnitude) = word.and_then(|word| i64::try_from(word).ok()) {
            return self.small_scalar(magnitude, if magnitude == 0 { 0 } else { scale });
        }
        Scalar::long_decimal(big_integer(self.negative, digits), scale)
    }
}

#[inline]
fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => text.strip_prefix(TYPESET_MINUS).map_or((false, text), |rest| (true, rest)),
    }
}

/// The digits that start `text`, `value` with them appended modulo 2⁶⁴, and the rest of the text.
#[inline]
fn leading_digits(text: &[u8], mut value: u64) -> (&[u8], u64, &[u8]) {
    let mut length = 0;
    while let Some(digit @ b'0'..=b'9') = text.get(length) {
        value = value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
        length += 1;
    }
    (&text[..length], value, &text[length..])
}

fn append_digit(value: u64, digit: u8) -> Option<u64> {
    value.checked_mul(10)?.checked_add(u64::from(digit - b'0'))
}

#[inline]
fn exponent(text: &[u8]) -> Result<i32, Flaw> {
    let (negative, text) = split_sign(text);
    let (digits @ [_, ..], _, []) = leading_digits(text, 0) else {
        return Err(Flaw::Syntax);
    };
    match digits.iter().copied().try_fold(0, append_digit) {
        Some(size) if size <= u64::from(MAX_EXPONENT) => {
            Ok(if negative { -(size as i32) } else { size as i32 })
        }
        _ => Err(Flaw::Exponent),
    }
}

fn big_integer(negative: bool, digits: impl Iterator<Item = u8>) -> BigInt {
    let digit_values: Vec<u8> = digits.map(|digit| digit - b'0').collect();
    let magnitude = BigInt::from(big_magnitude(&digit_values));
    if negative { -magnitude } else { magnitude }
}

fn big_magnitude(digit_values: &[u8]) -> BigUint {
    if digit_values.len() <= SPLIT_DIGITS {
        return BigUint::from_radix_be(digit_values, 10).expect("every digit is below ten");
    }
    let (high, low) = digit_values.split_at(digit_values.len() / 2);
    big_magnitude(high) * BigUint::from(10u8).pow(low.len() as u32) + big_magnitude(low)
}

/// Why a field is not a value.
enum Flaw {
    Syntax,
    Digits,
    Exponent,
    ZeroDenominator,
}

impl Flaw {
    #[cold]
    fn explain(self, field: &[u8]) -> Cause {
        let found = Excerpt::new(field);
        match self {
            Flaw::Digits => Cause::ManyDigits(found),
            Flaw::Exponent => Cause::LargeExponent(found),
            Flaw::ZeroDenominator => Cause::ZeroDenominator(found),
            Flaw::Syntax if is_not_finite(field) => Cause::NotFinite(found),
            Flaw::Syntax if field.contains(&b',') => Cause::Comma(found),
            Flaw::Syntax if is_imaginary(field) => Cause::Complex,
            Flaw::Syntax => Cause::NotANumber(found),
        }
    }
}

/// 1 or −1, if `field` spells infinity.
pub(crate) fn infinity_sign(field: &[u8]) -> Option<i32> {
    let (negative, magnitude) = split_sign(field);
    matches!(&magnitude.to_ascii_lowercase()[..], b"inf" | b"infinity").then_some(if negative {
        -1
    } else {
        1
    })
}

/// NaN and infinity as C, Python, R and old Microsoft runtimes print them.
fn is_not_finite(field: &[u8]) -> bool {
    let magnitude = split_sign(field).1.to_ascii_lowercase();
    matches!(&magnitude[..], b"nan" | b"na")
        || infinity_sign(field).is_some()
        || magnitude.starts_with(b"nan(")
        || magnitude.starts_with(b"1.#")
}

fn is_imaginary(field: &[u8]) -> bool {
    let field = field.strip_suffix(b")").unwrap_or(field);
    matches!(field, [.., b'0'..=b'9' | b'.', b'i' | b'j'] | [.., b'0'..=b'9', b'i', b'm'])
}
