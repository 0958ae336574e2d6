//! The one choice among the three families of methods modulo a prime.
//!
//! The price of the structured route is nearly linear, and so below the others wherever it applies.
//! The price of the routes by products is known beforehand. That of elimination is learnt only by
//! eliminating, so it is given the price of its rival as a limit, and gives way when it passes
//! that.

use ff_lanes::{Batch, LANES};
use matvec_core::engine::Context;
use matvec_core::{Answer, Error, Method, Operator, Prime};

use super::problem::FieldProblem;
use super::structured::{self, StructuredProblem};

/// A question about a matrix modulo a prime, with a way to answer it in each family of methods.
pub(super) trait Question {
    type Value;

    /// Answers from the defining vectors, unless the prime or the budget does not suit.
    fn by_structure(
        &mut self,
        problem: &StructuredProblem<'_>,
    ) -> Result<Option<Self::Value>, Error>;

    /// Answers from an echelon form, unless that passes the limits of the `problem`.
    fn by_elimination(
        &mut self,
        problem: &mut FieldProblem<'_>,
    ) -> Result<Option<Self::Value>, Error>;

    /// Answers from products alone, and names the route.
    fn by_products(
        &mut self,
        problem: &mut FieldProblem<'_>,
    ) -> Result<(Self::Value, Method), Error>;
}

/// Answers a `question` about `a` by the cheapest route that fits, or by the one that is forced.
pub(super) fn answer<Q: Question>(
    mut question: Q,
    a: &dyn Operator,
    prime: Prime,
    context: &Context,
) -> Result<Answer<Q::Value>, Error> {
    let conclude = |value, method| Ok(context.conclude(method)?.with(value));
    if let Some(value) = structured::attempt(a, prime, context, |own| question.by_structure(own))? {
        return conclude(value, Method::Structured);
    }
    let problem = &mut FieldProblem::new(a, prime, context)?;
    if let Some(value) = question.by_elimination(problem)? {
        return conclude(value, Method::Elimination);
    }
    let (value, method) = question.by_products(problem)?;
    conclude(value, method)
}

/// How long an elimination may go on.
pub(super) struct WorkLimit {
    pub(super) operations: f64,
    /// Whether its rival is so fast that it should stop as soon as it looks unlikely to fit.
    pub(super) is_hasty: bool,
}

/// Returns the limit on an elimination with so many `borders`, or `None` if another route is
/// forced. There is no limit if elimination `is_forced`.
pub(super) fn work_limit(
    problem: &FieldProblem<'_>,
    borders: usize,
    is_forced: bool,
) -> Option<WorkLimit> {
    /// The operations that are always allowed: a fraction of a second.
    const LEAST: f64 = 2e8;
    /// The operations in the time of one product in an extension, for each entry of a vector.
    const EXTENSION: f64 = 200.0;
    match problem.method() {
        Method::Wiedemann | Method::Block => return None,
        _ if is_forced => {
            return Some(WorkLimit { operations: f64::INFINITY, is_hasty: false });
        }
        _ => {}
    }
    let (rows, columns) = problem.view.live();
    let [height, width] = [rows, columns].map(|lines| lines.len() as f64);
    // Blocks can settle a matrix that is nearly square, in the time of n products or less.
    let is_for_blocks = (height - width).abs() <= 8.0;
    let per_step = problem.a.profile().product_work
        + if is_for_blocks { 0.0 } else { EXTENSION * (height + width) };
    // Lanes and projections take some thirty columns in the time of one.
    let together = if Batch::new([problem.prime; LANES]).is_some() { 32 } else { 1 };
    let solves = borders.div_ceil(together).max(1) as f64;
    let price_by_products = solves * height.min(width) * per_step;
    Some(WorkLimit { operations: LEAST + price_by_products, is_hasty: is_for_blocks })
}
