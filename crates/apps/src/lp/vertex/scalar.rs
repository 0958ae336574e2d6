//! The floating-point numbers that the simplex method is generic in, and its tolerances.
//!
//! Each tolerance is a power of the unit of rounding, and is meant for a program that has been
//! scaled to numbers near one. None of them bears on whether an answer is right.

use dashu_int::UBig;
use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_ratio::RBig;
use verified_float::{FixedFloat, from_words};

pub(super) trait Scalar: FixedFloat {
    #[inline(always)]
    fn one() -> Self {
        Self::from_f64(1.0)
    }

    /// Returns what stands for a bound that is not there.
    #[inline(always)]
    fn infinity() -> Self {
        Self::one().scaled(1 << 40)
    }

    #[inline(always)]
    fn is_bounded(self) -> bool {
        self.magnitude() < Self::one().scaled(1 << 39)
    }

    /// Returns the unit of rounding to the power of `percent`/100.
    #[inline(always)]
    fn tolerance(percent: usize) -> Self {
        Self::one().scaled(-((Self::BITS * percent / 100) as i64))
    }

    /// Returns by how much a bound, or the sign of a reduced cost, may be missed: 10⁻⁹ in doubles.
    #[inline(always)]
    fn feasibility() -> Self {
        Self::tolerance(57)
    }

    /// Returns whether it is too small to be told from rounding error: 10⁻¹⁴ in doubles.
    #[inline(always)]
    fn is_noise(self) -> bool {
        self.magnitude() < Self::tolerance(88)
    }

    #[inline(always)]
    fn magnitude(self) -> Self {
        self.at_least(-self)
    }

    #[inline(always)]
    fn at_least(self, floor: Self) -> Self {
        if self > floor { self } else { floor }
    }

    #[inline(always)]
    fn at_most(self, ceiling: Self) -> Self {
        if self < ceiling { self } else { ceiling }
    }

    #[inline(always)]
    fn negated_if(self, condition: bool) -> Self {
        if condition { -self } else { self }
    }

    /// Returns about `value`·2^`exponent`, however far beyond the range of doubles `value` is.
    fn from_rational(value: &RBig, exponent: i64) -> Self {
        let fraction = |integer: &UBig| {
            let bits = integer.bit_len() as i64;
            (from_words::<Self>(integer.as_words().iter().copied(), -bits), bits)
        };
        let (numerator, numerator_bits) = fraction(&value.numerator().unsigned_abs());
        let magnitude = if value.denominator().is_one() {
            numerator.scaled(numerator_bits + exponent)
        } else {
            let (denominator, denominator_bits) = fraction(value.denominator());
            (numerator / &denominator).scaled(numerator_bits - denominator_bits + exponent)
        };
        magnitude.negated_if(*value < RBig::ZERO)
    }
}

impl<T: FixedFloat> Scalar for T {}
