//! Floating point of several words, whose exponent neither overflows nor underflows in practice.
//!
//! Every operation truncates. With w = 2^−64N, a product errs by less than 4(N + 1)·w of itself,
//! since its fraction is at least ¼ and loses less than (N + 1)·w. A sum errs by less than 4w times
//! |a| + |b|: 2w when the smaller term is aligned, and 2w after a carry. The unit is 16N·w for a
//! power of two, and a quotient errs by less than eight units.

mod words;

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};

use self::words::{accumulate, shift_left, shift_right, short_product};
use crate::fixed::{Holds, STRIP, TILE_ROWS, Tile};
use crate::real::{self, Real};
use crate::{FixedFloat, Float};

/// The exponent of zero. A product with it stays far below every other number.
const ZERO_EXPONENT: i64 = -(1 << 56);

/// A number with a fraction of N words, for N from 2 on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wide<const N: usize> {
    /// The fraction, which is zero or lies in [½, 1).
    words: [u64; N],
    /// Twice the exponent, plus one if the number is negative.
    head: i64,
}

impl<const N: usize> Wide<N> {
    #[inline(always)]
    fn new(words: [u64; N], exponent: i64, is_negative: bool) -> Self {
        Self { words, head: 2 * exponent + i64::from(is_negative) }
    }

    #[inline(always)]
    fn is_zero(&self) -> bool {
        self.words[N - 1] == 0
    }

    #[inline(always)]
    fn is_negative(&self) -> bool {
        self.head & 1 == 1
    }

    /// Returns ±(`whole` + the fraction `words`)·2^`exponent`.
    #[inline(always)]
    fn from_fixed(
        mut whole: i64,
        mut words: [u64; N],
        exponent: i64,
        mut is_negative: bool,
    ) -> Self {
        if whole < 0 {
            let fraction = std::mem::replace(&mut words, [0; N]);
            whole = accumulate(&mut words, &fraction, true) - whole;
            is_negative = !is_negative;
        }
        if whole > 0 {
            let bits = whole.ilog2() + 1;
            words = shift_right(&words, bits as usize % 64);
            words[N - 1] |= (whole as u64) << (64 - bits);
            return Self::new(words, exponent + i64::from(bits), is_negative);
        }
        if words[N - 1] >> 63 == 1 {
            return Self::new(words, exponent, is_negative);
        }
        let Some(top) = words.iter().rposition(|&word| word != 0) else { return Self::ZERO };
        let zeros = 64 * (N - 1 - top) + words[top].leading_zeros() as usize;
        Self::new(shift_left(&words, zeros), exponent - zeros as i64, is_negative)
    }

    /// Applies an `operation`, in line only for two words. Beside longer arithmetic a call costs
    /// little, and a copy in every loop would take most of the time of a build.
    #[inline(always)]
    fn apply(&self, other: &Self, operation: impl Fn(&Self, &Self) -> Self) -> Self {
        #[inline(never)]
        fn called<T>(a: &T, b: &T, operation: impl Fn(&T, &T) -> T) -> T {
            operation(a, b)
        }
        if N == 2 { operation(self, other) } else { called(self, other, operation) }
    }

    #[inline]
    fn sum(&self, other: &Self) -> Self {
        let (large, small) = if self.head >= other.head { (self, other) } else { (other, self) };
        let gap = (large.head >> 1) - (small.head >> 1);
        if gap >= 64 * N as i64 {
            return *large;
        }
        let mut words = large.words;
        let subtracts = large.is_negative() != small.is_negative();
        let whole = accumulate(&mut words, &shift_right(&small.words, gap as usize), subtracts);
        Self::from_fixed(whole, words, large.head >> 1, large.is_negative())
    }

