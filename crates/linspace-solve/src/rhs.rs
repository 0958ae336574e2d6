//! The right-hand sides as integers.
//!
//! A is an integer matrix N with row i divided by aᵢ, and b an integer matrix B with row i divided
//! by bᵢ. With the least β that makes each cᵢⱼ = Bᵢⱼ·aᵢ·β/bᵢ an integer, A⁻¹·b = N⁻¹·c/β. An entry
//! of c may be as long as a determinant, so long columns are recomputed rather than stored.

use std::borrow::Cow;

use ff_lanes::LIMB_BITS;
use matvec_core::engine::{gcd, lcm};
use matvec_core::{Error, Matrix, Operator};
use num_bigint::BigInt;
use num_traits::Zero;

pub(crate) struct RightHandSides<'a> {
    b: &'a Matrix,
    a_denominators: &'a [BigInt],
    /// β.
    pub(crate) denominator: BigInt,
    bits: u64,
    /// The heap of a stored column, if columns are stored.
    stored_bytes: Option<usize>,
}

impl<'a> RightHandSides<'a> {
    pub(crate) fn new(a: &'a dyn Operator, b: &'a Matrix) -> Result<Self, Error> {
        let (n, a_denominators) = (a.shape().0, a.denominators());
        if b.rows() != n {
            let rows = b.rows();
            return Err(Error::Invalid(format!(
                "the right-hand side has {rows} rows, but the matrix has {n}"
            )));
        }
        let uncancelled = b.denominators().iter().enumerate().map(|(i, own)| {
            a_denominators.get(i).map_or_else(|| own.clone(), |other| own / gcd(own, other))
        });
        let denominator = uncancelled.fold(BigInt::ONE, |common, own| lcm(common, &own));

        let length =
            |denominators: &[BigInt], i: usize| denominators.get(i).map_or(1, BigInt::bits);
        let (bits, total_bits) = (0..n).fold((0, 0), |(most, total), i| {
            let limbs = 1 + b.numerators().upper_planes(i).len() as u64;
            let above =
                limbs * u64::from(LIMB_BITS) + length(a_denominators, i) + denominator.bits();
            let bits = above.saturating_sub(length(b.denominators(), i) - 1);
            (bits.max(most), total + bits)
        });
        let is_short = total_bits <= n as u64 * (256 + 2 * a.profile().entry_bits);
        let stored_bytes =
            is_short.then(|| n * (size_of::<BigInt>() + 16) + total_bits as usize / 8);
        Ok(Self { b, a_denominators, denominator, bits, stored_bytes })
    }

    /// No entry of c has more bits.
    pub(crate) fn bits(&self) -> u64 {
        self.bits
    }

    /// The heap of β and of one [`Column`].
    pub(crate) fn bytes(&self) -> usize {
        self.stored_bytes.unwrap_or(0) + self.denominator.bits() as usize / 4 + self.entry_bytes()
    }

    /// The heap while one thread computes one entry.
    pub(crate) fn entry_bytes(&self) -> usize {
        self.bits as usize
    }

    pub(crate) fn entry(&self, row: usize, column: usize) -> BigInt {
        let mut entry = self.b.numerators().get(row, column);
        if entry.is_zero() {
            return entry;
        }
        if let Some(denominator) = self.a_denominators.get(row) {
            entry *= denominator;
        }
        match self.b.denominators().get(row) {
            Some(denominator) => entry * &self.denominator / denominator,
            None => entry,
        }
    }

    pub(crate) fn column(&self, index: usize) -> Column<'_> {
        let entries = (0..self.b.rows()).map(|row| self.entry(row, index));
        let stored = self.stored_bytes.map(|_| entries.collect());
        let mut column = Column { source: self, index, stored, bits: 0 };
        column.bits = (0..self.b.rows()).map(|row| column.get(row).bits()).max().unwrap_or(0);
        column
    }
}

/// One column of c.
pub(crate) struct Column<'a> {
    source: &'a RightHandSides<'a>,
    index: usize,
    stored: Option<Vec<BigInt>>,
    /// The length of its longest entry.
    pub(crate) bits: u64,
}

impl Column<'_> {
    #[inline]
    pub(crate) fn get(&self, row: usize) -> Cow<'_, BigInt> {
        match &self.stored {
            Some(entries) => Cow::Borrowed(&entries[row]),
            None => Cow::Owned(self.source.entry(row, self.index)),
        }
    }
}
