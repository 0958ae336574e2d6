//! The predicted cost of a determinant by the structured route.

use ff_structured::engine::StructuredCopy;
use matvec_core::engine::Context;
use matvec_core::{Error, Method, Operator, Prediction};

use crate::Problem;

/// Absent unless the matrix is structured, or `auto` would recognise it.
pub(crate) fn predict(a: &dyn Operator, context: &Context) -> Result<Option<Prediction>, Error> {
    let copy = StructuredCopy::new(a, context)?;
    let Some(own) = copy.operand(a).structured() else { return Ok(None) };
    let problem = Problem::new(own, Method::Structured, context)?;
    let _result = context.hold(crate::engine::result_bytes(own));
    let price = problem.job().price(&own.route().cost(), problem.room());
    Ok(Some(price.prediction(Method::Structured, problem.room(), context)))
}
