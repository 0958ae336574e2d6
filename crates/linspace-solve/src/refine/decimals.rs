//! Refinement until each entry rounds one way only, or is known to be zero.

use std::f64::consts::LOG2_10;

use dashu_int::IBig;
use matvec_core::Error;
use matvec_core::engine::{Context, Route, from_fast};

use verified_float::real::Real;

use super::RefinementPass;
use super::system::{Step, bit_length};
use crate::coefficients::Coefficients;
use crate::delivery::EntryBlock;
use crate::number::Rounder;
use crate::{Number, cost, residues};

/// An entry that is still lost in its error after so many more bits than the others took may well
/// be zero.
const SUSPECT_BITS: f64 = 80.0;

/// The share of the work of a sure way that is spent first on one that may end sooner.
const HEAD_START: f64 = 0.25;

/// What a solve modulo primes needs, to tell zeros from small entries.
pub(super) struct ZeroTest<'a> {
    pub(super) coefficients: Coefficients<'a>,
    pub(super) column: usize,
    pub(super) risk: &'a mut ZeroRisk,
    /// Tells whether elimination without subtraction can take over, which finds small entries and
    /// zeros at no further cost.
    pub(super) has_successor: &'a dyn Fn() -> bool,
}

/// The chance that any of the tests for zero in one solve is wrong.
#[derive(Default)]
pub(super) struct ZeroRisk {
    /// log₂ of what they are allowed together, which is taken when the first is made.
    log2_allowed: Option<f64>,
    /// Whether a zero rests on a test that was no proof.
    is_incurred: bool,
}

impl ZeroRisk {
    /// Counts it in the run.
    pub(super) fn count(&self, context: &Context) {
        if let Some(log2_failure) = self.log2_allowed.filter(|_| self.is_incurred) {
            context.add_failure(log2_failure);
        }
    }
}

/// An entry of X whose result is not yet known.
struct Pending {
    entry: usize,
    row: usize,
    value: IBig,
    result: Option<Number>,
}

impl Pending {
    /// Its error, which is below 2^`log2_error`, is below its value times 2 to minus this power.
    fn known_bits(&self, depth: i64, log2_error: Option<i64>) -> f64 {
        match log2_error {
            None => f64::INFINITY,
            Some(_) if self.value.is_zero() => f64::NEG_INFINITY,
            Some(error) => (bit_length(&self.value) - 1 - depth - error) as f64,
        }
    }
}

