//! The choice between refinement and lifting. Among the routes that lifting can take, `ff-plan`
//! chooses.
//!
//! Knowing a route's price takes an analysis, and knowing whether refinement converges takes a
//! trial. Each is made only while lower bounds say that it may pay, and a trial is held to a share
//! of the price of its rival.

use matvec_core::engine::PROOF_WORK;
use matvec_core::{Error, Method};
use verified_float::sparse::Symmetry;

use crate::coefficients::Coefficients;
use crate::cost;
use crate::lifting::{self, Choice, Lifting};
use crate::problem::{Problem, Sink};
use crate::refine::{self, Refiner, Rival};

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

/// The chooser of an engine for one matrix.
#[derive(Clone, Copy)]
pub(crate) struct Planner<'a>(pub(crate) Coefficients<'a>);

impl<'a> Planner<'a> {
    /// The route that the options force, or else the fastest. Refinement keeps to doubles unless it
    /// `may_climb`.
    pub(crate) fn choose(
        &self,
        problem: &Problem<'_>,
        may_climb: bool,
    ) -> Result<Engine<'a>, Error> {
        match self.0.method() {
            Method::Auto if self.0.operand.stored().is_some() => {}
            // Lifting proves its answer, so a black box keeps to it for as long as it is quick.
            Method::Auto
                if self.0.operand.structured().is_none()
                    && self.lifting_work(problem)? > PROOF_WORK => {}
            Method::Refine => {}
            _ => return self.lifting(problem),
        }
        // A refusal must come before the work, so refinement needs something to hand over to.
        if self.fallback_bytes(problem)? > problem.room() {
            return self.lifting(problem);
        }
        let least_work = refine::least_work(problem);
        let floor = self.floor(problem);
        let (mut modular, room) = (None, problem.room());
        if LEAST_GAIN * least_work > floor {
            let choice = lifting::choose(problem, self.0, self.0.method(), f64::INFINITY)?;
            if LEAST_GAIN * least_work > self.weighed(choice.price.work)
                && choice.price.bytes <= room
            {
                return Ok(self.lifting_by(choice));
            }
            modular = Some(choice);
        }
        match self.try_refinement(problem, floor, may_climb, &mut modular)? {
            Some(refiner) => Ok(Engine::Refinement(Box::new(refiner))),
            None => modular.map_or_else(|| self.lifting(problem), |by| Ok(self.lifting_by(by))),
        }
    }

    /// Lifting takes at least `floor`, and `modular` is its best route once that is known.
    fn try_refinement(
        &self,
        problem: &Problem<'_>,
        floor: f64,
        may_climb: bool,
        modular: &mut Option<Choice<'a>>,
    ) -> Result<Option<Refiner<'a>>, Error> {
        let Some(mut refiner) = Refiner::new(problem, self.0)? else { return Ok(None) };
        let mut rival = modular.as_ref().map_or(floor, |choice| self.weighed(choice.price.work));
        if refiner.quick(problem, rival)? {
            return Ok(Some(refiner));
        }
        let price = refiner.plan_factors(problem, Symmetry::Symmetric)?;
        let fitting = price.filter(|price| price.bytes <= problem.widest_room());
        let hope = fitting.map_or(f64::INFINITY, |price| price.work);
        if modular.is_none() && hope > 2.0 * floor {
            let choice = lifting::choose(problem, self.0, self.0.method(), hope / 2.0)?;
            rival = self.weighed(choice.price.work);
            *modular = (choice.method() == Method::Elimination).then_some(choice);
        } else if modular.is_none() {
            // Factors modulo primes take longer than those in floating point.
            rival += 3.0 * hope;
        }
        let known = modular.as_ref().map_or(floor, |choice| self.weighed(choice.price.work));
        let lifting = || self.lifting_work(problem);
        let succeeds = refiner.thorough(problem, rival)?
            || may_climb && refiner.climb(problem, &Rival::new(known, &lifting))?;
        Ok(succeeds.then_some(refiner))
    }

    /// Returns a lower bound on the [weighed](Self::weighed) work of lifting. It is infinite if
    /// refinement is forced.
    fn floor(&self, problem: &Problem<'_>) -> f64 {
        let is_forced = self.0.method() == Method::Refine;
        self.weighed(if is_forced { f64::INFINITY } else { lifting::least_work(problem, self.0) })
    }

    /// Sends the solution to `sink`. What refinement leaves is handed to lifting. Returns the
    /// engine that has finished, and the name of its route.
    pub(crate) fn run(
        &self,
        mut engine: Engine<'a>,
        problem: &Problem<'_>,
        sink: &mut Sink<'_>,
    ) -> Result<(Engine<'a>, Method), Error> {
        let mut start = 0;
        loop {
            match &mut engine {
                Engine::Lifting(lifting) => {
                    return lifting.solve(problem, start, sink).map(|method| (engine, method));
                }
                Engine::Refinement(refiner) => {
                    let lifting = || self.lifting_work(problem);
                    start =
                        refiner.solve(problem, &Rival::new(self.floor(problem), &lifting), sink)?;
                    if start == problem.layout.len() {
                        return Ok((engine, Method::Refine));
                    }
                    drop(engine);
                    engine = self.lifting(problem)?;
                }
            }
        }
    }

    pub(crate) fn lifting(&self, problem: &Problem<'_>) -> Result<Engine<'a>, Error> {
        Ok(self.lifting_by(lifting::choose(problem, self.0, self.0.method(), f64::INFINITY)?))
    }

    fn lifting_by(&self, choice: Choice<'a>) -> Engine<'a> {
        Engine::Lifting(Lifting::new(self.0, choice))
    }

    /// The heap of the route that always works.
    pub(crate) fn fallback_bytes(&self, problem: &Problem<'_>) -> Result<usize, Error> {
        lifting::least_bytes(problem, self.0)
    }

    /// So much `work` of lifting, as work of refinement.
    fn weighed(&self, work: f64) -> f64 {
        work * cost::lifting_weight(self.0.context)
    }

    /// The work of lifting in the room that is left, [weighed](Self::weighed).
    fn lifting_work(&self, problem: &Problem<'_>) -> Result<f64, Error> {
        Ok(self
            .weighed(lifting::choose(problem, self.0, self.0.method(), f64::INFINITY)?.price.work))
    }
}
