//! The exact determinant of an integer or rational matrix, in working memory linear in n.
//!
//! ```
//! use intmat_det::{Matrix, Options, determinant};
//! let a = Matrix::from_rows([[2.0, 1.0], [1.0, 0.75]])?;
//! assert_eq!(determinant(&a, &Options::new())?.value.to_string(), "1/2");
//! # Ok::<(), intmat_det::Error>(())
//! ```

mod blocks;
mod crt;
mod polynomial;
mod structured;

use ff_plan::Planner;
use ff_structured::engine::Twin;
use matvec_core::engine::{Context, Cost, Primes, lowest_terms, square_order};
pub use matvec_core::{Answer, BigRational, Error, Matrix, Method, Operator, Options, Prediction};
use matvec_core::{BigInt, Certainty};

use crate::blocks::{BlockProduct, product};
use crate::crt::Job;
pub use crate::polynomial::{characteristic_polynomial, minimal_polynomial};

/// det A: Algorithm 1 and Theorem 11 of Liu, Nguyen and Yang.
///
/// A stored matrix is split into diagonal blocks, and each takes the fastest route that fits.
///
/// The result is proven when the primes reach Hadamard's bound. A determinant far below that
/// bound, such as zero, is accepted earlier if that saves time, with the failure bound that the
/// report gives.
pub fn determinant(a: &dyn Operator, options: &Options) -> Result<Answer<BigRational>, Error> {
    let context = Context::new(options)?;
    let twin = Twin::new(a, &context)?;
    let (a, _twin) = (twin.get().map_or(a, |own| own), twin.hold(&context));
    let problem = Problem::new(a, context.settings().method, &context)?;
    let _result = context.hold(problem.result_bytes());
    let Found { value, method, log2_failure } = match BlockProduct::new(problem)? {
        Some(blocks) => blocks.value()?,
        None => problem.whole()?,
    };
    let certainty = Certainty::from_log2_failure(log2_failure);
    let certainty = certainty.ok_or(Error::Unlucky("the determinant"))?;
    let value = lowest_terms(value, product(&mut a.denominators().iter().cloned()));
    Ok(context.report(method, certainty).with(value))
}

/// What [`determinant`] would take by each of its routes.
pub fn predict(a: &dyn Operator, options: &Options) -> Result<Vec<Prediction>, Error> {
    let context = Context::new(options)?;
    let by = |method| {
        let problem = Problem::new(a, method, &context)?;
        let _result = context.hold(problem.result_bytes());
        let price = match BlockProduct::new(problem)? {
            Some(blocks) => blocks.price()?,
            None => problem.with_planner(problem.job(), |p| p.for_solves(a, None))?.price,
        };
        let work = (price.bytes <= problem.room()).then_some(price.work);
        Ok(Prediction::new(method, work, Some(context.total(price.bytes))))
    };
    let elimination = match a.entries().map(|_| by(Method::Elimination)) {
        None | Some(Err(Error::TooLarge(_))) => Prediction::new(Method::Elimination, None, None),
        Some(prediction) => prediction?,
    };
    let structured = structured::predict(a, &context)?;
    Ok([by(Method::Wiedemann)?, elimination].into_iter().chain(structured).collect())
}

/// The determinant of an operator's integer matrix.
struct Found {
    value: BigInt,
    method: Method,
    log2_failure: f64,
}

/// An operator that has been checked, with the terms of the work.
#[derive(Clone, Copy)]
struct Problem<'a> {
    a: &'a dyn Operator,
    method: Method,
    allowance: usize,
    context: &'a Context,
}

impl<'a> Problem<'a> {
    fn new(a: &'a dyn Operator, method: Method, context: &'a Context) -> Result<Self, Error> {
        method.check_for(
            "a determinant",
            &[Method::Wiedemann, Method::Elimination, Method::Structured],
        )?;
        let allowance = context.allowance(square_order(a)?, a.profile().entry_bits);
        Ok(Self { a, method, allowance, context })
    }

    fn room(&self) -> usize {
        self.context.room(self.allowance)
    }

    /// The heap of the fraction, with the scratch of its products and its gcd.
    fn result_bytes(&self) -> usize {
        let below: u64 = self.a.denominators().iter().map(BigInt::bits).sum();
        below as usize + self.job().log2_bound as usize
    }

    fn job(&self) -> Job<'a> {
        let log2_bound = self.a.profile().log2_minors.max(0.0);
        Job { log2_bound, peers: 1, later: 0.0, context: self.context }
    }

    fn with_planner<T>(&self, job: Job<'_>, choose: impl FnOnce(Planner<'a, '_>) -> T) -> T {
        let price = |cost: &Cost, room| job.price(cost, room);
        choose(Planner::new(self.method, self.room(), &price, self.context))
    }

    /// The determinant from products with the whole matrix.
    fn whole(&self) -> Result<Found, Error> {
        let route =
            self.with_planner(self.job(), |planner| planner.for_solves(self.a, None))?.route;
        let mut primes = Primes::for_route(self.context, &route.cost());
        let (value, log2_failure) = self.job().run(&*route, &mut primes, self.allowance)?;
        Ok(Found { value, method: route.method(), log2_failure })
    }
}
