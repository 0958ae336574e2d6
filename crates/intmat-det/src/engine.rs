//! The parts of a determinant within a run that has begun, for those who may know a divisor of it.

use ff_structured::engine::StructuredCopy;
use matvec_core::engine::{Context, Digest, Primes, Route, Task, Wire, lowest_terms};
use matvec_core::{Answer, BigInt, BigRational, Error, Method, Operator, Options};

use crate::Problem;
use crate::blocks::{BlockProduct, product};
use crate::crt::CrtJob;

/// The determinant of an operator's integer matrix N.
pub struct Found {
    pub value: BigInt,
    pub method: Method,
}

/// det A, in a long run in which `find` gives det N of A or of its structured copy.
pub fn answer(
    a: &dyn Operator,
    options: &Options,
    find: impl FnOnce(&dyn Operator, &Context) -> Result<Found, Error>,
) -> Result<Answer<BigRational>, Error> {
    Task { name: "det", operators: &[a], numbers: &[] }
        .run(options, |context| within(a, &context, find))
}

/// Returns det A by the CRT loop, within a run that has begun.
pub fn determinant(a: &dyn Operator, context: &Context) -> Result<Answer<BigRational>, Error> {
    within(a, context, by_residues)
}

/// Returns det A within a run that has begun, with det N from `find`.
pub fn within(
    a: &dyn Operator,
    context: &Context,
    find: impl FnOnce(&dyn Operator, &Context) -> Result<Found, Error>,
) -> Result<Answer<BigRational>, Error> {
    let copy = StructuredCopy::new(a, context)?;
    copy.bind(a, copy.operand(a), context);
    let used = copy.operand(a).operator();
    let _result = context.hold(result_bytes(used));
    let Found { value, method } = find(used, context)?;
    let value = lowest_terms(value, product(&mut used.denominators().iter().cloned()));
    Ok(context.conclude(method)?.with(value))
}

/// The heap of the fraction, with the scratch of its products and its gcd.
pub(crate) fn result_bytes(a: &dyn Operator) -> usize {
    let below: u64 = a.denominators().iter().map(BigInt::bits).sum();
    (below as usize).saturating_add(a.profile().log2_minors.clamp(0.0, 1e12) as usize)
}

/// Returns det N by the CRT loop.
pub fn by_residues(a: &dyn Operator, context: &Context) -> Result<Found, Error> {
    let problem = Problem::new(a, context.settings().method, context)?;
    // A resumed run keeps to the whole matrix if it has begun so.
    if !context.saves().have(problem.job().key) {
        if let Some(blocks) = BlockProduct::new(problem)? {
            return blocks.value();
        }
        context.saves().abandon_state("the block triangular form does not fit this memory budget");
    }
    problem.whole()
}

/// Returns the work that [`by_residues`] would take.
pub fn work(a: &dyn Operator, context: &Context) -> Result<f64, Error> {
    Ok(Problem::new(a, context.settings().method, context)?.price()?.work)
}

/// Returns det N from a positive `divisor` of it, with residues by `route` only for the cofactor.
pub fn from_divisor(
    a: &dyn Operator,
    route: &dyn Route,
    divisor: &BigInt,
    context: &Context,
) -> Result<Found, Error> {
    let problem = Problem::new(a, context.settings().method, context)?;
    let log2_bound = (problem.job().log2_bound - (divisor.bits() - 1) as f64).max(0.0);
    let mut primes = Primes::for_route(context, &route.cost());
    let cofactor = CrtJob {
        log2_bound,
        key: Digest::named("cofactor", |to| divisor.put(to)),
        ..problem.job()
    }
    .determinant(route, divisor, &mut primes)?;
    Ok(Found { value: cofactor * divisor, method: route.method() })
}
