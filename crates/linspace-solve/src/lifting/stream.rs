//! The digits of Δ·c in base M, one vector at a time, without ever holding Δ·c.
//!
//! An entry of c is Σ cₛ·2^(48s) in limbs, so Δ·c is Σ cₛ·Dₛ with Dₛ = Δ·2^(48s). Digit t of the
//! vector is taken as Σ cₛ·(digit t of Dₛ), and the lifting's residual does the carrying. Each Dₛ
//! is 2⁴⁸ times the one before, so their digits come from Δ's with one small carry for each s.

use dashu_int::IBig;
use dashu_int::ops::DivRem;
use ff_lanes::{Batch, LIMB_BITS, Lanes, limb_count, limbs, with_field};
use matvec_core::Error;
use matvec_core::engine::{Encoder, Saved, Wire, from_fast, malformed, to_fast};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use crate::rhs::Column;

#[derive(Clone)]
pub(super) struct DigitStream<'a> {
    column: &'a Column<'a>,
    /// The digits of Δ that are still to come.
    rest: IBig,
    /// The carry into each Dₛ.
    carries: Vec<BigInt>,
}

/// One digit of each Dₛ, modulo each of some batches.
pub(super) struct Digit<'a> {
    column: &'a Column<'a>,
    residues: Vec<(Batch, Vec<Lanes>)>,
}

impl<'a> DigitStream<'a> {
    pub(super) fn new(denominator: &BigInt, column: &'a Column<'a>) -> Self {
        let carries = vec![BigInt::ZERO; limb_count(column.bits)];
        let rest = if carries.is_empty() { IBig::ZERO } else { to_fast(denominator) };
        Self { column, rest, carries }
    }

    /// The heap, beyond a copy of Δ, for entries of `bits` bits and so many batches.
    pub(super) fn bytes(bits: u64, batches: usize) -> usize {
        (limb_count(bits) + 8) * (batches + 1) * Lanes::BYTES
    }

    /// A bound on log₂ |digit|/M: a limb, times far more limbs than an entry can have.
    pub(super) const LOG2_DIGIT: f64 = 2.0 * LIMB_BITS as f64;

    /// What is left does not depend on the base, so a run may go on in another.
    pub(super) fn save(&self, to: &mut dyn Encoder) {
        self.rest.put(to);
        self.carries.put(to);
    }

    pub(super) fn restore(&mut self, saved: &mut Saved) -> Result<(), Error> {
        let count = self.carries.len();
        (self.rest, self.carries) = saved.read()?;
        (self.carries.len() == count).then_some(()).ok_or_else(malformed)
    }

    pub(super) fn is_finished(&self) -> bool {
        self.rest.is_zero() && self.carries.iter().all(Zero::is_zero)
    }

    /// The next digit modulo each of `batches`, unless all that remain are zero.
    pub(super) fn next<'b>(
        &mut self,
        modulus: &BigInt,
        batches: impl Iterator<Item = &'b Batch>,
    ) -> Option<Digit<'a>> {
        if self.is_finished() {
            return None;
        }
        let mut residues =
            Vec::from_iter(batches.map(|&batch| (batch, Vec::with_capacity(self.carries.len()))));
        let mut incoming = from_fast(&self.next_of_denominator(&to_fast(modulus)));
        for carry in &mut self.carries {
            let digit;
            (*carry, digit) = (incoming + &*carry).div_rem(modulus);
            residues.iter_mut().for_each(|(batch, residues)| residues.push(batch.from_big(&digit)));
            incoming = digit << LIMB_BITS;
        }
        Some(Digit { column: self.column, residues })
    }

    /// Adds c times the next digit of Δ to a `residual` that has room for it, and so needs no
    /// carries. A stream is read either by this or by [`Self::next`].
    pub(super) fn add_next(&mut self, modulus: &IBig, residual: &mut [IBig]) {
        let digit = self.next_of_denominator(modulus);
        for (row, r) in residual.iter_mut().enumerate().filter(|_| !digit.is_zero()) {
            *r += to_fast(&self.column.get(row)) * &digit;
        }
    }

    fn next_of_denominator(&mut self, modulus: &IBig) -> IBig {
        let digit;
        (self.rest, digit) = (&self.rest).div_rem(modulus);
        digit
    }
}

impl Digit<'_> {
    /// Adds the digit vector, modulo the `index`-th of its batches, to y.
    pub(super) fn add_to(&self, index: usize, y: &mut [Lanes]) {
        let (batch, residues) = &self.residues[index];
        with_field!(batch, |field| for (row, y) in y.iter_mut().enumerate() {
            let entry = self.column.get(row);
            let mut limbs = limbs(&entry);
            *y = field.dot(
                *y,
                limbs.len(),
                #[inline(always)]
                |s| (field.splat(limbs.next().unwrap_or(0.0)), residues[s]),
            );
        });
    }
}
