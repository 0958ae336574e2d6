//! One pass over the digits of y for some entries of one column, which can be saved between any two
//! steps.

use dashu_int::ops::BitTest;
use ff_lanes::{Batch, LANES, Prime};
use matvec_core::Error;
use matvec_core::engine::{Encoder, Saved, Wire, from_fast, malformed, to_fast};
use num_bigint::BigInt;

use super::base::Base;
use super::denominator::Projections;
use super::leading::{Leading, Radix, Value};
use super::lifter::Lifter;
use super::plan::LiftingPlan;
use super::stream::DigitStream;
use crate::Number;
use crate::coefficients::Coefficients;
use crate::collect::collect_exact;
use crate::number::{Precision, Rounder, from_fractions};
use crate::problem::Problem;
use ff_ring::long::{Divisor, Multiplier, magnitude_bits};
use ff_ring::rns::RnsBasis;

pub(super) struct DixonPass<'c, 'a> {
    problem: &'c Problem<'c>,
    pub(super) lifter: Lifter<'a>,
    stream: DigitStream<'c>,
    pub(super) projections: Projections,
    /// The entries, ascending, and the digits of those that this process owns.
    pub(super) wanted: Vec<usize>,
    entries: Vec<Leading>,
    /// Whether they lie too close to a tie for their leading digits.
    has_ties: bool,
    /// How many digits are kept of each, and how many this run has found.
    capacity: usize,
    pub(super) digits: usize,
    /// The weight of the first of those, and whether earlier runs have kept too few.
    offset: BigInt,
    is_lost: bool,
}

impl<'c, 'a> DixonPass<'c, 'a> {
    pub(super) fn new(
        problem: &'c Problem<'c>,
        mut lifter: Lifter<'a>,
        stream: DigitStream<'c>,
        projections: Projections,
        wanted: Vec<usize>,
        has_ties: bool,
        capacity: usize,
    ) -> Self {
        lifter.reset();
        let all = wanted.iter().map(|&k| Leading::new(k, problem.layout.position(k).0));
        let entries = all.filter(|y| problem.context.team().owns(y.row));
        Self {
            problem,
            lifter,
            stream,
            projections,
            entries: {
                let mut own = Vec::with_capacity(entries.clone().count());
                own.extend(entries);
                own
            },
            wanted,
            has_ties,
            capacity,
            digits: 0,
            offset: BigInt::ONE,
            is_lost: false,
        }
    }

    /// Whether N·y = Δ·c.
    pub(super) fn is_complete(&self) -> bool {
        self.stream.is_finished() && self.lifter.has_zero_residual()
    }

    /// Finds the next digit, unless the primes turn out unlucky.
    pub(super) fn step(&mut self) -> Result<bool, Error> {
        let Self { lifter, capacity, digits, .. } = self;
        if !lifter.step(&mut self.stream, self.problem.context)? {
            return Ok(false);
        }
        self.entries.iter_mut().for_each(|y| y.push(*digits, lifter.digit(y.row), *capacity));
        *digits += 1;
        self.projections.push(lifter).map(|()| true)
    }

    /// Whether the digits that were kept are enough for the results.
    pub(super) fn has_kept_enough(&self, plan: &LiftingPlan) -> bool {
        !self.is_lost
            && (self.digits <= self.capacity || !self.has_ties && plan.settles(self.capacity))
    }

    /// A little less than log₂ of the weight of the next digit.
    pub(super) fn bits(&self, plan: &LiftingPlan) -> f64 {
        (self.offset.bits() - 1) as f64 + self.digits as f64 * plan.step.bits
    }

    /// The leading bits that are wanted of each entry, unless all are.
    fn precision(&self) -> Option<u64> {
        Some(self.problem.precision.bits())
            .filter(|bits| bits.is_finite() && !self.has_ties)
            .map(|bits| bits as u64)
    }

