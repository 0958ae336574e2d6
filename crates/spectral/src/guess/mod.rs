//! The default route: guess in floating point, certify, and raise the precision if that fails.
//!
//! Only `perturbed`, `relation` and [`Tolerance::is_met`] are trusted. The guesses come from the
//! matrix itself if it is tridiagonal, and otherwise from Lanczos's process, with or without its
//! basis.

mod attempt;
mod perturbed;
mod relation;
mod ritz;

use matvec_core::{Error, Matrix};
use verified_float::real::Real;

use self::attempt::attempt;
use crate::operand::{Spectrum, SymmetricOperand};
use crate::paper::random_diagonal;
use crate::tolerance::Tolerance;
use verified_float::{DoubleDouble, FixedFloat};

/// How many precisions beyond that of a [`DoubleDouble`] are tried, each twice the last.
const LONG_ATTEMPTS: usize = 3;

/// The spectrum, unless no precision proves it within the budget.
pub(crate) fn certify<'a>(
    operand: &'a SymmetricOperand<'a>,
    matrix: &'a Matrix,
    tolerance: Tolerance,
) -> Result<Option<Box<dyn Spectrum + 'a>>, Error> {
    let (n, context) = (operand.order(), operand.context);
    let diagonal = || random_diagonal(n, tolerance.perturbation(), context);
    // A first failure to fit is a refusal: the search of the paper is for what cannot be guessed.
    let mut is_first = true;
    let mut or_refuse = |outcome| match outcome {
        Err(Error::OverBudget { .. }) if !std::mem::take(&mut is_first) => Ok(None),
        outcome => outcome.inspect(|_| is_first = false),
    };
    // A run of n multiple eigenvalues is parted by about 1/n³ of the perturbation at the closest.
    let log2_overlap = tolerance.log2_overlap.unwrap_or(0.0);
    let at_least =
        10.0 - tolerance.log2_radius(&Real::ONE).min(log2_overlap - (n.max(1) as f64).log2());
    let at_most = 24.0 - tolerance.log2_error - log2_overlap + 3.0 * (n.max(1) as f64).log2();

    let mut found = None;
    if at_least <= f64::MANTISSA_DIGITS.into() {
        found = or_refuse(attempt::<f64>(
            operand,
            matrix,
            tolerance,
            diagonal(),
            f64::MANTISSA_DIGITS as usize,
        ))?;
    }
    if found.is_none() && at_least <= DoubleDouble::BITS as f64 {
        found = or_refuse(attempt::<DoubleDouble>(
            operand,
            matrix,
            tolerance,
            diagonal(),
            DoubleDouble::BITS,
        ))?;
    }
    for doublings in 0..LONG_ATTEMPTS {
        if found.is_none() {
            let bits = (at_most as usize).max(127) << doublings;
            found = or_refuse(attempt::<Real>(operand, matrix, tolerance, diagonal(), bits))?;
        }
    }
    Ok(found)
}
