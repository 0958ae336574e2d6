//! Exact solutions that are far shorter than Hadamard's bound.
//!
//! A common denominator Δ is guessed from a few projections, by continued fractions. If every entry
//! of Δ·x is then within 1/(2‖N‖∞) of an integer, those integers y are Δ·x. For N·y − Δ·c is an
//! integer vector, and it is N·(y − Δ·x), which is below 1. So the answer rests on nothing but the
//! error bound, as one that is refined to Hadamard's bound does.

use dashu_int::IBig;
use dashu_int::ops::{Abs, BitTest};
use ff_ring::long::magnitude_bits;
use ff_ring::rational;
use matvec_core::Error;
use matvec_core::engine::Words;

use super::{RefinementPass, RefinementPasses};
use crate::lifting::SPARE_FACTOR;
use crate::problem::Problem;

const PROJECTIONS: usize = 3;
const WEIGHT_BITS: usize = 21;
/// A guess is believed if it is so many bits shorter than chance would make it.
const GAP_BITS: usize = 32;
/// The first guess is made at this precision, and each later one at so many times the last.
const FIRST_BITS: f64 = 512.0;
const GROWTH: f64 = 1.3;
/// A search that keeps no entries may take this share of the bits that it is meant to spare.
const SEARCH_SHARE: f64 = 0.125;

/// Returns the precisions at which a guess is made, up to a `limit`.
pub(super) fn guess_bits(limit: f64) -> impl Iterator<Item = f64> {
    std::iter::successors(Some(FIRST_BITS), |bits| Some((bits * GROWTH).ceil()))
        .take_while(move |&bits| bits <= limit)
}

/// Returns the precision of x at which a common `denominator` is proven.
pub(super) fn proof_bits(problem: &Problem<'_>, denominator: &IBig) -> f64 {
    (denominator.bit_len() + closeness_bits(problem)) as f64
}

/// Returns a b with 2⁻ᵇ ≤ 1/(4‖N‖∞).
fn closeness_bits(problem: &Problem<'_>) -> usize {
    problem.a.log2_norm().max(0.0).ceil() as usize + 2
}

/// Returns the k-th random combination of some `entries`, with weights that depend on a `seed`.
fn project(entries: impl Iterator<Item = IBig>, k: usize, seed: u64) -> IBig {
    let mut words = Words::from_seed(seed);
    entries
        .map(|entry| entry * (words.word() >> (k * WEIGHT_BITS) & ((1 << WEIGHT_BITS) - 1)))
        .sum()
}

impl RefinementPass<'_> {
    /// Returns a guess at Δ from the `values` of all nonzero entries, which are refined to `bits`.
    pub(super) fn guess_from_entries(&self, values: &[IBig], bits: f64) -> Option<IBig> {
        let seed = self.problem.context.words().word();
        self.guess((0..PROJECTIONS).map(|k| project(values.iter().cloned(), k, seed)), bits)
    }

    /// Returns a guess at Δ from `projections` of an x that is refined to `bits`.
    fn guess(&self, projections: impl Iterator<Item = IBig>, bits: f64) -> Option<IBig> {
        let depth = usize::try_from(self.iteration.depth).ok()?;
        let lost_bits = WEIGHT_BITS + self.problem.n.bit_len() + 1;
        let mut common = IBig::ONE;
        for projection in projections {
            let half = (bits as usize).checked_sub(lost_bits + common.bit_len())? / 2;
            let fraction = (projection * &common).abs() % (IBig::ONE << depth);
            let more = rational::denominator(fraction, depth, depth.checked_sub(half)?);
            common *= Some(more).filter(|more| more.bit_len() + GAP_BITS <= half)?;
        }
        Some(common * SPARE_FACTOR)
    }

    /// Returns the map from the value of an entry to the integer nearest to `denominator` times it,
    /// if that is within 1/(4‖N‖∞). At the [`proof_bits`] the error of the value adds no more.
    pub(super) fn near_integers<'d>(
        &self,
        denominator: &'d IBig,
    ) -> impl Fn(&IBig) -> Option<IBig> + use<'d> {
        let (depth, closeness_bits) = (self.iteration.depth, closeness_bits(self.problem));
        move |value| {
            let (depth, scaled) = (usize::try_from(depth).ok()?, value * denominator);
            let nearest = (&scaled + (IBig::ONE << depth >> 1)) >> depth;
            let offset = scaled - (&nearest << depth);
            (offset.is_zero() || magnitude_bits(&offset) + closeness_bits <= depth)
                .then_some(nearest)
        }
    }

    /// Returns a guess at Δ from at most `limit` bits, without keeping any entry.
    fn search(&mut self, limit: f64) -> Result<Option<IBig>, Error> {
        let (n, seed) = (self.problem.n, self.problem.context.words().word());
        let mut sums = [IBig::ZERO; PROJECTIONS];
        for bits in guess_bits(limit) {
            let tracked = |k, entry: &dyn Fn(usize) -> IBig| project((0..n).map(entry), k, seed);
            if !self.refine_to(bits, limit - bits, &tracked, &mut sums)? {
                break;
            }
            if let Some(denominator) = self.guess(sums.iter().cloned(), bits) {
                return Ok(Some(denominator));
            }
        }
        Ok(None)
    }
}

impl RefinementPasses<'_, '_, '_, '_> {
    /// Looks for a short denominator of a lone column that would take several passes. If one is
    /// proven, by a sweep over all rows, the passes become shorter and fewer.
    pub(super) fn shorten(&mut self) -> Result<(), Error> {
        let (problem, layout) = (self.problem, &self.problem.layout);
        let passes = |block: usize| layout.passes(layout.len(), block) as f64;
        let total = passes(self.block_length) * self.workload.pass_bits;
        if self.workload.digits.is_some() || layout.columns != 1 || passes(self.block_length) < 2.0
        {
            return Ok(());
        }
        let column = problem.rhs.column(layout.position(0).1);
        let limit = self.workload.pass_bits.min(SEARCH_SHARE * total);
        let Some(denominator) = self.with_pass(&column, 0, |pass| pass.search(limit))? else {
            return Ok(());
        };
        let bits = proof_bits(problem, &denominator);
        let short = self.workload.shortened(bits);
        let block = self.block_length * self.workload.entry_bytes / short.entry_bytes;
        if (problem.n.div_ceil(block) as f64 + passes(block)) * bits >= total {
            return Ok(());
        }
        let long = std::mem::replace(&mut self.workload, short);
        let long_block = std::mem::replace(&mut self.block_length, block);
        for first in (0..problem.n).step_by(block) {
            let mut values = vec![IBig::ZERO; block.min(problem.n - first)];
            let are_near = self.with_pass(&column, 0, |pass| {
                Ok(pass.refine_to(bits, 0.0, &|k, entry| entry(first + k), &mut values)?
                    && values.iter().map(pass.near_integers(&denominator)).all(|y| y.is_some()))
            })?;
            if !are_near {
                (self.workload, self.block_length) = (long, long_block);
                return Ok(());
            }
        }
        self.denominator = Some(denominator);
        Ok(())
    }
}
