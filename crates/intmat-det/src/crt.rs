//! The multi-modular loop: integers from their residues modulo random primes, by Chinese
//! remaindering. With determinants for residues it is Algorithm 1 of Liu, Nguyen and Yang.
//!
//! Each thread of each process takes one batch of primes in a round. The loop holds the integers so
//! far and the product of the primes, which is O(n) words for a determinant.

use ff_lanes::{Batch, LANES, Prime};
use ff_plan::Price;
use ff_ring::crt::Crt;
use matvec_core::Error;
use matvec_core::engine::{Context, Cost, Draw, Encoder, MAX_ATTEMPTS, PROOF_WORK, Primes, Route};
use matvec_core::engine::{Wire, out_of_step};
use num_bigint::BigInt;

/// Less work than this is done again sooner than it is read from a checkpoint.
const RECORDED_WORK: f64 = 1e5;

/// The residues of the integers modulo each prime of a batch, where they were found.
type ByLane = Vec<Option<Vec<u64>>>;
type Residues<'a> = dyn Fn(Draw) -> Result<[Option<Vec<u64>>; LANES], Error> + Sync + 'a;

/// A list of integers to be found from residues. It may be one of several factors of an answer.
#[derive(Clone, Copy)]
pub(crate) struct CrtJob<'a> {
    /// A bound on log₂ of their magnitudes.
    pub(crate) log2_bound: f64,
    /// log₂ of the probability with which they may be wrong.
    pub(crate) log2_allowed: f64,
    /// How many such jobs the answer has.
    pub(crate) peers: usize,
    /// The work of the jobs to come, as a multiple of this one's.
    pub(crate) later: f64,
    /// The checkpoint key under which its state and its result are saved.
    pub(crate) key: u64,
    /// The bytes that the run may take.
    pub(crate) allowance: usize,
    pub(crate) context: &'a Context,
}

/// Algorithm 1 (Determinant): returns the integers, with log₂ of a bound on the chance that they
/// are wrong. The paper draws all the primes that Hadamard's bound calls for, and this may stop
/// sooner.
fn multimodular(rounds: &mut Rounds<'_, '_>, mut crt: Crt) -> Result<(Vec<BigInt>, f64), Error> {
    let mut fruitless = 0;
    while fruitless < MAX_ATTEMPTS {
        for (batch, residues) in rounds.next(&mut crt)? {
            fruitless = if residues.iter().all(Option::is_none) { fruitless + 1 } else { 0 };
            for (prime, residues) in batch.primes().into_iter().zip(residues) {
                crt.add(prime, residues.as_deref());
            }
            let log2_failure = rounds.log2_failure(&crt)?;
            if log2_failure <= rounds.log2_goal {
                return Ok((crt.values, log2_failure));
            }
        }
    }
    Err(Error::Unlucky("the determinant"))
}

impl CrtJob<'_> {
    /// Returns how many threads fit in `room`, and the heap that they take.
    fn workers(&self, cost: &Cost, room: usize) -> (usize, usize) {
        let batches = batches_for(self.log2_bound, cost);
        let threads = if cost.is_parallel { 1 } else { self.context.threads() };
        let ranks = self.context.team().size();
        // The primes drawn, a few integers as long as the bound, and the draws of other processes.
        let shared = (batches + 2 * threads) * LANES * (Primes::BYTES_PER_PRIME + 64)
            + (ranks - 1) * threads * 4096;
        let fitting = room.saturating_sub(shared) / cost.setup_bytes.max(1);
        let workers = fitting.clamp(1, threads.min(batches.div_ceil(ranks)));
        (workers, shared.saturating_add(workers * cost.setup_bytes))
    }

    pub(crate) fn price(&self, cost: &Cost, room: usize) -> Price {
        let rounds = batches_for(self.log2_bound, cost)
            .div_ceil(self.workers(cost, room).0 * self.context.team().size());
        Price { work: rounds as f64 * cost.determinant_work, bytes: self.workers(cost, 0).1 }
    }

    /// Returns the determinant by `route` over a `divisor` of it.
    pub(crate) fn determinant(
        &self,
        route: &dyn Route,
        divisor: &BigInt,
        primes: &mut Primes<'_>,
    ) -> Result<BigInt, Error> {
        let residues = |draw: Draw| {
            let primes = draw.batch.primes();
            let found = route.determinant(draw, self.context)?;
            let quotient = |prime: Prime, residue| {
                Some(prime.mul(residue, prime.inverse(prime.reduce_big(divisor))?))
            };
            Ok(std::array::from_fn(|lane| Some(vec![quotient(primes[lane], found[lane]?)?])))
        };
        Ok(self.run(route.cost(), &residues, primes)?.pop().unwrap_or_default())
    }

    /// Returns the integers that have these `residues`, and counts the chance that they are wrong
    /// in the run. A list of residues that is shorter than another is discarded.
    pub(crate) fn run(
        &self,
        cost: Cost,
        residues: &Residues<'_>,
        primes: &mut Primes<'_>,
    ) -> Result<Vec<BigInt>, Error> {
        let Self { key, allowance, context, .. } = *self;
        if let Some(values) = self.recall()? {
            return Ok(values);
        }
        let (workers, bytes) = self.workers(&cost, context.room(allowance));
        context.reserve(bytes, allowance)?;
        let work = self.price(&cost, 0).work;
        let is_proof_cheap = work * self.peers as f64 <= PROOF_WORK;
        let log2_goal = if is_proof_cheap { f64::NEG_INFINITY } else { self.log2_allowed };

        primes.rewind(&cost);
        let saved = context.saves().resume(key);
        // The runs before have used no more primes than they drew, and one batch of an earlier job.
        let used = saved.as_ref().map_or(0, |_| context.primes_drawn() + LANES as u64);
        let crt = saved.map_or(Ok(Crt::default()), |mut saved| saved.read())?;
        let rounds = &mut Rounds { job: self, cost, workers, log2_goal, used, residues, primes };
        let found = multimodular(rounds, crt)?;
        context.add_failure(found.1);
        if work > RECORDED_WORK {
            context.saves().keep(key, &(found.clone(), true))?;
        }
        Ok(found.0)
    }

    /// Returns the integers if an earlier run has recorded them with a bound that will do.
    fn recall(&self) -> Result<Option<Vec<BigInt>>, Error> {
        let Some(mut saved) = self.context.saves().recall(self.key)? else { return Ok(None) };
        let (values, mut log2_failure): (_, f64) = saved.read()?;
        if saved.next().is_none() {
            // Version 1, whose records end here, left the number of trials out of its bound.
            log2_failure += log2_trials(self.context.primes_drawn() + LANES as u64);
        }
        Ok((log2_failure <= self.log2_allowed).then(|| {
            self.context.add_failure(log2_failure);
            values
        }))
    }
}

