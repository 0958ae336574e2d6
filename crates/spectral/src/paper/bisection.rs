//! Spectrum and EigenDecompose: Algorithm 4 and Theorem 17 of Liu, Nguyen and Yang.
//!
//! Each round halves the intervals that may hold an eigenvalue of B, and tests the halves in
//! parallel. A yes comes with an enclosure, which is as certain as the solves are.
//! A no may be wrong, but then fewer than n enclosures are left. So the test needs few steps, and
//! the search stops as soon as the enclosures prove the spectrum.

use linspace_solve::real::{self, Real};
use matvec_core::engine::{Held, MAX_ATTEMPTS, Words};
use matvec_core::{Error, Method, Operator, Options, Shift};

use super::power::Power;
use super::random_diagonal;
use crate::demand::{Demand, Enclosure, log2_gap};
use crate::float::Float;
use crate::subject::{Spectrum, Subject, Vectors};

/// Vectors are found from enclosures that are so many bits narrower than their gaps.
const ISOLATION_BITS: f64 = 4.0;

pub(crate) struct Bisection<'a> {
    subject: &'a Subject<'a>,
    demand: Demand,
    /// B times 2 to the subject's exponent.
    b: Shift<&'a dyn Operator>,
    /// The precision of the centres of intervals.
    bits: usize,
    enclosures: Vec<Enclosure>,
    _held: Held<'a>,
}

pub(crate) fn bisect<'a>(subject: &'a Subject<'a>, demand: Demand) -> Result<Bisection<'a>, Error> {
    let (n, context) = (subject.order(), subject.context);
    for attempt in 0..MAX_ATTEMPTS {
        // Eigenvalues that are closer than this are taken for a failure of the perturbation.
        let depth =
            3 * (n + 1).ilog2() as usize + 16 + 8 * attempt + demand.perturbation().unsigned_abs();
        let bits = depth + 8;
        let bytes = (24 * n + 3 * subject.length()) * (<Real as Float>::bytes(bits) + 32);
        if 2 * bytes > subject.room(bits) {
            return Err(
                context.refusal(2 * bytes * subject.shares, subject.room(bits) * subject.shares)
            );
        }
        let diagonal = random_diagonal(n, demand.perturbation() + subject.exponent(), context);
        let b = Shift::by_diagonal(subject.operator, diagonal.iter().map(real::to_public))?;
        let mut search = Bisection {
            subject,
            demand,
            b,
            bits,
            enclosures: Vec::new(),
            _held: context.hold(bytes),
        };
        if search.divide_and_conquer(depth, attempt)? {
            return Ok(search);
        }
    }
    Err(Error::Unlucky("parting the eigenvalues"))
}

