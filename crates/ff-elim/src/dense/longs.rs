//! Residues modulo any prime in `u64`. For a product each is cut into two or three balanced digits
//! of 21 bits, and those are multiplied by Karatsuba's method in three or six products of doubles.

use ff_lanes::Prime;
use matvec_core::Error;
use matvec_core::engine::Context;

use super::floats::ROUNDER;
use super::packing::{CacheLine, Packing, PivotRows};
use super::product::{self, DEPTH, InPieces};

const DIGIT_BITS: u32 = 21;

#[derive(Clone, Copy)]
pub(crate) struct Longs {
    prime: Prime,
    /// 2^21k modulo the prime, for k from 0 to 4, and the nearest doubles to those over the prime.
    powers: [u64; 5],
    ratios: [f64; 5],
}

impl Longs {
    pub(crate) fn new(prime: Prime) -> Self {
        let powers = [0, 1, 2, 3, 4].map(|k| prime.pow(2, u64::from(k * DIGIT_BITS)));
        Self { prime, powers, ratios: powers.map(|power| power as f64 / prime.get() as f64) }
    }

    fn has_two_digits(self) -> bool {
        self.prime.get() < 1 << (2 * DIGIT_BITS)
    }

    /// Returns the `N` balanced digits of the balanced residue. Since that is below 2^(21N − 1) in
    /// magnitude, none exceeds 2²⁰.
    #[inline(always)]
    fn digits<const N: usize>(self, word: u64) -> [f64; N] {
        let prime = self.prime.get();
        let mut rest = word.wrapping_sub(if word > prime / 2 { prime } else { 0 }) as i64;
        let mut digits = [0.0; N];
        for digit in &mut digits[..N - 1] {
            let high = (rest + (1 << (DIGIT_BITS - 1))) >> DIGIT_BITS;
            *digit = f64::from((rest - (high << DIGIT_BITS)) as i32);
            rest = high;
        }
        digits[N - 1] = f64::from(rest as i32);
        digits
    }

    /// Returns `word` less Σ `sums`ₖ·2^21k, where each sum has at most 3·[`DEPTH`] products of
    /// two digits, and so is below 2⁵⁰.
    #[inline(always)]
    fn subtract_digits<const N: usize>(self, word: u64, sums: [f64; N]) -> u64 {
        let mut total = 0;
        let integer = |x: f64| (x + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits());
        for (k, sum) in sums.into_iter().enumerate() {
            // The ratio errs by three roundings and the product by a fourth, each of a relative
            // 2⁻⁵³. So once it is rounded, this quotient errs by less than ½ + ½, and the rest is
            // below the prime in magnitude. So 64 bits hold it, though not its terms.
            let quotient = sum * self.ratios[k];
            let multiple = integer(quotient).wrapping_mul(self.prime.get());
            let rest = integer(sum).wrapping_mul(self.powers[k]).wrapping_sub(multiple);
            total = self.add(total, rest.min(rest.wrapping_add(self.prime.get())));
        }
        self.subtract(word, total)
    }

    #[inline(always)]
    fn add(self, a: u64, b: u64) -> u64 {
        (a + b).min((a + b).wrapping_sub(self.prime.get()))
    }

    #[inline(always)]
    fn subtract(self, a: u64, b: u64) -> u64 {
        let difference = a.wrapping_sub(b);
        difference.min(difference.wrapping_add(self.prime.get()))
    }

    /// Returns the function that multiplies by `factor`, with Shoup's precomputed quotient.
    #[inline(always)]
    fn times(self, factor: u64) -> impl Fn(u64) -> u64 {
        let prime = self.prime.get();
        let scaled = ((u128::from(factor) << 64) / u128::from(prime)) as u64;
        move |word| {
            // The quotient is too low by at most one, so the rest is below 2p < 2⁶⁴.
            let quotient = ((u128::from(scaled) * u128::from(word)) >> 64) as u64;
            let rest = factor.wrapping_mul(word).wrapping_sub(quotient.wrapping_mul(prime));
            rest.min(rest.wrapping_sub(prime))
        }
    }

