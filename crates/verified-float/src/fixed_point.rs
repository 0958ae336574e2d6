//! Dense matrices of integers of any length that share one binary exponent.
//!
//! A product cuts the integers into limbs so short that doubles sum their products exactly (Ozaki,
//! Ogita, Oishi and Rump, "Error-Free Transformations of Matrix Multiplication by Using Fast
//! Routines of Matrix Multiplication and Its Applications").

use dashu_int::IBig;
use dashu_int::ops::{BitTest, UnsignedAbs};
use matvec_core::Error;
use matvec_core::engine::Context;

use crate::FixedFloat;
use crate::product::{Shape, add_product};
use crate::real::Real;

/// A matrix by rows, whose values are its `entries` times 2^`exponent`, the unit.
#[derive(Clone)]
pub struct FixedPoint {
    pub entries: Vec<IBig>,
    pub columns: usize,
    pub exponent: isize,
}

/// Returns `integer`·2^`shift`, rounded down.
pub fn shifted(integer: IBig, shift: isize) -> IBig {
    if shift >= 0 { integer << shift.unsigned_abs() } else { integer >> shift.unsigned_abs() }
}

/// Returns a `value` in units of 2^`exponent`, rounded down.
pub fn in_units(value: &Real, exponent: isize) -> IBig {
    shifted(value.repr().significand().clone(), value.repr().exponent() - exponent)
}

/// Returns `integer`·2^`exponent` within a relative 2⁻⁵², if doubles have that range.
pub fn to_double(integer: &IBig, exponent: isize) -> f64 {
    let excess = integer.bit_len().saturating_sub(62);
    let leading = i64::try_from(integer >> excess).unwrap_or_default();
    (leading as f64).scaled(exponent as i64 + excess as i64)
}

/// Returns the number of bits in the largest magnitude among `integers`, and at least one.
pub fn most_bits<'a>(integers: impl IntoIterator<Item = &'a IBig>) -> usize {
    integers.into_iter().map(IBig::bit_len).fold(1, usize::max)
}

impl FixedPoint {
    /// Returns the memory of one entry of so many `bits`.
    pub fn entry_bytes(bits: usize) -> usize {
        size_of::<IBig>() + if bits <= 128 { 0 } else { bits / 7 + 32 }
    }

    /// Returns the heap that a product takes for each entry of the largest of its three matrices,
    /// beside those, if the factors have so many `bits`.
    pub fn product_bytes(bits: usize) -> usize {
        24 + bits / 2 + Self::entry_bytes(bits + 128)
    }

    /// Returns `values` to within 2⁻⁶⁰. What is no number becomes zero.
    pub fn from_doubles(values: &[f64], columns: usize) -> Self {
        const EXPONENT: i64 = -60;
        let entry = |value: &f64| {
            let size = value.exponent().filter(|_| value.is_finite());
            size.map_or(IBig::ZERO, |size| {
                shifted((value.scaled(62 - size) as i64).into(), (size - 62 - EXPONENT) as isize)
            })
        };
        Self { entries: values.iter().map(entry).collect(), columns, exponent: EXPONENT as isize }
    }

    pub fn rows(&self) -> usize {
        self.entries.len() / self.columns.max(1)
    }

    pub fn row(&self, i: usize) -> &[IBig] {
        &self.entries[i * self.columns..][..self.columns]
    }

    /// Returns the exact value of an `entry`.
    pub fn value(&self, entry: &IBig) -> Real {
        Real::from_parts(entry.clone(), self.exponent)
    }

    /// Returns an e such that all values are below 2ᵉ in magnitude.
    pub fn log2_largest(&self) -> isize {
        most_bits(&self.entries) as isize + self.exponent
    }

    /// Returns the values over 2^`scale`, rounded.
    pub fn to_doubles(&self, scale: isize) -> Vec<f64> {
        self.entries.iter().map(|entry| to_double(entry, self.exponent - scale)).collect()
    }

    #[must_use]
    pub fn transposed(mut self) -> Self {
        let (rows, columns) = (self.rows(), self.columns);
        let take = |k: usize| std::mem::take(&mut self.entries[k % rows * columns + k / rows]);
        let entries = (0..rows * columns).map(take).collect();
        Self { entries, columns: rows, exponent: self.exponent }
    }

    /// Returns this matrix times the transpose of another, in units of 2^`exponent`. Each entry
    /// errs by less than two units.
    pub fn times_transposed(
        &self,
        other: &Self,
        exponent: isize,
        context: &Context,
    ) -> Result<Self, Error> {
        let bits = [self, other].map(|own| most_bits(&own.entries));
        let shift = self.exponent + other.exponent - exponent;
        // These are the nanoseconds for one entry of the product, on either way.
        let (depth, pairs) = (self.columns as f64, bits[0] as f64 * bits[1] as f64);
        let by_integers = depth * (30.0 + pairs.powf(0.85) / 800.0);
        let packing = 2.0 / self.rows().min(other.rows()) as f64;
        let calls = 1e3 / (self.rows() * other.rows()) as f64;
        let by_limbs = pairs / 600.0 * (depth * (0.04 + packing) + calls);
        let entries = match by_limbs < by_integers {
            true => self.product_by_limbs(other, bits, shift, context)?,
            false => self.product_by_integers(other, shift, context)?,
        };
        Ok(Self { entries, columns: other.rows(), exponent })
    }

