//! Linear programs, with a proof of each answer.
//!
//! ```
//! use apps::lp::{self, Outcome, ProgramBuilder, Sense};
//! let mut builder = ProgramBuilder::new(Sense::Maximize);
//! let (x, y) = (builder.variable("x", 3, 0..)?, builder.variable("y", 2, 0..=4)?);
//! builder.constraint("labour", [(x, 7), (y, 1)], ..=10)?;
//! let outcome = lp::solve(&builder.build()?, &apps::Options::new())?.value;
//! assert!(matches!(outcome, Outcome::Optimal(point) if point.value.to_string() == "74/7"));
//! # Ok::<(), apps::Error>(())
//! ```
//!
//! An interior point method follows the central path of the homogeneous self-dual form,
//! which needs no feasible start and ends at an optimum or at a ray. As in
//! Theorem 13 of Liu, Nguyen and Yang, its Newton systems go to `linspace-solve`. Nothing that it
//! finds is returned before [`check`] has accepted it.

pub mod check;
mod face;
mod finish;
mod form;
mod newton;
mod normal;
mod outcome;
mod path;
mod precision;
mod start;

use matvec_core::engine::Context;
use matvec_core::{Answer, BigInt, Error, Method, Options};
pub use matvec_core::{Bounded, Program, ProgramBuilder, Sense};

use self::finish::{End, Finisher};
use self::form::Form;
pub use self::outcome::{Outcome, Point};
use self::path::Path;

/// The exact optimum of `program`, or a proof that it has none.
///
/// The path takes memory linear in the numbers of variables and constraints. The proof takes an
/// elimination and the exact solution, which must fit the budget too.
pub fn solve(program: &Program, options: &Options) -> Result<Answer<Outcome>, Error> {
    run(program, None, options)
}

/// Like [`solve`], but content with a point whose gap and residuals are at most `epsilon`, which
/// needs neither an elimination nor long numbers. A program that is infeasible by less than
/// `epsilon` may have such a point.
pub fn approximate(
    program: &Program,
    epsilon: f64,
    options: &Options,
) -> Result<Answer<Outcome>, Error> {
    if !(epsilon > 0.0 && epsilon.is_finite()) {
        return Err(Error::Invalid(format!("the error must be above 0 and finite, not {epsilon}")));
    }
    run(program, Some(epsilon), options)
}

fn run(
    program: &Program,
    epsilon: Option<f64>,
    options: &Options,
) -> Result<Answer<Outcome>, Error> {
    let context = &Context::new(options)?;
    let (mut method, mut descent) = (Method::Auto, None);
    let zeros = vec![BigInt::ZERO.into(); program.constraints().len()];
    let outcome = if check::is_infeasible(program, &zeros) {
        Outcome::Infeasible { ray: zeros }
    } else {
        // A ray of descent leaves the question whether any point is feasible.
        loop {
            let form = Form::new(program, descent.is_none());
            match follow(&form, epsilon, context, &mut method).map_err(with_room_to_grow)? {
                End::Descent(ray) => descent = Some(ray),
                End::Feasible(point) => {
                    break Outcome::Unbounded { point, ray: descent.unwrap_or_default() };
                }
                End::Answer(outcome) => break outcome,
            }
        }
    };
    Ok(context.conclude_checked(method).with(outcome))
}

/// Follows the central path until what it leads to has been proven. `method` is set to the route
/// of the last Newton system.
fn follow(
    form: &Form<'_>,
    epsilon: Option<f64>,
    context: &Context,
    method: &mut Method,
) -> Result<End, Error> {
    let (mut path, mut finisher) = (Path::new(form, context)?, Finisher::new(form, epsilon)?);
    loop {
        let trend = path.step()?;
        *method = trend.method;
        if let Some(end) = finisher.attempt(&path, &trend)? {
            return Ok(end);
        }
        if trend.needs_precision {
            path.raise_precision()?;
        }
    }
}

/// The numbers grow along the path, so a budget that just does for this step would fail at the
/// next.
fn with_room_to_grow(error: Error) -> Error {
    match error {
        Error::OverBudget { allowed, needed } => {
            Error::OverBudget { allowed, needed: needed.saturating_mul(2) }
        }
        error => error,
    }
}
