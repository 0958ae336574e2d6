//! The CRT loop: an integer from its residues, a batch of primes to each thread of each process.
//!
//! It holds the integer so far and the product of the primes: O(n) words.

use ff_lanes::{Batch, LANES, Prime};
use ff_plan::Price;
use matvec_core::Error;
use matvec_core::engine::{Context, Cost, Draw, MAX_ATTEMPTS, PROOF_WORK, Primes, Route};
use matvec_core::engine::{Encoder, Saved, Wire, malformed, out_of_step};
use num_bigint::BigInt;

/// Less work than this is done again sooner than it is read from a checkpoint.
const RECORDED_WORK: f64 = 1e5;

type ByLane = Vec<Option<Vec<u64>>>;
type Residues<'a> = dyn Fn(Draw) -> Result<[Option<Vec<u64>>; LANES], Error> + Sync + 'a;

/// One integer determinant, which may be one of several factors of an answer.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    /// A bound on log₂ of its magnitude.
    pub(crate) log2_bound: f64,
    /// log₂ of the probability with which it may be wrong.
    pub(crate) log2_allowed: f64,
    /// How many such jobs the answer has.
    pub(crate) peers: usize,
    /// The work of the jobs to come, as a multiple of this one's.
    pub(crate) later: f64,
    /// What names it in a checkpoint.
    pub(crate) key: u64,
    pub(crate) context: &'a Context,
}

impl Job<'_> {
    /// How many threads fit in `room`, and the heap that they take.
    fn workers(&self, cost: &Cost, room: usize) -> (usize, usize) {
        let (batches, threads) = (batches_for(self.log2_bound, cost), self.context.threads());
        let ranks = self.context.team().size();
        // The primes drawn, a few integers as long as the bound, and the draws of the other processes.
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

    /// Returns the determinant by `route` over a `divisor` of it. The chance that it is wrong is
    /// counted in the run.
    pub(crate) fn run(
        &self,
        route: &dyn Route,
        divisor: &BigInt,
        primes: &mut Primes<'_>,
        allowance: usize,
    ) -> Result<BigInt, Error> {
        let residues = |draw: Draw| {
            let (primes, found) = (draw.batch.primes(), route.determinant(draw, self.context)?);
            let quotient = |prime: Prime, residue| {
                Some(prime.mul(residue, prime.inverse(prime.reduce_big(divisor))?))
            };
            Ok(std::array::from_fn(|lane| Some(vec![quotient(primes[lane], found[lane]?)?])))
        };
        Ok(self.run_with(&route.cost(), &residues, primes, allowance)?.pop().unwrap_or_default())
    }

    /// The same for a list of integers, from their `residues`. A list that is shorter than another
    /// is discarded.
    pub(crate) fn run_with(
        &self,
        cost: &Cost,
        residues: &Residues<'_>,
        primes: &mut Primes<'_>,
        allowance: usize,
    ) -> Result<Vec<BigInt>, Error> {
        let (Self { log2_bound, key, context, .. }, cost) = (*self, *cost);
        let (saves, team) = (context.saves(), context.team());
        if let Some(mut saved) = saves.recall(key)? {
            let (values, mut log2_failure): (_, f64) = saved.read()?;
            if saves.are_from_version_1() {
                // That version left the number of trials out of its bound.
                log2_failure += log2_trials(context);
            }
            if log2_failure <= self.log2_allowed {
                context.add_failure(log2_failure);
                return Ok(values);
            }
        }
        let (workers, bytes) = self.workers(&cost, context.room(allowance));
        context.reserve(bytes, allowance)?;
        let is_proof_cheap = self.price(&cost, 0).work * self.peers as f64 <= PROOF_WORK;
        let later_work = self.later * self.price(&cost, 0).work;

        primes.rewind(&cost);
        let mut crt = saves.resume(key).map_or(Ok(Crt::default()), Crt::resume)?;
        let mut fruitless = 0;
        while fruitless < MAX_ATTEMPTS {
            let batches = batches_for(log2_bound + 2.0 - crt.modulus.bits() as f64, &cost);
            let own_batches = batches.div_ceil(team.size());
            context.expect("determinant", own_batches as f64 * cost.determinant_work + later_work);
            let count = (workers * team.size()).min(batches);
            let round = |_: &mut Crt| round(count, residues, primes, context);
            for (batch, residues) in saves.step((key, &mut crt), Crt::save, round)? {
                fruitless = if residues.iter().all(Option::is_none) { fruitless + 1 } else { 0 };
                batch
                    .primes()
                    .into_iter()
                    .zip(residues)
                    .for_each(|(p, r)| crt.add(p, r.as_deref()));
                let log2_failure = crt.log2_failure(log2_bound, primes)? + log2_trials(context);
                let is_proven = log2_failure == f64::NEG_INFINITY;
                if is_proven || log2_failure <= self.log2_allowed && !is_proof_cheap {
                    context.add_failure(log2_failure);
                    let found = (crt.values, log2_failure);
                    if self.price(&cost, 0).work > RECORDED_WORK {
                        saves.keep(key, &found)?;
                    }
                    return Ok(found.0);
                }
            }
        }
        Err(Error::Unlucky("the determinant"))
    }
}

