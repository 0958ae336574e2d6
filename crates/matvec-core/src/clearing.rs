//! Turns a row of rationals into integers over their least common denominator.
//!
//! A row of integers, decimals or floats needs no gcd, since only 2 and 5 divide its denominators,
//! and no big integers while its numerators fit 127 bits.

use std::f64::consts::LOG10_2;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use ff_lanes::LimbMatrix;
use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::builder::Row;
use crate::integers::{gcd, lcm};
use crate::scalar::Factored;

/// All that fit an `i128`.
const POWERS_OF_FIVE: [i128; 55] = {
    let (mut powers, mut k) = ([1; 55], 1);
    while k < powers.len() {
        powers[k] = 5 * powers[k - 1];
        k += 1;
    }
    powers
};

/// Why a row was not stored.
pub(crate) enum Overflow {
    Storage,
    Growth,
}

/// The digits that wide entries may still gain. They are spent before they are computed.
pub(crate) struct Allowance(AtomicU64);

impl Allowance {
    pub(crate) fn new(digits: u64) -> Self {
        Self(digits.into())
    }

    fn spend(&self, digits: u64) -> Result<(), Overflow> {
        let spent = self.0.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(digits));
        spent.map(drop).map_err(|_| Overflow::Growth)
    }
}

/// Buffers for one row, each entry with its column.
#[derive(Default)]
pub(crate) struct Clearing {
    factored: Vec<(u32, Factored)>,
    narrow: Vec<(u32, i128)>,
    wide: Vec<(u32, BigInt)>,
    denominators: Vec<BigInt>,
}

impl Clearing {
    /// Appends the numerators of a row to `matrix` and returns their denominator.
    pub(crate) fn push_row(
        &mut self,
        row: Row<'_>,
        matrix: &mut LimbMatrix,
        allowance: &Allowance,
    ) -> Result<BigInt, Overflow> {
        let distinct = row.entries.is_sorted_by(|a, b| a.column < b.column);
        if distinct && let Some(denominator) = self.clear_decimals(row) {
            return stored(matrix.push_narrow_row(&self.narrow)).map(|()| denominator.into());
        }
        let nonzero = row.values().filter(|entry| !entry.1.is_zero());
        if distinct && fill(&mut self.factored, nonzero, |value| value.factored()) {
            return self.push_factored(matrix, allowance);
        }
        let denominator = self.clear_fractions(row, allowance)?;
        stored(matrix.push_row(&self.wide)).map(|()| denominator)
    }

    /// The usual case, of integers or of decimals with close exponents: fills `narrow` and returns
    /// the denominator.
    fn clear_decimals(&mut self, row: Row<'_>) -> Option<u128> {
        self.narrow.clear();
        if row.entries.iter().all(|entry| entry.exponent == 0 && entry.significand != 0) {
            self.narrow
                .extend(row.entries.iter().map(|entry| (entry.column, entry.significand.into())));
            return Some(1);
        }
        let places =
            row.entries.iter().map(|entry| entry.exponent).fold(0, i16::min).unsigned_abs();
        let fives = *POWERS_OF_FIVE[..=38].get(usize::from(places))?;
        let (mut bits, mut keeps_fives) = (1u64 << places, places == 0);
        for entry in row.entries.iter().filter(|entry| entry.significand != 0) {
            // 10¹⁸ fits an `i64`, so the product fits an `i128`.
            let shift = (i32::from(entry.exponent) + i32::from(places)) as usize;
            let power = (*POWERS_OF_FIVE[..=18].get(shift)? as i64) << shift;
            let numerator = i128::from(entry.significand) * i128::from(power);
            bits |= numerator as u64;
            keeps_fives |= (shift == 0) & (entry.significand % 5 != 0);
            self.narrow.push((entry.column, numerator));
        }
        // What divides 10^places and every numerator is then a power of two. 10³⁸ fits a `u128`.
        let twos = bits.trailing_zeros();
        if twos > 0 {
            self.narrow.iter_mut().for_each(|entry| entry.1 >>= twos);
        }
        keeps_fives.then(|| (fives as u128) << (u32::from(places) - twos))
    }

    fn push_factored(
        &mut self,
        matrix: &mut LimbMatrix,
        allowance: &Allowance,
    ) -> Result<BigInt, Overflow> {
        let (twos, fives) = self.factored.iter().fold((0, 0), |(twos, fives), (_, entry)| {
            (entry.twos.min(twos), entry.fives.min(fives))
        });
        let scaled = |entry: Factored| Factored {
            twos: entry.twos - twos,
            fives: entry.fives - fives,
            ..entry
        };
        let digits = |Factored { twos, fives, .. }| {
            (f64::from(twos) * LOG10_2 + f64::from(fives) * (1.0 - LOG10_2)) as u64
        };
        let numerators = || self.factored.iter().map(|&(column, entry)| (column, scaled(entry)));
        let denominator = scaled(Factored { core: 1, twos: 0, fives: 0 });
        if narrow_integer(denominator).is_none() {
            allowance.spend(digits(denominator))?;
        }
        if fill(&mut self.narrow, numerators(), narrow_integer) {
            stored(matrix.push_narrow_row(&self.narrow))?;
        } else {
            allowance.spend(numerators().map(|entry| digits(entry.1)).sum())?;
            fill(&mut self.wide, numerators(), |entry| Some(wide_integer(entry)));
            stored(matrix.push_row(&self.wide))?;
        }
        Ok(wide_integer(denominator))
    }

    /// Fills `wide` from any row, summing at repeated positions, and returns the denominator.
    fn clear_fractions(&mut self, row: Row<'_>, allowance: &Allowance) -> Result<BigInt, Overflow> {
        let Self { wide: numerators, denominators, .. } = self;
        numerators.clear();
        denominators.clear();
        allowance.spend(row.values().map(|entry| entry.1.pending_digits()).sum())?;
        for (column, value) in row.values() {
            let (numerator, denominator) = value.to_parts();
            numerators.push((column, numerator));
            denominators.push(denominator);
        }
        // Each numerator gains the bits that the common denominator has beyond its own.
        let own_bits: u64 = denominators.iter().map(BigInt::bits).sum();
        let (mut common, mut spent) = (BigInt::ONE, 0);
        for own in &*denominators {
            common = lcm(common, own);
            let gain =
                common.bits().saturating_mul(denominators.len() as u64).saturating_sub(own_bits);
            let gain = (gain as f64 * LOG10_2) as u64;
            if gain > spent {
                allowance.spend(gain - std::mem::replace(&mut spent, gain))?;
            }
        }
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
                return Ok(common);
            }
            surplus = gcd(&surplus, numerator);
        }
        numerators.iter_mut().for_each(|(_, numerator)| *numerator /= &surplus);
        Ok(common / surplus)
    }
}

/// From whether a [`LimbMatrix`] had room.
pub(crate) fn stored(had_room: bool) -> Result<(), Overflow> {
    had_room.then_some(()).ok_or(Overflow::Storage)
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
