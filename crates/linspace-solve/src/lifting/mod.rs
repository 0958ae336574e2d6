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
use matvec_core::{Error, Method};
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
use crate::number::{Float, Precision, Rounder, from_fractions};
use crate::planner::Subject;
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
    subject: Subject<'a>,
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
    pub(crate) fn new(subject: Subject<'a>, choice: Choice<'a>) -> Self {
        Self(Cell::new(Source { subject, choice }, |_| Kept {
            lifter: None,
            denominator: BigInt::ONE,
            growth_bits: 0.0,
        }))
    }

    /// The route, without what it has prepared.
    pub(crate) fn into_choice(self) -> Choice<'a> {
        self.0.into_owner().choice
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
        self.0.with_dependent_mut(|Source { subject, choice }, kept| {
            let (route, rhs_bits) = (&*choice.route, problem.rhs.bits() as f64);
            let numerator_bits = (rhs_bits + kept.growth_bits).min(plan.log2_numerators);
            let mut run = Run { problem, subject: *subject, route, plan, kept, numerator_bits };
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
    subject: Subject<'a>,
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
        // Whether the leading digits have settled what they can, so that only ties are left.
        let (mut has_ties, mut failures) = (false, 0);
        while failures < MAX_ATTEMPTS {
            block.entries.truncate(self.block_length());
            block.entries.shrink_to_fit();
            let denominator_bits = self.kept.denominator.bits() as f64;
            let mut bytes =
                self.plan.bytes(block.entries.len(), self.numerator_bits, denominator_bits);
            let mut capacity = self.plan.capacity(self.numerator_bits);
            let missing = layout.column_from(first, block.end()).filter(|&k| !block.has(k));
            let mut count = missing.clone().count();
            if count == 0 {
                return Ok(true);
            } else if has_ties {
                let (digits, most, each) = self.plan.whole_entries(self.numerator_bits, bytes);
                (capacity, count) = (digits, count.min(most));
                bytes += (count - 1) * each;
            }
            self.problem.reserve(bytes)?;
            if first == block.start {
                self.announce(first);
            }
            let mut entries = Vec::with_capacity(count);
            entries.extend(missing.take(count).map(|k| Leading::new(k, layout.position(k).0)));
            let mut lifter = self.take_lifter()?;
            failures += 1;
            match self.lift(&mut lifter, &column, &mut entries, capacity)? {
                Outcome::Solved(digits)
                    if digits <= capacity || !has_ties && self.plan.settles(capacity) =>
                {
                    let numbers = self.numbers(&lifter, &mut entries, capacity)?;
                    for (leading, number) in entries.iter().zip(numbers.into_iter().flatten()) {
                        number.into_iter().for_each(|number| block.set(leading.entry, number));
                    }
                    (has_ties, failures) = (true, 0);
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
        let new = || Lifter::new(self.problem, self.subject.a, self.route, self.plan.workers);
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

    /// y/(Δ·β) for each entry, in parallel, unless its leading digits leave the rounding in doubt.
    fn numbers(
        &self,
        lifter: &Lifter<'_>,
        entries: &mut [Leading],
        capacity: usize,
    ) -> Result<Vec<Vec<Option<Number>>>, Error> {
        let Problem { precision, context, rhs, .. } = self.problem;
        let denominator = &self.kept.denominator * &rhs.denominator;
        let (modulus, radix) = (&lifter.digits.modulus, Radix::new(&lifter.digits, capacity));
        let is_exact = *precision == Precision::Exact;
        let typical = if is_exact { self.subject.after_largest_block()? } else { Vec::new() };
        let share = entries.len().div_ceil(self.plan.workers);
        context.map(entries.chunks_mut(share), |entries| {
            let flags = Vec::from_iter(entries.iter().map(|y| typical.get(y.row) != Some(&false)));
            let integers = entries
                .iter_mut()
                .map(|entry| context.advance(0.0).map(|()| entry.take_integer(&radix)));
            let Precision::Digits(digits) = *precision else {
                let numerators = collect_exact(integers.map(|integer| Ok(integer?.0)))?;
                let (denominator, is_typical) = (to_fast(&denominator), |k: usize| flags[k]);
                let numbers =
                    from_fractions(numerators, &denominator, &is_typical, *precision, context)?;
                return Ok(numbers.into_iter().map(Some).collect());
            };
            let mut rounder = Rounder::new(digits, &denominator);
            let bits = rounder.bits();
            collect_exact(integers.map(|integer| match integer? {
                (whole, 0) => Ok(Some(rounder.exact(from_fast(&whole)))),
                (leading, dropped) => {
                    let weight = Float::leading(modulus, bits).power(dropped as u64, bits);
                    let value = Float::new(from_fast(&leading), 0, bits).times(&weight, bits);
                    // The power loses fewer than 56 bits, and the rest far fewer.
                    Ok(rounder.within(&value, (bits - 60) as f64))
                }
            }))
        })
    }
}