/// Returns log₂ of the factor that turns the failure bound of one trial into one for all.
///
/// A trial is a stretch of primes that confirm one value. The next begins when the value changes, after
/// an undecided prime, and on resuming, and so may give the same wrong value another chance. Each
/// begins at a prime of its own, whose index i is at most the number drawn, and that number is kept
/// by the checkpoint. The weights 1/((i + 1)·(i + 2)) sum to one.
fn log2_trials(context: &Context) -> f64 {
    2.0 * (context.primes_drawn() as f64 + 2.0).log2()
}

/// The residues modulo `count` new batches, which the processes share.
fn round(
    count: usize,
    residues: &Residues<'_>,
    primes: &mut Primes<'_>,
    context: &Context,
) -> Result<Vec<(Batch, ByLane)>, Error> {
    let team = context.team();
    let draws: Vec<_> = (0..count).map(|_| primes.draw()).collect::<Result<_, _>>()?;
    let batches = Vec::from_iter(draws.iter().map(|draw| draw.batch));
    let own = context.map(draws.into_iter().skip(team.rank()).step_by(team.size()), |draw| {
        residues(draw).map(Vec::from)
    })?;
    let mut shares = Vec::from_iter(team.gather(own)?.into_iter().map(Vec::into_iter));
    let next = |(k, batch): (usize, Batch)| {
        Ok((batch, shares[k % team.size()].next().ok_or_else(out_of_step)?))
    };
    batches.into_iter().enumerate().map(next).collect()
}

fn batches_for(bits: f64, cost: &Cost) -> usize {
    (bits / (LANES as f64 * (f64::from(cost.prime_bits) - 0.5))).ceil().max(1.0) as usize
}

/// The integers of least magnitude with the residues seen so far, by Garner's method.
struct Crt {
    values: Vec<BigInt>,
    modulus: BigInt,
    /// How many of the last primes drawn have each confirmed `values`.
    confirmations: usize,
}

impl Default for Crt {
    fn default() -> Self {
        Self { values: Vec::new(), modulus: BigInt::ONE, confirmations: 0 }
    }
}

impl Crt {
    fn save(&self, to: &mut dyn Encoder) -> Result<(), Error> {
        self.values.put(to);
        self.modulus.put(to);
        Ok(())
    }

    /// No earlier prime counts as a confirmation, since those may have been of another size.
    fn resume(mut saved: Saved) -> Result<Self, Error> {
        let (values, modulus): (_, BigInt) = saved.read()?;
        (modulus >= BigInt::ONE)
            .then_some(Self { values, modulus, confirmations: 0 })
            .ok_or_else(malformed)
    }

    fn add(&mut self, prime: Prime, residues: Option<&[u64]>) {
        if let Some(longer) = residues.filter(|residues| residues.len() > self.values.len()) {
            *self = Self { values: vec![BigInt::ZERO; longer.len()], ..Self::default() };
        }
        let residues = residues.filter(|residues| residues.len() == self.values.len());
        let Some((residues, reciprocal)) =
            residues.zip(prime.inverse(prime.reduce_big(&self.modulus)))
        else {
            self.confirmations = 0;
            return;
        };
        self.confirmations += 1;
        for (value, &residue) in self.values.iter_mut().zip(residues) {
            let digit = prime.mul(prime.sub(residue, prime.reduce_big(value)), reciprocal);
            self.confirmations *= usize::from(digit == 0);
            // Balanced digits to odd bases give a value below half the modulus in magnitude.
            let balanced =
                digit as i64 - if digit > prime.get() / 2 { prime.get() as i64 } else { 0 };
            *value += &self.modulus * balanced;
        }
        self.modulus *= prime.get();
    }

    /// Returns log₂ of a bound on the chance that one trial confirms wrong `values` as often as this
    /// one has. The integers are at most 2^`log2_bound` in magnitude.
    fn log2_failure(&self, log2_bound: f64, primes: &Primes<'_>) -> Result<f64, Error> {
        if self.values.iter().any(|value| value.bits() as f64 > log2_bound + 1.0)
            && self.exceeds(log2_bound)
        {
            return Err(Error::Invalid(
                "the determinant exceeds what the operator's norm bound allows".into(),
            ));
        }
        if self.exceeds(log2_bound) {
            return Ok(f64::NEG_INFINITY);
        }
        // A wrong value differs from the integer by at most twice the bound, and every prime that
        // confirmed it divides that difference.
        Ok(primes.log2_chance_all_divide(self.confirmations, log2_bound + 1.0))
    }

    /// Whether the modulus is above twice the bound.
    fn exceeds(&self, log2_bound: f64) -> bool {
        (self.modulus.bits() - 1) as f64 >= log2_bound + 1.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_undecided_prime_confirms_nothing() {
        let mut crt = Crt::default();
        let mut add = |prime, residue: Option<u64>| {
            crt.add(Prime::new(prime).unwrap(), residue.as_ref().map(std::slice::from_ref));
            (crt.values[0].clone(), crt.confirmations)
        };
        assert_eq!(add(101, Some(98)), (BigInt::from(-3), 0));
        assert_eq!(add(103, Some(100)), (BigInt::from(-3), 1));
        assert_eq!(add(107, None), (BigInt::from(-3), 0));
        assert_eq!(add(109, Some(106)), (BigInt::from(-3), 1));
    }
}
