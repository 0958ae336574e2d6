//! Steps of the lifting whose residual r is held in long integers.
//!
//! A step adds c times the next digit of Δ to r, and then sets z ≡ N⁻¹·r modulo M and
//! r ← (r − N·z)/M. So the digits z spell a y with N·y = Δ·c once Δ is used up and r is zero.
//!
//! | Module | M | z comes from |
//! |---|---|---|
//! | `short` | pᵏ | k products with a dense inverse modulo p, in machine numbers |
//! | `long` | pᵏ | One product with a dense inverse modulo M |
//! | `batches` | A product of batches of primes | Any route |

mod batches;
mod long;
mod power_route;
mod rows;
mod short;

use dashu_int::IBig;
use ff_lanes::{Batch, LANES, Lanes, Prime};
use matvec_core::Error;
use matvec_core::engine::{Context, MAX_ATTEMPTS, Primes, Route, to_fast};

use self::batches::BatchInverses;
pub(super) use self::batches::step_cost;
use self::long::LongInverse;
pub(crate) use self::power_route::PowerRoute;
use self::short::ShortInverse;
use super::base::{Base, from_limbs, set_limbs};
use super::stream::DigitStream;
use crate::coefficients::Coefficients;
use crate::problem::Problem;
use crate::residues;

/// The inverse of N modulo M, with the residual of the digits so far in long integers.
pub(super) struct IntegerLifter<'a> {
    inverse: DigitSolver<'a>,
    /// M, and its prime factors with their multiplicities.
    modulus: IBig,
    primes: Vec<Prime>,
    workers: usize,
    residual: Vec<IBig>,
    /// The limbs of z, one entry after another.
    digit: Vec<Lanes>,
}

enum DigitSolver<'a> {
    Short(ShortInverse),
    Long(LongInverse),
    Batches(BatchInverses<'a>),
}

impl<'a> IntegerLifter<'a> {
    fn new(
        n: usize,
        inverse: DigitSolver<'a>,
        modulus: IBig,
        primes: Vec<Prime>,
        workers: usize,
    ) -> Self {
        let width = Base::Limbs { primes: &primes, modulus: &modulus }.width();
        let (residual, digit) = (vec![IBig::ZERO; n], vec![Lanes::ZERO; n * width]);
        Self { inverse, modulus, primes, workers, residual, digit }
    }

    /// Inverts N modulo one batch of primes for each worker, or finds it singular.
    pub(super) fn by_batches(
        problem: &Problem<'_>,
        route: &'a dyn Route,
        workers: usize,
    ) -> Result<Self, Error> {
        let matrix = problem.a.entries().ok_or_else(|| route.method().needs_entries())?;
        let inverses = BatchInverses::new(problem, matrix.numerators(), route, workers)?;
        let modulus = to_fast(&inverses.basis.modulus);
        let primes = inverses.basis.batches.iter().flat_map(Batch::primes).collect();
        Ok(Self::new(problem.n, DigitSolver::Batches(inverses), modulus, primes, workers))
    }

    /// Inverts N modulo a random prime, or finds it singular.
    pub(super) fn by_power(
        problem: &Problem<'_>,
        matrix: Coefficients<'_>,
        route: &PowerRoute<'_>,
    ) -> Result<Self, Error> {
        let PowerRoute { exponent, workers, .. } = *route;
        let (context, bits) = (problem.context, route.prime_bits());
        let (mut primes, mut is_nonsingular) = (Primes::new(context, bits), false);
        for _ in 0..MAX_ATTEMPTS {
            // The bounds on sums count on the size of the prime, so a source is not believed.
            let drawn = primes.draw()?.batch.primes();
            let Some(prime) = drawn.into_iter().find(|p| p.get() >> bits == 0) else { continue };
            let inverse = match route.is_short {
                true => ShortInverse::new(route, prime, context)?.map(DigitSolver::Short),
                false => LongInverse::new(route, prime, context)?.map(DigitSolver::Long),
            };
            if let Some(inverse) = inverse {
                let modulus = IBig::from(prime.get()).pow(exponent);
                return Ok(Self::new(problem.n, inverse, modulus, vec![prime; exponent], workers));
            }
            // One prime proves too little, so the verdict is left to a batch of them.
            if !std::mem::replace(&mut is_nonsingular, true) {
                residues::refuse_singular(problem, matrix)?;
            }
        }
        Err(Error::Unlucky("inverting the matrix modulo primes"))
    }

    pub(super) fn base(&self) -> Base<'_> {
        Base::Limbs { primes: &self.primes, modulus: &self.modulus }
    }

    pub(super) fn workers(&self) -> usize {
        self.workers
    }

    pub(super) fn reset(&mut self) {
        self.residual.fill(IBig::ZERO);
    }

    pub(super) fn has_zero_residual(&self) -> bool {
        self.residual.iter().all(IBig::is_zero)
    }

    /// Finds the next z. Returns `false` if the primes have turned out unlucky.
    pub(super) fn step(
        &mut self,
        stream: &mut DigitStream<'_>,
        context: &Context,
    ) -> Result<bool, Error> {
        stream.add_next(&self.modulus, &mut self.residual);
        let Self { residual, modulus, .. } = self;
        let digit = match &mut self.inverse {
            DigitSolver::Short(inverse) => Some(inverse.step(residual, modulus, context)?),
            DigitSolver::Long(inverse) => Some(inverse.step(residual, modulus, context)?),
            DigitSolver::Batches(inverses) => inverses.step(residual, modulus, context)?,
        };
        let Some(digit) = digit else { return Ok(false) };
        let width = self.base().width();
        self.digit.chunks_mut(width).zip(&digit).for_each(|(limbs, z)| set_limbs(limbs, z));
        Ok(true)
    }

    /// Returns the limbs of the entry of z in a `row`.
    #[inline]
    pub(super) fn digit(&self, row: usize) -> &[Lanes] {
        let width = self.base().width();
        &self.digit[row * width..][..width]
    }

    /// Returns uᵀz for a vector u of integers below 2²⁴. Each sum is below n·2⁷².
    pub(super) fn project(&self, u: &[f32]) -> IBig {
        let mut sums = vec![[0i128; LANES]; self.base().width()];
        for (limbs, &weight) in self.digit.chunks(sums.len()).zip(u) {
            for (sums, limbs) in sums.iter_mut().zip(limbs) {
                for (sum, limb) in sums.iter_mut().zip(limbs.balanced()) {
                    *sum += i128::from(limb) * i128::from(weight as i64);
                }
            }
        }
        from_limbs(sums.into_iter().flatten())
    }
}
