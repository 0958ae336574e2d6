//! Finds primes modulo which a matrix can be inverted, or finds it singular.

use std::iter::repeat_n;

use ff_lanes::{Batch, LANES};
use matvec_core::engine::{
    Context, Draw, Inverse, Inversion, MAX_ATTEMPTS, PROOF_WORK, Primes, Route, Team,
};
use matvec_core::{Certainty, Error};

/// N⁻¹ modulo a batch of primes.
pub(crate) struct Prepared<'a> {
    pub(crate) batch: Batch,
    pub(crate) inverse: Box<dyn Inverse + 'a>,
}

/// Inverts N modulo `count` batches in each process of a `team`, in parallel. Returns the own
/// inverses, and the batches of all in order. No minor of N exceeds 2^`log2_minors`.
///
/// A singular matrix is recognised from the first draw, unless the primes are few beside the
/// possible divisors of a determinant, or a proof is cheap.
pub(crate) fn prepare<'a>(
    route: &'a dyn Route,
    count: usize,
    team: &Team,
    log2_minors: f64,
    primes: &mut Primes<'_>,
    context: &Context,
) -> Result<(Vec<Prepared<'a>>, Vec<Batch>), Error> {
    let (mut own, mut ready) = (Vec::with_capacity(count), vec![Vec::new(); team.size()]);
    let mut singular_run = 0;
    let mut log2_allowed = None;
    let cost = route.cost();
    let proof_batches = log2_minors / (LANES as f64 * f64::from(cost.prime_bits - 1)) + 1.0;
    let is_proof_cheap = proof_batches <= (MAX_ATTEMPTS / 2) as f64
        && proof_batches * cost.invert_work <= PROOF_WORK;
    for attempt in 1..=MAX_ATTEMPTS {
        let (mut batches, mut draws) = (Vec::new(), Vec::new());
        for rank in (0..team.size()).flat_map(|rank| repeat_n(rank, count - ready[rank].len())) {
            let draw = primes.draw()?;
            batches.push((rank, draw.batch));
            draws.extend((rank == team.rank()).then_some(draw));
        }
        let invert = |draw: Draw| Ok((draw.batch, route.invert(draw, context)?));
        let verdict = |(batch, inversion)| match inversion {
            Inversion::Ready(inverse) => {
                own.push(Prepared { batch, inverse });
                Some(true)
            }
            Inversion::Singular => Some(false),
            Inversion::Unlucky => None,
        };
        let verdicts = Vec::from_iter(context.map(draws, invert)?.into_iter().map(verdict));
        for ((rank, batch), is_invertible) in
            batches.into_iter().zip(team.gather(verdicts)?.concat())
        {
            match is_invertible {
                Some(true) => ready[rank].push(batch),
                Some(false) => singular_run += LANES,
                None => singular_run = 0,
            }
        }
        if ready.iter().all(|batches| batches.len() == count) {
            return Ok((own, ready.concat()));
        }
        // If N is nonsingular, the primes of the run all divide its determinant. The run may start
        // and end at any batch, and the whole may be tried again.
        let runs = ((MAX_ATTEMPTS * count * team.size()).pow(2) * MAX_ATTEMPTS) as f64;
        let log2_failure = primes.log2_chance_all_divide(singular_run, log2_minors) + runs.log2();
        if let Some(certainty) = Certainty::from_log2_failure(log2_failure)
            && ready.iter().all(Vec::is_empty)
            && log2_failure <= *log2_allowed.get_or_insert_with(|| context.take_failure_share())
            && (certainty == Certainty::Proven || !is_proof_cheap || attempt == MAX_ATTEMPTS)
        {
            context.add_failure(log2_failure);
            return Err(Error::Singular(certainty));
        }
    }
    Err(Error::Unlucky("inverting the matrix modulo primes"))
}
