//! Residues modulo an odd prime below 2²², as balanced integers in `f32`, computed with in `f64`.

use ff_lanes::Prime;
use matvec_core::Error;
use matvec_core::engine::Context;

use super::packing::{CacheLine, Packing, PivotRows};
use super::product::{self, DEPTH, InPieces};

/// 1.5·2⁵². A sum with it has a last place of one, if the other term is below 2⁵¹ in magnitude.
pub(super) const ROUNDER: f64 = (3u64 << 51) as f64;

#[derive(Clone, Copy)]
pub(crate) struct Floats {
    prime: Prime,
    modulus: f64,
    reciprocal: f64,
}

impl Floats {
    pub(crate) fn new(prime: Prime) -> Option<Self> {
        let modulus = prime.get() as f64;
        (3..1 << 22).contains(&prime.get()).then(|| Self {
            prime,
            modulus,
            reciprocal: modulus.recip(),
        })
    }

    /// Returns the balanced residue of an integer below 2⁵¹ in magnitude.
    ///
    /// The two roundings move `sum`/p by less than 1/(2p), and since p is odd that is no nearer to
    /// half an integer. So the quotient is the nearest integer, and the rest is exact.
    #[inline(always)]
    fn reduce(self, sum: f64) -> f64 {
        sum - ((sum * self.reciprocal + ROUNDER) - ROUNDER) * self.modulus
    }

    #[inline(always)]
    fn balanced(self, residue: u64) -> f32 {
        let (residue, prime) = (residue as i32, self.prime.get() as i32);
        (residue - if 2 * residue > prime { prime } else { 0 }) as f32
    }
}

impl Packing for Floats {
    type Word = f32;
    type Line = [f32; 16];
    const LINE: usize = 16;
    const BLOCK_ROWS: usize = DEPTH;

    fn prime(self) -> Prime {
        self.prime
    }

    fn stride(self, width: usize) -> usize {
        product::stride(width)
    }

    fn term_work(self) -> f64 {
        0.06
    }

    #[inline(always)]
    fn get(self, row: &[f32], column: usize) -> u64 {
        let balanced = row[column] as i64;
        (balanced + if balanced < 0 { self.prime.get() as i64 } else { 0 }) as u64
    }

    #[inline(always)]
    fn set(self, row: &mut [f32], column: usize, residue: u64) {
        row[column] = self.balanced(residue);
    }

    #[inline(always)]
    fn scale(self, row: &mut [f32], first: usize, factor: u64) {
        let factor = f64::from(self.balanced(factor));
        row[first..]
            .iter_mut()
            .for_each(|word| *word = self.reduce(f64::from(*word) * factor) as f32);
    }

    fn clear(
        self,
        targets: &mut [f32],
        rows: PivotRows<'_, f32>,
        context: &Context,
    ) -> Result<(), Error> {
        product::clear(self, targets, rows, context)
    }

    fn scratch_bytes(self, targets: usize, pivots: usize, _: usize, threads: usize) -> usize {
        product::scratch_bytes(1, targets, pivots, threads)
    }

    #[inline(always)]
    fn combine(
        self,
        indices: &[u32],
        weights: &[u64],
        lines: &[CacheLine<[f32; 16]>],
    ) -> [f32; 16] {
        let mut sums = [0.0; 16];
        // A weight is below 2²² and a word below 2²¹, so 128 products are below 2⁵⁰.
        for (indices, weights) in indices.chunks(128).zip(weights.chunks(128)) {
            for (&index, &weight) in indices.iter().zip(weights) {
                let (weight, line) = (f64::from(weight as i32), &lines[index as usize].0);
                sums.iter_mut().zip(line).for_each(|(sum, &word)| *sum += weight * f64::from(word));
            }
            sums.iter_mut().for_each(|sum| *sum = self.reduce(*sum));
        }
        let mut line = [0.0; 16];
        line.iter_mut().zip(sums).for_each(|(word, sum)| *word = sum as f32);
        line
    }
}

impl InPieces<1> for Floats {
    const FEW_PIVOTS: usize = 4;

    #[inline(always)]
    fn split(self, word: f32) -> [f64; 1] {
        [word.into()]
    }

    #[inline(always)]
    fn subtract_sum(self, word: f32, [sum]: [f64; 1]) -> f32 {
        self.reduce(f64::from(word) - sum) as f32
    }

    #[inline(always)]
    fn subtract_multiple(self, row: &mut [f32], factor: f32, other: &[f32]) {
        for (word, &other) in row.iter_mut().zip(other) {
            *word = self.subtract_sum(*word, [f64::from(factor) * f64::from(other)]);
        }
    }
}