    pub(super) fn save(&self, plan: &LiftingPlan, to: &mut dyn Encoder) -> Result<(), Error> {
        let lifter = self.lifter.saved()?;
        lifter.save(to);
        self.stream.save(to);
        self.projections.save(to);
        let has_kept_enough = self.has_kept_enough(plan);
        has_kept_enough.put(to);
        if !has_kept_enough {
            return Ok(());
        }
        let primes = lifter.digits.batches.iter().map(|batch| batch.primes().map(Prime::get));
        ((Vec::from_iter(primes), self.offset.clone()), self.digits.min(self.capacity)).put(to);
        let own = |k| {
            Some(self.entries[self.entries.binary_search_by_key(&k, |y| y.entry).ok()?].clone())
        };
        self.problem.context.team().in_turn(self.wanted.iter().copied(), own, |_, y| {
            y.put(to);
            Ok(())
        })
    }

    /// Goes on from a `saved` pass that wanted the same entries, and perhaps more after them.
    /// `capacity` gives the digits to keep of a whole entry once so many of its bits are known,
    /// unless there is no room for those.
    pub(super) fn restore(
        &mut self,
        saved: &mut Saved,
        capacity: impl FnOnce(f64) -> Option<usize>,
    ) -> Result<(), Error> {
        self.lifter.restored()?.restore(saved)?;
        self.stream.restore(saved)?;
        self.offset = self.projections.restore(saved)?;
        self.is_lost = !saved.read::<bool>()?;
        if self.precision().is_none() {
            let capacity = capacity((self.offset.bits() - 1) as f64);
            self.is_lost |= capacity.is_none();
            self.capacity = capacity.unwrap_or(1);
        }
        if self.is_lost {
            return Ok(());
        }
        let ((primes, offset), kept): ((Vec<[u64; LANES]>, BigInt), usize) = saved.read()?;
        let batch = |primes: [u64; LANES]| {
            Batch::new(
                primes.into_iter().map(Prime::new).collect::<Option<Vec<_>>>()?.try_into().ok()?,
            )
        };
        let batches = primes.into_iter().map(batch).collect::<Option<Vec<_>>>();
        let basis = RnsBasis::new(
            batches
                .filter(|batches| !batches.is_empty() && kept as u64 <= self.offset.bits())
                .ok_or_else(malformed)?,
        );
        let (radix, mut own) = (
            Radix::new(Base::Batches(&basis), kept, &offset, self.precision(), false),
            self.entries.iter_mut().peekable(),
        );
        for &k in &self.wanted {
            let found =
                Some(saved.read::<Leading>()?).filter(|y| y.entry == k).ok_or_else(malformed)?;
            if let Some(y) = own.next_if(|y| y.entry == k) {
                *y = found.fold(&radix).filter(|found| found.row == y.row).ok_or_else(malformed)?;
            }
            self.problem.context.advance(0.0)?;
        }
        Ok(())
    }

