//! A number as the unevaluated sum of two doubles.
//!
//! With u = 2⁻⁵³ the low part is at most u times the high one. A sum rounds twice, terms of size
//! at most 2u·(|a| + |b|); a product drops one term of size u²·|a·b| and rounds twice, terms of
//! size at most 3u·|a·b|. Either errs by less than 8u² = 2⁻¹⁰³ of its measure.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::real::{self, Real};

use crate::fixed::{Holds, STRIP, TILE_ROWS, Tile};
use crate::{FixedFloat, Float};

/// A number of 103 bits or more, held as the sum of a high double and a low one.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct DoubleDouble(f64, f64);

impl DoubleDouble {
    /// Returns a + b exactly, by the TwoSum of Knuth.
    #[inline(always)]
    fn two_sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let from_b = high - a;
        Self(high, (a - (high - from_b)) + (b - from_b))
    }

    /// Returns a + b exactly if |a| ≥ |b|, by the FastTwoSum of Dekker.
    #[inline(always)]
    fn fast_two_sum(a: f64, b: f64) -> Self {
        let high = a + b;
        Self(high, b - (high - a))
    }
}

impl Neg for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0, -self.1)
    }
}

impl Add<&Self> for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: &Self) -> Self {
        let Self(high, error) = Self::two_sum(self.0, other.0);
        Self::two_sum(high, error + (self.1 + other.1))
    }
}

impl Sub<&Self> for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: &Self) -> Self {
        self.add(&other.neg())
    }
}

impl Mul<&Self> for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: &Self) -> Self {
        let high = self.0 * other.0;
        let error = self.0.mul_add(other.0, -high);
        Self::fast_two_sum(high, self.0.mul_add(other.1, self.1.mul_add(other.0, error)))
    }
}

impl Div<&Self> for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn div(self, other: &Self) -> Self {
        let first = self.0 / other.0;
        let rest = (-first).mul_add(other.0, self.0) + (-first).mul_add(other.1, self.1);
        Self::fast_two_sum(first, rest / other.0)
    }
}

impl Float for DoubleDouble {
    const ZERO: Self = Self(0.0, 0.0);

    fn from_real(value: &Real, _: usize) -> Self {
        let high = value.to_f64().value();
        Self::fast_two_sum(high, (value - real::from_double(high)).to_f64().value())
    }

    fn to_real(&self) -> Real {
        // No precision is a precision without limit.
        let exact = |part: f64| real::from_double(part).with_precision(0).value();
        let sum = exact(self.0) + exact(self.1);
        let bits = sum.repr().digits().max(Self::BITS);
        sum.with_precision(bits).value()
    }

    #[inline(always)]
    fn leading(&self) -> f64 {
        self.0
    }

    #[inline(always)]
    fn times(&self, factor: f64) -> Self {
        let high = self.0 * factor;
        Self::fast_two_sum(high, self.1.mul_add(factor, self.0.mul_add(factor, -high)))
    }

    #[inline(always)]
    fn root(&self) -> Self {
        let first = self.0.sqrt();
        if first == 0.0 {
            return Self::ZERO;
        }
        Self::fast_two_sum(first, ((-first).mul_add(first, self.0) + self.1) / (2.0 * first))
    }

    fn log2(&self) -> f64 {
        self.0.abs().log2()
    }
}

impl FixedFloat for DoubleDouble {
    const BITS: usize = 103;
    const TERM_WORK: f64 = 1.2;
    const PANEL: usize = 24;
    /// The high parts and the low parts lie apart, as the vector instructions need them.
    type Strip = [[f64; STRIP]; 2];

    #[inline(always)]
    fn from_f64(value: f64) -> Self {
        Self(value, 0.0)
    }

    #[inline(always)]
    fn to_f64(self) -> f64 {
        self.0
    }

    #[inline(always)]
    fn scaled(self, exponent: i64) -> Self {
        Self(self.0.scaled(exponent), self.1.scaled(exponent))
    }

    #[inline(always)]
    fn exponent(self) -> Option<i64> {
        self.0.exponent()
    }

    #[inline(always)]
    fn pack(values: [Self; STRIP]) -> Self::Strip {
        [values.map(|value| value.0), values.map(|value| value.1)]
    }

    /// The high parts are summed exactly, and all that they leave is summed in the low parts.
    #[inline(always)]
    fn tile(left: &[[Self; TILE_ROWS]], right: &[Self::Strip]) -> Tile<Self> {
        let mut tile = [[Self::ZERO; STRIP]; TILE_ROWS];
        for (i, row) in tile.iter_mut().enumerate() {
            let [mut highs, mut lows] = [[0.0; STRIP]; 2];
            for (left, [high, low]) in left.iter().zip(right) {
                let a = left[i];
                for j in 0..STRIP {
                    let product = a.0 * high[j];
                    let rest = a.0.mul_add(high[j], -product);
                    let Self(sum, error) = Self::two_sum(highs[j], product);
                    highs[j] = sum;
                    lows[j] += error + a.0.mul_add(low[j], a.1.mul_add(high[j], rest));
                }
            }
            for j in 0..STRIP {
                row[j] = Self::two_sum(highs[j], lows[j]);
            }
        }
        tile
    }
}

impl Holds<f64> for DoubleDouble {
    #[inline(always)]
    fn lift(value: f64) -> Self {
        Self(value, 0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operations_keep_to_the_unit() {
        let long = |above: i64, below: i64| real::from_fraction(above.into(), below.into(), 400);
        for k in 1..300i64 {
            let [a, b] = [long(k * k + 1, 7 * k), long(-k * k - k % 3, 7 * k)]
                .map(|x| DoubleDouble::from_real(&x, 0));
            let [x, y] = [a, b].map(|pair| Real::from_real(&pair.to_real(), 400));
            for (found, exact, measure) in [
                (a + &b, &x + &y, &x - &y),
                (a * &b, &x * &y, &x * &y),
                (a.times(0.3), x.times(0.3), x.times(0.3)),
                (a / &b, &x / &y, (&x / &y) << 1),
                (a.root(), x.root(), x.root()),
            ] {
                assert!(
                    Float::log2(&(exact - found.to_real()))
                        <= Float::log2(&measure) - DoubleDouble::BITS as f64
                );
            }
        }
    }
}
