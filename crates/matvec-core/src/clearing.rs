//! Turns a row of rationals into integers over their least common denominator.
//!
//! A row of integers, decimals or floats needs no gcd, since only 2 and 5 divide its denominators,
//! and no big integers while its numerators fit 127 bits.

use ff_lanes::LimbMatrix;
use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::Scalar;
use crate::integers::{gcd, lcm};
use crate::scalar::Factored;

/// A value at a row and a column.
pub(crate) type Placed = ((u32, u32), Scalar);

/// All that fit an `i128`.
const POWERS_OF_FIVE: [i128; 55] = {
    let (mut powers, mut k) = ([1; 55], 1);
    while k < powers.len() {
        powers[k] = 5 * powers[k - 1];
        k += 1;
    }
    powers
};

/// Buffers for one row, each entry with its column.
#[derive(Default)]
pub(crate) struct Clearing {
    factored: Vec<(u32, Factored)>,
    narrow: Vec<(u32, i128)>,
    wide: Vec<(u32, BigInt)>,
    denominators: Vec<BigInt>,
}

impl Clearing {
    /// Appends the numerators of a sorted row to `matrix` and returns their denominator, unless
    /// the matrix is full.
    pub(crate) fn push_row(&mut self, row: &[Placed], matrix: &mut LimbMatrix) -> Option<BigInt> {
        let distinct = row.is_sorted_by(|a, b| a.0.1 < b.0.1);
        let nonzero = || row.iter().filter(|e| !e.1.is_zero()).map(|e| (e.0.1, &e.1));
        if distinct && fill(&mut self.narrow, nonzero(), |value| value.as_word().map(i128::from)) {
            return matrix.push_row(&self.narrow).then_some(BigInt::ONE);
        }
        if distinct && fill(&mut self.factored, nonzero(), Scalar::factored) {
            return self.push_factored(matrix);
        }
        let denominator = self.clear_fractions(row);
        matrix.push_row(&self.wide).then_some(denominator)
    }

    fn push_factored(&mut self, matrix: &mut LimbMatrix) -> Option<BigInt> {
        let (twos, fives) = self.factored.iter().fold((0, 0), |(twos, fives), (_, entry)| {
            (entry.twos.min(twos), entry.fives.min(fives))
        });
        let scaled = |entry: Factored| Factored {
            twos: entry.twos - twos,
            fives: entry.fives - fives,
            ..entry
        };
        let numerators = || self.factored.iter().map(|&(column, entry)| (column, scaled(entry)));
        let pushed = if fill(&mut self.narrow, numerators(), narrow_integer) {
            matrix.push_row(&self.narrow)
        } else {
            fill(&mut self.wide, numerators(), |entry| Some(wide_integer(entry)));
            matrix.push_row(&self.wide)
        };
        pushed.then(|| wide_integer(scaled(Factored { core: 1, twos: 0, fives: 0 })))
    }

    /// Fills `wide` from any row, summing at repeated positions, and returns the denominator.
    fn clear_fractions(&mut self, row: &[Placed]) -> BigInt {
        let Self { wide: numerators, denominators, .. } = self;
        numerators.clear();
        denominators.clear();
        for ((_, column), value) in row {
            let (numerator, denominator) = value.to_parts();
            numerators.push((*column, numerator));
            denominators.push(denominator);
        }
        let common = denominators.iter().fold(BigInt::ONE, lcm);
        for ((_, numerator), own) in numerators.iter_mut().zip(&*denominators) {
            if *own != common {
                *numerator *= &common / own;
            }
        }
        numerators.dedup_by(|later, kept| {
            let repeated = later.0 == kept.0;
            if repeated {
                kept.1 += &later.1;
            }
            repeated
        });
        numerators.retain(|(_, numerator)| !numerator.is_zero());

        let mut surplus = common.clone();
        for (_, numerator) in &*numerators {
            if surplus.is_one() {
                return common;
            }
            surplus = gcd(&surplus, numerator);
        }
        numerators.iter_mut().for_each(|(_, numerator)| *numerator /= &surplus);
        common / surplus
    }
}

/// Replaces the contents of `buffer` by the converted entries, and says whether all converted.
fn fill<T, U>(
    buffer: &mut Vec<(u32, U)>,
    mut entries: impl Iterator<Item = (u32, T)>,
    convert: impl Fn(T) -> Option<U>,
) -> bool {
    buffer.clear();
    entries.all(|(column, value)| convert(value).map(|u| buffer.push((column, u))).is_some())
}

/// The value, for exponents that are not negative, if it is sure to fit.
fn narrow_integer(Factored { core, twos, fives }: Factored) -> Option<i128> {
    let power = *POWERS_OF_FIVE.get(fives as usize)?;
    // A product has at most as many bits as its factors together.
    let bits = (core.unsigned_abs().ilog2() + 1) + (power.ilog2() + 1) + twos as u32;
    (bits < i128::BITS).then(|| (i128::from(core) * power) << twos)
}

/// The value, for exponents that are not negative.
fn wide_integer(entry: Factored) -> BigInt {
    let Factored { core, twos, fives } = entry;
    narrow_integer(entry).map(BigInt::from).unwrap_or_else(|| {
        let tabled = POWERS_OF_FIVE.get(fives as usize).map(|&power| BigInt::from(power));
        (tabled.unwrap_or_else(|| BigInt::from(5).pow(fives as u32)) * core) << twos
    })
}
