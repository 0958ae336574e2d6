//! A basis of the nullspace in integers: one vector for each column outside a basis.

use std::io;

use ff_structured::engine::StructuredCopy;
use matvec_core::engine::{Context, lcm};
use matvec_core::{BigInt, Budget, Error, Operator, Options, Report};
use num_traits::Zero;

use super::Modular;
use super::explicit::Explicit;
use super::reduced::Reduced;
use crate::Solver;

/// The forms in which one vector is held at once.
const COPIES: usize = 3;

/// Passes a basis of the nullspace of A to `sink`, or its first `limit` vectors, and keeps none.
///
/// Each vector has integer entries with no common factor, and is checked exactly. So a whole basis
/// proves the rank. It is a basis over Q: its integer combinations may be only a part of the integer
/// vectors in the nullspace. One vector must fit the budget.
///
/// ```
/// use linspace_solve::{Matrix, Options, nullspace};
/// let (a, mut basis) = (Matrix::from_rows([[2, 3]])?, Vec::new());
/// nullspace(&a, None, &Options::new(), |x| Ok(basis.push(format!("{x:?}"))))?;
/// assert_eq!(basis, ["[-3, 2]"]);
/// # Ok::<(), linspace_solve::Error>(())
/// ```
pub fn nullspace(
    a: &dyn Operator,
    limit: Option<usize>,
    options: &Options,
    mut sink: impl FnMut(&[BigInt]) -> io::Result<()>,
) -> Result<Report, Error> {
    nullspace_within(a, limit, &Context::new(options)?, &mut sink)
}

/// Does the same as [`nullspace`], within a run that has begun.
pub fn nullspace_within(
    a: &dyn Operator,
    limit: Option<usize>,
    context: &Context,
    sink: &mut dyn FnMut(&[BigInt]) -> io::Result<()>,
) -> Result<Report, Error> {
    let copy = context.reproducibly(|| true, |context| StructuredCopy::new(a, context))?;
    let given = Explicit::new(copy.operand(a), context)?;
    let a = given.operator();
    let mut modular = Modular::new(a, context);
    let (basis, method) = modular.basis()?;
    if basis.columns.len() == a.shape().1 {
        return Ok(context.conclude_checked(method));
    }
    let reduced = Reduced::new(given, basis, &modular)?;
    // Half of the room is for the solver, and half for a vector.
    let linear = Budget::Linear.bytes(a.shape().1, a.profile().entry_bits, 1);
    context.widen_towards(2 * linear, modular.room());
    let (room, columns) = (modular.room(), &reduced.columns);
    let mut solver =
        Solver::within(&*reduced.operator, reduced.child(context, room / 2).with(Options::exact))?;
    for free in (0..a.shape().1)
        .filter(|j| columns.binary_search(j).is_err())
        .take(limit.unwrap_or(usize::MAX))
    {
        let column = given.column(free);
        let b = reduced.right_hand_sides(1, &|i, _| -column(i))?;
        let (mut fractions, mut bytes) = (Vec::new(), 64 * a.shape().1 + given.scratch_bytes());
        let outcome = solver.solve_into(&b, |k, _, entry| {
            let (above, below) = entry.to_parts();
            bytes += COPIES * (48 + (above.bits() + below.bits()) as usize / 8);
            fractions.extend(
                (bytes <= room / 2 && !above.is_zero()).then_some((columns[k], above, below)),
            );
            Ok(())
        });
        match outcome {
            Err(Error::OverBudget { needed, .. }) => return Err(context.refusal(2 * needed, room)),
            Ok(_) if bytes > room / 2 => return Err(context.refusal(2 * bytes, room)),
            outcome => context.note(outcome?.memory + bytes),
        }
        let mut x = vec![BigInt::ZERO; a.shape().1];
        x[free] = fractions.iter().fold(BigInt::ONE, |common, entry| lcm(common, &entry.2));
        fractions.into_iter().for_each(|(j, above, below)| x[j] = &x[free] / below * above);

        if !given.annihilates(&x, context)? {
            return Err(Error::Unlucky("the rank"));
        }
        sink(&x)?;
    }
    Ok(context.conclude_checked(method))
}
