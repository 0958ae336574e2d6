//! A number as the unevaluated sum of two doubles.
//!
//! With u = 2⁻⁵³ the low part is at most u times the high one. A sum rounds twice, terms of size
//! at most 2u·(|a| + |b|); a product drops one term of size u²·|a·b| and rounds twice, terms of size
//! at most 3u·|a·b|. Either errs by less than 8u² = 2⁻¹⁰³ of its measure.

use std::ops::{Add, Div, Mul, Neg, Sub};

use linspace_solve::real::{self, Real};

use super::Float;

/// The high part and the low part, so that the derived order is that of the values.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Pair(f64, f64);

impl Pair {
    pub(crate) const BITS: usize = 103;

    /// a + b, exactly.
    #[inline(always)]
    fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let from_b = high - a;
        Self(high, (a - (high - from_b)) + (b - from_b))
    }

    /// a + b, exactly, if |a| ≥ |b|.
    #[inline(always)]
    fn ordered_sum(a: f64, b: f64) -> Self {
        let high = a + b;
        Self(high, b - (high - a))
    }
}

impl Neg for Pair {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0, -self.1)
    }
}

impl Add<&Self> for Pair {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: &Self) -> Self {
        let Self(high, error) = Self::sum(self.0, other.0);
        Self::sum(high, error + (self.1 + other.1))
    }
}

impl Sub<&Self> for Pair {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: &Self) -> Self {
        self.add(&other.neg())
    }
}

impl Mul<&Self> for Pair {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: &Self) -> Self {
        let high = self.0 * other.0;
        let error = self.0.mul_add(other.0, -high);
        Self::ordered_sum(high, self.0.mul_add(other.1, self.1.mul_add(other.0, error)))
    }
}

impl Div<&Self> for Pair {
    type Output = Self;

    #[inline(always)]
    fn div(self, other: &Self) -> Self {
        let first = self.0 / other.0;
        let rest = (-first).mul_add(other.0, self.0) + (-first).mul_add(other.1, self.1);
        Self::ordered_sum(first, rest / other.0)
    }
}

impl Float for Pair {
    const ZERO: Self = Self(0.0, 0.0);

    fn from_real(value: &Real, _: usize) -> Self {
        let high = value.to_f64().value();
        Self::ordered_sum(high, (value - real::from_double(high)).to_f64().value())
    }

    fn to_real(&self) -> Real {
        // No precision is a precision without limit.
        let exact = |part: f64| real::from_double(part).with_precision(0).value();
        let sum = exact(self.0) + exact(self.1);
        let bits = sum.repr().digits().max(Self::BITS);
        sum.with_precision(bits).value()
    }

    #[inline(always)]
    fn times(&self, factor: f64) -> Self {
        let high = self.0 * factor;
        Self::ordered_sum(high, self.1.mul_add(factor, self.0.mul_add(factor, -high)))
    }

    #[inline(always)]
    fn root(&self) -> Self {
        let first = self.0.sqrt();
        if first == 0.0 {
            return Self::ZERO;
        }
        Self::ordered_sum(first, ((-first).mul_add(first, self.0) + self.1) / (2.0 * first))
    }

    fn log2(&self) -> f64 {
        self.0.abs().log2()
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
                .map(|x| Pair::from_real(&x, 0));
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
                        <= Float::log2(&measure) - Pair::BITS as f64
                );
            }
        }
    }
}
