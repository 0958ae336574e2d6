//! One step of the lifting of N·y = Δ·c, in base M: the product of a batch of primes per thread.
//!
//! With the next digit e of Δ·c, a step sets z ≡ N⁻¹·(r + e) modulo M and r ← (r + e − N·z)/M. The
//! residual r stays as small as a row of N, so it is held exactly by its residues modulo a second
//! basis Q, and N is needed only through products modulo primes. Once Δ·c has no digits left and r
//! is zero, the digits z spell a y with N·y = Δ·c, whatever Δ was.

use ff_lanes::{LANES, Lanes, with_field};
use matvec_core::engine::{Context, Cost, Inverse, Primes, Route, from_fast};
use matvec_core::{Error, LaneProduct, Operator};
use num_bigint::BigInt;

use super::basis::{Basis, Extension};
use super::stream::DigitStream;
use crate::prepare::{Prepared, prepare};
use crate::problem::Problem;

/// Q exceeds the residual by so many bits that a wrong bound on the norm shows.
const SPARE_BITS: f64 = 24.0;

pub(super) struct Lifter<'a> {
    /// The basis of M.
    pub(super) digits: Basis,
    /// The basis of Q.
    residuals: Basis,
    workers: Vec<Worker<'a>>,
    keepers: Vec<Keeper<'a>>,
}

/// What solves modulo one batch of M.
struct Worker<'a> {
    inverse: Box<dyn Inverse + 'a>,
    from_residuals: Extension,
    scratch: Vec<Lanes>,
    /// z in weighted form.
    digit: Vec<Lanes>,
}

/// What keeps the residual modulo one batch of Q.
struct Keeper<'a> {
    product: Box<dyn LaneProduct + 'a>,
    from_digits: Extension,
    /// 1/M.
    radix_reciprocal: Lanes,
    weight: Lanes,
    /// z.
    digit: Vec<Lanes>,
    /// r in weighted form.
    residual: Vec<Lanes>,
}

/// The bits that Q needs. By induction |r| ≤ 2·(|e|/M + ‖N‖∞), since |z| < M.
fn residual_bits(problem: &Problem<'_>) -> f64 {
    problem.a.log2_norm().max(DigitStream::LOG2_DIGIT) + 2.0 + SPARE_BITS
}

impl<'a> Lifter<'a> {
    pub(super) fn new(
        problem: &Problem<'_>,
        a: &'a dyn Operator,
        route: &'a dyn Route,
        workers: usize,
    ) -> Result<Self, Error> {
        let Problem { n, context, .. } = *problem;
        let mut primes = Primes::for_route(context, &route.cost());
        let prepared = prepare(route, workers, a.profile().log2_minors, &mut primes, context)?;
        let digits = Basis::new(prepared.iter().map(|prepared| prepared.batch).collect());

        let (mut batches, mut missing_bits) = (Vec::new(), residual_bits(problem));
        while missing_bits > 0.0 {
            let batch = primes.draw()?.batch;
            missing_bits -= batch.primes().iter().map(|p| f64::from(p.get().ilog2())).sum::<f64>();
            batches.push(batch);
        }
        let residuals = Basis::new(batches);

        let zeros = || vec![Lanes::ZERO; n];
        let workers = Vec::from_iter(prepared.into_iter().map(|Prepared { batch, inverse }| {
            let from_residuals = residuals.extension(batch);
            Worker { inverse, from_residuals, scratch: zeros(), digit: zeros() }
        }));
        let keepers = residuals.batches.iter().zip(&residuals.weights).map(|(batch, &weight)| {
            let from_digits = digits.extension(*batch);
            Keeper {
                product: a.modulo(batch),
                radix_reciprocal: batch.inverse(from_digits.modulus),
                weight,
                from_digits,
                digit: zeros(),
                residual: zeros(),
            }
        });
        let keepers = keepers.collect();
        Ok(Self { digits, residuals, workers, keepers })
    }

    /// The heap of a lifter, its inverses and its stream of digits.
    pub(super) fn bytes(problem: &Problem<'_>, cost: &Cost, workers: usize) -> usize {
        let rhs = &problem.rhs;
        let batch_bits = LANES as f64 * f64::from(cost.prime_bits - 1);
        let keepers = (residual_bits(problem) / batch_bits).ceil() as usize;
        let each = 2 * problem.n * Lanes::BYTES + rhs.entry_bytes() + 2048;
        workers * (each + cost.inverse_bytes)
            + keepers * (each + problem.a.profile().product_bytes)
            + Basis::bytes(workers, keepers)
            + Basis::bytes(keepers, workers)
            + DigitStream::bytes(rhs.bits(), workers + keepers)
    }

