//! Eight products of long natural numbers at once, one in each lane, by transforms modulo one prime.
//!
//! A number is cut into limbs of b bits. A coefficient of the product is a sum of at most t products
//! of two limbs, where the shorter factor has t. With t·2²ᵇ below the prime it is its own residue.

use std::array::from_fn;

use crate::ntt::Ntt;
use crate::{Batch, LANES, Lanes, Prime, with_field};

/// The largest prime below 2⁵⁰ that is 1 modulo 2³².
const PRIME: u64 = 0x3_fff3_0000_0001;
/// 2⁵². With an integer below it added, its low bits are those of the integer.
const OFFSET: f64 = (1u64 << 52) as f64;

/// Eight natural numbers, each as bytes from the lowest up.
pub type Naturals<'a> = [&'a [u8]; LANES];

/// The transforms for products of factors up to two lengths.
pub struct LongProducts {
    ntt: Ntt,
    limb_bits: usize,
    length: usize,
    /// The most bits of the left and of the right factors.
    bits: [usize; 2],
}

impl LongProducts {
    /// Returns the bits of a limb and the length of the transform for factors of so many `bits`.
    fn shape(bits: [usize; 2]) -> Option<(usize, usize)> {
        let fits = |b: &usize| (bits[0].min(bits[1]).div_ceil(*b) as u64) < PRIME >> (2 * b);
        let b = (12..=22).rev().find(fits)?;
        let length = (bits[0].div_ceil(b) + bits[1].div_ceil(b)).checked_next_power_of_two()?;
        (length.ilog2() <= 32).then_some((b, length))
    }

    /// Returns the length of the transform for factors of so many `bits`.
    pub fn length(bits: [usize; 2]) -> Option<usize> {
        Self::shape(bits).map(|shape| shape.1)
    }

    /// Prepares for left and right factors of at most so many `bits`, unless that is too many.
    pub fn new(bits: [usize; 2]) -> Option<Self> {
        let (limb_bits, length) = Self::shape(bits)?;
        let ntt = Ntt::new(Batch::new([Prime::new(PRIME)?; LANES])?, length)?;
        Some(Self { ntt, limb_bits, length, bits })
    }

    /// Returns the form of a `right` factor that [`Self::times_fixed`] takes.
    pub fn fix(&self, right: &[u8]) -> Vec<f64> {
        let mut values = self.forward([right; LANES], self.bits[1]);
        self.ntt.batch.scale(self.reciprocal_length(), &mut values);
        values.iter().map(|value| value.lane(0)).collect()
    }

    /// Returns the product of each of `left` with one `fixed` factor.
    pub fn times_fixed(&self, left: Naturals<'_>, fixed: &[f64]) -> [Vec<u8>; LANES] {
        assert_eq!(fixed.len(), self.length);
        let mut values = self.forward(left, self.bits[0]);
        with_field!(self.ntt.batch, |field| for (value, &factor) in values.iter_mut().zip(fixed) {
            *value = field.mul(*value, field.splat(factor));
        });
        self.backward(values)
    }

    /// Returns the product of each of `left` with the same one of `right`.
    pub fn times_each(&self, left: Naturals<'_>, right: Naturals<'_>) -> [Vec<u8>; LANES] {
        let mut values = self.forward(left, self.bits[0]);
        self.ntt.batch.scale_each(&self.forward(right, self.bits[1]), &mut values);
        self.ntt.batch.scale(self.reciprocal_length(), &mut values);
        self.backward(values)
    }

    fn reciprocal_length(&self) -> Lanes {
        self.ntt.batch.from_i64(-(((PRIME - 1) / self.length as u64) as i64))
    }

    /// Returns the transforms of `numbers`, which must have at most so many `bits`.
    fn forward(&self, numbers: Naturals<'_>, bits: usize) -> Vec<Lanes> {
        let length =
            |x: &[u8]| x.last().map_or(0, |top| 8 * x.len() - top.leading_zeros() as usize);
        assert!(numbers.iter().all(|x| length(x) <= bits));
        let (b, mut values) = (self.limb_bits, vec![Lanes::ZERO; self.length]);
        let mut position = 0;
        self.ntt.batch.isa().run(
            #[inline(always)]
            || {
                // At most b − 1 bits wait when 32 more come in.
                let (mut waiting, mut waiting_bits) = ([0u64; LANES], 0);
                for value in &mut values[..bits.div_ceil(b)] {
                    if waiting_bits < b {
                        for (waiting, number) in waiting.iter_mut().zip(numbers) {
                            *waiting |= u64::from(half_word(number, position)) << waiting_bits;
                        }
                        (position, waiting_bits) = (position + 4, waiting_bits + 32);
                    }
                    for (limb, waiting) in value.0.iter_mut().zip(&mut waiting) {
                        *limb =
                            f64::from_bits(*waiting & ((1 << b) - 1) | OFFSET.to_bits()) - OFFSET;
                        *waiting >>= b;
                    }
                    waiting_bits -= b;
                }
            },
        );
        self.ntt.forward(&mut values, 1);
        values
    }

    /// Returns the numbers with these transforms, which have been divided by the length.
    fn backward(&self, mut values: Vec<Lanes>) -> [Vec<u8>; LANES] {
        self.ntt.backward(&mut values, 1);
        let b = self.limb_bits;
        let mut halves = vec![[0u32; LANES]; (self.bits[0] + self.bits[1]).div_ceil(32)];
        self.ntt.batch.isa().run(
            #[inline(always)]
            || {
                // A coefficient is below 2⁵⁰, and so a carry stays below 2⁵¹.
                let (mut carries, mut waiting, mut waiting_bits) =
                    ([0u64; LANES], [0u64; LANES], 0);
                let mut values = values.iter();
                for half in &mut halves {
                    while waiting_bits < 32 {
                        let value = values.next().unwrap_or(&Lanes::ZERO);
                        for lane in 0..LANES {
                            let held = value.0[lane];
                            let residue = if held < 0.0 { held + PRIME as f64 } else { held };
                            carries[lane] += (residue + OFFSET).to_bits() - OFFSET.to_bits();
                            waiting[lane] |= (carries[lane] & ((1 << b) - 1)) << waiting_bits;
                            carries[lane] >>= b;
                        }
                        waiting_bits += b;
                    }
                    for (half, waiting) in half.iter_mut().zip(&mut waiting) {
                        *half = *waiting as u32;
                        *waiting >>= 32;
                    }
                    waiting_bits -= 32;
                }
            },
        );
        from_fn(|lane| {
            Vec::from_iter(halves.iter().map(|half| half[lane].to_le_bytes())).into_flattened()
        })
    }
}

/// Returns the four bytes of a `number` from a `position` on.
#[inline(always)]
fn half_word(number: &[u8], position: usize) -> u32 {
    let rest = number.get(position..).unwrap_or_default();
    match rest.first_chunk() {
        Some(&bytes) => u32::from_le_bytes(bytes),
        None => rest.iter().rev().fold(0, |high, &byte| high << 8 | u32::from(byte)),
    }
}