    #[inline]
    fn product(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::ZERO;
        }
        let (upper, guard) = short_product(&self.words, &other.words);
        let missing = 1 - (upper[N - 1] >> 63);
        let mut words = shift_left(&upper, missing as usize);
        words[0] |= (guard >> 63) & missing;
        // Only what was no number to begin with comes near the cap, which keeps it from
        // overflowing.
        let exponent = ((self.head >> 1) + (other.head >> 1) - missing as i64).min(1 << 50);
        Self::new(words, exponent, self.is_negative() != other.is_negative())
    }

    /// Newton's iteration doubles the correct bits, and its last step errs by less than five units.
    #[inline(never)]
    fn reciprocal(&self) -> Self {
        if self.is_zero() {
            return Self::from_f64(f64::NAN);
        }
        let exponent = self.head >> 1;
        let mut inverse = Self::from_f64(self.scaled(-exponent).to_f64().recip()).scaled(-exponent);
        let mut bits = 48;
        while bits < 64 * N + 8 {
            inverse = inverse + &((Self::from_f64(1.0) - &(inverse * self)) * &inverse);
            bits *= 2;
        }
        inverse
    }

    /// Returns Σ left[k][i]·right[k][j], summed in fixed point at the scale of its largest term.
    /// Each term then errs by at most 4(N + 2)·w times the largest, which is within one unit.
    #[inline(never)]
    fn tile_entry(left: &[[Self; TILE_ROWS]], right: &[[Self; STRIP]], i: usize, j: usize) -> Self {
        let terms = || left.iter().zip(right).map(|(left, right)| (&left[i], &right[j]));
        let exponent = |(a, b): (&Self, &Self)| (a.head >> 1) + (b.head >> 1);
        let top = terms().map(exponent).fold(ZERO_EXPONENT, i64::max);
        if top < ZERO_EXPONENT / 2 {
            return Self::ZERO;
        }
        let mut words = [0; N];
        let mut whole = 0;
        for (a, b) in terms() {
            let gap = top - exponent((a, b));
            if gap < 64 * N as i64 {
                let term = shift_right(&short_product(&a.words, &b.words).0, gap as usize);
                whole += accumulate(&mut words, &term, a.is_negative() != b.is_negative());
            }
        }
        Self::from_fixed(whole, words, top, false)
    }
}

impl<const N: usize> Neg for Wide<N> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { head: self.head ^ i64::from(!self.is_zero()), ..self }
    }
}

impl<const N: usize> Add<&Self> for Wide<N> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: &Self) -> Self {
        self.apply(other, Self::sum)
    }
}

impl<const N: usize> Sub<&Self> for Wide<N> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: &Self) -> Self {
        self.apply(&other.neg(), Self::sum)
    }
}

impl<const N: usize> Mul<&Self> for Wide<N> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: &Self) -> Self {
        self.apply(other, Self::product)
    }
}

impl<const N: usize> Div<&Self> for Wide<N> {
    type Output = Self;

    fn div(self, other: &Self) -> Self {
        self.apply(&other.reciprocal(), Self::product)
    }
}

impl<const N: usize> PartialOrd for Wide<N> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let difference = *self - other;
        Some(match (difference.is_zero(), difference.is_negative()) {
            (true, _) => Ordering::Equal,
            (_, true) => Ordering::Less,
            (_, false) => Ordering::Greater,
        })
    }
}

impl<const N: usize> Float for Wide<N> {
    const ZERO: Self = Self { words: [0; N], head: 2 * ZERO_EXPONENT };

    fn from_real(value: &Real, _: usize) -> Self {
        let magnitude = value.repr().significand().unsigned_abs();
        let length = magnitude.bit_len();
        let bytes = ((magnitude << (64 * N)) >> length).to_le_bytes();
        let mut words = [0; N];
        words
            .iter_mut()
            .zip(bytes.as_chunks().0)
            .for_each(|(word, bytes)| *word = u64::from_le_bytes(*bytes));
        let exponent = value.repr().exponent() as i64 + length as i64;
        Self::from_fixed(0, words, exponent, value.sign() == Sign::Negative)
    }

    fn to_real(&self) -> Real {
        let Some(exponent) = self.exponent() else { return Real::ZERO };
        let magnitude = UBig::from_le_bytes(self.words.map(u64::to_le_bytes).as_flattened());
        let integer = IBig::from_parts(self.is_negative().into(), magnitude);
        real::from_integer(integer, 64 * N) << (exponent - 64 * N as i64) as isize
    }

    fn leading(&self) -> f64 {
        self.to_f64()
    }

    fn times(&self, factor: f64) -> Self {
        Self::from_f64(factor) * self
    }

    fn root(&self) -> Self {
        Self::from_real(&real::root(&self.to_real()), 0)
    }

    fn log2(&self) -> f64 {
        (self.words[N - 1] as f64).log2() + ((self.head >> 1) - 64) as f64
    }

    /// Integer words gain nothing from the vector instructions.
    #[inline(always)]
    fn run<R>(kernel: impl FnOnce() -> R) -> R {
        kernel()
    }
}

