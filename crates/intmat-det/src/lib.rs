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
#[doc(hidden)]
pub mod engine;
mod polynomial;
mod structured;

use ff_plan::{Planner, Price};
pub use ff_structured::Structured;
use matvec_core::engine::{Context, Cost, Digest, Primes, square_order};
pub use matvec_core::vocabulary::*;
pub use matvec_core::{
    Answer, BigRational, Checkpoint, Cluster, Error, Matrix, Method, Operator, Options, Prediction,
};

use crate::blocks::BlockProduct;
use crate::crt::CrtJob;
use crate::engine::Found;
pub use crate::polynomial::{characteristic_polynomial, minimal_polynomial};

/// det A: Algorithm 1 and Theorem 11 of Liu, Nguyen and Yang.
///
/// A stored matrix is split into diagonal blocks, and each takes the fastest route that fits.
///
/// The result is proven when the primes reach Hadamard's bound. A determinant far below that
/// bound, such as zero, is accepted earlier if that saves time, with the failure bound that the
/// report gives.
///
/// `linspace_solve::determinant` has a further route, which is faster for a long determinant.
pub fn determinant(a: &dyn Operator, options: &Options) -> Result<Answer<BigRational>, Error> {
    engine::answer(a, options, |a, context| engine::by_residues(a, context))
}

/// What [`determinant`] would take by each of its routes.
pub fn predict(a: &dyn Operator, options: &Options) -> Result<Vec<Prediction>, Error> {
    let context = Context::new(options)?;
    let by = |method| {
        let problem = Problem::new(a, method, &context)?;
        let _result = context.hold(engine::result_bytes(a));
        Ok(problem.price()?.prediction(method, problem.room(), &context))
    };
    let elimination = match a.entries().map(|_| by(Method::Elimination)) {
        None | Some(Err(Error::TooLarge(_))) => Prediction::new(Method::Elimination, None, None),
        Some(prediction) => prediction?,
    };
    let structured = structured::predict(a, &context)?;
    Ok([by(Method::Wiedemann)?, by(Method::Block)?, elimination]
        .into_iter()
        .chain(structured)
        .collect())
}

/// An operator that has been checked, with the terms of the work.
#[derive(Clone, Copy)]
struct Problem<'a> {
    a: &'a dyn Operator,
    method: Method,
    /// log₂ of the probability with which the determinant may be wrong.
    log2_allowed: f64,
    allowance: usize,
    context: &'a Context,
}

impl<'a> Problem<'a> {
    fn new(a: &'a dyn Operator, method: Method, context: &'a Context) -> Result<Self, Error> {
        method.check_for(
            "a determinant",
            &[Method::Wiedemann, Method::Block, Method::Elimination, Method::Structured],
        )?;
        let allowance = context.allowance(square_order(a)?, a.profile().entry_bits);
        Ok(Self { a, method, log2_allowed: context.take_failure_share(), allowance, context })
    }

    fn room(&self) -> usize {
        self.context.room(self.allowance)
    }

    fn price(&self) -> Result<Price, Error> {
        match BlockProduct::new(*self)? {
            Some(blocks) => blocks.price(),
            None => Ok(self.with_planner(self.job(), |p| p.for_solves(self.a, None))?.price),
        }
    }

    fn job(&self) -> CrtJob<'a> {
        let log2_bound = self.a.profile().log2_minors.max(0.0);
        CrtJob {
            log2_bound,
            log2_allowed: self.log2_allowed,
            peers: 1,
            later: 0.0,
            key: Digest::named("whole", |_| ()),
            allowance: self.allowance,
            context: self.context,
        }
    }

    fn with_planner<T>(&self, job: CrtJob<'_>, choose: impl FnOnce(Planner<'a, '_>) -> T) -> T {
        let price = |cost: &Cost, room| job.price(cost, room);
        choose(Planner::new(self.method, self.room(), &price, self.context))
    }

    /// The determinant from products with the whole matrix.
    fn whole(&self) -> Result<Found, Error> {
        let route =
            self.with_planner(self.job(), |planner| planner.for_solves(self.a, None))?.route;
        let mut primes = Primes::for_route(self.context, &route.cost());
        let value = self.job().determinant(&*route, &BigInt::ONE, &mut primes)?;
        Ok(Found { value, method: route.method() })
    }
}