    /// Turns x = N⁻¹·c, of which every entry and digit has been kept, into y = Δ·x, which is likely
    /// to have `numerator_bits`. Returns whether that is proven. If not, the entries are spoilt.
    ///
    /// The first digits of x, of weight W, give a y with N·y ≡ Δ·c modulo W. If both sides are
    /// below W/2 they are equal.
    pub(super) fn rescale(
        &mut self,
        plan: &LiftingPlan,
        denominator: &BigInt,
        numerator_bits: f64,
    ) -> Result<bool, Error> {
        let Problem { a, rhs, context, .. } = self.problem;
        let norm_bits = a.log2_norm().max(0.0).ceil();
        let rhs_bits = (denominator.bits() + rhs.bits()) as f64;
        let needed = (numerator_bits + norm_bits).max(rhs_bits) + 3.0 - self.offset.bits() as f64;
        // The last digit has not yet been through the check of its residual.
        let first = ((needed / plan.step.bits).ceil() as usize).min(self.digits - 1);
        let weight = self.lifter.base().modulus().pow(first) * to_fast(&self.offset);
        let (half, denominator) = (&weight >> 1, to_fast(denominator));
        let half_bits = half.bit_len() as f64 - 1.0;
        if rhs_bits > half_bits {
            return Ok(false);
        }
        let radix = Radix::new(self.lifter.base(), first, &self.offset, None, plan.in_lanes);
        let (weight_bits, denominator_bits) = (weight.bit_len(), denominator.bit_len());
        let denominator = Multiplier::new(denominator, weight_bits, plan.in_lanes);
        let weight = Divisor::new(weight, weight_bits + denominator_bits, plan.in_lanes);
        let share = self.entries.len().div_ceil(self.lifter.workers()).max(1);
        let are_short = context.map(self.entries.chunks_mut(share), |entries| {
            for group in entries.chunks_mut(radix.group()) {
                context.advance(0.0)?;
                group.iter_mut().for_each(|y| y.truncate(first));
                let values = Leading::take_values(group, &radix).into_iter();
                let mut values = collect_exact(values.map(Value::into_whole))?;
                denominator.multiply(&mut values);
                values.iter_mut().for_each(|value| *value += &half);
                weight.divide(&mut values);
                for (y, value) in group.iter_mut().zip(values) {
                    // A copy has no more capacity than it needs.
                    let balanced = (value - &half).clone();
                    if magnitude_bits(&balanced) as f64 + norm_bits > half_bits {
                        return Ok(false);
                    }
                    y.set(balanced);
                }
            }
            Ok(true)
        })?;
        self.capacity = 1;
        Ok(!context.team().gather(!are_short.contains(&false))?.contains(&false))
    }

    /// Each own entry with its y/`denominator`, in parallel, unless its leading digits leave the
    /// rounding in doubt.
    pub(super) fn numbers(
        &mut self,
        plan: &LiftingPlan,
        matrix: &Coefficients<'_>,
        denominator: &BigInt,
    ) -> Result<impl Iterator<Item = (usize, Option<Number>)>, Error> {
        let Problem { precision, context, .. } = self.problem;
        let (kept, in_lanes) = (self.capacity.min(self.digits), plan.in_lanes);
        let radix = Radix::new(self.lifter.base(), kept, &self.offset, self.precision(), in_lanes);
        let is_exact = *precision == Precision::Exact;
        let typical = if is_exact { matrix.after_largest_block()? } else { Vec::new() };
        let share = self.entries.len().div_ceil(self.lifter.workers()).max(1);
        let numbers = context.map(self.entries.chunks_mut(share), |entries| {
            let flags = Vec::from_iter(entries.iter().map(|y| typical.get(y.row) != Some(&false)));
            let count = entries.len();
            let mut values = entries
                .chunks_mut(radix.group())
                .flat_map(|group| Leading::take_values(group, &radix));
            let values = (0..count)
                .map(|_| context.advance(0.0).and_then(|()| values.next().ok_or_else(malformed)));
            let Precision::Digits(digits) = *precision else {
                let numerators = collect_exact(values.map(|value| value?.into_whole()))?;
                let (denominator, is_typical) = (to_fast(denominator), |k: usize| flags[k]);
                let numbers = from_fractions(
                    numerators,
                    &denominator,
                    &is_typical,
                    *precision,
                    in_lanes,
                    context,
                )?;
                return Ok(numbers.into_iter().map(Some).collect());
            };
            let mut rounder = Rounder::new(digits, denominator);
            // Each run that has dropped digits adds less than one unit to the error.
            let known_bits = (rounder.bits() - 60) as f64;
            collect_exact(values.map(|value| {
                Ok(match value? {
                    Value::Whole(whole) => Some(rounder.exact(from_fast(&whole))),
                    Value::Rounded(value) => rounder.within(&value, known_bits),
                })
            }))
        })?;
        Ok(self.entries.iter().map(|y| y.entry).zip(numbers.into_iter().flatten()))
    }
}