impl RefinementPass<'_> {
    /// Returns `false` to give up.
    pub(super) fn find_decimals(
        &mut self,
        digits: u64,
        wanted: &[usize],
        zeros: ZeroTest<'_>,
        block: &mut EntryBlock,
    ) -> Result<bool, Error> {
        let new = |&entry: &usize| Pending {
            entry,
            row: self.problem.layout.position(entry).0,
            value: IBig::ZERO,
            result: None,
        };
        let mut pending = Vec::from_iter(wanted.iter().map(new));
        let (mut zeros, start) = (Some(zeros), self.iteration.log2_residual());
        // Beyond the digits: so many that, as a rule, no entry is too close to a half to tell.
        let goal =
            digits as f64 * LOG2_10 + Rounder::LEAST_GUARD_BITS + (wanted.len() as f64).log2();
        let mut test = None;
        loop {
            self.settle(digits, &mut pending)?;
            pending
                .retain_mut(|x| x.result.take().map(|result| block.set(x.entry, result)).is_none());
            let (depth, error) = (self.iteration.depth, self.log2_error());
            let Some(known) = pending.iter().map(|x| x.known_bits(depth, error)).reduce(f64::min)
            else {
                return Ok(true);
            };
            // An entry that is this well known and still in doubt is most likely a tie.
            if pending.iter().any(|x| x.known_bits(depth, error) >= self.problem.precision.bits()) {
                return Ok(false);
            }
            let gained =
                start.zip(self.iteration.log2_residual()).map_or(0, |(from, to)| from - to);
            if known < 1.0 && gained as f64 > goal + self.log2_inverse as f64 + SUSPECT_BITS {
                if let Some(zeros) = zeros.take() {
                    if (zeros.has_successor)() {
                        self.pace.has_stalled = true;
                        return Ok(false);
                    }
                    let room = self.problem.room();
                    let choice = residues::choose(self.problem, zeros.coefficients, 1)?;
                    // Go on for a share of what the test takes, in case the entry is only small.
                    let due = self.pace.spent + HEAD_START * choice.price.work;
                    test = (choice.price.bytes <= room).then_some((due, choice, zeros));
                }
                if let Some((_, choice, zeros)) = test.take_if(|test| self.pace.spent >= test.0) {
                    self.test_zeros(&*choice.route, zeros, &mut pending)?;
                    continue;
                }
                // Nothing tells how small the entry is.
                if test.is_none() && self.pace.is_beaten(self.pace.spent / HEAD_START)? {
                    return Ok(false);
                }
            }
            let bits = (goal - known.max(-64.0)).max(16.0);
            let Some(Step { deepen, lift, .. }) =
                self.pace.step(&mut self.iteration, bits, self.later)?
            else {
                return Ok(false);
            };
            for Pending { row, value, .. } in &mut pending {
                *value = (std::mem::take(value) << deepen)
                    + (IBig::from(self.iteration.digits[*row]) << lift);
            }
        }
    }

    /// Gives a result to each entry that has one for certain.
    fn settle(&self, digits: u64, pending: &mut [Pending]) -> Result<(), Error> {
        /// The work of rounding an entry.
        const ROUNDING: f64 = 1500.0;
        let (problem, system, depth) = (self.problem, self.system, self.iteration.depth);
        let (error, log2_denominator) = (self.log2_error(), problem.log2_denominator());
        let least = (4.0 * cost::PARALLEL / ROUNDING) as usize;
        let share = pending.len().div_ceil(problem.context.threads()).max(least);
        problem.context.map(pending.chunks_mut(share), |pending| {
            let mut rounder = Rounder::new(digits, &problem.rhs.denominator);
            for x in pending.iter_mut().filter(|x| x.result.is_none()) {
                let exponent = i64::from(system.column_exponents()[x.row]) - depth;
                let log2_bound =
                    |error: i64| bit_length(&x.value).max(error + depth) + 1 + exponent;
                if error.is_some_and(|error| log2_bound(error) as f64 <= -log2_denominator) {
                    // No other fraction over the determinant is so small.
                    x.result = Some(Number::ZERO);
                } else if x.known_bits(depth, error)
                    >= digits as f64 * LOG2_10 + Rounder::LEAST_GUARD_BITS
                {
                    let value = Real::from_parts(x.value.clone(), exponent as isize);
                    x.result = rounder.within(&value, x.known_bits(depth, error));
                    if x.result.is_none() && error.is_none() {
                        let denominator = &problem.rhs.denominator << depth;
                        let numerator = from_fast(&x.value) << system.column_exponents()[x.row];
                        x.result = Some(Rounder::new(digits, &denominator).exact(numerator));
                    }
                }
            }
            problem.context.advance(0.0)
        })?;
        Ok(())
    }

    /// Gives the result zero to each entry that is zero modulo enough primes.
    fn test_zeros(
        &self,
        route: &dyn Route,
        zeros: ZeroTest<'_>,
        pending: &mut [Pending],
    ) -> Result<(), Error> {
        pending.iter_mut().for_each(|x| x.result = Some(Number::ZERO));
        let columns = zeros.column..zeros.column + 1;
        let take_share = || self.problem.context.take_failure_share();
        let log2_allowed = *zeros.risk.log2_allowed.get_or_insert_with(take_share);
        let log2_each = log2_allowed - (self.problem.layout.len() as f64).log2();
        let log2_failure =
            residues::find(self.problem, route, columns, log2_each, |_, residues| {
                pending
                    .iter_mut()
                    .filter(|x| !residues[x.row].is_zero())
                    .for_each(|x| x.result = None);
            })?;
        zeros.risk.is_incurred |=
            log2_failure.is_finite() && pending.iter().any(|x| x.result.is_some());
        Ok(())
    }
}
