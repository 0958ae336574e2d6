//! The leading digits of one entry of y, kept as they arrive from the lowest up.
//!
//! Digits are balanced, so the highest nonzero one outweighs all below it: those under the leading
//! k make up less than 2·M^(1 − k) of the entry. An entry without a nonzero digit is zero.
//!
//! A resumed run has another M. It folds the digits that it finds into one value, and its own
//! digits stand above that.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use ff_lanes::{LANES, Lanes};
use ff_ring::long::Multiplier;
use matvec_core::Error;
use matvec_core::engine::{Encoder, Wire, from_fast, malformed, to_fast};
use num_bigint::BigInt;
use num_traits::One;
use verified_float::real::{self, Real};

use super::base::Base;
use crate::number::{get_real, put_real};

/// An integer, or its leading bits.
#[derive(Clone)]
pub(super) enum Value {
    Whole(IBig),
    Rounded(Real),
}

#[derive(Clone)]
pub(super) struct Leading {
    /// Its place in the layout, and its row.
    pub(super) entry: usize,
    pub(super) row: usize,
    /// Digit t in the form of its base, at position t modulo the capacity.
    ring: Vec<Lanes>,
    /// The number of digits up to the highest nonzero one.
    length: usize,
    /// What the digits of earlier runs add up to.
    earlier: Value,
}

impl Leading {
    pub(super) fn new(entry: usize, row: usize) -> Self {
        Self { entry, row, ring: Vec::new(), length: 0, earlier: Value::Whole(IBig::ZERO) }
    }

    /// Records digit `t`, keeping `capacity` digits.
    #[inline]
    pub(super) fn push(
        &mut self,
        t: usize,
        digit: impl ExactSizeIterator<Item = Lanes> + Clone,
        capacity: usize,
    ) {
        if digit.clone().all(Lanes::is_zero) {
            return;
        }
        let width = digit.len();
        // Many entries end long before the capacity.
        if self.ring.len() < capacity.min(t + 1) * width {
            let length = capacity.min(8 * (t + 1)) * width;
            self.ring.reserve_exact(length - self.ring.len());
            self.ring.resize(length, Lanes::ZERO);
        }
        for skipped in self.length.max(t.saturating_sub(capacity))..t {
            self.ring[skipped % capacity * width..][..width].fill(Lanes::ZERO);
        }
        self.ring[t % capacity * width..].iter_mut().zip(digit).for_each(|(slot, w)| *slot = w);
        self.length = t + 1;
    }

    /// Frees all that is kept of some `entries`, and returns each so far.
    pub(super) fn take_values(entries: &mut [Self], radix: &Radix<'_>) -> Vec<Value> {
        let (digits, dropped): (_, Vec<_>) =
            entries.iter_mut().map(|y| y.take_digits(radix)).unzip();
        let highs = radix.evaluate(digits).into_iter().zip(dropped);
        entries
            .iter_mut()
            .zip(highs)
            .map(|(y, (high, dropped))| y.join(high, dropped, radix))
            .collect()
    }

    /// Returns the entry so far, from what its kept digits spell and how many were `dropped`.
    ///
    /// The arithmetic has 64 spare bits, so the error is that of the digits that were dropped. What
    /// earlier runs dropped adds to that, but they found at most half of the weight of a later
    /// digit.
    fn join(&mut self, high: IBig, dropped: usize, radix: &Radix<'_>) -> Value {
        let earlier = std::mem::replace(&mut self.earlier, Value::Whole(IBig::ZERO));
        let is_short = radix.bits.is_none_or(|bits| radix.offset.bits() <= bits);
        let bits = radix.bits.unwrap_or(0) + 64;
        match (earlier, dropped) {
            (earlier, _) if high.is_zero() => earlier,
            (_, 0) if radix.offset.is_one() => Value::Whole(high),
            (Value::Whole(low), 0) if is_short => Value::Whole(high * to_fast(radix.offset) + low),
            (earlier, _) => {
                let bits = bits as usize;
                let weight =
                    real::leading(&from_fast(radix.powers[0].value()), bits).powi(dropped.into());
                let weight = weight * real::leading(radix.offset, bits);
                Value::Rounded(real::from_integer(high, bits) * weight + earlier.into_real(bits))
            }
        }
    }

    /// Forgets all but the `first` few digits. None may have been dropped.
    pub(super) fn truncate(&mut self, first: usize) {
        self.length = self.length.min(first);
    }

    /// Makes it this `whole` integer, once its value has been taken.
    pub(super) fn set(&mut self, whole: IBig) {
        (self.earlier, self.length) = (Value::Whole(whole), 0);
    }

