//! Floating point of a fixed size, which the factorisations are generic in.

use crate::Float;

/// The rows and the columns of the tile of a matrix product that stays in registers.
pub(crate) const TILE_ROWS: usize = 4;
pub(crate) const STRIP: usize = 8;

pub(crate) type Tile<T> = [[T; STRIP]; TILE_ROWS];

/// A [`Float`] whose precision is fixed by its type, and which needs no heap.
pub trait FixedFloat: Float + Copy + 'static {
    /// The unit of rounding is 2 to minus this power.
    const BITS: usize;
    /// The work of one multiply-add in a matrix product, in the unit of an operator's profile.
    #[doc(hidden)]
    const TERM_WORK: f64;
    /// The most pivots that a factorisation takes before it updates the rest by a matrix product.
    #[doc(hidden)]
    const PANEL: usize;
    /// A few neighbouring entries of a row, laid out for the matrix product.
    #[doc(hidden)]
    type Strip: Copy + Send + Sync;

    /// Returns a double as this type, exactly.
    fn from_f64(value: f64) -> Self;

    /// Returns a nearby double, which is zero or infinite beyond their range.
    fn to_f64(self) -> f64;

    /// Returns the product with 2^`exponent`.
    #[must_use]
    fn scaled(self, exponent: i64) -> Self;

    /// Returns an e with 2ᵉ⁻¹ ≤ |x| < 2ᵉ, to within a rounding, unless x is zero. For what is no
    /// number it is above 2⁴⁰.
    fn exponent(self) -> Option<i64>;

    /// Returns a number that grows with the magnitude, for comparisons.
    #[doc(hidden)]
    #[inline(always)]
    fn size_key(self) -> f64 {
        self.to_f64().abs()
    }

    #[doc(hidden)]
    fn pack(values: [Self; STRIP]) -> Self::Strip;

    /// Returns the sum over k of the column `left[k]` times the row `right[k]`.
    #[doc(hidden)]
    fn tile(left: &[[Self; TILE_ROWS]], right: &[Self::Strip]) -> Tile<Self>;
}

/// A type that holds every value of `F` exactly, so that factors in `F` can be applied in it.
pub trait Holds<F>: FixedFloat {
    /// Returns the same value.
    fn lift(value: F) -> Self;
}

impl<T: FixedFloat> Holds<T> for T {
    #[inline(always)]
    fn lift(value: T) -> Self {
        value
    }
}

/// Returns `value` in another type, to about the precision of the shorter one. The exponent must
/// be within the range of both.
#[doc(hidden)]
pub fn convert<F: FixedFloat, T: FixedFloat>(mut value: F) -> T {
    let mut sum = T::ZERO;
    for _ in 0..F::BITS.min(T::BITS).div_ceil(52) {
        let Some(exponent) = value.exponent() else { break };
        let part = value.scaled(-exponent).to_f64();
        value = value - &F::from_f64(part).scaled(exponent);
        sum = sum + &T::from_f64(part).scaled(exponent);
    }
    sum
}

/// Returns the integer with these `words`, the least significant first and the last not zero, times
/// 2^`exponent`. For up to 4096 bits of precision it errs by less than 2⁸ units: at most 132
/// positive terms are added.
#[inline]
pub fn from_words<T: FixedFloat>(words: impl ExactSizeIterator<Item = u64>, exponent: i64) -> T {
    let skipped = words.len().saturating_sub(T::BITS / 64 + 3);
    words.zip((exponent..).step_by(64)).skip(skipped).fold(T::ZERO, |sum, (word, exponent)| {
        let half = |bits: u32| {
            T::from_f64(f64::from((word >> bits) as u32)).scaled(exponent + i64::from(bits))
        };
        sum + &half(0) + &half(32)
    })
}

impl FixedFloat for f64 {
    const BITS: usize = 53;
    const TERM_WORK: f64 = 0.12;
    const PANEL: usize = 48;
    type Strip = [Self; STRIP];

    #[inline(always)]
    fn from_f64(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn to_f64(self) -> f64 {
        self
    }

    #[inline(always)]
    fn scaled(self, exponent: i64) -> Self {
        let power =
            |exponent: i64| Self::from_bits(((exponent + 1023).clamp(0, 2046) as u64) << 52);
        self * power(exponent / 2) * power(exponent - exponent / 2)
    }

    #[inline(always)]
    fn exponent(self) -> Option<i64> {
        let biased = (self.abs().to_bits() >> 52) as i64;
        (self != 0.0).then_some(if self.is_finite() { biased - 1022 } else { 1 << 41 })
    }

    #[inline(always)]
    fn pack(values: [Self; STRIP]) -> Self::Strip {
        values
    }

    #[inline(always)]
    fn tile(left: &[[Self; TILE_ROWS]], right: &[Self::Strip]) -> Tile<Self> {
        let mut sums = [[0.0; STRIP]; TILE_ROWS];
        for (left, right) in left.iter().zip(right) {
            for i in 0..TILE_ROWS {
                for j in 0..STRIP {
                    sums[i][j] = left[i].mul_add(right[j], sums[i][j]);
                }
            }
        }
        sums
    }
}
