//! A number as an entry of a matrix.

use matvec_core::{Entry, Error, Scalar};

use super::decimal::{Decimal, digit_count};
use super::{Number, Repr};

/// The entry is exactly the value that the number displays. A decimal whose last digit lies beyond
/// [`Scalar::MAX_EXPONENT`] is refused.
impl Entry for Number {
    fn into_scalar(self) -> Result<Scalar, Error> {
        match self.0 {
            Repr::Decimal(decimal) => from_decimal(decimal),
            Repr::Expansion(expansion) => {
                // The first digit is lower than the numerator is long, which bounds the last one.
                let length = expansion.fraction().numer().bits();
                if expansion.digits > length + u64::from(Scalar::MAX_EXPONENT) {
                    return Err(beyond_limit());
                }
                from_decimal(expansion.to_decimal())
            }
            Repr::Zero | Repr::Exact(_) => self.to_rational().into_scalar(),
        }
    }
}

fn from_decimal(decimal: Decimal) -> Result<Scalar, Error> {
    let exponent = decimal.exponent + 1 - digit_count(&decimal.significand);
    let exponent = i32::try_from(exponent).map_err(|_| beyond_limit())?;
    Scalar::long_decimal(decimal.significand, exponent).into_scalar()
}

fn beyond_limit() -> Error {
    Error::TooLarge(format!(
        "the exponent of the last digit of an entry is beyond ±{}",
        Scalar::MAX_EXPONENT
    ))
}
