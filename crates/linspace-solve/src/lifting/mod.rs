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

use ff_plan::{Choice, Price};
use matvec_core::engine::{Cost, MAX_ATTEMPTS, Route, from_fast, to_fast};
use matvec_core::{Error, Method, Operator};
use num_bigint::BigInt;
use num_traits::One;

use self::denominator::{Projections, SPARE_FACTOR, Shortfall};
use self::leading::{Leading, Radix};
use self::lifter::Lifter;
use self::plan::Plan;
use self::stream::DigitStream;
use crate::Number;
use crate::collect::collect_exact;
use crate::delivery::{Block, Passes, deliver};
use crate::number::{self, Float, Precision, Rounder};
use crate::problem::{Problem, Sink};
use crate::rhs::Column;

/// The price of lifting by a route of this cost, within `room`.
pub(crate) fn price(problem: &Problem<'_>, cost: &Cost, room: usize) -> Price {
    let plan = Plan::new(problem, cost, room);
    Price { work: cost.invert_work + plan.work(problem), bytes: plan.least_bytes() }
}

/// The work of lifting if a solve took no longer than a product.
pub(crate) fn least_work(problem: &Problem<'_>) -> f64 {
    let mut cost = Cost::default();
    (cost.prime_bits, cost.solve_work) =
        (ff_lanes::Batch::MAX_BITS, problem.a.profile().product_work);
    price(problem, &cost, problem.room()).work
}

self_cell::self_cell!(
    struct Cell<'a> {
        owner: Source<'a>,
        #[not_covariant]
        dependent: Kept,
    }
);

struct Source<'a> {
    a: &'a dyn Operator,
    choice: Choice<'a>,
}

/// What one solve leaves to the next.
struct Kept<'a> {
    /// Absent at first, and after its primes have failed.
    lifter: Option<Lifter<'a>>,
    /// Δ, as far as the columns so far have needed it.
    denominator: BigInt,
    /// How much longer than those of c the entries of y are likely to be.
    growth_bits: f64,
}

/// A matrix with a route, and with the inverses that it has given.
pub(crate) struct Lifting<'a>(Cell<'a>);

impl<'a> Lifting<'a> {
    pub(crate) fn new(a: &'a dyn Operator, choice: Choice<'a>) -> Self {
        Self(Cell::new(Source { a, choice }, |_| Kept {
            lifter: None,
            denominator: BigInt::ONE,
            growth_bits: 0.0,
        }))
    }

    fn plan(&self, problem: &Problem<'_>) -> Plan {
        let (cost, room) = (self.0.borrow_owner().choice.route.cost(), problem.room());
        match self.0.with_dependent(|_, kept| kept.lifter.as_ref().map(Lifter::workers)) {
            Some(workers) => Plan::with_workers(problem, &cost, room, workers),
            None => Plan::new(problem, &cost, room),
        }
    }

    pub(crate) fn least_bytes(&self, problem: &Problem<'_>) -> usize {
        self.plan(problem).least_bytes()
    }

    /// Sends the entries from `start` on to `sink`. Returns the name of the route.
    pub(crate) fn solve(
        &mut self,
        problem: &Problem<'_>,
        start: usize,
        sink: &mut Sink<'_>,
    ) -> Result<Method, Error> {
        let plan = self.plan(problem);
        problem.reserve(plan.least_bytes())?;
        self.0.with_dependent_mut(|Source { a, choice }, kept| {
            let (route, rhs_bits) = (&*choice.route, problem.rhs.bits() as f64);
            let numerator_bits = (rhs_bits + kept.growth_bits).min(plan.log2_numerators);
            let mut run = Run { problem, a: *a, route, plan, kept, numerator_bits };
            run.announce(start);
            // Even if no entry is wanted, a singular matrix is an error.
            run.kept.lifter = Some(run.take_lifter()?);
            deliver(problem, &mut run, start, sink)?;
            run.kept.growth_bits = run.numerator_bits - rhs_bits;
            Ok(route.method())
        })
    }
}

/// What the passes of one solve share.
struct Run<'r, 'a> {
    problem: &'r Problem<'r>,
    a: &'a dyn Operator,
    route: &'a dyn Route,
    plan: Plan,
    kept: &'r mut Kept<'a>,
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

impl Passes for Run<'_, '_> {
    fn block_length(&self) -> usize {
        self.plan.block(self.problem, self.numerator_bits, self.kept.denominator.bits() as f64)
    }

