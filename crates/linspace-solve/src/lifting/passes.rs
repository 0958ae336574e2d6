//! The passes of one solve: the first finds Δ, and each further one some entries of a column. This
//! is what Algorithm 2 leaves out: fitting the entries to the budget, progress, and checkpoints.

use matvec_core::Error;
use matvec_core::engine::{Digest, Encoder, Saved, Wire, malformed};
use num_bigint::BigInt;
use num_traits::One;

use super::Kept;
use super::choice::Way;
use super::denominator::{Projections, SPARE_FACTOR, Shortfall};
use super::dixon::{Outcome, lin_solve};
use super::integer::IntegerLifter;
use super::lifter::Lifter;
use super::pass::DixonPass;
use super::plan::LiftingPlan;
use super::step::BatchLifter;
use super::stream::DigitStream;
use crate::Number;
use crate::coefficients::Coefficients;
use crate::delivery::{EntryBlock, Passes};
use crate::problem::Problem;
use crate::rhs::Column;

pub(super) struct DixonPasses<'r, 'a> {
    problem: &'r Problem<'r>,
    matrix: Coefficients<'a>,
    way: &'a Way<'a>,
    plan: LiftingPlan,
    kept: &'r mut Kept<'a>,
    /// The likely length of the entries of y.
    numerator_bits: f64,
    /// The state of an earlier run, from its block on.
    saved: Option<Saved>,
}

/// Returns the checkpoint key under which the lifting state is saved.
pub(super) fn key() -> u64 {
    Digest::named("lifting", |_| ())
}

impl Passes for DixonPasses<'_, '_> {
    fn is_lifting(&self) -> bool {
        true
    }

    fn block_length(&self) -> usize {
        self.plan.block(self.problem, self.numerator_bits, self.kept.denominator.bits() as f64)
    }

    /// The block shrinks if the entries turn out longer than was thought.
    fn fill_column(&mut self, block: &mut EntryBlock, first: usize) -> Result<bool, Error> {
        let Problem { layout, rhs, .. } = self.problem;
        let mut saved = self.saved.take();
        let cursor = match &mut saved {
            Some(saved) => self.restore(block, saved)?,
            None => Cursor { first, most: usize::MAX, has_ties: false },
        };
        let column = &rhs.column(layout.position(cursor.first).1);
        let job = &mut ColumnJob { passes: self, block, column, cursor, saved, may_rescale: false };
        lin_solve(job).map(|()| true)
    }
}

/// Which entries of a block the next pass is for.
#[derive(Clone, Copy)]
struct Cursor {
    /// They are the missing ones in the column of this entry, from there on.
    first: usize,
    /// There are at most so many.
    most: usize,
    /// Whether the leading digits have settled what they can, so that only ties are left.
    has_ties: bool,
}

/// The work on the entries of one column within a block.
pub(super) struct ColumnJob<'j, 'r, 'a> {
    passes: &'j mut DixonPasses<'r, 'a>,
    block: &'j mut EntryBlock,
    column: &'j Column<'j>,
    cursor: Cursor,
    /// The rest of the saved state, which the first pass goes on from.
    saved: Option<Saved>,
    /// Whether the current pass keeps all its digits, so that Δ times them spares the next.
    may_rescale: bool,
}

