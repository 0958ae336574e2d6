//! The choice between refinement and lifting. Among the routes that lifting can take, `ff-plan`
//! chooses.
//!
//! Knowing a route's price takes an analysis, and knowing whether refinement converges takes a
//! trial. Each is made only while lower bounds say that it may pay, and a trial is held to a share
//! of the price of its rival.

use ff_plan::{BlockForm, Choice, Planner, Price, Structure};
use matvec_core::engine::{Context, Cost, Held};
use matvec_core::{Certainty, Error, Matrix, Method, Operator, Options, Prediction};

use crate::cost;
use crate::lifting::{self, Lifting};
use crate::problem::Problem;
use crate::refine::{self, Refiner, Trials};

/// Refinement is not tried unless it can be so many times as fast as lifting.
const LEAST_GAIN: f64 = 1.5;

/// A route with what it has prepared.
pub(crate) enum Engine<'a> {
    Refinement(Box<Refiner<'a>>),
    Lifting(Lifting<'a>),
}

impl Engine<'_> {
    /// Whether there is room to use it on another problem.
    pub(crate) fn fits(&self, problem: &Problem<'_>) -> bool {
        let bytes = match self {
            Self::Refinement(refiner) => refiner.least_bytes(problem),
            Self::Lifting(lifting) => lifting.least_bytes(problem),
        };
        bytes <= problem.room()
    }
}

/// Counts the block form against the budget, also where it does not fit: a budget that is then
/// said to do must have room for it.
pub(crate) fn hold_form<'a>(problem: &Problem<'a>) -> Held<'a> {
    problem.context.hold(problem.a.entries().map_or(0, |_| BlockForm::kept_bytes(problem.n)))
}

/// The block form of a stored matrix, if it fits. Call [`hold_form`] first.
pub(crate) fn block_form(problem: &Problem<'_>) -> Result<Option<BlockForm>, Error> {
    let scratch = BlockForm::peak_bytes(problem.n) - BlockForm::kept_bytes(problem.n);
    let Some(matrix) = problem.a.entries().filter(|_| problem.admits(scratch)) else {
        return Ok(None);
    };
    match BlockForm::find(matrix.numerators(), problem.context)? {
        Structure::Blocks(form) => Ok(Some(form)),
        Structure::Singular { .. } => Err(Error::Singular(Certainty::Proven)),
    }
}

/// A matrix, with what outlives any one right-hand side.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(crate) a: &'a dyn Operator,
    pub(crate) form: Option<&'a BlockForm>,
    pub(crate) context: &'a Context,
}

impl<'a> Subject<'a> {
    /// The route that the options force, or else the fastest.
    pub(crate) fn choose(&self, problem: &Problem<'_>) -> Result<Engine<'a>, Error> {
        let is_forced = match self.method() {
            Method::Auto if self.a.entries().is_some() => false,
            Method::Refine => true,
            _ => return self.lifting(problem),
        };
        // A refusal must come before the work, so refinement needs something to hand over to.
        if self.a.entries().is_some() && self.fallback_bytes(problem)? > problem.room() {
            return self.lifting(problem);
        }
        let least_work = refine::least_work(problem);
        let floor =
            self.weighed(if is_forced { f64::INFINITY } else { lifting::least_work(problem) });
        let (mut modular, room) = (None, problem.room());
        if LEAST_GAIN * least_work > floor {
            let choice = self.for_lifting(problem, self.method(), f64::INFINITY)?;
            if LEAST_GAIN * least_work > self.weighed(choice.price.work)
                && choice.price.bytes <= room
            {
                return Ok(self.lifting_by(choice));
            }
            modular = Some(choice);
        }
        match self.try_refinement(problem, floor, &mut modular)? {
            Some(refiner) => Ok(Engine::Refinement(Box::new(refiner))),
            None => modular.map_or_else(|| self.lifting(problem), |by| Ok(self.lifting_by(by))),
        }
    }

    /// Lifting takes at least `floor`, and `modular` is its best route once that is known.
    fn try_refinement(
        &self,
        problem: &Problem<'_>,
        floor: f64,
        modular: &mut Option<Choice<'a>>,
    ) -> Result<Option<Refiner<'a>>, Error> {
        let Some(mut trials) = Trials::new(problem, *self)? else { return Ok(None) };
        let mut rival = modular.as_ref().map_or(floor, |choice| self.weighed(choice.price.work));
        if !trials.quick(problem, rival)? {
            let hope = trials.plan_factors(problem)?.map_or(f64::INFINITY, |price| price.work);
            if modular.is_none() && hope > 2.0 * floor {
                let choice = self.for_lifting(problem, self.method(), hope / 2.0)?;
                rival = self.weighed(choice.price.work);
                *modular = (choice.route.method() == Method::Elimination).then_some(choice);
            } else if modular.is_none() {
                // Factors modulo primes take longer than those in floating point.
                rival += 2.0 * hope;
            }
            trials.thorough(problem, rival)?;
        }
        Ok(trials.finish())
    }

