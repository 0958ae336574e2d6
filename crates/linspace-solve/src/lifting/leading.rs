//! The leading digits of one entry of y, kept as they arrive from the lowest up.
//!
//! Digits are balanced, so the highest nonzero one outweighs all below it: those under the leading
//! k make up less than 2·M^(1 − k) of the entry. An entry without a nonzero digit is zero.
//!
//! A resumed run has another M. It folds the digits that it finds into one value, and its own
//! digits stand above that.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use ff_lanes::Lanes;
use matvec_core::engine::{Encoder, Wire, from_fast, to_fast};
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

    /// Frees all that is kept, and returns the entry so far.
    ///
    /// The arithmetic has 64 spare bits, so the error is that of the digits that were dropped. What
    /// earlier runs dropped adds to that, but they found at most half of the weight of a later
    /// digit.
    pub(super) fn take_value(&mut self, radix: &Radix<'_>) -> Value {
        let earlier = std::mem::replace(&mut self.earlier, Value::Whole(IBig::ZERO));
        let (high, dropped) = self.take_integer(radix);
        let is_short = radix.bits.is_none_or(|bits| radix.offset.bits() <= bits);
        let bits = radix.bits.unwrap_or(0) + 64;
        match (earlier, dropped) {
            (earlier, _) if high.is_zero() => earlier,
            (_, 0) if radix.offset.is_one() => Value::Whole(high),
            (Value::Whole(low), 0) if is_short => Value::Whole(high * to_fast(radix.offset) + low),
            (earlier, _) => {
                let bits = bits as usize;
                let weight = real::leading(&from_fast(&radix.powers[0]), bits).powi(dropped.into());
                let weight = weight * real::leading(radix.offset, bits);
                Value::Rounded(real::from_integer(high, bits) * weight + earlier.into_real(bits))
            }
        }
    }

    /// Replaces the entry by `change` of what its `first` few digits add up to. None may have
    /// been dropped. Returns the bits of the result.
    pub(super) fn replace(
        &mut self,
        radix: &Radix<'_>,
        first: usize,
        change: impl FnOnce(IBig) -> IBig,
    ) -> Option<usize> {
        self.length = self.length.min(first);
        let Value::Whole(low) = self.take_value(radix) else { return None };
        let whole = change(low);
        let bits = whole.bit_len();
        (self.earlier, self.length) = (Value::Whole(whole), 0);
        Some(bits)
    }

    /// Folds the digits of a run that has ended, if they are such as that run can have kept.
    pub(super) fn fold(mut self, radix: &Radix<'_>) -> Option<Self> {
        let width = radix.base.width();
        let digits = self.length.min(self.ring.len() / width);
        if (digits == 0) != (self.length == 0) || digits > 1 << radix.powers.len() {
            return None;
        }
        let earlier = match (self.take_value(radix), radix.bits) {
            (Value::Whole(long), Some(bits)) if long.bit_len() as u64 > bits + 64 => {
                Value::Rounded(Value::Whole(long).into_real(bits as usize + 64))
            }
            (value, _) => value,
        };
        Some(Self { earlier, ..Self::new(self.entry, self.row) })
    }

    /// Frees the kept digits, and returns the integer that they spell and how many lie below them.
    fn take_integer(&mut self, radix: &Radix<'_>) -> (IBig, usize) {
        let (ring, width) = (std::mem::take(&mut self.ring), radix.base.width());
        let capacity = ring.len() / width;
        let digit = |t: usize| radix.base.integer(&ring[t % capacity * width..][..width]);
        let dropped = self.length.saturating_sub(capacity);
        (radix.evaluate(dropped, self.length - dropped, &digit), dropped)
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
    powers: Vec<IBig>,
    /// The weight of the first digit.
    offset: &'a BigInt,
    /// The leading bits that are wanted, unless all are.
    bits: Option<u64>,
}

impl<'a> Radix<'a> {
    /// The powers for up to `capacity` digits.
    pub(super) fn new(
        base: Base<'a>,
        capacity: usize,
        offset: &'a BigInt,
        bits: Option<u64>,
    ) -> Self {
        let mut powers = vec![base.modulus()];
        while 1 << powers.len() < capacity {
            powers.push(powers[powers.len() - 1].pow(2));
        }
        Self { base, powers, offset, bits }
    }

    /// Σ digit(first + t)·Mᵗ over t below `count`, by halves.
    fn evaluate(&self, first: usize, count: usize, digit: &impl Fn(usize) -> IBig) -> IBig {
        match count {
            0 => IBig::ZERO,
            1 => digit(first),
            _ => {
                let level = (count - 1).ilog2() as usize;
                let high = self.evaluate(first + (1 << level), count - (1 << level), digit);
                high * &self.powers[level] + self.evaluate(first, 1 << level, digit)
            }
        }
    }
}
