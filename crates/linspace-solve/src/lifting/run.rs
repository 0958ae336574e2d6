//! The passes of one solve: the first finds Δ, and each further one some entries of a column.

use matvec_core::Error;
use matvec_core::engine::{Digest, Encoder, MAX_ATTEMPTS, Route, Saved, Wire, malformed};
use num_bigint::BigInt;
use num_traits::One;

use super::Kept;
use super::denominator::{SPARE_FACTOR, Shortfall};
use super::lifter::Lifter;
use super::pass::Pass;
use super::plan::Plan;
use crate::Number;
use crate::delivery::{Block, Passes};
use crate::planner::Subject;
use crate::problem::Problem;

pub(super) struct Run<'r, 'a> {
    problem: &'r Problem<'r>,
    subject: Subject<'a>,
    route: &'a dyn Route,
    plan: Plan,
    kept: &'r mut Kept<'a>,
    /// The likely length of the entries of y.
    numerator_bits: f64,
    /// The state of an earlier run, from its block on.
    saved: Option<Saved>,
}

/// How a pass ends.
enum Outcome {
    /// N·y = Δ·c.
    Solved,
    Short(Shortfall),
    UnluckyPrimes,
    UnluckyProjections,
}

/// That of the state of a run.
pub(super) fn key() -> u64 {
    Digest::named("lifting", |_| ())
}

impl Passes for Run<'_, '_> {
    fn is_lifting(&self) -> bool {
        true
    }

    fn block_length(&self) -> usize {
        self.plan.block(self.problem, self.numerator_bits, self.kept.denominator.bits() as f64)
    }

    /// The block shrinks if the entries turn out longer than was thought.
    fn fill_column(&mut self, block: &mut Block, mut first: usize) -> Result<bool, Error> {
        let Problem { layout, rhs, .. } = self.problem;
        // Whether the leading digits have settled what they can, so that only ties are left.
        let (mut has_ties, mut most) = (false, usize::MAX);
        let mut saved = self.saved.take();
        if let Some(saved) = &mut saved {
            (has_ties, [first, most]) = self.restore(block, saved)?;
        }
        let (column, mut failures) = (rhs.column(layout.position(first).1), 0);
        while failures < MAX_ATTEMPTS {
            block.entries.truncate(self.block_length());
            block.entries.shrink_to_fit();
            let missing = layout.column_from(first, block.end()).filter(|&k| !block.has(k));
            let count = missing.clone().count().min(std::mem::replace(&mut most, usize::MAX));
            if count == 0 {
                return Ok(true);
            }
            let count = self.reserve(block, count, has_ties)?;
            let rescaling = self.rescaling_bytes().filter(|_| count == self.problem.n);
            rescaling.into_iter().try_for_each(|bytes| self.problem.reserve(bytes))?;
            let bits = rescaling.map_or(self.numerator_bits, |_| self.plan.sufficient_bits());
            if first == block.start {
                self.announce(first);
            }
            let mut wanted = Vec::with_capacity(count);
            wanted.extend(missing.take(count));
            let (lifter, system) = (self.take_lifter()?, (&self.kept.denominator, &column));
            let mut pass = Pass::new(
                self.problem,
                lifter,
                system,
                (wanted, has_ties),
                self.capacity(bits, has_ties),
            );
            if let Some(mut saved) = saved.take() {
                // A run with more memory may have kept all the digits of the search for Δ.
                let fits = |&known: &f64| known <= bits || !self.kept.denominator.is_one();
                let rest = |known: f64| self.capacity((bits - known).max(0.0), has_ties);
                pass.restore(&mut saved, |known| Some(known).filter(fits).map(rest))?;
            }
            failures += 1;
            match self.lift(&mut pass, (block, has_ties))? {
                Outcome::Solved if pass.has_kept_enough(&self.plan) => {
                    self.settle(&mut pass, block)?;
                    (has_ties, failures) = (true, 0);
                }
                Outcome::Solved => self.expect_bits(pass.bits(&self.plan)),
                Outcome::Short(shortfall) => {
                    self.extend_denominator(shortfall);
                    if rescaling.is_some()
                        && pass.has_kept_enough(&self.plan)
                        && pass.rescale(&self.plan, &self.kept.denominator, self.numerator_bits)?
                    {
                        self.settle(&mut pass, block)?;
                    }
                }
                Outcome::UnluckyProjections => {}
                Outcome::UnluckyPrimes => continue,
            }
            self.kept.lifter = Some(pass.lifter);
        }
        Err(Error::Unlucky("lifting"))
    }
}

impl<'r, 'a> Run<'r, 'a> {
    /// For the entries from `start` on. Even if none is wanted, a singular matrix is an error.
    pub(super) fn new(
        problem: &'r Problem<'r>,
        (subject, route): (Subject<'a>, &'a dyn Route),
        plan: Plan,
        kept: &'r mut Kept<'a>,
        start: usize,
    ) -> Result<Self, Error> {
        let numerator_bits =
            (problem.rhs.bits() as f64 + kept.growth_bits).min(plan.log2_numerators);
        let saved = problem.context.saves().resume(key());
        let mut run = Self { problem, subject, route, plan, kept, numerator_bits, saved };
        if let Some(saved) = &mut run.saved {
            let (own_start, (denominator, bits)): (usize, (BigInt, f64)) = saved.read()?;
            if own_start != start || denominator < BigInt::ONE {
                return Err(malformed());
            }
            run.kept.denominator = denominator;
            run.expect_bits(bits);
        }
        run.announce(start);
        run.kept.lifter = Some(run.take_lifter()?);
        Ok(run)
    }

