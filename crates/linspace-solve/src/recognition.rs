//! When the structured copy of a stored matrix takes its place in a solve.

use ff_plan::Price;
use ff_structured::Structured;
use ff_structured::engine::{Operand, StructuredCopy};
use matvec_core::engine::Context;
use matvec_core::{Error, Matrix, Method, Operator};

use crate::number::Precision;
use crate::problem::Problem;
use crate::{cost, lifting, refine};

/// Returns the operand to begin with. That is the `copy` unless refinement, which needs the
/// entries, may be faster. Then the copy waits until refinement has been turned down.
pub(crate) fn first_operand<'a>(
    given: &'a dyn Operator,
    copy: &'a StructuredCopy,
    b: &Matrix,
    context: &Context,
) -> Result<Operand<'a>, Error> {
    // Only lifting has progress to resume.
    let waits = match copy.get().filter(|_| !context.saves().have_progress()) {
        Some(own) => may_refine(&Problem::new(given, b, context)?, own, b)?,
        None => false,
    };
    Ok(if waits { Operand::of(given) } else { copy.operand(given) })
}

/// Returns the price of lifting by the structured route.
pub(crate) fn price(own: &Structured, b: &Matrix, context: &Context) -> Result<Price, Error> {
    let problem = Problem::new(own, b, context)?;
    Ok(lifting::price(&problem, &own.route().cost(), problem.room()))
}

/// Whether refinement with dense factors would clearly win, if the matrix is well conditioned.
fn may_refine(stored: &Problem<'_>, own: &Structured, b: &Matrix) -> Result<bool, Error> {
    let work = refine::least_work(stored) + cost::DENSE_TERM * (stored.n as f64).powi(3) / 3.0;
    Ok(stored.context.settings().method == Method::Auto
        && stored.precision != Precision::Exact
        && 2.0 * work < price(own, b, stored.context)?.work)
}
