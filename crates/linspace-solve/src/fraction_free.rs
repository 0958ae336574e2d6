//! Fraction-free elimination, for a small matrix with long entries (Bareiss, "Sylvester's Identity
//! and Multistep Integer-Preserving Gaussian Elimination").
//!
//! After k steps each entry is a minor of order k + 1, so every division is exact. It takes O(n³)
//! multiplications of such minors, which is softly linear in the length of the entries. Nothing is
//! random, and every result is proven.

use dashu_int::IBig;
use ff_lanes::LimbMatrix;
use ff_plan::Price;
use ff_ring::long::magnitude_bits;
use matvec_core::engine::{Context, to_fast};
use matvec_core::{Certainty, Error, Operator};

use crate::delivery::{EntryBlock, Passes, deliver};
use crate::number::{Precision, from_fractions};
use crate::problem::{Problem, Sink};
use crate::{Number, cost};

/// Lifting is faster for a larger matrix, and for one with shorter entries.
const LARGEST_ORDER: usize = 64;
const LEAST_ENTRY_BITS: u64 = 2000;

/// A stored square matrix that suits fraction-free elimination.
#[derive(Clone, Copy)]
pub(crate) struct FractionFree<'a> {
    matrix: &'a LimbMatrix,
    entry_bits: f64,
    log2_minors: f64,
    workers: usize,
}

impl<'a> FractionFree<'a> {
    /// Returns it if it is worth pricing. It keeps no state, so it suits no run that is saved or
    /// shared.
    pub(crate) fn new(a: &'a dyn Operator, context: &Context) -> Option<Self> {
        let (matrix, profile) = (a.entries()?.numerators(), a.profile());
        let suits = (1..=LARGEST_ORDER).contains(&matrix.rows())
            && profile.entry_bits >= LEAST_ENTRY_BITS
            && cost::is_alone(context);
        suits.then(|| Self {
            matrix,
            entry_bits: profile.entry_bits as f64,
            log2_minors: profile.log2_minors,
            workers: context.threads().min(matrix.rows().div_ceil(4)),
        })
    }

    /// Returns Hadamard's bound on the bits of a minor of this `order`, where √order is at most 8.
    fn minor_bits(&self, order: usize) -> f64 {
        (order as f64 * (self.entry_bits + 3.0)).min(self.log2_minors + 1.0)
    }

    /// Returns the price of the elimination, which gives the determinant.
    pub(crate) fn price_of_factors(&self) -> Price {
        let n = self.matrix.rows();
        let step = |k: usize| {
            let [before, now, after] = [k - 1, k, k + 1].map(|order| self.minor_bits(order));
            let each = 2.0 * cost::product(now, now) + 2.5 * cost::product(after, before);
            (n - k).pow(2) as f64 * each
        };
        let kept = (1..=n).map(|k| (2 * (n - k) + 1) * integer_bytes(self.minor_bits(k)));
        let scratch =
            self.workers * cost::PRODUCT_SCRATCH * integer_bytes(2.0 * self.minor_bits(n));
        let work = (1..n).map(step).sum::<f64>() / self.workers as f64;
        Price { work, bytes: kept.sum::<usize>() + scratch }
    }

    /// Returns the price of a whole solve.
    pub(crate) fn price(&self, problem: &Problem<'_>) -> Price {
        let (factors, layout) = (self.price_of_factors(), &problem.layout);
        let bits = problem.log2_numerators() + problem.rhs.denominator.bits() as f64;
        let gcd =
            if problem.precision == Precision::Exact { cost::reconstruction(bits) } else { 0.0 };
        let products = problem.n.pow(2) as f64 + cost::CONVERSION * layout.rows as f64;
        let column = products * cost::product(bits, bits) + gcd;
        // A column has its numerators, a copy of those that are wanted, and their results.
        let integers = problem.n + 3 * self.block_length(problem) + cost::PRODUCT_SCRATCH;
        let bytes =
            integers * (integer_bytes(bits) + 2 * size_of::<Number>() + Number::OVERHEAD_BYTES);
        Price {
            work: factors.work
                + layout.passes(layout.len(), self.block_length(problem)) as f64 * column,
            bytes: factors.bytes + bytes + problem.rhs.bytes(),
        }
    }

    fn block_length(&self, problem: &Problem<'_>) -> usize {
        (problem.n * if problem.layout.column_major { 1 } else { problem.n })
            .min(problem.layout.len())
            .max(1)
    }

    /// Returns det N. The caller has reserved the [price](Self::price_of_factors).
    pub(crate) fn determinant(&self, context: &Context) -> Result<IBig, Error> {
        context.expect("determinant", self.price_of_factors().work * self.workers as f64);
        let Some(factors) = self.factor(context)? else { return Ok(IBig::ZERO) };
        Ok(if factors.is_odd { -factors.last_pivot() } else { factors.last_pivot().clone() })
    }

