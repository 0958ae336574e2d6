//! The lifting loop: Algorithm 2 of Liu, Nguyen and Yang, with its section 5.2.
//!
//! With a common denominator Δ of the solution, y = Δ·N⁻¹·c is an integer vector. Its digits in
//! base M are found from the lowest up, one solve modulo M each, and only the leading ones of each
//! entry are kept. The loop ends on a zero residual, which proves the result. When the digits
//! wanted do not fit the budget, it runs once for each block of entries.
//!
//! It takes about 3·log₂|det N|/log₂ M steps, two thirds of them to find Δ, and O(n) words. Where
//! there is room to keep the digits of that search, their product with Δ spares the last third.

mod denominator;
mod leading;
mod lifter;
mod pass;
mod plan;
mod run;
mod stream;

use ff_plan::{Choice, Price};
use matvec_core::engine::{Context, Cost, out_of_step};
use matvec_core::{Error, Method};
use num_bigint::BigInt;

use self::lifter::Lifter;
use self::plan::Plan;
use self::run::Run;
use crate::delivery::{self, deliver};
use crate::planner::Subject;
use crate::problem::{Problem, Sink};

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

    /// Whether the checkpoint has anything of it.
    pub(crate) fn is_begun(context: &Context) -> bool {
        Self::has_state(context) || context.saves().have(delivery::key(0))
    }

    /// Returns whether the checkpoint was saved in the middle of a pass.
    pub(crate) fn has_state(context: &Context) -> bool {
        context.saves().have(run::key())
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
        if problem.context.team().gather(start)?.iter().any(|&other| other != start) {
            return Err(out_of_step());
        }
        let start = delivery::replay(problem, start, sink)?;
        self.0.with_dependent_mut(|Source { subject, choice }, kept| {
            let mut run = Run::new(problem, (*subject, &*choice.route), plan, kept, start)?;
            deliver(problem, &mut run, start, sink)?;
            run.end();
            Ok(choice.route.method())
        })
    }
}
