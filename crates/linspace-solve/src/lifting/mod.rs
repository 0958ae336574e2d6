//! The lifting loop: Algorithm 2 of Liu, Nguyen and Yang, with its section 5.2.
//!
//! With a common denominator Δ of the solution, y = Δ·N⁻¹·c is an integer vector. Its digits in
//! base M are found from the lowest up, one solve modulo M each, and only the leading ones of each
//! entry are kept. The loop ends on a zero residual, which proves the result. When the digits
//! wanted do not fit the budget, it runs once for each block of entries.
//!
//! It takes about 3·log₂|det N|/log₂ M steps, two thirds of them to find Δ, and O(n) words.

mod basis;
mod denominator;
mod leading;
mod lifter;
mod plan;
mod stream;

use matvec_core::Error;
use matvec_core::engine::{MAX_ATTEMPTS, Route};
use num_bigint::BigInt;
use num_traits::One;

use self::denominator::{Projections, SPARE_FACTOR, Shortfall};
use self::leading::{Leading, Radix};
use self::lifter::Lifter;
use self::plan::Plan;
use self::stream::DigitStream;
use crate::collect::collect_exact;
use crate::number::{Float, Precision, Rounder, in_lowest_terms};
use crate::rhs::Column;
use crate::{Number, Problem, Sink};

/// Sends the entries that `problem` asks for to `sink`, a block at a time.
pub(crate) fn solve(
    problem: &Problem<'_>,
    route: &dyn Route,
    sink: &mut Sink<'_>,
) -> Result<(), Error> {
    let layout = &problem.layout;
    let mut lifting = Lifting::new(problem, route)?;
    let mut start = 0;
    while start < layout.len() {
        let mut block = Block { start, entries: Vec::new() };
        block.entries.resize(lifting.block_length().min(layout.len() - start), None);
        for offset in 0.. {
            match block.entries.get(offset) {
                Some(None) => lifting.fill_column(&mut block, start + offset)?,
                Some(Some(_)) => {}
                None => break,
            }
        }
        for entry in block.entries.into_iter().flatten() {
            let (row, column) = layout.position(start);
            problem.context.advance(0.0)?;
            sink(row, column, entry)?;
            start += 1;
        }
    }
    Ok(())
}

/// Consecutive entries of the layout, as far as they are known.
struct Block {
    start: usize,
    entries: Vec<Option<Number>>,
}

/// What all passes share.
struct Lifting<'a> {
    problem: &'a Problem<'a>,
    route: &'a dyn Route,
    plan: Plan,
    /// Absent after its primes have failed.
    lifter: Option<Lifter<'a>>,
    /// Δ, as far as the columns so far have needed it.
    denominator: BigInt,
    /// The likely length of the entries of y.
    numerator_bits: f64,
}

/// How a pass ends.
enum Outcome {
    /// N·y = Δ·c, and y has so many digits.
    Solved(usize),
    Short(Shortfall),
    UnluckyPrimes,
    UnluckyProjections,
}

impl<'a> Lifting<'a> {
    fn new(problem: &'a Problem<'a>, route: &'a dyn Route) -> Result<Self, Error> {
        let plan = Plan::new(problem, route)?;
        let numerator_bits = problem.rhs.bits() as f64;
        let mut lifting =
            Self { problem, route, plan, lifter: None, denominator: BigInt::ONE, numerator_bits };
        lifting.announce(0);
        lifting.lifter = Some(Lifter::new(problem, route, plan.workers)?);
        Ok(lifting)
    }

    fn block_length(&self) -> usize {
        self.plan.block(self.problem, self.numerator_bits, self.denominator.bits() as f64)
    }

    /// Predicts the work for the entries from `start` on.
    fn announce(&self, start: usize) {
        let Self { problem, plan, .. } = self;
        let cost = self.route.cost();
        let (stage, search_bits, bits) = match self.denominator.is_one() {
            true => ("denominator", plan.sufficient_bits(), plan.log2_numerators),
            false => ("lifting", 0.0, self.numerator_bits),
        };
        let block = plan.block(problem, bits, bits);
        let passes = problem.layout.passes(problem.layout.len() - start, block);
        let steps = (search_bits + bits * passes as f64) / plan.step_bits;
        let setup = if self.lifter.is_some() { 0.0 } else { cost.invert_work };
        problem.context.expect(stage, plan.workers as f64 * (setup + steps * cost.solve_work));
    }

