//! The common denominator of a column, which grows as the rows arrive.

use dashu_int::ops::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use matvec_core::Scalar;
use matvec_core::engine::to_fast;

use crate::exact::power_of_ten;

/// All that fit an `i64`.
const POWERS_OF_TEN: [i64; 19] = {
    let (mut powers, mut k) = ([1; 19], 1);
    while k < powers.len() {
        powers[k] = 10 * powers[k - 1];
        k += 1;
    }
    powers
};

#[derive(Clone)]
pub(super) struct Scale {
    pub(super) value: UBig,
    /// Its logarithm, while it is a power of ten. Then a decimal needs no division.
    tens: Option<usize>,
}

impl Scale {
    pub(super) const ONE: Self = Self { value: UBig::ONE, tens: Some(0) };

    /// `cell` times the scale, if that is an integer.
    #[inline]
    pub(super) fn apply(&self, cell: &Scalar) -> Option<IBig> {
        if let (Some((significand, exponent)), Some(tens)) = (cell.as_decimal(), self.tens)
            && let Some(&power) = POWERS_OF_TEN.get(tens.wrapping_add_signed(exponent as isize))
        {
            return Some((i128::from(significand) * i128::from(power)).into());
        }
        self.apply_to_fraction(cell)
    }

    fn apply_to_fraction(&self, cell: &Scalar) -> Option<IBig> {
        let (numerator, denominator) = parts(cell);
        let product = numerator * &self.value;
        (&product % &denominator).is_zero().then(|| product / denominator)
    }

    /// Grows until it clears `cell`, and returns the factor.
    pub(super) fn grow(&mut self, cell: &Scalar) -> UBig {
        let (numerator, denominator) = parts(cell);
        let tens = denominator.trailing_zeros().filter(|&k| denominator == power_of_ten(k));
        let factor = match (tens, self.tens) {
            (Some(tens), Some(own)) => power_of_ten(tens.saturating_sub(own)),
            _ => &denominator / (&denominator).gcd(numerator.unsigned_abs() * &self.value),
        };
        self.tens = tens.zip(self.tens).map(|(tens, own)| tens.max(own));
        self.value *= &factor;
        factor
    }
}

fn parts(cell: &Scalar) -> (IBig, UBig) {
    let (numerator, denominator) = cell.to_parts();
    (to_fast(&numerator), to_fast(&denominator).unsigned_abs())
}
