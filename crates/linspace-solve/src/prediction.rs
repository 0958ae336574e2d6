//! What each route would take for a system, before any work.

use ff_plan::Price;
use ff_structured::engine::{Operand, StructuredCopy};
use matvec_core::engine::Context;
use matvec_core::{Error, Matrix, Method, Operator, Options, Prediction};

use crate::coefficients::{Coefficients, block_form, hold_form};
use crate::planner::Planner;
use crate::problem::Problem;
use crate::{lifting, recognition, refine};

/// What [`solve`](crate::solve) would take by each route, without printing.
///
/// Times start from upper bounds on the length of the solution. That of refinement holds if the
/// matrix is well enough conditioned for it, and is absent if no floating factors fit the budget.
pub fn predict(a: &dyn Operator, b: &Matrix, options: &Options) -> Result<Vec<Prediction>, Error> {
    let context = &Context::new(options)?;
    let problem = Problem::new(a, b, context)?;
    let _form = hold_form(&problem);
    let form = block_form(&problem)?;
    let matrix = Coefficients { operand: Operand::of(a), form: form.as_ref(), context };
    let by_lifting = |method| lifting::choose(&problem, matrix, method, f64::INFINITY);
    let mut predictions = Vec::new();
    for method in [Method::Wiedemann, Method::Block, Method::Elimination, Method::Refine] {
        let price = match method {
            Method::Wiedemann | Method::Block => Ok(by_lifting(method)?.price),
            Method::Elimination if a.entries().is_none() => Err(method.needs_entries()),
            Method::Refine => {
                let fallback = Planner(matrix).fallback_bytes(&problem)?;
                refine::price(&problem, matrix)
                    .map(|price| Price { bytes: price.bytes.max(fallback), ..price })
            }
            _ => by_lifting(method).map(|choice| choice.price),
        };
        predictions.push(match price {
            Ok(price) => price.prediction(method, problem.room(), context),
            Err(Error::Invalid(_) | Error::TooLarge(_)) => Prediction::new(method, None, None),
            Err(error) => return Err(error),
        });
    }
    let copy = StructuredCopy::new(a, context)?;
    if let Some(own) = copy.operand(a).structured() {
        let room = Problem::new(own, b, context)?.room();
        let price = recognition::price(own, b, context)?;
        predictions.push(price.prediction(Method::Structured, room, context));
    }
    Ok(predictions)
}
