//! One step of the lifting of N·y = Δ·c, in base M: the product of a batch of primes per thread.
//!
//! With the next digit e of Δ·c, a step sets z ≡ N⁻¹·(r + e) modulo M and r ← (r + e − N·z)/M. The
//! residual r stays as small as a row of N, so it is held exactly by its residues modulo a second
//! basis Q, and N is needed only through products modulo primes. Once Δ·c has no digits left and r
//! is zero, the digits z spell a y with N·y = Δ·c, whatever Δ was.
//!
//! Each process of a team solves modulo its own primes, and gets z modulo all of them in the rows
//! that it owns. It passes those on modulo Q, so it sends and holds O(n) words however many there
//! are.

use dashu_int::IBig;
use ff_lanes::{Batch, LANES, Lanes, with_field};
use matvec_core::engine::{Context, Cost, Inverse, Primes, Route, from_fast, to_fast};
use matvec_core::engine::{Encoder, Saved, Team, Wire, out_of_step};
use matvec_core::{Error, LaneProduct};

use super::stream::DigitStream;
use crate::coefficients::Coefficients;
use crate::prepare::{Prepared, prepare};
use crate::problem::Problem;
use ff_ring::rns::{BaseConversion, RnsBasis};

/// Q exceeds the residual by so many bits that a wrong bound on the norm shows.
const SPARE_BITS: f64 = 24.0;

/// The inverse of N modulo some batches of primes, with the residual of the digits so far.
pub(super) struct BatchLifter<'a> {
    /// The basis of M.
    pub(super) digits: RnsBasis,
    /// The basis of Q.
    residuals: RnsBasis,
    workers: Vec<Worker<'a>>,
    channels: Vec<ResidualChannel<'a>>,
    team: &'a Team,
    /// In a team: the own rows of z in weighted form, for each batch of M.
    slices: Vec<Vec<Lanes>>,
}

/// What solves modulo one batch of M.
struct Worker<'a> {
    inverse: Box<dyn Inverse + 'a>,
    from_residuals: BaseConversion,
    scratch: Vec<Lanes>,
    /// z in weighted form.
    digit: Vec<Lanes>,
}

/// What keeps the residual modulo one batch of Q.
struct ResidualChannel<'a> {
    product: Box<dyn LaneProduct + 'a>,
    from_digits: BaseConversion,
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

impl<'a> BatchLifter<'a> {
    pub(super) fn new(
        problem: &Problem<'_>,
        matrix: Coefficients<'a>,
        route: &'a dyn Route,
        workers: usize,
    ) -> Result<Self, Error> {
        let a = matrix.operator();
        let context = matrix.context;
        let n = problem.n;
        let team = context.team();
        let mut primes = Primes::for_route(context, &route.cost());
        let (prepared, batches) =
            prepare(route, workers, team, a.profile().log2_minors, &mut primes, context)?;
        let digits = RnsBasis::new(batches);

        let (mut batches, mut missing_bits) = (Vec::new(), residual_bits(problem));
        while missing_bits > 0.0 {
            let batch = primes.draw()?.batch;
            missing_bits -= batch.primes().iter().map(|p| f64::from(p.get().ilog2())).sum::<f64>();
            batches.push(batch);
        }
        let residuals = RnsBasis::new(batches);

        let zeros = || vec![Lanes::ZERO; n];
        let workers = Vec::from_iter(prepared.into_iter().map(|Prepared { batch, inverse }| {
            let from_residuals = residuals.conversion(batch);
            Worker { inverse, from_residuals, scratch: zeros(), digit: zeros() }
        }));
        let channels = residuals.batches.iter().zip(&residuals.weights).map(|(batch, &weight)| {
            let from_digits = digits.conversion(*batch);
            ResidualChannel {
                product: a.modulo(batch),
                radix_reciprocal: batch.inverse(from_digits.modulus),
                weight,
                from_digits,
                digit: zeros(),
                residual: zeros(),
            }
        });
        let channels = channels.collect();
        Ok(Self { digits, residuals, workers, channels, team, slices: Vec::new() })
    }

