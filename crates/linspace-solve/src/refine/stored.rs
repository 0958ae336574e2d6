//! The exact products of a stored matrix, and what its entries tell the inner solvers.

use dashu_int::IBig;
use ff_lanes::LIMB_BITS;
use matvec_core::Error;
use matvec_core::engine::Context;
use verified_float::krylov::{FloatOperator, GaussSeidel, Recurrence};

use super::scaled::Scaled;
use super::system::{Step, System};
use crate::cost;

/// Terms are summed in buckets whose weights differ by so many bits.
const BUCKET_BITS: u16 = 16;

impl System for Scaled<'_> {
    fn row_exponents(&self) -> &[i64] {
        &self.row_exponents
    }

    fn column_exponents(&self) -> &[u16] {
        &self.column_exponents
    }

    fn has_m_pattern(&self) -> bool {
        self.has_m_pattern
    }

    fn digit_bits(&self) -> u32 {
        // A bucket gets one term from each column: a limb times a digit shifted by less than a
        // bucket. With this width they sum to at most 2¹²⁶.
        let lengths = (0..self.order()).map(|i| self.matrix.low_plane(i).limbs().len());
        let longest = lengths.max().unwrap_or(0).next_power_of_two();
        (126 - LIMB_BITS - u32::from(BUCKET_BITS) - longest.ilog2()).min(47)
    }

    fn residual_work(&self) -> f64 {
        cost::residual(self.terms, self.order())
    }

    fn update(
        &self,
        residual: &mut [IBig],
        digits: &[i64],
        step: Step,
        context: &Context,
    ) -> Result<Option<i64>, Error> {
        let share = self.share(self.residual_work(), context);
        let levels = context.map(residual.chunks_mut(share).enumerate(), |(k, residual)| {
            let mut scratch = Default::default();
            let take = |(row, r)| {
                step.take(r, row_product(self, row, digits, &mut scratch), self.row_exponents[row])
            };
            Ok((k * share..).zip(residual).map(take).max().flatten())
        })?;
        Ok(levels.into_iter().max().flatten())
    }

    fn suited_recurrence(&self) -> Option<Recurrence> {
        match self.symmetriser {
            Some(_) => Some(Recurrence::Conjugate),
            None => self.is_dominant.then_some(Recurrence::Stabilised),
        }
    }

    fn gauss_seidel(&self, room: usize) -> Option<(GaussSeidel, usize)> {
        let before = |i| self.matrix.low_plane(i).columns().partition_point(|&j| (j as usize) < i);
        let terms = (0..self.order()).map(before).sum();
        let bytes = Some(GaussSeidel::bytes(self.order(), terms)).filter(|&bytes| bytes <= room)?;
        let mut scratch = Vec::new();
        let sweeps = GaussSeidel::new(self, terms, |i, take| {
            let lower = self.row(i, &mut scratch).take_while(|term| term.0 < i);
            lower.for_each(|(j, value)| take(j, value));
        });
        Some((sweeps?, bytes))
    }
}

/// One entry of N·C·digits.
#[inline]
fn row_product(
    scaled: &Scaled<'_>,
    row: usize,
    digits: &[i64],
    (buckets, bytes): &mut (Vec<i128>, Vec<u8>),
) -> IBig {
    const PER_LIMB: usize = LIMB_BITS as usize / BUCKET_BITS as usize;
    let term = |limb: f64, digit: i64| i128::from(limb as i64) * i128::from(digit);
    let upper = scaled.matrix.upper_planes(row).len();
    if upper == 0 && scaled.widest_column == 0 {
        let plane = scaled.matrix.low_plane(row);
        let terms = plane.columns().iter().zip(plane.limbs());
        return terms.map(|(&j, &limb)| term(limb, digits[j as usize])).sum::<i128>().into();
    }
    buckets.clear();
    buckets.resize(PER_LIMB * upper + usize::from(scaled.widest_column / BUCKET_BITS) + 1, 0);
    for (k, plane) in scaled.matrix.planes(row).enumerate() {
        for (&j, &limb) in plane.columns().iter().zip(plane.limbs()) {
            let exponent = scaled.column_exponents[j as usize];
            buckets[PER_LIMB * k + usize::from(exponent / BUCKET_BITS)] +=
                term(limb, digits[j as usize] << (exponent % BUCKET_BITS));
        }
    }
    // Carrying leaves the two's complement of the sum.
    bytes.clear();
    let mut carry = 0;
    for bucket in &*buckets {
        carry += bucket;
        bytes.extend((carry as u16).to_le_bytes());
        carry >>= BUCKET_BITS;
    }
    bytes.extend(carry.to_le_bytes());
    IBig::from_le_bytes(bytes)
}
