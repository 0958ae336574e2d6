//! The default route: guess in floating point, certify, and raise the precision if that fails.
//!
//! Only `perturbed`, `relation` and [`Demand::is_met`] are trusted. The guesses come from the matrix
//! itself if it is tridiagonal, and otherwise from Lanczos's process, with or without its basis.

mod attempt;
mod perturbed;
mod relation;
mod ritz;

use linspace_solve::real::Real;
use matvec_core::{Error, Matrix};

use self::attempt::attempt;
use crate::demand::Demand;
use crate::float::Pair;
use crate::paper::random_diagonal;
use crate::subject::{Spectrum, Subject};

/// How many precisions beyond that of a [`Pair`] are tried, each twice the last.
const LONG_ATTEMPTS: usize = 3;

/// The spectrum, unless no precision proves it within the budget.
pub(crate) fn certify<'a>(
    subject: &'a Subject<'a>,
    matrix: &'a Matrix,
    demand: Demand,
) -> Result<Option<Box<dyn Spectrum + 'a>>, Error> {
    let (n, context) = (subject.order(), subject.context);
    let diagonal = || random_diagonal(n, demand.perturbation(), context);
    // A first failure to fit is a refusal: the search of the paper is for what cannot be guessed.
    let mut is_first = true;
    let mut or_refuse = |outcome| match outcome {
        Err(Error::OverBudget { .. }) if !std::mem::take(&mut is_first) => Ok(None),
        outcome => outcome.inspect(|_| is_first = false),
    };
    // A run of n multiple eigenvalues is parted by about 1/n³ of the perturbation at the closest.
    let log2_overlap = demand.log2_overlap.unwrap_or(0.0);
    let at_least =
        10.0 - demand.log2_radius(&Real::ONE).min(log2_overlap - (n.max(1) as f64).log2());
    let at_most = 24.0 - demand.log2_error - log2_overlap + 3.0 * (n.max(1) as f64).log2();

    let mut found = None;
    if at_least <= f64::MANTISSA_DIGITS.into() {
        found = or_refuse(attempt::<f64>(
            subject,
            matrix,
            demand,
            diagonal(),
            f64::MANTISSA_DIGITS as usize,
        ))?;
    }
    if found.is_none() && at_least <= Pair::BITS as f64 {
        found = or_refuse(attempt::<Pair>(subject, matrix, demand, diagonal(), Pair::BITS))?;
    }
    for doublings in 0..LONG_ATTEMPTS {
        if found.is_none() {
            let bits = (at_most as usize).max(127) << doublings;
            found = or_refuse(attempt::<Real>(subject, matrix, demand, diagonal(), bits))?;
        }
    }
    Ok(found)
}
