//! Exact rational numbers on their way into a matrix.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero, float::FloatCore};

use crate::Error;
use crate::integers::lowest_terms;

/// An exact rational. Machine integers, floats and short decimals need no allocation.
#[derive(Clone, Debug)]
pub struct Scalar(Repr);

#[derive(Clone, Debug)]
enum Repr {
    Decimal {
        significand: i64,
        exponent: i32,
    },
    /// A float that is not zero. Fields as wide as those above let a scalar stay in registers.
    Binary {
        significand: i64,
        exponent: i32,
    },
    /// A significand that is not zero and a power of ten, which stays short until it is applied.
    LongDecimal(Box<BigInt>, i32),
    /// A numerator and a positive denominator, perhaps with a common factor.
    Ratio(Box<(BigInt, BigInt)>),
}

/// The number `core`·2^`twos`·5^`fives`, where neither 2 nor 5 divides `core`.
#[derive(Clone, Copy)]
pub(crate) struct Factored {
    pub(crate) core: i64,
    pub(crate) twos: i32,
    pub(crate) fives: i32,
}

impl Scalar {
    /// The largest decimal exponent, in magnitude, that a matrix takes.
    pub const MAX_EXPONENT: u32 = 10_000_000;

    /// `significand` × 10^`exponent`.
    #[inline]
    pub fn decimal(significand: i64, exponent: i32) -> Self {
        Self(Repr::Decimal { significand, exponent: if significand == 0 { 0 } else { exponent } })
    }

    /// As [`decimal`](Self::decimal), for a significand of any length.
    pub fn long_decimal(significand: BigInt, exponent: i32) -> Self {
        match significand.to_i64() {
            Some(word) => Self::decimal(word, exponent),
            None => Self(Repr::LongDecimal(Box::new(significand), exponent)),
        }
    }

    /// `numerator` / `denominator`, unless that divides by zero.
    pub fn ratio(numerator: BigInt, denominator: BigInt) -> Option<Self> {
        let numerator = if denominator.is_negative() { -numerator } else { numerator };
        (!denominator.is_zero()).then(|| Self::fraction(numerator, denominator.abs()))
    }

    fn fraction(numerator: BigInt, denominator: BigInt) -> Self {
        Self(Repr::Ratio(Box::new((numerator, denominator))))
    }

    /// Whether it is zero.
    #[inline]
    pub fn is_zero(&self) -> bool {
        match &self.0 {
            Repr::Decimal { significand, .. } => *significand == 0,
            Repr::Binary { .. } | Repr::LongDecimal(..) => false,
            Repr::Ratio(ratio) => ratio.0.is_zero(),
        }
    }

    /// Refuses an exponent beyond the limit, and a denominator of zero.
    #[doc(hidden)]
    #[inline]
    pub fn check(&self) -> Result<(), Error> {
        match &self.0 {
            Repr::Decimal { exponent, .. } | Repr::LongDecimal(_, exponent)
                if exponent.unsigned_abs() > Self::MAX_EXPONENT =>
            {
                Err(Error::TooLarge(format!(
                    "the exponent {exponent} is beyond ±{}",
                    Self::MAX_EXPONENT
                )))
            }
            Repr::Ratio(ratio) if ratio.1.is_zero() => {
                Err(Error::Invalid("an entry has the denominator zero".into()))
            }
            _ => Ok(()),
        }
    }

    /// Its value in lowest terms.
    pub fn to_rational(&self) -> BigRational {
        let (numerator, denominator) = self.to_parts();
        lowest_terms(numerator, denominator)
    }

    /// Its factors, if it is held in a word and is not zero. The exponent must be within the limit.
    #[inline]
    pub(crate) fn factored(&self) -> Option<Factored> {
        let (significand, twos, mut fives) = match self.0 {
            Repr::Decimal { significand, exponent } => (significand, exponent, exponent),
            Repr::Binary { significand, exponent } => (significand, exponent, 0),
            Repr::LongDecimal(..) | Repr::Ratio(_) => return None,
        };
        let zeros = significand.trailing_zeros();
        let mut core = significand.checked_shr(zeros)?;
        while core % 5 == 0 {
            (core, fives) = (core / 5, fives + 1);
        }
        Some(Factored { core, twos: twos + zeros as i32, fives })
    }

    /// Its significand and power of ten, if it is held as those.
    #[doc(hidden)]
    #[inline]
    pub fn as_decimal(&self) -> Option<(i64, i32)> {
        match self.0 {
            Repr::Decimal { significand, exponent } => Some((significand, exponent)),
            _ => None,
        }
    }

    /// Returns its significand in decimal digits and its power of ten, if it is held as those.
    #[doc(hidden)]
    pub fn decimal_digits(&self) -> Option<(String, i32)> {
        match &self.0 {
            Repr::Decimal { significand, exponent } => Some((significand.to_string(), *exponent)),
            Repr::LongDecimal(significand, exponent) => Some((significand.to_string(), *exponent)),
            Repr::Binary { .. } | Repr::Ratio(_) => None,
        }
    }

