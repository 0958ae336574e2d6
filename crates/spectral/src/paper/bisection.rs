//! Spectrum and EigenDecompose: Algorithm 4 and Theorem 17 of Liu, Nguyen and Yang.
//!
//! Each round halves the intervals that may hold an eigenvalue of B, and tests the halves in
//! parallel. A yes comes with an enclosure, which is as certain as the solves are.
//! A no may be wrong, but then fewer than n enclosures are left. So the test needs few steps, and
//! the search stops as soon as the enclosures prove the spectrum.

use matvec_core::engine::{Context, Held, MAX_ATTEMPTS};
use matvec_core::{Error, Method, Operator, Options, Shift};
use verified_float::real::{self, Real};

use super::power::{Effort, LeastMagnitude, Power};
use super::{perturbation, shift_invert_within};
use crate::operand::{Spectrum, SymmetricOperand, Vector, Vectors};
use crate::tolerance::{Enclosure, Tolerance, log2_gap};
use verified_float::float::Float;

/// Vectors are found from enclosures that are so many bits narrower than their gaps.
const ISOLATION_BITS: f64 = 4.0;

pub(crate) struct Bisection<'a> {
    operand: &'a SymmetricOperand<'a>,
    tolerance: Tolerance,
    /// B times 2 to the operand's exponent.
    b: Shift<&'a dyn Operator>,
    /// The most levels of halving, and the precision of the centres of intervals.
    depth: usize,
    bits: usize,
    effort: Effort,
    enclosures: Vec<Enclosure>,
    _held: Held<'a>,
}

/// Algorithm 4 (Spectrum): returns one enclosure for each eigenvalue.
pub(crate) fn bisect<'a>(
    operand: &'a SymmetricOperand<'a>,
    tolerance: Tolerance,
) -> Result<Bisection<'a>, Error> {
    for attempt in 0..MAX_ATTEMPTS {
        // Line 2: B ← PerturbSpectrum(A).
        let mut search = Bisection::perturbed(operand, tolerance, attempt)?;
        // Line 3: ComputeSpectrum, a level of its recursion at a time. The first halves cover [−2,
        // 2].
        let mut centres = vec![Real::from_real(&Real::ZERO, search.bits)];
        for level in 0..search.depth as isize {
            if search.is_finished() || centres.is_empty() {
                break;
            }
            let half = Real::ONE >> level;
            let halves = centres.iter().flat_map(|centre| [centre - &half, centre + &half]);
            // An interval is kept if ShiftInvert says yes.
            let found = search.in_parallel(halves.collect(), |centre, child| {
                search.shift_invert(centre, level, child)
            })?;
            let found = Vec::from_iter(found.into_iter().flatten());
            centres = found.iter().map(|enclosure| enclosure.centre.clone()).collect();
            // Line 4: neighbouring intervals stand for one eigenvalue.
            search.enclosures = narrowest_of_each_run(&found, level);
            operand.context.advance(1.0)?;
        }
        if search.is_finished() {
            return Ok(search);
        }
    }
    Err(Error::Unlucky("parting the eigenvalues"))
}

fn narrowest_of_each_run(found: &[Enclosure], level: isize) -> Vec<Enclosure> {
    let runs = found.chunk_by(|a, b| real::log2(&(&b.centre - &a.centre)) < 1.5 - level as f64);
    let best = |run: &[Enclosure]| {
        run.iter().min_by(|a, b| a.log2_radius.total_cmp(&b.log2_radius)).cloned()
    };
    runs.filter_map(best).collect()
}

impl<'a> Bisection<'a> {
    /// Prepares a search on a new perturbation. Each `attempt` looks deeper and longer than the
    /// last.
    fn perturbed(
        operand: &'a SymmetricOperand<'a>,
        tolerance: Tolerance,
        attempt: usize,
    ) -> Result<Self, Error> {
        let n = operand.order();
        let context = operand.context;
        // Eigenvalues that are closer than this are taken for a failure of the perturbation.
        let depth = 3 * (n + 1).ilog2() as usize
            + 16
            + 8 * attempt
            + tolerance.perturbation().unsigned_abs();
        let bits = depth + 8;
        let bytes = (24 * n + 3 * operand.length()) * (<Real as Float>::bytes(bits) + 32);
        if 2 * bytes > operand.room(bits) {
            return Err(
                context.refusal(2 * bytes * operand.shares, operand.room(bits) * operand.shares)
            );
        }
        let diagonal = perturbation(n, tolerance.perturbation() + operand.exponent(), context);
        // Each step doubles the share of an eigenvalue that is in the interval, or says yes.
        let steps = u64::from((n * n * depth + 1).ilog2() + 4) + 4 * attempt as u64;
        context.expect("bisecting", -tolerance.log2_error);
        Ok(Self {
            operand,
            tolerance,
            b: Shift::implicit_by_diagonal(operand.operator, diagonal)?,
            depth,
            bits,
            effort: Effort { steps, bits: (n + 8).ilog2() as usize + 12 },
            enclosures: Vec::new(),
            _held: context.hold(bytes),
        })
    }

