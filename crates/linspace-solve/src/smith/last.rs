//! The last invariant factor, at the primes where the cokernel of S is cyclic.
//!
//! With B beside S and C below it, A = [I; Y]·S·[I X] for X = S⁻¹·B and Y = C·S⁻¹. So the gcd of
//! the minors of order r is det S over the orders of the groups that the columns of X, and the rows
//! of Y, generate modulo the integers. Those lie in the cokernels of S and Sᵀ, and the order of a
//! cyclic one is the common denominator.

use matvec_core::engine::gcd;
use matvec_core::{BigInt, Error, Matrix, Operator};
use num_traits::One;

use super::SmithProblem;
use crate::denominator::Denominator;

/// More columns than this are replaced by so many random combinations, with weights of so many
/// bits.
const SAMPLES: usize = 8;
const WEIGHT_BITS: u32 = 32;
/// All combinations miss a prime p with a chance of at most (1/p + 2⁻³²)⁸. Over both sides and over
/// the primes from 1024 on, of which fewer than 2⁴⁰ divide det S, that is below 2⁻⁷¹.
const LOG2_SAMPLE_FAILURE: f64 = -71.0;
/// Each further combination divides that chance by more than 2 to this power.
const BITS_PER_SAMPLE: u32 = 9;

pub(super) struct Last {
    pub(super) value: BigInt,
    /// If so, it may have too many of the small primes.
    pub(super) is_sampled: bool,
}

impl SmithProblem<'_> {
    /// Returns how many further combinations divide the chance of a miss by the number of peers.
    fn further_samples(&self) -> u32 {
        self.peers.next_power_of_two().ilog2().div_ceil(BITS_PER_SAMPLE)
    }

    fn samples(&self) -> usize {
        SAMPLES + self.further_samples() as usize
    }

    /// From the `part` of det S that has those primes.
    pub(super) fn last_factor(&mut self, part: BigInt) -> Result<Last, Error> {
        let (mut last, r) = (Last { value: part, is_sampled: false }, self.rows.len());
        for (is_transposed, others) in [(false, self.a.columns() - r), (true, self.a.rows() - r)] {
            if others > 0 && !last.value.is_one() {
                last.value /= gcd(&last.value, &self.order(is_transposed, others)?);
                last.is_sampled |= others > self.samples();
            }
        }
        // A sample can only make the factor too large.
        if last.is_sampled && !last.value.is_one() {
            let gain = f64::from(BITS_PER_SAMPLE * self.further_samples());
            self.context.add_failure(LOG2_SAMPLE_FAILURE - gain);
        }
        Ok(last)
    }

    /// The common denominator of X or of Y, which has so many `others` beside S.
    fn order(&self, is_transposed: bool, others: usize) -> Result<BigInt, Error> {
        let (own, across) =
            if is_transposed { (&self.columns, &self.rows) } else { (&self.rows, &self.columns) };
        let (count, mut words) = (others.min(self.samples()), self.context.words());
        let bytes = own.len() * count * (32 + self.a.profile().entry_bits as usize / 2);
        self.reserve(6 * bytes + 4 * count * others)?;
        let mut weight = |k: usize| match others > self.samples() {
            true => (words.word() >> (64 - WEIGHT_BITS)) as u32,
            false => u32::from(k / count == k % count),
        };
        let (weights, mut sums) = (
            Vec::from_iter((0..count * others).map(&mut weight)),
            vec![BigInt::ZERO; own.len() * count],
        );
        for i in 0..self.a.rows() {
            for (j, value) in self.a.numerators().row(i) {
                let (inside, outside) = if is_transposed { (j, i) } else { (i, j) };
                if let (Ok(place), Err(before)) =
                    (own.binary_search(&inside), across.binary_search(&outside))
                {
                    let weights = &weights[(outside - before) * count..][..count];
                    sums[place * count..]
                        .iter_mut()
                        .zip(weights)
                        .for_each(|(sum, &w)| *sum += &value * w);
                }
            }
        }
        let b = Matrix::from_fn(own.len(), count, |i, k| std::mem::take(&mut sums[i * count + k]))?;
        drop((weights, sums));
        let _held = self.context.hold(bytes);
        let (square, _copy) = self.square(is_transposed)?;
        self.in_part(|context| Denominator { a: &square, b: &b, rows: None, context }.find())
    }
}
