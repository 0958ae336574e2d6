//! The route in linear space: Theorem 13 of Liu, Nguyen and Yang.
//!
//! An interior point method follows the central path of the homogeneous self-dual form, which
//! needs no feasible start and ends at an optimum or at a ray. Its Newton systems go to
//! `linspace-solve`, at a precision that rises as far as the program needs.

mod face;
mod finish;
mod form;
mod newton;
mod normal;
mod path;
mod precision;
mod start;

use matvec_core::engine::Context;
use matvec_core::{BigRational, Error, Method, Program};

use self::finish::{End, Finisher};
use self::form::Form;
use self::path::Path;
use super::Outcome;
use super::gauge::Gauge;

/// Returns the outcome of `program`, and the route of the last Newton system. With an `epsilon` it
/// is content with a point whose errors are at most that.
pub(super) fn solve(
    program: &Program,
    epsilon: Option<&BigRational>,
    context: &Context,
    gauge: &Gauge<'_>,
) -> Result<(Outcome, Method), Error> {
    // A ray of descent leaves the question whether any point is feasible.
    let mut descent = None;
    loop {
        let form = Form::new(program, descent.is_none());
        match follow(&form, epsilon, context, gauge)? {
            (End::Descent(ray), _) => descent = Some(ray),
            (End::Feasible(point), method) => {
                return Ok((
                    Outcome::Unbounded { point, ray: descent.unwrap_or_default() },
                    method,
                ));
            }
            (End::Answer(outcome), method) => return Ok((outcome, method)),
        }
    }
}

/// Follows the central path until what it leads to has been proven.
fn follow(
    form: &Form<'_>,
    epsilon: Option<&BigRational>,
    context: &Context,
    gauge: &Gauge<'_>,
) -> Result<(End, Method), Error> {
    const STAGE: &str = "interior point";
    let (mut path, mut finisher) = (Path::new(form, context)?, Finisher::new(form, epsilon));
    gauge.begin(STAGE, 0.8)?;
    loop {
        let trend = path.step()?;
        gauge.reach(-trend.log2_progress / path.precision.reach())?;
        if let Some(end) = finisher.attempt(&path, &trend)? {
            return Ok((end, trend.method));
        }
        if trend.needs_precision {
            path.raise_precision()?;
            gauge.begin(STAGE, 0.3)?;
        }
    }
}
