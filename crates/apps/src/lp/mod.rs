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
//! By default a basis is guessed in floating point, by an interior point method and the simplex
//! method, and then solved exactly. Under [`Budget::Linear`], and as the last resort, the interior
//! point method of Theorem 13 of Liu, Nguyen and Yang runs instead. Nothing that either finds is
//! returned before [`check`] has accepted it.
//!
//! The status and the optimal value are the same by both routes. Which of several optima is
//! returned depends on the route and so on the budget, but not on the threads or the seed.

mod basis;
pub mod check;
mod gauge;
mod outcome;
mod paper;
mod square;
mod vertex;

use matvec_core::engine::Context;
use matvec_core::{Answer, BigRational, Budget, Entry, Error, Method, Options};
pub use matvec_core::{Bounded, Program, ProgramBuilder, Sense};

pub use self::basis::{Basis, Status};
use self::gauge::Gauge;
pub use self::outcome::{Outcome, Point};
use self::vertex::Verdict;

/// Returns the exact optimum of `program`, or a proof that it has none.
///
/// The proof holds the exact solution, which must fit the budget.
pub fn solve(program: &Program, options: &Options) -> Result<Answer<Outcome>, Error> {
    run(program, Goal::Optimum, options)
}

/// Does what [`solve`] does, but an optimum is always a basic solution, and has its
/// [basis](Point::basis).
///
/// The simplex method sets out from the basis `start`, if there is one. After a small change of the
/// objective or of the bounds, the last basis saves most of the work:
///
/// ```
/// use apps::lp::{self, Outcome, ProgramBuilder, Sense};
/// let mut builder = ProgramBuilder::new(Sense::Maximize);
/// let (x, y) = (builder.variable("x", 0, 0..)?, builder.variable("y", 0, 1..)?);
/// builder.constraint("labour", [(x, 7), (y, 2)], ..=10)?;
/// let (mut program, mut basis) = (builder.build()?, None);
/// for (variable, greatest) in [(x, "8/7"), (y, "5")] {
///     program.set_objective(Sense::Maximize, [(variable, 1)])?;
///     let outcome = lp::solve_vertex(&program, basis.as_ref(), &apps::Options::new())?.value;
///     let Outcome::Optimal(point) = outcome else { panic!("no optimum") };
///     assert_eq!(point.value.to_string(), greatest);
///     basis = point.basis;
/// }
/// # Ok::<(), apps::Error>(())
/// ```
///
/// It fails if the factors of a basis do not fit the budget, or if 4086 bits of precision do not
/// find the basis.
pub fn solve_vertex(
    program: &Program,
    start: Option<&Basis>,
    options: &Options,
) -> Result<Answer<Outcome>, Error> {
    let size = (program.variables().len(), program.constraints().len());
    if let Some(given) = start.map(|basis| (basis.variables.len(), basis.constraints.len()))
        && given != size
    {
        return Err(Error::Invalid(format!(
            "the basis is for {} variables and {} constraints, but the program has {} and {}",
            given.0, given.1, size.0, size.1
        )));
    }
    run(program, Goal::Vertex(start), options)
}

/// Does what [`solve`] does, but is content with a point whose gap and residuals are at most
/// `epsilon`, which as a rule needs no exact solve. A program that is infeasible by less than
/// `epsilon` may have such a point.
pub fn approximate(
    program: &Program,
    epsilon: f64,
    options: &Options,
) -> Result<Answer<Outcome>, Error> {
    if !(epsilon > 0.0 && epsilon.is_finite()) {
        return Err(Error::Invalid(format!("the error must be above 0 and finite, not {epsilon}")));
    }
    run(program, Goal::Within(&epsilon.into_scalar()?.to_rational()), options)
}

/// What a caller is content with.
#[derive(Clone, Copy)]
enum Goal<'a> {
    Optimum,
    /// An optimal basis, which is sought from this one.
    Vertex(Option<&'a Basis>),
    /// A point with errors of at most this.
    Within(&'a BigRational),
}

fn run(program: &Program, goal: Goal<'_>, options: &Options) -> Result<Answer<Outcome>, Error> {
    let context = &Context::new(options)?;
    let (outcome, method) = by_best_route(program, goal, context)?;
    Ok(context.conclude_checked(method).with(outcome))
}

fn by_best_route(
    program: &Program,
    goal: Goal<'_>,
    context: &Context,
) -> Result<(Outcome, Method), Error> {
    // The ray of zeros passes if some range is empty.
    let zeros = vec![BigRational::default(); program.constraints().len()];
    if check::is_infeasible(program, &zeros) {
        return Ok((Outcome::Infeasible { ray: zeros }, Method::Auto));
    }
    drop(zeros);
    let gauge = &Gauge::new(context);
    let start = if let Goal::Vertex(start) = goal { start } else { None };
    let epsilon = if let Goal::Within(epsilon) = goal { Some(epsilon) } else { None };
    let needs_basis = matches!(goal, Goal::Vertex(_));
    if needs_basis || context.settings().budget != Budget::Linear {
        match vertex::solve(program, start, epsilon, context, gauge)? {
            Verdict::Proven(outcome, method) => return Ok((outcome, method)),
            Verdict::GivenUp(error) if needs_basis => return Err(with_room_to_grow(error)),
            Verdict::GivenUp(error) => tell_of_last_resort(with_room_to_grow(error), context),
        }
    }
    paper::solve(program, epsilon, context, gauge).map_err(with_room_to_grow)
}

fn tell_of_last_resort(cause: Error, context: &Context) {
    let cause = match cause {
        Error::OverBudget { needed, .. } => format!(
            "the simplex method needs a budget of about {} or more",
            Budget::rounded_up(needed)
        ),
        _ => "the simplex method has run out of precision".into(),
    };
    context.tell(&format!("{cause}, so the method in linear space is used, which is far slower"));
}

/// The numbers and the factors grow as a method goes on, so a budget that just does for this step
/// would fail at the next.
fn with_room_to_grow(error: Error) -> Error {
    match error {
        Error::OverBudget { allowed, needed } => {
            Error::OverBudget { allowed, needed: needed.saturating_mul(2) }
        }
        error => error,
    }
}
