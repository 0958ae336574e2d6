//! Which entries of a solution are not zero, from one modular solve: section 8 of Liu, Nguyen and
//! Yang.

use std::ops::Range;

use ff_lanes::{LANES, Lanes};
use ff_structured::engine::Twin;
use matvec_core::engine::{Context, Cost, MAX_ATTEMPTS, Primes, Route, Team};
use matvec_core::{Answer, Error, Matrix, Operator, Options};

use crate::Solution;
use crate::planner::{Subject, block_form, hold_form};
use crate::prepare::{Prepared, prepare};
use crate::problem::Problem;

/// Whether each entry of A⁻¹·b is other than zero.
///
/// `true` is always right. Some `false` is wrong with at most the probability in the report.
///
/// ```
/// use linspace_solve::{Matrix, Options, support};
/// let (a, b) = (Matrix::from_rows([[2, 1], [1, 3]])?, Matrix::column([2, 1])?);
/// assert!(support(&a, &b, &Options::new())?.value.into_iter().eq([true, false]));
/// # Ok::<(), linspace_solve::Error>(())
/// ```
pub fn support(
    a: &dyn Operator,
    b: &Matrix,
    options: &Options,
) -> Result<Answer<Solution<bool>>, Error> {
    let context = &Context::new(options)?;
    let twin = Twin::new(a, context)?;
    let (a, _twin) = (twin.get().map_or(a, |own| own), twin.hold(context));
    let problem = Problem::new(a, b, context)?;
    let (layout, _form) = (&problem.layout, hold_form(&problem));
    let form = block_form(&problem)?;
    let choice =
        Subject { a, form: form.as_ref(), context }.for_residues(&problem, layout.columns)?;

    let mut nonzero = Vec::new();
    nonzero
        .try_reserve_exact(layout.len())
        .map_err(|_| Error::TooLarge("there is not enough memory to hold the support".into()))?;
    nonzero.resize(layout.len(), false);
    let log2_goal = context.take_failure_share() - (layout.len().max(1) as f64).log2();
    let log2_each = find(&problem, &*choice.route, 0..layout.columns, log2_goal, |column, x| {
        for k in 0..layout.rows {
            nonzero[k * layout.columns + column] |= !x[layout.row(k)].is_zero();
        }
    })?;
    let zeros = nonzero.iter().filter(|&&nonzero| !nonzero).count() as f64;
    context.add_failure(log2_each + zeros.log2());
    let support = Solution::new(layout.rows, layout.columns, nonzero);
    Ok(context.conclude(choice.route.method())?.with(support))
}

/// The heap of [`find`].
pub(crate) fn bytes(problem: &Problem<'_>, cost: &Cost) -> usize {
    cost.setup_bytes.max(cost.inverse_bytes + 2 * problem.n * Lanes::BYTES) + problem.rhs.bytes()
}

/// Shows `mark` the solution of each of `columns` modulo one batch after another, until a nonzero
/// entry would have shown with a chance of failure below 2^`log2_goal`. Returns log₂ of that chance.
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
            prepare(route, (1, &Team::default()), problem.log2_denominator(), &mut primes, context)?
                .0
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