/// The supply of residues to the loop, which takes care of sharing, saving and progress.
struct Rounds<'a, 'p> {
    job: &'a CrtJob<'a>,
    cost: Cost,
    workers: usize,
    /// log₂ of the failure bound at which the loop stops.
    log2_goal: f64,
    /// A bound on the primes whose residues the job has taken in, over all its runs.
    used: u64,
    residues: &'a Residues<'a>,
    primes: &'a mut Primes<'p>,
}

impl Rounds<'_, '_> {
    /// Returns the residues modulo one new batch for each worker. The `crt` is saved if it is time.
    fn next(&mut self, crt: &mut Crt) -> Result<Vec<(Batch, ByLane)>, Error> {
        let CrtJob { log2_bound, later, key, context, .. } = *self.job;
        let ranks = context.team().size();
        let batches = batches_for(log2_bound + 2.0 - crt.modulus.bits() as f64, &self.cost);
        let own_work = batches.div_ceil(ranks) as f64 * self.cost.determinant_work;
        context.expect("determinant", own_work + later * self.job.price(&self.cost, 0).work);
        let count = (self.workers * ranks).min(batches);
        let write = |crt: &Crt, to: &mut dyn Encoder| {
            crt.put(to);
            Ok(())
        };
        context.saves().step((key, crt), write, |_| self.draw_and_share(count))
    }

    fn draw_and_share(&mut self, count: usize) -> Result<Vec<(Batch, ByLane)>, Error> {
        let Self { job: &CrtJob { context, .. }, residues, .. } = *self;
        let team = context.team();
        let draws: Vec<_> = (0..count).map(|_| self.primes.draw()).collect::<Result<_, _>>()?;
        let batches = Vec::from_iter(draws.iter().map(|draw| draw.batch));
        let own = draws.into_iter().skip(team.rank()).step_by(team.size());
        let own = context.map(own, |draw| residues(draw).map(Vec::from))?;
        let mut shares = Vec::from_iter(team.gather(own)?.into_iter().map(Vec::into_iter));
        let next = |(k, batch): (usize, Batch)| {
            Ok((batch, shares[k % team.size()].next().ok_or_else(out_of_step)?))
        };
        batches.into_iter().enumerate().map(next).collect()
    }

    /// Returns log₂ of a bound on the chance that `crt`, which has taken in one more batch, has
    /// wrong values.
    fn log2_failure(&mut self, crt: &Crt) -> Result<f64, Error> {
        self.used += LANES as u64;
        let log2_bound = self.job.log2_bound;
        if !crt.determines(log2_bound) {
            // A wrong value differs from the integer by at most twice the bound, and every prime
            // that confirmed it divides that difference.
            let one_trial = self.primes.log2_chance_all_divide(crt.confirmations, log2_bound + 1.0);
            return Ok(one_trial + log2_trials(self.used));
        }
        if crt.values.iter().any(|value| value.bits() as f64 > log2_bound + 1.0) {
            return Err(Error::Invalid(
                "the determinant exceeds what the operator's norm bound allows".into(),
            ));
        }
        Ok(f64::NEG_INFINITY)
    }
}

/// Returns log₂ of the factor that turns the failure bound of one trial into one for all.
///
/// A trial is a stretch of primes that confirm one value. The next begins when the value changes,
/// after an undecided prime, and on resuming, and so may give the same wrong value another chance.
/// Each begins at a prime of its own, whose index i is at most the number of primes `used`. The
/// weights 1/((i + 1)·(i + 2)) sum to one.
fn log2_trials(used: u64) -> f64 {
    2.0 * (used as f64 + 2.0).log2()
}

fn batches_for(bits: f64, cost: &Cost) -> usize {
    (bits / (LANES as f64 * (f64::from(cost.prime_bits) - 0.5))).ceil().max(1.0) as usize
}
