//! Floating point of any precision behind one trait, and the kernels on vectors.

use std::array::from_fn;
use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::real::{self, Real};
use ff_lanes::Isa;

/// A binary floating-point number of some precision.
///
/// A sum errs by at most the unit of the precision times |a| + |b|, and a product by the unit times
/// |a·b|, apart from underflow below 2⁻⁹⁰⁰.
pub trait Float:
    Clone
    + Send
    + Sync
    + PartialOrd
    + Neg<Output = Self>
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
    + for<'a> Div<&'a Self, Output = Self>
{
    /// Zero.
    const ZERO: Self;

    /// Returns `value` with an error of at most the unit, which is 2^−`bits`.
    #[doc(hidden)]
    fn from_real(value: &Real, bits: usize) -> Self;

    /// Returns the same value, exactly.
    #[doc(hidden)]
    fn to_real(&self) -> Real;

    /// Returns a double within a relative 2⁻⁵², if doubles have that range.
    #[doc(hidden)]
    fn leading(&self) -> f64;

    /// Returns the product with a double.
    fn times(&self, factor: f64) -> Self;

    /// Returns the square root of a value that is not negative.
    fn root(&self) -> Self;

    /// Returns log₂ of the magnitude, within 2⁻²⁰.
    fn log2(&self) -> f64;

    /// Returns a·b + c.
    #[inline(always)]
    fn fused(a: &Self, b: &Self, c: Self) -> Self {
        a.clone() * b + &c
    }

    /// Runs a kernel, compiled for the vector instructions if they help.
    #[doc(hidden)]
    #[inline(always)]
    fn run<R>(kernel: impl FnOnce() -> R) -> R {
        Isa::best().run(kernel)
    }

    /// Returns the memory of one value of so many bits.
    #[doc(hidden)]
    fn bytes(_bits: usize) -> usize {
        size_of::<Self>()
    }

    /// Returns 2^`exponent`.
    #[doc(hidden)]
    fn power(exponent: isize, bits: usize) -> Self {
        Self::from_real(&(Real::ONE << exponent), bits)
    }
}

impl Float for f64 {
    const ZERO: Self = 0.0;

    fn from_real(value: &Real, _: usize) -> Self {
        value.to_f64().value()
    }

    fn to_real(&self) -> Real {
        real::from_double(*self)
    }

    #[inline(always)]
    fn leading(&self) -> f64 {
        *self
    }

    #[inline(always)]
    fn times(&self, factor: f64) -> Self {
        self * factor
    }

    #[inline(always)]
    fn root(&self) -> Self {
        self.sqrt()
    }

    fn log2(&self) -> f64 {
        self.abs().log2()
    }

    #[inline(always)]
    fn fused(a: &Self, b: &Self, c: Self) -> Self {
        a.mul_add(*b, c)
    }
}

impl Float for Real {
    const ZERO: Self = Real::ZERO;

    fn from_real(value: &Real, bits: usize) -> Self {
        value.clone().with_precision(bits).value()
    }

    fn to_real(&self) -> Real {
        self.clone()
    }

    fn leading(&self) -> f64 {
        crate::fixed_point::to_double(self.repr().significand(), self.repr().exponent())
    }

    fn times(&self, factor: f64) -> Self {
        self * real::from_double(factor)
    }

    fn root(&self) -> Self {
        real::root(self)
    }

    fn log2(&self) -> f64 {
        real::log2(self)
    }

    fn fused(a: &Self, b: &Self, c: Self) -> Self {
        a * b + c
    }

    fn run<R>(kernel: impl FnOnce() -> R) -> R {
        kernel()
    }

    fn bytes(bits: usize) -> usize {
        size_of::<Self>() + if bits <= 128 { 0 } else { bits / 3 + 48 }
    }
}

/// The sums that a [`dot`] product keeps side by side.
const SUMS: usize = 16;

/// Returns a bound on the roundings that a term meets in a [`dot`] product of this `length`.
pub fn dot_roundings(length: usize) -> usize {
    length / SUMS + 2 * SUMS + 2
}

/// Σ xᵢ·yᵢ, in several sums that the vector instructions can keep side by side.
pub fn dot<T: Float>(x: &[T], y: &[T]) -> T {
    T::run(
        #[inline(always)]
        || {
            let ((xs, x_rest), (ys, y_rest)) = (x.as_chunks::<SUMS>(), y.as_chunks::<SUMS>());
            let mut sums: [T; SUMS] = from_fn(|_| T::ZERO);
            for (x, y) in xs.iter().zip(ys) {
                for k in 0..SUMS {
                    sums[k] = T::fused(&x[k], &y[k], std::mem::replace(&mut sums[k], T::ZERO));
                }
            }
            let mut total = T::ZERO;
            for (x, y) in x_rest.iter().zip(y_rest) {
                total = T::fused(x, y, total);
            }
            for sum in &sums {
                total = total + sum;
            }
            total
        },
    )
}

/// y ← y + factor·x.
pub fn add_scaled<T: Float>(factor: &T, x: &[T], y: &mut [T]) {
    add_combination([factor], [x], y);
}

/// y ← y + Σ factorsₖ·xₖ.
pub fn add_combination<T: Float, const N: usize>(factors: [&T; N], x: [&[T]; N], y: &mut [T]) {
    T::run(
        #[inline(always)]
        || {
            let (factors, x) = (factors.map(T::clone), x.map(|x| &x[..y.len()]));
            for (i, y) in y.iter_mut().enumerate() {
                let mut sum = y.clone();
                for k in 0..N {
                    sum = T::fused(&factors[k], &x[k][i], sum);
                }
                *y = sum;
            }
        },
    );
}

/// x ← x/`divisor`.
pub fn divide<T: Float>(x: &mut [T], divisor: &T) {
    let factor = divisor.clone() / divisor / divisor;
    T::run(
        #[inline(always)]
        || {
            for x in x {
                *x = x.clone() * &factor;
            }
        },
    );
}

/// Scales `x` to length one, unless it is zero, and returns the length that it had.
pub fn normalise<T: Float>(x: &mut [T]) -> T {
    let length = dot(x, x).root();
    if length > T::ZERO {
        divide(x, &length);
    }
    length
}
