//! A determinant as the product of those of the diagonal blocks, in O(n) words beyond their routes.
//!
//! Each block needs only as many primes as its own determinant has bits.

use ff_lanes::{Batch, Lanes, LimbMatrix};
use ff_plan::{Block, BlockForm, Blocks, Choice, Price, Structure};
use ff_wiedemann::Wiedemann;
use matvec_core::engine::{Digest, Held, Primes, Route, put_all};
use matvec_core::{BigInt, Error, Method, Operator};
use num_traits::Zero;

use crate::Problem;
use crate::crt::CrtJob;
use crate::engine::Found;

/// A stored matrix with its block form, unless its pattern makes it singular.
pub(crate) struct BlockProduct<'a> {
    problem: Problem<'a>,
    matrix: &'a LimbMatrix,
    form: Option<BlockForm>,
    /// The room that is needed to be sure of every block.
    least: usize,
    held: Held<'a>,
}

impl<'a> BlockProduct<'a> {
    /// Absent for a black box, and if the budget is too small to be sure of every block.
    pub(crate) fn new(problem: Problem<'a>) -> Result<Option<Self>, Error> {
        let Problem { a, context, .. } = problem;
        let Some(matrix) = a.entries().map(|matrix| matrix.numerators()) else { return Ok(None) };
        let n = matrix.rows();
        if BlockForm::peak_bytes(n) > problem.room() {
            return Ok(None);
        }
        context.note(BlockForm::peak_bytes(n));
        let Structure::Blocks(form) = BlockForm::find(matrix, context)? else {
            return Ok(Some(Self { problem, matrix, form: None, least: 0, held: context.hold(0) }));
        };
        let factors =
            form.blocks().filter(|block| block.len() > 1).count() * 2 * size_of::<BigInt>();
        let bytes = BlockForm::kept_bytes(n) + Blocks::bytes(&form) + factors;
        // No block takes more than the whole matrix does with one more vector.
        let least =
            problem.job().price(&Wiedemann::new(a)?.cost(), 0).bytes + (n + 16) * Lanes::BYTES;
        let needs_least = form.largest_block() > 1 && problem.method != Method::Elimination;
        let least = usize::from(needs_least) * least;
        if bytes + least > problem.room() {
            return Ok(None);
        }
        Ok(Some(Self { problem, matrix, form: Some(form), least, held: context.hold(bytes) }))
    }

    pub(crate) fn value(&self) -> Result<Found, Error> {
        let Problem { method, context, .. } = self.problem;
        // Reading a triangular matrix or a pattern is the simplest elimination.
        let method = if method == Method::Auto { Method::Elimination } else { method };
        let mut found = Found { value: BigInt::ZERO, method };
        let Some(form) = &self.form else { return Ok(found) };
        let blocks = Blocks::new(self.matrix, form, context)?;
        let mut primes = Primes::new(context, Batch::MAX_BITS);
        let mut factors = Vec::with_capacity(blocks.large().len());
        let largest = form.largest_block();
        for (block, job) in self.jobs(&blocks) {
            let choice = self.choose(block, job, form)?;
            let key = Digest::named("block", |to| {
                [form.rows(), form.columns()]
                    .iter()
                    .for_each(|order| put_all(&order[block.positions()], to));
            });
            let job = CrtJob { key, ..job };
            let factor = job.determinant(&*choice.route, &BigInt::ONE, &mut primes)?;
            if factor.is_zero() || block.shape().0 == largest {
                found.method = choice.route.method();
            }
            if factor.is_zero() {
                return Ok(found);
            }
            factors.push(factor);
        }
        let singles = blocks.singles().map(|(row, column)| self.matrix.get(row, column));
        found.value = product(&mut singles.chain(factors)) * form.sign();
        Ok(found)
    }

    pub(crate) fn price(&self) -> Result<Price, Error> {
        let mut total = Price { work: 0.0, bytes: self.least };
        let Some(form) = &self.form else { return Ok(total) };
        let blocks = Blocks::new(self.matrix, form, self.problem.context)?;
        for (block, job) in self.jobs(&blocks) {
            let Price { work, bytes } = self.choose(block, job, form)?.price;
            total = Price { work: total.work + work, bytes: total.bytes.max(bytes) };
        }
        Ok(Price { bytes: total.bytes + self.held.bytes(), ..total })
    }

    fn jobs<'b>(
        &self,
        blocks: &'b Blocks<'b>,
    ) -> impl Iterator<Item = (&'b Block<'b>, CrtJob<'a>)> {
        let weight = |block: &Block<'_>| (block.shape().0 as f64).powi(3);
        let mut remaining: f64 = blocks.large().iter().map(weight).sum();
        let peers = blocks.large().len();
        let log2_allowed = self.problem.log2_allowed - (peers as f64).log2();
        let whole = CrtJob { peers, log2_allowed, ..self.problem.job() };
        blocks.large().iter().map(move |block| {
            remaining -= weight(block);
            let log2_bound = block.profile().log2_minors.min(whole.log2_bound);
            (block, CrtJob { log2_bound, later: remaining.max(0.0) / weight(block), ..whole })
        })
    }

    fn choose<'b>(
        &'b self,
        block: &'b Block<'b>,
        job: CrtJob<'_>,
        form: &'b BlockForm,
    ) -> Result<Choice<'b>, Error> {
        self.problem.with_planner(job, |planner| planner.for_determinant(block, self.matrix, form))
    }
}

/// Multiplies factors of like size, as a binary counter carries.
pub(crate) fn product(factors: &mut dyn Iterator<Item = BigInt>) -> BigInt {
    let mut partial: Vec<BigInt> = Vec::new();
    for (count, mut factor) in (1u64..).zip(factors) {
        for _ in 0..count.trailing_zeros() {
            factor *= partial.pop().unwrap_or(BigInt::ONE);
        }
        partial.push(factor);
    }
    partial.into_iter().rev().product()
}
