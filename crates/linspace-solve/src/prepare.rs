//! Finds primes modulo which a matrix can be inverted, or finds it singular.

use ff_lanes::{Batch, LANES};
use matvec_core::engine::{
    Context, Draw, Inverse, Inversion, MAX_ATTEMPTS, PROOF_WORK, Primes, Route,
};
use matvec_core::{Certainty, Error};

/// N⁻¹ modulo a batch of primes.
pub(crate) struct Prepared<'a> {
    pub(crate) batch: Batch,
    pub(crate) inverse: Box<dyn Inverse + 'a>,
}

/// Inverts N modulo `count` batches, in parallel. No minor of N exceeds 2^`log2_minors`.
///
/// A singular matrix is recognised from the first draw, unless the primes are few beside the
/// possible divisors of a determinant, or a proof is cheap.
pub(crate) fn prepare<'a>(
    route: &'a dyn Route,
    count: usize,
    log2_minors: f64,
    primes: &mut Primes<'_>,
    context: &Context,
) -> Result<Vec<Prepared<'a>>, Error> {
    let mut ready = Vec::with_capacity(count);
    let mut singular_run = 0;
    let cost = route.cost();
    let proof_batches = log2_minors / (LANES as f64 * f64::from(cost.prime_bits - 1)) + 1.0;
    let is_proof_cheap = proof_batches <= (MAX_ATTEMPTS / 2) as f64
        && proof_batches * cost.invert_work <= PROOF_WORK;
    for attempt in 1..=MAX_ATTEMPTS {
        let draws: Vec<_> =
            (ready.len()..count).map(|_| primes.draw()).collect::<Result<_, _>>()?;
        let invert = |draw: Draw| Ok((draw.batch, route.invert(draw, context)?));
        for (batch, inversion) in context.map(draws, invert)? {
            match inversion {
                Inversion::Ready(inverse) => ready.push(Prepared { batch, inverse }),
                Inversion::Singular => singular_run += LANES,
                Inversion::Unlucky => singular_run = 0,
            }
        }
        if ready.len() == count {
            return Ok(ready);
        }
        // If N is nonsingular, the primes of the run all divide its determinant. The run may start
        // and end at any batch, and the whole may be tried again.
        let runs = ((MAX_ATTEMPTS * count).pow(2) * MAX_ATTEMPTS) as f64;
        let log2_failure = primes.log2_chance_all_divide(singular_run, log2_minors) + runs.log2();
        if let Some(certainty) = Certainty::from_log2_failure(log2_failure)
            && ready.is_empty()
            && (certainty == Certainty::Proven || !is_proof_cheap || attempt == MAX_ATTEMPTS)
        {
            return Err(Error::Singular(certainty));
        }
    }
    Err(Error::Unlucky("inverting the matrix modulo primes"))
}
