//! Steps of the lifting in base M = pᵏ, from a dense inverse modulo one prime p.
//!
//! A step adds c times the next digit of Δ to the residual r, and then sets z ≡ N⁻¹·r modulo M and
//! r ← (r − N·z)/M in exact integers. So the digits z spell a y with N·y = Δ·c once Δ is used up and
//! r is zero. With short entries a step is k solves modulo p in machine numbers: see `short`. With
//! long ones it is one product with the inverse modulo M: see `long`.

mod long;
mod route;
mod short;

use dashu_int::IBig;
use ff_lanes::{LANES, Lanes, Prime};
use matvec_core::Error;
use matvec_core::engine::{Context, MAX_ATTEMPTS, Primes};

use self::long::LongInverse;
pub(crate) use self::route::PowerRoute;
use self::short::ShortInverse;
use super::base::{Base, from_limbs, set_limbs};
use super::stream::DigitStream;
use crate::coefficients::Coefficients;
use crate::problem::Problem;
use crate::residues;

/// The inverse of N modulo a prime power, with the residual of the digits so far.
pub(super) struct PowerLifter {
    inverse: PowerInverse,
    prime: Prime,
    exponent: usize,
    modulus: IBig,
    workers: usize,
    residual: Vec<IBig>,
    /// The limbs of z, one entry after another.
    digit: Vec<Lanes>,
}

enum PowerInverse {
    Short(ShortInverse),
    Long(LongInverse),
}

impl PowerLifter {
    /// Inverts N modulo a random prime, or finds it singular.
    pub(super) fn new(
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
                true => ShortInverse::new(route, prime, context)?.map(PowerInverse::Short),
                false => LongInverse::new(route, prime, context)?.map(PowerInverse::Long),
            };
            if let Some(inverse) = inverse {
                let modulus = IBig::from(prime.get()).pow(exponent);
                let width = Base::Power { prime, exponent, modulus: &modulus }.width();
                let residual = vec![IBig::ZERO; problem.n];
                let digit = vec![Lanes::ZERO; problem.n * width];
                return Ok(Self { inverse, prime, exponent, modulus, workers, residual, digit });
            }
            // One prime proves too little, so the verdict is left to a batch of them.
            if !std::mem::replace(&mut is_nonsingular, true) {
                residues::refuse_singular(problem, matrix)?;
            }
        }
        Err(Error::Unlucky("inverting the matrix modulo primes"))
    }

    pub(super) fn base(&self) -> Base<'_> {
        Base::Power { prime: self.prime, exponent: self.exponent, modulus: &self.modulus }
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

    /// Finds the next z.
    pub(super) fn step(
        &mut self,
        stream: &mut DigitStream<'_>,
        context: &Context,
    ) -> Result<(), Error> {
        stream.add_next(&self.modulus, &mut self.residual);
        let digit = match &self.inverse {
            PowerInverse::Short(inverse) => {
                inverse.step(&mut self.residual, &self.modulus, context)
            }
            PowerInverse::Long(inverse) => inverse.step(&mut self.residual, &self.modulus, context),
        }?;
        let width = self.base().width();
        self.digit.chunks_mut(width).zip(&digit).for_each(|(limbs, z)| set_limbs(limbs, z));
        Ok(())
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
