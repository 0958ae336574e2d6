//! The default route: a basis is guessed in floating point, solved exactly, and checked.
//!
//! The first basis comes from a [presolve], the [interior] point method and a crossover, all on
//! doubles. The [simplex] method then improves it in ever longer numbers until the checker accepts
//! its exact values, as in Applegate, Cook, Dash and Espinoza, "Exact Solutions to Linear
//! Programming Problems". Only the checker is trusted, so a fault in a guess costs only time.

mod interior;
mod memory;
mod model;
mod presolve;
mod proof;
mod scalar;
mod scaled;
mod search;
mod simplex;
mod sparse;
#[cfg(test)]
mod tests;

use dashu_ratio::RBig;
use matvec_core::engine::Context;
use matvec_core::{BigRational, Error, Method, Operator, Program, Sense};
use verified_float::Wide;
use verified_float::real::{self, Real};

use self::memory::Memory;
use self::model::Model;
use self::proof::ExactBasis;
use self::search::{Guess, Search};
use self::simplex::Ending;
use super::gauge::Gauge;
use super::{Basis, Outcome, Point, Status};

type Improve = fn(Search<'_>, &Model, &[Status]) -> Result<Guess, Error>;

/// The simplex method in each precision: 53, 123, 505 and 4086 bits.
const PRECISIONS: [Improve; 4] = [
    |search, model, start| search.improve::<f64>(model, start),
    |search, model, start| search.improve::<Wide<2>>(model, start),
    |search, model, start| search.improve::<Wide<8>>(model, start),
    |search, model, start| search.improve::<Wide<64>>(model, start),
];

/// How the route has ended.
#[allow(clippy::large_enum_variant, reason = "there is one for each run")]
pub(super) enum Verdict {
    /// With the route of the last exact solve.
    Proven(Outcome, Method),
    /// The search has found no basis, for want of memory or of precision.
    GivenUp(Error),
}

/// Solves `program` from the basis `start`, if there is one. With an `epsilon` it is content with a
/// point whose errors are at most that.
pub(super) fn solve<'a>(
    program: &Program,
    start: Option<&Basis>,
    epsilon: Option<&BigRational>,
    context: &'a Context,
    gauge: &'a Gauge<'a>,
) -> Result<Verdict, Error> {
    let quantities = program.variables().len() + program.constraints().len();
    let memory = Memory::new(context, quantities, program.matrix().profile().entry_bits);
    let search = Search { memory, gauge };
    let mut run = Run { program, epsilon, search, descent: None, is_proving: false };
    match run.climb(start) {
        Err(Error::OverBudget { allowed, needed }) if !run.is_proving => {
            // The first claim that fails says little, so a typical need of the whole is named.
            let typical = (256 << 10) + 200 * program.matrix().nonzeros() + 1200 * quantities;
            Ok(Verdict::GivenUp(Error::OverBudget { allowed, needed: needed.max(typical) }))
        }
        Err(error @ Error::Stalled(_)) => Ok(Verdict::GivenUp(error)),
        found => found.map(|(outcome, method)| Verdict::Proven(outcome, method)),
    }
}

struct Run<'a, 'b> {
    program: &'b Program,
    epsilon: Option<&'b BigRational>,
    search: Search<'a>,
    /// A ray that improves the objective. It leaves the question whether any point is feasible.
    descent: Option<Vec<BigRational>>,
    /// Whether a basis is being solved exactly, which no other route would do in less memory.
    is_proving: bool,
}

impl Run<'_, '_> {
    /// Raises the precision until a basis proves the answer.
    fn climb(&mut self, start: Option<&Basis>) -> Result<(Outcome, Method), Error> {
        let model_bytes = Model::bytes_for(self.program);
        let _claim = self.search.memory.claim(model_bytes)?;
        let mut model = Model::new(self.program);
        let mut statuses = match start {
            Some(basis) => [&basis.variables[..], &basis.constraints].concat(),
            None => self.search.first_basis(&model, model_bytes)?,
        };
        let mut rung = 0;
        while let Some(improve) = PRECISIONS.get(rung) {
            let guess = improve(self.search, &model, &statuses)?;
            let had_descent = self.descent.is_some();
            // An optimum in doubles is often wrong, and the next precision finds that out in far
            // less time than an exact solve.
            if rung > 0 || guess.ending != Ending::Optimal {
                self.is_proving = true;
                if let Some(found) = self.prove(&guess)? {
                    return Ok(found);
                }
                self.is_proving = false;
            }
            match self.descent.is_some() && !had_descent {
                true => model.costs.fill(RBig::ZERO),
                false => rung += 1,
            }
            statuses = guess.statuses;
        }
        Err(Error::Stalled("the simplex method"))
    }

    /// Returns the answer that a `guess` leads to, if the checker accepts it.
    fn prove(&mut self, guess: &Guess) -> Result<Option<(Outcome, Method)>, Error> {
        let Search { memory, gauge } = self.search;
        let _claim = memory.claim(guess.kept_bytes())?;
        if let Some(point) = self.near_enough(guess) {
            return Ok(Some((Outcome::Approximate(point), Method::Refine)));
        }
        gauge.begin("exact solution", 0.5)?;
        let basis = ExactBasis::new(self.program, &guess.statuses, memory.room(), memory.context);
        let Some(mut basis) = basis else { return Ok(None) };
        let outcome = match (guess.ending, &self.descent) {
            (Ending::Optimal, None) => basis.optimum()?.map(match self.epsilon {
                None => Outcome::Optimal,
                Some(_) => Outcome::Approximate,
            }),
            (Ending::Optimal, Some(ray)) => {
                basis.feasible_point()?.map(|point| Outcome::Unbounded { point, ray: ray.clone() })
            }
            (Ending::Infeasible(quantity, side), _) => {
                basis.farkas_ray(quantity, side)?.map(|ray| Outcome::Infeasible { ray })
            }
            (Ending::Unbounded(quantity, side), None) => {
                self.descent = basis.descent_ray(quantity, side)?;
                None
            }
            _ => None,
        };
        Ok(outcome.map(|outcome| (outcome, basis.method)))
    }

    /// Returns the floating-point values of a `guess`, if they are as good as is asked for.
    fn near_enough(&self, guess: &Guess) -> Option<Point> {
        let is_optimum = guess.ending == Ending::Optimal && self.descent.is_none();
        let epsilon = self.epsilon.filter(|_| is_optimum)?;
        let is_maximum = self.program.sense() == Sense::Maximize;
        let price =
            |price: &Real| real::to_public(&if is_maximum { -price } else { price.clone() });
        let primal = guess.primal.iter().map(real::to_public).collect();
        Point::measured(self.program, primal, guess.prices.iter().map(price).collect())
            .filter(|point| point.is_within(epsilon))
    }
}