    /// The magnitude of the power of ten that [`to_parts`](Self::to_parts) multiplies out.
    pub(crate) fn pending_digits(&self) -> u64 {
        match self.0 {
            Repr::Decimal { exponent, .. } | Repr::LongDecimal(_, exponent) => {
                exponent.unsigned_abs().into()
            }
            Repr::Binary { .. } | Repr::Ratio(_) => 0,
        }
    }

    /// A numerator and a positive denominator.
    #[doc(hidden)]
    pub fn to_parts(&self) -> (BigInt, BigInt) {
        let power =
            |k: u32| 10u64.checked_pow(k).map_or_else(|| BigInt::from(10).pow(k), BigInt::from);
        match self.0 {
            Repr::Decimal { significand, exponent: 0 } => (significand.into(), BigInt::ONE),
            Repr::Decimal { significand, exponent } if exponent > 0 => {
                (power(exponent.unsigned_abs()) * significand, BigInt::ONE)
            }
            Repr::Decimal { significand, exponent } => {
                (significand.into(), power(exponent.unsigned_abs()))
            }
            Repr::LongDecimal(ref significand, exponent) if exponent > 0 => {
                (power(exponent.unsigned_abs()) * &**significand, BigInt::ONE)
            }
            Repr::LongDecimal(ref significand, exponent) => {
                ((**significand).clone(), power(exponent.unsigned_abs()))
            }
            Repr::Binary { significand, exponent } => {
                (BigInt::from(significand) << exponent.max(0), BigInt::ONE << -exponent.min(0))
            }
            Repr::Ratio(ref ratio) => (**ratio).clone(),
        }
    }
}

impl std::ops::Neg for Scalar {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        if let Repr::Decimal { significand, exponent } = self.0
            && let Some(negated) = significand.checked_neg()
        {
            return Self::decimal(negated, exponent);
        }
        if let Repr::LongDecimal(significand, exponent) = self.0 {
            return Self::long_decimal(-*significand, exponent);
        }
        let (numerator, denominator) = self.to_parts();
        Self::fraction(-numerator, denominator)
    }
}

impl From<i64> for Scalar {
    fn from(integer: i64) -> Self {
        Self::decimal(integer, 0)
    }
}

impl From<BigInt> for Scalar {
    fn from(integer: BigInt) -> Self {
        integer.to_i64().map_or_else(|| Self::fraction(integer, BigInt::ONE), Self::from)
    }
}

impl From<BigRational> for Scalar {
    fn from(ratio: BigRational) -> Self {
        let (numerator, denominator) = ratio.into_raw();
        let numerator = if denominator.is_negative() { -numerator } else { numerator };
        Self::fraction(numerator, denominator.abs())
    }
}

/// A number that a matrix can hold exactly: any integer, a rational, or a finite float.
pub trait Entry {
    /// Its exact value. A float is the dyadic rational that it is: `0.1` is not one tenth.
    fn into_scalar(self) -> Result<Scalar, Error>;
}

impl Entry for Scalar {
    #[inline(always)]
    fn into_scalar(self) -> Result<Scalar, Error> {
        match self.as_decimal() {
            // Made anew, so that it need not pass through memory.
            Some((significand, exponent)) if exponent.unsigned_abs() <= Self::MAX_EXPONENT => {
                Ok(Self(Repr::Decimal { significand, exponent }))
            }
            _ => self.check().map(|()| self),
        }
    }
}

impl Entry for BigRational {
    fn into_scalar(self) -> Result<Scalar, Error> {
        Scalar::from(self).into_scalar()
    }
}

impl Entry for f64 {
    fn into_scalar(self) -> Result<Scalar, Error> {
        if !self.is_finite() {
            return Err(Error::Invalid(format!(
                "an entry is {self}, which is not a rational number"
            )));
        }
        let (mantissa, exponent, sign) = self.integer_decode();
        let (significand, exponent) = (mantissa as i64 * i64::from(sign), exponent.into());
        Ok(if significand == 0 { 0.into() } else { Scalar(Repr::Binary { significand, exponent }) })
    }
}

impl Entry for f32 {
    fn into_scalar(self) -> Result<Scalar, Error> {
        f64::from(self).into_scalar()
    }
}

impl<T: Entry + Clone> Entry for &T {
    fn into_scalar(self) -> Result<Scalar, Error> {
        self.clone().into_scalar()
    }
}

macro_rules! integer_entries {
    ($($integer:ty),*) => {$(
        impl Entry for $integer {
            #[inline]
            fn into_scalar(self) -> Result<Scalar, Error> {
                Ok(self.to_i64().map_or_else(|| BigInt::from(self).into(), Scalar::from))
            }
        }
    )*};
}

integer_entries!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, BigInt);
