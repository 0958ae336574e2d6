//! Uniform numbers, drawn as Python's `random.Random(seed)` draws them.
//!
//! That stream is fixed, so a seed names the same system in every release, and a script can
//! rebuild the system without this crate.

use rand_mt::Mt;

pub(crate) struct Dice(Mt);

impl Dice {
    pub(crate) fn new(seed: u32) -> Self {
        Self(Mt::new_with_key([seed]))
    }

    /// Uniform in `0..count`, for `count` in `1..2³²`.
    pub(crate) fn below(&mut self, count: usize) -> usize {
        loop {
            let candidate = (self.0.next_u32() >> (count as u32).leading_zeros()) as usize;
            if candidate < count {
                return candidate;
            }
        }
    }

    /// Uniform in `low..=high`.
    pub(crate) fn between(&mut self, low: i64, high: i64) -> i64 {
        low + self.below((high - low + 1) as usize) as i64
    }

    /// Uniform in [0, 1), with 53 random bits.
    pub(crate) fn uniform(&mut self) -> f64 {
        let high = u64::from(self.0.next_u32() >> 5);
        let low = u64::from(self.0.next_u32() >> 6);
        (high << 26 | low) as f64 / (1_u64 << 53) as f64
    }

    /// The members of `0..count` in a uniformly random order.
    pub(crate) fn permutation(&mut self, count: usize) -> Vec<usize> {
        let mut order = Vec::from_iter(0..count);
        (1..count).rev().for_each(|last| order.swap(last, self.below(last + 1)));
        order
    }

    /// Adds new members of `0..count` to `chosen` until it has `wanted` of them, or all.
    pub(crate) fn top_up(&mut self, chosen: &mut Vec<usize>, wanted: usize, count: usize) {
        while chosen.len() < wanted.min(count) {
            let candidate = self.below(count);
            if !chosen.contains(&candidate) {
                chosen.push(candidate);
            }
        }
    }
}