impl Bisection<'_> {
    fn divide_and_conquer(&mut self, depth: usize, attempt: usize) -> Result<bool, Error> {
        let (n, context) = (self.subject.order(), self.subject.context);
        // A vector's value may lie anywhere in its enclosure, which takes a part of the error.
        let isolated = self
            .demand
            .log2_overlap
            .map(|_| Demand::absolute(self.demand.log2_error - 2.0, Some(-ISOLATION_BITS)));
        let goal = isolated.unwrap_or(self.demand);
        // Each step doubles the share of an eigenvalue that is in the interval, or says yes.
        let steps = ((n * n * depth + 1).ilog2() as usize + 4) + 4 * attempt;
        let mut centres = vec![Real::from_real(&Real::ZERO, self.bits)];
        context.expect("bisecting", -self.demand.log2_error);
        for level in 0..depth as isize {
            if goal.is_met(&self.enclosures, n) || centres.is_empty() {
                break;
            }
            // The halves reach 2^−level either way, and at first cover [−2, 2].
            let half = Real::ONE >> level;
            let halves =
                Vec::from_iter(centres.iter().flat_map(|centre| [centre - &half, centre + &half]));
            let found = self.in_parallel(halves, |centre, words, options| {
                Ok(self
                    .test(&centre, level, steps, words, options)?
                    .map(|log2_radius| Enclosure { centre, log2_radius }))
            })?;
            let found = Vec::from_iter(found.into_iter().flatten());
            centres = found.iter().map(|enclosure| enclosure.centre.clone()).collect();
            let runs =
                found.chunk_by(|a, b| real::log2(&(&b.centre - &a.centre)) < 1.5 - level as f64);
            let best = |run: &[Enclosure]| {
                run.iter().min_by(|a, b| a.log2_radius.total_cmp(&b.log2_radius)).cloned()
            };
            self.enclosures = runs.filter_map(best).collect();
            context.advance(1.0)?;
        }
        Ok(goal.is_met(&self.enclosures, n))
    }

    /// ShiftInvert for the interval that reaches 2^−`level` from `centre`: log₂ of the radius of
    /// an enclosure there, if there is one of twice that reach.
    fn test(
        &self,
        centre: &Real,
        level: isize,
        steps: usize,
        words: &mut Words,
        options: Options,
    ) -> Result<Option<f64>, Error> {
        let bits = (self.subject.order() + 8).ilog2() as usize + 12;
        self.with_power(centre, bits, words, options, |power| {
            for _ in 0..steps {
                let log2_radius = match power.step() {
                    // Such a verdict may be only probable, so it keeps the interval and proves nothing.
                    Err(Error::Singular(_)) => return Ok(Some(f64::INFINITY)),
                    ratio => real::log2(&ratio?) - self.subject.exponent() as f64 + 0.01,
                };
                if log2_radius <= 1.0 - level as f64 {
                    return Ok(Some(log2_radius));
                }
            }
            Ok(None)
        })
    }

    /// InvPowerGap beside one enclosure, until the residual proves what is asked of the vector.
    fn vector(
        &self,
        index: usize,
        words: &mut Words,
        options: Options,
    ) -> Result<Vec<Real>, Error> {
        let (Enclosure { centre, log2_radius }, exponent) =
            (&self.enclosures[index], self.subject.exponent());
        // The quotients are within a sixteenth of the gaps of the centres, so their own gaps are
        // more than half as wide.
        let log2_share = self.demand.log2_overlap.unwrap_or(0.0) - 3.0;
        let goal = (self.demand.log2_error - 3.0)
            .min(log2_gap(&self.enclosures, index) + log2_share)
            .min(*log2_radius);
        // The errors of rounding move the vector, whose residual moves by at most four times that.
        let bits = (self.subject.order() + 8).ilog2() as usize + 12 + (-goal) as usize;
        let shift =
            centre + (Real::from_real(&Real::ONE, self.bits) << (log2_radius.ceil() as isize));
        let shift = Real::from_real(&shift, self.bits + 8)
            + (Real::ONE << (log2_radius.ceil() as isize - 3));
        self.with_power(&shift, bits, words, options, |power| {
            for _ in 0..2 * bits + 200 {
                let ratio = power.step()?;
                let (offset, residual) = power.rayleigh(&(ratio >> exponent));
                let log2_distance = real::log2(&(offset + (&shift - centre)));
                if real::log2(&residual) <= goal - 1.0 && log2_distance <= log2_radius + 1.0 {
                    return Ok(power.vector.clone());
                }
            }
            Err(Error::Unlucky("inverse powers"))
        })
    }

    fn with_power<R>(
        &self,
        shift: &Real,
        bits: usize,
        words: &mut Words,
        options: Options,
        work: impl FnOnce(&mut Power<'_>) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let shifted = Shift::new(&self.b, real::to_public(&(-shift << self.subject.exponent())))?;
        let mut power = Power::new(&shifted, bits, words, options)?;
        let outcome = work(&mut power);
        let memory = power.inverse.memory + self.bytes_per_thread();
        self.subject.context.note(self.subject.context.threads() * memory);
        outcome
    }

    /// A shifted diagonal, and the vectors of an iteration.
    fn bytes_per_thread(&self) -> usize {
        let bits = 2 * self.bits + self.b.profile().entry_bits as usize;
        10 * self.subject.order() * <Real as Float>::bytes(bits)
    }

    /// `job` of each item, with randomness of its own and the options for one thread.
    fn in_parallel<T: Send, U: Send>(
        &self,
        items: Vec<T>,
        job: impl Fn(T, &mut Words, Options) -> Result<U, Error> + Sync,
    ) -> Result<Vec<U>, Error> {
        let (context, own) = (self.subject.context, self.bytes_per_thread());
        let room = self.subject.room(self.bits + self.b.profile().entry_bits as usize);
        let (mut results, mut items) =
            (Vec::with_capacity(items.len()), items.into_iter().peekable());
        while items.peek().is_some() {
            let options =
                || context.part((room / context.threads()).saturating_sub(own)).threads(1);
            let tasks = items.by_ref().take(16).map(|item| (item, context.words(), options()));
            let found =
                context.map(tasks, |(item, mut words, options)| job(item, &mut words, options));
            results.extend(found.map_err(|error| match error {
                Error::OverBudget { needed, .. } => {
                    let shares = self.subject.shares;
                    // The numbers grow with each round.
                    context.refusal(2 * (needed + own) * context.threads() * shares, room * shares)
                }
                error => error,
            })?);
        }
        Ok(results)
    }
}

impl Spectrum for Bisection<'_> {
    fn method(&self) -> Method {
        Method::Bisect
    }

    fn enclosures(&self) -> &[Enclosure] {
        &self.enclosures
    }

    fn vectors(&self, indices: Vec<usize>) -> Vectors<'_> {
        let vector = |index, words: &mut Words, options| self.vector(index, words, options);
        Box::new(
            indices
                .into_iter()
                .map(move |index| Ok(self.in_parallel(vec![index], vector)?.concat())),
        )
    }
}
