//! What is tried once doubles have failed: ever longer numbers, for as long as lifting costs more.
//!
//! An M-matrix is first eliminated without subtraction. After that each precision is tried with
//! GMRES on the factors in doubles, and then with factors of its own. The precision doubles from
//! rung to rung, so all that failed takes less than the rung that succeeds.

use ff_plan::{Planner, Price};
use matvec_core::Error;
use matvec_core::engine::{Cost, Primes, Team};
use verified_float::{DoubleDouble, FixedFloat, Holds, Wide};

use super::Rival;
use super::gth::{self, Dominance};
use super::inner::{BlockFactors, Long, Preconditioned};
use super::trials::{Refiner, Winner};
use super::workload::{Widths, Workload};
use crate::number::Precision;
use crate::prepare::prepare;
use crate::problem::Problem;

/// Evaluates `$body` with the constant `$words` set to the length of a [`Wide`] on this `$rung`: 2,
/// 4, and so on to 64. Beyond the last rung it gives `None`.
macro_rules! on_rung {
    ($rung:expr, $words:ident => $body:expr) => {
        on_rung!($rung, $words => $body; 0 1 2 3 4 5)
    };
    ($rung:expr, $words:ident => $body:expr; $($k:literal)*) => {
        match $rung {
            $($k => {
                const $words: usize = 2 << $k;
                Some($body)
            })*
            _ => None,
        }
    };
}
pub(super) use on_rung;

/// The limits on the iterations of GMRES that are worth a trial.
const ITERATIONS: [usize; 5] = [48, 30, 18, 10, 6];

/// A rung is tried if it is so many times as fast as lifting. It may well fail, and lifting often
/// stops before its price is paid.
const LEAST_GAIN: f64 = 4.0;

/// How far the trials have climbed. With three in doubles and two on each rung, they are fewer than
/// the sixteen that the bound on the inverse allows for.
#[derive(Default)]
pub(super) struct Ladder {
    /// How many eliminations without subtraction have been tried.
    eliminations: usize,
    /// The next rung. The first has double-doubles, and each later one its [`Wide`] numbers.
    rung: usize,
    has_tried_gmres: bool,
    is_known_regular: bool,
}

/// What a trial of one rung has come to.
enum Outcome {
    Certified,
    Failed,
    /// It was not made, and no higher rung will be.
    Declined,
}

impl<'a> Refiner<'a> {
    /// Climbs until a solver succeeds. Returns `false` once the `rival` is cheaper or nothing fits.
    pub(crate) fn climb(
        &mut self,
        problem: &Problem<'_>,
        rival: &Rival<'_>,
    ) -> Result<bool, Error> {
        self.winner = None;
        // A second elimination decides the entries that lie close to a tie.
        if self.ladder.eliminations < 2 && self.plan.is_some() {
            let skipped = std::mem::replace(&mut self.ladder.eliminations, 2);
            if let Some(class) = self.dominance(problem)
                && let Some(solver) = gth::factor(class, problem, skipped, rival)?
            {
                self.ladder.eliminations = skipped + 1;
                self.winner = Some(Winner::Gth(solver));
                return Ok(true);
            }
        }
        loop {
            let outcome = match self.ladder.rung {
                0 => Some(self.try_rung::<DoubleDouble>(problem, rival)?),
                rung => on_rung!(rung, N => self.try_rung::<Wide<N>>(problem, rival)?; 1 2 3 4 5),
            };
            match outcome {
                Some(Outcome::Certified) => return Ok(true),
                Some(Outcome::Failed) => {}
                Some(Outcome::Declined) | None => return Ok(false),
            }
        }
    }

