//! Proves that a mass matrix is positive definite, or refuses it.

use matvec_core::Error;
use verified_float::real::{self, Real};

use crate::inverse::Inverse;
use crate::operand::{Mass, SymmetricOperand};
use crate::paper::random_start;
use crate::part::Part;
use crate::tolerance::Tolerance;

/// A matrix whose least eigenvalue is not told from zero at this error is tested for being
/// singular.
const LOG2_SUSPECT: f64 = -32.0;

/// Returns the `operand` as a mass matrix. Its least eigenvalue is found more and more accurately,
/// until its sign is known.
pub(crate) fn positive_definite<'a>(operand: &'a SymmetricOperand<'a>) -> Result<Mass<'a>, Error> {
    let refusal =
        |cause| Error::Invalid(format!("the mass matrix is not positive definite: {cause}"));
    let mut log2_error = -8.0;
    while operand.order() > 0 {
        let tolerance = Tolerance::absolute(log2_error + operand.exponent() as f64, None);
        let least = operand.spectrum(tolerance, &Part::Lowest(1))?.values().swap_remove(0);
        if real::log2(&least) > log2_error + 1.01 {
            let mass = Mass { operand, log2_least: real::log2(&least) - 1.01 };
            return (least > Real::ZERO)
                .then_some(mass)
                .ok_or_else(|| refusal("it has a negative eigenvalue"));
        }
        if log2_error == LOG2_SUSPECT && is_singular(operand)? {
            return Err(refusal("it is singular"));
        }
        log2_error *= 2.0;
    }
    Ok(Mass { operand, log2_least: 0.0 })
}

/// Returns whether an exact solve finds the matrix singular. No answer rests on a no.
fn is_singular(operand: &SymmetricOperand<'_>) -> Result<bool, Error> {
    const BITS: usize = 8;
    let (n, context) = (operand.order(), operand.context);
    let bytes = 4 * n * size_of::<Real>();
    let _claimed = operand.claim(0, |_| bytes)?;
    let inverse = Inverse::new(operand.operator, BITS, context.untrusted().child(operand.room(0)));
    match inverse.and_then(|mut own| own.apply(&random_start(n, BITS, &mut context.words()))) {
        Err(Error::Singular(_)) => Ok(true),
        outcome => outcome.map(|_| false),
    }
}