    pub(super) fn workers(&self) -> usize {
        self.workers.len()
    }

    /// Sets r to zero, to start on another right-hand side.
    pub(super) fn reset(&mut self) {
        self.keepers.iter_mut().for_each(|keeper| keeper.residual.fill(Lanes::ZERO));
    }

    pub(super) fn has_zero_residual(&self) -> bool {
        self.keepers.iter().all(|keeper| keeper.residual.iter().all(|r| r.is_zero()))
    }

    /// Finds the next z. Returns `false` if the primes have turned out unlucky.
    pub(super) fn step(
        &mut self,
        stream: &mut DigitStream<'_>,
        context: &Context,
    ) -> Result<bool, Error> {
        let Self { digits, residuals, workers, keepers } = self;
        let incoming =
            stream.next(&digits.modulus, digits.batches.iter().chain(&residuals.batches));

        let residual = Vec::from_iter(keepers.iter().map(|keeper| keeper.residual.as_slice()));
        let solved = context.map(workers.iter_mut().enumerate(), |(k, worker)| {
            let largest =
                residuals.extend(&worker.from_residuals, &residual, 0, &mut worker.scratch);
            if largest > (1.0 - SPARE_BITS).exp2() {
                return Err(Error::Invalid(
                    "the operator's products exceed its norm bound, or are not linear".into(),
                ));
            }
            incoming.iter().for_each(|digit| digit.add_to(k, &mut worker.scratch));
            let solved = worker.inverse.solve(&worker.scratch, &mut worker.digit, context)?;
            digits.batches[k].scale(digits.weights[k], &mut worker.digit);
            Ok(solved)
        })?;
        if solved.contains(&false) {
            return Ok(false);
        }

        let digit = Vec::from_iter(workers.iter().map(|worker| worker.digit.as_slice()));
        let share = digit[0].len().div_ceil(workers.len()).max(1024);
        for Keeper { from_digits, digit: residues, .. } in keepers.iter_mut() {
            context.map(residues.chunks_mut(share).enumerate(), |(k, residues)| {
                Ok(digits.extend(from_digits, &digit, k * share, residues))
            })?;
        }

        let first_keeper = workers.len();
        let change = &mut workers[0].scratch;
        for (k, keeper) in keepers.iter_mut().enumerate() {
            let batch = keeper.from_digits.target;
            keeper.product.apply(&keeper.digit, change);
            if let Some(digit) = &incoming {
                change.iter_mut().for_each(|change| *change = -*change);
                digit.add_to(first_keeper + k, change);
            }
            let weight = if incoming.is_some() { keeper.weight } else { -keeper.weight };
            let factor = batch.mul(weight, keeper.radix_reciprocal);
            with_field!(
                batch,
                |field| for (r, &change) in keeper.residual.iter_mut().zip(&*change) {
                    let mut sum = field.sum();
                    sum.add(*r, keeper.radix_reciprocal);
                    sum.add(change, factor);
                    *r = sum.plus(Lanes::ZERO);
                }
            );
        }
        Ok(true)
    }

    /// One entry of z, in weighted form.
    #[inline]
    pub(super) fn digit(&self, row: usize) -> impl ExactSizeIterator<Item = Lanes> + Clone {
        self.workers.iter().map(move |worker| worker.digit[row])
    }

    /// uᵀz, for a vector u of integers below 2²⁴.
    pub(super) fn project(&self, u: &[f32]) -> BigInt {
        let dot = |batch: &ff_lanes::Batch, z: &[Lanes]| {
            with_field!(batch, |field| {
                let z = &z[..u.len()];
                field.dot(
                    Lanes::ZERO,
                    u.len(),
                    #[inline(always)]
                    move |i| (field.splat(u[i].into()), z[i]),
                )
            })
        };
        let workers = self.digits.batches.iter().zip(&self.workers);
        let low = from_fast(
            &self.digits.integer(&Vec::from_iter(workers.map(|(p, w)| dot(p, &w.digit)))),
        );
        // (uᵀz − low)/M is below 2⁵⁵, which Q exceeds by far.
        let high = self.residuals.batches.iter().zip(&self.keepers).map(|(batch, keeper)| {
            let difference = batch.sub(dot(batch, &keeper.digit), batch.from_big(&low));
            batch.mul(difference, batch.mul(keeper.weight, keeper.radix_reciprocal))
        });
        from_fast(&self.residuals.integer(&Vec::from_iter(high))) * &self.digits.modulus + low
    }
}
