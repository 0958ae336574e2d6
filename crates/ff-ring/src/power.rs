//! The integers modulo a power of a base, which is treated as a prime until it shows a factor.

use matvec_core::BigInt;
use matvec_core::engine::Words;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use crate::Ring;

/// The ring of integers modulo `modulus`, which is a power of `base`.
#[derive(Clone)]
pub struct PrimePower<T> {
    pub base: T,
    pub modulus: T,
}

/// A modulus in a word has at most so many bits.
pub const WORD_BITS: u64 = 47;

impl Ring for PrimePower<u64> {
    type Element = u64;
    type Sum = u128;

    fn one(&self) -> u64 {
        1
    }

    fn is_zero(&self, a: &u64) -> bool {
        *a == 0
    }

    fn neg(&self, a: &u64) -> u64 {
        (self.modulus - a) % self.modulus
    }

    fn inverse(&self, a: &u64) -> Option<u64> {
        let found = i128::from(*a).extended_gcd(&self.modulus.into());
        found.x.mod_floor(&self.modulus.into()).to_u64().filter(|_| found.gcd == 1)
    }

    /// Each of at most 2³² terms is below 2⁹⁴, so no sum passes 2¹²⁶.
    #[inline]
    fn add_product(&self, sum: &mut u128, a: &u64, b: &u64) {
        *sum += u128::from(*a) * u128::from(*b);
    }

    fn reduce(&self, sum: u128) -> u64 {
        (sum % u128::from(self.modulus)) as u64
    }

    fn random(&self, words: &mut Words) -> u64 {
        words.word() % self.modulus
    }

    fn may_be_unit(&self, a: &u64) -> bool {
        !a.is_multiple_of(&self.base)
    }
}

impl Ring for PrimePower<BigInt> {
    type Element = BigInt;
    type Sum = BigInt;

    fn one(&self) -> BigInt {
        BigInt::ONE
    }

    fn is_zero(&self, a: &BigInt) -> bool {
        a.is_zero()
    }

    fn neg(&self, a: &BigInt) -> BigInt {
        (-a).mod_floor(&self.modulus)
    }

    fn inverse(&self, a: &BigInt) -> Option<BigInt> {
        a.modinv(&self.modulus)
    }

    fn add_product(&self, sum: &mut BigInt, a: &BigInt, b: &BigInt) {
        *sum += a * b;
    }

    /// The clone sheds the capacity of the sum.
    fn reduce(&self, sum: BigInt) -> BigInt {
        (sum % &self.modulus).clone()
    }

    fn random(&self, words: &mut Words) -> BigInt {
        let count = self.modulus.bits() / 64 + 2;
        (0..count).fold(BigInt::ZERO, |high, _| (high << 64) + words.word()) % &self.modulus
    }

    fn may_be_unit(&self, a: &BigInt) -> bool {
        !(a % &self.base).is_zero()
    }

    fn element_heap_bytes(&self) -> usize {
        self.modulus.bits() as usize / 8 + 16
    }
}