    fn product_by_integers(
        &self,
        other: &Self,
        shift: isize,
        context: &Context,
    ) -> Result<Vec<IBig>, Error> {
        let mut entries = vec![IBig::ZERO; self.rows() * other.rows()];
        context.map(entries.chunks_mut(other.rows().max(1)).enumerate(), |(i, row)| {
            for (j, entry) in row.iter_mut().enumerate() {
                let terms = self.row(i).iter().zip(other.row(j)).map(|(a, b)| a * b);
                *entry = shifted(terms.sum(), shift);
            }
            context.advance(0.0)
        })?;
        Ok(entries)
    }

    fn product_by_limbs(
        &self,
        other: &Self,
        bits: [usize; 2],
        shift: isize,
        context: &Context,
    ) -> Result<Vec<IBig>, Error> {
        let depth = self.columns;
        // A limb fits a float, and all products of one weight add up to less than 2⁵³.
        let is_exact = |&width: &usize| {
            let terms = bits[0].min(bits[1]).div_ceil(width) * depth;
            2 * width + terms.next_power_of_two().ilog2() as usize <= 53
        };
        let width = (1..=24).rev().find(is_exact).unwrap_or(1);
        let (left, right) = (self.limbs(bits[0], width), other.limbs(bits[1], width));
        // The weights below this one add up to less than 2^(54 + width·(least − 1)), one unit.
        let least = (width as isize - 54 - shift).max(0) as usize / width;
        let weights = Vec::from_iter((least..left.len() + right.len() - 1).rev());

        let count = self.rows() * other.rows();
        let mut entries = vec![IBig::ZERO; count];
        let (mut sums, mut partial) = (vec![0.0; count], vec![0i128; count]);
        // Four weights fit 53 + 3·24 + 1 bits.
        for group in weights.chunks(4) {
            for &weight in group {
                for (k, left) in left.iter().enumerate().take(weight + 1) {
                    let Some(right) = right.get(weight - k) else { continue };
                    let left = |i: usize, k: usize| f64::from(left[i * depth + k]);
                    let right = |k: usize, j: usize| f64::from(right[j * depth + k]);
                    add_product(
                        &mut sums,
                        Shape::whole(other.rows(), depth),
                        left,
                        right,
                        context,
                    )?;
                }
                for (total, sum) in partial.iter_mut().zip(&mut sums) {
                    *total = (*total << width) + i128::from(std::mem::take(sum) as i64);
                }
                context.advance(0.0)?;
            }
            for (entry, total) in entries.iter_mut().zip(&mut partial) {
                *entry = (std::mem::take(entry) << (width * group.len())) + std::mem::take(total);
            }
        }
        let shift = shift + (width * least) as isize;
        entries.iter_mut().for_each(|entry| *entry = shifted(std::mem::take(entry), shift));
        Ok(entries)
    }

    /// Returns the planes of limbs of this `width`, the least significant first. A limb has the
    /// sign of its entry.
    fn limbs(&self, bits: usize, width: usize) -> Vec<Vec<f32>> {
        let mut planes = vec![vec![0.0; self.entries.len()]; bits.div_ceil(width)];
        for (place, entry) in self.entries.iter().enumerate() {
            let sign = if *entry < IBig::ZERO { -1.0 } else { 1.0 };
            let magnitude = entry.unsigned_abs();
            let mut words = magnitude.as_words().iter();
            let (mut pending, mut pending_bits) = (0u128, 0);
            for plane in &mut planes {
                if pending_bits < width {
                    pending |= u128::from(words.next().copied().unwrap_or(0)) << pending_bits;
                    pending_bits += dashu_int::Word::BITS as usize;
                }
                plane[place] = sign * (pending as u32 & ((1 << width) - 1)) as f32;
                (pending, pending_bits) = (pending >> width, pending_bits - width);
            }
        }
        planes
    }
}

#[cfg(test)]
mod tests {
    use matvec_core::Options;
    use test_support::noise;

    use super::*;

    #[test]
    fn products_by_limbs_are_within_two_units_of_the_exact_ones() {
        let context = &Context::new(&Options::new()).unwrap();
        let matrix = |rows: usize, power: usize, is_full: bool| {
            let entry = |k: usize| match is_full {
                true => (IBig::ONE << (20 * power)) - 1,
                false => IBig::from(noise(k, rows, 1 << 20)).pow(power),
            };
            FixedPoint { entries: (0..rows * 300).map(entry).collect(), columns: 300, exponent: 0 }
        };
        for (powers, is_full) in [([1, 1], false), ([7, 3], false), ([9, 9], true)] {
            let (a, b) = (matrix(5, powers[0], is_full), matrix(9, powers[1], is_full));
            let bits = [&a, &b].map(|own| most_bits(&own.entries));
            for shift in [3, 0, -40, -131, -500] {
                let found = a.product_by_limbs(&b, bits, shift, context).unwrap();
                let exact = a.product_by_integers(&b, shift, context).unwrap();
                let most = u8::from(shift < 0).into();
                assert!(found.iter().zip(exact).all(|(x, y)| (x - y).unsigned_abs() <= most));
            }
        }
    }
}