    pub(super) fn end(self) {
        self.kept.growth_bits = self.numerator_bits - self.problem.rhs.bits() as f64;
    }

    fn take_lifter(&mut self) -> Result<Lifter<'a>, Error> {
        let new = || Lifter::new(self.problem, self.subject, self.route, self.plan.workers);
        self.kept.lifter.take().map_or_else(new, Ok)
    }

    /// As [`Plan::rescaling_bytes`], while Δ is sought.
    fn rescaling_bytes(&self) -> Option<usize> {
        self.plan.rescaling_bytes(self.problem).filter(|_| self.kept.denominator.is_one())
    }

    /// The digits to keep of an entry that has so many `bits` to come.
    fn capacity(&self, bits: f64, has_ties: bool) -> usize {
        if has_ties { self.plan.whole_entries(bits, 0).0 } else { self.plan.capacity(bits) }
    }

    /// Reserves a pass for `count` entries of a `block`, and returns how many of them it has room for.
    fn reserve(&self, block: &Block, mut count: usize, has_ties: bool) -> Result<usize, Error> {
        let denominator_bits = self.kept.denominator.bits() as f64;
        let mut bytes = self.plan.bytes(block.entries.len(), self.numerator_bits, denominator_bits);
        if has_ties {
            let (_, most, each) = self.plan.whole_entries(self.numerator_bits, bytes);
            count = count.min(most);
            bytes += (count - 1) * each;
        }
        self.problem.reserve(bytes).map(|()| count)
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
        let passes = if self.rescaling_bytes().is_some() { 0 } else { passes };
        let steps = (search_bits + bits * passes as f64) / plan.step_bits;
        let setup = if self.kept.lifter.is_some() { 0.0 } else { cost.invert_work };
        problem.context.expect(stage, plan.workers as f64 * (setup + steps * cost.solve_work));
    }

    /// Lifts y until it is complete or shows itself to be a fraction.
    fn lift(&self, pass: &mut Pass<'_, '_>, place: (&Block, bool)) -> Result<Outcome, Error> {
        while !pass.is_complete() {
            let projections = &mut pass.projections;
            let is_last = projections.bits() >= self.plan.sufficient_bits();
            // With a guess at Δ, there is nothing to reconstruct before y should have ended.
            let is_overdue =
                projections.bits() > self.numerator_bits || self.kept.denominator.is_one();
            if pass.digits > 0 && (is_last || is_overdue && projections.is_due(self.plan.step_work))
            {
                match projections.shortfall() {
                    Some(shortfall) => return Ok(Outcome::Short(shortfall)),
                    None if is_last => return Ok(Outcome::UnluckyProjections),
                    None => {}
                }
            }
            let save = |pass: &Pass<'_, '_>, to: &mut dyn Encoder| self.save(place, pass, to);
            if !self.problem.context.saves().step((key(), &mut *pass), save, Pass::step)? {
                return Ok(Outcome::UnluckyPrimes);
            }
        }
        Ok(Outcome::Solved)
    }

    /// Puts the results of a complete pass in the `block`, and a zero for each that another process has.
    fn settle(&self, pass: &mut Pass<'_, '_>, block: &mut Block) -> Result<(), Error> {
        let (denominator, mut ties) =
            (&self.kept.denominator * &self.problem.rhs.denominator, Vec::new());
        pass.wanted.iter().for_each(|&k| block.set(k, Number::ZERO));
        for (k, number) in pass.numbers(&self.subject, &denominator)? {
            number.map_or_else(|| ties.push(k), |number| block.set(k, number));
        }
        for k in self.problem.context.team().gather(ties)?.concat() {
            block.entries[k - block.start] = None;
        }
        Ok(())
    }

    fn save(
        &self,
        (block, has_ties): (&Block, bool),
        pass: &Pass<'_, '_>,
        to: &mut dyn Encoder,
    ) -> Result<(), Error> {
        (block.start, (self.kept.denominator.clone(), self.numerator_bits)).put(to);
        [block.entries.len(), block.entries.iter().flatten().count()].put(to);
        block.known(self.problem, self.problem.context.team(), |k, number| {
            (k, number).put(to);
            Ok(())
        })?;
        (has_ties, [pass.wanted[0], pass.wanted.len()]).put(to);
        pass.save(&self.plan, to)
    }

    /// Fills in what was known of a `block`, and makes it no longer than it was. Returns whether the saved
    /// pass is for ties, with its first entry and their number.
    fn restore(&self, block: &mut Block, saved: &mut Saved) -> Result<(bool, [usize; 2]), Error> {
        let [length, known]: [usize; 2] = saved.read()?;
        block.entries.truncate(length.max(1));
        for _ in 0..known {
            let (k, number) = saved.read()?;
            if (block.start..block.end()).contains(&k) {
                let is_own = self.problem.context.team().owns(self.problem.layout.position(k).0);
                block.set(k, if is_own { number } else { Number::ZERO });
            }
        }
        let pass @ (_, [first, count]): (bool, [usize; 2]) = saved.read()?;
        ((block.start..self.problem.layout.len()).contains(&first) && count > 0)
            .then_some(pass)
            .ok_or_else(malformed)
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
}