    #[inline(always)]
    fn subtract_scaled(self, row: &mut [u64], factor: u64, other: &[u64]) {
        let times = self.times(factor);
        row.iter_mut().zip(other).for_each(|(word, &x)| *word = self.subtract(*word, times(x)));
    }
}

impl Packing for Longs {
    type Word = u64;
    type Line = [u64; 8];
    const LINE: usize = 8;
    const BLOCK_ROWS: usize = DEPTH;

    fn prime(self) -> Prime {
        self.prime
    }

    fn stride(self, width: usize) -> usize {
        product::stride(width)
    }

    fn term_work(self) -> f64 {
        if self.has_two_digits() { 0.2 } else { 0.4 }
    }

    #[inline(always)]
    fn get(self, row: &[u64], column: usize) -> u64 {
        row[column]
    }

    #[inline(always)]
    fn set(self, row: &mut [u64], column: usize, residue: u64) {
        row[column] = residue;
    }

    #[inline(always)]
    fn scale(self, row: &mut [u64], first: usize, factor: u64) {
        let times = self.times(factor);
        row[first..].iter_mut().for_each(|word| *word = times(*word));
    }

    fn clear(
        self,
        targets: &mut [u64],
        rows: PivotRows<'_, u64>,
        context: &Context,
    ) -> Result<(), Error> {
        match self.has_two_digits() {
            true => product::clear::<_, 3>(self, targets, rows, context),
            false => product::clear::<_, 6>(self, targets, rows, context),
        }
    }

    fn scratch_bytes(self, targets: usize, pivots: usize, _: usize, threads: usize) -> usize {
        product::scratch_bytes(if self.has_two_digits() { 3 } else { 6 }, targets, pivots, threads)
    }

    #[inline(always)]
    fn combine(self, indices: &[u32], weights: &[u64], lines: &[CacheLine<[u64; 8]>]) -> [u64; 8] {
        let prime = self.prime;
        let terms = indices.iter().map(|&index| &lines[index as usize].0).zip(weights);
        let mut line = [0; 8];
        if weights.iter().fold(true, |all, &w| all & ((w == 1) | (w == prime.get() - 1))) {
            for (words, &weight) in terms {
                // p − x is (x ^ !0) + p + 1. It is p for a zero, which the addition takes too.
                let flip = u64::from(weight != 1).wrapping_neg();
                for (sum, word) in line.iter_mut().zip(words) {
                    *sum = self.add(*sum, (word ^ flip).wrapping_add(flip & (prime.get() + 1)));
                }
            }
            return line;
        }
        let mut sums = [0; 8];
        for (words, &weight) in terms {
            sums.iter_mut()
                .zip(words)
                .for_each(|(sum, &x)| *sum = prime.accumulate(*sum, weight, x));
        }
        line.iter_mut().zip(sums).for_each(|(word, sum)| *word = prime.reduce_wide(sum));
        line
    }
}

impl InPieces<3> for Longs {
    const FEW_PIVOTS: usize = 2;

    #[inline(always)]
    fn split(self, word: u64) -> [f64; 3] {
        let [a, b] = self.digits(word);
        [a, b, a + b]
    }

    #[inline(always)]
    fn subtract_sum(self, word: u64, [aa, bb, ab]: [f64; 3]) -> u64 {
        self.subtract_digits(word, [aa, ab - aa - bb, bb])
    }

    #[inline(always)]
    fn subtract_multiple(self, row: &mut [u64], factor: u64, other: &[u64]) {
        self.subtract_scaled(row, factor, other);
    }
}

impl InPieces<6> for Longs {
    const FEW_PIVOTS: usize = 4;

    #[inline(always)]
    fn split(self, word: u64) -> [f64; 6] {
        let [a, b, c] = self.digits(word);
        [a, b, c, a + b, a + c, b + c]
    }

    #[inline(always)]
    fn subtract_sum(self, word: u64, [aa, bb, cc, ab, ac, bc]: [f64; 6]) -> u64 {
        self.subtract_digits(word, [aa, ab - aa - bb, ac - aa - cc + bb, bc - bb - cc, cc])
    }

    #[inline(always)]
    fn subtract_multiple(self, row: &mut [u64], factor: u64, other: &[u64]) {
        self.subtract_scaled(row, factor, other);
    }
}
