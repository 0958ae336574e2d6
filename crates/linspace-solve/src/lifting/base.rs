//! The base M of a lifting, and the form in which its digits are stored.

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, Sign};
use ff_lanes::{Batch, LANES, LIMB_BITS, Lanes, Prime};
use ff_ring::rns::RnsBasis;
use matvec_core::engine::to_fast;

const LIMB_BYTES: usize = LIMB_BITS as usize / 8;

/// The number M, with the meaning of the [`Lanes`] of a digit.
#[derive(Clone, Copy)]
pub(super) enum Base<'a> {
    /// M is a product of batches of primes, and a digit is in weighted form.
    Batches(&'a RnsBasis),
    /// M is the product of these primes, and a digit is in signed limbs from the lowest up.
    Limbs { primes: &'a [Prime], modulus: &'a IBig },
}

impl Base<'_> {
    pub(super) fn modulus(self) -> IBig {
        match self {
            Self::Batches(basis) => to_fast(&basis.modulus),
            Self::Limbs { modulus, .. } => modulus.clone(),
        }
    }

    /// Returns the prime factors of M, with their multiplicities.
    pub(super) fn primes(self) -> Vec<Prime> {
        match self {
            Self::Batches(basis) => basis.batches.iter().flat_map(Batch::primes).collect(),
            Self::Limbs { primes, .. } => primes.to_vec(),
        }
    }

    /// Returns how many [`Lanes`] a digit takes.
    pub(super) fn width(self) -> usize {
        match self {
            Self::Batches(basis) => basis.batches.len(),
            Self::Limbs { modulus, .. } => width_in_limbs(modulus.bit_len()),
        }
    }

    /// Returns the value of a stored `digit`.
    pub(super) fn integer(self, digit: &[Lanes]) -> IBig {
        match self {
            Self::Batches(basis) => basis.integer(digit),
            Self::Limbs { .. } => {
                from_limbs(digit.iter().flat_map(|x| x.balanced()).map(i128::from))
            }
        }
    }
}

/// Returns how many [`Lanes`] hold the limbs of an integer of so many `bits`.
pub(super) fn width_in_limbs(bits: usize) -> usize {
    bits.div_ceil(LANES * LIMB_BITS as usize)
}

/// Sets `stored`, which must be wide enough, to the signed limbs of an `integer`.
pub(super) fn set_limbs(stored: &mut [Lanes], integer: &IBig) {
    let sign = if integer.sign() == Sign::Negative { -1 } else { 1 };
    let bytes = integer.unsigned_abs().to_le_bytes();
    let limb = |bytes: &[u8]| bytes.iter().rev().fold(0, |high, &byte| high << 8 | i64::from(byte));
    let mut limbs = bytes.chunks(LIMB_BYTES).map(|bytes| sign * limb(bytes));
    stored.fill_with(|| Lanes::from_balanced(std::array::from_fn(|_| limbs.next().unwrap_or(0))));
}

/// Returns Σ limbₖ·2^(48k) for `limbs` below 2¹²⁶ in magnitude.
pub(super) fn from_limbs(limbs: impl Iterator<Item = i128>) -> IBig {
    let mut bytes = Vec::with_capacity(LIMB_BYTES * limbs.size_hint().0 + size_of::<i128>());
    let mut carry = 0i128;
    for limb in limbs {
        carry += limb;
        bytes.extend_from_slice(&carry.to_le_bytes()[..LIMB_BYTES]);
        carry >>= LIMB_BITS;
    }
    // The last carry ends the two's complement.
    bytes.extend_from_slice(&carry.to_le_bytes());
    IBig::from_le_bytes(&bytes)
}
