//! Exact numbers read from text. Nothing is reduced unasked, because a gcd of huge numbers is slow.

use std::str::FromStr;

use anyhow::{Context, Error, Result, ensure};
use dashu_int::ops::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

#[derive(Clone, Debug)]
pub(crate) struct Fraction {
    pub(crate) numerator: IBig,
    /// Never zero.
    pub(crate) denominator: UBig,
}

impl Fraction {
    /// `mantissa` × 10^`exponent`.
    pub(crate) fn decimal(mantissa: IBig, exponent: isize) -> Self {
        let power = power_of_ten(exponent.unsigned_abs());
        if exponent < 0 {
            Self { numerator: mantissa, denominator: power }
        } else {
            Self::from(mantissa * power)
        }
    }

    /// The gcd of numerator and denominator.
    pub(crate) fn common_factor(&self) -> UBig {
        (&self.numerator).unsigned_abs().gcd(&self.denominator)
    }

    pub(crate) fn reduced(self) -> Self {
        let factor = self.common_factor();
        Self { numerator: self.numerator / &factor, denominator: self.denominator / factor }
    }

    /// The product with a multiple of the denominator.
    pub(crate) fn times_multiple(&self, multiple: &UBig) -> IBig {
        &self.numerator * (multiple / &self.denominator)
    }

    /// Whether `other` is within one unit of digit number `digits`, whatever the leading digit is.
    /// With `None` it has to be equal.
    pub(crate) fn agrees_with(&self, other: &Self, digits: Option<usize>) -> bool {
        let left = &self.numerator * &other.denominator;
        let right = &other.numerator * &self.denominator;
        match digits {
            None => left == right,
            Some(digits) => {
                (&left - right).unsigned_abs() * power_of_ten(digits - 1) <= left.unsigned_abs()
            }
        }
    }
}

impl From<IBig> for Fraction {
    fn from(numerator: IBig) -> Self {
        Self { numerator, denominator: UBig::ONE }
    }
}

/// Reads `p/q`, an integer, or a decimal with an optional exponent.
impl FromStr for Fraction {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parse = || -> Result<Self> {
            if let Some((numerator, denominator)) = text.split_once('/') {
                let denominator: UBig = denominator.parse()?;
                ensure!(!denominator.is_zero(), "the denominator is zero");
                return Ok(Self { numerator: numerator.parse()?, denominator });
            }
            let (mantissa, exponent) = split_decimal(text)?;
            Ok(Self::decimal(mantissa, exponent))
        };
        parse().with_context(|| format!("`{text:.40}` is not a number"))
    }
}

/// All the digits of a decimal as an integer, and the power of ten of the last.
pub(crate) fn split_decimal(text: &str) -> Result<(IBig, isize)> {
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, decimals) = digits.split_once('.').unwrap_or((digits, ""));
    let exponent = exponent.parse::<i32>()? as isize - decimals.len() as isize;
    Ok((format!("{whole}{decimals}").parse()?, exponent))
}

pub(crate) fn power_of_ten(exponent: usize) -> UBig {
    UBig::from(10_u8).pow(exponent)
}

/// The least common denominator. A gcd is taken only for a denominator that brings a new factor.
pub(crate) fn common_denominator<'a>(values: impl IntoIterator<Item = &'a Fraction>) -> UBig {
    values.into_iter().fold(UBig::ONE, |common, Fraction { denominator, .. }| {
        let remainder = &common % denominator;
        if remainder.is_zero() {
            common
        } else {
            common * (denominator / remainder.gcd(denominator))
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn agree(left: &str, right: &str, digits: Option<usize>) -> bool {
        left.parse::<Fraction>().unwrap().agrees_with(&right.parse().unwrap(), digits)
    }

    #[test]
    fn decimals_are_read_exactly() {
        for (decimal, fraction) in [("-.25", "-1/4"), ("1.5e+02", "150"), ("12E-3", "3/250")] {
            assert!(agree(decimal, fraction, None), "{decimal}");
        }
        for text in ["", "1/0", "1e", "nan", "1 2"] {
            assert!(text.parse::<Fraction>().is_err(), "{text}");
        }
    }

    #[test]
    fn agreement_is_relative() {
        assert!(agree("1/3000", "3.3333e-4", Some(5)));
        assert!(!agree("1/3000", "3.3333e-4", Some(7)));
        assert!(!agree("1/3000", "3.3333e-4", None));
        assert!(!agree("1/3", "-1/3", Some(5)));
        assert!(!agree("0", "1e-400", Some(5)) && !agree("1e-400", "0", Some(5)));
    }
}
