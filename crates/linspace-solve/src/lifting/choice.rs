//! The choice of a way to lift: modulo batches of primes by a route that `ff-plan` chooses, or
//! modulo a power of one prime. Fraction-free elimination takes its place where that is faster.

use ff_plan::{LEAST_GAIN, LONG_JOB, Planner, Price, time_of};
use matvec_core::engine::{Cost, Route};
use matvec_core::{Error, Method};

use super::integer::PowerRoute;
use super::plan::LiftingPlan;
use crate::coefficients::Coefficients;
use crate::fraction_free::FractionFree;
use crate::problem::Problem;
use crate::residues;

/// A way to lift, with its price.
pub(crate) struct Choice<'a> {
    pub(super) way: Way<'a>,
    pub(crate) price: Price,
    /// The price of a far faster elimination that does not fit, if one is known.
    pub(crate) missed: Option<Price>,
}

pub(super) enum Way<'a> {
    Batches(ff_plan::Choice<'a>),
    Power(PowerRoute<'a>),
    FractionFree(FractionFree<'a>),
}

impl Choice<'_> {
    pub(crate) fn method(&self) -> Method {
        match &self.way {
            Way::Batches(choice) => choice.route.method(),
            Way::Power(_) | Way::FractionFree(_) => Method::Elimination,
        }
    }

    /// Returns whether it inverts a matrix of one diagonal block modulo one prime. It has then beaten
    /// the routes that the CRT loop could take.
    pub(crate) fn is_dense_whole(&self) -> bool {
        matches!(&self.way, Way::Power(route) if route.is_one_block)
    }

    /// Does `work` with a route for the determinant modulo a few batches of primes.
    pub(crate) fn with_determinant_route<T>(
        &self,
        problem: &Problem<'_>,
        matrix: Coefficients<'_>,
        work: impl FnOnce(&dyn Route) -> Result<T, Error>,
    ) -> Result<T, Error> {
        match &self.way {
            Way::Batches(choice) => work(&*choice.route),
            Way::Power(route) if let Some(dense) = route.for_determinants() => work(&dense),
            _ => work(&*residues::choose_any(problem, matrix)?.route),
        }
    }
}

/// Returns the way in which lifting is fastest, unless `method` names a route. An elimination
/// modulo batches is passed over if its analysis and first factorisation exceed the `work_limit`.
pub(crate) fn choose<'a>(
    problem: &Problem<'_>,
    matrix: Coefficients<'a>,
    method: Method,
    work_limit: f64,
) -> Result<Choice<'a>, Error> {
    let may_eliminate = matches!(method, Method::Auto | Method::Elimination | Method::Refine);
    let (room, widest_room) = (problem.room(), problem.widest_room());
    let [within, widened] = [room, widest_room]
        .map(|room| without_batches(problem, matrix, room).filter(|_| may_eliminate));
    let fitting = within.as_ref().map(|power| power.price).filter(|price| price.bytes <= room);

    let price = |cost: &Cost, room| price(problem, cost, room);
    let planner = Planner::new(method, room, &price, matrix.context);
    let work_limit = fitting.map_or(work_limit, |price| price.work.min(work_limit));
    let batches = match planner.patience(work_limit).for_solves(matrix.operator(), matrix.form) {
        Ok(batches) => batches,
        Err(error @ Error::TooLarge(_)) => {
            return within.filter(|_| fitting.is_some()).ok_or(error);
        }
        Err(error) => return Err(error),
    };
    // The faster of those that fit wins, or else the smaller. The planner may have widened the room.
    let room = problem.room().max(room);
    let rank = |price: Price| (price.bytes.max(room), price.work);
    let (price, missed) = (batches.price, batches.missed);
    let batches = Choice { way: Way::Batches(batches), price, missed };
    let best = within.filter(|power| rank(power.price) < rank(price)).unwrap_or(batches);
    let present = if best.price.bytes <= room { best.price.work } else { f64::INFINITY };
    let repays = |power: &Choice<'_>| {
        LEAST_GAIN * power.price.work <= present
            && time_of(present) > LONG_JOB
            && problem.makes_room(power.price.bytes)
    };
    Ok(widened.filter(repays).unwrap_or(best))
}

/// Returns the fastest way without batches of primes that fits `room`, or else the smallest.
fn without_batches<'a>(
    problem: &Problem<'_>,
    matrix: Coefficients<'a>,
    room: usize,
) -> Option<Choice<'a>> {
    let priced = |route: PowerRoute<'a>| {
        let price = LiftingPlan::of_steps(problem, route.cost(problem), room).price(problem);
        Choice { way: Way::Power(route), price, missed: None }
    };
    let rank = |choice: &Choice<'_>| (choice.price.bytes.max(room), choice.price.work);
    let choices = PowerRoute::candidates(problem, matrix).into_iter().map(priced);
    let fraction_free = matrix.operand.stored().and_then(|a| FractionFree::new(a, matrix.context));
    let choices = choices.chain(fraction_free.map(|route| Choice {
        way: Way::FractionFree(route),
        price: route.price(problem),
        missed: None,
    }));
    choices.reduce(|best, next| if rank(&next) < rank(&best) { next } else { best })
}

/// Returns the price of lifting modulo batches by a route of this `cost`, within `room`.
pub(crate) fn price(problem: &Problem<'_>, cost: &Cost, room: usize) -> Price {
    LiftingPlan::new(problem, cost, room).price(problem)
}

/// Returns a lower bound on the work of lifting. Modulo batches, a solve is taken for one product.
pub(crate) fn least_work(problem: &Problem<'_>, matrix: Coefficients<'_>) -> f64 {
    let mut cost = Cost::default();
    (cost.prime_bits, cost.solve_work) =
        (ff_lanes::Batch::MAX_BITS, problem.a.profile().product_work);
    let power = without_batches(problem, matrix, problem.room());
    price(problem, &cost, problem.room()).work.min(power.map_or(f64::INFINITY, |by| by.price.work))
}

/// Returns the least heap in which a lifting is sure to be possible.
pub(crate) fn least_bytes(problem: &Problem<'_>, matrix: Coefficients<'_>) -> Result<usize, Error> {
    let plain = Coefficients { form: None, ..matrix };
    let by_products = choose(problem, plain, Method::Wiedemann, f64::INFINITY)?.price.bytes;
    Ok(without_batches(problem, matrix, 0)
        .map_or(by_products, |power| power.price.bytes.min(by_products)))
}