impl<const N: usize> FixedFloat for Wide<N> {
    const BITS: usize = 64 * N - 4 - N.ilog2() as usize;
    const TERM_WORK: f64 = 4.0 * N as f64 + 0.8 * (N * N) as f64;
    const PANEL: usize = 24;
    type Strip = [Self; STRIP];

    #[inline(always)]
    fn from_f64(value: f64) -> Self {
        /// A subnormal double becomes normal, exactly, when it is scaled by so many bits.
        const LIFT: i64 = 64;
        let lift = if value.is_subnormal() { LIFT } else { 0 };
        let normal = if lift > 0 { value.scaled(LIFT) } else { value };
        let Some(exponent) = normal.exponent() else { return Self::ZERO };
        let mut words = [0; N];
        words[N - 1] = normal.to_bits() << 11 | 1 << 63;
        Self::new(words, exponent - lift, value < 0.0)
    }

    #[inline(always)]
    fn to_f64(self) -> f64 {
        let magnitude = (self.words[N - 1] as f64).scaled((self.head >> 1) - 64);
        if self.is_negative() { -magnitude } else { magnitude }
    }

    #[inline(always)]
    fn scaled(self, exponent: i64) -> Self {
        Self { head: self.head + if self.is_zero() { 0 } else { 2 * exponent }, ..self }
    }

    #[inline(always)]
    fn exponent(self) -> Option<i64> {
        (!self.is_zero()).then_some(self.head >> 1)
    }

    #[inline(always)]
    fn size_key(self) -> f64 {
        (self.head >> 1) as f64 + (self.words[N - 1] >> 32) as f64 / (1u64 << 32) as f64
    }

    #[inline(always)]
    fn pack(values: [Self; STRIP]) -> Self::Strip {
        values
    }

    #[inline(always)]
    fn tile(left: &[[Self; TILE_ROWS]], right: &[Self::Strip]) -> Tile<Self> {
        let mut tile = [[Self::ZERO; STRIP]; TILE_ROWS];
        for (k, entry) in tile.as_flattened_mut().iter_mut().enumerate() {
            *entry = Self::tile_entry(left, right, k / STRIP, k % STRIP);
        }
        tile
    }
}

impl<const N: usize> Holds<f64> for Wide<N> {
    #[inline(always)]
    fn lift(value: f64) -> Self {
        Self::from_f64(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check_operations<const N: usize>() {
        let bits = 128 * N + 64;
        let long = |above: i64, below: i64| real::from_fraction(above.into(), below.into(), bits);
        for k in 1..200i64 {
            let shift = [0, 0, 1, -63, 64, 64 * N as isize - 1, -5000][k as usize % 7];
            let sign = 1 - 2 * (k / 7 % 2);
            let [a, b] = [long(k * k + 1, 7 * k), long(sign * (k * k + k % 3), 7 * k) << shift]
                .map(|x| Wide::<N>::from_real(&x, 0));
            let [x, y] = [a, b].map(|own| Real::from_real(&own.to_real(), bits));
            let size = &x + &y * Real::from(sign);
            let tile = Wide::tile(&[[a; TILE_ROWS], [b; TILE_ROWS]], &[[b; STRIP], [-b; STRIP]]);
            for (found, exact, measure) in [
                (a + &b, &x + &y, size.clone()),
                (-a - &b, -&x - &y, size.clone()),
                (a * &b, &x * &y, &x * &y),
                (a.times(-0.3), x.times(-0.3), x.times(0.3)),
                (a / &b, &x / &y, (&x / &y) << 3),
                (a.root(), x.root(), x.root()),
                (tile[1][2], (&x - &y) * &y, (&size * &y) << 1),
            ] {
                let error = Float::log2(&(exact - found.to_real()));
                assert!(error <= Float::log2(&measure) - Wide::<N>::BITS as f64, "{N} {k}");
            }
            assert_eq!(a - &a, Wide::ZERO);
            assert_eq!(a < b, x < y);
        }
    }

    #[test]
    fn operations_keep_to_the_unit() {
        check_operations::<2>();
        check_operations::<4>();
        check_operations::<16>();
    }

    #[test]
    fn doubles_are_held_exactly() {
        for value in [0.0, 1.0, -0.1, 5e-324, -3e-310, f64::MAX] {
            assert_eq!(Wide::<2>::from_f64(value).to_real(), real::from_double(value));
        }
    }
}
