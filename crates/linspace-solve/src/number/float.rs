//! Binary floating point of any precision and range, with just the operations that rounding needs.
//!
//! Each operation truncates to `bits` bits, and so has a relative error below 2^(2 − `bits`).

use num_bigint::BigInt;

/// `mantissa`·2^`exponent`.
#[derive(Clone, Debug)]
pub(crate) struct Float {
    pub(crate) mantissa: BigInt,
    pub(crate) exponent: i64,
}

impl Float {
    pub(crate) fn new(mantissa: BigInt, exponent: i64, bits: u64) -> Self {
        let excess = mantissa.bits().saturating_sub(bits);
        Self { mantissa: mantissa >> excess, exponent: exponent + excess as i64 }
    }

    /// The leading bits of an integer, without a copy of the rest.
    pub(crate) fn leading(integer: &BigInt, bits: u64) -> Self {
        let excess = integer.bits().saturating_sub(bits);
        Self { mantissa: integer >> excess, exponent: excess as i64 }
    }

    pub(crate) fn times(&self, other: &Self, bits: u64) -> Self {
        Self::new(&self.mantissa * &other.mantissa, self.exponent + other.exponent, bits)
    }

    /// The sum with a `lesser` value, which is at most about half as large. Its error is that of three
    /// operations.
    pub(crate) fn plus(&self, lesser: &Self, bits: u64) -> Self {
        let exponent = self.exponent + self.mantissa.bits() as i64 - bits as i64;
        let aligned = |own: &Self| match own.exponent - exponent {
            shift @ 0.. => &own.mantissa << shift,
            shift => &own.mantissa >> -shift,
        };
        Self::new(aligned(self) + aligned(lesser), exponent, bits)
    }

    /// The reciprocal of a value that is not zero.
    pub(crate) fn reciprocal(&self, bits: u64) -> Self {
        let shift = self.mantissa.bits() + bits;
        let mantissa = (BigInt::ONE << shift) / &self.mantissa;
        Self { mantissa, exponent: -self.exponent - shift as i64 }
    }

    /// The `k`-th power, with at most 3k times the error of one operation.
    pub(crate) fn power(&self, k: u64, bits: u64) -> Self {
        let one = Self { mantissa: BigInt::ONE, exponent: 0 };
        (0..u64::BITS - k.leading_zeros()).rev().fold(one, |power, bit| {
            let square = power.times(&power, bits);
            if k >> bit & 1 == 1 { square.times(self, bits) } else { square }
        })
    }
}