    /// Folds the digits of a run that has ended, if they are such as that run can have kept.
    pub(super) fn fold(mut self, radix: &Radix<'_>) -> Option<Self> {
        let width = radix.base.width();
        let digits = self.length.min(self.ring.len() / width);
        if (digits == 0) != (self.length == 0) || digits > 1 << radix.powers.len() {
            return None;
        }
        let earlier =
            match (Self::take_values(std::slice::from_mut(&mut self), radix).pop()?, radix.bits) {
                (Value::Whole(long), Some(bits)) if long.bit_len() as u64 > bits + 64 => {
                    Value::Rounded(Value::Whole(long).into_real(bits as usize + 64))
                }
                (value, _) => value,
            };
        Some(Self { earlier, ..Self::new(self.entry, self.row) })
    }

    /// Frees the kept digits, and returns them from the lowest up with how many lie below them.
    fn take_digits(&mut self, radix: &Radix<'_>) -> (Vec<IBig>, usize) {
        let (ring, width) = (std::mem::take(&mut self.ring), radix.base.width());
        let capacity = ring.len() / width;
        let digit = |t: usize| radix.base.integer(&ring[t % capacity * width..][..width]);
        let dropped = self.length.saturating_sub(capacity);
        ((dropped..self.length).map(digit).collect(), dropped)
    }
}

impl Wire for Leading {
    fn put(&self, to: &mut (impl Encoder + ?Sized)) {
        [self.entry, self.row, self.length].put(to);
        self.ring.put(to);
        match &self.earlier {
            Value::Whole(whole) => (true, whole.clone()).put(to),
            Value::Rounded(rounded) => {
                false.put(to);
                put_real(rounded, to);
            }
        }
    }

    fn get(from: &mut (impl Iterator<Item = u64> + ?Sized)) -> Option<Self> {
        let ([entry, row, length], ring) = Wire::get(from)?;
        let earlier = if bool::get(from)? {
            Value::Whole(Wire::get(from)?)
        } else {
            Value::Rounded(get_real(from)?)
        };
        Some(Self { entry, row, ring, length, earlier })
    }
}

impl Value {
    /// Returns the integer of an entry that has kept all its digits.
    pub(super) fn into_whole(self) -> Result<IBig, Error> {
        let Self::Whole(whole) = self else { return Err(malformed()) };
        Ok(whole)
    }

    fn into_real(self, bits: usize) -> Real {
        match self {
            Self::Whole(whole) => real::from_integer(whole, bits),
            Self::Rounded(rounded) => rounded,
        }
    }
}

/// M, M², M⁴, …
pub(super) struct Radix<'a> {
    base: Base<'a>,
    powers: Vec<Multiplier>,
    in_lanes: bool,
    /// The weight of the first digit.
    offset: &'a BigInt,
    /// The leading bits that are wanted, unless all are.
    bits: Option<u64>,
}

impl<'a> Radix<'a> {
    /// The powers for up to `capacity` digits, with tables if it may multiply `in_lanes`.
    pub(super) fn new(
        base: Base<'a>,
        capacity: usize,
        offset: &'a BigInt,
        bits: Option<u64>,
        in_lanes: bool,
    ) -> Self {
        // Balanced digits spell less than the next power.
        let multiplier = |power: IBig| Multiplier::new(power.clone(), power.bit_len(), in_lanes);
        let mut powers = vec![multiplier(base.modulus())];
        while 1 << powers.len() < capacity {
            powers.push(multiplier(powers[powers.len() - 1].value().pow(2)));
        }
        Self { base, powers, in_lanes, offset, bits }
    }

    /// Returns how many entries are best evaluated together.
    pub(super) fn group(&self) -> usize {
        if self.in_lanes { 2 * LANES } else { 1 }
    }

    /// Returns Σ digitₜ·Mᵗ for each list of digits, by joining neighbours level after level.
    fn evaluate(&self, mut lists: Vec<Vec<IBig>>) -> Vec<IBig> {
        for power in &self.powers {
            let odd = lists.iter_mut().flat_map(|list| list.iter_mut().skip(1).step_by(2));
            let mut highs = Vec::from_iter(odd.map(std::mem::take));
            power.multiply(&mut highs);
            let mut highs = highs.into_iter();
            for list in &mut lists {
                let pairs = list.len() / 2;
                *list = std::mem::take(list).into_iter().step_by(2).collect();
                list[..pairs].iter_mut().zip(&mut highs).for_each(|(low, high)| *low += high);
            }
        }
        lists.into_iter().map(|mut list| list.pop().unwrap_or_default()).collect()
    }
}
