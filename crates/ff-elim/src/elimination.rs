//! LU factorisation of the diagonal blocks behind the [`Route`] seam.
//!
//! The order and the patterns are found once. A batch of primes then takes 64 bytes for each entry
//! of the factors, and a solve reads each once. Nothing is random but the primes: a lane is unlucky
//! only if its prime divides one of at most n nonzero minors.

use std::ops::Range;

use ff_lanes::{Batch, LANES, Lanes, LimbMatrix};
use matvec_core::engine::{Context, Cost, Draw, Inversion, Route};
use matvec_core::{Error, Method};

use crate::BlockForm;
use crate::analysis::Plan;
use crate::limits::{Ledger, Limits, Refusal, Stop};
use crate::numeric::{Factors, Pivots};

/// What an [`Elimination`] is for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// Solves and the determinant.
    Solve,
    /// The determinant alone, in about half the memory. [`Route::invert`] is an error.
    Determinant,
    /// Likewise, the product of the determinants of these diagonal blocks, without
    /// [`BlockForm::sign`]. Time and memory are those of these blocks.
    BlockDeterminant(Range<usize>),
}

impl Goal {
    /// The bytes of the values kept for so many entries of L and of U.
    pub(crate) fn kept_bytes(&self, lower: usize, upper: usize) -> usize {
        (upper + if *self == Self::Solve { lower } else { 0 }).saturating_mul(Lanes::BYTES)
    }

    /// The same for factors of so many entries, if L and U are of one size.
    pub(crate) fn least_bytes(&self, entries: usize) -> usize {
        self.kept_bytes(entries / 2, entries / 2)
    }
}

/// An integer matrix with a pivot order, ready to be factored modulo any batch of primes.
pub struct Elimination<'a> {
    matrix: &'a LimbMatrix,
    form: &'a BlockForm,
    plan: Plan,
    solves: bool,
    odd: bool,
    cost: Cost,
    shared_bytes: usize,
    least_limit: usize,
    analysis_work: f64,
}

impl<'a> Elimination<'a> {
    /// Analyses `matrix`, whose block form is `form`, or refuses as soon as it foresees that a
    /// limit would be passed.
    pub fn new(
        matrix: &'a LimbMatrix,
        form: &'a BlockForm,
        goal: Goal,
        limits: Limits,
        context: &Context,
    ) -> Result<Result<Self, Refusal>, Error> {
        let count = form.block_count();
        let (blocks, odd) = match &goal {
            Goal::BlockDeterminant(blocks) => (blocks.clone(), false),
            _ => (0..count, form.sign() < 0),
        };
        if blocks.start > blocks.end || blocks.end > count {
            return Err(Error::Invalid(format!("there are {count} blocks, not {blocks:?}")));
        }
        form.check(matrix, blocks.clone())?;
        let mut ledger = Ledger::new(limits, context);
        let analyse = || {
            let plan = Plan::new(matrix, form, blocks, &goal, &mut ledger)?;
            let solves = goal == Goal::Solve;
            let mut cost = Cost::default();
            cost.prime_bits = Batch::MAX_BITS;
            (cost.determinant_work, cost.invert_work) = (ledger.committed.1, ledger.committed.1);
            cost.solve_work = plan.solve_work;
            (cost.inverse_bytes, cost.setup_bytes) = Factors::bytes(&plan, solves);
            let (shared_bytes, analysis_work) = (ledger.held, ledger.work);
            let least_limit = ledger.peak.max(shared_bytes.saturating_add(cost.setup_bytes));
            ledger.require(least_limit, Some(least_limit))?;
            ledger.close()?;
            let odd = odd ^ plan.odd;
            Ok(Self {
                matrix,
                form,
                plan,
                solves,
                odd,
                cost,
                shared_bytes,
                least_limit,
                analysis_work,
            })
        };
        let outcome = { analyse }();
        context.note(ledger.most_held);
        match outcome {
            Ok(elimination) => Ok(Ok(elimination)),
            Err(Stop::Refused(refusal)) => Ok(Err(refusal)),
            Err(Stop::Failed(error)) => Err(error),
        }
    }

    /// The heap of the analysis, which all batches share. The [`Cost`] comes on top of it.
    pub fn shared_bytes(&self) -> usize {
        self.shared_bytes
    }

    /// The least byte limit under which [`new`](Self::new) succeeds.
    pub fn least_limit(&self) -> usize {
        self.least_limit
    }

    /// The work that the analysis took.
    pub fn analysis_work(&self) -> f64 {
        self.analysis_work
    }

    /// The entries of L and U together, with the zeros of their dense parts.
    pub fn fill(&self) -> usize {
        self.plan.entries()
    }

    fn factor(
        &self,
        batch: Batch,
        keep_lower: bool,
        context: &Context,
    ) -> Result<(Factors<'_>, Pivots), Error> {
        let mut pivots = Pivots::new(self.odd);
        let input = (self.matrix, self.form, &self.plan);
        Ok((Factors::new(input, (batch, keep_lower), &mut pivots, context)?, pivots))
    }
}

impl Route for Elimination<'_> {
    fn method(&self) -> Method {
        Method::Elimination
    }

    fn cost(&self) -> Cost {
        self.cost
    }

    fn determinant(&self, draw: Draw, context: &Context) -> Result<[Option<u64>; LANES], Error> {
        Ok(self.factor(draw.batch, false, context)?.1.determinants(&draw.batch))
    }

    fn invert(&self, draw: Draw, context: &Context) -> Result<Inversion<'_>, Error> {
        if !self.solves {
            return Err(Error::Invalid(
                "the elimination was prepared for determinants only".into(),
            ));
        }
        let (factors, pivots) = self.factor(draw.batch, true, context)?;
        Ok(pivots.failure().unwrap_or_else(|| Inversion::Ready(Box::new(factors))))
    }
}
