//! Dixon's p-adic lifting ("Exact Solution of Linear Equations Using P-adic Expansions"), in the
//! linear-space form of Algorithm 2 and section 5.2 of Liu, Nguyen and Yang. The loop is in
//! `dixon`.
//!
//! With a common denominator Δ of the solution, y = Δ·N⁻¹·c is an integer vector. Its digits in
//! base M are found from the lowest up, one solve modulo M each, and only the leading ones of each
//! entry are kept. The loop ends on a zero residual, which proves the result. When the digits
//! wanted do not fit the budget, it runs once for each block of entries.
//!
//! It takes about 2.2·log₂|det N|/log₂ M steps, over half of them to find Δ, and O(n) words. Where
//! there is room to keep the digits of that search, their product with Δ spares the rest. M is a
//! product of batches of primes, or a power of one prime. The steps are in `step` and `integer`.

mod base;
mod choice;
mod denominator;
mod dixon;
mod integer;
mod leading;
mod lifter;
mod pass;
mod passes;
mod plan;
mod step;
mod stream;

use matvec_core::engine::{Context, out_of_step};
use matvec_core::{Error, Method};
use num_bigint::BigInt;

use self::choice::Way;
pub(crate) use self::choice::{Choice, choose, least_bytes, least_work, price};
pub(crate) use self::denominator::SPARE_FACTOR;
use self::lifter::Lifter;
use self::passes::DixonPasses;
use self::plan::LiftingPlan;
use crate::coefficients::Coefficients;
use crate::delivery::{self, deliver};
use crate::fraction_free::{Factors, FractionFree};
use crate::problem::{Problem, Sink};

self_cell::self_cell!(
    struct Cell<'a> {
        owner: Source<'a>,
        #[not_covariant]
        dependent: Kept,
    }
);

struct Source<'a> {
    matrix: Coefficients<'a>,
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
    /// The factors, where fraction-free elimination takes the place of the loop.
    factors: Option<Factors>,
}

/// A matrix with a route, and with the inverses that it has given.
pub(crate) struct Lifting<'a>(Cell<'a>);

impl<'a> Lifting<'a> {
    pub(crate) fn new(matrix: Coefficients<'a>, choice: Choice<'a>) -> Self {
        Self(Cell::new(Source { matrix, choice }, |_| Kept {
            lifter: None,
            denominator: BigInt::ONE,
            growth_bits: 0.0,
            factors: None,
        }))
    }

    /// The route, without what it has prepared.
    pub(crate) fn into_choice(self) -> Choice<'a> {
        self.0.into_owner().choice
    }

    /// Returns the plan of the loop, or else the elimination that takes its place.
    fn plan(&self, problem: &Problem<'_>) -> Result<LiftingPlan, FractionFree<'a>> {
        let room = problem.room();
        let cost = match &self.0.borrow_owner().choice.way {
            Way::Batches(choice) => choice.route.cost(),
            Way::Power(route) => {
                return Ok(LiftingPlan::of_steps(problem, route.cost(problem), room));
            }
            Way::FractionFree(elimination) => return Err(*elimination),
        };
        let like = |lifter: &Lifter<'_>| {
            LiftingPlan::with_workers(
                problem,
                &cost,
                room,
                lifter.workers(),
                lifter.is_in_integers(),
            )
        };
        let kept = self.0.with_dependent(|_, kept| kept.lifter.as_ref().map(like));
        Ok(kept.flatten().unwrap_or_else(|| LiftingPlan::new(problem, &cost, room)))
    }

    pub(crate) fn least_bytes(&self, problem: &Problem<'_>) -> usize {
        self.plan(problem).map_or_else(|by| by.price(problem).bytes, |plan| plan.least_bytes())
    }

    /// Whether the checkpoint has anything of it.
    pub(crate) fn is_begun(context: &Context) -> bool {
        context.saves().have(passes::key()) || context.saves().have(delivery::key(0))
    }

    /// Sends the entries from `start` on to `sink`. Returns the name of the route.
    pub(crate) fn solve(
        &mut self,
        problem: &Problem<'_>,
        start: usize,
        sink: &mut Sink<'_>,
    ) -> Result<Method, Error> {
        let plan = match self.plan(problem) {
            Ok(plan) => plan,
            Err(elimination) => {
                let solved = self.0.with_dependent_mut(|_, kept| {
                    elimination.solve(&mut kept.factors, problem, start, sink)
                });
                return solved.map(|()| Method::Elimination);
            }
        };
        problem.reserve(plan.least_bytes())?;
        if problem.context.team().gather(start)?.iter().any(|&other| other != start) {
            return Err(out_of_step());
        }
        let start = delivery::replay(problem, start, sink)?;
        self.0.with_dependent_mut(|Source { matrix, choice }, kept| {
            let mut run = DixonPasses::new(problem, *matrix, &choice.way, plan, kept, start)?;
            deliver(problem, &mut run, start, sink)?;
            run.end();
            Ok(choice.method())
        })
    }
}
