//! A solution modulo random primes, which tells its zero entries from its small ones.

use std::ops::Range;

use ff_lanes::{LANES, Lanes};
use ff_plan::{Choice, Planner, Price};
use matvec_core::engine::{Cost, MAX_ATTEMPTS, Primes, Route, Team};
use matvec_core::{Error, Method};

use crate::coefficients::Coefficients;
use crate::prepare::{Prepared, prepare};
use crate::problem::Problem;

/// Returns the route for one solve modulo primes of each of so many `columns`.
pub(crate) fn choose<'a>(
    problem: &Problem<'_>,
    matrix: Coefficients<'a>,
    columns: usize,
) -> Result<Choice<'a>, Error> {
    choose_by(problem, matrix, matrix.method(), columns)
}

/// Returns the fastest route for one inversion, whatever the options ask for.
pub(crate) fn choose_any<'a>(
    problem: &Problem<'_>,
    matrix: Coefficients<'a>,
) -> Result<Choice<'a>, Error> {
    choose_by(problem, matrix, Method::Auto, 0)
}

/// Returns an error if the matrix is singular.
pub(crate) fn refuse_singular(
    problem: &Problem<'_>,
    matrix: Coefficients<'_>,
) -> Result<(), Error> {
    let choice = choose_any(problem, matrix)?;
    find(problem, &*choice.route, 0..0, f64::INFINITY, |_, _| ()).map(drop)
}

fn choose_by<'a>(
    problem: &Problem<'_>,
    matrix: Coefficients<'a>,
    method: Method,
    columns: usize,
) -> Result<Choice<'a>, Error> {
    let price =
        |cost: &Cost, _| Price { bytes: bytes(problem, cost), ..Price::of_solves(cost, columns) };
    Planner::new(method, problem.room(), &price, matrix.context)
        .for_solves(matrix.operator(), matrix.form)
}

/// The heap of [`find`].
fn bytes(problem: &Problem<'_>, cost: &Cost) -> usize {
    cost.setup_bytes.max(cost.inverse_bytes + 2 * problem.n * Lanes::BYTES) + problem.rhs.bytes()
}

/// Shows `mark` the solution of each of `columns` modulo one batch after another, until a nonzero
/// entry would have shown with a chance of failure below 2^`log2_goal`. Returns log₂ of that
/// chance.
pub(crate) fn find(
    problem: &Problem<'_>,
    route: &dyn Route,
    columns: Range<usize>,
    log2_goal: f64,
    mut mark: impl FnMut(usize, &[Lanes]),
) -> Result<f64, Error> {
    let (Problem { n, rhs, context, .. }, cost) = (problem, route.cost());
    problem.reserve(bytes(problem, &cost))?;
    let mut primes = Primes::for_route(context, &cost);
    let mut solved = 0;
    'attempts: for _ in 0..MAX_ATTEMPTS {
        context.expect("solving", cost.invert_work + columns.len() as f64 * cost.solve_work);
        for Prepared { batch, mut inverse } in
            prepare(route, 1, &Team::default(), problem.log2_denominator(), &mut primes, context)?.0
        {
            let mut x = vec![Lanes::ZERO; *n];
            for column in columns.clone() {
                let c = Vec::from_iter((0..*n).map(|row| batch.from_big(&rhs.entry(row, column))));
                if !inverse.solve(&c, &mut x, context)? {
                    continue 'attempts;
                }
                mark(column, &x);
            }
        }
        solved += 1;
        // A nonzero entry is missed only if all the primes divide its numerator in Cramer's rule.
        // The union is over which of the batches drawn were used.
        let choices = solved as f64 * (MAX_ATTEMPTS.pow(2) as f64).log2();
        let log2_failure =
            choices + primes.log2_chance_all_divide(solved * LANES, problem.log2_numerators());
        if log2_failure <= log2_goal {
            return Ok(log2_failure);
        }
    }
    Err(Error::Unlucky("the support"))
}
