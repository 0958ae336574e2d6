//! The reduced row echelon form modulo a prime, and its pivot columns.

use ff_elim::engine::{Goal, Reduction};
use matvec_core::engine::Context;
use matvec_core::{Answer, Error, Matrix, Method, Options, Prime};

use super::problem::FieldProblem;

/// Returns the reduced row echelon form of A modulo `prime`. It has the shape of A, and is held
/// outside the memory budget. The elimination must fit that budget.
///
/// ```
/// use ff_plan::field::{Matrix, Options, Prime, rref};
/// let a = Matrix::from_rows([[2, 4, 1], [1, 2, 4]])?;
/// let form = rref(&a, Prime::new(7).unwrap(), &Options::new())?.value;
/// assert_eq!(form, Matrix::from_rows([[1, 2, 4], [0, 0, 0]])?);
/// # Ok::<(), ff_plan::field::Error>(())
/// ```
pub fn rref(a: &Matrix, prime: Prime, options: &Options) -> Result<Answer<Matrix>, Error> {
    let context = &Context::new(options)?;
    let form = leftmost_pivots(a, prime, context)?;
    let mut rows = form.into_reduced_rows(context)?;
    rows.sort_unstable_by_key(|row| row.0);
    let entries = rows.into_iter().enumerate().flat_map(|(i, (pivot, rest))| {
        [(i, pivot, 1)].into_iter().chain(rest.into_iter().map(move |(j, x)| (i, j as usize, x)))
    });
    let form = Matrix::from_triplets(a.rows(), a.columns(), entries)?;
    Ok(context.conclude(Method::Elimination)?.with(form))
}

/// Returns the column rank profile of A modulo `prime`: the columns, counted from 0, that do not
/// depend on those before them. They are the pivot columns of [`rref`].
pub fn rank_profile(
    a: &Matrix,
    prime: Prime,
    options: &Options,
) -> Result<Answer<Vec<usize>>, Error> {
    let context = &Context::new(options)?;
    let (_, columns) = profile_within(a, prime, context)?;
    Ok(context.conclude(Method::Elimination)?.with(columns))
}

/// Returns as many independent rows and the column rank profile, within a run that has begun.
#[doc(hidden)]
pub fn profile_within(
    a: &Matrix,
    prime: Prime,
    context: &Context,
) -> Result<(Vec<usize>, Vec<usize>), Error> {
    Ok(leftmost_pivots(a, prime, context)?.basis())
}

fn leftmost_pivots(a: &Matrix, prime: Prime, context: &Context) -> Result<Reduction, Error> {
    context.settings().method.check_for("an echelon form", &[Method::Elimination])?;
    let form = FieldProblem::new(a, prime, context)?.eliminate(Goal::Profile)?;
    form.ok_or_else(|| Method::Elimination.needs_entries())
}
