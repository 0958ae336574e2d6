//! Which entries of a solution are not zero, from one modular solve: section 8 of Liu, Nguyen and
//! Yang.

use ff_structured::engine::StructuredCopy;
use matvec_core::engine::Context;
use matvec_core::{Answer, Error, Matrix, Operator, Options};

use crate::coefficients::{Coefficients, block_form, hold_form};
use crate::problem::Problem;
use crate::{Solution, residues};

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
    support_within(a, b, &Context::new(options)?)
}

/// Returns the same as [`support`], within a run that has begun.
pub fn support_within(
    a: &dyn Operator,
    b: &Matrix,
    context: &Context,
) -> Result<Answer<Solution<bool>>, Error> {
    let copy = StructuredCopy::new(a, context)?;
    let operand = copy.operand(a);
    let problem = Problem::new(operand.operator(), b, context)?;
    let layout = &problem.layout;
    let _form = hold_form(&problem);
    let form = block_form(&problem)?;
    let matrix = Coefficients { operand, form: form.as_ref(), context };
    let choice = residues::choose(&problem, matrix, layout.columns)?;

    let mut nonzero = Vec::new();
    nonzero
        .try_reserve_exact(layout.len())
        .map_err(|_| Error::TooLarge("there is not enough memory to hold the support".into()))?;
    nonzero.resize(layout.len(), false);
    let log2_goal = context.take_failure_share() - (layout.len().max(1) as f64).log2();
    let log2_each =
        residues::find(&problem, &*choice.route, 0..layout.columns, log2_goal, |column, x| {
            for k in 0..layout.rows {
                nonzero[k * layout.columns + column] |= !x[layout.row(k)].is_zero();
            }
        })?;
    let zeros = nonzero.iter().filter(|&&nonzero| !nonzero).count() as f64;
    context.add_failure(log2_each + zeros.log2());
    let support = Solution::new(layout.rows, layout.columns, nonzero);
    Ok(context.conclude(choice.route.method())?.with(support))
}