impl<'j, 'a> ColumnJob<'j, '_, 'a> {
    /// Starts a pass for as many of the missing entries as fit, unless none is missing.
    pub(super) fn begin_pass(&mut self) -> Result<Option<DixonPass<'j, 'a>>, Error> {
        let Self { passes, block, .. } = self;
        let Cursor { first, most, has_ties } = self.cursor;
        let problem = passes.problem;
        block.entries.truncate(passes.block_length());
        block.entries.shrink_to_fit();
        let missing = problem.layout.column_from(first, block.end()).filter(|&k| !block.has(k));
        let count = missing.clone().count().min(most);
        if count == 0 {
            return Ok(None);
        }
        self.cursor.most = usize::MAX;
        let count = passes.reserve(block, count, has_ties)?;
        let rescaling = passes.rescaling_bytes().filter(|_| count == problem.n);
        rescaling.into_iter().try_for_each(|bytes| problem.reserve(bytes))?;
        self.may_rescale = rescaling.is_some();
        let bits = rescaling.map_or(passes.numerator_bits, |_| passes.plan.search_bits());
        if first == block.start {
            passes.announce(first);
        }
        let mut wanted = Vec::with_capacity(count);
        wanted.extend(missing.take(count));
        let lifter = passes.take_lifter()?;
        let stream = DigitStream::new(&passes.kept.denominator, self.column);
        let capacity = passes.capacity(bits, has_ties);
        let is_vector = passes.plan.is_vector && passes.kept.denominator.is_one();
        let projections = Projections::new(problem.n, is_vector, problem.context);
        let mut pass =
            DixonPass::new(problem, lifter, stream, projections, wanted, has_ties, capacity);
        if let Some(mut saved) = self.saved.take() {
            // A run with more memory may have kept all the digits of the search for Δ.
            let fits = |&known: &f64| known <= bits || !passes.kept.denominator.is_one();
            let rest = |known: f64| passes.capacity((bits - known).max(0.0), has_ties);
            pass.restore(&mut saved, |known| Some(known).filter(fits).map(rest))?;
        }
        Ok(Some(pass))
    }

    /// Tries rational reconstruction if it is time, and returns how that ends the pass, if it does.
    pub(super) fn reconstruct(&self, pass: &mut DixonPass<'_, '_>) -> Option<Outcome> {
        let DixonPasses { plan, kept, numerator_bits, .. } = &*self.passes;
        let projections = &mut pass.projections;
        let is_last = projections.bits() >= plan.sufficient_bits();
        // With a guess at Δ, there is nothing to reconstruct before y should have ended.
        let is_overdue = projections.bits() > *numerator_bits || kept.denominator.is_one();
        if pass.digits == 0 || !(is_last || is_overdue && projections.is_due(plan.step.work)) {
            return None;
        }
        let fractions = projections.shortfall().map(Outcome::Fractions);
        fractions.or(is_last.then_some(Outcome::UnluckyProjections))
    }

    /// Finds the next digit, after a save if it is time. Returns `false` if the primes are unlucky.
    pub(super) fn step(&self, pass: &mut DixonPass<'_, '_>) -> Result<bool, Error> {
        let save = |pass: &DixonPass<'_, '_>, to: &mut dyn Encoder| {
            self.passes.save(self.block, self.cursor.has_ties, pass, to)
        };
        self.passes.problem.context.saves().step((key(), pass), save, DixonPass::step)
    }

    /// Turns a complete pass into results. Returns `false` if it has kept too few digits for that.
    pub(super) fn round(&mut self, pass: &mut DixonPass<'_, '_>) -> Result<bool, Error> {
        let has_kept_enough = pass.has_kept_enough(&self.passes.plan);
        if has_kept_enough {
            self.passes.settle(pass, self.block)?;
            self.cursor.has_ties = true;
        } else {
            self.passes.expect_bits(pass.bits(&self.passes.plan));
        }
        Ok(has_kept_enough)
    }

    /// Multiplies Δ by what it lacks. If the pass has kept all its digits, they give the results.
    pub(super) fn extend_denominator(
        &mut self,
        shortfall: Shortfall,
        pass: &mut DixonPass<'_, '_>,
    ) -> Result<(), Error> {
        self.passes.extend_denominator(shortfall);
        let DixonPasses { plan, kept, numerator_bits, .. } = &*self.passes;
        if self.may_rescale
            && pass.has_kept_enough(plan)
            && pass.rescale(plan, &kept.denominator, *numerator_bits)?
        {
            self.passes.settle(pass, self.block)?;
        }
        Ok(())
    }

    /// Keeps the inverses modulo the primes of a finished pass for the next one.
    pub(super) fn keep_inverses(&mut self, pass: DixonPass<'_, 'a>) {
        self.passes.kept.lifter = Some(pass.lifter);
    }
}