    /// The block shrinks if the entries turn out longer than was thought.
    fn fill_column(&mut self, block: &mut Block, first: usize) -> Result<bool, Error> {
        let Problem { layout, rhs, .. } = self.problem;
        let column = rhs.column(layout.position(first).1);
        for _ in 0..MAX_ATTEMPTS {
            block.entries.truncate(self.block_length());
            block.entries.shrink_to_fit();
            let (length, denominator_bits) =
                (block.entries.len(), self.kept.denominator.bits() as f64);
            if first >= block.start + length {
                return Ok(true);
            }
            self.problem.reserve(self.plan.bytes(length, self.numerator_bits, denominator_bits))?;
            if first == block.start {
                self.announce(first);
            }
            let wanted = layout.column_from(first, block.start + length);
            let mut entries =
                Vec::from_iter(wanted.clone().map(|k| Leading::new(layout.position(k).0)));
            let capacity = self.plan.capacity(self.numerator_bits);
            let mut lifter = self.take_lifter()?;
            match self.lift(&mut lifter, &column, &mut entries, capacity)? {
                Outcome::Solved(digits) if digits <= capacity || self.plan.settles(capacity) => {
                    let numbers = self.numbers(&lifter, entries, capacity)?;
                    wanted.zip(numbers).for_each(|(k, x)| block.set(k, x));
                    self.kept.lifter = Some(lifter);
                    return Ok(true);
                }
                Outcome::Solved(digits) => self.expect_bits(digits as f64 * self.plan.step_bits),
                Outcome::Short(shortfall) => self.extend_denominator(shortfall),
                Outcome::UnluckyProjections => {}
                Outcome::UnluckyPrimes => continue,
            }
            self.kept.lifter = Some(lifter);
        }
        Err(Error::Unlucky("lifting"))
    }
}

impl<'a> Run<'_, 'a> {
    fn take_lifter(&mut self) -> Result<Lifter<'a>, Error> {
        let new = || Lifter::new(self.problem, self.a, self.route, self.plan.workers);
        self.kept.lifter.take().map_or_else(new, Ok)
    }

    /// Predicts the work for the entries from `start` on.
    fn announce(&self, start: usize) {
        let Self { problem, plan, .. } = self;
        let cost = self.route.cost();
        let (stage, search_bits, bits) = match self.kept.denominator.is_one() {
            true => ("denominator", plan.sufficient_bits(), plan.log2_numerators),
            false => ("lifting", 0.0, self.numerator_bits),
        };
        let block = plan.block(problem, bits, bits);
        let passes = problem.layout.passes(problem.layout.len() - start, block);
        let steps = (search_bits + bits * passes as f64) / plan.step_bits;
        let setup = if self.kept.lifter.is_some() { 0.0 } else { cost.invert_work };
        problem.context.expect(stage, plan.workers as f64 * (setup + steps * cost.solve_work));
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
        let mut stream = DigitStream::new(&self.kept.denominator, column);
        let mut projections = Projections::new(n, context);
        lifter.reset();
        let mut digits = 0;
        while !(stream.is_finished() && lifter.has_zero_residual()) {
            let is_last = projections.bits() >= self.plan.sufficient_bits();
            // With a guess at Δ, there is nothing to reconstruct before y should have ended.
            let is_overdue =
                projections.bits() > self.numerator_bits || self.kept.denominator.is_one();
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
        let spare = if self.kept.denominator.is_one() { SPARE_FACTOR } else { 1 };
        self.kept.denominator *= factor * spare;
        self.expect_bits((numerator_bits + u64::from(spare.ilog2())) as f64);
        // Right guesses divide det N, so one of them was wrong.
        if self.kept.denominator.bits() as f64 > self.plan.log2_denominator {
            self.kept.denominator = BigInt::ONE;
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
        let denominator = &self.kept.denominator * &rhs.denominator;
        let (modulus, radix) = (&lifter.digits.modulus, Radix::new(&lifter.digits, capacity));
        let share = entries.len().div_ceil(self.plan.workers);
        let numbers = context.map(entries.chunks_mut(share), |entries| {
            let integers = entries
                .iter_mut()
                .map(|entry| context.advance(0.0).map(|()| entry.take_integer(&radix)));
            let Precision::Digits(digits) = *precision else {
                let numerators = collect_exact(integers.map(|integer| Ok(integer?.0)))?;
                return number::from_fractions(
                    numerators,
                    &to_fast(&denominator),
                    *precision,
                    context,
                );
            };
            let mut rounder = Rounder::new(digits, &denominator);
            let bits = rounder.bits();
            collect_exact(integers.map(|integer| match integer? {
                (whole, 0) => Ok(rounder.exact(from_fast(&whole))),
                (leading, dropped) => {
                    let weight = Float::leading(modulus, bits).power(dropped as u64, bits);
                    Ok(rounder.approximate(
                        &Float::new(from_fast(&leading), 0, bits).times(&weight, bits),
                    ))
                }
            }))
        })?;
        Ok(numbers.into_iter().flatten())
    }
}