    /// Returns the class of the matrix, if elimination without subtraction can serve the problem.
    fn dominance(&self, problem: &Problem<'_>) -> Option<&Dominance<'a>> {
        let scaled = self.scaled.as_ref().filter(|_| problem.precision != Precision::Exact)?;
        self.dominance
            .get_or_init(|| Dominance::of(scaled.a, problem, self.coefficients.context))
            .as_ref()
    }

    /// Returns whether elimination without subtraction is likely to fit, once so many bytes are
    /// `freed`.
    pub(super) fn may_eliminate(&self, problem: &Problem<'_>, freed: usize) -> bool {
        // Its factors are not symmetric, and so may be twice as large.
        let bytes = self.plan.as_ref().map(|plan| plan.0.estimate::<Wide<2>, Wide<2>>().bytes);
        let fits =
            bytes.is_some_and(|bytes| bytes <= problem.widest_room().saturating_add(freed) / 2);
        fits && self.ladder.eliminations == 0 && self.dominance(problem).is_some()
    }

    /// Returns the work of the first rung, if that fits.
    pub(super) fn next_price(&self, problem: &Problem<'_>) -> Option<f64> {
        let price = self.direct_price::<DoubleDouble>(problem)?;
        (price.bytes <= problem.widest_room()).then_some(price.work)
    }

    fn long_workload<T: FixedFloat>(&self, problem: &Problem<'_>) -> Workload {
        let mut widths: Widths = self.widths;
        widths.range = Long::<T>::range();
        Workload::new(problem, widths)
    }

    fn direct_price<T: FixedFloat>(&self, problem: &Problem<'_>) -> Option<Price> {
        let estimate = self.plan.as_ref()?.0.estimate::<T, T>();
        Some(self.price(problem, &self.long_workload::<T>(problem), estimate, (T::BITS / 2) as f64))
    }

    /// Makes the next trial in the numbers `T`.
    fn try_rung<T: Holds<f64> + Holds<T>>(
        &mut self,
        problem: &Problem<'_>,
        rival: &Rival<'_>,
    ) -> Result<Outcome, Error> {
        let Some(direct) = self.direct_price::<T>(problem) else { return Ok(Outcome::Declined) };
        let Some((plan, _)) = &self.plan else { return Ok(Outcome::Declined) };
        let context = problem.context;
        let workload = self.long_workload::<T>(problem);
        let is_affordable = |price: Price| -> Result<bool, Error> {
            Ok(price.bytes <= problem.widest_room() && rival.exceeds(LEAST_GAIN * price.work)?)
        };
        let by_gmres = |limit| {
            self.price(
                problem,
                &workload,
                Preconditioned::<T>::estimate(plan, limit),
                (T::BITS / 2).min(96) as f64,
            )
        };
        // GMRES gets as many iterations as fit, and as still take half the time of the factors.
        let mut limit = None;
        for count in ITERATIONS.into_iter().filter(|_| !self.ladder.has_tried_gmres) {
            let price = by_gmres(count);
            let is_rival = price.work <= direct.work / 2.0 || direct.bytes > problem.widest_room();
            if is_rival && is_affordable(price)? {
                limit = Some(count);
                break;
            }
        }
        if limit.is_none() && !is_affordable(direct)? {
            // Where the factors do not fit, GMRES alone may climb on.
            if direct.bytes > problem.widest_room() {
                if std::mem::take(&mut self.ladder.has_tried_gmres) {
                    self.ladder.rung += 1;
                    return Ok(Outcome::Failed);
                }
                self.regret(problem, "factors in higher precision", Some(direct), rival.known());
            }
            return Ok(Outcome::Declined);
        }
        // A singular matrix fails on every rung, so the dear ones wait for a test modulo primes.
        if self.ladder.rung >= 2 && !self.ladder.is_known_regular {
            self.ladder.is_known_regular = self.test_regularity(problem, direct.work)?;
        }
        self.widths.range = Long::<T>::range();
        self.ladder.has_tried_gmres = limit.is_some();
        self.ladder.rung += usize::from(limit.is_none());
        let Some((plan, _)) = &self.plan else { return Ok(Outcome::Declined) };
        let estimate = limit.map_or_else(
            || plan.estimate::<T, T>(),
            |limit| Preconditioned::<T>::estimate(plan, limit),
        );
        let Some(held) = self.claim(problem, estimate.bytes) else { return Ok(Outcome::Declined) };
        context.expect(
            "factoring in higher precision",
            estimate.factor_work + 8.0 * estimate.solve_work,
        );
        let inner = Long::<T>::new(
            match limit {
                Some(limit) => Box::new(Preconditioned::<T>::new(plan, limit, context)?),
                None => Box::new(BlockFactors::<T, T>::new(plan, context)?),
            },
            problem.n,
            estimate.solve_work,
        );
        // The next rung takes about four times as long.
        let is_certified = self.certify(
            problem,
            Box::new(inner),
            held,
            8.0 * direct.work,
            rival.known().max(8.0 * direct.work),
        )?;
        Ok(if is_certified { Outcome::Certified } else { Outcome::Failed })
    }

    /// Inverts the matrix modulo primes, if that takes no more than a few times `work`. Returns
    /// whether it has, and the error for a singular matrix.
    fn test_regularity(&self, problem: &Problem<'_>, work: f64) -> Result<bool, Error> {
        let price = |cost: &Cost, _| Price::of_solves(cost, 0);
        let matrix = self.coefficients;
        let planner = Planner::new(matrix.method(), problem.room(), &price, matrix.context);
        let choice = planner.patience(4.0 * work).for_solves(matrix.operator(), matrix.form)?;
        if choice.price.work > 4.0 * work || !problem.admits(choice.price.bytes) {
            return Ok(false);
        }
        problem.context.expect("solving", choice.price.work);
        let mut primes = Primes::for_route(problem.context, &choice.route.cost());
        prepare(
            &*choice.route,
            1,
            &Team::default(),
            problem.log2_denominator(),
            &mut primes,
            problem.context,
        )?;
        Ok(true)
    }
}