    /// Returns whether the enclosures prove what is asked.
    fn is_finished(&self) -> bool {
        // A vector's value may lie anywhere in its enclosure, which takes a part of the error.
        let isolated =
            |_| Tolerance::absolute(self.tolerance.log2_error - 2.0, Some(-ISOLATION_BITS));
        let goal = self.tolerance.log2_overlap.map_or(self.tolerance, isolated);
        goal.is_met(&self.enclosures, self.operand.order())
    }

    /// Runs ShiftInvert on the interval that reaches 2^−`level` from `centre`, and returns an
    /// enclosure there if it finds one of twice that reach.
    fn shift_invert(
        &self,
        centre: Real,
        level: isize,
        child: &Context,
    ) -> Result<Option<Enclosure>, Error> {
        /// The rounding of a step changes a bound by less than this power of two.
        const LOG2_MARGIN: f64 = 0.01;
        let exponent = self.operand.exponent();
        let reach = real::from_double((1.0 - LOG2_MARGIN).exp2()) << (exponent - level);
        let shift = real::to_public(&(centre.clone() << exponent));
        let log2_radius = |least| match least {
            // Such a verdict may be only probable, so it keeps the interval and proves nothing.
            LeastMagnitude::Zero => f64::INFINITY,
            LeastMagnitude::AtMost(bound) => real::log2(&bound) - exponent as f64 + LOG2_MARGIN,
        };
        let least = shift_invert_within(&self.b, shift, &reach, self.effort, child)?;
        Ok(least.map(|least| Enclosure { centre, log2_radius: log2_radius(least) }))
    }

    /// InvPowerGap beside one enclosure, until the residual proves what is asked of the vector.
    fn vector(&self, index: usize, child: &Context) -> Result<Vec<Real>, Error> {
        let (Enclosure { centre, log2_radius }, exponent) =
            (&self.enclosures[index], self.operand.exponent());
        // The quotients are within a sixteenth of the gaps of the centres, so their own gaps are
        // more than half as wide.
        let log2_share = self.tolerance.log2_overlap.unwrap_or(0.0) - 3.0;
        let goal = (self.tolerance.log2_error - 3.0)
            .min(log2_gap(&self.enclosures, index) + log2_share)
            .min(*log2_radius);
        // The errors of rounding move the vector, whose residual moves by at most four times that.
        let bits = (self.operand.order() + 8).ilog2() as usize + 12 + (-goal) as usize;
        let shift =
            centre + (Real::from_real(&Real::ONE, self.bits) << (log2_radius.ceil() as isize));
        let shift = Real::from_real(&shift, self.bits + 8)
            + (Real::ONE << (log2_radius.ceil() as isize - 3));
        let shifted = Shift::implicit(&self.b, real::to_public(&(-&shift << exponent)))?;
        let mut power = Power::new(&shifted, bits, child)?;
        for _ in 0..2 * bits + 200 {
            let ratio = power.step()?;
            let (offset, residual) = power.rayleigh(&(ratio >> exponent));
            let log2_distance = real::log2(&(offset + (&shift - centre)));
            if real::log2(&residual) <= goal - 1.0 && log2_distance <= log2_radius + 1.0 {
                return Ok(power.vector.clone());
            }
        }
        Err(Error::Unlucky("inverse powers"))
    }

    /// Returns `job` of each item. Each has one thread, and a child with that thread's share of
    /// memory.
    fn in_parallel<T: Send, U: Send>(
        &self,
        items: Vec<T>,
        job: impl Fn(T, &Context) -> Result<U, Error> + Sync,
    ) -> Result<Vec<U>, Error> {
        let SymmetricOperand { context, shares, .. } = *self.operand;
        let threads = context.threads();
        let entry_bits = self.b.profile().entry_bits as usize;
        let room = self.operand.room(self.bits + entry_bits);
        let shifted_diagonal =
            4 * self.operand.order() * <Real as Float>::bytes(2 * self.bits + entry_bits);
        let child = || {
            let bytes = (room / threads).saturating_sub(shifted_diagonal);
            context.child(bytes).sequential().with(Options::quiet)
        };
        let run = |(item, child): (T, Context)| {
            let outcome = job(item, &child);
            context.note(threads * (child.peak_bytes() + shifted_diagonal));
            outcome
        };
        let mut results = Vec::with_capacity(items.len());
        let mut items = items.into_iter().peekable();
        while items.peek().is_some() {
            let found = context.map(items.by_ref().take(16).map(|item| (item, child())), run);
            results.extend(found.map_err(|error| {
                match error {
                    // The numbers grow with each round.
                    Error::OverBudget { needed, .. } => context
                        .refusal(2 * (needed + shifted_diagonal) * threads * shares, room * shares),
                    error => error,
                }
            })?);
        }
        Ok(results)
    }
}

impl Spectrum for Bisection<'_> {
    fn method(&self) -> Method {
        Method::Bisect
    }

    fn values(&self) -> Vec<Real> {
        self.enclosures.iter().map(|own| own.centre.clone()).collect()
    }

    fn vectors(&self, indices: Vec<usize>) -> Vectors<'_> {
        let vector = |index, child: &Context| self.vector(index, child);
        Box::new(
            indices.into_iter().map(move |index| {
                Ok(Vector::Long(self.in_parallel(vec![index], vector)?.concat()))
            }),
        )
    }
}