    /// The heap of a lifter, its inverses and its stream of digits.
    pub(super) fn bytes(problem: &Problem<'_>, cost: &Cost, workers: usize) -> usize {
        let rhs = &problem.rhs;
        let batch_bits = LANES as f64 * f64::from(cost.prime_bits - 1);
        let channels = (residual_bits(problem) / batch_bits).ceil() as usize;
        let each = 2 * problem.n * Lanes::BYTES + rhs.entry_bytes() + 2048;
        let ranks = problem.context.team().size();
        // A vector is sent and received as words, and a transport may copy both.
        let exchanged = if ranks > 1 {
            4 * workers.max(channels) * (problem.n + 2 * ranks) * Lanes::BYTES
        } else {
            0
        };
        workers * (each + cost.inverse_bytes)
            + exchanged
            + channels * (each + problem.a.profile().product_bytes)
            + RnsBasis::bytes(workers * ranks, channels)
            + RnsBasis::bytes(channels, workers)
            + DigitStream::bytes(rhs.bits(), workers + channels)
    }

    pub(super) fn workers(&self) -> usize {
        self.workers.len()
    }

    /// Sets r to zero, to start on another right-hand side.
    pub(super) fn reset(&mut self) {
        self.channels.iter_mut().for_each(|channel| channel.residual.fill(Lanes::ZERO));
    }

    /// Writes r, as integers.
    pub(super) fn save(&self, to: &mut dyn Encoder) {
        for row in 0..self.workers[0].digit.len() {
            let weighted =
                Vec::from_iter(self.channels.iter().map(|channel| channel.residual[row]));
            self.residuals.integer(&weighted).put(to);
        }
    }

    pub(super) fn restore(&mut self, saved: &mut Saved) -> Result<(), Error> {
        for row in 0..self.workers[0].digit.len() {
            let entry = saved.read()?;
            for ResidualChannel {
                from_digits: BaseConversion { target, .. },
                weight,
                residual,
                ..
            } in &mut self.channels
            {
                residual[row] = target.mul(target.from_big(&entry), *weight);
            }
        }
        Ok(())
    }

    pub(super) fn has_zero_residual(&self) -> bool {
        self.channels.iter().all(|channel| channel.residual.iter().all(|r| r.is_zero()))
    }

    /// Finds the next z. Returns `false` if the primes have turned out unlucky. If it is cancelled,
    /// nothing has changed.
    pub(super) fn step(
        &mut self,
        stream: &mut DigitStream<'_>,
        context: &Context,
    ) -> Result<bool, Error> {
        let first = self.first_batch();
        let Self { digits, residuals, workers, channels, .. } = self;
        let (mut advanced, own) = (stream.clone(), &digits.batches[first..][..workers.len()]);
        let incoming = advanced.next(&digits.modulus, own.iter().chain(&residuals.batches));

        let residual = Vec::from_iter(channels.iter().map(|channel| channel.residual.as_slice()));
        let solved = context.map(workers.iter_mut().enumerate(), |(k, worker)| {
            let largest =
                residuals.convert(&worker.from_residuals, &residual, 0, &mut worker.scratch);
            if largest > (1.0 - SPARE_BITS).exp2() {
                return Err(Error::Invalid(
                    "the operator's products exceed its norm bound, or are not linear".into(),
                ));
            }
            incoming.iter().for_each(|digit| digit.add_to(k, &mut worker.scratch));
            let solved = worker.inverse.solve(&worker.scratch, &mut worker.digit, context)?;
            own[k].scale(digits.weights[first + k], &mut worker.digit);
            Ok(solved)
        })?;
        if !self.share(!solved.contains(&false))? {
            return Ok(false);
        }
        *stream = advanced;
        self.extend(context)?;

        let Self { workers, channels, .. } = self;
        let first_channel = workers.len();
        let change = &mut workers[0].scratch;
        for (k, channel) in channels.iter_mut().enumerate() {
            let batch = channel.from_digits.target;
            channel.product.apply(&channel.digit, change);
            if let Some(digit) = &incoming {
                change.iter_mut().for_each(|change| *change = -*change);
                digit.add_to(first_channel + k, change);
            }
            let weight = if incoming.is_some() { channel.weight } else { -channel.weight };
            let factor = batch.mul(weight, channel.radix_reciprocal);
            with_field!(
                batch,
                |field| for (r, &change) in channel.residual.iter_mut().zip(&*change) {
                    let mut sum = field.sum();
                    sum.add(*r, channel.radix_reciprocal);
                    sum.add(change, factor);
                    *r = sum.plus(Lanes::ZERO);
                }
            );
        }
        Ok(true)
    }

