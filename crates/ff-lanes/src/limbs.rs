//! Integers of any size as signed limbs that doubles hold exactly.

use num_bigint::{BigInt, Sign};

/// A limb is an integer below 2⁴⁸ in magnitude.
pub const LIMB_BITS: u32 = 48;

/// How many limbs an integer of so many `bits` has.
#[inline]
pub fn limb_count(bits: u64) -> usize {
    bits.div_ceil(LIMB_BITS.into()) as usize
}

/// The limbs of `integer`, lowest first, each with its sign: it is Σ limbₖ·2^(48k). Zero has none.
#[inline]
pub fn limbs(integer: &BigInt) -> impl ExactSizeIterator<Item = f64> + '_ {
    let sign = if integer.sign() == Sign::Minus { -1.0 } else { 1.0 };
    let mut words = integer.iter_u64_digits();
    let (mut pending, mut pending_bits) = (0u128, 0);
    (0..limb_count(integer.bits())).map(move |_| {
        if pending_bits < LIMB_BITS {
            pending |= u128::from(words.next().unwrap_or(0)) << pending_bits;
            pending_bits += u64::BITS;
        }
        let limb = pending as i64 & ((1 << LIMB_BITS) - 1);
        pending >>= LIMB_BITS;
        pending_bits -= LIMB_BITS;
        sign * limb as f64
    })
}

/// An integer that a [`LimbMatrix`](crate::LimbMatrix) can store.
pub trait ToLimbs {
    /// Its limbs, as [`limbs`] defines them.
    fn limbs(&self) -> impl ExactSizeIterator<Item = f64>;
}

impl ToLimbs for BigInt {
    #[inline]
    fn limbs(&self) -> impl ExactSizeIterator<Item = f64> {
        limbs(self)
    }
}

impl ToLimbs for i128 {
    #[inline]
    fn limbs(&self) -> impl ExactSizeIterator<Item = f64> {
        let (sign, magnitude) = (self.signum() as i64, self.unsigned_abs());
        (0..(u128::BITS - magnitude.leading_zeros()).div_ceil(LIMB_BITS)).map(move |k| {
            (sign * ((magnitude >> (k * LIMB_BITS)) as i64 & ((1 << LIMB_BITS) - 1))) as f64
        })
    }
}

/// The inverse of [`limbs`].
pub(crate) fn from_limbs(limbs: impl Iterator<Item = f64>) -> BigInt {
    let mut sign = Sign::Plus;
    let mut bytes = Vec::new();
    for limb in limbs {
        if limb < 0.0 {
            sign = Sign::Minus;
        }
        bytes.extend(&(limb.abs() as u64).to_le_bytes()[..LIMB_BITS as usize / 8]);
    }
    BigInt::from_bytes_le(sign, &bytes)
}
