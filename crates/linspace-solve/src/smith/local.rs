//! The powers of one prime in the invariant factors, or of several primes that go together.

use std::collections::BTreeMap;

use ff_plan::{Local, field, local_smith_form};
use matvec_core::{BigInt, Error, Prime};
use num_traits::{One, ToPrimitive, Zero};

use super::SmithProblem;

/// The nonzero invariant factors, by what each is times the one before it.
pub(super) struct InvariantFactors {
    rank: usize,
    steps: BTreeMap<usize, BigInt>,
}

impl InvariantFactors {
    pub(super) fn new(rank: usize) -> Self {
        Self { rank, steps: BTreeMap::from([(0, BigInt::ONE)]) }
    }

    /// Multiplies the last `count` of them.
    pub(super) fn multiply_last(&mut self, count: usize, multiplier: &BigInt) {
        if !multiplier.is_one() {
            *self.steps.entry(self.rank - count).or_insert(BigInt::ONE) *= multiplier;
        }
    }

    pub(super) fn multiplicities(&self) -> Vec<(BigInt, usize)> {
        let (mut factor, ends) = (BigInt::ONE, self.steps.keys().skip(1).chain([&self.rank]));
        let runs = self.steps.iter().zip(ends).filter(|((start, _), end)| start < end);
        runs.map(|((start, step), end)| {
            factor *= step;
            (factor.clone(), end - start)
        })
        .collect()
    }
}

/// What is known of the nonsingular square S.
#[derive(Clone, Copy)]
pub(super) struct Minor<'a> {
    /// |det S|.
    pub(super) determinant: &'a BigInt,
    /// A divisor Δ of the largest invariant factor of S.
    pub(super) divisor: &'a BigInt,
}

impl SmithProblem<'_> {
    /// Puts the primes of `base`, or of a factor of it, into the `factors`, and returns that
    /// number.
    pub(super) fn settle(
        &mut self,
        mut base: BigInt,
        known: Minor<'_>,
        factors: &mut InvariantFactors,
    ) -> Result<BigInt, Error> {
        let rank = self.rows.len();
        loop {
            if let Some(prime) = base.to_u64().and_then(Prime::new)
                && self.by_rank(prime, known, factors)?
            {
                return Ok(base);
            }
            match local_smith_form(
                self.a.numerators(),
                (&base, rank),
                self.modular.room(),
                self.context,
            )? {
                Local::Factor(factor) => base = factor,
                Local::Counts(counts) if counts.iter().sum::<usize>() == rank => {
                    counts.iter().fold(rank, |divisible, count| {
                        factors.multiply_last(divisible - count, &base);
                        divisible - count
                    });
                    return Ok(base);
                }
                Local::Counts(_) => return Err(Error::Unlucky("the rank")),
            }
        }
    }

    /// The rank modulo `prime` counts the factors that it divides, and needs no memory for fill.
    /// Returns whether that settles their powers.
    fn by_rank(
        &mut self,
        prime: Prime,
        Minor { determinant, divisor }: Minor<'_>,
        factors: &mut InvariantFactors,
    ) -> Result<bool, Error> {
        let found = field::rank_within(self.a, prime, &self.modular.child())?;
        let count = self.rows.len().checked_sub(found.value).ok_or(Error::Unlucky("the rank"))?;
        if count == 0 || !self.is_nonsingular() {
            return Ok(count == 0);
        }
        // The powers beyond the first must all be in the last factor if there is only one such
        // power, or one such factor, or if Δ has them.
        let base = BigInt::from(prime.get());
        let beyond =
            valuation(determinant, &base).checked_sub(count).ok_or(Error::Unlucky("the rank"))?;
        let is_settled = beyond <= 1 || count == 1 || valuation(divisor, &base) > beyond;
        if is_settled {
            factors.multiply_last(count, &base);
            factors.multiply_last(1, &base.pow(beyond as u32));
        }
        Ok(is_settled)
    }
}

fn valuation(integer: &BigInt, base: &BigInt) -> usize {
    let quotient = |integer: &BigInt| (integer % base).is_zero().then(|| integer / base);
    std::iter::successors(quotient(integer), quotient).count()
}