impl<'r, 'a> DixonPasses<'r, 'a> {
    /// For the entries from `start` on. Even if none is wanted, a singular matrix is an error.
    pub(super) fn new(
        problem: &'r Problem<'r>,
        matrix: Coefficients<'a>,
        way: &'a Way<'a>,
        plan: LiftingPlan,
        kept: &'r mut Kept<'a>,
        start: usize,
    ) -> Result<Self, Error> {
        let numerator_bits =
            (problem.rhs.bits() as f64 + kept.growth_bits).min(plan.log2_numerators);
        let saved = problem.context.saves().resume(key());
        let mut run = Self { problem, matrix, way, plan, kept, numerator_bits, saved };
        if let Some(saved) = &mut run.saved {
            let (own_start, (denominator, bits)): (usize, (BigInt, f64)) = saved.read()?;
            if own_start != start || denominator < BigInt::ONE {
                return Err(malformed());
            }
            // An earlier search has no lattice, so it needs room for the digits of a scalar one.
            run.plan.is_vector &= saved.version() >= 3;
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
        let Self { problem, matrix, .. } = *self;
        let new = || match self.way {
            Way::Batches(choice) if self.plan.step.is_in_integers => {
                IntegerLifter::by_batches(problem, &*choice.route, self.plan.step.workers)
                    .map(Lifter::Integer)
            }
            Way::Batches(choice) => {
                BatchLifter::new(problem, matrix, &*choice.route, self.plan.step.workers)
                    .map(Lifter::Batches)
            }
            Way::Power(route) => {
                IntegerLifter::by_power(problem, matrix, route).map(Lifter::Integer)
            }
            Way::FractionFree(_) => {
                Err(Error::Invalid("fraction-free elimination has no steps".into()))
            }
        };
        self.kept.lifter.take().map_or_else(new, Ok)
    }

    /// As [`LiftingPlan::rescaling_bytes`], while Δ is sought.
    fn rescaling_bytes(&self) -> Option<usize> {
        self.plan.rescaling_bytes(self.problem).filter(|_| self.kept.denominator.is_one())
    }

    /// The digits to keep of an entry that has so many `bits` to come.
    fn capacity(&self, bits: f64, has_ties: bool) -> usize {
        if has_ties { self.plan.whole_entries(bits, 0).0 } else { self.plan.capacity(bits) }
    }

    /// Reserves a pass for `count` entries of a `block`, and returns how many of them it has room
    /// for.
    fn reserve(
        &self,
        block: &EntryBlock,
        mut count: usize,
        has_ties: bool,
    ) -> Result<usize, Error> {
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
        let step = plan.step;
        let (stage, search_bits, bits) = match self.kept.denominator.is_one() {
            true => ("denominator", plan.search_bits(), plan.log2_numerators),
            false => ("lifting", 0.0, self.numerator_bits),
        };
        let block = plan.block(problem, bits, bits);
        let passes = problem.layout.passes(problem.layout.len() - start, block);
        let passes = if self.rescaling_bytes().is_some() { 0 } else { passes };
        let steps = (search_bits + bits * passes as f64) / plan.step.bits;
        let setup = if self.kept.lifter.is_some() { 0.0 } else { step.setup_work };
        problem.context.expect(stage, step.workers as f64 * (setup + steps * step.solve_work));
    }

    /// Puts the results of a complete pass in the `block`, and a zero for each that another process
    /// has.
    fn settle(&self, pass: &mut DixonPass<'_, '_>, block: &mut EntryBlock) -> Result<(), Error> {
        let (denominator, mut ties) =
            (&self.kept.denominator * &self.problem.rhs.denominator, Vec::new());
        pass.wanted.iter().for_each(|&k| block.set(k, Number::ZERO));
        for (k, number) in pass.numbers(&self.plan, &self.matrix, &denominator)? {
            number.map_or_else(|| ties.push(k), |number| block.set(k, number));
        }
        for k in self.problem.context.team().gather(ties)?.concat() {
            block.entries[k - block.start] = None;
        }
        Ok(())
    }

    fn save(
        &self,
        block: &EntryBlock,
        has_ties: bool,
        pass: &DixonPass<'_, '_>,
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

    /// Fills in what was known of a `block`, and makes it no longer than it was. Returns the
    /// entries that the saved pass is for.
    fn restore(&self, block: &mut EntryBlock, saved: &mut Saved) -> Result<Cursor, Error> {
        let [length, known]: [usize; 2] = saved.read()?;
        block.entries.truncate(length.max(1));
        for _ in 0..known {
            let (k, number) = saved.read()?;
            if (block.start..block.end()).contains(&k) {
                let is_own = self.problem.context.team().owns(self.problem.layout.position(k).0);
                block.set(k, if is_own { number } else { Number::ZERO });
            }
        }
        let (has_ties, [first, most]): (bool, [usize; 2]) = saved.read()?;
        ((block.start..self.problem.layout.len()).contains(&first) && most > 0)
            .then_some(Cursor { first, most, has_ties })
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