    pub(crate) fn lifting(&self, problem: &Problem<'_>) -> Result<Engine<'a>, Error> {
        Ok(self.lifting_by(self.for_lifting(problem, self.method(), f64::INFINITY)?))
    }

    fn lifting_by(&self, choice: Choice<'a>) -> Engine<'a> {
        Engine::Lifting(Lifting::new(*self, choice))
    }

    /// The heap of the route that always works.
    fn fallback_bytes(&self, problem: &Problem<'_>) -> Result<usize, Error> {
        let plain = Self { form: None, ..*self };
        Ok(plain.for_lifting(problem, Method::Wiedemann, f64::INFINITY)?.price.bytes)
    }

    /// So much `work` of lifting, as work of refinement.
    fn weighed(&self, work: f64) -> f64 {
        work * cost::lifting_weight(self.context)
    }

    /// The work of lifting in the room that is left, [weighed](Self::weighed).
    pub(crate) fn lifting_work(&self, problem: &Problem<'_>) -> Result<f64, Error> {
        Ok(self.weighed(self.for_lifting(problem, self.method(), f64::INFINITY)?.price.work))
    }

    pub(crate) fn for_lifting(
        &self,
        problem: &Problem<'_>,
        method: Method,
        patience: f64,
    ) -> Result<Choice<'a>, Error> {
        let price = |cost: &Cost, room| lifting::price(problem, cost, room);
        let planner = Planner::new(method, problem.room(), &price, self.context);
        planner.patience(patience).for_solves(self.a, self.form)
    }

    /// The route for one solve modulo primes of each of so many columns.
    pub(crate) fn for_residues(
        &self,
        problem: &Problem<'_>,
        columns: usize,
    ) -> Result<Choice<'a>, Error> {
        let price = |cost: &Cost, _| Price {
            bytes: crate::support::bytes(problem, cost),
            ..Price::of_solves(cost, columns)
        };
        Planner::new(self.method(), problem.room(), &price, self.context)
            .for_solves(self.a, self.form)
    }

    /// Which unknowns depend on the largest diagonal block, whose determinant is most of their
    /// denominators. Empty if all do.
    pub(crate) fn after_largest_block(&self) -> Result<Vec<bool>, Error> {
        let parts = self.a.entries().zip(self.form.filter(|form| form.block_count() > 1));
        let Some((matrix, form)) = parts else { return Ok(Vec::new()) };
        let largest = form.blocks().max_by_key(ExactSizeIterator::len).unwrap_or_default();
        form.reach(matrix.numerators(), |row| row == form.rows()[largest.start] as usize)
    }

    pub(crate) fn method(&self) -> Method {
        self.context.settings().method
    }
}

/// What [`solve`](crate::solve) would take by each route, without printing.
///
/// Times start from upper bounds on the length of the solution. That of refinement holds if the
/// matrix is well enough conditioned for it, and is absent if no floating factors fit the budget.
pub fn predict(a: &dyn Operator, b: &Matrix, options: &Options) -> Result<Vec<Prediction>, Error> {
    let context = &Context::new(options)?;
    let problem = Problem::new(a, b, context)?;
    let _form = hold_form(&problem);
    let form = block_form(&problem)?;
    let subject = Subject { a, form: form.as_ref(), context };
    let mut predictions = Vec::new();
    for method in [Method::Wiedemann, Method::Block, Method::Elimination, Method::Refine] {
        let price = match method {
            Method::Wiedemann | Method::Block => {
                Ok(subject.for_lifting(&problem, method, f64::INFINITY)?.price)
            }
            _ if a.entries().is_none() => Err(method.needs_entries()),
            Method::Refine => {
                let fallback = subject.fallback_bytes(&problem)?;
                refine::price(&problem, subject)
                    .map(|price| Price { bytes: price.bytes.max(fallback), ..price })
            }
            _ => subject.for_lifting(&problem, method, f64::INFINITY).map(|choice| choice.price),
        };
        predictions.push(match price {
            Ok(price) => price.prediction(method, problem.room(), context),
            Err(Error::Invalid(_) | Error::TooLarge(_)) => Prediction::new(method, None, None),
            Err(error) => return Err(error),
        });
    }
    predictions.extend(crate::structured::predict(a, b, context)?);
    Ok(predictions)
}
