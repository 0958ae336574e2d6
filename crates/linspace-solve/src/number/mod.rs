//! An entry of a solution, and the ways from a fraction to one.

mod decimal;
mod entry;
mod expansion;
mod fractions;
mod order;
mod parse;
mod spelling;
mod wire;

use std::fmt;

use matvec_core::engine::lowest_terms;
use matvec_core::{Accuracy, BigInt, Entry, Error};
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use self::decimal::Decimal;
pub(crate) use self::decimal::Rounder;
use self::expansion::Expansion;
use self::fractions::Fraction;
pub(crate) use self::fractions::from_fractions;
pub(crate) use self::wire::{get_real, put_real};

/// An entry of a solution: a decimal with an unbounded exponent, or an exact fraction.
///
/// It displays as `-7.49e+2337`, as `p/q` or an integer when exact, and as `0` when it is zero.
/// Displaying takes little memory however many digits there are.
///
/// Numbers compare by the values that they display, so `5.0e-1` equals `1/2`. A number parses from
/// what it displays and from any plain decimal, and can be an [`Entry`] of a matrix.
#[derive(Clone, Debug)]
pub struct Number(Repr);

#[derive(Clone, Debug)]
enum Repr {
    Zero,
    Decimal(Decimal),
    Expansion(Box<Expansion>),
    Exact(Fraction),
}

impl Number {
    pub(crate) const ZERO: Self = Self(Repr::Zero);

    /// The heap of a number beyond its digits.
    pub(crate) const OVERHEAD_BYTES: usize = size_of::<Expansion>() + 32;

    /// `value` as a solution of this accuracy would give it.
    pub fn new(value: &BigRational, accuracy: Accuracy) -> Result<Self, Error> {
        let precision = Precision::new(accuracy)?;
        let (numerator, denominator) = value.into_scalar()?.to_parts();
        Ok(match precision {
            Precision::Digits(digits) => Rounder::new(digits, &denominator).exact(numerator),
            Precision::Exact if numerator.is_zero() => Self::ZERO,
            Precision::Exact => {
                Self(Repr::Exact(Fraction::new(lowest_terms(numerator, denominator))))
            }
        })
    }

    /// Does the same for a `value` that is known to be in lowest terms, which saves a gcd.
    #[doc(hidden)]
    pub fn from_lowest_terms(value: &BigRational, accuracy: Accuracy) -> Result<Self, Error> {
        Ok(match Precision::new(accuracy)? {
            Precision::Digits(digits) => {
                Rounder::new(digits, value.denom()).exact(value.numer().clone())
            }
            Precision::Exact if value.is_zero() => Self::ZERO,
            Precision::Exact => Self(Repr::Exact(Fraction::new(value.clone()))),
        })
    }

    /// `significand` × 10^`exponent`, with just those digits.
    #[doc(hidden)]
    pub fn decimal(significand: BigInt, exponent: i64) -> Self {
        if significand.is_zero() {
            return Self::ZERO;
        }
        let exponent = exponent + decimal::digit_count(&significand) - 1;
        Self(Repr::Decimal(Decimal { significand, exponent }))
    }

    /// The digits that numbers of this accuracy have, unless they are exact.
    #[doc(hidden)]
    pub fn digits(accuracy: Accuracy) -> Result<Option<u64>, Error> {
        Ok(match Precision::new(accuracy)? {
            Precision::Digits(digits) => Some(digits),
            Precision::Exact => None,
        })
    }

    /// Whether it is zero. Rounding never turns another value into zero.
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Zero)
    }

    /// The nearest double: infinite or zero beyond their range.
    pub fn to_f64(&self) -> f64 {
        let nearest = match &self.0 {
            Repr::Zero => Some(0.0),
            Repr::Decimal(decimal) => decimal.to_f64(),
            Repr::Expansion(expansion) => expansion.fraction().to_f64(),
            Repr::Exact(fraction) => fraction.to_rational().to_f64(),
        };
        nearest.unwrap_or(f64::NAN)
    }

    /// The value that it displays, in lowest terms.
    pub fn to_rational(&self) -> BigRational {
        let (numerator, denominator) = self.to_parts();
        match &self.0 {
            Repr::Exact(_) => BigRational::new_raw(numerator, denominator),
            _ => lowest_terms(numerator, denominator),
        }
    }

    /// A numerator and a positive denominator, without the cost of a gcd.
    #[doc(hidden)]
    pub fn to_parts(&self) -> (BigInt, BigInt) {
        match &self.0 {
            Repr::Zero => (BigInt::ZERO, BigInt::ONE),
            Repr::Decimal(decimal) => decimal.to_parts(),
            Repr::Expansion(expansion) => expansion.to_decimal().to_parts(),
            Repr::Exact(fraction) => fraction.to_rational().into_raw(),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value: &dyn fmt::Display = match &self.0 {
            Repr::Zero => &0,
            Repr::Decimal(decimal) => decimal,
            Repr::Expansion(expansion) => expansion,
            Repr::Exact(fraction) => fraction,
        };
        match f.width() {
            Some(_) => f.pad(&value.to_string()),
            None => write!(f, "{value}"),
        }
    }
}

/// An [`Accuracy`] that has been checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precision {
    Digits(u64),
    Exact,
}

impl Precision {
    const MAX_DIGITS: u64 = 1_000_000_000_000;

    pub(crate) fn new(accuracy: Accuracy) -> Result<Self, Error> {
        match accuracy {
            Accuracy::Digits(0) => Err(Error::Invalid("at least one digit is needed".into())),
            Accuracy::Digits(digits @ ..=Self::MAX_DIGITS) => Ok(Self::Digits(digits)),
            Accuracy::Digits(_) => {
                Err(Error::TooLarge(format!("the limit is {} digits", Self::MAX_DIGITS)))
            }
            // Rounding at D digits errs by little more than half of 10^(1 − D).
            Accuracy::Epsilon(epsilon) if epsilon > 0.0 => {
                Ok(Self::Digits(1 + (-epsilon.log10()).ceil() as u64))
            }
            Accuracy::Epsilon(epsilon) => {
                Err(Error::Invalid(format!("the relative error must be above 0, not {epsilon}")))
            }
            _ => Ok(Self::Exact),
        }
    }

    /// How many leading bits of a value settle its [`Number`].
    pub(crate) fn bits(self) -> f64 {
        match self {
            Self::Digits(digits) => decimal::working_bits(digits) as f64,
            Self::Exact => f64::INFINITY,
        }
    }
}
