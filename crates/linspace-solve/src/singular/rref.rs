//! The reduced row echelon form over Q, and its pivot columns.
//!
//! Modulo a prime, the leading columns never have a higher rank than over Q. So the column rank
//! profile there is the true one unless the prime divides a fixed minor on the true pivot columns,
//! and otherwise it is shorter or later. The true one leaves a nonsingular system for the rest.

use std::cmp::Reverse;

use ff_plan::field;
use matvec_core::engine::{Context, selection, submatrix, submatrix_bytes};
use matvec_core::{Answer, BigRational, Error, Matrix, Method, Options, Prime};

use super::Modular;
use crate::Solver;

/// The columns without a pivot are solved for in groups, so that the digits in progress stay few.
/// Each group takes a pass over the matrix, which limits their number.
const LEAST_GROUP: usize = 4096;
const MOST_GROUPS: usize = 64;

/// Returns the reduced row echelon form of A. It has the shape of A, and is held outside the memory
/// budget. An elimination modulo a prime and a copy of A must fit that budget.
///
/// ```
/// use linspace_solve::{Matrix, Options, rref};
/// let a = Matrix::from_rows([[0, 2, 1], [0, 4, 2]])?;
/// let form = rref(&a, &Options::new())?.value;
/// assert_eq!(form, Matrix::from_rows([[0.0, 1.0, 0.5], [0.0, 0.0, 0.0]])?);
/// # Ok::<(), linspace_solve::Error>(())
/// ```
pub fn rref(a: &Matrix, options: &Options) -> Result<Answer<Matrix>, Error> {
    let context = &Context::new(options)?;
    let mut modular = Modular::new(a, context);
    let (rows, pivots) = profile(a, &mut modular)?;
    let mut entries =
        Vec::from_iter(pivots.iter().enumerate().map(|(i, &j)| (i, j, BigRational::ONE)));
    // A column of zeros stays one, and needs no solve.
    let mut is_free = vec![false; a.columns()];
    rows.iter().flat_map(|&i| a.numerators().pattern(i)).for_each(|j| is_free[j] = true);
    pivots.iter().for_each(|&j| is_free[j] = false);
    let free = Vec::from_iter((0..a.columns()).filter(|&j| is_free[j]));
    if !free.is_empty() {
        let copy = |width| submatrix_bytes(a.numerators(), rows.iter().copied(), width);
        let bytes = 32 * (a.rows() + a.columns()) + copy(pivots.len()) + copy(free.len());
        let refusal = || context.refusal(2 * bytes, modular.room());
        let _copy = context.hold_copy(bytes, modular.room()).ok_or_else(refusal)?;
        let square = Matrix::from_numerators(selection(a.numerators(), &rows, &pivots)?);
        let child = context.child(modular.room()).with(|own| own.exact().method(Method::Auto));
        let mut solver = Solver::within(&square, child.with(|own| own.column_major(true)))?;
        for group in free.chunks(LEAST_GROUP.max(free.len() / MOST_GROUPS)) {
            let span = group[0]..=group[group.len() - 1];
            let place = |j: usize| span.contains(&j).then(|| group.binary_search(&j).ok())?;
            let others = submatrix(a.numerators(), rows.iter().map(|&i| (i, &place)), group.len())?;
            solver.solve_into(&Matrix::from_numerators(others), |i, k, entry| {
                entries.extend((!entry.is_zero()).then(|| (i, group[k], entry.to_rational())));
                Ok(())
            })?;
        }
    }
    let form = Matrix::from_triplets(a.rows(), a.columns(), entries)?;
    Ok(context.conclude(Method::Elimination)?.with(form))
}

/// Returns the column rank profile of A: the columns, counted from 0, that do not depend on those
/// before them. They are the pivot columns of [`rref`].
pub fn rank_profile(a: &Matrix, options: &Options) -> Result<Answer<Vec<usize>>, Error> {
    let context = &Context::new(options)?;
    let (_, columns) = profile(a, &mut Modular::new(a, context))?;
    Ok(context.conclude(Method::Elimination)?.with(columns))
}

/// Returns as many independent rows, and the column rank profile.
fn profile(a: &Matrix, modular: &mut Modular<'_>) -> Result<(Vec<usize>, Vec<usize>), Error> {
    modular.context.settings().method.check_for("an echelon form", &[Method::Elimination])?;
    let find = |prime: Prime, context: &Context| {
        let (rows, columns) = field::profile_within(a, prime, context)?;
        Ok(((columns.len(), Reverse(columns)), rows))
    };
    let most = a.rows().min(a.columns());
    let ((_, Reverse(columns)), rows) =
        modular.best_modulo_primes(&(most, Reverse((0..most).collect())), find)?;
    Ok((rows, columns))
}
