//! The leading digits of one entry of y, kept as they arrive from the lowest up.
//!
//! Digits are balanced, so the highest nonzero one outweighs all below it: those under the leading
//! k make up less than 2·M^(1 − k) of the entry. An entry without a nonzero digit is zero.

use dashu_int::IBig;
use ff_lanes::Lanes;
use matvec_core::engine::to_fast;

use super::basis::Basis;

pub(super) struct Leading {
    /// Its place in the layout, and its row.
    pub(super) entry: usize,
    pub(super) row: usize,
    /// Digit t in weighted form, at position t modulo the capacity.
    ring: Vec<Lanes>,
    /// The number of digits up to the highest nonzero one.
    length: usize,
}

impl Leading {
    pub(super) fn new(entry: usize, row: usize) -> Self {
        Self { entry, row, ring: Vec::new(), length: 0 }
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
        if self.ring.is_empty() {
            self.ring = vec![Lanes::ZERO; capacity * width];
        }
        for skipped in self.length.max(t.saturating_sub(capacity))..t {
            self.ring[skipped % capacity * width..][..width].fill(Lanes::ZERO);
        }
        self.ring[t % capacity * width..].iter_mut().zip(digit).for_each(|(slot, w)| *slot = w);
        self.length = t + 1;
    }

    /// Frees the kept digits, and returns the integer that they spell and how many lie below them.
    pub(super) fn take_integer(&mut self, radix: &Radix<'_>) -> (IBig, usize) {
        let (ring, width) = (std::mem::take(&mut self.ring), radix.basis.batches.len());
        let capacity = ring.len() / width;
        let digit = |t: usize| radix.basis.integer(&ring[t % capacity * width..][..width]);
        let dropped = self.length.saturating_sub(capacity);
        (radix.evaluate(dropped, self.length - dropped, &digit), dropped)
    }
}

/// M, M², M⁴, …
pub(super) struct Radix<'a> {
    basis: &'a Basis,
    powers: Vec<IBig>,
}

impl<'a> Radix<'a> {
    /// The powers for up to `capacity` digits.
    pub(super) fn new(basis: &'a Basis, capacity: usize) -> Self {
        let mut powers = vec![to_fast(&basis.modulus)];
        while 1 << powers.len() < capacity {
            powers.push(powers[powers.len() - 1].pow(2));
        }
        Self { basis, powers }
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