    /// Finds the entries of `block` in the column of `first`. The block shrinks if they turn out
    /// longer than was thought.
    fn fill_column(&mut self, block: &mut Block, first: usize) -> Result<(), Error> {
        let Problem { layout, rhs, context, allowance, .. } = self.problem;
        let column = rhs.column(layout.position(first).1);
        for _ in 0..MAX_ATTEMPTS {
            block.entries.truncate(self.block_length());
            block.entries.shrink_to_fit();
            let (length, denominator_bits) = (block.entries.len(), self.denominator.bits() as f64);
            if first >= block.start + length {
                return Ok(());
            }
            context.reserve(
                self.plan.bytes(length, self.numerator_bits, denominator_bits),
                *allowance,
            )?;
            if first == block.start {
                self.announce(first);
            }
            let wanted = layout.column_from(first, block.start + length);
            let mut entries =
                Vec::from_iter(wanted.clone().map(|k| Leading::new(layout.position(k).0)));
            let capacity = self.plan.capacity(self.numerator_bits);
            let mut lifter = match self.lifter.take() {
                Some(lifter) => lifter,
                None => Lifter::new(self.problem, self.route, self.plan.workers)?,
            };
            match self.lift(&mut lifter, &column, &mut entries, capacity)? {
                Outcome::Solved(digits) if digits <= capacity || self.plan.settles(capacity) => {
                    let numbers = self.numbers(&lifter, entries, capacity)?;
                    wanted.zip(numbers).for_each(|(k, x)| block.entries[k - block.start] = Some(x));
                    self.lifter = Some(lifter);
                    return Ok(());
                }
                Outcome::Solved(digits) => self.expect_bits(digits as f64 * self.plan.step_bits),
                Outcome::Short(shortfall) => self.extend_denominator(shortfall),
                Outcome::UnluckyProjections => {}
                Outcome::UnluckyPrimes => continue,
            }
            self.lifter = Some(lifter);
        }
        Err(Error::Unlucky("lifting"))
    }

    /// One pass: lifts y until it is complete or shows itself to be a fraction.
    fn lift(
        &self,
        lifter: &mut Lifter<'_>,
        column: &Column<'_>,
        entries: &mut [Leading],
        capacity: usize,
    ) -> Result<Outcome, Error> {
        let Problem { n, context, .. } = *self.problem;
        let mut stream = DigitStream::new(&self.denominator, column);
        let mut projections = Projections::new(n, context);
        lifter.reset();
        let mut digits = 0;
        while !(stream.is_finished() && lifter.has_zero_residual()) {
            let is_last = projections.bits() >= self.plan.sufficient_bits();
            // With a guess at Δ, there is nothing to reconstruct before y should have ended.
            let is_overdue = projections.bits() > self.numerator_bits || self.denominator.is_one();
            if digits > 0 && (is_last || is_overdue && projections.is_due(self.plan.step_work)) {
                match projections.shortfall() {
                    Some(shortfall) => return Ok(Outcome::Short(shortfall)),
                    None if is_last => return Ok(Outcome::UnluckyProjections),
                    None => {}
                }
            }
            if !lifter.step(&mut stream, context)? {
                return Ok(Outcome::UnluckyPrimes);
            }
            entries.iter_mut().for_each(|y| y.push(digits, lifter.digit(y.row), capacity));
            projections.push(lifter);
            digits += 1;
        }
        Ok(Outcome::Solved(digits))
    }

    fn expect_bits(&mut self, bits: f64) {
        self.numerator_bits = bits.clamp(self.numerator_bits, self.plan.log2_numerators);
    }

    fn extend_denominator(&mut self, Shortfall { factor, numerator_bits }: Shortfall) {
        let spare = if self.denominator.is_one() { SPARE_FACTOR } else { 1 };
        self.denominator *= factor * spare;
        self.expect_bits((numerator_bits + u64::from(spare.ilog2())) as f64);
        // Right guesses divide det N, so one of them was wrong.
        if self.denominator.bits() as f64 > self.plan.log2_denominator {
            self.denominator = BigInt::ONE;
        }
    }

    /// y/(Δ·β) for each entry, in parallel.
    fn numbers(
        &self,
        lifter: &Lifter<'_>,
        mut entries: Vec<Leading>,
        capacity: usize,
    ) -> Result<impl Iterator<Item = Number>, Error> {
        let Problem { precision, context, rhs, .. } = self.problem;
        let denominator = &self.denominator * &rhs.denominator;
        let (modulus, radix) = (&lifter.digits.modulus, Radix::new(&lifter.digits, capacity));
        let share = entries.len().div_ceil(self.plan.workers);
        let numbers = context.map(entries.chunks_mut(share), |entries| {
            let integers = entries
                .iter_mut()
                .map(|entry| context.advance(0.0).map(|()| entry.take_integer(&radix)));
            let Precision::Digits(digits) = *precision else {
                let numerators = integers.map(|integer| Ok(integer?.0));
                return in_lowest_terms(collect_exact(numerators)?, &denominator, context);
            };
            let mut rounder = Rounder::new(digits, &denominator);
            let bits = rounder.bits();
            collect_exact(integers.map(|integer| match integer? {
                (whole, 0) => Ok(rounder.exact(whole)),
                (leading, dropped) => {
                    let weight = Float::leading(modulus, bits).power(dropped as u64, bits);
                    Ok(rounder.approximate(&Float::new(leading, 0, bits).times(&weight, bits)))
                }
            }))
        })?;
        Ok(numbers.into_iter().flatten())
    }
}
