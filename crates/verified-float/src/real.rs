//! Binary floating point of any precision and range: that of `dashu-float`, with conversions.
//!
//! An operation rounds to nearest, at the precision of its more precise operand.

use std::f64::consts::LOG10_2;

use dashu_float::FBig;
use dashu_float::round::mode::HalfEven;
use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
pub use matvec_core::engine::log2_sum;
use matvec_core::engine::{from_fast, to_fast};
use matvec_core::{BigInt, BigRational};

pub type Real = FBig<HalfEven, 2>;

pub fn from_integer(integer: IBig, bits: usize) -> Real {
    Real::from(integer).with_precision(bits).value()
}

/// Returns the leading `bits` of an integer, without a copy of the rest. It errs by less than
/// 2^(1 − `bits`) of itself.
pub fn leading(integer: &BigInt, bits: usize) -> Real {
    let excess = integer.bits().saturating_sub(bits as u64 + 2);
    let short = if excess == 0 { to_fast(integer) } else { to_fast(&(integer >> excess)) };
    from_integer(short, bits) << excess as isize
}

pub fn from_fraction(above: IBig, below: IBig, bits: usize) -> Real {
    from_integer(above, bits) / from_integer(below, bits)
}

pub fn from_rational(value: &RBig, bits: usize) -> Real {
    from_fraction(value.numerator().clone(), value.denominator().as_ibig().clone(), bits)
}

/// A double, to be multiplied by something that has the working precision. Zero if not finite.
pub fn from_double(value: f64) -> Real {
    Real::try_from(if value.is_finite() { value } else { 0.0 }).unwrap_or_default()
}

pub fn to_rational(value: &Real) -> RBig {
    let (significand, exponent) = (value.repr().significand().clone(), value.repr().exponent());
    RBig::from_parts(
        significand << exponent.max(0) as usize,
        UBig::ONE << (-exponent).max(0) as usize,
    )
}

pub fn is_zero(value: &Real) -> bool {
    value.repr().significand().is_zero()
}

/// (m, e) with m·2ᵉ within a relative 2⁻⁵² of `value`.
fn split(value: &Real) -> (f64, isize) {
    let significand = value.repr().significand();
    let excess = significand.bit_len().saturating_sub(62);
    let leading = i64::try_from(significand >> excess).unwrap_or_default();
    (leading as f64, value.repr().exponent() + excess as isize)
}

/// log₂|`value`|.
pub fn log2(value: &Real) -> f64 {
    let (mantissa, exponent) = split(value);
    mantissa.abs().log2() + exponent as f64
}

/// `above`/`below`, held within about 2^±300 so that products of such ratios are finite.
pub fn ratio(above: &Real, below: &Real) -> f64 {
    let (above, below) = (split(above), split(below));
    above.0 / below.0 * 2f64.powi((above.1 - below.1).clamp(-300, 300) as i32)
}

pub fn dot(x: &[Real], y: &[Real]) -> Real {
    x.iter().zip(y).fold(Real::ZERO, |sum, (x, y)| sum + x * y)
}

/// y ← y + factor·x, as far as both go.
pub fn add_scaled(factor: &Real, x: &[Real], y: &mut [Real]) {
    y.iter_mut().zip(x).for_each(|(y, x)| *y += factor * x);
}

/// Integers, and an e such that `values` are those times 2ᵉ.
pub fn to_integers(values: &[Real]) -> (Vec<IBig>, isize) {
    let nonzero = values.iter().filter(|value| !is_zero(value));
    let least = nonzero.map(|value| value.repr().exponent()).min().unwrap_or(0);
    let integer = |value: &Real| match is_zero(value) {
        true => IBig::ZERO,
        false => value.repr().significand() << (value.repr().exponent() - least) as usize,
    };
    (values.iter().map(integer).collect(), least)
}

/// The decimal digits that round by no more than so many `bits` do.
pub fn digits(bits: usize) -> u64 {
    (bits as f64 * LOG10_2).ceil() as u64 + 1
}

pub fn from_public(value: &BigRational, bits: usize) -> Real {
    from_fraction(to_fast(value.numer()), to_fast(value.denom()), bits)
}

pub fn to_public(value: &Real) -> BigRational {
    let (above, below) = to_rational(value).into_parts();
    BigRational::new_raw(from_fast(&above), from_fast(&below.into()))
}

/// The square root, for a value that is not negative.
pub fn root(value: &Real) -> Real {
    if is_zero(value) { Real::ZERO } else { value.sqrt() }
}