    /// Returns the index of this process's first batch among those of M.
    fn first_batch(&self) -> usize {
        self.team.rank() * self.workers.len()
    }

    /// Sends each row of z to its owner, and returns whether it `is_solved` everywhere.
    fn share(&mut self, is_solved: bool) -> Result<bool, Error> {
        let ranks = self.team.size();
        if ranks == 1 {
            return Ok(is_solved);
        }
        self.slices.clear();
        let part = |rank: usize| {
            let rows = |worker: &Worker<'_>| {
                Vec::from_iter(worker.digit.iter().skip(rank).step_by(ranks).copied())
            };
            (is_solved, Vec::from_iter(self.workers.iter().map(rows))).words()
        };
        let mut are_solved = true;
        for words in self.team.exchange((0..ranks).map(part).collect())? {
            let (is_solved, slices): (bool, Vec<_>) =
                Wire::get(&mut words.into_iter()).ok_or_else(out_of_step)?;
            are_solved &= is_solved;
            self.slices.extend(slices);
        }
        (self.slices.len() == self.digits.batches.len())
            .then_some(are_solved)
            .ok_or_else(out_of_step)
    }

    /// Takes z to the basis of Q.
    fn extend(&mut self, context: &Context) -> Result<(), Error> {
        let Self { digits, workers, channels, team, slices, .. } = self;
        let own = workers.iter().map(|worker| &worker.digit).filter(|_| slices.is_empty());
        let digit = Vec::from_iter(own.chain(&*slices).map(Vec::as_slice));
        let (rows, share) = (digit[0].len(), digit[0].len().div_ceil(workers.len()).max(1024));
        for ResidualChannel { from_digits, digit: residues, .. } in channels {
            context.map(residues[..rows].chunks_mut(share).enumerate(), |(k, residues)| {
                Ok(digits.convert(from_digits, &digit, k * share, residues))
            })?;
            if team.size() > 1 {
                for (rank, slice) in team.gather(residues[..rows].to_vec())?.into_iter().enumerate()
                {
                    residues
                        .iter_mut()
                        .skip(rank)
                        .step_by(team.size())
                        .zip(slice)
                        .for_each(|(own, value)| *own = value);
                }
            }
        }
        Ok(())
    }

    /// Returns the entry of z in a `row` that this process owns, in weighted form for `batch` of M.
    #[inline]
    pub(super) fn digit(&self, row: usize, batch: usize) -> Lanes {
        match self.slices.get(batch) {
            Some(slice) => slice[row / self.team.size()],
            None => self.workers[batch].digit[row],
        }
    }

    /// Returns uᵀz for each of some `vectors` u of integers below 2²⁴.
    pub(super) fn project(&self, vectors: &[Vec<f32>]) -> Result<Vec<IBig>, Error> {
        let workers = self.digits.batches[self.first_batch()..].iter().zip(&self.workers);
        let own =
            workers.flat_map(|(batch, own)| vectors.iter().map(|u| dot(batch, u, &own.digit)));
        let weighted = self.team.gather(Vec::from_iter(own))?.concat();
        if weighted.len() != vectors.len() * self.digits.batches.len() {
            return Err(out_of_step());
        }
        let modulus = to_fast(&self.digits.modulus);
        let projection = |(k, u): (usize, &Vec<f32>)| {
            let dots = weighted.iter().skip(k).step_by(vectors.len()).copied();
            let low = self.digits.integer(&Vec::from_iter(dots));
            let copy = from_fast(&low);
            // (uᵀz − low)/M is below 2⁵⁵, which Q exceeds by far.
            let high = self.residuals.batches.iter().zip(&self.channels).map(|(batch, channel)| {
                let difference = batch.sub(dot(batch, u, &channel.digit), batch.from_big(&copy));
                batch.mul(difference, batch.mul(channel.weight, channel.radix_reciprocal))
            });
            self.residuals.integer(&Vec::from_iter(high)) * &modulus + low
        };
        Ok(vectors.iter().enumerate().map(projection).collect())
    }
}

fn dot(batch: &Batch, u: &[f32], z: &[Lanes]) -> Lanes {
    with_field!(batch, |field| {
        let z = &z[..u.len()];
        field.dot(
            Lanes::ZERO,
            u.len(),
            #[inline(always)]
            move |i| (field.splat(u[i].into()), z[i]),
        )
    })
}
