//! The CRT loop: an integer from its residues, a batch of primes to a thread.
//!
//! It holds the integer so far and the product of the primes: O(n) words.

use ff_lanes::{LANES, Prime};
use matvec_core::engine::{Context, MAX_ATTEMPTS, PROOF_WORK, Primes, Route};
use matvec_core::{Certainty, Error, Operator};
use num_bigint::BigInt;
use num_traits::Zero;

/// The determinant of the integer matrix of `a`, by `route`, within `allowance` bytes.
pub fn integer_determinant(
    a: &dyn Operator,
    route: &dyn Route,
    allowance: usize,
    context: &Context,
) -> Result<(BigInt, Certainty), Error> {
    let (cost, log2_bound) = (route.cost(), a.profile().log2_minors.max(0.0));
    let batch_bits = LANES as f64 * (f64::from(cost.prime_bits) - 0.5);
    let batches_for = |bits: f64| (bits / batch_bits).ceil().max(1.0) as usize;

    // The primes drawn, and a few integers as long as the bound with the scratch of their gcd.
    let denominator_bits: u64 = a.denominators().iter().map(BigInt::bits).sum();
    let prime_count = (batches_for(log2_bound) + 2 * context.threads()) * LANES;
    let shared = prime_count * (Primes::BYTES_PER_PRIME + 64) + denominator_bits as usize;
    let most = context.threads().min(batches_for(log2_bound));
    let workers = (allowance.saturating_sub(shared) / cost.setup_bytes).clamp(1, most);
    context.reserve(shared + workers * cost.setup_bytes, allowance)?;

    let is_proof_cheap = batches_for(log2_bound) as f64 * cost.determinant_work <= PROOF_WORK;
    let mut primes = Primes::new(context, cost.prime_bits);
    let mut crt = Crt::default();
    let mut fruitless = 0;
    while fruitless < MAX_ATTEMPTS {
        let batches = batches_for(log2_bound + 2.0 - crt.modulus.bits() as f64);
        context.expect("determinant", batches as f64 * cost.determinant_work);
        let draws: Vec<_> =
            (0..workers.min(batches)).map(|_| primes.draw()).collect::<Result<_, _>>()?;
        let job =
            |draw: matvec_core::engine::Draw| Ok((draw.batch, route.determinant(draw, context)?));
        for (batch, residues) in context.map(draws, job)? {
            fruitless = if residues == [None; LANES] { fruitless + 1 } else { 0 };
            batch.primes().into_iter().zip(residues).for_each(|(p, residue)| crt.add(p, residue));
            if let Some(certainty) = crt.certainty(log2_bound, &primes)?
                && (certainty == Certainty::Proven || !is_proof_cheap)
            {
                return Ok((crt.value, certainty));
            }
        }
    }
    Err(Error::Unlucky("the determinant"))
}

/// The integer of least magnitude with the residues seen so far, by Garner's method.
struct Crt {
    value: BigInt,
    modulus: BigInt,
    /// How many of the last primes drawn have each confirmed `value`.
    confirmations: usize,
}

impl Default for Crt {
    fn default() -> Self {
        Self { value: BigInt::ZERO, modulus: BigInt::ONE, confirmations: 0 }
    }
}

impl Crt {
    fn add(&mut self, prime: Prime, residue: Option<u64>) {
        let (Some(residue), Some(reciprocal)) =
            (residue, prime.inverse(prime.reduce_big(&self.modulus)))
        else {
            self.confirmations = 0;
            return;
        };
        let digit = prime.mul(prime.sub(residue, prime.reduce_big(&self.value)), reciprocal);
        self.confirmations = if digit == 0 { self.confirmations + 1 } else { 0 };
        // Balanced digits to odd bases give a value below half the modulus in magnitude.
        let balanced = digit as i64 - if digit > prime.get() / 2 { prime.get() as i64 } else { 0 };
        self.value += &self.modulus * balanced;
        self.modulus *= prime.get();
    }

    /// Whether `value` is the integer, which is at most 2^`log2_bound` in magnitude.
    fn certainty(&self, log2_bound: f64, primes: &Primes<'_>) -> Result<Option<Certainty>, Error> {
        if self.value.bits() as f64 > log2_bound + 1.0 && self.exceeds(log2_bound) {
            return Err(Error::Invalid(
                "the determinant exceeds what the operator's norm bound allows".into(),
            ));
        }
        if self.exceeds(log2_bound) {
            return Ok(Some(Certainty::Proven));
        }
        // A wrong value differs from the integer by at most twice the bound, and every prime that
        // confirmed it divides that difference. The value takes at most one wrong state for each
        // prime needed, and zero is its first.
        let states = if self.value.is_zero() { 1.0 } else { log2_bound + 1.0 };
        let log2_failure = primes.log2_chance_all_divide(self.confirmations, log2_bound + 1.0);
        // One bit pays for treating zero apart.
        Ok(Certainty::from_log2_failure(log2_failure + states.log2() + 1.0))
    }

    /// Whether the modulus is above twice the bound.
    fn exceeds(&self, log2_bound: f64) -> bool {
        (self.modulus.bits() - 1) as f64 >= log2_bound + 1.0
    }
}
