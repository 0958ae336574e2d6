//! Chooses the fastest route modulo primes that fits the budget, for solves and determinants.
//!
//! The module [`field`] is for those who work modulo one prime of their own:
//!
//! ```
//! use ff_plan::field::{Matrix, Options, Prime, rank};
//! let a = Matrix::from_rows([[1, 2, 3], [4, 5, 6]])?;
//! assert_eq!(rank(&a, Prime::new(3).unwrap(), &Options::new())?.value, 1);
//! # Ok::<(), ff_plan::field::Error>(())
//! ```
//!
//! The [`Planner`] serves the loops that work over Z and Q:
//!
//! ```
//! use ff_plan::{Planner, Price};
//! use matvec_core::{Matrix, Method, Options, engine::Context};
//! let (a, context) = (Matrix::from_rows([[2, 1], [1, 3]])?, Context::new(&Options::new())?);
//! let price = |cost: &_, _room| Price::of_solves(cost, 100);
//! let planner = Planner::new(Method::Wiedemann, usize::MAX, &price, &context);
//! assert_eq!(planner.for_solves(&a, None)?.route.method(), Method::Wiedemann);
//! # Ok::<(), matvec_core::Error>(())
//! ```
//!
//! Each route states its [`Cost`] for one batch of primes, and the caller turns that into the
//! [`Price`] of its own loop. Wiedemann's price is known at once, for each size of block. That of
//! elimination takes an analysis, which stops as soon as it foresees that it cannot win or cannot
//! fit. Under an `auto` budget, the planner takes more memory when that makes a long job several
//! times faster.

mod by_blocks;
pub mod field;
mod shortage;
mod structured;

#[doc(hidden)]
pub use ff_elim::engine::{DenseSquare, FLOAT_PRIME_BITS, Partition, UnitPivots};
pub use ff_elim::{Block, BlockForm, Blocks, Local, Structure, local_smith_form};
use ff_elim::{Elimination, Goal, Limits, Refusal};
use ff_lanes::LimbMatrix;
use ff_wiedemann::Wiedemann;
use matvec_core::engine::{Context, Cost, Held, Route};
use matvec_core::{Budget, Error, Method, Operator, Prediction};

use crate::by_blocks::ByBlocks;
use crate::shortage::{Fallback, rough_elimination_cost};
#[doc(hidden)]
pub use crate::shortage::{LEAST_GAIN, LONG_JOB, SLOW_FALLBACK, time_of};

/// What a whole job takes with some route.
#[derive(Clone, Copy, Debug)]
pub struct Price {
    /// The work of the busiest thread.
    pub work: f64,
    /// The least heap that will do.
    pub bytes: usize,
}

impl Price {
    /// What users are told of `method`. It has no time unless it fits the `room`.
    pub fn prediction(self, method: Method, room: usize, context: &Context) -> Prediction {
        let work = (self.bytes <= room).then_some(self.work);
        Prediction::new(method, work, Some(context.total(self.bytes)))
    }

    /// The price of inverting modulo one batch and solving `count` times.
    pub fn of_solves(cost: &Cost, count: usize) -> Self {
        let bytes = cost.setup_bytes.max(cost.inverse_bytes);
        Self { work: cost.invert_work + count as f64 * cost.solve_work, bytes }
    }
}

/// A route with its price.
pub struct Choice<'a> {
    /// The route.
    pub route: Box<dyn Route + 'a>,
    /// The price of the job, with what the route itself keeps in its bytes.
    pub price: Price,
    /// The price of a far faster route that does not fit, if one is known. Its bytes are the budget
    /// of the whole run.
    #[doc(hidden)]
    pub missed: Option<Price>,
    held: Held<'a>,
}

/// The terms of a choice.
#[derive(Clone, Copy)]
pub struct Planner<'a, 'p> {
    method: Method,
    room: usize,
    work_limit: f64,
    price: &'p dyn Fn(&Cost, usize) -> Price,
    context: &'a Context,
}

impl<'a, 'p> Planner<'a, 'p> {
    /// Chooses within `room` bytes, unless `method` names a route. `price` is given the cost of a
    /// route and the room that the route leaves.
    pub fn new(
        method: Method,
        room: usize,
        price: &'p dyn Fn(&Cost, usize) -> Price,
        context: &'a Context,
    ) -> Self {
        Self { method, room, work_limit: f64::INFINITY, price, context }
    }

    /// Passes over an elimination whose analysis and first factorisation exceed `work`.
    #[must_use]
    pub fn patience(self, work: f64) -> Self {
        Self { work_limit: work, ..self }
    }

