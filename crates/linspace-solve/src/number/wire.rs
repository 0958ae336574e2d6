//! Numbers as words, each in the form that it has.

use matvec_core::engine::{Encoder, Wire};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use verified_float::real::Real;

use super::decimal::Decimal;
use super::expansion::Expansion;
use super::fractions::Fraction;
use super::{Number, Repr};

impl Wire for Number {
    fn put(&self, to: &mut (impl Encoder + ?Sized)) {
        match &self.0 {
            Repr::Zero => to.word(0),
            Repr::Decimal(Decimal { significand, exponent }) => {
                (1u64, *exponent).put(to);
                significand.put(to);
            }
            Repr::Expansion(own) => ((2u64, own.digits), own.fraction().into_raw()).put(to),
            Repr::Exact(own) => (3u64, own.to_rational().into_raw()).put(to),
        }
    }

    fn get(from: &mut (impl Iterator<Item = u64> + ?Sized)) -> Option<Self> {
        let is_fraction =
            |(above, below): &(BigInt, BigInt)| !above.is_zero() && below.is_positive();
        Some(Self(match from.next()? {
            0 => Repr::Zero,
            1 => Wire::get(from)
                .map(|(exponent, significand)| Repr::Decimal(Decimal { significand, exponent }))?,
            2 => {
                let (digits, (above, below)) = (from.next()?, Wire::get(from).filter(is_fraction)?);
                Expansion::suits(&above, &below, digits)
                    .then(|| Repr::Expansion(Box::new(Expansion::new(above, below, digits))))?
            }
            3 => Wire::get(from).filter(is_fraction).map(|(above, below)| {
                Repr::Exact(Fraction::new(BigRational::new_raw(above, below)))
            })?,
            _ => return None,
        }))
    }
}

/// Writes a floating-point number as its exponent and its significand.
pub(crate) fn put_real(value: &Real, to: &mut (impl Encoder + ?Sized)) {
    (value.repr().exponent() as i64).put(to);
    value.repr().significand().put(to);
}

/// Reads what [`put_real`] wrote.
pub(crate) fn get_real(from: &mut (impl Iterator<Item = u64> + ?Sized)) -> Option<Real> {
    let (exponent, significand): (i64, _) = Wire::get(from)?;
    Some(Real::from_parts(significand, exponent.try_into().ok()?))
}