    /// Sends the entries from `start` on to `sink`. The factors are `kept` for the next solve.
    pub(crate) fn solve(
        &self,
        kept: &mut Option<Factors>,
        problem: &Problem<'_>,
        start: usize,
        sink: &mut Sink<'_>,
    ) -> Result<(), Error> {
        let price = self.price(problem);
        problem.reserve(price.bytes)?;
        problem.context.expect("solving", price.work * self.workers as f64);
        if kept.is_none() {
            *kept = self.factor(problem.context)?;
        }
        let factors = kept.as_ref().ok_or(Error::Singular(Certainty::Proven))?;
        let block_length = self.block_length(problem);
        deliver(problem, &mut Substitution { problem, factors, block_length }, start, sink)
            .map(drop)
    }

    /// Returns the factors, unless the matrix is singular.
    fn factor(&self, context: &Context) -> Result<Option<Factors>, Error> {
        let n = self.matrix.rows();
        let row = |i: usize| Vec::from_iter((0..n).map(|j| to_fast(&self.matrix.get(i, j))));
        let (mut rows, mut order) = (Vec::from_iter((0..n).map(row)), Vec::from_iter(0..n));
        let mut is_odd = false;
        for k in 0..n {
            // The shortest pivot keeps the next minors short.
            let candidates = (k..n).filter(|&i| !rows[i][k].is_zero());
            let Some(chosen) = candidates.min_by_key(|&i| magnitude_bits(&rows[i][k])) else {
                return Ok(None);
            };
            rows.swap(k, chosen);
            order.swap(k, chosen);
            is_odd ^= chosen != k;
            let (done, rest) = rows.split_at_mut(k + 1);
            context.map(rest.chunks_mut((n - k).div_ceil(self.workers)), |rest| {
                for row in rest {
                    for j in k + 1..n {
                        row[j] = eliminated(done, k, &row[j], [&row[k], &done[k][j]], context)?;
                    }
                }
                Ok(())
            })?;
        }
        Ok(Some(Factors { rows, order, is_odd }))
    }
}

/// The fraction-free LU factors of a matrix.
pub(crate) struct Factors {
    /// Each entry as it was when its row or its column had the pivot.
    rows: Vec<Vec<IBig>>,
    /// The row of the matrix at each pivot, and whether that permutation is odd.
    order: Vec<usize>,
    is_odd: bool,
}

impl Factors {
    /// Returns ±det N.
    fn last_pivot(&self) -> &IBig {
        &self.rows[self.rows.len() - 1][self.rows.len() - 1]
    }

    /// Returns the last pivot times N⁻¹·c, which is an integer vector by Cramer's rule.
    fn numerators(&self, c: impl Fn(usize) -> IBig, context: &Context) -> Result<Vec<IBig>, Error> {
        let (rows, n) = (&self.rows, self.rows.len());
        let mut y = Vec::from_iter(self.order.iter().map(|&row| c(row)));
        for k in 0..n {
            for i in k + 1..n {
                y[i] = eliminated(rows, k, &y[i], [&rows[i][k], &y[k]], context)?;
            }
        }
        for i in (0..n - 1).rev() {
            context.advance(0.0)?;
            let known: IBig = (i + 1..n).map(|j| &rows[i][j] * &y[j]).sum();
            y[i] = (&y[i] * self.last_pivot() - known) / &rows[i][i];
        }
        Ok(y)
    }
}

/// Returns what an `entry` becomes in step k, given the two entries `across` from it in the column
/// and in the row of the pivot.
fn eliminated(
    rows: &[Vec<IBig>],
    k: usize,
    entry: &IBig,
    across: [&IBig; 2],
    context: &Context,
) -> Result<IBig, Error> {
    context.advance(
        4.5 * cost::product(magnitude_bits(entry) as f64, magnitude_bits(&rows[k][k]) as f64),
    )?;
    let minor = entry * &rows[k][k] - across[0] * across[1];
    // A copy has no more capacity than it needs.
    Ok(if k == 0 { minor } else { minor / &rows[k - 1][k - 1] }.clone())
}

/// The passes of one solve, each a substitution for one column.
struct Substitution<'a> {
    problem: &'a Problem<'a>,
    factors: &'a Factors,
    block_length: usize,
}

impl Passes for Substitution<'_> {
    fn block_length(&self) -> usize {
        self.block_length
    }

    fn fill_column(&mut self, block: &mut EntryBlock, first: usize) -> Result<bool, Error> {
        let Problem { layout, rhs, precision, context, .. } = self.problem;
        let column = layout.position(first).1;
        let y = self.factors.numerators(|row| to_fast(&rhs.entry(row, column)), context)?;
        let (sign, wanted) =
            (self.factors.last_pivot().sign(), layout.column_from(first, block.end()));
        let numerators = wanted.clone().map(|k| y[layout.position(k).0].clone() * sign).collect();
        let denominator = self.factors.last_pivot() * to_fast(&rhs.denominator) * sign;
        let numbers =
            from_fractions(numerators, &denominator, &|_| true, *precision, false, context)?;
        wanted.zip(numbers).for_each(|(k, number)| block.set(k, number));
        Ok(true)
    }
}

/// Returns the heap of an integer of so many `bits`, which has an eighth of spare capacity.
fn integer_bytes(bits: f64) -> usize {
    64 + bits as usize / 7
}