    /// The route for solves with `a`, whose block form is `form`. If none fits, it is the smallest.
    pub fn for_solves(
        &self,
        a: &'a dyn Operator,
        form: Option<&'a BlockForm>,
    ) -> Result<Choice<'a>, Error> {
        let (best, count) = self.by_products(a)?;
        let mut best = self.or_structured(best, a)?;
        let Some((matrix, form)) = a.entries().map(|matrix| matrix.numerators()).zip(form) else {
            return match (self.method, a.entries()) {
                (Method::Elimination, None) => Err(self.method.needs_entries()),
                (Method::Elimination, Some(_)) => Err(self.too_much_fill(0)),
                _ => Ok(best),
            };
        };
        let held = ByBlocks::bytes(form);
        if form.block_count() > 1 && self.method != Method::Elimination {
            // Small diagonal blocks may do better without the projections that suit the whole.
            let is_optional = count.is_some() && self.method != Method::Block;
            for count in [count].into_iter().chain(is_optional.then_some(None)) {
                if best.held.bytes() + held <= self.room {
                    let route =
                        ByBlocks::wiedemann(Blocks::new(matrix, form, self.context)?, count)?;
                    best = self.better(best, self.priced(route, held));
                }
            }
        }
        self.or_elimination(best, matrix, form, Goal::Solve)
    }

    /// The route for the determinant of one diagonal block of `matrix`.
    pub fn for_determinant(
        &self,
        block: &'a Block<'a>,
        matrix: &'a LimbMatrix,
        form: &'a BlockForm,
    ) -> Result<Choice<'a>, Error> {
        let (best, _) = self.by_products(block)?;
        let goal = Goal::BlockDeterminant(block.index()..block.index() + 1);
        self.or_elimination(best, matrix, form, goal)
    }

    /// The best route that needs products alone, with its number of blocks if it has projections.
    fn by_products(&self, a: &'a dyn Operator) -> Result<(Choice<'a>, Option<usize>), Error> {
        /// Below this order projections gain less than pricing them takes.
        const LEAST_ORDER: usize = 128;
        let scalar = Wiedemann::new(a)?;
        let is_forced = self.method == Method::Block;
        let may_project = match self.method {
            Method::Wiedemann | Method::Elimination => false,
            _ => is_forced || a.shape().0 >= LEAST_ORDER,
        };
        let counts = scalar.block_counts().filter(|_| may_project).map(Some);
        let choices = (!is_forced).then_some(None).into_iter().chain(counts).map(|count| {
            (self.priced(count.map_or(scalar, |count| scalar.in_blocks(count, None)), 0), count)
        });
        let best =
            choices.reduce(|best, next| if self.beats(&next.0, &best.0) { next } else { best });
        Ok(best.unwrap_or_else(|| (self.priced(scalar, 0), None)))
    }

    fn or_elimination(
        &self,
        rival: Choice<'a>,
        matrix: &'a LimbMatrix,
        form: &'a BlockForm,
        goal: Goal,
    ) -> Result<Choice<'a>, Error> {
        let is_forced = self.method == Method::Elimination;
        let work = match self.method {
            Method::Wiedemann | Method::Block => return Ok(rival),
            Method::Elimination => f64::INFINITY,
            _ if rival.price.bytes > self.room => self.work_limit,
            _ => self.work_limit.min(rival.price.work / 2.0),
        };
        let room = self.room.saturating_sub(rival.held.bytes());
        let may_widen =
            is_forced || rival.price.bytes > self.room || time_of(rival.price.work) > LONG_JOB;
        let spare = if may_widen { self.context.spare_beyond(room) } else { 0 };
        let limits = Limits::new(room.saturating_add(spare), work);
        match Elimination::new(matrix, form, goal, limits, self.context)? {
            Ok(elimination) => {
                let planner = self.widened(&elimination, (!is_forced).then_some(&rival), spare);
                let price = planner.price_of_elimination(&elimination);
                let held = self.context.hold(elimination.shared_bytes());
                let choice = Choice { route: Box::new(elimination), price, missed: None, held };
                if is_forced || planner.beats(&choice, &rival) {
                    return Ok(choice);
                }
                let cost = choice.route.cost();
                let shared = choice.held.bytes();
                drop(choice);
                Ok(match price.bytes > planner.room {
                    true => self.fallback(rival, &cost, shared, true),
                    false => rival,
                })
            }
            Err(Refusal::Memory { at_least, estimate, .. }) => {
                let bytes = estimate.unwrap_or(0).max(at_least);
                if is_forced {
                    return Err(self.too_much_fill(bytes));
                }
                // An analysis that stopped early has seen only a part of the fill.
                let bytes = if estimate.is_some() { bytes } else { bytes.saturating_mul(4) };
                Ok(self.fallback(rival, &rough_elimination_cost(bytes), 0, estimate.is_some()))
            }
            Err(_) => Ok(rival),
        }
    }

    fn price_of_elimination(&self, elimination: &Elimination<'_>) -> Price {
        let price = self.price_beside(&elimination.cost(), elimination.shared_bytes());
        Price { bytes: price.bytes.max(elimination.least_limit()), ..price }
    }

    /// Widens the budget by up to `spare` bytes if the `elimination` then makes a long job several
    /// times faster, or if nothing else fits. Returns the terms from then on.
    fn widened(
        &self,
        elimination: &Elimination<'_>,
        rival: Option<&Choice<'_>>,
        spare: usize,
    ) -> Self {
        if spare == 0 {
            return *self;
        }
        let with = |extra: usize| Self { room: self.room.saturating_add(extra), ..*self };
        let work_with = |extra: usize| {
            let price = with(extra).price_of_elimination(elimination);
            if price.bytes <= with(extra).room { price.work } else { f64::INFINITY }
        };
        let rival = rival.map(|rival| rival.price).filter(|price| price.bytes <= self.room);
        let present = rival.map_or(f64::INFINITY, |price| price.work).min(work_with(0));
        let best = work_with(spare);
        if best.is_infinite() || LEAST_GAIN * best > present || time_of(present) <= LONG_JOB {
            return *self;
        }
        // The budget grows by no more than what gives nearly all of the gain.
        let sizes = (0..64).rev().map(|steps| (spare as f64 * 0.85f64.powi(steps)) as usize);
        let mut sizes = sizes.map(|extra| extra.min(spare));
        let extra = sizes.find(|&extra| work_with(extra) <= 1.1 * best).unwrap_or(spare);
        self.context.widen(extra);
        with(extra)
    }

    /// Makes `rival` tell the user of an elimination that does not fit, if that is far faster. The
    /// elimination has this `cost` beside its `shared` bytes, which may be guessed or `is_known`.
    fn fallback(
        &self,
        rival: Choice<'a>,
        cost: &Cost,
        shared: usize,
        is_known: bool,
    ) -> Choice<'a> {
        let time = time_of(rival.price.work);
        if time < SLOW_FALLBACK || cost.setup_bytes > usize::MAX >> 16 {
            return rival;
        }
        // A quarter more leaves room for the entries of a solution, and for a low estimate.
        let least = self.price_beside(cost, shared).bytes;
        let room = least.saturating_add(least / 4);
        let work = (Self { room, ..*self }).price_beside(cost, shared).work;
        if LEAST_GAIN * work > rival.price.work {
            return rival;
        }
        let reason = match is_known {
            true => "elimination would be far faster but does not fit the memory budget",
            false => "elimination may be far faster but its analysis passes the memory budget",
        };
        let budget = self.context.budget_for(room);
        let route = Box::new(Fallback { route: rival.route, reason, time, budget });
        Choice { route, missed: Some(Price { work, bytes: budget }), ..rival }
    }

    /// The refusal of a forced elimination. The fill is not known until its analysis fits.
    fn too_much_fill(&self, at_least: usize) -> Error {
        let size = self.context.total(at_least.max(self.room.saturating_add(1)));
        Error::TooLarge(format!(
            "elimination does not fit the memory budget: it takes at least {}, and perhaps far \
             more; give a much larger budget, or another method",
            Budget::rounded_up(size)
        ))
    }

    fn priced(&self, route: impl Route + 'a, held: usize) -> Choice<'a> {
        let price = self.price_beside(&route.cost(), held);
        Choice { route: Box::new(route), price, missed: None, held: self.context.hold(held) }
    }

    /// Returns the price of the job by a route of this `cost` that keeps `held` bytes.
    fn price_beside(&self, cost: &Cost, held: usize) -> Price {
        let price = (self.price)(cost, self.room.saturating_sub(held));
        Price { bytes: price.bytes.saturating_add(held), ..price }
    }

    fn better(&self, first: Choice<'a>, second: Choice<'a>) -> Choice<'a> {
        if self.beats(&second, &first) { second } else { first }
    }

    /// The faster of those that fit wins, or else the smaller.
    fn beats(&self, choice: &Choice<'_>, rival: &Choice<'_>) -> bool {
        let rank = |choice: &Choice<'_>| (choice.price.bytes.max(self.room), choice.price.work);
        rank(choice) < rank(rival)
    }
}
