//! The rings that a matrix is eliminated over: a prime field, and the integers modulo a power.

use ff_lanes::Prime;
use matvec_core::BigInt;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

/// The default of either type is zero.
pub trait Ring {
    type Residue: Clone + Default + PartialEq + From<u8>;
    /// A sum of products that is not yet reduced.
    type Sum: Clone + Default;

    fn add_product(&self, sum: &mut Self::Sum, a: &Self::Residue, b: &Self::Residue);

    fn residue(&self, sum: Self::Sum) -> Self::Residue;

    /// Whether a residue that is not zero is to be taken for a unit.
    fn is_unit(&self, value: &Self::Residue) -> bool;

    fn minus_reciprocal(&self, value: &Self::Residue) -> Option<Self::Residue>;

    /// The heap of an entry in a row.
    fn entry_bytes(&self) -> usize {
        size_of::<(u32, Self::Residue)>()
    }
}

impl Ring for Prime {
    type Residue = u64;
    type Sum = u128;

    #[inline]
    fn add_product(&self, sum: &mut u128, a: &u64, b: &u64) {
        *sum = self.accumulate(*sum, *a, *b);
    }

    #[inline]
    fn residue(&self, sum: u128) -> u64 {
        self.reduce_wide(sum)
    }

    fn is_unit(&self, _: &u64) -> bool {
        true
    }

    fn minus_reciprocal(&self, value: &u64) -> Option<u64> {
        Some(self.get() - self.inverse(*value)?)
    }
}

/// The integers modulo a power of a base, which is treated as a prime until it shows a factor.
#[derive(Clone)]
pub(super) struct Power<T> {
    pub(super) base: T,
    pub(super) modulus: T,
}

/// A modulus below 2⁴⁷.
impl Ring for Power<u64> {
    type Residue = u64;
    type Sum = u128;

    /// A row meets fewer than 2³² pivots, so no sum passes 2¹²⁶.
    #[inline]
    fn add_product(&self, sum: &mut u128, a: &u64, b: &u64) {
        *sum += u128::from(*a) * u128::from(*b);
    }

    fn residue(&self, sum: u128) -> u64 {
        (sum % u128::from(self.modulus)) as u64
    }

    fn is_unit(&self, value: &u64) -> bool {
        !value.is_multiple_of(&self.base)
    }

    fn minus_reciprocal(&self, value: &u64) -> Option<u64> {
        let found = i128::from(*value).extended_gcd(&self.modulus.into());
        (-found.x).mod_floor(&self.modulus.into()).to_u64().filter(|_| found.gcd == 1)
    }
}

impl Ring for Power<BigInt> {
    type Residue = BigInt;
    type Sum = BigInt;

    fn add_product(&self, sum: &mut BigInt, a: &BigInt, b: &BigInt) {
        *sum += a * b;
    }

    /// The clone sheds the capacity of the sum.
    fn residue(&self, sum: BigInt) -> BigInt {
        (sum % &self.modulus).clone()
    }

    fn is_unit(&self, value: &BigInt) -> bool {
        !(value % &self.base).is_zero()
    }

    fn minus_reciprocal(&self, value: &BigInt) -> Option<BigInt> {
        Some(&self.modulus - value.modinv(&self.modulus)?)
    }

    fn entry_bytes(&self) -> usize {
        size_of::<(u32, BigInt)>() + self.modulus.bits() as usize / 8 + 16
    }
}
